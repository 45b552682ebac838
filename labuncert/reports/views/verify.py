"""Is this report ours, unchanged and current?"""

import hashlib
from typing import Any
from unicodedata import normalize

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from labuncert.lab.files import DOCUMENTS, read_upload
from labuncert.lab.refusals import refusals_on
from labuncert.lab.requests import SignedInRequest
from labuncert.reports.integrity import faults_of
from labuncert.reports.models import Report
from labuncert.runs.models import Run
from labuncert.runs.search import matching
from labuncert.text import RefusalError, message


class VerifyForm(forms.Form):
    pdf = forms.FileField(
        label=_("The report’s PDF"), required=False, widget=forms.FileInput({"accept": ".pdf"})
    )
    number = forms.CharField(label=_("Or its number"), required=False, max_length=100)


def verify(request: SignedInRequest) -> HttpResponse:
    form = VerifyForm(request.POST, request.FILES) if request.method == "POST" else VerifyForm()
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        with refusals_on(form):
            context |= _look_up(form.cleaned_data["pdf"], form.cleaned_data["number"])
    return render(request, "reports/verify.html", context)


def _look_up(upload: Any, number: str) -> dict[str, Any]:
    if upload:
        content = read_upload(upload, megabytes=DOCUMENTS.megabytes)
        report = Report.objects.filter(sha256=hashlib.sha256(content).hexdigest()).first()
    elif number:
        report = Report.objects.filter(number=number).first() or _spelt_otherwise(number)
    else:
        raise RefusalError(message("Choose a PDF or give a number."))
    answer: dict[str, Any] = {"asked": "file" if upload else "number", "report": report}
    if report:
        answer["is_damaged"] = any(faults_of(report))
        answer["withdrawn"] = report.run.certificate_uses.filter(certificate__withdrawn=True)
    return answer


def _spelt_otherwise(number: str) -> Report | None:
    """In the other letter case, or with full-width signs for half-width ones."""

    def plain(text: str) -> str:
        return "".join(normalize("NFKC", text).casefold().split())

    alike = Report.objects.filter(run__in=matching(Run.objects.all(), number))
    numbers = alike.values_list("number", flat=True)
    same = [each for each in numbers if plain(each) == plain(number)]
    return Report.objects.filter(number__in=same).first()
