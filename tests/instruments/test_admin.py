import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from labuncert.instruments import services
from labuncert.instruments.models import Certificate, Entry, Instrument, Parameter
from labuncert.instruments.selectors import instruments_matching
from labuncert.lab.roles import Role

SCAN = b"%PDF-1.7 a scan"


def url(page, *keys):
    return reverse(f"admin:instruments_{page}", args=keys)


def rows(prefix, *figures):
    mass = Parameter.objects.get(key="mass").pk
    data = {
        f"{prefix}-{position}-{column}": text
        for position, row in enumerate(figures)
        for column, text in ({"parameter": mass, "unit": "g", **row} if row else {}).items()
    }
    stored = sum("id" in row for row in figures)
    return data | {f"{prefix}-TOTAL_FORMS": len(figures), f"{prefix}-INITIAL_FORMS": stored}


@pytest.fixture
def form(balance):
    def fill(*entries, **fields):
        return {
            "instrument": balance.pk,
            "kind": "calibration",
            "number": "C-2026",
            "calibrated_on": "2026年3月1日",
            "valid_until": "2027-02-28",
            **rows("entries", *entries),
            **fields,
        }

    return fill


@pytest.mark.parametrize("role", Role)
def test_only_an_equipment_manager_opens_the_pages(client_as, balance, certify, role):
    certificate, client = certify({"U": "1"}), client_as(role)
    keys = {"instrument": balance.pk, "certificate": certificate.pk}
    keys["parameter"] = Parameter.objects.create(key="ph", name="pH", unit="1").pk
    pages = [url("certificate_withdraw", certificate.pk)]
    for model, key in keys.items():
        pages += [url(f"{model}_changelist") + "?q=B-1", url(f"{model}_add")]
        pages += [url(f"{model}_{page}", key) for page in ("change", "history", "delete")]
    statuses = {client.get(page).status_code for page in pages}
    statuses.add(client.post(url("certificate_paste")).status_code)
    assert statuses == {200 if role == Role.EQUIPMENT_MANAGER else 403}


def test_an_instrument_is_added_with_its_characteristics(manager):
    data = {"number": "B-9", "name": "Balance", "status": "in_service"}
    data |= rows("characteristics", {"resolution": "0.1mg"}, {})
    response = manager.post(url("instrument_add"), data)
    instrument = Instrument.objects.get()
    assert response.url == instrument.get_absolute_url()
    assert instrument.characteristics.get().resolution == "0.1 mg"
    again = manager.post(url("instrument_add"), data | {"number": "b-9"})
    assertContains(again, "Another instrument has the number b-9")


def test_a_chinese_name_is_enough_and_a_number_is_found_in_either_width(manager):
    data = {"number": "ＴＰ－01", "status": "in_service"} | rows("characteristics")
    assertContains(manager.post(url("instrument_add"), data), "The instrument needs a name")
    manager.post(url("instrument_add"), data | {"number": "ＴＰ－０１", "name_chinese": "电子天平"})
    assert str(instruments_matching("TP-01").get()) == "ＴＰ－０１ 电子天平"


def test_a_certificate_is_added_with_its_scan(manager, form):
    data = form({"U": "0.2mg", "k": "k=2"}, {}, scan_file=SimpleUploadedFile("scan.pdf", SCAN))
    response = manager.post(url("certificate_add"), data)
    certificate = Certificate.objects.get()
    assert response.url == certificate.get_absolute_url()
    assert certificate.calibrated_on == date(2026, 3, 1)
    assert list(certificate.entries.values_list("U", "k")) == [("0.2 mg", "2")]
    assert manager.get(reverse("instruments:scan", args=[certificate.pk])).content == SCAN


@pytest.mark.parametrize(
    ("entries", "fields", "cause"),
    [
        ([{"U": "1", "k": "0"}], {}, "must be greater than 0"),
        ([{"U": "1", "k": "2", "unit": "s"}], {}, "s is not a unit of “Mass”"),
        ([{"U": "1", "k": "2", "unit": ""}], {}, "This field is required"),
        ([{"span": "0~50", "mpe": "1"}, {"span": "40~90", "mpe": "1"}], {}, "overlaps"),
        ([{"mpe": "1"}], {"valid_until": "2026-01-01"}, "cannot expire"),
        ([{"mpe": "1"}], {"calibrated_on": "03/04/2026"}, "could mean"),
        ([{"mpe": "1"}], {"instrument": ""}, "This field is required"),
    ],
)
def test_a_refusal_keeps_what_was_typed(manager, form, entries, fields, cause):
    data = form(*entries, **fields, scan_file=SimpleUploadedFile("scan.pdf", SCAN))
    response = manager.post(url("certificate_add"), data)
    for text in (cause, 'value="C-2026"', 'value="1"', "Choose the scan again"):
        assertContains(response, text)
    assertNotContains(response, "onstraint")
    assert not Certificate.objects.exists()


def test_a_renewal_starts_from_the_last_rows_but_not_their_findings(manager, certify):
    last = certify({"span": "100", "error": "0.3 mg", "U": "0.2 mg", "mpe": "1 mg"}, issuer="NIM")
    response = manager.get(url("certificate_add"), {"renew": last.pk})
    (row,) = response.context["entries"].forms
    shown = [row[column].value() for column in ("span", "k", "mpe", "error", "U")]
    assert shown == ["100", "2", "1 mg", None, None]
    assertContains(response, 'placeholder="was 0.2 mg"')
    assertContains(response, 'value="NIM"')


def test_rows_that_a_renewal_leaves_as_they_were_are_stored(manager, certify, form):
    last = certify({"mpe": "1 mg"}, year=2025)
    manager.post(url("certificate_add") + f"?renew={last.pk}", form({"mpe": "1 mg"}))
    assert Certificate.objects.get(number="C-2026").entries.get().mpe == "1 mg"


def test_a_tick_confirms_only_the_query_that_was_shown(manager, certify, form):
    certify({"U": "0.2 mg"}, year=2025)
    queried = manager.post(url("certificate_add"), form({"U": "2 mg", "k": "2"}))
    assertContains(queried, "ten times off")
    tick = re.search(r'name="confirmed" value="(\w+)"', queried.text)[1]
    other = manager.post(url("certificate_add"), form({"U": "2", "k": "2"}, confirmed=tick))
    assertContains(other, "U is 2 g")
    assert Certificate.objects.count() == 1
    manager.post(url("certificate_add"), form({"U": "2 mg", "k": "2"}, confirmed=tick))
    assert Certificate.objects.first().entries.get().U == "2 mg"


def test_a_correction_changes_adds_and_removes_rows_under_its_reason(manager, certify, form):
    certificate = certify(*({"span": point, "mpe": "1"} for point in "123"))
    kept, changed, removed = certificate.entries.values("id", "span", "mpe")
    data = form(kept, changed | {"mpe": "2"}, removed | {"DELETE": "on"}, {"span": "3", "mpe": "4"})
    del data["instrument"]
    page = url("certificate_change", certificate.pk)
    assertContains(manager.post(page, data), "This field is required")
    response = manager.post(page, data | {"change_reason": "Misread"}, follow=True)
    assert response.request["PATH_INFO"] == reverse(
        "reports:certificate-impact", args=[certificate.pk]
    )
    assert list(Entry.objects.values_list("span", "mpe")) == [("1", "1"), ("2", "2"), ("3", "4")]
    assert Entry.history.filter(history_change_reason="Misread").count() == 3
    assertContains(manager.get(url("certificate_history", certificate.pk)), "Reason: Misread")


def test_a_withdrawal_needs_a_reason_and_closes_the_certificate(manager, certify, form):
    certificate = certify({"U": "1"})
    page = url("certificate_withdraw", certificate.pk)
    assertContains(manager.post(page, {"reason": " "}), "This field is required")
    assertContains(manager.post(page, {"reason": "Recalled"}, follow=True), "C-2026 is withdrawn")
    change = manager.post(url("certificate_change", certificate.pk), form(), follow=True)
    assertContains(change, "cannot be changed")
    assertContains(change, "Reason: Recalled")
    assert Entry.objects.exists()


def test_deleting_is_for_what_nothing_rests_on(manager, balance, certify):
    certificate, data = certify({"U": "1"}), {"post": "yes", "change_reason": "Entered twice"}
    assertContains(manager.post(url("instrument_delete", balance.pk), data), "protected")
    manager.post(url("certificate_delete", certificate.pk), data)
    assert not Certificate.objects.exists()
    assert Certificate.history.first().history_change_reason == "Entered twice"


def test_certificates_are_filtered_by_validity(manager, certify):
    certify(year=2025)
    certify()
    services.certificate_withdraw(user=None, certificate=certify(number="W"), reason="Recalled")
    for validity, number in (("valid", "C-2026"), ("expired", "C-2025")):
        response = manager.get(url("certificate_changelist"), {"validity": validity})
        assert [each.number for each in response.context["cl"].result_list] == [number]


def test_a_parameter_keeps_its_key_and_its_kind_of_unit(manager):
    data = {"name": "Density", "key": "density", "unit": "g/cm3"}
    assertContains(manager.post(url("parameter_add"), data | {"key": "mass"}), "has this key")
    manager.post(url("parameter_add"), data)
    density = Parameter.objects.get(key="density", unit="g/cm³")
    change = data | {"unit": "g", "change_reason": "Tidying"}
    assertContains(manager.post(url("parameter_change", density.pk), change), "same kind")
    mass = Parameter.objects.get(key="mass")
    assert manager.get(url("parameter_delete", mass.pk)).status_code == 403
