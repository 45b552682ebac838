"""The readings of some quantities, from a table in any of the layouts that laboratories use."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from labuncert.tables.arrangement import fill_by_position, find_layout, refuse_row_numbers
from labuncert.tables.characters import is_blank
from labuncert.tables.headings import (
    Heading,
    is_summary,
)
from labuncert.tables.layout import Layout
from labuncert.tables.numbers import DecimalMark, is_number
from labuncert.tables.preview import (
    Column,
    Field,
    Findings,
    Matching,
    Preview,
    Value,
    from_best_sheet,
)
from labuncert.tables.sheets import Sheet
from labuncert.tables.specimens import Specimen, find_specimens, order_by_number
from labuncert.tables.units import Units, converts
from labuncert.tables.values import name_of, read_values
from labuncert.text import message


@dataclass(frozen=True)
class ReadingRow:
    """One specimen or repeat. Only the symbols and labels that the table feeds are present."""

    readings: Mapping[str, Decimal | None]
    labels: Mapping[str, Value]
    addresses: Mapping[str, str]


def read_readings(
    sheets: Sequence[Sheet],
    columns: Sequence[Column],
    *,
    labels: Sequence[Field] = (),
    paired: bool = False,
    sheet: int | str | None = None,
    matching: Matching | None = None,
    decimal_mark: DecimalMark | None = None,
    start: int = 0,
    keep_gaps: bool = False,
) -> Preview[ReadingRow]:
    """The readings in the columns' own units. A block with no headings fills them from `start`.

    `labels` are further columns, such as the sample; one left blank continues from the row above.
    With `paired`, a row that lacks some of its readings is a problem. With `keep_gaps`, a specimen
    that has none keeps its row, so that the later ones stay beside what a grid already holds.
    """
    quantities = [
        Field(column.symbol, column.names, "number", paired, column.unit, column.difference)
        for column in columns
    ]
    request = _Request(quantities, labels, paired, matching or {}, decimal_mark, start, keep_gaps)
    return from_best_sheet(sheets, sheet, request.read)


def readings_by_symbol(rows: Iterable[ReadingRow]) -> dict[str, list[Decimal]]:
    """Each quantity's readings, without the blanks."""
    readings: dict[str, list[Decimal]] = {}
    for row in rows:
        for symbol, value in row.readings.items():
            if value is not None:
                readings.setdefault(symbol, []).append(value)
    return readings


@dataclass(frozen=True)
class _Request:
    quantities: Sequence[Field]
    labels: Sequence[Field]
    paired: bool
    matching: Matching
    decimal_mark: DecimalMark | None
    start: int
    keep_gaps: bool

    def read(self, sheet: Sheet) -> Preview[ReadingRow]:
        findings = Findings()
        fields = [*self.quantities, *self.labels]
        symbols, labels = ([field.key for field in part] for part in (self.quantities, self.labels))
        layout = find_layout(sheet, symbols, fields)
        if layout.header is None and symbols[self.start :]:
            # A person's choices answer whatever doubts the block's shape raises.
            doubts = Findings() if self.matching else findings
            layout = fill_by_position(
                sheet, symbols[self.start :], paired=self.paired, findings=doubts
            )
        layout.choose(self.matching, symbols + labels)
        units = Units(layout, {field.key: field for field in self.quantities}, findings)
        layout.note_unread(findings, units.columns)
        self._check_columns(layout, sheet, findings)
        specimens = find_specimens(layout, symbols, labels, findings) if symbols else []
        fed = [field for field in fields if layout.feeding(field.key)]
        entries = {
            field.key: [units.entry(specimen, field) for specimen in specimens] for field in fed
        }
        values = read_values(fed, entries, self.decimal_mark, findings)
        rows = self._in_order(specimens, self._rows(specimens, values, findings))
        return findings.preview(rows, layout.sources(), symbols + labels)

    def _check_columns(self, layout: Layout, sheet: Sheet, findings: Findings) -> None:
        """Refuse to leave numbers unread where they may well be readings."""
        if layout.header is None:
            return
        placed = {*layout.headings, *layout.numbering, *layout.chosen}
        spare = [
            index
            for index in layout.indexes
            if index not in placed
            and not is_summary(layout.heading(index))
            and any(map(is_number, layout.cells(index)))
        ]
        first = min(placed, default=0)
        leading = any(layout.feeding(field.key)[:1] == [first] for field in self.quantities)
        if spare and leading and first < spare[0] and first not in layout.chosen:
            refuse_row_numbers(layout, first, findings)
        absent = [field for field in self.quantities if not layout.feeding(field.key)]
        for field in absent if spare or len(absent) == len(self.quantities) else ():
            findings.refuse(message("No column is headed “%(name)s”.", name=field.key))
        for field in self.labels:
            if field.required and not layout.feeding(field.key):
                findings.refuse(message("No column is headed “%(name)s”.", name=name_of(field)))
        for index in spare:
            # In a comma-separated file, such a column may be the other half of “Time, s” and 16,9.
            heading = layout.heading(index)
            left = layout.headings.get(index - 1)
            split = sheet.delimiter == "," and left and self._is_unit_of(heading, left)
            if split or (not heading and index > min(layout.headings, default=index)):
                cause = message(
                    "This number has no heading of its own. Add one or leave the column out; if "
                    "a decimal comma has split a number, save the table as xlsx."
                )
                findings.refuse(cause, next(filter(is_number, layout.cells(index))))

    def _is_unit_of(self, text: str, heading: Heading) -> bool:
        units = [field.unit for field in self.quantities if field.key == heading.key]
        return not heading.unit and any(converts(text, unit) for unit in units)

    def _in_order(self, specimens: Sequence[Specimen], rows: list[ReadingRow]) -> list[ReadingRow]:
        """Rows with the same labels follow their numbers, and end with their last reading."""
        alike: dict[tuple[Value, ...], list[int]] = {}
        for at, row in enumerate(rows):
            alike.setdefault(tuple(row.labels.values()), []).append(at)
        moves: dict[int, int] = {}
        for places in alike.values():
            order = [places[at] for at in order_by_number([specimens[at] for at in places])]
            while order and specimens[order[-1]].is_gap:
                order.pop()
            moves |= zip(places, order, strict=False)
        kept = [at for _, at in sorted(moves.items()) if self.keep_gaps or not specimens[at].is_gap]
        return [rows[at] for at in kept]

    def _rows(
        self, specimens: Sequence[Specimen], values: Mapping[str, list[Value]], findings: Findings
    ) -> list[ReadingRow]:
        rows: list[ReadingRow] = []
        above: Mapping[str, Value] = {}
        for at, specimen in enumerate(specimens):
            cells = {key: specimen.line[index] for key, index in specimen.block.columns.items()}
            labels = {}
            for field in (field for field in self.labels if field.key in values):
                value = values[field.key][at]
                labels[field.key] = above.get(field.key) if value is None else value
                if labels[field.key] != above.get(field.key):
                    above = {}  # a new sample does not inherit the last one's condition
            above = labels
            for field in () if specimen.is_gap else (*self.quantities, *self.labels):
                cell = cells.get(field.key)
                blank = cell and is_blank(cell.shown) and labels.get(field.key) is None
                if field.required and field.key in values and (blank or not cell):
                    name = name_of(field) if field in self.labels else field.key
                    cause = message("“%(name)s” is missing here.", name=name)
                    findings.refuse(cause, cell or next(iter(cells.values())))
            readings = {
                field.key: value if isinstance(value := values[field.key][at], Decimal) else None
                for field in self.quantities
                if field.key in values
            }
            addresses = {key: cell.address for key, cell in cells.items()}
            rows.append(ReadingRow(readings, labels, addresses))
        return rows
