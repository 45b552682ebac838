"""Every change to what a run holds. Its review and issue are in `labuncert.reports`."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from django.utils import timezone, translation

from labuncert.gum.budget import Trials
from labuncert.instruments.selectors import instruments_for
from labuncert.lab.history import recorded
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role, require_role
from labuncert.methods.models import Method, MethodVersion
from labuncert.methods.resolving.findings import Findings
from labuncert.runs.content import Content
from labuncert.runs.evaluation import recalculate
from labuncert.runs.models import InstrumentUse, Point, Run, State
from labuncert.runs.results import results_store
from labuncert.runs.search import search_index
from labuncert.text import CHINESE, ENGLISH, RefusalError, message

MAX_REASON = 500


class Edit(NamedTuple):
    """Which page sent a save, and its count of saves.

    A page whose last answer was lost thus does not conflict with its own save, and a save that
    arrives after a later one from the same page is known to be out of date.
    """

    page: str = ""
    number: int = 0

    @classmethod
    def read(cls, text: str) -> "Edit":
        page, _, number = text.partition(":")
        return cls(page, int(number)) if re.fullmatch(r"\w{1,40}:[0-9]{1,9}", text) else cls()

    def __str__(self) -> str:
        return f"{self.page}:{self.number}" if self.page else ""


class Saved(NamedTuple):
    run: Run
    findings: Findings | None  # none where there was nothing to store


class ConflictError(RefusalError):
    """The run has changed, or left the draft state, since the page was loaded."""


def run_begin(*, user: User, method: Method) -> Run:
    """A new draft, or the same person's untouched one, so that a double click makes one run."""
    require_role(user, Role.TECHNICIAN)
    with recorded(user):
        User.objects.select_for_update().get(pk=user.pk)
        version, today = version_for_new_run(method), Laboratory.current().today()
        untouched = Run.objects.filter(
            created_by=user, state=State.DRAFT, revision=0, version=version, performed_on=today
        )
        if run := untouched.first():
            return run
        run = run_create(user=user, version=version)
        for role, parameters in version.definition.parameters_by_role.items():
            candidates = instruments_for(parameters)[:2]
            if len(candidates) == 1:
                run.uses.create(role=role, instrument=candidates[0])
        return run


def version_for_new_run(method: Method) -> MethodVersion:
    version = method.current
    if version is None or method.retired:
        raise RefusalError(message("This method is retired, or has not been published."))
    return version


def run_create(*, user: User, version: MethodVersion, **fields: object) -> Run:
    """A draft with the method's defaults."""
    require_role(user, Role.TECHNICIAN)
    defaults = {each.key: each.default for each in version.definition.parameters if each.default}
    with recorded(user):
        return Run.objects.create(
            method_id=version.method_id,
            version=version,
            created_by=user,
            performed_on=Laboratory.current().today(),
            parameters=defaults,
            language=CHINESE if translation.get_language() == CHINESE else ENGLISH,
            **fields,
        )


def run_save(
    *,
    user: User,
    run: Run,
    fields: Mapping[str, str],
    revision: int,
    edit: Edit | None = None,
    reason: str = "",
) -> Saved:
    """Store the whole form, right or wrong, unless someone else has saved since `revision`."""
    require_role(user, Role.TECHNICIAN)
    edit = edit or Edit()
    with recorded(user, reason):
        run = run_lock(run)
        stored, typed = Content.stored(run), Content.typed(run, fields)
        last = Edit.read(run.last_edit)
        is_own = bool(edit.page) and edit.page == last.page
        if typed.fields == stored.fields or (is_own and edit.number <= last.number):
            return Saved(run, None)
        if run.state != State.DRAFT:
            raise ConflictError(message("This run is no longer a draft, so it cannot be changed."))
        if revision != run.revision and not is_own:
            raise ConflictError(
                message("%(person)s changed this run while you had it open.", person=run.saved_by)
            )
        _store(user, stored, typed, edit)
        findings = recalculate(typed)
        results_store(typed.run, findings)
        return Saved(typed.run, findings)


def run_simulate(*, user: User, run: Run, key: str, trials: Trials | None) -> None:
    """Put a result's Monte Carlo check on the report, or with no trials take it off."""
    require_role(user, Role.TECHNICIAN)
    with recorded(user):
        run = run_lock(run)
        require_state(run, State.DRAFT)
        others = {name: each for name, each in run.simulations.items() if name != key}
        simulations = others | ({key: trials} if trials else {})
        if simulations != run.simulations:
            run.simulations, run.is_stale = simulations, True  # it may be the reported result
            run.save()


def run_cancel(*, user: User, run: Run, reason: str) -> None:
    """A run is never deleted. A cancelled one keeps its readings and leaves the lists."""
    require_role(user, Role.TECHNICIAN)
    if not reason.strip():
        raise RefusalError(message("Say why the run is cancelled."))
    with recorded(user, reason.strip()):
        run = run_lock(run)
        require_state(run, State.DRAFT)
        run.state = State.CANCELLED
        run.save()


def run_lock(run: Run) -> Run:
    """The run as it is stored, which nobody else can change until the transaction ends."""
    locked = Run.objects.select_for_update().get(pk=run.pk)
    locked.version = run.version  # it never changes, and is long to fetch
    return locked


def require_state(run: Run, *states: State) -> None:
    if run.state not in states:
        raise RefusalError(
            message(
                "That cannot be done now: the run is “%(state)s”.", state=State(run.state).label
            )
        )


def _store(user: User, stored: Content, typed: Content, edit: Edit) -> None:
    run = typed.run
    notes = {
        "revision": run.revision + 1,
        "last_edit": str(edit),
        "saved_by": user,
        "saved_at": timezone.now(),
    }
    has_new_details = any(
        getattr(run, field.attname) != getattr(stored.run, field.attname)
        for field in Run._meta.fields
    )
    for name, value in notes.items():
        setattr(run, name, value)
    if has_new_details:
        run.save()
    else:  # with no entry in the history
        Run.objects.filter(pk=run.pk).update(**notes)
    if has_new_details or run.revision == 1:
        search_index(run)
    _store_instruments(stored, typed)
    _store_points(stored, typed)


def _store_instruments(stored: Content, typed: Content) -> None:
    for role in {**stored.instruments, **typed.instruments}:
        instrument = typed.instruments.get(role)
        if instrument is None:
            typed.run.uses.get(role=role).delete()
        elif instrument != stored.instruments.get(role):
            InstrumentUse.objects.update_or_create(
                {"instrument": instrument}, run=typed.run, role=role
            )


def _store_points(stored: Content, typed: Content) -> None:
    for key in {**stored.points, **typed.points}:
        rows = typed.points.get(key, [])
        if list(rows) != list(stored.points.get(key, [])):
            as_json = [row._asdict() for row in rows]
            point = typed.run.points.filter(key=key).first() or Point(run=typed.run, key=key)
            point.rows = as_json
            point.save()
