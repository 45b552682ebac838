"""A repeatability study's readings, entered in the same grid as a run's."""

from collections.abc import Mapping
from decimal import Decimal

from django.utils.translation import gettext as _

from labuncert import gum
from labuncert.methods.cell_names import as_points
from labuncert.methods.definition import Column, Definition, Study, Table
from labuncert.methods.grids import sections_of
from labuncert.methods.resolving.entries import Entries
from labuncert.methods.resolving.resolve import resolve
from labuncert.text import Message, RefusalError, message

MAX_SERIES = 50
_TABLE = "study"
_ROWS = 10


class StudyEntry:
    """A column for each series. Asking for fewer columns never hides one that holds a reading."""

    def __init__(self, study: Study, count: int, fields: Mapping[str, str]) -> None:
        cells = {
            name: text.replace("\0", "\ufffd")
            for name, text in fields.items()
            if name.startswith("cell:")
        }
        rows = as_points(_definition(study, MAX_SERIES), cells).get(_TABLE, [])
        used = [int(symbol.removeprefix("x")) for row in rows for symbol in row.cells]
        self.count = max(count, *used, 1)
        self._findings = resolve(_definition(study, self.count), Entries({_TABLE: rows}))
        (self.grid,) = sections_of(self._findings)[0].grids

    @property
    def series(self) -> list[list[Decimal]]:
        if self._findings.faults:
            raise RefusalError(message("Correct the marked cells."))
        readings = self._findings.readings[_TABLE]
        columns = (readings.values(symbol) for symbol in readings.point.table.by_symbol)
        return [list(values.values()) for values in columns if values]

    @property
    def outliers(self) -> list[Message]:
        """One slip here would inflate the U of every later run."""
        sources = [{"kind": "repeatability"}]
        quantities = {
            f"x{number}": {"readings": readings, "sources": sources}
            for number, readings in enumerate(self.series, start=1)
            if len(readings) > 1
        }
        found = []
        for symbol, quantity in quantities.items():
            budget = gum.parse_budget({"model": f"y = {symbol}", "quantities": {symbol: quantity}})
            found += [w.message for w in gum.evaluate(budget).warnings if w.code == "outlier"]
        return found

    @property
    def left_out(self) -> list[str]:
        """The rows that do not count, each with its reason, for the study's record."""
        return [
            _("Left out: %(readings)s (%(reason)s)")
            % {"readings": " ".join(c.text for c in line.cells.values()), "reason": line.excluded}
            for line in self._findings.readings[_TABLE].lines
            if line.excluded
        ]


def _definition(study: Study, count: int) -> Definition:
    columns = tuple(
        Column(symbol=f"x{number}", name=_("Series %s") % number, unit=study.unit)
        for number in range(1, count + 1)
    )
    table = Table(key=_TABLE, name=study.name, columns=columns, rows=_ROWS)
    return Definition.model_construct(name=study.name, tables=(table,), items=())
