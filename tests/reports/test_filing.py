from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from labuncert import gum
from labuncert.instruments.models import Parameter
from labuncert.instruments.resolving import Standing
from labuncert.reports import filing, issuing
from labuncert.reports.views.filing import a_year_from
from tests.running import result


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


def test_results_may_be_filed_as_corrections_and_keep_their_degrees_of_freedom(bench, file):
    report = bench.issue(bench.enter("calibration"))
    series = "indication_error:temperatures.1.ironing"
    entry = file(report, errors_of=series, column="correction").entries.get(span="150")
    assert (entry.error, entry.correction) == ("", "-0.2")
    assert int(entry.dof) == int(result(report.run, f"{series.replace(':', '.')}.150").dof)


def test_series_at_different_readings_are_not_joined_into_one_curve(db):
    def point(nominal, series, error):
        quantity = {"unit": "g", "value": error, "sources": [{"kind": "standard", "u": "0.1"}]}
        budget = gum.parse_budget({"model": "E = x", "quantities": {"x": quantity}})
        return filing.CalibratedPoint(Decimal(nominal), series, series, gum.evaluate(budget))

    points = [point("101.5", "1", "1.5"), point("98.5", "2", "-1.5")]
    entries = filing.entries_for(points, Parameter.objects.get(key="mass"), None, "error")
    assert [(entry.get("error"), entry["U"]) for entry in entries] == [(None, "1.70")] * 2


def test_issuing_a_replacement_withdraws_the_original(bench, file):
    report = bench.issue(bench.enter("calibration"))
    original = file(report)
    draft = issuing.report_replace(user=bench.technician, run=report.run, reason="Misread")
    replacement = bench.issue(draft)
    original.refresh_from_db()
    assert original.withdrawal_reason == "Replaced by EXAMPLE-002."
    assert file(replacement).number == "EXAMPLE-002"


def test_a_year_ends_on_the_eve_of_its_anniversary():
    days = [date(2026, 12, 20), date(2027, 1, 1), date(2028, 2, 29)]
    assert list(map(a_year_from, days)) == [
        date(2027, 12, 19),
        date(2027, 12, 31),
        date(2029, 2, 28),
    ]
