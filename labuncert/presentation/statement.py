"""The result as it is stated (GUM 7.2.3, JJF 1059.1)."""

import math
from dataclasses import dataclass

from labuncert import gum
from labuncert.gum.distributions import probability_below, whole_dof
from labuncert.presentation import figures
from labuncert.presentation.figures import figure, signed, with_unit
from labuncert.text import Message, message


@dataclass(frozen=True)
class Statement:
    """`terms` are symbols with their values; `remarks` say what departs from y ± k·u."""

    symbol: str
    result: str
    terms: list[tuple[str, str]]
    remarks: list[Message]
    meaning: Message


def result_text(evaluation: gum.Evaluation) -> str:
    """Such as `T = 16.91 s ± 0.38 s`."""
    return f"{evaluation.symbol} = {_result(evaluation)}"


def statement_text(evaluation: gum.Evaluation) -> str:
    """The result with its coverage, on one line."""
    return ", ".join([result_text(evaluation), *map(" = ".join, _terms(evaluation))])


def statement_of(evaluation: gum.Evaluation) -> Statement:
    return Statement(
        evaluation.symbol,
        _result(evaluation),
        _terms(evaluation),
        _remarks(evaluation),
        _meaning(evaluation),
    )


def coverage_factor(evaluation: gum.Evaluation) -> str:
    """A fixed k as it was given, and a computed one to three digits."""
    return figure(evaluation.k, 3 if evaluation.p else 12)


def interval_text(low: str, high: str, unit: str) -> str:
    return f"[{with_unit(low, unit)}, {with_unit(high, unit)}]"


def _result(evaluation: gum.Evaluation) -> str:
    reported, unit = evaluation.reported, evaluation.unit
    value = with_unit(signed(reported.value), unit)
    if reported.interval:  # it need not be symmetric, so ± would mislead
        low, high = map(signed, reported.interval)
        return f"{value}, {interval_text(low, high, unit)}"
    return f"{value} ± {with_unit(reported.U, unit)}"


def _terms(evaluation: gum.Evaluation) -> list[tuple[str, str]]:
    reported = evaluation.reported
    if evaluation.simulation:
        return [
            ("p", figures.probability(evaluation.simulation.p)),
            ("U", with_unit(reported.U, evaluation.unit)),
        ]
    terms = [("k", coverage_factor(evaluation))]
    if evaluation.p:
        terms.append(("p", figures.probability(evaluation.p)))
    if evaluation.p or math.isfinite(evaluation.dof):
        terms.append(("ν_eff", figures.dof(evaluation.dof)))
    if reported.relative_expanded and _has_true_zero(evaluation):
        terms.append(("U_rel", f"{reported.relative_expanded} %"))
    return terms


def _has_true_zero(evaluation: gum.Evaluation) -> bool:
    """A relative U says nothing of a Celsius temperature, or of a value that may well be zero."""
    return evaluation.unit not in ("°C", "°F") and abs(evaluation.value) > evaluation.U


def _remarks(evaluation: gum.Evaluation) -> list[Message]:
    reported, floor, unit = evaluation.reported, evaluation.floor, evaluation.unit
    remarks = []
    if reported.method_value:
        value = with_unit(signed(reported.method_value), unit)
        remarks.append(message("Rounded as the test method requires: %(value)s.", value=value))
    if floor and floor.applied:
        remarks.append(
            message(
                "U is raised to the laboratory's calibration and measurement capability (CMC), "
                "the smallest uncertainty that it may report here."
            )
        )
    return remarks


def _meaning(evaluation: gum.Evaluation) -> Message:
    if evaluation.simulation:
        return message(
            "The value and its coverage interval come from a Monte Carlo simulation (JCGM 101). "
            "U reaches the farther end of the interval."
        )
    if evaluation.p:
        return message(
            "The uncertainty stated is the expanded uncertainty U. Its coverage factor k is taken "
            "from the t-distribution for a coverage probability of %(p)s.",
            p=figures.probability(evaluation.p),
        )
    if any(warning.code == "low-dof" for warning in evaluation.warnings):
        within = 2 * probability_below(evaluation.k, whole_dof(evaluation.dof)) - 1
        return message(
            "The uncertainty stated is the expanded uncertainty U. With so few degrees of "
            "freedom, its coverage factor k gives a coverage probability of only %(percent)s %%.",
            percent=figure(100 * within, 2 if within < 0.995 else 3),
        )
    percent = 100 * math.erf(evaluation.k / math.sqrt(2))
    return message(
        "The uncertainty stated is the expanded uncertainty U. For a normal distribution, its "
        "coverage factor k gives a coverage probability of about %(percent)s %%.",
        percent=figure(percent, 2 if percent < 99.5 else 3),
    )
