"""Proving that issued reports are as they were issued."""

import hashlib
import math
from collections.abc import Iterator
from typing import Any

from django.db.models import Count, Max

from labuncert import gum
from labuncert.reports.basis import digest
from labuncert.reports.models import Action, Report
from labuncert.runs.content import Content
from labuncert.runs.models import Run, State

# Another processor or another release of SciPy may differ in a float's last digits.
TOLERANCE = 1e-9


def faults_of(report: Report) -> Iterator[str]:
    run = report.run
    if hashlib.sha256(report.pdf.content).hexdigest() != report.sha256:
        yield "the PDF does not match its hash"
    step = run.steps.filter(action=Action.ISSUED).last()
    if step is None or (run.state, run.report_number) != (State.ISSUED, report.number):
        yield "its run is not marked as issued under this number"
        return
    if Content.stored(run).fields != step.basis["entries"]:
        yield "the run's readings or details differ from those that were issued"
    frozen = dict(run.results.values_list("key", "budget_file"))
    for key, issued in report.results.items():
        if digest(frozen.get(key, "")) != step.basis["results"].get(key, {}).get("digest"):
            yield f"the budget file of {key} does not match its hash"
            continue
        try:
            now = gum.as_json(gum.evaluate(gum.read_budget(frozen[key])))
        except gum.BudgetError as error:
            yield f"the budget file of {key} cannot be evaluated: {error}"
        else:
            yield from (f"{key}: {each}" for each in _departures(issued, now))


def faults_of_numbering() -> Iterator[str]:
    series = Report.objects.order_by().values("series")
    for each in series.annotate(count=Count("pk"), last=Max("sequence")):
        if each["count"] != each["last"]:
            yield f"{each['series']}: {each['last']} numbers were given, {each['count']} are here"
    for run in Run.objects.filter(state=State.ISSUED, report=None):
        yield f"{run.report_number}: the run is marked as issued, but its report is missing"


def _departures(issued: dict[str, Any], now: dict[str, Any]) -> Iterator[str]:
    for name in ("value", "u", "k", "U"):
        if not math.isclose(issued[name], now[name], rel_tol=TOLERANCE):
            yield f"{name} was issued as {issued[name]} and is now {now[name]}"
    for part, name in (("reported", "value"), ("reported", "U"), ("conformity", "verdict")):
        before, after = (each.get(part, {}).get(name) for each in (issued, now))
        if before != after:
            yield f"the reported {name} was {before} and is now {after}"
