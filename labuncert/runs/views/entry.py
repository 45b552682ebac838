"""The entry page: its preview, its autosave, and settling a conflict."""

from http import HTTPStatus
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labuncert.lab.requests import SignedInRequest, posted_number, posted_text
from labuncert.lab.roles import Role, role_required
from labuncert.runs import services
from labuncert.runs.conflicts import compare
from labuncert.runs.content import Content
from labuncert.runs.evaluation import recalculate
from labuncert.runs.forms import RunForm
from labuncert.runs.live import Live, findings_while_typing
from labuncert.runs.models import Run, State
from labuncert.runs.views.lookup import run_or_404
from labuncert.text import RefusalError

_NEXT_PAGES = {"done": "runs:detail", "pdf": "reports:draft", "import": "runs:import-into"}


@never_cache  # or the browser's Back button would bring up readings that have since changed
@role_required(Role.TECHNICIAN)
def edit(request: SignedInRequest, pk: int) -> HttpResponse:
    run = run_or_404(pk)
    if request.method == "POST":
        return _save_and_go_on(request, run)
    if run.state != State.DRAFT:
        messages.info(request, _("This run is no longer a draft, so it cannot be changed."))
        return redirect(run)
    content = Content.stored(run)
    live = Live(run, recalculate(content), request.laboratory.today())
    context = {
        "run": run,
        "form": RunForm(run.definition, content.fields),
        "live": live,
        "saved": _saved(run),
        "was_reviewed": bool(run.replaces_id) or run.history.exclude(state=State.DRAFT).exists(),
    }
    return render(request, "runs/edit.html", context)


@require_POST
@role_required(Role.TECHNICIAN)
def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    """The results for the form as it stands. With `save`, the form is stored first."""
    run, answer = run_or_404(pk), dict[str, Any]()
    focus, page = (request.POST.get(name, "")[:500] for name in ("focus", "page"))
    findings = None
    try:
        if "save" in request.POST:
            run, findings = _save(request, run)
            answer = {"revision": run.revision, "saved": _saved(run)}
        if findings is None:
            content = Content.typed(run, request.POST.dict())
            run, findings = content.run, findings_while_typing(content, page)
    except RefusalError as error:
        is_conflict = isinstance(error, services.ConflictError)
        status = HTTPStatus.CONFLICT if is_conflict else HTTPStatus.UNPROCESSABLE_ENTITY
        return JsonResponse({"problem": str(error.reason)}, status=status)
    live = Live(run, findings, request.laboratory.today(), focus)
    if live.layout != request.POST.get("layout"):
        answer["sections"] = render_to_string("runs/sections.html", {"live": live})
    return JsonResponse({**live.state, **answer}, json_dumps_params={"ensure_ascii": False})


def _save(request: SignedInRequest, run: Run) -> services.Saved:
    return services.run_save(
        user=request.user,
        run=run,
        fields=request.POST.dict(),
        revision=posted_number(request, "revision"),
        edit=services.Edit.read(request.POST.get("edit", "")),
        reason=posted_text(request, "reason"),
    )


def _save_and_go_on(request: SignedInRequest, run: Run) -> HttpResponse:
    # The page that typed this keeps a copy in the browser, until it is told to forget it.
    page = request.POST.get("page", "")
    settled = f"{reverse('runs:edit', args=[run.pk])}?{urlencode({'settled': page})}"
    try:
        _save(request, run)
    except services.ConflictError as error:
        run = run_or_404(run.pk)
        agreed, differences = compare(Content.typed(run, request.POST.dict()), Content.stored(run))
        context = {
            "run": run,
            "reason": error.reason,
            "agreed": agreed,
            "differences": differences,
            "changed": request.POST.getlist("changed"),
            "page": page,
            "settled": settled,
        }
        return render(request, "runs/conflict.html", context, status=HTTPStatus.CONFLICT)
    except RefusalError as error:
        context = {"run": run, "reason": error.reason, "typed": request.POST, "settled": settled}
        return render(request, "runs/refused.html", context, status=HTTPStatus.UNPROCESSABLE_ENTITY)
    if "recovered" in request.POST:
        messages.success(request, _("What you typed last time had not been saved. It is now."))
    route = _NEXT_PAGES.get(request.POST.get("then", ""))
    return redirect(route, run.pk) if route else redirect(settled)


def _saved(run: Run) -> str:
    if run.saved_at is None:
        return _("Everything you type is saved as you go.")
    moment = timezone.localtime(run.saved_at)
    spelling = "%H:%M:%S" if moment.date() == timezone.localdate() else "%Y-%m-%d %H:%M"
    return _("Saved at %(time)s") % {"time": moment.strftime(spelling)}
