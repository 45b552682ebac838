"""Questions that other pages ask of the register."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import (
    DateField,
    Exists,
    ExpressionWrapper,
    Max,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
)

from labuncert.instruments.models import (
    Certificate,
    Characteristic,
    Entry,
    Event,
    Instrument,
    Status,
)
from labuncert.text import Message, message

SEARCHED_FIELDS = ("number", "name", "name_chinese", "maker", "model", "serial_number", "location")
SOON = timedelta(days=30)
UPCOMING = timedelta(days=60)
# A parameter that was left out of a calibration this long after it lapsed is no longer wanted.
ABANDONED_AFTER = timedelta(days=365)


def instruments_for(parameter_keys: Iterable[str]) -> QuerySet[Instrument]:
    """The instruments, retired ones aside, that measure all the parameters.

    One with an expired certificate is among them, so that choosing it says what is wrong.
    """
    instruments = Instrument.objects.exclude(status=Status.RETIRED)
    return instruments.filter(*map(measuring, set(parameter_keys)))


def measuring(parameter_key: str) -> Q:
    certified = Entry.objects.filter(parameter__key=parameter_key).values("certificate__instrument")
    stated = Characteristic.objects.filter(parameter__key=parameter_key).values("instrument")
    return Q(pk__in=certified) | Q(pk__in=stated)


def instruments_matching(search: str) -> QuerySet[Instrument]:
    """Those with every word somewhere in their own details or a certificate's number."""
    instruments = Instrument.objects.all()
    for word in search.split():
        found = Q(pk__in=Certificate.objects.filter(number__icontains=word).values("instrument"))
        for field in SEARCHED_FIELDS:
            found |= Q(**{f"{field}__icontains": word})
        instruments = instruments.filter(found)
    return instruments


def instrument_history(instrument: Instrument) -> list[Any]:
    """Querysets for `History`."""
    parts = (Characteristic, Certificate, Event)
    return [
        instrument.history.all(),
        *(model.history.filter(instrument_id=instrument.pk) for model in parts),
    ]


def certificate_history(certificate: Certificate) -> list[Any]:
    return [certificate.history.all(), Entry.history.filter(certificate_id=certificate.pk)]


def with_due_dates(instruments: QuerySet[Any]) -> QuerySet[Any]:
    """Adds `due_on`: the first expiry among the certificates that nothing has replaced."""
    standing = Certificate.objects.filter(withdrawn=False)
    later = standing.filter(
        instrument=OuterRef("instrument"), valid_until__gt=OuterRef("valid_until")
    )
    same_parameter = Entry.objects.filter(
        certificate=OuterRef("pk"), parameter=OuterRef(OuterRef("parameter"))
    )
    # Nested, not joined: SQLite would start a join from every entry of the parameter.
    renewals = standing.filter(
        Exists(same_parameter),
        instrument=OuterRef(OuterRef("instrument")),
        valid_until__gt=OuterRef(OuterRef("valid_until")),
    )
    lapsed = ExpressionWrapper(OuterRef("valid_until") + ABANDONED_AFTER, DateField())
    not_renewed = Entry.objects.filter(~Exists(renewals), certificate=OuterRef("pk"))
    current = standing.filter(
        ~Exists(later) | (~Exists(later.filter(calibrated_on__gt=lapsed)) & Exists(not_renewed)),
        instrument=OuterRef("pk"),
    )
    dated: QuerySet[Any] = instruments.annotate(
        due_on=Subquery(current.order_by("valid_until").values("valid_until")[:1])
    )
    return dated


@dataclass(frozen=True)
class Due:
    """Instruments in service that need calibrating, each with `due_on`, the most urgent first."""

    withdrawn: list[Instrument]
    overdue: list[Instrument]
    within_30_days: list[Instrument]
    within_60_days: list[Instrument]

    def __len__(self) -> int:
        return sum(len(group) for group in vars(self).values())

    @property
    def groups(self) -> list[tuple[Message, list[Instrument]]]:
        """Those that are not empty, each under its heading."""
        groups = [
            (message("Certificate withdrawn, and none in its place"), self.withdrawn),
            (message("Overdue"), self.overdue),
            (message("Due within 30 days"), self.within_30_days),
            (message("Due within 60 days"), self.within_60_days),
        ]
        return [group for group in groups if group[1]]


def _perhaps_due_by(day: date) -> Q:
    """A quick sieve: no certificate outlasts the day, or none does for one of the parameters."""
    lasting = Certificate.objects.filter(withdrawn=False, valid_until__gt=day)
    lapsing = (
        Entry.objects.filter(certificate__withdrawn=False)
        .values("certificate__instrument", "parameter")
        .annotate(covered_until=Max("certificate__valid_until"))
        .filter(covered_until__lte=day)
    )
    return ~Q(pk__in=lasting.values("instrument")) | Q(
        pk__in=lapsing.values("certificate__instrument")
    )


def calibrations_due(today: date) -> Due:
    candidates = Instrument.objects.filter(
        _perhaps_due_by(today + UPCOMING),
        status=Status.IN_SERVICE,
        pk__in=Certificate.objects.values("instrument"),
    )
    due = Due([], [], [], [])
    for instrument in sorted(with_due_dates(candidates), key=lambda each: each.due_on or date.min):
        due_on = instrument.due_on
        if due_on is None:
            due.withdrawn.append(instrument)
        elif due_on < today:
            due.overdue.append(instrument)
        elif due_on <= today + SOON:
            due.within_30_days.append(instrument)
        elif due_on <= today + UPCOMING:
            due.within_60_days.append(instrument)
    return due
