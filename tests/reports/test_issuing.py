import csv
import json
from concurrent.futures import ThreadPoolExecutor
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from labuncert import gum
from labuncert.instruments.services import certificate_withdraw
from labuncert.lab.models import StoredFile
from labuncert.reports import issuing
from labuncert.reports.impact import impact_on
from labuncert.reports.models import Report
from labuncert.runs.content import Content
from labuncert.runs.models import Point, Result, State
from labuncert.runs.results import results_refresh
from labuncert.text import RefusalError
from tests.pdfs import pdf_text
from tests.running import fields, fresh, result


@pytest.fixture
def quick_pdfs(monkeypatch):
    """For tests of numbering and records, which need not wait for a layout."""

    def numbered(_dossier, issue):
        return f"%PDF-{issue.number}".encode()

    monkeypatch.setattr(issuing, "report_pdf", numbered)


def verify():
    output = StringIO()
    try:
        call_command("verify", stdout=output)
    except CommandError:
        return output.getvalue()
    return None


def test_numbers_follow_the_labs_pattern_and_examples_use_none(bench, laboratory, quick_pdfs):
    assert bench.issue(bench.enter()).number == "EXAMPLE-001"
    bench.make_real()
    year = laboratory.today().year
    numbers = [bench.issue(bench.enter()).number for _ in range(2)]
    assert numbers == [f"R-{year}-0001", f"R-{year}-0002"]


def test_concurrent_issues_leave_no_gap_and_no_duplicate(transactional_db, bench, quick_pdfs):
    runs = [bench.check(bench.enter()) for _ in range(4)]

    def issue(run):
        try:
            return issuing.report_issue(user=bench.signatory, run=run)
        except RefusalError:  # the same run's other click came first
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        reports = list(filter(None, pool.map(issue, runs * 2)))
    assert sorted(report.sequence for report in reports) == [1, 2, 3, 4]
    assert all(bytes(each.pdf.content) == f"%PDF-{each.number}".encode() for each in reports)
    assert StoredFile.objects.count() == 4


def test_a_failure_while_issuing_leaves_nothing(bench, quick_pdfs, monkeypatch):
    run = bench.check(bench.enter())
    monkeypatch.setattr(issuing, "search_index", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        issuing.report_issue(user=bench.signatory, run=run)
    assert (fresh(run).state, StoredFile.objects.count()) == (State.CHECKED, 0)


def test_a_correction_while_the_pdf_is_made_stops_the_issue(bench, monkeypatch):
    run = bench.check(bench.enter())
    monkeypatch.setattr(issuing, "report_pdf", lambda *_: bench.correct("EX-01", U="2 %"))
    with pytest.raises(RefusalError):
        issuing.report_issue(user=bench.signatory, run=run)
    assert not Report.objects.exists()


def test_an_issued_report_outlives_its_certificate(bench, quick_pdfs, signed_in_client):
    report = bench.issue(bench.enter())
    certificate = bench.correct("EX-01", U="2 %")
    assert result(report.run).reported.U == "0.38"
    first, _ = impact_on(fresh(report.run)).changed
    assert (first.before.statement, first.after.statement) == (
        "T = 16.91 s ± 0.38 s",
        "T = 16.91 s ± 0.48 s",
    )
    certificate_withdraw(user=None, certificate=certificate, reason="Forged")
    page = signed_in_client.get(reverse("reports:certificate-impact", args=[certificate.pk]))
    assert "CERT-EX-01 was withdrawn" in page.text
    assert "± 0.38 s" in signed_in_client.get(report.run.get_absolute_url()).text
    assert signed_in_client.get(reverse("reports:pdf", args=[report.run_id])).content == bytes(
        report.pdf.content
    )
    assert verify() is None


def test_a_correction_shows_a_changed_verdict_even_for_a_draft_since_listed(bench):
    run = bench.enter("scorch")
    bench.correct("EX-05", correction="2.5")
    results_refresh([fresh(run)])
    verdicts = [(each.before.verdict, each.after.verdict) for each in impact_on(fresh(run)).changed]
    assert verdicts == [("", ""), ("", ""), ("pass", "fail"), ("pass", "fail")]


@pytest.mark.parametrize("is_issued", [False, True])
def test_a_correction_shows_the_plain_readings_whose_verdict_it_changes(
    bench, quick_pdfs, is_issued
):
    run = bench.enter("calibration", {"cell:forces.1:0:F": "19.8"})
    gauge = Content.stored(run).instruments["force_gauge"].number
    if is_issued:
        bench.issue(run)
    assert not impact_on(fresh(run)).changed
    bench.correct(gauge, correction="0.6")
    results_refresh([fresh(run)])
    changes = [(each.before, each.after) for each in impact_on(fresh(run)).changed]
    assert changes == [(("F: 19.8 N", "pass"), ("F: 19.8 → 20.4 N", "fail"))]


def test_a_replacement_names_the_original_and_the_reason(bench, signed_in_client):
    original = bench.issue(bench.enter("ash-high"))
    draft, again = (
        issuing.report_replace(user=bench.technician, run=original.run, reason="Wrong customer")
        for _ in range(2)
    )
    assert (again, fields(draft)) == (draft, fields(original.run))

    def ask(**form):
        return signed_in_client.post(reverse("reports:verify"), form).text

    def pdf(content):
        return SimpleUploadedFile("report.pdf", content)

    assert "It is current" in ask(number="example-001")
    replacement = bench.issue(bench.change(draft, {"customer": "The right one"}))
    text = pdf_text(bytes(replacement.pdf.content))
    assert "Replaces report EXAMPLE-001. Reason: Wrong customer" in text
    answer = ask(pdf=pdf(bytes(original.pdf.content)))
    assert "exactly as it was issued" in answer
    assert "Replaced by EXAMPLE-002" in answer
    assert "not a report as we issued it" in ask(pdf=pdf(bytes(original.pdf.content) + b" "))
    assert "no report with this number" in ask(number="EXAMPLE-003")
    assert "Choose a PDF or give a number" in ask()


def alter_u(report):
    report.results["spread.specimens.before"]["U"] *= 1.001
    report.save()


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda _: StoredFile.objects.update(content=b"%PDF-other"), "PDF does not match"),
        (lambda _: Result.objects.update(budget_file="{}"), "budget file of spread"),
        (lambda _: Point.objects.update(rows=[]), "readings or details differ"),
        (lambda _: Report.objects.update(sequence=2), "2 numbers were given, 1 are here"),
        (lambda report: report.delete(), "its report is missing"),
        (alter_u, "U was issued as"),
    ],
)
def test_verify_finds_damage(bench, quick_pdfs, damage, fault):
    report = bench.issue(bench.enter())
    assert verify() is None
    damage(report)
    assert fault in verify()


def test_a_damaged_pdf_is_not_served(bench, quick_pdfs, signed_in_client):
    report = bench.issue(bench.enter())
    StoredFile.objects.update(content=b"%PDF-other")
    page = signed_in_client.get(reverse("reports:pdf", args=[report.run_id]), follow=True)
    assert "The stored PDF is damaged" in page.text


def test_a_reports_page_says_that_its_certificate_changed(bench, quick_pdfs, signed_in_client):
    address, notice = bench.issue(bench.enter()).run.get_absolute_url(), "CERT-EX-01 was corrected"
    assert notice not in signed_in_client.get(address).text
    bench.correct("EX-01", U="1 %")
    assert notice in signed_in_client.get(address).text


@pytest.mark.parametrize(
    ("typed", "is_found"), [("ｅｘａｍｐｌｅ－００１", True), ("EXAMPLE-00", False), ("－", False)]
)
def test_a_number_is_verified_in_either_width(bench, quick_pdfs, signed_in_client, typed, is_found):
    report = bench.issue(bench.enter())
    page = signed_in_client.post(reverse("reports:verify"), {"number": typed})
    assert page.context["report"] == (report if is_found else None)


def test_export(bench, laboratory, quick_pdfs, tmp_path):
    bench.make_real()
    for pattern in ("A/{number}", "A_{number}"):
        laboratory.number_pattern = pattern
        laboratory.save()
        bench.issue(bench.enter())
    for _ in range(2):
        call_command("export_reports", tmp_path / "out", stdout=StringIO())
    with (tmp_path / "out/index.csv").open(encoding="utf-8-sig") as file:
        index = {row["number"]: tmp_path / "out" / row["file"] for row in csv.DictReader(file)}
    assert {number: path.read_bytes() for number, path in index.items()} == {
        "A/1": b"%PDF-A/1",
        "A_1": b"%PDF-A_1",
    }
    budget = gum.read_budget((tmp_path / "out/A_1/spread.specimens.after.json").read_bytes())
    assert gum.evaluate(budget).reported.U == "0.42"
    assert json.loads((tmp_path / "out/A_1.method.json").read_bytes())["format"] == 1
    index["A/1"].write_bytes(b"someone's own file")
    with pytest.raises(CommandError, match="exists and differs"):
        call_command("export_reports", tmp_path / "out")
