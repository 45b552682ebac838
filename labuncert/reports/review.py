"""Submitting, returning and checking a run, and answering its warnings."""

from itertools import pairwise

from labuncert.lab.history import recorded
from labuncert.lab.models import User
from labuncert.lab.roles import Role, require_role
from labuncert.reports.dossier import Dossier
from labuncert.reports.models import Action
from labuncert.runs.models import InstrumentUse, Point, Run, State
from labuncert.runs.results import results_store
from labuncert.runs.services import require_state, run_lock
from labuncert.text import RefusalError, message

WORKERS = (Role.TECHNICIAN, Role.REVIEWER, Role.SIGNATORY)


def run_submit(*, user: User, run: Run, seen: str | None = None) -> None:
    require_role(user, Role.TECHNICIAN)
    with recorded(user):
        dossier = Dossier.of(run_lock(run))
        require_state(dossier.run, State.DRAFT)
        require_complete(dossier, seen)
        _advance(dossier, user, Action.SUBMITTED, State.SUBMITTED)


def run_check(*, user: User, run: Run, seen: str | None = None) -> None:
    """A checked run can be checked again once something that it rests on has changed."""
    require_role(user, Role.REVIEWER)
    with recorded(user):
        dossier = Dossier.of(run_lock(run))
        if not dossier.changes_since_check:
            require_state(dossier.run, State.SUBMITTED)
        if not may_check(user, dossier):
            raise RefusalError(
                message(
                    "You worked on this run, so someone else must check it. In a one-person "
                    "laboratory, an administrator can allow it under “Laboratory details”."
                )
            )
        require_complete(dossier, seen)
        _advance(dossier, user, Action.CHECKED, State.CHECKED)


def run_return(*, user: User, run: Run, comment: str) -> None:
    """Back to draft, by a reviewer, by a signatory, or by the technician who submitted it."""
    require_role(user, *WORKERS)
    if not comment.strip():
        raise RefusalError(message("Say what needs to be changed."))
    with recorded(user, comment.strip()):
        run = run_lock(run)
        require_state(run, State.SUBMITTED, State.CHECKED)
        submitted = run.steps.filter(action=Action.SUBMITTED).last()
        if submitted is None or submitted.by != user:
            require_role(user, Role.REVIEWER, Role.SIGNATORY)
        run.steps.create(action=Action.RETURNED, by=user, comment=comment.strip())
        run.state = State.DRAFT
        run.save()


def warning_acknowledge(*, user: User, run: Run, key: str, reason: str) -> None:
    require_role(user, *WORKERS)
    if not reason.strip():
        raise RefusalError(message("Say why the result stands in spite of the warning."))
    with recorded(user):
        dossier = Dossier.of(run_lock(run))
        require_state(dossier.run, State.DRAFT, State.SUBMITTED, State.CHECKED)
        concern = next((each for each in dossier.concerns if each.key == key), None)
        if concern is None:
            raise RefusalError(message("The warning has changed. Read it again."))
        if concern.acknowledgement is None or concern.acknowledgement.reason != reason.strip():
            dossier.run.acknowledgements.create(key=key, reason=reason.strip(), by=user)


def may_check(user: User, dossier: Dossier) -> bool:
    """A run is the work of whoever began it, changed it or submitted it."""
    run = dossier.run
    if dossier.laboratory.allows_own_check:
        return True
    submitters = {step.by_id for step in dossier.steps if step.action == Action.SUBMITTED}
    edits = [model.history.filter(run=run, history_user=user) for model in (Point, InstrumentUse)]
    return user.pk not in {run.created_by_id, *submitters} and not (
        any(each.exists() for each in edits) or _changed_details(user, run)
    )


def require_complete(dossier: Dossier, seen: str | None) -> None:
    if dossier.obstacles:
        problem = dossier.obstacles[0].text
        raise RefusalError(message("The run is not complete. %(problem)s", problem=problem))
    if seen not in (None, dossier.seen):
        raise RefusalError(message("The run has changed since this page was shown. Read it again."))


def _changed_details(user: User, run: Run) -> bool:
    """Returning a run also leaves a record in the draft state, but not after another such."""
    records = list(run.history.order_by("history_id").values_list("state", "history_user"))
    return any(
        before == after == State.DRAFT and who == user.pk
        for (before, _), (after, who) in pairwise(records)
    )


def _advance(dossier: Dossier, user: User, action: Action, state: State) -> None:
    run = dossier.run
    run.steps.create(action=action, by=user, basis=dossier.basis if state == State.CHECKED else {})
    if run.state != state:
        run.state = state
        run.save()
    results_store(run, dossier.findings)
