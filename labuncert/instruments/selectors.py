"""Questions that other pages ask of the register."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import Any, NamedTuple
from unicodedata import normalize

from django.db.models import (
    DateField,
    Exists,
    ExpressionWrapper,
    F,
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
_FULL_WIDTH = {code: code + 0xFEE0 for code in range(ord("!"), ord("~") + 1)}
SOON = timedelta(days=30)
UPCOMING = timedelta(days=60)
# A parameter that was left out of a calibration this long after it lapsed is no longer wanted.
ABANDONED_AFTER = timedelta(days=365)
LISTED_ON_PAGES = 8
_HEADINGS = {
    "withdrawn": message("Certificate withdrawn, and none in its place"),
    "overdue": message("Overdue"),
    "soon": message("Due within 30 days"),
    "upcoming": message("Due within 60 days"),
}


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
        narrow, found = normalize("NFKC", word), Q()
        for spelling in {word, narrow, narrow.translate(_FULL_WIDTH)}:
            certificates = Certificate.objects.filter(number__icontains=spelling)
            found |= Q(pk__in=certificates.values("instrument"))
            for field in SEARCHED_FIELDS:
                found |= Q(**{f"{field}__icontains": spelling})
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
    later = standing.filter(_later_than(OuterRef))
    same_parameter = Entry.objects.filter(
        certificate=OuterRef("pk"), parameter=OuterRef(OuterRef("parameter"))
    )
    # Nested, not joined: SQLite would start a join from every entry of the parameter.
    renewals = standing.filter(
        Exists(same_parameter), _later_than(lambda field: OuterRef(OuterRef(field)))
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


def _later_than(its: Callable[[str], OuterRef]) -> Q:
    """The instrument's certificates that a run would prefer to the one whose fields are given."""
    day = its("calibrated_on")
    later = Q(calibrated_on__gt=day) | Q(calibrated_on=day, pk__gt=its("pk"))
    return Q(later, instrument=its("instrument"))


class Due(NamedTuple):
    """Instruments in service that need calibrating equally soon, each with `due_on`."""

    urgency: str
    heading: Message
    total: int
    instruments: list[Instrument]


def calibrations_due(today: date, listed: int | None = None) -> list[Due]:
    """The groups that are not empty, the most urgent first, with at most `listed` in each."""
    candidates = Instrument.objects.filter(
        _perhaps_due_by(today + UPCOMING), status=Status.IN_SERVICE
    )
    dates = dict(with_due_dates(candidates).values_list("pk", "due_on"))
    keys: dict[str | None, list[int]] = {}
    for key in sorted(dates, key=lambda key: dates[key] or date.min):
        keys.setdefault(_urgency(dates[key], today), []).append(key)
    found = Instrument.objects.in_bulk([key for each in keys.values() for key in each[:listed]])
    for key, instrument in found.items():
        instrument.due_on = dates[key]
    return [
        Due(urgency, _HEADINGS[urgency], len(each), [found[key] for key in each[:listed]])
        for urgency, each in keys.items()
        if urgency
    ]


def _urgency(due_on: date | None, today: date) -> str | None:
    if due_on is None:
        return "withdrawn"
    if due_on < today:
        return "overdue"
    if due_on <= today + SOON:
        return "soon"
    return "upcoming" if due_on <= today + UPCOMING else None


def _perhaps_due_by(day: date) -> Q:
    """A quick sieve: for one parameter, or for all, the last certificate lapses by the day."""

    def last(**validity: date) -> Max:
        return Max("calibrated_on", filter=Q(withdrawn=False, **validity), default=date.min)

    lapsing = (
        Certificate.objects.values("instrument", "entries__parameter")
        .alias(lapsing=last(valid_until__lte=day), lasting=last(valid_until__gt=day))
        .filter(lapsing__gte=F("lasting"))
    )
    return Q(pk__in=lapsing.values("instrument"))
