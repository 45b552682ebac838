from django.http import HttpResponse
from django.shortcuts import render

from labuncert.instruments.models import Instrument
from labuncert.instruments.selectors import LISTED_ON_PAGES, calibrations_due
from labuncert.lab.requests import SignedInRequest
from labuncert.methods.selectors import current_versions
from labuncert.reports.queues import queues_of
from labuncert.runs.models import Run, State
from labuncert.runs.paging import listed

SHOWN_RUNS = 5
SHOWN_METHODS = 12


def home(request: SignedInRequest) -> HttpResponse:
    versions = list(current_versions()[: SHOWN_METHODS + 1])
    recent = Run.objects.filter(revision__gt=0).exclude(state=State.CANCELLED)
    context = {
        "versions": versions[:SHOWN_METHODS],
        "has_more_methods": len(versions) > SHOWN_METHODS,
        "queues": [queue for queue in queues_of(request.user, SHOWN_RUNS) if queue.runs],
        "recent": listed(recent, SHOWN_RUNS),
        "due": calibrations_due(request.laboratory.today(), LISTED_ON_PAGES),
        "has_instruments": Instrument.objects.exists(),
    }
    return render(request, "home/home.html", context)
