"""Copying, importing and retiring a method, and taking up a newer built-in version."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labuncert.gum.budget_file import read_json
from labuncert.lab.refusals import refusals_as_messages, refusals_on
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role, role_required
from labuncert.methods import services
from labuncert.methods.differences import differences
from labuncert.methods.explanation import explain
from labuncert.methods.forms import FileForm, ReasonForm
from labuncert.methods.importing import unknown_parameters
from labuncert.methods.installing import newer_built_in
from labuncert.methods.models import Method, MethodVersion
from labuncert.methods.views.live import posted_worksheet


@require_POST
@role_required(Role.METHOD_OWNER)
def copy(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    version = get_object_or_404(MethodVersion, method=pk, number=number)
    return redirect("methods:edit", services.method_copy(user=request.user, version=version).pk)


@role_required(Role.METHOD_OWNER)
def import_file(request: SignedInRequest) -> HttpResponse:
    """Shows what the file says. Nothing is stored until `adopt`."""
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    if form.is_valid():
        with refusals_on(form):
            sheet = form.worksheet()
            context = {
                "worksheet": sheet.write(),
                "explained": explain(sheet),
                "unknown": unknown_parameters(sheet),
            }
            return render(request, "methods/import_preview.html", context)
    return render(request, "methods/import.html", {"form": form})


@require_POST
@role_required(Role.METHOD_OWNER)
def adopt(request: SignedInRequest) -> HttpResponse:
    """A new method from an import's preview or from a quick budget."""
    method = services.method_begin(user=request.user, sheet=posted_worksheet(request))
    messages.success(request, _("This is a draft. Check it, and publish it for runs to use."))
    return redirect("methods:edit", method.pk)


@role_required(Role.METHOD_OWNER)
def retire(request: SignedInRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    form = ReasonForm(request.POST or None)
    if form.is_valid():
        services.method_retire(user=request.user, method=method, retired=True, **form.cleaned_data)
        return redirect(method)
    return render(request, "methods/retire.html", {"method": method, "form": form})


@require_POST
@role_required(Role.METHOD_OWNER)
def bring_back(request: SignedInRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    services.method_retire(user=request.user, method=method, retired=False, reason="")
    return redirect(method)


@role_required(Role.METHOD_OWNER)
def built_in(request: SignedInRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    text, current = newer_built_in(method), method.current
    if text is None or current is None:
        return redirect(method)
    if request.method == "POST":
        with refusals_as_messages(request):
            if "decline" in request.POST:
                services.built_in_decline(user=request.user, method=method)
                return redirect(method)
            services.built_in_take(user=request.user, method=method)
            return redirect("methods:edit", pk)
    changes = differences(read_json(current.text), read_json(text))
    return render(request, "methods/built_in.html", {"method": method, "changes": changes})
