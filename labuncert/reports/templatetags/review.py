from typing import Any

from django import template

from labuncert.methods.resolving.findings import Findings
from labuncert.reports.dossier import Dossier
from labuncert.reports.filing import filed_certificate
from labuncert.reports.models import Action, Step
from labuncert.reports.review import WORKERS, may_check
from labuncert.runs.content import Content
from labuncert.runs.models import Run, State

register = template.Library()


@register.inclusion_tag("reports/review.html", takes_context=True)
def review_panel(context: template.Context, content: Content, findings: Findings) -> dict[str, Any]:
    """Where a run stands, and the buttons of whoever is next."""
    request = context["request"]
    user, run = request.user, content.run
    dossier = Dossier(content, findings, request.laboratory)
    awaits_check = run.state == State.SUBMITTED or bool(dossier.changes_since_check)
    submitted = dossier.standing_steps.get(Action.SUBMITTED)
    is_open = run.state not in (State.ISSUED, State.CANCELLED)
    return {
        "user": user,
        "run": run,
        "dossier": dossier,
        "steps": dossier.standing_steps,
        "is_open": is_open,
        "awaits_check": awaits_check,
        "is_own": awaits_check and not may_check(user, dossier),
        "may_answer": is_open and any(map(user.has_role, WORKERS)),
        "may_return": is_open
        and submitted is not None
        and (submitted.by == user or user.holds["reviewer"] or user.holds["signatory"]),
        "filed": run.state == State.ISSUED and filed_certificate(run.report),
        "newest_version": run.method.current if run.state == State.ISSUED else None,
    }


@register.simple_tag
def last_return(run: Run) -> Step | None:
    """The return that the run is still answering."""
    step = run.steps.select_related("by").last()
    return step if step and step.action == Action.RETURNED else None
