"""Every change to the register."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import ProtectedError, QuerySet
from django.forms.models import model_to_dict

from labuncert import gum
from labuncert.instruments import rules
from labuncert.instruments.models import (
    Certificate,
    Characteristic,
    Entry,
    Event,
    Instrument,
    Parameter,
    Row,
    Status,
)
from labuncert.instruments.queries import UnconfirmedError, certificate_queries
from labuncert.lab.history import recorded
from labuncert.lab.models import Laboratory, StoredFile, User
from labuncert.lab.roles import Role, require_role
from labuncert.text import RefusalError, message

AnyRow = TypeVar("AnyRow", bound=Row)
PlainRow = Mapping[str, str | int | Decimal | None]


def parameter_save(*, user: User | None, parameter: Parameter) -> None:
    require_role(user, Role.EQUIPMENT_MANAGER)
    with recorded(user):
        rules.check_parameter(parameter)
        _save_if_changed(parameter, Parameter.objects.filter(pk=parameter.pk).first())


def instrument_create(
    *, user: User | None, characteristics: Iterable[PlainRow] = (), **fields: Any
) -> Instrument:
    """An instrument from plain values. A row names its parameter by key."""
    instrument = Instrument(**fields)
    instrument_save(
        user=user, instrument=instrument, characteristics=rows_from(Characteristic, characteristics)
    )
    return instrument


def instrument_save(
    *, user: User | None, instrument: Instrument, characteristics: Sequence[Characteristic]
) -> None:
    """Store a new or changed instrument with all its characteristics."""
    require_role(user, Role.EQUIPMENT_MANAGER)
    with recorded(user):
        rules.check_instrument(instrument)
        rules.tidy_rows(characteristics)
        stored = Instrument.objects.select_for_update().filter(pk=instrument.pk).first()
        if stored:
            _note_changes(stored, instrument)
        _save_if_changed(instrument, stored)
        for characteristic in characteristics:
            characteristic.instrument = instrument
        _replace_rows(Characteristic.objects.filter(instrument=instrument), characteristics)


def certificate_create(
    *,
    user: User | None,
    instrument: Instrument,
    entries: Iterable[PlainRow] = (),
    scan: StoredFile | None = None,
    confirmed: bool = False,
    **fields: Any,
) -> Certificate:
    """A certificate from plain values. An entry names its parameter by key."""
    certificate = Certificate(instrument=instrument, scan=scan, **fields)
    certificate_save(
        user=user, certificate=certificate, entries=rows_from(Entry, entries), confirmed=confirmed
    )
    return certificate


def certificate_save(
    *,
    user: User | None,
    certificate: Certificate,
    entries: Sequence[Entry],
    reason: str = "",
    confirmed: bool = False,
) -> None:
    """Store a new certificate, or correct a stored one. Entries that are left out are removed."""
    require_role(user, Role.EQUIPMENT_MANAGER)
    if certificate.pk and not reason.strip():
        raise RefusalError(message("Say why the certificate is corrected."))
    with recorded(user, reason.strip()):
        _lock(certificate.instrument)
        stored = Certificate.objects.filter(pk=certificate.pk).first()
        if stored and stored.withdrawn:
            raise _already_withdrawn(stored)
        if stored and stored.instrument_id != certificate.instrument_id:
            raise RefusalError(
                message("A certificate cannot move to another instrument. Withdraw it instead.")
            )
        rules.check_certificate(certificate)
        rules.tidy_rows(entries)
        if not confirmed and (queries := certificate_queries(certificate, entries)):
            raise UnconfirmedError(queries)
        if certificate.scan and certificate.scan.pk is None:
            certificate.scan.save()
            certificate.scan_id = certificate.scan.pk
        _save_if_changed(certificate, stored)
        for entry in entries:
            entry.certificate = certificate
        _replace_rows(Entry.objects.filter(certificate=certificate), entries)


def certificate_withdraw(
    *, user: User | None, certificate: Certificate, reason: str, is_reissued: bool = False
) -> None:
    """From now on the certificate serves no run, whatever the run's date."""
    require_role(user, Role.EQUIPMENT_MANAGER)
    if not reason.strip():
        raise RefusalError(message("Say why the certificate is withdrawn."))
    with recorded(user, reason.strip()):
        _lock(certificate.instrument)
        certificate.refresh_from_db()
        if certificate.withdrawn:
            raise _already_withdrawn(certificate)
        certificate.withdrawn, certificate.withdrawal_reason = True, reason.strip()
        certificate.is_reissued = is_reissued
        rules.check_lengths(certificate)
        certificate.save()


def record_delete(
    *, user: User | None, record: Instrument | Certificate | Parameter, reason: str
) -> None:
    """Remove what was entered by mistake. Whatever rests on a record protects it."""
    require_role(user, Role.EQUIPMENT_MANAGER)
    if not reason.strip():
        raise RefusalError(message("Say why it is deleted."))
    try:
        with recorded(user, reason.strip()):
            record.delete()
    except ProtectedError:
        raise RefusalError(
            message("“%(record)s” is in use, so it cannot be deleted.", record=str(record))
        ) from None


def event_record(
    *,
    user: User | None,
    instrument: Instrument,
    kind: str,
    on: date,
    details: str = "",
    location: str = "",
    status: str = "",
) -> Event:
    """Record a check, repair, move or change of status, and bring the instrument up to date."""
    require_role(user, Role.EQUIPMENT_MANAGER)
    if kind == Event.Kind.CHECK_FAILED and not status:
        status = Status.OUT_OF_SERVICE  # ISO/IEC 17025 6.4.9
    event = Event(
        instrument=instrument, kind=kind, on=on, details=details, location=location, status=status
    )
    rules.check_event(event)
    with recorded(user, details):
        stored = _lock(instrument)
        later = stored.events.filter(on__gt=on)
        event.previous_status = stored.status_on(on) if status else ""
        event.save()
        instrument.refresh_from_db()
        if status and not later.exclude(status="").exists():
            instrument.status = status
        if location and not later.exclude(location="").exists():
            instrument.location = location
        _save_if_changed(instrument, stored)
    return event


def rows_from(model: type[AnyRow], plain_rows: Iterable[PlainRow]) -> list[AnyRow]:
    parameters = Parameter.objects.in_bulk(field_name="key")
    rows = []
    for plain in plain_rows:
        figures = {
            name: gum.plain(value) if isinstance(value, Decimal) else str(value)
            for name, value in plain.items()
            if value is not None
        }
        key = figures.pop("parameter")
        if key not in parameters:
            raise RefusalError(message("No parameter has the key “%(key)s”.", key=key))
        rows.append(model(parameter=parameters[key], **figures))
    return rows


def _lock(instrument: Instrument) -> Instrument:
    return Instrument.objects.select_for_update().get(pk=instrument.pk)


def _already_withdrawn(certificate: Certificate) -> RefusalError:
    return RefusalError(
        message("Certificate %(number)s is already withdrawn.", number=certificate.number)
    )


def _note_changes(stored: Instrument, instrument: Instrument) -> None:
    """A status that is simply edited holds from today, so that earlier runs are left alone."""
    today = Laboratory.current().today()
    if instrument.status != stored.status:
        stored.events.create(
            kind=Event.Kind.STATUS,
            on=today,
            status=instrument.status,
            previous_status=stored.status,
        )
    if instrument.location and stored.location not in ("", instrument.location):
        stored.events.create(kind=Event.Kind.MOVE, on=today, location=instrument.location)


def _save_if_changed(record: Any, stored: Any) -> None:
    if stored is None or model_to_dict(record) != model_to_dict(stored):
        record.save()


def _replace_rows(stored: QuerySet[AnyRow], rows: Sequence[AnyRow]) -> None:
    by_key = stored.in_bulk()
    for row in rows:
        _save_if_changed(row, by_key.pop(row.pk, None))
    for left_out in by_key.values():
        left_out.delete()
