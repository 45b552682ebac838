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
from labuncert.presentation.languages import Words, in_report, words
from labuncert.text import message

_REPORT_WIDTH = 600
_PAGE_WIDTH = 380  # a wider chart shrinks past reading on a tablet
_FIGURE_WIDTH = 60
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
    drawing, width = Drawing(), _REPORT_WIDTH if in_report() else _PAGE_WIDTH
    axis = width / 2
    top = y = _legend(drawing, points, axis) if len(points) > 1 else 2
    indent = min(max(text_width(bar.symbol) for bar in bars), 110) + 18
    for bar in bars:
        lines = label_lines(bar.label, axis - indent - 6)
        height = max(len(lines), len(points)) * LINE_HEIGHT + 8
        middle = y + height / 2
        drawing.symbol(2, middle, bar.symbol)
        drawing.text(indent, middle - (len(lines) - 1) * LINE_HEIGHT / 2, *lines)
        for index, share in enumerate(bar.shares):
            centre = middle + (index - (len(points) - 1) / 2) * 14
            length = share / largest * (width - axis - _FIGURE_WIDTH)
            drawing.box(axis, centre - 6, length, 12, fill=_COLOURS[index])
            drawing.text(axis + length + 6, centre, percentage(share))
        y += height
    drawing.line((axis, top), (axis, y), stroke=RULE)
    listed = "; ".join(
        f"{bar.symbol} {words(bar.label)} {', '.join(map(percentage, bar.shares))}" for bar in bars
    )
    description = gettext("Shares of the variance: %(shares)s") % {"shares": listed}
    return drawing.svg(width, y + 2, description)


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


def _legend(drawing: Drawing, points: Sequence[Labelled], axis: float) -> float:
    labels = [label_lines(point.label, axis / 2 - 20) for point in points]
    for index, lines in enumerate(labels):
        drawing.key(axis * (1 + index / 2), 8, _COLOURS[index], lines)
    return max(map(len, labels)) * LINE_HEIGHT + 8
