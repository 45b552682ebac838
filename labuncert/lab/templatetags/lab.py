from collections.abc import Iterable
from typing import Any

from django import template
from django.core.paginator import Page

from labuncert.lab.history import Entry

register = template.Library()

# Pages with a place of their own in the navigation; any other belongs under its app's list.
_OWN_PLACE = (
    "home:home",
    "methods:quick-budget",
    "presentation:selfcheck",
    "reports:queue",
    "reports:verify",
)
_LAB_SECTIONS = dict.fromkeys(("add-person", "person", "reset-password"), "lab:people")


@register.simple_tag(takes_context=True)
def current_section(context: template.Context) -> str:
    """The route of the navigation link that the page belongs under."""
    match = getattr(context.get("request"), "resolver_match", None)
    if match is None:
        return ""
    if match.view_name in _OWN_PLACE:
        return str(match.view_name)
    if match.namespace == "lab":
        return _LAB_SECTIONS.get(match.url_name, match.view_name)
    return f"{match.namespace}:list"


@register.inclusion_tag("lab/pagination.html", takes_context=True)
def pagination(context: template.RequestContext, page: Page[Any]) -> dict[str, Any]:
    return {
        "page": page,
        "numbers": page.paginator.get_elided_page_range(page.number, on_each_side=2, on_ends=1),
        "request": context.request,
    }


@register.inclusion_tag("lab/history_table.html")
def history_table(entries: Iterable[Entry]) -> dict[str, Any]:
    return {"entries": [*iter(entries)]}
