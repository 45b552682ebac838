"""What the register accepts. The admin, the pages and the imports all come through here."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from itertools import combinations

from django.utils.text import capfirst

from labuncert import gum
from labuncert.instruments.models import (
    Certificate,
    Entry,
    Event,
    Instrument,
    Parameter,
    Row,
    Status,
)
from labuncert.instruments.notation import PLUS_MINUS, Amount, Basis, read_amount, read_span
from labuncert.instruments.words import read_measure
from labuncert.lab.models import Laboratory
from labuncert.tables.characters import is_blank, tidy
from labuncert.text import Message, RefusalError, message

MAXIMUM_ROWS = 200
SIGNED_COLUMNS = ("error", "correction")
# As in “U = 0.2 mg (k = 2)”.
STATED_K = re.compile(r"[,;]? ?(?:\(k ?= ?([0-9.,]+)\)|(?<![A-Za-z])k ?= ?([0-9][0-9.,]*))")


class FieldRefusalError(RefusalError):
    """A refusal that a form can show beside the field that it concerns."""

    def __init__(self, field: str, reason: Message) -> None:
        super().__init__(reason)
        self.field = field


@contextmanager
def _concerning(field: str) -> Iterator[None]:
    try:
        yield
    except RefusalError as error:
        raise FieldRefusalError(field, error.reason) from error


def check_parameter(parameter: Parameter) -> None:
    check_lengths(parameter)
    with _concerning("unit"):
        parameter.unit = str(gum.parse_unit(parameter.unit)) or "1"
    stored = Parameter.objects.filter(pk=parameter.pk).first()
    if stored and not gum.same_kind(stored.unit, parameter.unit):
        raise FieldRefusalError(
            "unit",
            message(
                "The unit must stay of the same kind as %(unit)s. Add a new parameter instead.",
                unit=stored.unit,
            ),
        )
    if stored and stored.key != parameter.key:
        raise FieldRefusalError("key", message("A parameter's key cannot be changed."))
    if not stored and Parameter.objects.filter(key=parameter.key).exists():
        raise FieldRefusalError("key", message("Another parameter has this key."))


def check_instrument(instrument: Instrument) -> None:
    check_lengths(instrument)
    if not instrument.number.strip():
        raise FieldRefusalError("number", message("The instrument needs a number."))
    if not instrument.name.strip():
        raise FieldRefusalError("name", message("The instrument needs a name."))
    if Instrument.objects.filter(number__iexact=instrument.number).exclude(pk=instrument.pk):
        raise FieldRefusalError(
            "number",
            message("Another instrument has the number %(number)s.", number=instrument.number),
        )


def check_event(event: Event) -> None:
    check_lengths(event)
    if event.on > Laboratory.current().today():
        raise FieldRefusalError("on", message("Record an event once it has happened."))
    if event.kind == Event.Kind.MOVE and not event.location.strip():
        raise FieldRefusalError("location", message("Say where the instrument is now."))
    if event.kind == Event.Kind.STATUS and not event.status:
        raise FieldRefusalError("status", message("Choose the new status."))
    if event.kind == Event.Kind.CHECK_FAILED and event.status == Status.IN_SERVICE:
        raise FieldRefusalError(
            "status", message("An instrument that fails a check is taken out of service.")
        )


def check_certificate(certificate: Certificate) -> None:
    check_lengths(certificate)
    if not certificate.number.strip():
        raise FieldRefusalError("number", message("The certificate needs its number."))
    if certificate.valid_until < certificate.calibrated_on:
        raise FieldRefusalError(
            "valid_until",
            message(
                "The certificate cannot expire (%(expiry)s) before its calibration (%(date)s).",
                expiry=certificate.valid_until,
                date=certificate.calibrated_on,
            ),
        )
    others = Certificate.objects.filter(instrument_id=certificate.instrument_id, withdrawn=False)
    others = others.exclude(pk=certificate.pk).filter(number__iexact=certificate.number)
    if not certificate.withdrawn and others.exists():
        raise FieldRefusalError(
            "number",
            message(
                "%(instrument)s already has a certificate %(number)s.",
                instrument=certificate.instrument.label,
                number=certificate.number,
            ),
        )


def tidy_row(row: Row) -> None:
    """Check one entry or characteristic, and rewrite its figures in their stored spelling."""
    check_lengths(row)
    for column in row.figure_columns():
        if is_blank(getattr(row, column)):  # paper certificates strike an empty cell out
            setattr(row, column, "")
    if isinstance(row, Entry):
        separate_coverage_factor(row)
    with _concerning("unit"):
        row.unit = (gum.display_unit(row.unit) or "1") if row.unit.strip() else row.parameter.unit
        if not gum.same_kind(row.unit, row.parameter.unit):
            raise RefusalError(
                message(
                    "%(unit)s is not a unit of “%(parameter)s”. Use one like %(example)s.",
                    unit=row.unit,
                    parameter=row.parameter.name_text,
                    example=row.parameter.unit,
                )
            )
    with _concerning("span"):
        row.span = str(read_span(row.span, row.unit))
    with _concerning("full_scale"):
        row.full_scale = _positive(row.full_scale, row.unit)
    for column in dict.fromkeys(("resolution", *row.AMOUNTS)):
        if text := getattr(row, column):
            with _concerning(column):
                setattr(row, column, str(_checked_amount(row, column, text)))
    if isinstance(row, Entry):
        _tidy_coverage(row)
        _check_signs(row)
    check_lengths(row)


def tidy_rows(rows: Sequence[Row]) -> None:
    """Check the rows of one certificate or instrument, each alone and all together."""
    if len(rows) > MAXIMUM_ROWS:
        raise RefusalError(message("There may be up to %(limit)s rows.", limit=MAXIMUM_ROWS))
    for position, row in enumerate(rows, 1):
        try:
            tidy_row(row)
        except FieldRefusalError as error:
            raise RefusalError(
                message(
                    "Row %(row)s, %(column)s: %(problem)s",
                    row=position,
                    column=row.label_of(error.field),
                    problem=error.reason,
                )
            ) from error
    for one, other in combinations(rows, 2):
        if one.parameter_id == other.parameter_id:
            _check_apart(one, other)


def check_lengths(record: object) -> None:
    """SQLite would store what PostgreSQL refuses, and the backup could not then be restored."""
    for field in record._meta.fields:  # type: ignore[attr-defined]
        value = getattr(record, field.attname)
        if isinstance(value, str) and field.max_length and len(value) > field.max_length:
            raise FieldRefusalError(
                field.name,
                message(
                    "“%(field)s” may have up to %(limit)s characters.",
                    field=capfirst(field.verbose_name),
                    limit=field.max_length,
                ),
            )


def _checked_amount(row: Row, column: str, text: str) -> Amount:
    amount = read_amount(text, row.unit)
    bases = [term.basis for term in amount.terms]
    if column in SIGNED_COLUMNS:
        # A spreadsheet may put a negative number in brackets.
        is_unclear = re.search(rf"{PLUS_MINUS}|^\s*[(（]", text)
        if is_unclear or bases not in ([Basis.FIXED], [Basis.READING]):
            raise RefusalError(
                message("Give one number with its sign. A limit written with ± is an MPE.")
            )
        return amount
    numbers = [term.number for term in amount.terms]
    if min(numbers) < 0 or not any(numbers):
        raise RefusalError(message("This must be greater than 0. Leave it blank if it is unknown."))
    if column == "resolution" and bases != [Basis.FIXED]:
        raise RefusalError(message("Give the resolution as one number, such as 0.01."))
    if Basis.DIGITS in bases and not row.resolution:
        raise RefusalError(message("Digits need the resolution: say how much one digit is."))
    has_scale = row.full_scale or (row.covers.lower == 0 and 0 < row.covers.upper < Decimal("Inf"))
    if Basis.FULL_SCALE in bases and not has_scale:
        raise RefusalError(
            message("A part of full scale needs the full scale, or a range that starts at 0.")
        )
    return amount


def _positive(text: str, unit: str = "") -> str:
    if not text.strip():
        return ""
    number, typed_unit = read_measure(text)
    if number <= 0:
        raise RefusalError(message("This must be greater than 0."))
    return gum.plain(gum.convert(number, typed_unit or unit, unit, difference=True))


def separate_coverage_factor(entry: Entry) -> None:
    """Move a k that is written beside U into its own column."""
    if stated := STATED_K.search(tidy(entry.U)):
        k = stated[1] or stated[2]
        with _concerning("k"):
            if entry.k and read_measure(entry.k)[0] != read_measure(k)[0]:
                raise RefusalError(message("This differs from the k that is written beside U."))
        entry.U, entry.k = STATED_K.sub("", tidy(entry.U), count=1), k


def _tidy_coverage(entry: Entry) -> None:
    with _concerning("k"):
        entry.k = _positive(entry.k.strip().removeprefix("k").lstrip(" =＝"))
    with _concerning("dof"):
        entry.dof = "" if entry.dof.strip() in ("∞", "inf") else _positive(entry.dof)
    with _concerning("p"):
        if stated := _positive(entry.p, "%"):
            percent = Decimal(stated).scaleb(2) if Decimal(stated) < 1 else Decimal(stated)
            if not 50 <= percent < 100:
                raise RefusalError(message("A coverage probability is from 50 to below 100 %%."))
            entry.p = gum.plain(percent)
    if entry.U and not (entry.k or entry.p):
        raise FieldRefusalError(
            "k", message("U needs its coverage factor k (often 2), or the probability p.")
        )


def _check_signs(entry: Entry) -> None:
    error, correction = entry.amount("error"), entry.amount("correction")
    at = {Basis.READING: entry.covers.lower if entry.covers.is_point else Decimal(1)}
    if error and correction and error.at(at) != -correction.at(at):
        raise FieldRefusalError(
            "correction",
            message("A correction is the error of indication with the opposite sign. Give one."),
        )


def _columns(row: Row) -> set[str]:
    return {"error" if column in SIGNED_COLUMNS else column for column in row.amounts}


def _check_apart(one: Row, other: Row) -> None:
    """Rows may lie over one another only where they state different things."""
    first, second = one.covers, other.covers.converted(other.unit, one.unit)
    if not first.overlaps(second):
        return
    values = {
        "parameter": one.parameter.name_text,
        "one": one.where or message("the whole range"),
        "other": other.where or message("the whole range"),
    }
    if first.is_point and second.is_point:
        raise RefusalError(message("%(parameter)s: the point %(one)s is given twice.", **values))
    are_bare_ranges = not (one.amounts or other.amounts or first.is_point or second.is_point)
    if _columns(one) & _columns(other) or are_bare_ranges:
        raise RefusalError(
            message(
                "%(parameter)s: %(one)s overlaps %(other)s, so a reading there would have two "
                "values. Where two ranges meet, start the upper one with >, like “> 50 ~ 200”.",
                **values,
            )
        )
