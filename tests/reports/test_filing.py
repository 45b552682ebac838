from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from labuncert.instruments.resolving import Standing
from labuncert.reports import issuing
from labuncert.reports.views.filing import a_year_from


@pytest.fixture
def file(bench, signed_in_client, monkeypatch):
    monkeypatch.setattr(issuing, "report_pdf", lambda _, issue: f"%PDF-{issue.number}".encode())

    def in_register(report, **choices):
        address = reverse("reports:file", args=[report.run_id])
        proposed = signed_in_client.get(address).context["form"].data
        assert signed_in_client.post(address, proposed | choices).status_code == 302
        return bench.instruments["EX-12"].certificates.get(withdrawn=False)

    return in_register


def figures(certificate):
    return {entry.span: (entry.error, entry.U, entry.k) for entry in certificate.entries.all()}


def test_one_series_is_filed_as_it_stands_and_serves_later_runs(bench, file, laboratory):
    report = bench.issue(bench.enter("calibration"))
    certificate = file(report, errors_of="indication_error:temperatures.1.ironing")
    assert (certificate.number, certificate.scan) == (report.number, report.pdf)
    assert figures(certificate)["150"] == ("-0.2", "1.1", "2")
    standing = Standing(certificate.instrument, laboratory.today())
    assert standing.correction("temperature", Decimal(150), "°C") == Decimal("0.2")


def test_all_series_together_state_no_correction_and_a_larger_u(bench, file):
    report = bench.issue(bench.enter("calibration"))
    # At 210 °C the largest error is 211 − 209.8, and its U is 1.1.
    assert figures(file(report))["210"] == ("", "2.3", "2")
    assert file(report).instrument.certificates.count() == 1


def test_filing_a_replacement_withdraws_the_original(bench, file):
    report = bench.issue(bench.enter("calibration"))
    original = file(report)
    draft = issuing.report_replace(user=bench.technician, run=report.run, reason="Misread")
    assert file(bench.issue(draft)).number == "EXAMPLE-002"
    original.refresh_from_db()
    assert original.withdrawal_reason == "Replaced by EXAMPLE-002."


def test_a_year_ends_on_the_eve_of_its_anniversary():
    days = [date(2026, 12, 20), date(2027, 1, 1), date(2028, 2, 29)]
    assert list(map(a_year_from, days)) == [
        date(2027, 12, 19),
        date(2027, 12, 31),
        date(2029, 2, 28),
    ]
