"""A budget for one occasion, with no method. The session keeps what is typed."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labuncert.lab.files import content_response
from labuncert.lab.refusals import refusals_on
from labuncert.lab.requests import SignedInRequest
from labuncert.methods.editor.actions import blank_worksheet
from labuncert.methods.editor.trial import try_item
from labuncert.methods.editor.worksheet import YES, Worksheet
from labuncert.methods.forms import FileForm
from labuncert.methods.views.live import Editing, posted_worksheet
from labuncert.presentation.labelled import Labelled
from labuncert.presentation.languages import REPORT_LANGUAGES, words
from labuncert.presentation.pdf import budget_attachment, render_pdf

_SESSION_KEY = "quick_budget"


@never_cache
def quick_budget(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        editing, template = Editing(request), "methods/editor/quick.html"
        _keep(request, editing.sheet)
    else:
        kept = request.session.get(_SESSION_KEY)
        sheet = Worksheet.read(kept) if kept else blank_worksheet()
        sheet.root["quick"] = YES
        editing, template = Editing(request, sheet), "methods/quick_budget.html"
    return render(request, template, {**editing.context({}), "languages": REPORT_LANGUAGES})


@require_POST
def clear(request: SignedInRequest) -> HttpResponse:
    request.session.pop(_SESSION_KEY, None)
    return redirect("methods:quick-budget")


def open_file(request: SignedInRequest) -> HttpResponse:
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    if form.is_valid():
        with refusals_on(form):
            _keep(request, form.worksheet(as_budget=True))
            return redirect("methods:quick-budget")
    return render(request, "methods/open_budget.html", {"form": form})


@require_POST
def download(request: SignedInRequest) -> HttpResponse:
    """The PDF in the language that `as` names, or else the budget file."""
    sheet = posted_worksheet(request)
    trials = (try_item(sheet, item, request.laboratory.today(), {}) for item in sheet.items)
    measured = next((trial.measured for trial in trials), None)
    if measured is None or measured.evaluation is None:
        messages.error(request, _("There is no budget to download yet."))
        return redirect("methods:quick-budget")
    name, language = words(measured.title)[:100], request.POST.get("as", "")
    if language not in dict(REPORT_LANGUAGES):
        return content_response(measured.budget_file.encode(), f"{name}.json", "application/json")
    title = sheet.root.text("name")
    content = render_pdf(
        "presentation/budget_files.html",
        {"evaluations": [(title, [Labelled("", measured.evaluation)])]},
        language=language,
        attachments=[budget_attachment("budget.json", measured.evaluation.budget)],
    )
    return content_response(content, f"{name}.pdf", "application/pdf")


def _keep(request: SignedInRequest, sheet: Worksheet) -> None:
    request.session[_SESSION_KEY] = sheet.write()
