"""A simulation's histogram against the distribution that the first-order result implies."""

import math

from django.utils.translation import gettext

from labuncert import gum
from labuncert.presentation.charts.drawing import (
    ACCENT,
    CONTRAST,
    LIGHT_ACCENT,
    LINE_HEIGHT,
    MUTED,
    Drawing,
    label_lines,
    text_width,
)
from labuncert.presentation.charts.scale import Scale
from labuncert.presentation.figures import probability
from labuncert.text import message

_WIDTH = 420
_MARGIN = 30
_HEIGHT = 120
_CURVE_STEPS = 120


def histogram_chart(evaluation: gum.Evaluation, simulation: gum.Simulation) -> str:
    edges, densities = simulation.histogram.edges, simulation.histogram.densities
    if not any(densities) or edges[0] >= edges[-1]:
        return ""
    across = Scale.around(
        [edges[0], edges[-1], *simulation.validation.interval], _MARGIN, _WIDTH - _MARGIN, 0.02
    )
    step = (across.high - across.low) / _CURVE_STEPS
    places = [across.low + step * index for index in range(_CURVE_STEPS + 1)]
    curve = [(x, _density(evaluation, x)) for x in places] if evaluation.u else []

    drawing = Drawing()
    top = _legend(drawing, simulation)
    base = top + _HEIGHT
    up = Scale(0, max([*densities, *(y for _, y in curve)]), base, top)
    outline = [
        (across(edge), up(density))
        for index, density in enumerate(densities)
        for edge in edges[index : index + 2]
    ]
    drawing.area([(across(edges[0]), base), *outline, (across(edges[-1]), base)], LIGHT_ACCENT)
    if curve:
        drawing.line(*((across(x), up(y)) for x, y in curve), stroke=CONTRAST, stroke_width=1.6)
    for interval, colour, dashes in (
        (simulation.symmetric, ACCENT, "6 2"),
        (simulation.validation.interval, CONTRAST, "2 3"),
    ):
        for x in map(across, interval):
            drawing.line((x, top + 30), (x, base), stroke=colour, stroke_dasharray=dashes)
    _axis(drawing, across, base, evaluation.unit)
    description = gettext("Histogram of the Monte Carlo trials against the first-order curve")
    return drawing.svg(_WIDTH, base + 38, description)


def _density(evaluation: gum.Evaluation, x: float) -> float:
    """Student's t with the effective degrees of freedom, scaled by u (JCGM 101 5.7.2)."""
    t, dof = min(abs(x - evaluation.value) / evaluation.u, 1e100), min(evaluation.dof, 1e6)
    constant = math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2) - math.log(dof * math.pi) / 2
    return math.exp(constant - (dof + 1) / 2 * math.log1p(t * t / dof)) / evaluation.u


def _legend(drawing: Drawing, simulation: gum.Simulation) -> float:
    p = probability(simulation.p)
    simulated = label_lines(message("Monte Carlo, with its %(p)s interval", p=p), _WIDTH)
    first_order = label_lines(message("First order, with its %(p)s interval", p=p), _WIDTH)
    drawing.key(4, 8, LIGHT_ACCENT, simulated)
    drawing.key(4, 8 + len(simulated) * LINE_HEIGHT, CONTRAST, first_order)
    return (len(simulated) + len(first_order)) * LINE_HEIGHT + 10


def _axis(drawing: Drawing, across: Scale, base: float, unit: str) -> None:
    drawing.line((across.start, base), (across.end, base))
    widest = max((text_width(label) for _, label in across.ticks(8)), default=1)
    for value, label in across.ticks(max(min(8, int(_WIDTH / (widest + 30))), 3)):
        drawing.line((across(value), base), (across(value), base + 4))
        drawing.text(across(value), base + 13, label, text_anchor="middle")
    drawing.text(_WIDTH / 2, base + 29, unit, text_anchor="middle", fill=MUTED)
