"""The buttons that move a run on. Each shows the run's page again, with what happened."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labuncert.lab.refusals import refusals_as_messages
from labuncert.lab.requests import SignedInRequest, posted_text
from labuncert.presentation.languages import words
from labuncert.reports import issuing, review
from labuncert.runs.carrying import carry_over
from labuncert.runs.content import Content
from labuncert.runs.views.lookup import run_or_404


@require_POST
def submit(request: SignedInRequest, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        review.run_submit(user=request.user, run=run_or_404(pk), seen=posted_text(request, "seen"))
        messages.success(request, _("Submitted. It is now in the reviewers’ queue."))
    return redirect("runs:detail", pk)


@require_POST
def check(request: SignedInRequest, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        review.run_check(user=request.user, run=run_or_404(pk), seen=posted_text(request, "seen"))
        messages.success(request, _("Checked. It is now in the signatories’ queue."))
    return redirect("runs:detail", pk)


@require_POST
def return_to_draft(request: SignedInRequest, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        comment = posted_text(request, "comment")
        review.run_return(user=request.user, run=run_or_404(pk), comment=comment)
        messages.success(request, _("Returned. It is a draft again."))
    return redirect("runs:detail", pk)


@require_POST
def acknowledge(request: SignedInRequest, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        key, reason = posted_text(request, "key"), posted_text(request, "reason")
        review.warning_acknowledge(user=request.user, run=run_or_404(pk), key=key, reason=reason)
    return redirect("runs:detail", pk)


@require_POST
def issue(request: SignedInRequest, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        seen = posted_text(request, "seen")
        report = issuing.report_issue(user=request.user, run=run_or_404(pk), seen=seen)
        messages.success(request, _("Issued as %(number)s.") % {"number": report.number})
    return redirect("runs:detail", pk)


@require_POST
def replace(request: SignedInRequest, pk: int) -> HttpResponse:
    run = run_or_404(pk)
    with refusals_as_messages(request):
        draft = issuing.report_replace(
            user=request.user,
            run=run,
            reason=posted_text(request, "reason"),
            newest_version="newest_version" in request.POST,
        )
        left = carry_over(Content.stored(run), draft.definition).left_behind
        if left:
            text = _(
                "This version of the method reads these differently, or has no place for them, so "
                "they were not copied: %(names)s. Enter them again from the original's raw record."
            )
            messages.warning(request, text % {"names": ", ".join(map(words, left))})
        return redirect("runs:edit", draft.pk)
    return redirect("runs:detail", pk)
