"""The list of instruments, and each one's page."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labuncert.instruments import selectors, services
from labuncert.instruments.drift import drift_history
from labuncert.instruments.forms import EventForm, RegisterFilter
from labuncert.instruments.models import Instrument
from labuncert.instruments.rules import FieldRefusalError
from labuncert.lab.downloads import csv_response
from labuncert.lab.history import History
from labuncert.lab.pagination import paginate
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role, require_role


def instrument_list(request: SignedInRequest) -> HttpResponse:
    form, today = RegisterFilter(request.GET), request.laboratory.today()
    context = {"form": form, "page": paginate(request, form.instruments(today)), "today": today}
    return render(request, "instruments/list.html", context)


def instrument_csv(request: SignedInRequest) -> HttpResponse:
    fields = (*selectors.SEARCHED_FIELDS, "notes")
    header = [capfirst(Instrument.label_of(field)) for field in fields]
    rows = (
        [*(getattr(each, field) for field in fields), each.get_status_display(), each.due_on]
        for each in RegisterFilter(request.GET).instruments(request.laboratory.today())
    )
    return csv_response("instruments.csv", [*header, _("Status"), _("Calibration due")], rows)


def instrument_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    instruments = selectors.with_due_dates(Instrument.objects.all()).prefetch_related(
        "characteristics__parameter", "certificates__entries__parameter", "events"
    )
    instrument, today = get_object_or_404(instruments, pk=pk), request.laboratory.today()
    form = EventForm(today=today)
    if request.method == "POST":
        require_role(request.user, Role.EQUIPMENT_MANAGER)
        form = EventForm(request.POST, today=today)
        if _record_event(request, instrument, form):
            return redirect(instrument)
    certificates = list(instrument.certificates.all())
    context = {
        "instrument": instrument,
        "certificates": certificates,
        "latest": next((each for each in certificates if not each.withdrawn), None),
        "drifts": drift_history(certificates),
        "events": list(instrument.events.all())[::-1],
        "form": form,
        "today": today,
        "page": paginate(request, History(*selectors.instrument_history(instrument)), per_page=10),
    }
    return render(request, "instruments/detail.html", context)


def _record_event(request: SignedInRequest, instrument: Instrument, form: EventForm) -> bool:
    if not form.is_valid():
        return False
    try:
        event = services.event_record(user=request.user, instrument=instrument, **form.cleaned_data)
    except FieldRefusalError as error:
        form.add_error(error.field, str(error.reason))
        return False
    messages.success(request, _("Recorded: %(event)s.") % {"event": event.get_kind_display()})
    if event.kind == event.Kind.CHECK_FAILED:
        messages.warning(
            request, _("Examine the results that this instrument gave since its last good check.")
        )
    return True
