"""Filing an issued certificate in the register."""

import re
from datetime import date, timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labuncert.instruments.models import Parameter
from labuncert.lab.fields import DateField
from labuncert.lab.refusals import refusals_on
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role, role_required
from labuncert.presentation.languages import words
from labuncert.reports import filing
from labuncert.reports.dossier import Dossier
from labuncert.reports.models import Report

_TOGETHER = "*"
_NO_ENTRIES = ""
# The sign is proposed only where the result's name says it.
_NAMES = {"error": re.compile("(?i)error|误差"), "correction": re.compile("(?i)correction|修正")}


class FilingForm(forms.Form):
    errors_of = forms.ChoiceField(
        label=_("Results that become the certificate’s entries"), required=False
    )
    column = forms.ChoiceField(
        label=_("These results are"),
        choices=[
            ("", "—"),
            ("error", _("Errors of indication: indication − reference")),
            ("correction", _("Corrections: reference − indication")),
        ],
        required=False,
    )
    parameter = forms.ModelChoiceField(
        Parameter.objects.all(), label=_("Measured parameter"), required=False, empty_label=None
    )
    valid_until = DateField(label=_("Valid until"))

    def __init__(self, data: Any, dossier: Dossier) -> None:
        run = dossier.run
        self.offers: dict[str, tuple[list[filing.CalibratedPoint], str | None]] = {}
        choices = []
        for item in run.definition.measurands:
            points = filing.calibrated_points(dossier.findings, item.key)
            series = {point.series: words(point.series_name) for point in points}
            if len(series) > 1:
                series = {_TOGETHER: gettext("all together"), **series}
            for key, name in series.items():
                self.offers[f"{item.key}:{key}"] = points, None if key == _TOGETHER else key
                choices.append(
                    (f"{item.key}:{key}", " · ".join(filter(None, (words(item.name), name))))
                )
        units = {points[0].evaluation.unit for points, _series in self.offers.values()}
        fitting = [
            each.pk
            for each in Parameter.objects.all()
            if any(filing.is_same_kind(each.unit, unit) for unit in units)
        ]
        first, label = next(iter(choices), (_NO_ENTRIES, ""))
        named = [column for column, name in _NAMES.items() if name.search(label)]
        proposed = {
            "errors_of": first,
            "column": named[0] if len(named) == 1 else "",
            "parameter": next(iter(fitting), None),
            "valid_until": a_year_from(run.performed_on).isoformat(),
        }
        super().__init__(data or proposed)
        self.fields["errors_of"].choices = [*choices, (_NO_ENTRIES, _("None: file only the PDF"))]  # type: ignore[attr-defined]
        self.fields["parameter"].queryset = Parameter.objects.filter(pk__in=fitting)  # type: ignore[attr-defined]

    def clean(self) -> None:
        for name in ("column", "parameter"):
            if self.cleaned_data.get("errors_of") and not self.cleaned_data.get(name):
                self.add_error(name, gettext("Choose one of the options."))

    def entries(self) -> list[dict[str, str]]:
        if not self.is_valid() or not self.cleaned_data["errors_of"]:
            return []
        chosen = self.cleaned_data
        points, series = self.offers[chosen["errors_of"]]
        return filing.entries_for(points, chosen["parameter"], series, chosen["column"])


@role_required(Role.EQUIPMENT_MANAGER)
def file_in_register(request: SignedInRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, run=pk, run__own_instrument__isnull=False)
    form = FilingForm(request.POST or request.GET, Dossier.of(report.run))
    entries = form.entries()
    if request.method == "POST" and form.is_valid():
        with refusals_on(form):
            certificate = filing.report_file(
                user=request.user,
                report=report,
                valid_until=form.cleaned_data["valid_until"],
                entries=entries,
            )
            messages.success(request, gettext("The certificate is in the register."))
            return redirect(certificate)
    note = filing.enlarged_note() if filing.is_enlarged(entries) else ""
    context = {"run": report.run, "form": form, "entries": entries, "note": note}
    return render(request, "reports/filing.html", context)


def a_year_from(day: date) -> date:
    """The last day of the year that begins on this one."""
    return day.replace(year=day.year + 1, day=1) + timedelta(days=day.day - 2)
