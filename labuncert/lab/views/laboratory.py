"""The laboratory's profile."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from labuncert.lab import services
from labuncert.lab.files import file_response
from labuncert.lab.forms import LaboratoryForm, NumberPatternForm
from labuncert.lab.models import Laboratory
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role, role_required


@role_required(Role.ADMINISTRATOR)
def profile(request: SignedInRequest) -> HttpResponse:
    form = LaboratoryForm(
        request.POST or None, request.FILES or None, instance=Laboratory.current()
    )
    if form.is_valid():
        services.laboratory_update(
            user=request.user, profile=form.profile(), reason=form.cleaned_data["reason"]
        )
        messages.success(request, _("The laboratory’s details are saved."))
        return redirect("lab:profile")
    context = {"form": form, "numbers": _first_numbers(form.instance, request)}
    return render(request, "lab/profile.html", context)


@role_required(Role.ADMINISTRATOR)
def number_preview(request: SignedInRequest) -> HttpResponse:
    form = NumberPatternForm(request.GET)
    context = {"errors": form["number_pattern"].errors}
    numbers = [] if form.errors else _first_numbers(form.instance, request)
    return render(request, "lab/number_preview.html", {**context, "numbers": numbers})


def logo(request: SignedInRequest) -> HttpResponse:
    if request.laboratory.logo is None:
        raise Http404
    return file_response(request.laboratory.logo)


def _first_numbers(proposed: Laboratory, request: SignedInRequest) -> list[str]:
    return [proposed.numbering.format(request.laboratory.today(), count) for count in (1, 2)]
