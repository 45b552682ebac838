"""The one way from a run to its budgets, for the preview, the pages and the reports."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from labuncert.instruments.models import Instrument
from labuncert.instruments.resolving import Standing
from labuncert.methods.points import Point
from labuncert.methods.resolving.entries import Entries
from labuncert.methods.resolving.findings import Findings, Notice
from labuncert.methods.resolving.resolve import resolve
from labuncert.methods.selectors import studies_on
from labuncert.runs.content import Content
from labuncert.runs.details import detail_faults, detail_label, missing_details
from labuncert.runs.labels import notice_text
from labuncert.runs.models import Run, State


class Obstacle(NamedTuple):
    """A reason why the run cannot go to review yet."""

    text: str
    is_fault: bool


def findings_of(content: Content) -> Findings:
    """An issued run's come from its frozen budget files, whatever has changed since."""
    run = content.run
    if run.state != State.ISSUED:
        return recalculate(content)
    frozen = dict(run.results.values_list("key", "budget_file"))
    entries = Entries(
        content.points, run.parameters, frozen=frozen, frozen_corrections=run.frozen_corrections
    )
    return resolve(run.definition, entries)


def recalculate(
    content: Content, look_up: Callable[[Instrument, date], Standing] = Standing
) -> Findings:
    """With the register and the studies as they stand now, for the run's date."""
    run, definition = content.run, content.run.definition
    standings = {each: look_up(each, run.performed_on) for each in {*content.instruments.values()}}
    studies = {}
    if definition.studies:
        studies = studies_on(run.method_id, run.performed_on, with_examples=run.is_example)
    name, _equals, value = run.coverage.partition("=")
    entries = Entries(
        points=content.points,
        parameters=run.parameters,
        instruments={role: standings[each] for role, each in content.instruments.items()},
        studies=studies,
        coverage={name: value} if run.coverage else None,
        rule=run.rule,
        simulations={
            key: {"trials": trials, "seed": run.seed} for key, trials in run.simulations.items()
        },
    )
    return resolve(definition, entries)


def obstacles_of(run: Run, findings: Findings, today: date) -> list[Obstacle]:
    """Faults first, then what is merely missing."""
    faults = [
        _("%(place)s: %(problem)s") % {"place": detail_label(run, name), "problem": problem}
        for name, problem in detail_faults(run, today).items()
    ]
    missing = [
        _("Fill in “%(name)s”.") % {"name": detail_label(run, name)}
        for name in missing_details(run)
    ]
    faults += [notice_text(findings.definition, notice) for notice in findings.faults]
    missing += [notice_text(findings.definition, notice) for notice in _missing(findings)]
    return [Obstacle(text, True) for text in faults] + [Obstacle(text, False) for text in missing]


def _missing(findings: Findings) -> list[Notice]:
    """What several points of a table lack alike is said once, of the table."""
    alike: dict[tuple[object, ...], list[Notice]] = {}
    for notice in findings.notices:
        if not notice.is_fault:
            table = notice.point.table.key if notice.point else None
            alike.setdefault((table, notice.row, str(notice.message)), []).append(notice)
    return [
        first._replace(point=Point(first.point.table)) if first.point and others else first
        for first, *others in alike.values()
    ]
