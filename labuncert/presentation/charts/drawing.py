"""Shapes and text on an SVG canvas. Every text is escaped here."""

import re
import unicodedata
from collections.abc import Iterable
from html import escape

from django.utils.safestring import SafeString, mark_safe

from labuncert.presentation.languages import Words, wordings
from labuncert.presentation.typesetting import is_italic, symbol_parts

INK = "#17303a"
MUTED = "#55666d"
RULE = "#d9e0e3"
ACCENT = "#0f6b78"
LIGHT_ACCENT = "#8fc1c8"
CONTRAST = "#b4530a"

FONT_SIZE = 12
LINE_HEIGHT = 15
_MOST_LINES = 3
# A word, or one Chinese character, with the punctuation and spaces that may not begin a line.
_UNBROKEN = re.compile(r"[（“]?(?:[^\s\u2e80-\uffff]{1,24}|\S)[，。、；：）”]*\s*")


def columns_of(text: str) -> int:
    """The width of a text, in which a Chinese character takes two columns."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def text_width(text: str) -> float:
    """An estimate on the wide side, since a page's font is the reader's."""
    wide = columns_of(text) - len(text)
    return FONT_SIZE * (wide + 0.56 * (len(text) - wide))


def label_lines(label: Words, width: float) -> list[str]:
    """A label broken into lines, in each language. The tables hold what is too long for a chart."""
    return [line for wording in wordings(label) for line in _wrap(wording, width)]


def _wrap(text: str, width: float) -> list[str]:
    lines = [""]
    for word in _UNBROKEN.findall(" ".join(text.split())):
        if lines[-1] and text_width(lines[-1] + word.rstrip()) > width:
            if len(lines) == _MOST_LINES:
                lines[-1] = lines[-1].rstrip() + "…"
                break
            lines.append("")
        lines[-1] += word
    return [line.rstrip() for line in lines]


class Drawing:
    """Keyword arguments become attributes, with hyphens for their underscores."""

    def __init__(self) -> None:
        self._parts: list[str] = []

    def line(self, *points: tuple[float, float], stroke: str = MUTED, **style: str | float) -> None:
        self._add("polyline", points=_coordinates(points), fill="none", stroke=stroke, **style)

    def area(self, points: Iterable[tuple[float, float]], fill: str) -> None:
        self._add("polygon", points=_coordinates(points), fill=fill)

    def box(self, x: float, y: float, width: float, height: float, **style: str | float) -> None:
        self._add("rect", x=x, y=y, width=width, height=height, **style)

    def dot(self, x: float, y: float, title: str = "") -> None:
        content = f"<title>{escape(title)}</title>" if title else ""
        self._add("circle", content, cx=x, cy=y, r=3.5, fill=ACCENT)

    def text(self, x: float, y: float, *lines: str, **style: str | float) -> None:
        """Lines of text, of which the first has its middle at y."""
        for index, line in enumerate(lines):
            self._add("text", escape(line), x=x, y=y + 4 + index * LINE_HEIGHT, **style)

    def symbol(self, x: float, y: float, symbol: str, **style: str | float) -> None:
        name, subscript = symbol_parts(symbol)
        slant = "italic" if is_italic(name) else "normal"
        content = f'<tspan font-style="{slant}">{escape(name)}</tspan>'
        if subscript:
            content += f'<tspan dy="3" font-size="9">{escape(subscript)}</tspan>'
        self._add("text", content, x=x, y=y + 4, **style)

    def key(self, x: float, y: float, colour: str, lines: list[str]) -> None:
        """An entry of a legend."""
        self.box(x, y - 5, 10, 10, fill=colour)
        self.text(x + 15, y, *lines)

    def svg(self, width: int, height: float, description: str) -> SafeString:
        return mark_safe(  # noqa: S308  # every text and attribute is escaped
            f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" role="img" '
            f'aria-label="{escape(description)}" width="{width}" height="{height:.0f}" '
            f'viewBox="0 0 {width} {height:.0f}">'
            f'<g font-family="Fira Sans, Noto Sans SC" font-size="{FONT_SIZE}" fill="{INK}">'
            f"{''.join(self._parts)}</g></svg>"
        )

    def _add(self, tag: str, content: str = "", /, **attributes: str | float) -> None:
        written = "".join(
            f' {name.replace("_", "-")}="{escape(v) if isinstance(v, str) else round(v, 1)}"'
            for name, v in attributes.items()
        )
        self._parts.append(f"<{tag}{written}>{content}</{tag}>")


def _coordinates(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
