"""The cause-and-effect diagram: a bone for each quantity, and a twig for each source."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext

from labuncert import gum
from labuncert.presentation.charts.drawing import (
    ACCENT,
    INK,
    LINE_HEIGHT,
    MUTED,
    Drawing,
    label_lines,
    text_width,
)
from labuncert.presentation.labelled import Labelled, Line, line_up
from labuncert.presentation.languages import words
from labuncert.presentation.names import quantity_name

_WIDTH = 720
_BONES_ON_A_SPINE = 6
_SLANT = 26
_GAP = 5


class _Bone(NamedTuple):
    symbol: str
    name: list[str]
    twigs: list[tuple[list[str], bool]]  # a source's lines, and whether it is counted

    @property
    def head(self) -> float:
        return max(len(self.name), 1) * LINE_HEIGHT + _GAP

    @property
    def length(self) -> float:
        return sum(len(lines) * LINE_HEIGHT + _GAP for lines, _ in self.twigs) + 2 * _GAP


def cause_diagram(points: Sequence[Labelled]) -> list[str]:
    """The sources of all the points. Many quantities take several diagrams, so that pages break."""
    sources: dict[str, list[Line]] = {}
    for line in line_up(points):
        sources.setdefault(line.first.quantity, []).append(line)
    groups = list(sources.values())
    return [
        _diagram(points[0].evaluation, groups[start : start + _BONES_ON_A_SPINE])
        for start in range(0, len(groups), _BONES_ON_A_SPINE)
    ]


def _diagram(evaluation: gum.Evaluation, groups: list[list[Line]]) -> str:
    result_width = min(text_width(evaluation.symbol), 120) + 24
    spine_end = _WIDTH - result_width - 2
    column = (spine_end - 20) / max((len(groups) + 1) // 2, 2)
    bones = [_bone(evaluation, lines, column) for lines in groups]
    above, below = (
        max((bone.head + bone.length for bone in side), default=16)
        for side in (bones[::2], bones[1::2])
    )
    drawing = Drawing()
    for index, bone in enumerate(bones):
        foot = spine_end - 20 - column * ((len(bones) - 1) // 2 - index // 2)
        _draw_bone(drawing, bone, foot, above, 1 if index % 2 else -1)
    tail = spine_end - 20 - column * ((len(bones) + 1) // 2)
    drawing.line((tail + 4, above), (spine_end - 8, above), stroke=INK, stroke_width=2)
    drawing.area(
        [(spine_end - 10, above - 5), (spine_end, above), (spine_end - 10, above + 5)], INK
    )
    drawing.box(spine_end, above - 14, result_width, 28, rx=4, fill="#e6f2f3", stroke=ACCENT)
    drawing.symbol(spine_end + 12, above, evaluation.symbol)
    listed = "; ".join(
        f"{lines[0].first.quantity}: "
        + ", ".join(words(gum.source_label(line.first.source)) for line in lines)
        for lines in groups
    )
    description = gettext("Causes of uncertainty: %(causes)s") % {"causes": listed}
    return drawing.svg(_WIDTH, above + below, description)


def _bone(evaluation: gum.Evaluation, lines: list[Line], column: float) -> _Bone:
    symbol, room = lines[0].first.quantity, column - _SLANT - 16
    twigs = [
        (
            label_lines(gum.source_label(line.first.source), room),
            any(row and row.counted for row in line.rows),
        )
        for line in lines
    ]
    return _Bone(symbol, label_lines(quantity_name(evaluation, symbol), room), twigs)


def _draw_bone(drawing: Drawing, bone: _Bone, foot: float, spine: float, side: int) -> None:
    """`side` is −1 above the spine and 1 below it."""
    tip_x, tip_y = foot - _SLANT, spine + side * bone.length
    drawing.line((foot, spine), (tip_x, tip_y), stroke=ACCENT, stroke_width=1.5)
    y = min(spine, tip_y) + _GAP
    for lines, counted in bone.twigs:
        height = len(lines) * LINE_HEIGHT + _GAP
        middle = y + height / 2
        joint = foot - _SLANT * abs(middle - spine) / bone.length
        drawing.line((tip_x - 6, middle), (joint, middle), stroke_width=0.8)
        top = middle - (len(lines) - 1) * LINE_HEIGHT / 2
        drawing.text(tip_x - 10, top, *lines, text_anchor="end", fill=INK if counted else MUTED)
        y += height
    middle = tip_y + side * bone.head / 2
    drawing.symbol(tip_x - 4, middle, bone.symbol, fill=ACCENT)
    top = middle - (len(bone.name) - 1) * LINE_HEIGHT / 2
    drawing.text(tip_x - 10, top, *bone.name, text_anchor="end", fill=ACCENT, font_weight="600")
