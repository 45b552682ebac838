"""The result with its expanded uncertainty, against its limits and guard bands."""

from decimal import Decimal

from django.utils.translation import gettext

from labuncert import gum
from labuncert.gum.results import Conformity
from labuncert.presentation.charts.drawing import ACCENT, INK, Drawing, text_width
from labuncert.presentation.charts.scale import Scale
from labuncert.presentation.figures import signed, with_unit

_WIDTH = 420
_TOP, _MIDDLE, _BOTTOM = 20, 34, 48
_OUTSIDE, _GUARD_BAND, _ACCEPTED = "#f1f3f4", "#fdefcf", "#cdead7"


def limits_chart(evaluation: gum.Evaluation, conformity: Conformity) -> str:
    limits, U = conformity.limits, conformity.U
    value = float(evaluation.reported.value) if evaluation.simulation else evaluation.value
    ends = [float(end) for end in (limits.lower, limits.upper) if end is not None]
    scale = Scale.around([*ends, value - U, value + U], 0, _WIDTH, margin=0.3)
    drawing = Drawing()

    def band(lower: Decimal | None, upper: Decimal | None, colour: str) -> None:
        left = 0 if lower is None else max(scale(float(lower)), 0)
        right = _WIDTH if upper is None else min(scale(float(upper)), _WIDTH)
        if left < right:
            drawing.box(left, _TOP, right - left, _BOTTOM - _TOP, fill=colour)

    band(None, None, _OUTSIDE)
    band(limits.lower, limits.upper, _GUARD_BAND)
    band(conformity.acceptance_lower, conformity.acceptance_upper, _ACCEPTED)
    for edge in conformity.acceptance_lower, conformity.acceptance_upper:
        if edge is not None:
            x = scale(float(edge))
            drawing.line((x, _TOP), (x, _BOTTOM), stroke_dasharray="2 2")
    # The labels point away from each other, so they never meet however near the limits are.
    for limit, anchor in (limits.lower, "end"), (limits.upper, "start"):
        if limit is not None:
            x = scale(float(limit))
            drawing.line((x, _TOP - 5), (x, _BOTTOM), stroke=INK, stroke_width=1.5)
            drawing.text(x, 7, signed(limit), text_anchor=anchor)
    left, x, right = scale(value - U), scale(value), scale(value + U)
    drawing.line((left, _MIDDLE), (right, _MIDDLE), stroke=ACCENT, stroke_width=2)
    for end in left, right:
        drawing.line((end, _MIDDLE - 6), (end, _MIDDLE + 6), stroke=ACCENT, stroke_width=2)
    drawing.dot(x, _MIDDLE)
    label = with_unit(signed(evaluation.reported.value), evaluation.unit)
    half = text_width(label) / 2
    drawing.text(min(max(x, half), _WIDTH - half), 59, label, text_anchor="middle", fill=ACCENT)
    description = gettext("The result, %(value)s, with its expanded uncertainty and the limits")
    return drawing.svg(_WIDTH, 68, description % {"value": label})
