"""Downloading a run's PDFs."""

import hashlib

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import translation
from django.utils.translation import gettext as _

from labuncert.lab.files import PDF, content_response, file_response
from labuncert.lab.requests import SignedInRequest
from labuncert.methods.models import Method
from labuncert.presentation.languages import REPORT_LANGUAGES
from labuncert.reports import documents
from labuncert.reports.dossier import Dossier
from labuncert.reports.models import Report
from labuncert.runs.models import State
from labuncert.runs.views.lookup import run_or_404


def draft(request: SignedInRequest, pk: int) -> HttpResponse:
    run = run_or_404(pk)
    if run.state == State.ISSUED:
        return redirect("reports:pdf", pk)
    content = documents.report_pdf(Dossier.of(run))
    return content_response(content, f"{run.file_stem}-draft.pdf", PDF.media_type)


def issued(request: SignedInRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report.objects.select_related("pdf").defer("results"), run=pk)
    if hashlib.sha256(report.pdf.content).hexdigest() != report.sha256:
        messages.error(request, _("The stored PDF is damaged. Restore it from a backup."))
        return redirect("runs:detail", pk)
    return file_response(report.pdf, download=True)


def record(request: SignedInRequest, pk: int) -> HttpResponse:
    run = run_or_404(pk)
    content = documents.record_pdf(Dossier.of(run))
    return content_response(content, f"{run.file_stem}-record.pdf", PDF.media_type)


def blank_record(request: SignedInRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Method, pk=pk).current
    language = request.GET.get("language", translation.get_language())
    if version is None or language not in dict(REPORT_LANGUAGES):
        raise Http404
    content = documents.blank_record_pdf(version, request.laboratory, language)
    return content_response(content, f"{version.method}.pdf", PDF.media_type)
