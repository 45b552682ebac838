"""One result of a run: its working, its Monte Carlo check, “what if”, and its budget file."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from labuncert import gum
from labuncert.gum.budget import Trials
from labuncert.lab.files import content_response
from labuncert.lab.refusals import refusals_on
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role
from labuncert.runs import services
from labuncert.runs.content import Content
from labuncert.runs.evaluation import findings_of
from labuncert.runs.models import State
from labuncert.runs.views.lookup import result_or_404, run_or_404
from labuncert.runs.what_if import WhatIfForm

USUAL_TRIALS = 1_000_000


class SimulationForm(forms.Form):
    trials = forms.TypedChoiceField(
        label=_("Trials"),
        coerce=lambda text: int(text) if text.isdigit() else text,
        choices=[
            *((10**power, f"{10**power:_}".replace("_", " ")) for power in (5, 6, 7)),
            ("adaptive", _("As many as needed")),
        ],
        required=False,
        empty_value=None,
    )


def result(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    context = _context(pk, key)
    context["form"] = WhatIfForm(None, *_subject(context))
    return render(request, "runs/result.html", context)


def what_if(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    context = _context(pk, key)
    form = context["form"] = WhatIfForm(request.GET, *_subject(context))
    if form.is_valid():
        with refusals_on(form):
            context |= {"trials": form.trials(), "answer": form.answer_to_target()}
    return render(request, "runs/what_if.html" if request.htmx else "runs/result.html", context)


def monte_carlo(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    """A technician's check of a draft is kept for its report; anyone else's is only shown."""
    context = _context(pk, key)
    run, evaluation = context["run"], context["evaluation"]
    trials: Trials | None = run.simulations.get(key)
    form = SimulationForm(request.POST if request.method == "POST" else None)
    may_keep = run.state == State.DRAFT and request.user.has_role(Role.TECHNICIAN)
    if form.is_valid():
        trials = None if "remove" in request.POST else form.cleaned_data["trials"] or USUAL_TRIALS
    kept = run.simulations.get(key)
    simulation = evaluation.simulation if trials == kept else None
    with refusals_on(form if form.is_bound else SimulationForm({})):
        if trials and simulation is None:
            simulation = gum.simulate(evaluation.budget, trials, run.seed)
        if form.is_valid() and may_keep:
            services.run_simulate(user=request.user, run=run, key=key, trials=trials)
            kept = trials
    context |= {
        "simulation": simulation,
        "errors": form.non_field_errors() or form["trials"].errors,
        "trials": SimulationForm(initial={"trials": trials or USUAL_TRIALS}, auto_id=False),
        "is_kept": bool(kept) and kept == trials,
        "may_keep": may_keep,
    }
    return render(request, "runs/monte_carlo.html", context)


def budget_file(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    context = _context(pk, key)
    name = f"{context['run'].file_stem}-{key}.json"
    return content_response(context["measured"].budget_file.encode(), name, "application/json")


def _context(pk: int, key: str) -> dict[str, Any]:
    content = Content.stored(run_or_404(pk))
    measured, evaluation = result_or_404(findings_of(content), key)
    return {"run": content.run, "content": content, "measured": measured, "evaluation": evaluation}


def _subject(context: dict[str, Any]) -> tuple[Any, Any, Any]:
    return context["content"], context["measured"], context["evaluation"]
