from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from labuncert import gum
from labuncert.instruments.models import Parameter
from labuncert.instruments.resolving import InstrumentError, Standing
from labuncert.instruments.services import certificate_create
from labuncert.methods.method_file import parse_method
from labuncert.methods.resolving.entries import Entries, Row
from labuncert.methods.resolving.resolve import resolve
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
        return bench.instruments["EX-12"].certificates.get(number=report.number)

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


def point(nominal, series, error):
    quantity = {"unit": "g", "value": error, "sources": [{"kind": "standard", "u": "0.1"}]}
    budget = gum.parse_budget({"model": "E = x", "quantities": {"x": quantity}})
    return filing.CalibratedPoint(Decimal(nominal), series, series, gum.evaluate(budget))


def test_together_a_good_series_does_not_hide_a_worse_one_read_elsewhere(db):
    good = [point("50", "outside", "0"), point("100", "outside", "0")]
    worse = [point("49.4", "inside", "-0.6"), point("100.8", "inside", "0.8")]
    entries = filing.entries_for(good + worse, Parameter.objects.get(key="mass"), None, "error")
    assert [entry["U"] for entry in entries] == ["0.80", "1.00", "1.00", "1.00"]


def test_series_at_different_readings_are_not_joined_into_one_curve(db):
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


def test_an_older_certificate_does_not_stand_in_for_a_replaced_one(bench, file, laboratory):
    report = bench.issue(bench.enter("calibration"))
    tester, today = bench.instruments["EX-12"], laboratory.today()
    entry = {"parameter": "temperature", "unit": "°C", "U": "1", "k": "2"}
    dates = {"calibrated_on": today - timedelta(300), "valid_until": today + timedelta(60)}
    certificate_create(user=None, instrument=tester, number="Old", entries=[entry], **dates)
    file(report)
    draft = issuing.report_replace(user=bench.technician, run=report.run, reason="Misspelt")
    replacement = bench.issue(draft)
    with pytest.raises(InstrumentError, match="EXAMPLE-001 was withdrawn"):
        Standing(tester, today).certificate("temperature")
    assert file(replacement) == Standing(tester, today).certificate("temperature")


def test_the_points_of_a_calliper_are_one_series_and_two_channels_are_not():
    def series(*shown):
        options = [{"key": f"p{number}"} for number in range(len(shown))]
        sources = [{"kind": "standard", "u": "0.005"}]
        budget = {"model": "E = L - L_s", "quantities": {"L": {}, "L_s": {"sources": sources}}}
        columns = [{"symbol": symbol, "unit": "mm"} for symbol in ("L", "L_s")]
        definition = parse_method(
            {
                "name": "M",
                "conditions": [{"key": "at", "name": "At", "options": options}],
                "tables": [{"key": "t", "name": "T", "over": ["at"], "columns": columns}],
                "items": [
                    {"kind": "measurand", "key": "E", "name": "E", "table": "t", "budget": budget}
                ],
            }
        )
        rows = {f"t.p{at}": [Row({"L": L, "L_s": true})] for at, (L, true) in enumerate(shown)}
        points = filing.calibrated_points(resolve(definition, Entries(rows)), "E")
        return len({point.series for point in points})

    assert series(("41.21", "41.2"), ("81.52", "81.5")) == 1
    assert series(("41.24", "41.2"), ("41.16", "41.2")) == 2


def test_a_year_ends_on_the_eve_of_its_anniversary():
    days = [date(2026, 12, 20), date(2027, 1, 1), date(2028, 2, 29)]
    assert list(map(a_year_from, days)) == [
        date(2027, 12, 19),
        date(2027, 12, 31),
        date(2029, 2, 28),
    ]
