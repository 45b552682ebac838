"""Uploading readings: a preview first, and nothing stored until it is confirmed."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any
from uuid import UUID, uuid4

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from labuncert import tables
from labuncert.lab.files import content_response, read_upload
from labuncert.lab.requests import SignedInRequest, posted_number, posted_text
from labuncert.lab.roles import Role, role_required
from labuncert.methods.models import Method, MethodVersion
from labuncert.presentation.workbook import MEDIA_TYPE
from labuncert.runs.forms import SetUpForm
from labuncert.runs.importing import services
from labuncert.runs.importing.preview import FilePreview, Upload
from labuncert.runs.importing.template import template_workbook
from labuncert.runs.services import version_for_new_run
from labuncert.runs.views.lookup import run_or_404
from labuncert.text import RefusalError

MEGABYTES = tables.MAX_FILE_SIZE // 10**6


def template(request: SignedInRequest, pk: int) -> HttpResponse:
    version = _version_with_tables(pk)
    content = template_workbook(version.definition)
    return content_response(content, f"{version.method}.xlsx", MEDIA_TYPE)


@role_required(Role.TECHNICIAN)
def import_runs(request: SignedInRequest, pk: int) -> HttpResponse:
    version = _version_with_tables(pk)
    definition = version.definition
    defaults = {f"parameter:{each.key}": each.default for each in definition.parameters}
    form = SetUpForm(definition, defaults | request.POST.dict())
    token = uuid4()
    with suppress(ValueError):
        token = UUID(request.POST.get("token", ""))

    def store(preview: FilePreview, reason: str) -> HttpResponse:
        services.runs_import(
            user=request.user,
            version=version_for_new_run(version.method),
            batch=preview.batch,
            shared={name: request.POST.get(name, "") for name in form.fields},
            token=token,
            reason=reason,
        )
        count = {"count": len(preview.batch.samples)}
        messages.success(request, _("Runs made, as drafts: %(count)s.") % count)
        return redirect(f"{reverse('runs:list')}?method={pk}")

    return _page(request, version, store, {"form": form, "token": token})


@role_required(Role.TECHNICIAN)
def import_into(request: SignedInRequest, pk: int) -> HttpResponse:
    run = run_or_404(pk)
    if not run.definition.tables:
        raise Http404

    def store(preview: FilePreview, reason: str) -> HttpResponse:
        revision = posted_number(request, "revision")
        services.readings_import(
            user=request.user, run=run, batch=preview.batch, revision=revision, reason=reason
        )
        return redirect("runs:edit", pk)

    return _page(request, run.version, store, {"run": run})


def _page(
    request: SignedInRequest,
    version: MethodVersion,
    store: Callable[[FilePreview, str], HttpResponse],
    context: dict[str, Any],
) -> HttpResponse:
    context |= {"version": version, "suffixes": tables.FILE_SUFFIXES, "megabytes": MEGABYTES}
    try:
        if request.method == "POST":
            given = {} if request.FILES else request.POST
            preview = FilePreview(
                version.definition, _upload(request), given, one_run="run" in context
            )
            context["preview"] = preview
            if "confirm" in request.POST and request.POST.get("seen") == preview.seen:
                return store(preview, _("Imported from %(name)s") % {"name": preview.upload.name})
    except RefusalError as error:
        context["refusal"] = error.reason
    return render(request, "runs/import.html", context)


def _upload(request: SignedInRequest) -> Upload:
    file = request.FILES.get("file")
    if file is None or isinstance(file, list):
        return Upload.decoded(posted_text(request, "name"), request.POST.get("content", ""))
    return Upload(file.name or "", read_upload(file, megabytes=MEGABYTES))


def _version_with_tables(pk: int) -> MethodVersion:
    version = get_object_or_404(Method, pk=pk).current
    if version is None or not version.definition.tables:
        raise Http404
    return version
