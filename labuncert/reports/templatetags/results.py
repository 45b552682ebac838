"""What a report says beside its results."""

from collections.abc import Iterable

from django import template

from labuncert.gum.results import Verdict
from labuncert.methods.grids import spell_limits
from labuncert.methods.resolving.findings import Findings, Largest, Measured
from labuncert.presentation.figures import figure, with_unit
from labuncert.presentation.languages import words
from labuncert.presentation.statement import statement_of
from labuncert.text import Message, Text, message

register = template.Library()


@register.filter
def remarks(measured: Measured) -> list[Message]:
    if measured.evaluation is None:
        return []
    corrections = [
        message(
            "%(symbol)s is corrected by %(correction)s, from its instrument's certificate.",
            symbol=correction.of,
            correction=with_unit(correction_at(measured, symbol), estimate.unit),
        )
        for symbol, correction in measured.item.budget.corrections.items()
        if (estimate := measured.evaluation.estimates[symbol]).value
    ]
    return [*statement_of(measured.evaluation).remarks, *corrections]


@register.filter
def correction_at(measured: Measured | None, symbol: str) -> str:
    if measured is None or measured.evaluation is None:
        return "/"
    return figure(measured.evaluation.estimates[symbol].value, 3)


@register.filter
def meanings(results: Iterable[Measured]) -> list[str]:
    """What U and k mean, said once for a table of results."""
    evaluations = [each.evaluation for each in results if each.evaluation]
    texts = [words(statement_of(each).meaning) for each in evaluations]
    floored = (each for each in evaluations if each.floor and each.floor.applied)
    texts += [f"* {words(statement_of(each).remarks[-1])}" for each in floored]
    return list(dict.fromkeys(texts))


@register.filter
def requirement(measured: Measured, unit: str) -> str:
    conformity = measured.evaluation.conformity if measured.evaluation else None
    return spell_limits(conformity.limits, unit) if conformity else ""


@register.filter
def not_passed(findings: Findings) -> list[tuple[Text, Verdict]]:
    return [
        (outcome.title, outcome.verdict)
        for outcome in findings.outcomes
        if not isinstance(outcome, Largest) and outcome.verdict and outcome.verdict != "pass"
    ]
