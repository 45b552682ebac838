"""Symbols and formulas as HTML that a browser and the PDF renderer set alike."""

import re
from functools import lru_cache
from typing import NamedTuple

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from labuncert import gum
from labuncert.gum import formula
from labuncert.gum.formula import Call, Constant, Expression, Negation, Operation, Symbol
from labuncert.presentation.figures import figure, signed

_SUBSCRIPTED = re.compile(r"([^_]+)_(.+)|(\D+)(\d+)")
_FUNCTION_NAMES = {"log": "ln", "log10": "lg", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
# How tightly a piece of a formula holds together.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


class _Piece(NamedTuple):
    html: str
    binding: int = _ATOM
    tall: bool = False  # it holds a fraction, and so needs brackets that stretch


def symbol_parts(symbol: str) -> tuple[str, str]:
    """A symbol and its subscript: m and 0 for m0, T and x for T_x."""
    if match := _SUBSCRIPTED.fullmatch(symbol):
        return match[1] or match[3], (match[2] or match[4]).replace("_", ",")
    return symbol, ""


def is_italic(name: str) -> bool:
    """Symbols are italic, but Chinese characters have no italic."""
    return all(letter < "\u2e80" for letter in name)


@lru_cache(maxsize=2048)
def symbol_html(symbol: str) -> SafeString:
    name, subscript = symbol_parts(symbol)
    html = format_html("<i>{}</i>", name) if is_italic(name) else escape(name)
    return format_html("{}<sub>{}</sub>", html, subscript) if subscript else html


@lru_cache(maxsize=512)
def formula_html(text: str) -> SafeString:
    """An equation or an expression. Text that is neither is shown as it was typed."""
    try:
        if "=" in formula.symbol_key(text):
            equation = formula.parse_equation(text)
            html = f"{symbol_html(equation.symbol)} = {_set(equation.expression).html}"
        else:
            html = _set(formula.parse_expression(text)).html
    except gum.BudgetError:
        return format_html("<code>{}</code>", text)
    return format_html(
        '<span class="formula" role="math" aria-label="{}">{}</span>',
        text,
        mark_safe(html),  # noqa: S308  # its only text is symbols, which are escaped
    )


def _set(node: Expression, *, inline: bool = False) -> _Piece:
    """`inline` keeps fractions on one line, as an exponent needs."""
    match node:
        case Constant(value=value):
            if -6 < value.adjusted() < 9:
                return _Piece(signed(value))
            return _Piece(figure(value, len(value.as_tuple().digits)), _PRODUCT)
        case Symbol():
            return _Piece("π" if node.is_pi else symbol_html(node.name))
        case Negation():
            operand = _at_least(_PRODUCT, _set(node.operand, inline=inline))
            return _Piece(f"−{operand.html}", _SUM, operand.tall)
        case Call():
            return _call(node.function, [_set(each, inline=inline) for each in node.arguments])
        case Operation():
            return _operation(node, inline=inline)


def _operation(node: Operation, *, inline: bool) -> _Piece:
    left = _set(node.left, inline=inline)
    right = _set(node.right, inline=inline or node.operator == "^")
    if node.operator == "^":
        base = _at_least(_ATOM, left)
        raised = '<sup class="high">' if base.tall else "<sup>"
        return _Piece(f"{base.html}{raised}{right.html}</sup>", _POWER, base.tall)
    if node.operator == "/" and not inline:
        parts = f'<span class="above">{left.html}</span><span class="below">{right.html}</span>'
        return _Piece(f'<span class="fraction">{parts}</span>', _POWER, tall=True)
    if node.operator in "+-":
        binding, sign = _SUM, " + " if node.operator == "+" else " − "
    else:
        left = _at_least(_PRODUCT, left)
        by_number = right.html[0].isdigit() or right.tall
        binding, sign = _PRODUCT, "/" if node.operator == "/" else " × " if by_number else " · "
    right = _at_least(_POWER if node.operator == "/" else _PRODUCT, right)
    return _Piece(f"{left.html}{sign}{right.html}", binding, left.tall or right.tall)


def _call(function: str, arguments: list[_Piece]) -> _Piece:
    inner = _Piece(", ".join(each.html for each in arguments), tall=any(a.tall for a in arguments))
    if function == "sqrt":
        root = f'<span class="root"><span class="radicand">{inner.html}</span></span>'
        return _Piece(root, _POWER, inner.tall)
    if function == "abs":
        return _Piece(f'<span class="magnitude">{inner.html}</span>', _ATOM, inner.tall)
    name = _FUNCTION_NAMES.get(function, function)
    return _Piece(name + _bracketed(inner).html, _POWER, inner.tall)


def _at_least(binding: int, piece: _Piece) -> _Piece:
    return piece if piece.binding >= binding else _bracketed(piece)


def _bracketed(piece: _Piece) -> _Piece:
    html = f'<span class="brackets">{piece.html}</span>' if piece.tall else f"({piece.html})"
    return _Piece(html, _ATOM, piece.tall)
