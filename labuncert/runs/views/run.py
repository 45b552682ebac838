"""A run's own page, its history, and its workbook."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labuncert.instruments.models import Certificate
from labuncert.lab.files import content_response
from labuncert.lab.history import History
from labuncert.lab.pagination import paginate
from labuncert.lab.refusals import refusals_as_messages
from labuncert.lab.requests import SignedInRequest, posted_text
from labuncert.lab.roles import Role, role_required
from labuncert.methods.grids import sections_of
from labuncert.presentation import workbook
from labuncert.presentation.labelled import Labelled
from labuncert.runs import services
from labuncert.runs.content import Content
from labuncert.runs.evaluation import findings_of
from labuncert.runs.facts import departures_of, facts_of, method_fact, traceability_of
from labuncert.runs.models import InstrumentUse, Point, State
from labuncert.runs.views.lookup import run_or_404

# With more results than this, each budget has a page of its own.
BUDGETS_ON_THE_PAGE = 4


def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    run = run_or_404(pk)
    content = Content.stored(run)
    findings = findings_of(content)
    results = list(findings.results.values())
    context = {
        "run": run,
        "content": content,
        "findings": findings,
        "facts": facts_of(run),
        "departures": departures_of(run),
        "sections": sections_of(findings),
        "results": results,
        "shows_budgets": len(results) <= BUDGETS_ON_THE_PAGE,
        "standards": traceability_of(findings),
    }
    if run.state == State.ISSUED:
        used = Certificate.objects.filter(uses__run=run).select_related("instrument")
        context["certificates"] = used
    return render(request, "runs/detail.html", context)


def history(request: SignedInRequest, pk: int) -> HttpResponse:
    run = run_or_404(pk)
    parts = (model.history.filter(run=run) for model in (Point, InstrumentUse))
    page = paginate(request, History(run.history, *parts), per_page=30)
    return render(request, "runs/history.html", {"run": run, "page": page})


def as_workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    run = run_or_404(pk)
    measured = findings_of(Content.stored(run)).measured
    evaluations = [Labelled(each.title, each.evaluation) for each in measured if each.evaluation]
    if not evaluations:
        raise Http404
    status = (_("Report number"), run.report_number or run.get_state_display())
    content = workbook.make_workbook([status, method_fact(run), *facts_of(run)], evaluations)
    return content_response(content, f"{run.file_stem}.xlsx", workbook.MEDIA_TYPE)


@require_POST
@role_required(Role.TECHNICIAN)
def cancel(request: SignedInRequest, pk: int) -> HttpResponse:
    run = run_or_404(pk)
    with refusals_as_messages(request):
        services.run_cancel(user=request.user, run=run, reason=posted_text(request, "reason"))
        messages.success(request, _("The run is cancelled. Its readings are kept."))
    return redirect(run)
