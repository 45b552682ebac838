"""An evaluation's parts, for pages and PDFs. A part with nothing to show prints nothing."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

from django import template
from django.utils.html import format_html, format_html_join

from labuncert import gum
from labuncert.gum.results import Verdict
from labuncert.presentation import figures, names, readings
from labuncert.presentation.budget_table import budget_table as budget_cells
from labuncert.presentation.charts import causes, histogram, limits, shares
from labuncert.presentation.charts.trend import trend_chart
from labuncert.presentation.labelled import Labelled
from labuncert.presentation.languages import Words, words
from labuncert.presentation.simulation import (
    simulation_facts,
    validation_sentence,
    validation_verdict,
)
from labuncert.presentation.statement import statement_of
from labuncert.presentation.typesetting import formula_html, symbol_html
from labuncert.presentation.working import working_table

register = template.Library()

# One evaluation, or the points that a report puts side by side.
Shown: TypeAlias = gum.Evaluation | Sequence[Labelled]
Number: TypeAlias = float | Decimal | str | None

_TONES: dict[Verdict, str] = {"pass": "good", "fail": "bad", "conditional-fail": "bad"}

register.filter("localize", words)
register.filter("symbol", symbol_html)
register.filter("unit", gum.display_unit)
register.filter("with_unit", figures.with_unit)
register.filter("percentage", figures.percentage)
register.simple_tag(formula_html, name="formula")


def _points(shown: Shown) -> Sequence[Labelled]:
    return [Labelled("", shown)] if isinstance(shown, gum.Evaluation) else shown


@register.filter
def figure(number: Number, digits: int = 3) -> str:
    return "" if number is None or number == "" else figures.figure(Decimal(str(number)), digits)


@register.filter
def dof(number: float | None) -> str:
    """A stored result has None for infinity."""
    return figures.INFINITY if number is None else figures.dof(float(number))


@register.filter
def signed(number: Number) -> str:
    if isinstance(number, str | None):
        return figures.signed(number or "")
    return figures.signed(Decimal(str(number)))


@register.inclusion_tag("presentation/statement.html")
def statement(evaluation: gum.Evaluation, brief: bool = False) -> dict[str, Any]:
    return {"statement": statement_of(evaluation), "brief": brief}


@register.inclusion_tag("presentation/budget_table.html")
def budget_table(shown: Shown) -> dict[str, Any]:
    return budget_cells(_points(shown))


@register.inclusion_tag("presentation/working.html")
def working(shown: Shown) -> dict[str, Any]:
    return working_table(_points(shown))


@register.simple_tag
def shares_chart(shown: Shown) -> str:
    return shares.shares_chart(_points(shown))


@register.simple_tag
def cause_diagram(shown: Shown) -> str:
    return format_html_join("", "{}", zip(causes.cause_diagram(_points(shown))))


@register.inclusion_tag("presentation/warnings.html")
def warnings(evaluation: gum.Evaluation) -> dict[str, Any]:
    return {"warnings": evaluation.warnings}


@register.inclusion_tag("presentation/warnings.html")
def general_warnings(evaluation: gum.Evaluation) -> dict[str, Any]:
    """Those that no reading and no row of the budget shows."""
    found = evaluation.warnings
    return {"warnings": [w for w in found if w.row is None and not (w.quantity or w.source)]}


@register.inclusion_tag("presentation/considered.html")
def considered(shown: Shown) -> dict[str, Any]:
    found = (cause for point in _points(shown) for cause in point.evaluation.budget.considered)
    return {"causes": {repr(cause): cause for cause in found}.values()}


@register.simple_tag
def verdict(verdict: Verdict | None) -> str:
    if not verdict:
        return ""
    tone = _TONES.get(verdict, "caution")
    return format_html('<span class="tag tag-{}">{}</span>', tone, names.VERDICT_NAMES[verdict])


@register.inclusion_tag("presentation/conformity.html")
def conformity(evaluation: gum.Evaluation) -> dict[str, Any]:
    found = evaluation.conformity
    if found is None:
        return {}

    def span(lower: str | None, upper: str | None) -> str:
        low, high = (end and figures.with_unit(end, evaluation.unit) for end in (lower, upper))
        parts = filter(None, [low, symbol_html(evaluation.symbol), high])
        return format_html_join(" ≤ ", "{}", zip(parts))

    tolerance = found.limits.lower, found.limits.upper
    acceptance = found.acceptance_lower, found.acceptance_upper
    lower, upper = acceptance
    return {
        "conformity": found,
        "limits": span(*map(signed, tolerance)),
        "guarded": acceptance != tolerance,
        "nothing_accepted": lower is not None and upper is not None and lower > upper,
        "acceptance": span(
            *(None if e is None else figures.beside(e, found.U) for e in acceptance)
        ),
        "rule": names.RULE_NAMES[found.limits.rule],
        "explanation": names.RULE_EXPLANATIONS[found.limits.rule],
        "chart": limits.limits_chart(evaluation, found),
    }


@register.inclusion_tag("presentation/simulation.html")
def simulation(
    evaluation: gum.Evaluation, simulation: gum.Simulation | None = None
) -> dict[str, Any]:
    simulation = simulation or evaluation.simulation
    if simulation is None:
        return {}
    return {
        "simulation": simulation,
        "reported": evaluation.simulation is not None,
        "facts": simulation_facts(evaluation, simulation),
        "verdict": validation_verdict(simulation),
        "comparison": validation_sentence(evaluation, simulation),
        "warnings": [note for note in simulation.notes if note not in evaluation.warnings],
        "chart": histogram.histogram_chart(evaluation, simulation),
    }


@register.simple_tag
def trend(points: Iterable[Sequence[Any]], title: Words = "", unit: str = "") -> str:
    return trend_chart(points, words(title), gum.display_unit(unit))


@register.inclusion_tag("presentation/quantities.html")
def input_quantities(points: Sequence[Labelled]) -> dict[str, Any]:
    return {"points": points, "lines": readings.quantity_lines(points)}


@register.inclusion_tag("presentation/readings.html")
def readings_tables(points: Sequence[Labelled]) -> dict[str, Any]:
    return {
        "labelled": any(point.label for point in points),
        "lists": readings.reading_lists(points),
        "grids": readings.reading_grids(points),
    }


@register.inclusion_tag("presentation/evaluation.html")
def evaluation_report(points: Sequence[Labelled]) -> dict[str, Any]:
    """The whole evaluation of one measurand, at one point or several."""
    if not points:
        return {}
    budgets = [point.evaluation.budget for point in points]
    quantities = [quantity for budget in budgets for quantity in budget.quantities.values()]
    return {
        "points": points,
        "pairs": [points[start : start + 2] for start in range(0, len(points), 2)],
        "first": points[0].evaluation,
        "equations": [text for model in dict.fromkeys(b.model for b in budgets) for text in model],
        "has_readings": any(quantity.readings for quantity in quantities),
        "has_influences": any(quantity.proportional for quantity in quantities),
        "simulated": [point for point in points if point.simulation or point.evaluation.simulation],
        "warned": [point for point in points if point.evaluation.warnings],
        "judged": [point for point in points if point.evaluation.conformity],
    }
