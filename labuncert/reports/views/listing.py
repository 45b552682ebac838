"""The queues, the issued reports, and the runs that rest on an instrument or certificate."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from labuncert.instruments.models import Certificate, Instrument
from labuncert.instruments.selectors import LISTED_ON_PAGES, calibrations_due
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role
from labuncert.methods.models import MethodDraft
from labuncert.reports.impact import impact_on
from labuncert.reports.queues import queues_of
from labuncert.runs.filters import RunFilter
from labuncert.runs.models import Run, State
from labuncert.runs.paging import page_of
from labuncert.runs.views.listing import runs_as_csv

QUEUE_SIZE = 25


def queue(request: SignedInRequest) -> HttpResponse:
    user = request.user
    context: dict[str, object] = {"queues": queues_of(user, QUEUE_SIZE)}
    if user.has_role(Role.METHOD_OWNER):
        context["method_drafts"] = MethodDraft.objects.select_related("method").defer("text")
    if user.has_role(Role.EQUIPMENT_MANAGER):
        context["due"] = calibrations_due(request.laboratory.today(), LISTED_ON_PAGES)
    return render(request, "reports/queue.html", context)


def report_list(request: SignedInRequest) -> HttpResponse:
    chosen = _issued(request)
    context = {"form": chosen.form, "page": page_of(request, chosen.runs())}
    return render(request, "reports/list.html", context)


def report_list_csv(request: SignedInRequest) -> HttpResponse:
    return runs_as_csv("reports.csv", _issued(request).runs())


def certificate_impact(request: SignedInRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    runs = Run.objects.filter(certificate_uses__certificate=certificate)
    return _impact(request, runs, certificate=certificate, instrument=certificate.instrument)


def instrument_impact(request: SignedInRequest, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    runs = Run.objects.filter(pk__in=instrument.uses.values("run"))
    return _impact(request, runs, instrument=instrument)


def _issued(request: SignedInRequest) -> RunFilter:
    chosen = RunFilter(request.GET, Run.objects.filter(state=State.ISSUED))
    del chosen.filters["state"]
    return chosen


def _impact(request: SignedInRequest, runs: QuerySet[Run], **subject: object) -> HttpResponse:
    page = page_of(request, runs.filter(revision__gt=0).exclude(state=State.CANCELLED))
    context = {**subject, "page": page, "impacts": [impact_on(run) for run in page.runs]}
    return render(request, "reports/impact.html", context)
