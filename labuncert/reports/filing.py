"""Putting a certificate that the laboratory issued for its own instrument into the register."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext as _

from labuncert import gum
from labuncert.gum.distributions import whole_dof
from labuncert.gum.formula import symbol_key
from labuncert.instruments.lookup import Corrections
from labuncert.instruments.models import Certificate, Parameter
from labuncert.instruments.services import certificate_create, certificate_withdraw
from labuncert.lab.history import recorded
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role, require_role
from labuncert.methods.points import Point
from labuncert.methods.resolving.findings import Findings, Measured
from labuncert.presentation.statement import coverage_factor
from labuncert.reports.models import Report
from labuncert.runs.models import Run
from labuncert.runs.services import run_lock
from labuncert.text import RefusalError, Text, message

_APART = 10


@dataclass(frozen=True)
class CalibratedPoint:
    """An error or a correction at a nominal value, in one series such as station 2, ironing."""

    nominal: Decimal
    series: str
    series_name: Text
    evaluation: gum.Evaluation


def calibrated_points(findings: Findings, item_key: str) -> list[CalibratedPoint]:
    """None where a result has no value of its own kind to stand at."""
    measured = (each for each in findings.measured if each.item.key == item_key)
    points = [_located(each, each.evaluation) for each in measured if each.evaluation]
    located = [point for point in points if point] if all(points) else []
    if _are_levels_of_one_scale(located):
        return [replace(point, series="", series_name="") for point in located]
    return located


def entries_for(
    points: Sequence[CalibratedPoint], parameter: Parameter, series: str | None, column: str
) -> list[dict[str, str]]:
    """One series as it stands, or with None all of them together.

    `column` says whether the results are errors or corrections.
    No one correction holds for several stations. Together they state none, and U takes in the
    largest error (GUM F.2.4.5).
    """
    chosen = [point for point in points if series in (None, point.series)]
    nominals = sorted({point.nominal for point in chosen})
    stands_alone = series is not None and len(nominals) == len(chosen)
    entries = []
    for nominal in nominals:
        widest = max(_holding_at(nominal, chosen), key=_reach)
        figures = {column: widest.reported.value, "U": widest.reported.U}
        if math.isfinite(widest.dof):
            figures["dof"] = gum.plain(gum.settle(whole_dof(widest.dof)))
        entries.append(
            {
                "parameter": parameter.key,
                "span": gum.plain(nominal),
                "unit": widest.unit,
                **(figures if stands_alone else {"U": gum.plain(_reach(widest))}),
                "k": coverage_factor(widest),
            }
        )
    return entries


def report_file(
    *, user: User, report: Report, valid_until: date, entries: Sequence[dict[str, str]]
) -> Certificate:
    require_role(user, Role.EQUIPMENT_MANAGER)
    with recorded(user):
        run = run_lock(report.run)
        if run.own_instrument is None or run.is_replaced:
            raise RefusalError(
                message("Only a current certificate of one of our own instruments can be filed.")
            )
        if filed := filed_certificate(report):
            return filed
        if run.is_example and not run.own_instrument.is_example:
            raise RefusalError(message("An example cannot calibrate a real instrument."))
        certificate = certificate_create(
            user=user,
            instrument=run.own_instrument,
            number=report.number,
            issuer=str(Laboratory.current()),
            calibrated_on=run.performed_on,
            valid_until=valid_until,
            scan=report.pdf,
            entries=entries,
            notes=enlarged_note() if is_enlarged(entries) else "",
            confirmed=True,  # the figures are calculated, so none is a slip of the hand
        )
        report.filings.create(certificate=certificate)
    return certificate


def filing_withdraw(report: Report, *, replaced_by: Run) -> None:
    """A replaced certificate must serve no run, whether or not its replacement is ever filed."""
    if certificate := filed_certificate(report):
        reason = _("Replaced by %(number)s.") % {"number": replaced_by.report_number}
        is_same = replaced_by.own_instrument == certificate.instrument
        certificate_withdraw(user=None, certificate=certificate, reason=reason, is_reissued=is_same)


def filed_certificate(report: Report) -> Certificate | None:
    filing = report.filings.filter(certificate__withdrawn=False).first()
    return filing.certificate if filing else None


def is_enlarged(entries: Sequence[dict[str, str]]) -> bool:
    return any(entry.keys().isdisjoint(Corrections.COLUMNS) for entry in entries)


def enlarged_note() -> str:
    return _(
        "Several series were calibrated, so no one correction holds. U here is the "
        "largest sum of U and the size of the error among them (GUM F.2.4.5)."
    )


def _are_levels_of_one_scale(points: Sequence[CalibratedPoint]) -> bool:
    """Stations or channels at one level lie about as far apart as their errors. Levels do not."""
    if len({point.series for point in points}) < len(points):
        return False
    return all(
        high.nominal - low.nominal > _APART * max(_reach(low.evaluation), _reach(high.evaluation))
        for low, high in pairwise(sorted(points, key=lambda point: point.nominal))
    )


def _holding_at(nominal: Decimal, points: Sequence[CalibratedPoint]) -> Iterator[gum.Evaluation]:
    """Of each series, the results at this value, or else the nearest on either side."""
    for series in dict.fromkeys(point.series for point in points):
        own = [point for point in points if point.series == series]
        below = max((point.nominal for point in own if point.nominal <= nominal), default=None)
        above = min((point.nominal for point in own if point.nominal >= nominal), default=None)
        yield from (point.evaluation for point in own if point.nominal in (below, above))


def _reach(evaluation: gum.Evaluation) -> Decimal:
    return abs(Decimal(evaluation.reported.value)) + Decimal(evaluation.reported.U)


def _located(measured: Measured, evaluation: gum.Evaluation) -> CalibratedPoint | None:
    """At the condition of the error's kind, or else at the formula's first such quantity."""
    unit = evaluation.unit
    point = measured.readings.point if measured.readings else None
    choices = list(point.choices) if point else []
    nominal = None
    for index, (condition, option) in enumerate(choices):
        if option.value is not None and condition.unit and is_same_kind(condition.unit, unit):
            nominal = gum.convert(option.value, condition.unit, unit)
            del choices[index]
            break
    if nominal is None:
        estimates = {symbol_key(name): each for name, each in evaluation.estimates.items()}
        named = (estimates[symbol_key(name)] for name in gum.input_symbols(evaluation.budget.model))
        shown = next((each for each in named if unit and is_same_kind(each.unit, unit)), None)
        if shown is None:
            return None
        value = gum.convert(shown.value, shown.unit, unit)
        nominal = gum.round_like(value, Decimal(evaluation.reported.U))
    series = Point(point.table, tuple(choices)) if point else None
    return CalibratedPoint(
        nominal, series.key if series else "", series.label if series else "", evaluation
    )


def is_same_kind(one: str, other: str) -> bool:
    try:
        return gum.same_kind(one, other)
    except gum.BudgetError:  # a label, which is no unit
        return False
