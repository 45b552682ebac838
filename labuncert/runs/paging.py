"""Pages of runs, newest first, that cost the same however many runs there are."""

from dataclasses import dataclass

from django.db.models import Prefetch, QuerySet, prefetch_related_objects
from django.http import HttpRequest

from labuncert.runs.models import Result, Run
from labuncert.runs.results import results_refresh

PAGE_SIZE = 25


@dataclass(frozen=True)
class RunPage:
    runs: list[Run]
    before: int | None  # where the next page starts, if there is one
    is_first: bool


def page_of(request: HttpRequest, runs: QuerySet[Run], size: int = PAGE_SIZE) -> RunPage:
    """By key and with no count: both an offset and a count would read every earlier run."""
    before = request.GET.get("before", "")
    is_first = not (before.isdecimal() and len(before) < 19)
    found = listed(runs if is_first else runs.filter(pk__lt=int(before)), size + 1)
    return RunPage(found[:size], found[size - 1].pk if len(found) > size else None, is_first)


def listed(runs: QuerySet[Run], count: int) -> list[Run]:
    """The first runs, with what templates/runs/table.html shows of them."""
    found = list(runs[:count])
    results_refresh(found)
    results = Prefetch("results", Result.objects.defer("budget_file"))
    prefetch_related_objects(found, "method", "created_by", "replacements", results)
    return found
