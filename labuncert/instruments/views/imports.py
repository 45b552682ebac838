"""Importing a list of instruments or a digital certificate: a preview first, then the register."""

from typing import Any

from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from labuncert.instruments import import_forms, rules
from labuncert.instruments.dcc.importing import Proposal, certificate_import, propose
from labuncert.instruments.forms import fingerprint
from labuncert.instruments.import_forms import CertificateFileForm, FileForm, ListFileForm
from labuncert.instruments.list_import import SHEET, list_import, propose_list
from labuncert.lab.refusals import refusals_as_messages
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role, role_required
from labuncert.text import RefusalError


@role_required(Role.EQUIPMENT_MANAGER)
def choose_file(request: SignedInRequest) -> HttpResponse:
    context = {"list_form": ListFileForm(), "certificate_form": CertificateFileForm()}
    return render(request, "instruments/import.html", context)


@role_required(Role.EQUIPMENT_MANAGER)
def import_list(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        with refusals_as_messages(request):
            return _preview_list(request)
    return redirect("instruments:import")


@role_required(Role.EQUIPMENT_MANAGER)
def import_certificate(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        with refusals_as_messages(request):
            return _preview_certificate(request)
    return redirect("instruments:import")


def _preview_list(request: SignedInRequest) -> HttpResponse:
    name, content = ListFileForm(request.POST, request.FILES).read()
    answers = import_forms.answers_in(request.POST)
    if SHEET in answers and answers[SHEET] != request.POST.get("shown_sheet"):
        answers = {SHEET: answers[SHEET]}  # the columns were those of another sheet
    proposal = propose_list(file_name=name, content=content, answers=answers)
    table = proposal.table
    shown = fingerprint((table.sheet, list(proposal.columns.values()), str(proposal.counts)))
    if _is_accepted(request, shown) and not proposal.problems:
        list_import(user=request.user, proposal=proposal)
        messages.success(request, str(proposal.counts))
        return redirect("instruments:list")
    context = {
        "proposal": proposal,
        "columns": import_forms.column_form(proposal),
        "sheet": table.sheet_names[table.sheet],
        **_carried(ListFileForm, name, content, shown),
    }
    return render(request, "instruments/import_list.html", context)


def _preview_certificate(request: SignedInRequest) -> HttpResponse:
    name, content = CertificateFileForm(request.POST, request.FILES).read()
    choices = import_forms.CertificateChoices(request.POST)
    is_valid = choices.is_valid()
    answers = import_forms.answers_in(request.POST)
    proposal = propose(file_name=name, content=content, answers=answers, **choices.cleaned_data)
    queries, refusal, has_entries = _check(proposal)
    entries = [model_to_dict(entry) for entry in proposal.entries]
    shown = fingerprint((proposal.instrument.pk, entries, queries))
    if _is_accepted(request, shown) and is_valid and not refusal:
        with refusals_as_messages(request):
            certificate = certificate_import(
                user=request.user, proposal=proposal, confirmed="confirmed" in request.POST
            )
            messages.success(request, _("The certificate is stored."))
            return redirect(certificate)
    context = {
        "proposal": proposal,
        "choices": choices,
        "questions": import_forms.question_form(proposal.dialogue.questions),
        "queries": queries,
        "refusal": refusal,
        "has_entries": has_entries,
        **_carried(CertificateFileForm, name, content, shown),
    }
    return render(request, "instruments/import_certificate.html", context)


def _check(proposal: Proposal) -> tuple[list[str], str, bool]:
    """The queries, any refusal, and whether the entries are fit to be shown."""
    has_entries = False
    try:
        rules.tidy_rows(proposal.entries)
        has_entries = bool(proposal.entries)
        return list(map(str, proposal.check())), "", has_entries
    except RefusalError as error:
        return [], str(error.reason), has_entries


def _is_accepted(request: SignedInRequest, shown: str) -> bool:
    """Only what has been seen is stored."""
    if "store" not in request.POST:
        return False
    if request.POST.get("shown") != shown:
        messages.warning(request, _("The preview has changed. Check it, then store it."))
    return request.POST.get("shown") == shown


def _carried(form: type[FileForm], name: str, content: bytes, shown: str) -> dict[str, Any]:
    return {"upload": form(initial=form.carried(name, content)), "name": name, "shown": shown}
