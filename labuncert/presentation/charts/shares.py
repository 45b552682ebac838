"""Each source's share of the variance, as bars with the largest first."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext

from labuncert import gum
from labuncert.presentation.charts.drawing import (
    ACCENT,
    LIGHT_ACCENT,
    LINE_HEIGHT,
    RULE,
    Drawing,
    label_lines,
    text_width,
)
from labuncert.presentation.figures import percentage
from labuncert.presentation.labelled import Labelled, line_up
from labuncert.presentation.languages import Words, words
from labuncert.text import message

_WIDTH = 600
_AXIS = 300
_LONGEST_BAR = 240
_MOST_BARS = 8
_COLOURS = ACCENT, LIGHT_ACCENT


class _Bar(NamedTuple):
    symbol: str
    label: Words
    shares: list[float]  # at each point


def shares_chart(points: Sequence[Labelled]) -> str:
    """For one point or two."""
    bars = _bars(points)
    largest = max((max(bar.shares) for bar in bars), default=0)
    if not largest:
        return ""
    drawing = Drawing()
    top = y = _legend(drawing, points) if len(points) > 1 else 2
    indent = min(max(text_width(bar.symbol) for bar in bars), 110) + 12
    for bar in bars:
        lines = label_lines(bar.label, _AXIS - indent - 6)
        height = max(len(lines), len(points)) * LINE_HEIGHT + 8
        middle = y + height / 2
        drawing.symbol(2, middle, bar.symbol)
        drawing.text(indent, middle - (len(lines) - 1) * LINE_HEIGHT / 2, *lines)
        for index, share in enumerate(bar.shares):
            centre = middle + (index - (len(points) - 1) / 2) * 14
            length = share / largest * _LONGEST_BAR
            drawing.box(_AXIS, centre - 6, length, 12, fill=_COLOURS[index])
            drawing.text(_AXIS + length + 6, centre, percentage(share))
        y += height
    drawing.line((_AXIS, top), (_AXIS, y), stroke=RULE)
    listed = "; ".join(
        f"{bar.symbol} {words(bar.label)} {', '.join(map(percentage, bar.shares))}" for bar in bars
    )
    description = gettext("Shares of the variance: %(shares)s") % {"shares": listed}
    return drawing.svg(_WIDTH, y + 2, description)


def _bars(points: Sequence[Labelled]) -> list[_Bar]:
    bars = [
        _Bar(
            line.first.quantity,
            gum.source_label(line.first.source),
            [row.share if row else 0.0 for row in line.rows],
        )
        for line in line_up(points)
        if any(row and row.share for row in line.rows)
    ]
    bars.sort(key=lambda bar: -sum(bar.shares))
    if len(bars) <= _MOST_BARS:
        return bars
    shown, rest = bars[: _MOST_BARS - 1], bars[_MOST_BARS - 1 :]
    together = [sum(column) for column in zip(*(bar.shares for bar in rest), strict=True)]
    return [*shown, _Bar("", message("The other %(count)s sources", count=len(rest)), together)]


def _legend(drawing: Drawing, points: Sequence[Labelled]) -> float:
    labels = [label_lines(point.label, 130) for point in points]
    for index, lines in enumerate(labels):
        drawing.key(_AXIS + 150 * index, 8, _COLOURS[index], lines)
    return max(map(len, labels)) * LINE_HEIGHT + 8
