"""Where a table states the unit of its readings."""

from collections.abc import Mapping
from decimal import Decimal

from labuncert.gum import convert, same_kind
from labuncert.tables.characters import is_blank
from labuncert.tables.headings import (
    Heading,
    hinted_unit_in,
    is_unit,
    is_unit_heading,
    listed_units,
    marked_unit_in,
    stated_unit,
    unbracket,
)
from labuncert.tables.layout import Layout, Line
from labuncert.tables.numbers import is_number
from labuncert.tables.preview import Field, Findings
from labuncert.tables.sheets import Cell
from labuncert.tables.specimens import Specimen
from labuncert.tables.values import checked_unit
from labuncert.text import message


def converts(unit: str | None, other: str | None) -> bool:
    """Whether two texts are units of one kind."""
    return bool(unit and other and is_unit(unit) and is_unit(other) and same_kind(unit, other))


def _listed_in(line: Line) -> list[tuple[str, Cell]]:
    """A list of units may run on through the cells after “Unit:”."""
    filled = [cell for cell in line if cell.text]
    return [(unit, filled[0]) for unit in listed_units(" ".join(cell.text for cell in filled))]


class Units:
    """The units that a table gives: in a column, a heading, a row next to it, or a title."""

    def __init__(self, layout: Layout, quantities: Mapping[str, Field], findings: Findings) -> None:
        self._findings = findings
        self._units: dict[int, str | None] = {}
        # The nearest to the headings first.
        self._titles = [line for line in layout.titles[::-1] if any(cell.text for cell in line)]
        self._listed = [each for line in self._titles for each in _listed_in(line)]
        self.columns = [
            index
            for index in layout.indexes
            if index not in layout.headings and is_unit_heading(layout.heading(index))
        ]
        fed = {at: quantities[h.key] for at, h in layout.headings.items() if h.key in quantities}
        below = self._unit_row(layout, fed)
        margin = [cell for line in layout.titles for cell in line]
        margin += (cell for at in layout.indexes if at not in fed for cell in layout.cells(at)[:9])
        margin += (layout.head(at) for at in layout.indexes if at not in fed)
        stated = [(unit, cell) for cell in margin if (unit := stated_unit(cell.text))]
        for index, field in fed.items():
            heading = layout.headings[index]
            given = [(heading.unit, layout.head(index)), *below.get(index, ())]
            given += (each for each in stated if converts(each[0], field.unit))
            if not any(unit for unit, _ in given):
                given += self._above(layout, index, field)
            unit, cell = next((each for each in given if each[0]), given[0])
            self._units[index] = checked_unit(unit, field, cell, findings)
            layout.headings[index] = Heading(heading.key, unit, heading.fit)

    def _above(self, layout: Layout, index: int, field: Field) -> list[tuple[str, Cell]]:
        """The unit in the upper line of a heading such as “Size (cm)” over l and w.

        Any other sign of a different unit above the headings stops the import.
        """
        if not self._titles:
            return []
        line = self._titles[0]
        own = line[index].cover or line[index]
        cell = next((each for each in (own, *reversed(line[:index])) if each.text), own)
        unit = marked_unit_in(cell.text)
        if unit and cell is own and converts(unit, field.unit):
            return [(unit, cell)]
        over = ((hinted_unit_in(each[index].shown), each[index]) for each in self._titles)
        hints = [(unit, cell), *over, *self._listed]
        for unit, cell in hints:
            if unit and converts(unit, field.unit) and convert(Decimal(1), unit, field.unit) != 1:
                cause = message(
                    "Is “%(heading)s” in %(unit)s? Put the unit in its own heading.",
                    heading=layout.heading(index),
                    unit=unit,
                )
                self._findings.refuse(cause, cell)
                break
        return []

    def _unit_row(
        self, layout: Layout, fed: Mapping[int, Field]
    ) -> dict[int, list[tuple[str, Cell]]]:
        if layout.header is None or not layout.body:
            return {}
        cells = {at: layout.body[0][at] for at in fed if not is_blank(layout.body[0][at].text)}
        units = {at: unbracket(cell.text) for at, cell in cells.items()}
        if not units or any(map(is_number, cells.values())):
            return {}
        if not all(is_unit(unit) or unit == fed[at].unit for at, unit in units.items()):
            return {}
        layout.subheadings += 1
        return {at: [(units[at], cell)] for at, cell in cells.items()}

    def entry(self, specimen: Specimen, field: Field) -> tuple[Cell, str | None]:
        """A specimen's cell for a field, with its unit."""
        index = specimen.block.columns.get(field.key)
        if index is None:
            return Cell(""), None
        if self.columns and index in self._units:
            cell = specimen.line[next((at for at in self.columns if at > index), self.columns[-1])]
            if unit := unbracket(cell.shown):
                return specimen.line[index], checked_unit(unit, field, cell, self._findings)
        return specimen.line[index], self._units.get(index)
