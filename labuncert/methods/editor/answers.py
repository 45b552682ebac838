"""A field's answer: as the method file has it, and in words."""

import re
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from labuncert import gum, tables
from labuncert.gum.errors import quote
from labuncert.gum.fields import FieldError, read_number
from labuncert.gum.formula import symbol_key
from labuncert.methods.editor.cards import Field
from labuncert.presentation.figures import with_unit
from labuncert.presentation.languages import words
from labuncert.text import RefusalError, message

# Not the no-break spaces, which group a number's digits.
_BETWEEN_NUMBERS = re.compile(r"[,，]?[ \t\r\n\u3000;；、]+")
_DECIMAL_COMMA = re.compile(r"[^，.．]*，[^，.．]*")


def written_answer(field: Field) -> Any:
    """Of a field that is answered. Raises `RefusalError`."""
    text = field.typed.strip()
    match field.kind:
        case "wording" | "prose":
            return field.node.text(field.key)
        case "equations":
            return field.node.lines(field.key)
        case "flag":
            return True
        case "select" | "radio" | "several":
            return _chosen(field)
        case "amount" if symbol_key(text).startswith("="):
            return f"={text[1:]}"
        case "number" | "amount":
            return read_all([text], field)[0]
        case "percentage":
            return _fraction(read_all([text], field)[0])
        case "numbers":
            return read_all(split_numbers(text), field)
        case "series":
            return [read_all(split_numbers(line), field) for line in field.node.lines(field.key)]
    return text


def split_numbers(text: str) -> list[str]:
    """A typed or pasted list. A unit stays with the number before it."""
    cells: list[str] = []
    pieces = (
        piece
        for word in _BETWEEN_NUMBERS.split(text)
        for piece in ([word] if _DECIMAL_COMMA.fullmatch(word) else word.split("，"))
    )
    for piece in filter(None, pieces):
        if cells and not any(map(str.isdecimal, piece)):
            cells[-1] += f" {piece}"
        else:
            cells.append(piece)
    return cells


def read_all(texts: list[str], field: Field) -> list[str]:
    """Numbers in the field's unit, spelt as a file spells them."""
    numbers = []
    unit = field.unit or None
    read = tables.read_numbers(texts, unit=unit, difference=bool(field.difference))
    if field.difference is None and read != tables.read_numbers(texts, unit=unit, difference=True):
        reason = message(
            "Give this in %(unit)s, since a temperature and a difference convert differently.",
            unit=gum.display_unit(unit),
        )
        raise RefusalError(reason)
    for text, reading in zip(texts, read, strict=True):
        if reading.value is None:
            missing = message("“%(text)s” is not a number.", text=quote(text))
            raise RefusalError(reading.problem or missing)
        numbers.append(_spelt(text, reading.value))
    return numbers


def spoken_answer(field: Field) -> str:
    if field.is_wording:
        return words(field.node.text(field.key))
    if field.kind == "flag":
        return _("Yes") if field.is_answered else _("No")
    if field.choices:
        separator = pgettext("between the items of a list", ", ")
        return separator.join(words(choice.label) for choice in field.chosen)
    text = "; ".join(field.node.lines(field.key)) or field.default
    is_number = text and not text.startswith("=")
    return with_unit(text, gum.display_unit(field.unit)) if is_number else text


def _spelt(text: str, number: Decimal) -> str:
    try:
        return text if read_number(text) == number and text.isascii() else str(number)
    except FieldError:
        return str(number)


def _chosen(field: Field) -> Any:
    if len(field.chosen) < len(field.selected):
        raise RefusalError(
            message("What was chosen here is no longer in the method. Choose again.")
        )
    values = [each.value if each.written is None else each.written for each in field.chosen]
    return values if field.kind == "several" else values[0]


def _fraction(percentage: str) -> str:
    if not 1 < Decimal(percentage) < 100:
        raise RefusalError(message("Give a percentage above 1 and below 100, such as 95."))
    return gum.plain(Decimal(percentage).scaleb(-2))
