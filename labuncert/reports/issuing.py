"""Issuing a report, and replacing one."""

from typing import NamedTuple

from django.db.models import Max
from django.utils import translation

from labuncert import __version__, gum
from labuncert.instruments.models import Instrument
from labuncert.lab.files import file_store
from labuncert.lab.history import recorded
from labuncert.lab.models import Laboratory, User
from labuncert.lab.numbering import NumberPattern
from labuncert.lab.roles import Role, require_role
from labuncert.presentation.languages import words
from labuncert.reports.documents import Issue, report_pdf
from labuncert.reports.dossier import Dossier
from labuncert.reports.filing import filing_withdraw
from labuncert.reports.models import Action, Report
from labuncert.reports.review import require_complete
from labuncert.runs import services as runs
from labuncert.runs.carrying import carry_over
from labuncert.runs.content import Content
from labuncert.runs.models import Run, State
from labuncert.runs.results import results_store
from labuncert.runs.search import search_index
from labuncert.text import ENGLISH, RefusalError, message

# Examples have a series of their own, so that trying the program uses up no real numbers.
EXAMPLE_NUMBERING = NumberPattern("EXAMPLE-{number:03}")


class _Place(NamedTuple):
    series: str
    sequence: int
    issue: Issue


def report_issue(*, user: User, run: Run, seen: str | None = None) -> Report:
    """All or nothing: the number, the PDF and the frozen results are stored in one transaction.

    The PDF bears the number but takes seconds to make, so it is made first, with no lock held.
    If anything on it has changed by then, such as the next free number, it is made again.
    """
    require_role(user, Role.SIGNATORY)
    while True:
        dossier = _ready(Run.objects.get(pk=run.pk), seen)
        place = _next_place(dossier, user)
        pdf = report_pdf(dossier, place.issue)
        with recorded(user):
            _lock(dossier)
            locked = _ready(runs.run_lock(run), seen)
            if _next_place(locked, user) == place and _printed(locked) == _printed(dossier):
                return _store(locked, place, pdf)


def report_replace(*, user: User, run: Run, reason: str, newest_version: bool = False) -> Run:
    """A draft with the same entries. The report stands until that draft is issued."""
    require_role(user, Role.TECHNICIAN)
    reason = reason.strip()
    if not reason or len(reason) > runs.MAX_REASON:
        problem = message("Say why, in at most %(limit)s characters.", limit=runs.MAX_REASON)
        raise RefusalError(problem)
    with recorded(user, reason):
        run = runs.run_lock(run)
        runs.require_state(run, State.ISSUED)
        if run.replacement:
            return run.replacement
        draft = runs.run_create(
            user=user,
            version=runs.version_for_new_run(run.method) if newest_version else run.version,
            replaces=run,
            replacement_reason=reason,
            seed=run.seed,
            simulations=run.simulations,
        )
        fields = carry_over(Content.stored(run), draft.definition).fields
        return runs.run_save(user=user, run=draft, fields=fields, revision=draft.revision).run


def _ready(run: Run, seen: str | None) -> Dossier:
    runs.require_state(run, State.CHECKED)
    dossier = Dossier.of(run)
    if changes := dossier.changes_since_check:
        raise RefusalError(
            message(
                "This has changed since the check, so a reviewer must check it again: %(changes)s",
                changes=" ".join(map(words, changes[:5])),
            )
        )
    require_complete(dossier, seen)
    if dossier.open_concerns:
        raise RefusalError(message("Acknowledge each warning, with a reason, before issuing."))
    if not (run.is_example or str(dossier.laboratory)):
        raise RefusalError(message("An administrator must first give the laboratory's name."))
    return dossier


def _lock(dossier: Dossier) -> None:
    """Other issues wait at the laboratory, and corrections to certificates at the instruments."""
    Laboratory.objects.select_for_update().get_or_create(pk=1)
    used = [instrument.pk for instrument in dossier.content.instruments.values()]
    list(Instrument.objects.select_for_update(no_key=True).filter(pk__in=used).order_by("pk"))


def _next_place(dossier: Dossier, user: User) -> _Place:
    today = dossier.laboratory.today()
    numbering = EXAMPLE_NUMBERING if dossier.run.is_example else dossier.laboratory.numbering
    series = numbering.scope(today)
    last = Report.objects.filter(series=series).aggregate(last=Max("sequence"))["last"] or 0
    number = numbering.format(today, last + 1)
    if Report.objects.filter(number=number).exclude(series=series).exists():
        raise RefusalError(
            message(
                "The number %(number)s was already given under an earlier pattern. An "
                "administrator must change the pattern of report numbers.",
                number=number,
            )
        )
    return _Place(series, last + 1, Issue(number, today, user))


def _printed(dossier: Dossier) -> tuple[object, ...]:
    return dossier.basis, dossier.steps, [each.acknowledgement for each in dossier.concerns]


def _store(dossier: Dossier, place: _Place, pdf: bytes) -> Report:
    run, issue = dossier.run, place.issue
    stored = file_store(name=f"{issue.number}.pdf", content=pdf)
    with translation.override(ENGLISH):
        measured = dossier.findings.measured
        results = {each.key: gum.as_json(each.evaluation) for each in measured if each.evaluation}
    run.steps.create(action=Action.ISSUED, by=issue.by, basis=dossier.basis)
    run.state, run.report_number = State.ISSUED, issue.number
    run.save()
    results_store(run, dossier.findings, freeze=True)
    search_index(run)
    if run.replaces:
        filing_withdraw(run.replaces.report, replaced_by=run)
    return Report.objects.create(
        run=run,
        number=issue.number,
        series=place.series,
        sequence=place.sequence,
        issued_on=issue.on,
        pdf=stored,
        sha256=stored.sha256,
        results=results,
        software_version=__version__,
    )
