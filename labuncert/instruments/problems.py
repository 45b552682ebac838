"""Why an instrument cannot serve a run. Each names the instrument, the cause and the remedy."""

from datetime import date
from decimal import Decimal

from labuncert import gum
from labuncert.instruments.lookup import Corrections
from labuncert.instruments.models import Certificate, Entry, Instrument, Parameter
from labuncert.instruments.notation import Span, with_unit
from labuncert.instruments.terms import TERM_NAMES
from labuncert.text import Message, RefusalError, Text, message


class InstrumentError(RefusalError):
    """An instrument that cannot be used for these readings on this day."""


def not_in_service(instrument: Instrument, on: date) -> InstrumentError:
    return InstrumentError(
        message(
            "%(instrument)s is not in service on %(date)s. Choose another instrument, or ask the "
            "equipment manager to return it to service.",
            instrument=instrument.label,
            date=on,
        )
    )


def no_certificate(instrument: Instrument, key: str, on: date) -> InstrumentError:
    certificates = list(instrument.certificates.all())
    covering = [each for each in certificates if each.entries_for(key)]
    earlier = [each for each in covering if each.calibrated_on <= on]
    standing = [each for each in earlier if not each.withdrawn or each.valid_until >= on]
    valid = [each for each in certificates if each.is_valid_on(on)]
    later = [each for each in covering if each.calibrated_on > on and not each.withdrawn]
    values = {"instrument": instrument.label, "parameter": _parameter(key), "date": on}
    if valid and not (standing and any(each.entries.all() for each in valid)):
        return no_entry(valid[0], key)
    if standing and standing[0].withdrawn:
        reason = message(
            "%(instrument)s has no valid certificate on %(date)s: %(number)s was withdrawn. Ask "
            "the equipment manager for its replacement, or choose another instrument.",
            number=standing[0].number,
            **values,
        )
    elif standing:
        reason = message(
            "%(instrument)s has no valid certificate on %(date)s: %(number)s expired on "
            "%(expiry)s. Ask the equipment manager to enter the new one, or choose another "
            "instrument.",
            number=standing[0].number,
            expiry=standing[0].valid_until,
            **values,
        )
    elif later:
        reason = message(
            "%(instrument)s has no valid certificate on %(date)s: %(number)s starts on %(start)s. "
            "Check the date, or ask the equipment manager to enter the earlier certificate.",
            number=later[-1].number,
            start=later[-1].calibrated_on,
            **values,
        )
    else:
        reason = message(
            "%(instrument)s has no valid certificate for “%(parameter)s”. Ask the equipment "
            "manager to enter one, or choose another instrument.",
            **values,
        )
    return InstrumentError(reason)


def no_entry(certificate: Certificate, key: str) -> InstrumentError:
    return InstrumentError(
        message(
            "%(instrument)s: certificate %(number)s has no entry for “%(parameter)s”. Ask the "
            "equipment manager to add it, or choose another instrument.",
            instrument=certificate.instrument.label,
            number=certificate.number,
            parameter=_parameter(key),
        )
    )


def out_of_range(
    certificate: Certificate, reading: Decimal, entries: Corrections
) -> InstrumentError:
    spans = [span for span, _ in entries.ranges if not span.is_whole]
    if entries.points and not entries.measuring_ranges:
        spans.append(Span(entries.points[0][0], entries.points[-1][0]))
    shown = (
        Span(_shown(span.lower), _shown(span.upper), span.lower_included, span.upper_included)
        for span in sorted(spans, key=lambda span: span.lower)
    )
    return InstrumentError(
        message(
            "%(instrument)s: the reading %(reading)s is outside what certificate %(number)s covers "
            "(%(covered)s). Check the reading, choose another instrument, or have this one "
            "calibrated there.",
            instrument=certificate.instrument.label,
            reading=with_unit(reading, entries.unit),
            number=certificate.number,
            covered="; ".join(span.describe(entries.unit) for span in shown),
        )
    )


def no_correction(certificate: Certificate, reading: Decimal, unit: str) -> InstrumentError:
    return InstrumentError(
        message(
            "%(instrument)s: certificate %(number)s gives corrections, but none that holds at "
            "%(reading)s. Ask the equipment manager to complete its entries, or choose another "
            "instrument.",
            instrument=certificate.instrument.label,
            number=certificate.number,
            reading=with_unit(reading, unit),
        )
    )


def not_stated(
    certificate: Certificate, key: str, term: str, reading: str | Message
) -> InstrumentError:
    values = {"instrument": certificate.instrument.label, "reading": reading}
    if term == "calibration":
        reason = message(
            "%(instrument)s: certificate %(number)s gives neither U nor an MPE at %(reading)s. Ask "
            "the equipment manager to complete its entries, or choose another instrument.",
            number=certificate.number,
            **values,
        )
    elif term == "drift":
        reason = message(
            "%(instrument)s: its drift at %(reading)s needs two certificates with corrections, or "
            "a stated stability. Ask the equipment manager to enter either.",
            **values,
        )
    else:
        reason = message(
            "%(instrument)s: “%(term)s” is not stated for “%(parameter)s” at %(reading)s. Ask the "
            "equipment manager to add it to the instrument's characteristics.",
            term=TERM_NAMES[term],
            parameter=certificate.entries_for(key)[0].parameter.name_text,
            **values,
        )
    return InstrumentError(reason)


def needs_reading(certificate: Certificate, key: str, term: str) -> InstrumentError:
    return InstrumentError(
        message(
            "%(instrument)s: “%(term)s” for “%(parameter)s” grows with the reading, and this "
            "quantity does not say what the instrument showed. Ask the equipment manager to add "
            "the measuring range to certificate %(number)s.",
            instrument=certificate.instrument.label,
            term=TERM_NAMES[term],
            parameter=certificate.entries_for(key)[0].parameter.name_text,
            number=certificate.number,
        )
    )


def wrong_unit(instrument: Instrument, entry: Entry, unit: str) -> InstrumentError:
    return InstrumentError(
        message(
            "%(instrument)s measures “%(parameter)s” in %(own)s, which cannot be converted to "
            "“%(unit)s”. Ask the method owner to check the quantity's unit and parameter.",
            instrument=instrument.label,
            parameter=entry.parameter.name_text,
            own=entry.unit,
            unit=unit,
        )
    )


def _parameter(key: str) -> Text:
    parameter = Parameter.objects.filter(key=key).first()
    return parameter.name_text if parameter else key


def _shown(end: Decimal) -> Decimal:
    return gum.settle(end) if end.is_finite() else end
