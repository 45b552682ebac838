"""A certificate's table of points, copied from a spreadsheet or a document."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from labuncert import gum, tables
from labuncert.instruments import rules
from labuncert.instruments.models import Entry, Parameter
from labuncert.instruments.notation import Basis, read_amount, with_unit
from labuncert.instruments.words import read_measure
from labuncert.tables.characters import tidy
from labuncert.tables.headings import is_amount, stated_unit
from labuncert.tables.numbers import is_bare_number
from labuncert.tables.values import amount_as_unit
from labuncert.text import Message, RefusalError, message

# For a table without headings: its columns' keys, in order.
LAYOUTS = {
    "point error U": _("Point, error of indication, U"),
    "point error U k": _("Point, error of indication, U, k"),
    "point correction U": _("Point, correction, U"),
    "point correction U k": _("Point, correction, U, k"),
    "reference indication U": _("Reference value, indication, U"),
    "reference indication error U": _("Reference value, indication, error of indication, U"),
    "point U": _("Point, U"),
    "point mpe": _("Range, MPE"),
}
# “Measured value” and “deviation” are not among them: either can be meant both ways round.
_HEADINGS = {
    "point": "Point|Range|Point or range|Calibration point|Test point|Nominal|Nominal value|Load|"
    "Test load|Set point|校准点|测量点|检定点|标称值|载荷|试验载荷|设定值|范围|测量范围|点或范围",
    "reference": "Reference|Reference value|Standard value|标准值|参考值|标准器示值",
    "indication": "Indication|Indicated value|Reading|Displayed value|"
    "示值|显示值|被校示值|被检示值",
    "error": "Error|Error of indication|Indication error|Measurement error|E|误差|示值误差",
    "correction": "Correction|修正值",
    "U": "Uncertainty|Expanded uncertainty|不确定度|扩展不确定度|测量不确定度",
    "Urel": "Relative uncertainty|Relative expanded uncertainty|相对扩展不确定度",
    "k": "Coverage factor|包含因子",
    "p": "Coverage probability|包含概率",
    "dof": "Degrees of freedom|ν|νeff|veff|自由度|有效自由度",
    "mpe": "Maximum permissible error|最大允许误差|允许误差|允差",
    "unit": "Unit|Units|单位",
}
_FIELDS = [tables.Field(key, names.split("|")) for key, names in _HEADINGS.items()]
_PLACES = ("point", "reference", "indication")
# A column that is pasted replaces, in the page's row, all that it is an alternative to.
_TOGETHER = (("error", "correction"), ("U", "k", "p", "dof"), ("mpe",))

Line = dict[str, str]


@dataclass(frozen=True)
class Points:
    """`rows` holds the text for each box of the form's rows."""

    rows: list[Line]
    notes: list[Message]


@dataclass
class _Table:
    """`lines` are known by their number in the pasted text, and `units` by their column."""

    lines: dict[int, Line]
    units: dict[str, str]
    notes: list[Message]


def read_points(
    *, text: str, parameter: Parameter, layout: str = "", unit: str = "", k: str = ""
) -> Points:
    """`unit` and `k` hold where the table gives none."""
    (sheet,) = tables.read_paste(_with_tabs(text))
    table = _by_position(sheet, layout.split()) if layout else _by_headings(sheet)
    if len(table.lines) > rules.MAXIMUM_ROWS:
        raise RefusalError(message("There may be up to %(limit)s rows.", limit=rules.MAXIMUM_ROWS))
    _settle_decimal_marks(table)
    entries = []
    for number, line in table.lines.items():
        try:
            entries.append(_entry(line, _units(line, table.units, unit), parameter, k))
        except RefusalError as error:
            raise _on_line(number, error.reason) from error
    rules.tidy_rows(entries)
    filled = message("Rows filled: %(count)s. Check them, then save.", count=len(entries))
    return Points([_boxes(entry) for entry in entries], [filled, *table.notes])


def _on_line(number: int, problem: Message) -> RefusalError:
    return RefusalError(message("Line %(line)s: %(problem)s", line=number, problem=problem))


def _with_tabs(text: str) -> str:
    """A table that is copied from a PDF has only spaces between its numbers."""
    lines = [line.split() for line in text.splitlines()]
    if "\t" not in text and all(is_bare_number(word) for line in lines for word in line):
        return "\n".join(map("\t".join, lines))
    return text


def _by_position(sheet: tables.Sheet, keys: list[str]) -> _Table:
    if len(sheet.rows[0]) != len(keys):
        raise RefusalError(
            message(
                "The table has %(found)s columns, but %(expected)s are chosen.",
                found=len(sheet.rows[0]),
                expected=len(keys),
            )
        )
    lines = {}
    for number, row in enumerate(sheet.rows, 1):
        line = {key: cell.text for key, cell in zip(keys, row, strict=True) if cell.text}
        if 0 < len(line) < len(keys):  # the cells after the gap may have moved up
            raise _on_line(number, message("A cell is missing. Write / for an empty one."))
        if line:
            lines[number] = {key: text for key, text in line.items() if text != "/"}
    return _Table(lines, {}, [])


def _by_headings(sheet: tables.Sheet) -> _Table:
    sheet, k = _without_stated_k(sheet)
    preview = tables.read_records([sheet], _FIELDS)
    sources = {source.key: source for source in preview.sources if source.key}
    if not sources.keys() & set(_PLACES):
        raise RefusalError(
            message("No column is headed “Point”. Add headings, or choose the columns in the list.")
        )
    if any(
        re.search(r"(?<![A-Za-z])u(?:_?rel)?(?![A-Za-z])", each.heading)
        for each in sources.values()
    ):
        raise RefusalError(
            message("A small u is a standard uncertainty. Head the column U, and give k = 1.")
        )
    lines = {
        record.line: k | {key: str(text) for key, text in record.values.items() if text}
        for record in preview.require()
    }
    for source in sources.values():
        if source.unit and is_amount(source.unit):
            raise RefusalError(amount_as_unit(source.heading, source.unit))
    units = {key: source.unit for key, source in sources.items() if source.unit}
    if stated := next(filter(None, (stated_unit(c.text) for row in sheet.rows for c in row)), None):
        units = dict.fromkeys(sources, stated) | units
    notes = [message("Not read: “%(text)s”.", text=each.text) for each in preview.set_aside]
    if "indication" in sources and not sources.keys() & {"reference", "error", "correction"}:
        notes.append(message("No errors are worked out, since no column is headed “Reference”."))
    return _Table(lines, units, notes)


def _without_stated_k(sheet: tables.Sheet) -> tuple[tables.Sheet, Line]:
    """A heading such as “U/mg (k = 2)” gives the k of every row."""
    stated: set[str] = set()
    rows = []
    for row in sheet.rows:
        if not any(re.match(r"\W*\d", cell.text) for cell in row):
            stated.update(map("".join, rules.STATED_K.findall(tidy(" ".join(c.text for c in row)))))
            row = tuple(replace(c, text=rules.STATED_K.sub("", tidy(c.text))) for c in row)
        rows.append(row)
    if len(stated) > 1:
        raise RefusalError(message("The table states more than one k. Give k a column."))
    return replace(sheet, rows=tuple(rows)), {"k": stated.pop()} if stated else {}


def _settle_decimal_marks(table: _Table) -> None:
    """Read together, since 0,25 in one cell says what 1,250 means in another."""
    places = [
        (number, key)
        for number, line in table.lines.items()
        for key, text in line.items()
        if key != "unit" and is_bare_number(text)
    ]
    readings = tables.read_numbers(table.lines[number][key] for number, key in places)
    for (number, key), reading in zip(places, readings, strict=True):
        if reading.problem:
            raise _on_line(number, reading.problem)
        if reading.value is not None:
            table.lines[number][key] = gum.plain(reading.value)


def _units(line: Line, headed: dict[str, str], chosen: str) -> dict[str, str]:
    """The unit of the bare numbers in each column; under "", that of the line's point."""
    place = next((key for key in _PLACES if key in line), None)
    if place is None:
        raise RefusalError(message("The point or range is missing."))
    own = headed.get(place) or line.get("unit") or chosen
    if not own:
        raise RefusalError(message("The table names no unit. Give it beside the table."))
    units = {"": own}
    for key in line.keys() & {*_PLACES, "error", "correction", "U", "mpe"}:
        units[key] = headed.get(key) or line.get("unit") or own
        is_open = key not in headed and "unit" not in line and is_bare_number(line[key])
        if is_open and chosen and gum.display_unit(chosen) != gum.display_unit(own):
            raise RefusalError(
                message(
                    "%(number)s could be in %(one)s or in %(other)s. Put the unit in its heading.",
                    number=line[key],
                    one=own,
                    other=chosen,
                )
            )
    return units | {key: headed[key] for key in ("Urel", "k", "p", "dof") if key in headed}


def _entry(line: Line, units: dict[str, str], parameter: Parameter, k: str) -> Entry:
    span = next(line[key] for key in _PLACES if key in line)
    entry = Entry(parameter=parameter, span=span, unit=gum.display_unit(units[""]) or "1")

    def with_heading(key: str) -> str:
        unit = gum.display_unit(units.get(key))
        is_bare = is_bare_number(line[key]) and (unit != entry.unit or key == "Urel")
        return with_unit(line[key], unit) if is_bare else line[key]

    for key in line.keys() & {"error", "correction", "k", "p", "dof"}:
        setattr(entry, key, with_heading(key))
    entry.U = line.get("U", "")
    if "Urel" in line and not entry.U:
        entry.U = with_heading("Urel")
    rules.separate_coverage_factor(entry)
    if "U" in line:
        entry.U = str(read_amount(entry.U, entry.unit, units["U"]))
    elif entry.U:
        entry.U = f"{entry.U} {Basis.READING.value}"
    if "mpe" in line:
        entry.mpe = str(read_amount(line["mpe"], entry.unit, units["mpe"]))
    if "reference" in line and "indication" in line:
        shown, reference = (
            (number, unit or units[key])
            for key in ("indication", "reference")
            for number, unit in [read_measure(line[key])]
        )
        _take_error(entry, shown, reference)
    entry.k = (entry.k or ("" if entry.p else k)) if entry.U else ""
    try:
        rules.tidy_row(entry)
    except rules.FieldRefusalError as error:
        column = Entry.label_of(error.field)
        reason = message("%(column)s: %(problem)s", column=column, problem=error.reason)
        raise RefusalError(reason) from error
    return entry


def _take_error(entry: Entry, *measures: tuple[Decimal, str]) -> None:
    """From the indication and the reference; or check against them an error that is stated."""
    shown, reference = (gum.convert(number, unit, entry.unit) for number, unit in measures)
    found = shown - reference
    stated = entry.amount("error") or entry.amount("correction")
    if stated is None:
        entry.error = gum.plain(found)
        return
    error = stated.at({Basis.READING: reference}) * (1 if entry.error else -1)
    if error * found < 0 and abs(error + found) < abs(found) / 2:
        raise RefusalError(
            message(
                "The sign does not fit the indication and the reference. Check whether the column "
                "holds errors or corrections."
            )
        )
    # Each figure is rounded, unless the reference is a whole number and so a nominal value.
    rounded = measures if _last_digit(measures[1][0]) < 1 else measures[:1]
    slack = sum(
        gum.convert(_last_digit(number), unit, entry.unit, difference=True)
        for number, unit in rounded
    )
    digits = tuple(replace(term, number=_last_digit(term.number)) for term in stated.terms)
    slack += abs(replace(stated, terms=digits).at({Basis.READING: reference}))
    if abs(error - found) > slack / 2:
        raise RefusalError(
            message(
                "The indication and the reference give an error of %(error)s. Check the digits "
                "and the units, or paste the table without the indications.",
                error=with_unit(found, entry.unit),
            )
        )


def _last_digit(number: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(number.as_tuple().exponent))


def _boxes(entry: Entry) -> Line:
    boxes = {"parameter": str(entry.parameter_id), "span": entry.span, "unit": entry.unit}
    for columns in _TOGETHER:
        if any(getattr(entry, column) for column in columns):
            boxes |= {column: getattr(entry, column) for column in columns}
    return boxes
