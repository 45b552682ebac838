"""Entering and withdrawing repeatability studies."""

from contextlib import suppress

from django.core.exceptions import BadRequest
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from labuncert.gum.type_a import pool
from labuncert.lab.refusals import refusals_on
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role, role_required
from labuncert.methods import services
from labuncert.methods.forms import ReasonForm, StudyForm
from labuncert.methods.models import Method, Study
from labuncert.methods.study_entry import StudyEntry
from labuncert.text import RefusalError


@role_required(Role.METHOD_OWNER)
def enter(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    studies = method.current.definition.studies if method.current else ()
    study = next((each for each in studies if each.key == key), None)
    if study is None:
        raise Http404
    form = StudyForm(request.POST or None, initial={"performed_on": request.laboratory.today()})
    is_valid = form.is_valid()
    count = form.cleaned_data.get("count", 1) if form.is_bound else 1
    try:
        entry = StudyEntry(study, count, {name: str(request.POST[name]) for name in request.POST})
    except RefusalError:  # cells that the page never had
        raise BadRequest from None
    context = {"method": method, "study": study, "form": form, "grid": entry.grid}
    doubts = []
    with suppress(RefusalError):
        doubts = [str(each) for each in entry.outliers]
        if entry.series and min(map(len, entry.series)) > 1:
            context["pooled"] = pool(entry.series)
    if is_valid and "save" in request.POST and set(doubts) <= set(request.POST.getlist("checked")):
        with refusals_on(form):
            services.study_record(
                user=request.user,
                method=method,
                key=key,
                performed_on=form.cleaned_data["performed_on"],
                series=entry.series,
                note=" ".join([form.cleaned_data["note"], *entry.left_out]).strip(),
            )
            return redirect(f"{method.get_absolute_url()}#studies")
    return render(request, "methods/study.html", context | {"doubts": doubts})


@role_required(Role.METHOD_OWNER)
def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    form = ReasonForm(request.POST or None)
    if form.is_valid():
        with refusals_on(form):
            services.study_withdraw(user=request.user, study=study, **form.cleaned_data)
            return redirect(f"{study.method.get_absolute_url()}#studies")
    return render(request, "methods/withdraw_study.html", {"study": study, "form": form})
