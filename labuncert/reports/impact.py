"""What a change in the register means for the runs that rest on it (ISO/IEC 17025 6.4.9)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from labuncert import gum
from labuncert.methods.grids import spell_reading
from labuncert.methods.resolving.entries import Entries
from labuncert.methods.resolving.findings import Findings, Judged, Notice
from labuncert.methods.resolving.resolve import resolve
from labuncert.presentation.figures import with_unit
from labuncert.presentation.statement import result_text
from labuncert.runs.content import Content
from labuncert.runs.evaluation import recalculate
from labuncert.runs.models import Run
from labuncert.runs.results import statements_of
from labuncert.text import Text


class Figures(NamedTuple):
    statement: str = ""
    verdict: str = ""


class Comparison(NamedTuple):
    title: Text
    before: Figures
    after: Figures


@dataclass(frozen=True)
class Impact:
    run: Run
    comparisons: list[Comparison]
    faults: list[Notice]  # why the run could not be issued today

    @property
    def changed(self) -> list[Comparison]:
        return [each for each in self.comparisons if each.before != each.after]

    @property
    def shown(self) -> list[Comparison]:
        """A calibration has too many results to list those that have not moved."""
        return self.comparisons if len(self.comparisons) <= 4 else self.changed


def impact_on(run: Run) -> Impact:
    """The figures as issued or last saved, beside those that the register now gives."""
    content = Content.stored(run)
    findings = recalculate(content)
    earlier = run.earlier_results or statements_of(run)
    titles = {each["key"]: each["title"] for each in earlier}
    before = {each["key"]: Figures(each["statement"], each["verdict"]) for each in earlier}
    after = {}
    for each in findings.measured:
        if each.evaluation:
            titles[each.key] = each.title
            after[each.key] = Figures(result_text(each.evaluation), each.verdict or "")
    comparisons = [
        Comparison(title, before.get(key, Figures()), after.get(key, Figures()))
        for key, title in titles.items()
    ]
    comparisons += _rejudged(content, findings)
    return Impact(run, comparisons, [fault for fault in findings.faults if fault.role])


def _rejudged(content: Content, findings: Findings) -> Iterator[Comparison]:
    """The plain readings whose verdict has changed with the certificate's correction."""
    if not findings.judged:
        return
    run = content.run
    entries = Entries(content.points, run.parameters, frozen_corrections=run.frozen_corrections)
    unfit = {fault.role for fault in findings.faults}
    for then, now in zip(resolve(run.definition, entries).judged, findings.judged, strict=True):
        is_known = not (now.item.instrument and now.item.instrument.role in unfit)
        for place in {**then.verdicts, **now.verdicts}:
            if then.verdicts.get(place) != now.verdicts.get(place):
                after = _reading(now, *place) if is_known else Figures()
                yield Comparison(now.title, _reading(then, *place), after)


def _reading(judged: Judged, row: int, symbol: str) -> Figures:
    readings = judged.readings
    column = readings.point.table.by_symbol[symbol]
    (beyond,) = (line.cells[symbol].beyond for line in readings.lines if line.row == row)
    shown = spell_reading(readings.values(symbol)[row], beyond, judged.corrected(row, symbol))
    statement = f"{symbol}: {with_unit(shown, gum.display_unit(column.unit))}"
    return Figures(statement, judged.verdicts.get((row, symbol), ""))
