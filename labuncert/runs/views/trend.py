"""A method's results over time, as a part of its page."""

from itertools import groupby

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from labuncert.lab.requests import SignedInRequest
from labuncert.methods.models import Method
from labuncert.presentation.languages import words
from labuncert.runs.models import Result, Run, State
from labuncert.runs.results import results_refresh

LATEST_RUNS = 100


def trend(request: SignedInRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    counted = Run.objects.filter(method=method, revision__gt=0).exclude(state=State.CANCELLED)
    runs = list(counted.exclude(replacements__state=State.ISSUED)[:LATEST_RUNS])
    if not all(run.is_example for run in runs):
        runs = [run for run in runs if not run.is_example]
    results_refresh(runs)
    results = Result.objects.filter(run__in=runs).defer("budget_file")
    titles = dict(results.order_by("position", "run").values_list("key", "title"))
    chosen = request.GET.get("result", "")
    chosen = chosen if chosen in titles else next(iter(titles), "")
    shown = results.filter(key=chosen).select_related("run")
    # A later version may have changed the unit, and two units cannot share an axis.
    plots = [
        _plots(unit, list(group))
        for unit, group in groupby(
            shown.order_by("unit", "run__performed_on", "run"), lambda each: each.unit
        )
    ]
    context = {
        "method": method,
        "choices": [(key, words(title)) for key, title in titles.items()],
        "chosen": chosen,
        "plots": plots,
        "limit": LATEST_RUNS,
    }
    return render(request, "runs/trend.html", context)


def _plots(unit: str, results: list[Result]) -> dict[str, object]:
    return {
        "unit": unit,
        "values": [(each.run.performed_on, each.value, each.U) for each in results],
        "scatter": [(each.run.performed_on, each.s) for each in results if each.s is not None],
        "expanded": [(each.run.performed_on, each.U) for each in results],
    }
