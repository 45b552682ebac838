"""The forms of the register's own pages."""

import hashlib
from datetime import date
from typing import Any

from django import forms
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from labuncert.instruments import selectors
from labuncert.instruments.models import Event, Instrument, Parameter, Status
from labuncert.lab.fields import DateField


def fingerprint(shown: object) -> str:
    """Sent back with a form, to tell whether it still means what its page showed."""
    return hashlib.sha256(repr(shown).encode()).hexdigest()


class RegisterFilter(forms.Form):
    search = forms.CharField(
        label=_("Search"),
        required=False,
        max_length=200,
        widget=forms.SearchInput({"placeholder": _("Number, name, model, location, certificate")}),
    )
    parameter = forms.ModelChoiceField(
        Parameter.objects.all(),
        label=_("Measures"),
        required=False,
        to_field_name="key",
        empty_label=_("Anything"),
    )
    status = forms.ChoiceField(
        label=_("Status"), required=False, choices=[("", _("All")), *Status.choices]
    )
    due = forms.ChoiceField(
        label=_("Calibration due"),
        required=False,
        choices=[
            ("", _("All")),
            ("overdue", _("Overdue")),
            ("30", _("Overdue or within 30 days")),
            ("60", _("Overdue or within 60 days")),
            ("none", _("No certificate")),
        ],
    )
    order = forms.ChoiceField(
        label=_("Order by"),
        required=False,
        choices=[("", _("Instrument number")), ("due", _("Calibration due"))],
    )

    def instruments(self, today: date) -> QuerySet[Instrument]:
        if not self.is_valid():
            return Instrument.objects.none()
        chosen = self.cleaned_data
        found = selectors.with_due_dates(selectors.instruments_matching(chosen["search"]))
        if chosen["parameter"]:
            found = found.filter(selectors.measuring(chosen["parameter"].key))
        if chosen["status"]:
            found = found.filter(status=chosen["status"])
        if chosen["due"]:
            conditions = {
                "overdue": Q(due_on__lt=today),
                "30": Q(due_on__lte=today + selectors.SOON),
                "60": Q(due_on__lte=today + selectors.UPCOMING),
                "none": Q(due_on=None),
            }
            found = found.filter(conditions[chosen["due"]])
            found = found if chosen["status"] else found.exclude(status=Status.RETIRED)
        if chosen["order"]:
            found = found.order_by(F("due_on").asc(nulls_last=True), "number")
        return found


class EventForm(forms.Form):
    kind = forms.ChoiceField(label=_("What happened"), choices=Event.Kind.choices)
    on = DateField(label=_("Date"))
    status = forms.ChoiceField(
        label=_("New status"),
        required=False,
        choices=[("", _("Unchanged")), *Status.choices],
        help_text=_("A failed check takes the instrument out of service."),
    )
    location = forms.CharField(label=_("New location"), required=False, max_length=200)
    details = forms.CharField(
        label=_("Details"), required=False, max_length=2000, widget=forms.Textarea({"rows": 2})
    )

    def __init__(self, data: Any = None, *, today: date) -> None:
        super().__init__(data, initial={"on": today})
