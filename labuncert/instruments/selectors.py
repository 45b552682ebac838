"""Questions that other pages ask of the register."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import DateField, Exists, ExpressionWrapper, OuterRef, Q, QuerySet, Subquery

from labuncert.instruments.models import Certificate, Characteristic, Entry, Instrument, Status

SOON = timedelta(days=30)
UPCOMING = timedelta(days=60)
# A parameter that was left out of a calibration this long after it lapsed is no longer wanted.
ABANDONED_AFTER = timedelta(days=365)


def instruments_for(parameter_keys: Iterable[str]) -> QuerySet[Instrument]:
    """The instruments, retired ones aside, that measure all the parameters.

    One with an expired certificate is among them, so that choosing it says what is wrong.
    """
    instruments = Instrument.objects.exclude(status=Status.RETIRED)
    for key in set(parameter_keys):
        entries = Entry.objects.filter(parameter__key=key)
        stated = Characteristic.objects.filter(parameter__key=key)
        instruments = instruments.filter(
            Q(pk__in=entries.values("certificate__instrument"))
            | Q(pk__in=stated.values("instrument"))
        )
    return instruments


def with_due_dates(instruments: QuerySet[Instrument]) -> QuerySet[Instrument]:
    """Adds `due_on`: the first expiry among the certificates that nothing has replaced."""
    standing = Certificate.objects.filter(withdrawn=False)
    later = standing.filter(
        instrument=OuterRef("instrument"), valid_until__gt=OuterRef("valid_until")
    )
    renewals = Entry.objects.filter(
        parameter=OuterRef("parameter"),
        certificate__instrument=OuterRef(OuterRef("instrument")),
        certificate__valid_until__gt=OuterRef(OuterRef("valid_until")),
        certificate__withdrawn=False,
    )
    lapsed = ExpressionWrapper(OuterRef("valid_until") + ABANDONED_AFTER, DateField())
    not_renewed = Entry.objects.filter(~Exists(renewals), certificate=OuterRef("pk"))
    current = standing.filter(
        ~Exists(later) | (~Exists(later.filter(calibrated_on__gt=lapsed)) & Exists(not_renewed)),
        instrument=OuterRef("pk"),
    )
    return instruments.annotate(
        due_on=Subquery(current.order_by("valid_until").values("valid_until")[:1])
    )


@dataclass(frozen=True)
class Due:
    """Instruments in service that need calibrating, each with `due_on`, the most urgent first."""

    withdrawn: list[Instrument]
    overdue: list[Instrument]
    within_30_days: list[Instrument]
    within_60_days: list[Instrument]

    def __len__(self) -> int:
        return sum(len(group) for group in vars(self).values())


def calibrations_due(today: date) -> Due:
    in_service = Instrument.objects.filter(status=Status.IN_SERVICE)
    certified = in_service.filter(pk__in=Certificate.objects.values("instrument"))
    # Far-off dates are dropped here, since SQL would work each one out a second time to do it.
    dates = dict(with_due_dates(certified).order_by().values_list("pk", "due_on"))
    due = Due([], [], [], [])
    wanted = [key for key, due_on in dates.items() if due_on is None or due_on <= today + UPCOMING]
    instruments = Instrument.objects.filter(pk__in=wanted)
    for instrument in sorted(instruments, key=lambda each: dates[each.pk] or date.min):
        instrument.due_on = due_on = dates[instrument.pk]
        if due_on is None:
            due.withdrawn.append(instrument)
        elif due_on < today:
            due.overdue.append(instrument)
        else:
            group = due.within_30_days if due_on <= today + SOON else due.within_60_days
            group.append(instrument)
    return due
