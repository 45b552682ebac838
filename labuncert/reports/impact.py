"""What a change in the register means for the runs that rest on it (ISO/IEC 17025 6.4.9)."""

from dataclasses import dataclass
from typing import NamedTuple

from labuncert.methods.resolving.findings import Notice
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
    findings = recalculate(Content.stored(run))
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
    return Impact(run, comparisons, [fault for fault in findings.faults if fault.role])
