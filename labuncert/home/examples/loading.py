"""Loading the examples through the same services that people use."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from labuncert.home.examples.readings import RUNS, SCORCH_SERIES, ExampleRun
from labuncert.home.examples.register import create_instruments
from labuncert.instruments.models import Instrument
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role
from labuncert.methods.cell_names import as_fields
from labuncert.methods.models import Method, MethodVersion
from labuncert.methods.services import study_record
from labuncert.reports import issuing, review
from labuncert.reports.dossier import Dossier
from labuncert.runs import services
from labuncert.runs.content import INSTRUMENT, Content
from labuncert.runs.models import Run
from labuncert.text import CHINESE, ENGLISH

# Accounts that stand for a role, and that nobody can sign in to.
_ACCOUNTS = {
    Role.TECHNICIAN: "Example technician",
    Role.REVIEWER: "Example reviewer",
    Role.SIGNATORY: "Example signatory",
}


@transaction.atomic
def load_examples() -> bool:
    """False if they are already loaded. Their dates count back from today."""
    if Instrument.objects.filter(is_example=True).exists():
        return False
    laboratory = Laboratory.current()
    if not str(laboratory):
        laboratory.name, laboratory.name_chinese = "Example laboratory", "示例实验室"
        laboratory.save()
    today = laboratory.today()
    instruments = create_instruments(today)
    record_example_studies(today)
    people = {role: _account(role, name) for role, name in _ACCOUNTS.items()}
    for index, example in enumerate(RUNS):
        day = today - timedelta(days=len(RUNS) - index)
        run = enter_example(example, people[Role.TECHNICIAN], instruments, day)
        _release(run, people, is_issued=example.is_issued)
    return True


def record_example_studies(today: date) -> None:
    method = Method.objects.get(built_in="scorch-calibration")
    declared = {study.key for study in (method.current or _shipped(method)).definition.studies}
    for key in declared.intersection(SCORCH_SERIES):
        study_record(
            user=None,
            method=method,
            key=key,
            performed_on=today - timedelta(days=100),
            series=[[Decimal(text) for text in SCORCH_SERIES[key].split()]],
            is_example=True,
        )


def enter_example(
    example: ExampleRun, user: User, instruments: Mapping[str, Instrument], day: date
) -> Run:
    version = _shipped(Method.objects.get(built_in=example.method))
    run = services.run_create(user=user, version=version)
    fields = Content.stored(run).fields | {"performed_on": day.isoformat(), "language": ENGLISH}
    fields |= {INSTRUMENT + role: str(instruments[n].pk) for role, n in example.instruments.items()}
    if own := instruments.get(example.details.get("sample_number", "")):
        fields["own_instrument"] = str(own.pk)
    fields |= {**example.details, **as_fields(example.points)}
    return services.run_save(user=user, run=run, fields=fields, revision=run.revision).run


def _shipped(method: Method) -> MethodVersion:
    """Not the laboratory's own version, which may have other columns."""
    return method.versions.filter(shipped=True).latest("number")


def _account(role: Role, name: str) -> User:
    return User.objects.create_user(f"example-{role}", full_name=name, roles=[role.value])


def _release(run: Run, people: Mapping[Role, User], *, is_issued: bool) -> None:
    technician = people[Role.TECHNICIAN]
    if not is_issued:
        review.run_submit(user=technician, run=run)
        return
    if run.definition.kind == "test":
        first = next(iter(Dossier.of(run).findings.results))
        services.run_simulate(user=technician, run=run, key=first, trials=1_000_000)
    with translation.override(CHINESE if run.language == CHINESE else ENGLISH):
        reason = _("The coverage is the one that the method’s published evaluation uses.")
    for concern in Dossier.of(run).concerns:
        review.warning_acknowledge(user=technician, run=run, key=concern.key, reason=reason)
    review.run_submit(user=technician, run=run)
    review.run_check(user=people[Role.REVIEWER], run=run)
    issuing.report_issue(user=people[Role.SIGNATORY], run=run)
