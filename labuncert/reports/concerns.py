"""A run's warnings, grouped so that one reason answers the same doubt at many points."""

from dataclasses import dataclass

from django.utils import translation

from labuncert.gum import BudgetWarning
from labuncert.methods.definition import Measurand
from labuncert.methods.resolving.findings import Findings, Measured
from labuncert.reports.basis import digest
from labuncert.reports.models import Acknowledgement
from labuncert.runs.models import Run


@dataclass(frozen=True)
class Concern:
    key: str  # changes with the warnings' figures, so that an old reason cannot cover new data
    item: Measurand
    cases: list[tuple[Measured, BudgetWarning]]
    acknowledgement: Acknowledgement | None


def concerns_of(run: Run, findings: Findings) -> list[Concern]:
    groups: dict[tuple[str, str], list[tuple[Measured, BudgetWarning]]] = {}
    for measured in findings.measured:
        for warning in measured.evaluation.warnings if measured.evaluation else ():
            groups.setdefault((measured.item.key, warning.code), []).append((measured, warning))
    given = {each.key: each for each in run.acknowledgements.select_related("by")} if groups else {}
    concerns = []
    for cases in groups.values():
        with translation.override(None):
            key = digest([(measured.key, str(warning.message)) for measured, warning in cases])
        concerns.append(Concern(key, cases[0][0].item, cases, given.get(key)))
    return concerns
