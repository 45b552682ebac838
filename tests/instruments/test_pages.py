import csv
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from labuncert.instruments.models import Event, Instrument
from labuncert.lab.roles import Role

LIST, CSV = reverse("instruments:list"), reverse("instruments:csv")


@pytest.mark.parametrize("role", Role)
def test_everyone_reads_the_register_and_one_role_changes_it(client_as, balance, certify, role):
    client, is_manager = client_as(role), role == Role.EQUIPMENT_MANAGER
    for page in (LIST, balance.get_absolute_url(), certify({"U": "1"}).get_absolute_url()):
        response = client.get(page)
        assertContains(response, "B-1")
        assert ("/admin/instruments/certificate/" in response.text) == (is_manager and page != LIST)
    assertContains(client.get(CSV), "B-1")
    client.post(balance.get_absolute_url(), {"kind": "repair", "on": "2026-06-01"})
    assert Event.objects.exists() == is_manager
    statuses = [
        client.get(reverse(f"instruments:{page}")).status_code
        for page in ("import", "import-list", "import-certificate")
    ]
    assert statuses == ([200, 302, 302] if is_manager else [403] * 3)


def test_every_page_needs_a_sign_in(client, laboratory, balance, certify):
    certificate = certify()
    scan = reverse("instruments:scan", args=[certificate.pk])
    for page in (LIST, CSV, balance.get_absolute_url(), certificate.get_absolute_url(), scan):
        assert client.get(page).url.startswith(reverse("lab:sign-in"))


@pytest.mark.parametrize(
    ("query", "numbers"),
    [
        ({}, ["B-1", "R-1", "T-1"]),
        ({"search": "温度"}, ["T-1"]),
        ({"search": "balance c-2025"}, ["B-1"]),
        ({"search": "%"}, []),
        ({"parameter": "mass"}, ["B-1"]),
        ({"status": "out_of_service"}, ["R-1"]),
        ({"due": "overdue"}, ["B-1"]),
        ({"due": "30"}, ["B-1"]),
        ({"due": "60"}, ["B-1", "T-1"]),
        ({"due": "none"}, ["R-1"]),
        ({"order": "due"}, ["B-1", "T-1", "R-1"]),
        ({"due": "soon"}, []),
    ],
)
def test_the_list_and_its_csv_are_filtered_alike(manager, make_instrument, certify, query, numbers):
    certify({"U": "1"}, year=2025)
    thermometer = make_instrument(number="T-1", name="Thermometer", name_chinese="温度计")
    certify(instrument=thermometer, valid_until=date(2026, 7, 16))
    make_instrument(number="R-1", name="Rule", status="out_of_service")
    assert [each.number for each in manager.get(LIST, query).context["page"]] == numbers
    assert [row[0] for row in csv.reader(manager.get(CSV, query).text.splitlines())][1:] == numbers


@pytest.mark.parametrize("page", [LIST, CSV, reverse("admin:instruments_certificate_changelist")])
def test_a_longer_list_takes_no_more_queries(manager, make_instrument, certify, page):
    counts = []
    for _ in range(2):
        for _ in range(3):
            certify({"U": "1"}, instrument=make_instrument())
        with CaptureQueriesContext(connection) as queries:
            manager.get(page)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_peoples_text_stays_text(manager, make_instrument, certify):
    instrument = make_instrument(name="=1+1<script>", notes="<script>")
    certificate = certify(instrument=instrument, number="<script>")
    for page in (LIST, instrument.get_absolute_url(), certificate.get_absolute_url()):
        assertNotContains(manager.get(page), "<script>")
    assertContains(manager.get(CSV), "'=1+1")


def test_a_certificate_shows_both_the_error_and_the_correction(manager, certify):
    certificate = certify({"span": "1", "error": "0.20 mg"}, {"span": "2", "correction": "3 mg"})
    response = manager.get(certificate.get_absolute_url())
    assert [cells for _, cells in response.context["rows"]] == [
        ["+0.20 mg", "−0.20 mg"],
        ["−3 mg", "+3 mg"],
    ]
    assertContains(response, "Correction (add to the reading)")
    assert manager.get(reverse("instruments:scan", args=[certificate.pk])).status_code == 404


def test_drift_is_plotted_from_successive_certificates(manager, balance, certify):
    for year, error in ((2024, "0.1 mg"), (2025, "0.4 mg"), (2026, "0.2 mg")):
        certify({"span": "100", "error": error, "U": "0.2 mg"}, year=year)
    response = manager.get(balance.get_absolute_url())
    assertContains(response, "Mass: correction at 100 g")
    assertContains(response, "Largest step: 0.0003 g")


def test_a_failed_check_takes_the_instrument_out_of_service(manager, balance):
    event = {"kind": "check_failed", "on": "2026-06-16", "details": "3 mg high at 100 g"}
    early = manager.post(balance.get_absolute_url(), event)
    assertContains(early, "once it has happened")
    assertContains(early, "3 mg high at 100 g")
    response = manager.post(balance.get_absolute_url(), event | {"on": "2026-06-15"}, follow=True)
    assertContains(response, "Examine the results")
    assert Instrument.objects.get().status == "out_of_service"
