"""Every change in the laboratory, in one list."""

from datetime import date, datetime, time
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from labuncert.lab.history import History, historical_models
from labuncert.lab.models import User
from labuncert.lab.pagination import paginate
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role


def _day_field(label: StrOrPromise) -> forms.DateField:
    # Days at the ends of the calendar cannot be converted to UTC.
    limits = [MinValueValidator(date(1970, 1, 1)), MaxValueValidator(date(2999, 12, 31))]
    widget = forms.DateInput({"type": "date"})
    return forms.DateField(label=label, required=False, validators=limits, widget=widget)


class HistoryFilter(forms.Form):
    kind = forms.ChoiceField(label=_("Kind of record"), required=False)
    person = forms.ModelChoiceField(
        User.objects.order_by("username"),
        label=_("Changed by"),
        empty_label=_("Anyone"),
        required=False,
    )
    first_day = _day_field(_("From this day"))
    last_day = _day_field(_("Up to this day"))

    def __init__(self, data: Any, *, reader: User) -> None:
        super().__init__(data)
        self.models = {
            model.instance_type._meta.label_lower: model
            for model in historical_models()
            # Accounts hold e-mail addresses, and the reasons why people lost a role or left.
            if model.instance_type is not User or reader.has_role(Role.ADMINISTRATOR)
        }
        kinds = [
            (label, str(capfirst(model.instance_type._meta.verbose_name)))
            for label, model in self.models.items()
        ]
        self.fields["kind"].choices = [("", _("All")), *kinds]  # type: ignore[attr-defined]

    def history(self) -> History:
        if not self.is_valid():
            return History()
        chosen = self.cleaned_data
        conditions = {"history_user": chosen["person"]} if chosen["person"] else {}
        for name, lookup, clock in ("first_day", "gte", time.min), ("last_day", "lte", time.max):
            if day := chosen[name]:
                moment = datetime.combine(day, clock, timezone.get_current_timezone())
                conditions[f"history_date__{lookup}"] = moment
        models = [self.models[chosen["kind"]]] if chosen["kind"] else self.models.values()
        return History(*(model.objects.filter(**conditions) for model in models))


def history(request: SignedInRequest) -> HttpResponse:
    form = HistoryFilter(request.GET, reader=request.user)
    page = paginate(request, form.history(), per_page=30)
    return render(request, "lab/history.html", {"form": form, "page": page})
