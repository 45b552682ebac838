"""The many ways in which keyboards and programs write the same character."""

import re

from labuncert.gum.formula import FROM_SUPERSCRIPT, SUPERSCRIPTS

# Not NFKC, which would make 10−3 of 10⁻³, 11⁄2 of 1½, and a digit of the footnote mark ①.
_PLAIN = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},
    **str.maketrans("₀₁₂₃₄₅₆₇₈₉。【】〔〕’µ", "0123456789.[][]'μ"),
    **dict.fromkeys(map(ord, "−‐‑‒–—―﹣"), "-"),
    **dict.fromkeys(map(ord, "\xad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff")),
    **str.maketrans({"℃": "°C", "℉": "°F"}),
}
_RAISED = re.compile(f"[{SUPERSCRIPTS}]+")
_NOTHING = re.compile(r"[-/\\]*|n/a|无", re.IGNORECASE)


def tidy(text: str) -> str:
    """Text in half-width characters, with single spaces and with powers written `^-3`."""
    if not text.isascii():
        text = _RAISED.sub(lambda raised: "^" + raised[0].translate(FROM_SUPERSCRIPT), text)
        text = text.translate(_PLAIN)
    return " ".join(text.split())


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or struck out with `/` or `—` as on a paper record."""
    return bool(_NOTHING.fullmatch(tidy(text)))
