"""Figures that could be right, but are more often a slip. They are stored once confirmed."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from labuncert import gum
from labuncert.instruments.lookup import Corrections, Figure, Lookup
from labuncert.instruments.models import Certificate, Entry
from labuncert.instruments.notation import with_unit
from labuncert.lab.models import Laboratory
from labuncert.text import Message, RefusalError, message

SUSPICIOUS_RATIO = 10
SUSPICIOUS_ERROR_TO_U = 100
USUAL_COVERAGE_FACTORS = (1, 5)


class UnconfirmedError(RefusalError):
    def __init__(self, queries: list[Message]) -> None:
        super().__init__(queries[0])
        self.queries = queries


def certificate_queries(certificate: Certificate, entries: Sequence[Entry]) -> list[Message]:
    """The entries must be tidy."""
    queries = []
    if certificate.calibrated_on > Laboratory.current().today():
        queries.append(
            message(
                "The calibration date %(date)s is in the future.", date=certificate.calibrated_on
            )
        )
    lowest, highest = USUAL_COVERAGE_FACTORS
    queries += [
        message("k = %(k)s is unusual; it is nearly always from 2 to 3.", k=k)
        for k in dict.fromkeys(entry.k for entry in entries if entry.U and entry.k)
        if not lowest <= Decimal(k) <= highest
    ]
    earlier = list(
        Certificate.objects.filter(
            instrument_id=certificate.instrument_id,
            withdrawn=False,
            calibrated_on__lte=certificate.calibrated_on,
        )
        .exclude(pk=certificate.pk)
        .prefetch_related("entries__parameter")
    )
    for entry in entries:
        last = next((each for each in earlier if each.entries_for(entry.parameter.key)), None)
        if last:
            queries += _compare(entry, last)
        queries += _check_alone(entry)
    for key in dict.fromkeys(entry.parameter.key for entry in entries):
        if last := next((each for each in earlier if each.entries_for(key)), None):
            own = [entry for entry in entries if entry.parameter.key == key]
            queries += _missing_corrections(own, last)
    return queries


def _check_alone(entry: Entry) -> Iterator[Message]:
    if (entry.k or entry.p) and not entry.U:
        yield message("%(place)s: U is blank, although k or p is given.", place=entry.place)
    if not (entry.covers.is_point and (entry.error or entry.correction)):
        return
    point = entry.covers.lower
    error = abs(Corrections([entry], entry.unit).of(entry, point))

    def size(column: str) -> Decimal:
        return gum.settle(Figure(entry, entry.amounts[column], point).size(entry.unit))

    if entry.U and 0 < SUSPICIOUS_ERROR_TO_U * size("U") < error:
        yield message(
            "%(place)s: the error is more than %(ratio)s times its U. Check its unit.",
            place=entry.place,
            ratio=SUSPICIOUS_ERROR_TO_U,
        )
    if entry.mpe and size("mpe") < gum.settle(error):
        yield message("%(place)s: the error is larger than the MPE.", place=entry.place)


def _missing_corrections(entries: list[Entry], last: Certificate) -> Iterator[Message]:
    """Runs would take them to be zero."""
    parameter, unit = entries[0].parameter, entries[0].unit
    before = Corrections(last.entries_for(parameter.key), unit)
    if before.are_stated and not Corrections(entries, unit).are_stated:
        yield message(
            "%(parameter)s: certificate %(number)s gave errors or corrections, and this one gives "
            "none.",
            parameter=parameter.name_text,
            number=last.number,
        )


def _compare(entry: Entry, last: Certificate) -> Iterator[Message]:
    before = Lookup(last.entries_for(entry.parameter.key), entry.unit)
    for column, symbol in (("U", "U"), ("mpe", "MPE")):
        amount = entry.amount(column)
        reading = next(
            (each for each in _readings(entry, before) if before.figures(each, column)), None
        )
        if amount is None or reading is None:
            continue
        new = Figure(entry, amount, reading).size(entry.unit)
        olds = [figure.size(entry.unit) for figure in before.figures(reading, column)]
        if new != max(olds) and all(
            max(new, old) >= SUSPICIOUS_RATIO * min(new, old) for old in olds
        ):
            yield message(
                "%(place)s: %(symbol)s is %(new)s, but was %(old)s on certificate %(number)s. "
                "That is ten times off or more; check the digits and the unit.",
                place=entry.place,
                symbol=symbol,
                new=with_unit(gum.settle(new), entry.unit),
                old=with_unit(gum.settle(max(olds)), entry.unit),
                number=last.number,
            )


def _readings(entry: Entry, before: Lookup[Entry]) -> list[Decimal]:
    """Readings within the entry at which to compare it, the largest first."""
    ends = {end for span in (entry.covers, *before.extent) for end in (span.lower, span.upper)}
    finite = {end for end in ends if end.is_finite()} or {Decimal(1)}
    readings = [*sorted(finite, key=abs, reverse=True), max(finite) + 1]
    return [reading for reading in readings if reading in entry.covers]
