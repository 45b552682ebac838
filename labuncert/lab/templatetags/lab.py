from collections.abc import Iterable
from typing import Any

from django import template
from django.core.paginator import Page

from labuncert.lab.history import Entry

register = template.Library()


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
