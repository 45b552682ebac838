"""Finding runs, and beginning one."""

from collections.abc import Iterator

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labuncert.lab.downloads import csv_response
from labuncert.lab.refusals import refusals_as_messages
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role, role_required
from labuncert.methods.models import Method
from labuncert.methods.selectors import current_versions
from labuncert.presentation.languages import words
from labuncert.runs import services
from labuncert.runs.filters import RunFilter
from labuncert.runs.models import Result, Run
from labuncert.runs.paging import page_of
from labuncert.runs.results import results_refresh


def run_list(request: SignedInRequest) -> HttpResponse:
    chosen = RunFilter(request.GET, Run.objects.all())
    context = {"form": chosen.form, "page": page_of(request, chosen.runs())}
    return render(request, "runs/list.html", context)


def run_list_csv(request: SignedInRequest) -> HttpResponse:
    return runs_as_csv("runs.csv", RunFilter(request.GET, Run.objects.all()).runs())


def runs_as_csv(name: str, runs: QuerySet[Run]) -> HttpResponse:
    results_refresh(runs.filter(is_stale=True))
    header = [
        *(_("Run"), _("Report number"), _("State"), _("Date"), _("Method"), _("Sample")),
        *(_("Sample number"), _("Customer"), _("Measurand"), _("Result"), _("Unrounded value")),
        *("U", _("Unit"), _("Verdict")),
    ]
    return csv_response(name, header, _rows(runs))


def _rows(runs: QuerySet[Run]) -> Iterator[list[object]]:
    results = Prefetch("results", Result.objects.defer("budget_file"))
    for run in runs.prefetch_related("method", results).iterator(chunk_size=500):
        head = [run.pk, run.report_number, run.get_state_display(), run.performed_on, run.method]
        head += [run.sample, run.sample_number, run.customer]
        for each in run.results.all():
            figures = [each.statement, each.value, each.U, each.unit]
            yield [*head, words(each.title), *figures, words(each.verdict_name)]
        if not run.results.all():
            yield head


@role_required(Role.TECHNICIAN)
def choose_method(request: SignedInRequest) -> HttpResponse:
    return render(request, "runs/choose_method.html", {"versions": current_versions()})


@require_POST
@role_required(Role.TECHNICIAN)
def begin(request: SignedInRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    with refusals_as_messages(request):
        return redirect("runs:edit", services.run_begin(user=request.user, method=method).pk)
    return redirect("runs:new")
