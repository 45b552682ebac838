from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from labuncert.instruments import services
from labuncert.instruments.models import Certificate, Entry, Instrument, Parameter
from labuncert.instruments.queries import UnconfirmedError
from labuncert.lab.roles import Role
from labuncert.text import RefusalError


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ([{"U": "1", "k": "0"}], "Row 1, k: This must be greater than 0"),
        ([{"U": "1", "k": "-2"}], "Row 1, k: This must be greater than 0"),
        ([{"U": "1", "k": ""}], "needs its coverage factor"),
        ([{"U": "1 (k=3)", "k": "2"}], "differs from the k"),
        ([{"U": "1", "p": "100"}], "from 50 to below 100"),
        ([{"U": "0"}], "Leave it blank if it is unknown"),
        ([{"U": "1", "unit": "mm"}], "mm is not a unit of “Mass”"),
        ([{"U": "1 s"}], "cannot be converted"),
        ([{"mpe": "2 digits"}], "need the resolution"),
        ([{"mpe": "1 % FS", "span": "10 ~ 50"}], "needs the full scale"),
        ([{"span": "5", "error": "±0.5"}], "one number with its sign"),
        ([{"span": "5", "error": "+/-0.5"}], "one number with its sign"),
        ([{"span": "5", "error": "(0.5)"}], "one number with its sign"),
        ([{"span": "5", "error": "0.5", "correction": "0.5"}], "opposite sign"),
        ([{"span": "0 ~ 50", "U": "1"}, {"span": "50 ~ 90", "U": "1"}], "overlaps"),
        ([{"span": "> 100", "U": "1"}, {"span": "0 ~ 1", "unit": "kg", "U": "1"}], "overlaps"),
        ([{"span": "5", "U": "1"}, {"span": "5.0", "U": "1"}], "given twice"),
        ([{"span": "1" * 101}], "up to 100 characters"),
        ([{"span": str(point)} for point in range(201)], "up to 200 rows"),
    ],
)
def test_a_faulty_entry_is_refused_with_its_reason(certify, entries, cause):
    with pytest.raises(RefusalError, match=cause):
        certify(*entries)
    assert not Certificate.objects.exists()


def test_entries_are_stored_tidily(certify):
    typed = {"span": "１００", "error": "−0,30 mg", "U": "U=0.20mg (k=2.1)", "k": "", "mpe": "/"}
    stored = certify(typed).entries.values_list("span", "error", "U", "k", "mpe").get()
    assert stored == ("100", "-0.30 mg", "0.20 mg", "2.1", "")


def test_the_unit_one_is_not_taken_for_the_parameters_own(certify):
    assert certify({"parameter": "humidity", "unit": "1", "U": "0.01"}).entries.get().unit == "1"


def test_dates_out_of_order_and_a_number_used_twice_are_refused(certify):
    certify()
    with pytest.raises(RefusalError, match="cannot expire"):
        certify(number="other", valid_until=date(2026, 2, 28))
    with pytest.raises(RefusalError, match="already has a certificate c-2026"):
        certify(number="c-2026")


@pytest.mark.parametrize(
    ("entry", "query"),
    [
        ({"U": "2 mg"}, "U is 0.002 g, but was 0.0002 g on certificate C-2025"),
        ({"U": "0.02 mg"}, "U is 0.00002 g, but was 0.0002 g"),
        ({"U": "0.2"}, "ten times off"),
        ({"U": "0.2 mg", "k": "20"}, "k = 20 is unusual"),
        ({"k": "2"}, "U is blank"),
        ({"U": "0.2 mg", "error": "0.3"}, "more than 100 times its U"),
        ({"U": "0.2 mg", "error": ""}, "this one gives none"),
    ],
)
def test_a_likely_slip_is_stored_only_once_it_is_confirmed(certify, entry, query):
    usual = {"span": "100", "error": "0.3 mg"}
    certify(usual | {"U": "0.2 mg"}, year=2025)
    with pytest.raises(UnconfirmedError, match=query):
        certify(usual | entry, confirmed=False)
    assert certify(usual | entry, confirmed=True).pk


@pytest.mark.parametrize(
    "entry", [{"U": "1.9 mg"}, {"U": "0.2", "unit": "mg"}, {"span": "100", "U": "2 ppm"}]
)
def test_an_ordinary_renewal_is_not_queried(certify, entry):
    certify({"U": "0.2 mg"}, year=2025)
    assert certify(entry, confirmed=False).pk


def test_a_correction_needs_a_reason_and_keeps_the_old_figure(certify, user):
    certificate = certify({"span": "1", "U": "0.2 mg"}, {"span": "2", "U": "0.3 mg"})
    entry = certificate.entries.first()
    entry.U = "0.4 mg"
    correction = {"user": user, "certificate": certificate, "entries": [entry]}
    with pytest.raises(RefusalError, match="Say why"):
        services.certificate_save(**correction)
    services.certificate_save(**correction, reason="Misread")
    assert list(Entry.history.values_list("U", "history_type", "history_change_reason")) == [
        ("0.3 mg", "-", "Misread"),
        ("0.4 mg", "~", "Misread"),
        ("0.3 mg", "+", None),
        ("0.2 mg", "+", None),
    ]


def test_a_certificate_stays_with_its_instrument_and_a_withdrawal_is_final(
    certify, make_instrument
):
    certificate = certify()
    change = {"user": None, "certificate": certificate, "reason": "Recalled"}
    certificate.instrument = make_instrument()
    with pytest.raises(RefusalError, match="cannot move"):
        services.certificate_save(**change, entries=[])
    services.certificate_withdraw(**change)
    with pytest.raises(RefusalError, match="already withdrawn"):
        services.certificate_save(**change, entries=[])


def test_what_is_in_use_cannot_be_deleted(balance, certify):
    certificate = certify({"U": "1"})
    for record in (balance, Parameter.objects.get(key="mass")):
        with pytest.raises(RefusalError, match="is in use"):
            services.record_delete(user=None, record=record, reason="Tidying")
    for record in (certificate, balance):
        services.record_delete(user=None, record=record, reason="Entered twice")
    assert not Instrument.objects.exists()


def test_a_late_record_of_an_event_does_not_undo_a_later_one(balance):
    record = {"user": None, "instrument": balance, "kind": "move"}
    services.event_record(**record, on=date(2026, 5, 2), location="Room 2")
    services.event_record(**record, on=date(2026, 5, 1), location="Room 1")
    assert Instrument.objects.get().location == "Room 2"


def test_an_edited_status_holds_from_today(balance, today):
    balance.status = "retired"
    services.instrument_save(user=None, instrument=balance, characteristics=[])
    assert balance.status_on(date(2026, 6, 14)) == "in_service"
    assert balance.status_on(today) == "retired"


def test_only_an_equipment_manager_changes_the_register(balance, certify, make_user, today):
    user = make_user(*(role for role in Role if role != Role.EQUIPMENT_MANAGER))
    certificate = certify()
    for service, values in (
        (services.parameter_save, {"parameter": Parameter.objects.first()}),
        (services.instrument_create, {"number": "2", "name": "Rule"}),
        (services.certificate_save, {"certificate": certificate, "entries": [], "reason": "x"}),
        (services.certificate_withdraw, {"certificate": certificate, "reason": "x"}),
        (services.record_delete, {"record": certificate, "reason": "x"}),
        (services.event_record, {"instrument": balance, "kind": "repair", "on": today}),
    ):
        with pytest.raises(PermissionDenied):
            service(user=user, **values)
