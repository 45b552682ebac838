"""Values over time, with error bars where they have them."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.utils.translation import gettext

from labuncert.presentation.charts.drawing import (
    ACCENT,
    LIGHT_ACCENT,
    MUTED,
    RULE,
    Drawing,
    text_width,
)
from labuncert.presentation.charts.scale import Scale
from labuncert.presentation.figures import figure, with_unit

_WIDTH = 600
_TOP, _BOTTOM = 28, 178
_MOST_DATES = 5


class _Point(NamedTuple):
    day: int
    value: float
    error: float

    def describe(self, unit: str) -> str:
        text = f"{date.fromordinal(self.day)}: {with_unit(figure(self.value, 7), unit)}"
        return f"{text} ± {with_unit(figure(self.error, 2), unit)}" if self.error else text


def trend_chart(values: Iterable[Sequence[Any]], title: str, unit: str) -> str:
    """Each value is `(date, number)` or `(date, number, half-width of its error bar)`."""
    points = [
        _Point(day.toordinal(), float(value), float(error[0] or 0) if error else 0.0)
        for day, value, *error in values
    ]
    if not points:
        return ""
    points.sort(key=lambda point: point.day)
    first, last = points[0].day, points[-1].day
    extents = [point.value + side * point.error for point in points for side in (-1, 1)]
    up = Scale.around(extents, _BOTTOM, _TOP, margin=0.12)
    ticks = up.ticks(6)
    left = max(text_width(label) for _, label in ticks) + 10
    across = Scale(first - 0.5, last + 0.5, left + 36, _WIDTH - 40)

    drawing = Drawing()
    heading = f"{title} ({unit})" if title and unit else title or unit
    drawing.text(0, 9, heading, font_weight="600")
    for value, label in ticks:
        drawing.line((left, up(value)), (_WIDTH, up(value)), stroke=RULE)
        drawing.text(left - 6, up(value), label, text_anchor="end", fill=MUTED)
    drawing.line((left, _BOTTOM), (_WIDTH, _BOTTOM))
    step = max(-((first - last) // (_MOST_DATES - 1)), 1)
    for day in {*range(first, last - step * 3 // 4, step), last}:
        drawing.line((across(day), _BOTTOM), (across(day), _BOTTOM + 4))
        label = date.fromordinal(day).isoformat()
        drawing.text(across(day), _BOTTOM + 14, label, text_anchor="middle", fill=MUTED)
    drawing.line(*((across(point.day), up(point.value)) for point in points), stroke=LIGHT_ACCENT)
    for point in points:
        x = across(point.day)
        if point.error:
            low, high = up(point.value - point.error), up(point.value + point.error)
            caps = (x - 3, low), (x + 3, low), (x, low), (x, high), (x - 3, high), (x + 3, high)
            drawing.line(*caps, stroke=ACCENT)
        drawing.dot(x, up(point.value), point.describe(unit))
    description = gettext("%(title)s over time, from %(first)s to %(last)s") % {
        "title": title,
        "first": points[0].describe(unit),
        "last": points[-1].describe(unit),
    }
    return drawing.svg(_WIDTH, _BOTTOM + 24, description)
