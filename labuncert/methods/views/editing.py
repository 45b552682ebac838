"""Making a method, editing its draft, and publishing or discarding that."""

import secrets
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labuncert.gum.budget_file import read_json
from labuncert.lab.refusals import refusals_as_messages, refusals_on
from labuncert.lab.requests import SignedInRequest, posted_text
from labuncert.lab.roles import Role, role_required
from labuncert.methods import services
from labuncert.methods.differences import worksheet_differences
from labuncert.methods.drafts import draft_of, stamp_of, worksheet_of
from labuncert.methods.editor.actions import blank_worksheet
from labuncert.methods.editor.loading import load
from labuncert.methods.editor.page import page_of
from labuncert.methods.explanation import explain
from labuncert.methods.forms import PublishForm
from labuncert.methods.importing import unknown_parameters
from labuncert.methods.models import Method
from labuncert.methods.selectors import studies_on
from labuncert.methods.views.live import Editing


@require_POST
@role_required(Role.METHOD_OWNER)
def new(request: SignedInRequest) -> HttpResponse:
    method = services.method_begin(user=request.user, sheet=blank_worksheet())
    return redirect("methods:edit", method.pk)


@never_cache
@role_required(Role.METHOD_OWNER)
def edit(request: SignedInRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    if request.method == "POST":
        editing, template = Editing(request), "methods/editor/method.html"
        context = _save(request, method, editing)
    else:
        context = {"stamp": stamp_of(method)}  # first, so that a save in between is a conflict
        editing, template = Editing(request, worksheet_of(method)), "methods/edit.html"
        editing.sheet.root["page"] = secrets.token_hex(8)
    studies = studies_on(pk, request.laboratory.today(), with_examples=True)
    context |= {"method": method, "draft": draft_of(method), **editing.context(studies)}
    return render(request, template, context)


def _save(request: SignedInRequest, method: Method, editing: Editing) -> dict[str, Any]:
    stamp, sheet = request.POST.get("stamp", ""), editing.sheet
    if editing.action.startswith("overwrite:"):  # what the conflict showed, and nothing later
        stamp = editing.action.removeprefix("overwrite:")
    if not editing.is_changed and stamp == stamp_of(method):
        return {"stamp": stamp}
    try:
        return {
            "stamp": services.draft_save(user=request.user, method=method, sheet=sheet, stamp=stamp)
        }
    except services.ConflictError as error:
        return {
            "stamp": stamp,
            "conflict": error.reason,
            "their_stamp": stamp_of(method),
            "changes": worksheet_differences(worksheet_of(method), sheet),
        }


@never_cache
@role_required(Role.METHOD_OWNER)
def publish(request: SignedInRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    stamp, current = stamp_of(method), method.current
    if draft_of(method) is None:
        messages.info(request, _("This method has no draft to publish."))
        return redirect(method)
    form = PublishForm(request.POST.copy() or None, initial={"stamp": stamp})
    if form.is_valid():
        with refusals_on(form):
            version = services.method_publish(user=request.user, method=method, **form.cleaned_data)
            text = _("Version %(number)s is published. New runs use it.")
            messages.success(request, text % {"number": version.number})
            return redirect(method)
        form.data["stamp"] = stamp  # the page shows the draft as it is now
    if current is None:
        del form.fields["note"]
    else:
        form.fields["note"].required = True
    sheet = worksheet_of(method)
    context = {
        "method": method,
        "form": form,
        "current": current,
        "tasks": page_of(sheet, "about", request.laboratory.today(), {}).tasks,
        "unknown": unknown_parameters(sheet),
        "changes": worksheet_differences(load(read_json(current.text)), sheet) if current else [],
        "explained": None if current else explain(sheet),
    }
    return render(request, "methods/publish.html", context)


@require_POST
@role_required(Role.METHOD_OWNER)
def discard(request: SignedInRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    with refusals_as_messages(request):
        services.draft_discard(
            user=request.user, method=method, stamp=posted_text(request, "stamp")
        )
        messages.success(request, _("The draft is discarded."))
        if method.current is None:
            return redirect("methods:list")
    return redirect(method)
