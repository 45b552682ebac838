"""What is waiting for a person, by the roles that they hold."""

from dataclasses import dataclass

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from labuncert.lab.models import User
from labuncert.lab.roles import Role
from labuncert.reports.models import Action, Step
from labuncert.runs.models import Run, State
from labuncert.runs.paging import listed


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
    own = Run.objects.filter(~was_submitted, created_by=user, revision__gt=0)
    oldest = Run.objects.order_by("pk")
    wanted = [
        (Role.TECHNICIAN, _("Returned to you"), State.DRAFT, oldest.filter(was_submitted)),
        (Role.REVIEWER, _("To check"), State.SUBMITTED, oldest),
        (Role.SIGNATORY, _("To issue"), State.CHECKED, oldest),
        (Role.TECHNICIAN, _("Your drafts"), State.DRAFT, own),
    ]
    queues = []
    for role, title, state, runs in wanted:
        if user.has_role(role):
            found = listed(runs.filter(state=state), size + 1)
            queues.append(Queue(title, state, found[:size], len(found) > size))
    return queues
