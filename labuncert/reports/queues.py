"""What is waiting for a person, by the roles that they hold."""

from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _

from labuncert.lab.models import User
from labuncert.lab.roles import Role
from labuncert.reports.dossier import Dossier
from labuncert.reports.models import Action, Step
from labuncert.runs.models import Run, State
from labuncert.runs.paging import listed

_JUDGES = Role.REVIEWER, Role.SIGNATORY


@dataclass(frozen=True)
class Queue:
    title: str
    state: State
    runs: list[Run]
    has_more: bool


def queues_of(user: User, size: int) -> list[Queue]:
    """Work for others is served oldest first; one's own drafts, newest first."""
    # A draft that has been submitted can only have come back.
    was_submitted = Exists(
        Step.objects.filter(run=OuterRef("pk"), action=Action.SUBMITTED, by=user)
    )
    drafts, oldest = Run.objects.filter(state=State.DRAFT), Run.objects.order_by("pk")
    returned = drafts.filter(was_submitted).order_by("pk")
    own = drafts.filter(~was_submitted, created_by=user, revision__gt=0)
    again = _changed_since_check() if any(map(user.has_role, _JUDGES)) else []
    to_check = oldest.filter(Q(state=State.SUBMITTED) | Q(pk__in=again))
    to_issue = oldest.filter(state=State.CHECKED).exclude(pk__in=again)
    wanted = [
        (Role.TECHNICIAN, _("Returned to you"), State.DRAFT, returned),
        (Role.REVIEWER, _("To check"), State.SUBMITTED, to_check),
        (Role.SIGNATORY, _("To issue"), State.CHECKED, to_issue),
        (Role.TECHNICIAN, _("Your drafts"), State.DRAFT, own),
    ]
    queues = []
    for role, title, state, runs in wanted:
        if user.has_role(role):
            found = listed(runs, size + 1)
            queues.append(Queue(title, state, found[:size], len(found) > size))
    return queues


def _changed_since_check() -> list[int]:
    touched = Run.objects.filter(Q(is_stale=True) | ~Q(earlier_results=[]), state=State.CHECKED)
    return [run.pk for run in touched if Dossier.of(run).changes_since_check]
