"""The PDFs of a run: its test report or calibration certificate, and its raw record."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import zip_longest
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.translation import gettext as _

from labuncert import gum
from labuncert.lab.models import Laboratory, User
from labuncert.methods.definition import Measurand
from labuncert.methods.grids import sections_of
from labuncert.methods.models import MethodVersion
from labuncert.methods.points import largest_counts
from labuncert.methods.resolving.entries import Entries
from labuncert.methods.resolving.findings import Measured
from labuncert.methods.resolving.resolve import resolve
from labuncert.presentation.labelled import Labelled
from labuncert.presentation.names import RULE_EXPLANATIONS, RULE_NAMES
from labuncert.presentation.pdf import Attachment, render_pdf
from labuncert.reports.dossier import Dossier
from labuncert.reports.models import Action
from labuncert.runs.evaluation import obstacles_of
from labuncert.runs.facts import Fact, departures_of, facts_of, method_fact, traceability_of
from labuncert.runs.models import Run

# With more points than this, a report works through one and attaches the budget files of all.
EVALUATED_IN_FULL = {"test": 6, "calibration": 2}


class Issue(NamedTuple):
    number: str
    on: date
    by: User


class Signer(NamedTuple):
    person: User
    on: date


@dataclass(frozen=True)
class Evaluated:
    item: Measurand
    points: list[Labelled]
    total: int


def report_pdf(dossier: Dossier, issue: Issue | None = None) -> bytes:
    """A draft, marked as one, unless it is being issued."""
    run, findings = dossier.run, dossier.findings
    signers = _signers(dossier) | ({"issued": Signer(issue.by, issue.on)} if issue else {})
    images = _logo(dossier.laboratory)
    for action, (person, _on) in signers.items():
        if issue and person.signature:
            images[action] = bytes(person.signature.content)
    evaluated = [_evaluated(dossier, item) for item in run.definition.measurands]
    limits = [each.evaluation.budget.limits for each in findings.measured if each.evaluation]

    def context() -> dict[str, Any]:
        issued = [(_("Date of issue"), issue.on.isoformat())] if issue else []
        return _context(dossier, signers, images) | {
            "number": issue.number if issue else "",
            "draft": issue is None,
            "facts": _in_pairs([*facts_of(run), *issued]),
            "obstacles": [] if issue else obstacles_of(run, findings, dossier.laboratory.today()),
            "evaluated": [each for each in evaluated if each.points],
            "is_abridged": any(len(each.points) < each.total for each in evaluated),
            "concerns": dossier.concerns,
            "departures": departures_of(run),
            "rules": [
                (RULE_NAMES[rule], RULE_EXPLANATIONS[rule])
                for rule in dict.fromkeys(each.rule for each in limits if each)
            ],
        }

    attachments = [
        Attachment(f"{key}.json", each.budget_file.encode(), "Budget file")
        for key, each in findings.results.items()
    ]
    template = f"reports/pdf/{run.definition.kind}.html"
    return render_pdf(
        template, context, language=run.language, attachments=attachments, images=images
    )


def record_pdf(dossier: Dossier) -> bytes:
    """The readings as they were entered."""
    run, images = dossier.run, _logo(dossier.laboratory)

    def context() -> dict[str, Any]:
        return _context(dossier, _signers(dossier), images) | {
            "number": run.report_number,
            "draft": not run.report_number,
            "facts": _in_pairs(facts_of(run)),
            "instruments": [
                (role.name, dossier.content.instruments.get(role.key))
                for role in run.definition.roles
            ],
        }

    return render_pdf("reports/pdf/record.html", context, language=run.language, images=images)


def blank_record_pdf(version: MethodVersion, laboratory: Laboratory, language: str) -> bytes:
    """The raw record with room for everything, to fill in at the bench."""
    definition, run, images = version.definition, Run(version=version), _logo(laboratory)
    counts = largest_counts(definition)
    most = {each.count: str(counts[each.key]) for each in definition.conditions if each.count}
    findings = resolve(definition, Entries(parameters=most))

    def context() -> dict[str, Any]:
        facts = [(_("Report number"), ""), *facts_of(run, with_blanks=True)]
        return {
            "blank": True,
            "run": run,
            "laboratory": laboratory,
            "images": images,
            "method": method_fact(run),
            "facts": _in_pairs(facts),
            "sections": sections_of(findings),
            "instruments": [(role.name, None) for role in definition.roles],
        }

    return render_pdf("reports/pdf/record.html", context, language=language, images=images)


def _context(
    dossier: Dossier, signers: dict[str, Signer], images: dict[str, bytes]
) -> dict[str, Any]:
    return {
        "run": dossier.run,
        "laboratory": dossier.laboratory,
        "findings": dossier.findings,
        "method": method_fact(dossier.run),
        "sections": sections_of(dossier.findings),
        "standards": traceability_of(dossier.findings),
        "signers": signers,
        "images": images,
    }


def _signers(dossier: Dossier) -> dict[str, Signer]:
    zone = ZoneInfo(dossier.laboratory.time_zone)
    return {
        str(Action(action).value): Signer(step.by, timezone.localdate(step.at, zone))
        for action, step in dossier.standing_steps.items()
    }


def _logo(laboratory: Laboratory) -> dict[str, bytes]:
    return {"logo": bytes(laboratory.logo.content)} if laboratory.logo else {}


def _in_pairs(facts: list[Fact]) -> list[tuple[Fact, Fact | None]]:
    return list(zip_longest(facts[::2], facts[1::2]))


def _evaluated(dossier: Dossier, item: Measurand) -> Evaluated:
    run = dossier.run
    outcomes = (each for each in dossier.findings.of(item) if isinstance(each, Measured))
    points = [(each, each.evaluation) for each in outcomes if each.evaluation]
    shown = points
    if len(points) > EVALUATED_IN_FULL[run.definition.kind]:
        largest = max(points, key=lambda point: point[1].U)
        shown = [each for each in points if each is largest or each[0].key in run.simulations]
    labelled = []
    for measured, evaluation in shown:
        simulation = evaluation.simulation
        if simulation is None and measured.key in run.simulations:
            with suppress(gum.BudgetError):  # the run's page says why there is none
                simulation = gum.simulate(evaluation.budget)
        labelled.append(Labelled(measured.label, evaluation, simulation))
    return Evaluated(item, labelled, len(points))
