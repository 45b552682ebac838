"""Drawing the editor's questions."""

from typing import Any, NamedTuple

from django import template
from django.conf import settings
from django.utils.html import format_html

from labuncert.methods.editor.cards import Field, Group, Part
from labuncert.methods.editor.compiling import Problem
from labuncert.methods.editor.page import languages
from labuncert.presentation.languages import words
from labuncert.presentation.typesetting import formula_html

register = template.Library()

_LINES = {"prose": 6, "equations": 1, "numbers": 1, "series": 2}


class Box(NamedTuple):
    """A box to type in. A wording has one for each language."""

    name: str
    text: str
    placeholder: str
    language: str = ""
    language_name: str = ""


@register.filter
def part_template(part: Part) -> str:
    name = "field" if isinstance(part, Field) else "group" if isinstance(part, Group) else "section"
    return f"methods/editor/{name}.html"


@register.simple_tag(takes_context=True)
def problem_at(context: template.Context, name: str) -> Any:
    return context["problems"].get(name)


@register.filter
def boxes(field: Field) -> list[Box]:
    placeholder = words(field.placeholder) or field.default
    if not field.is_wording:
        return [Box(field.name, field.typed, placeholder)]
    names, placeholder = dict(settings.LANGUAGES), words(field.node.text(field.key)) or placeholder
    return [
        Box(
            f"{field.name}.{each}",
            field.node[f"{field.key}.{each}"],
            placeholder,
            each,
            names[each],
        )
        for each in languages()
    ]


@register.filter
def lines(field: Field) -> int:
    """Of a box for several lines; else 0."""
    return (
        max(_LINES[field.kind], min(field.typed.count("\n") + 1, 8)) if field.kind in _LINES else 0
    )


@register.simple_tag
def typeset(field: Field, problem: Problem | None) -> list[str]:
    """Each equation, or its text with a mark at the character that a problem points to."""
    shown: list[str] = []
    for index, text in enumerate(field.node.lines(field.key)):
        at = problem.position if problem and problem.equation == index else None
        if at is None:
            shown.append(formula_html(text))
        else:
            marked = text[:at], text[at : at + 1] or "\u00a0", text[at + 1 :]
            shown.append(format_html("<code>{}<mark>{}</mark>{}</code>", *marked))
    return shown
