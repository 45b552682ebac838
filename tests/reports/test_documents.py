import io
import re

import pytest
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from labuncert import gum
from labuncert.lab.files import file_store
from labuncert.methods.models import Method
from labuncert.reports import documents
from labuncert.reports.dossier import Dossier
from labuncert.runs import services
from labuncert.runs.content import Content
from tests.pdfs import pdf_attachments, pdf_pages, pdf_text
from tests.running import findings


def draft(run):
    return documents.report_pdf(Dossier.of(run))


def absent(phrases, text):
    text = "".join(text.split())
    return [phrase for phrase in phrases if "".join(phrase.split()) not in text]


def picture():
    file = io.BytesIO()
    Image.new("RGB", (60, 20), "navy").save(file, "PNG")
    return file_store(name="picture.png", content=file.getvalue())


def test_an_issued_report_has_what_the_rules_ask(bench, laboratory):
    bench.make_real()
    laboratory.logo = bench.signatory.signature = picture()
    laboratory.save()
    bench.signatory.save()
    today = laboratory.today().isoformat()
    details = {
        "customer": "<b>Mill</b> & 纺织厂",
        "deviations": "Dried for 35 min",
        "place": "Hall 2",
    }
    run = bench.enter("flame", details | {"received_on": today})
    services.run_simulate(
        user=bench.technician, run=run, key="spread.specimens.after", trials=10**5
    )
    report = bench.issue(run)
    pdf = bytes(report.pdf.content)
    pages = pdf_pages(pdf)
    for number, page in enumerate(pages, 1):
        assert not absent([report.number, f"Page {number} of {len(pages)}"], page)
    wanted = [
        *("Example laboratory", "1 Example Road", "GB/T 14644-2014", "Plain cotton fabric"),
        *details.values(),
        *("Date received", "Date of issue", "CERT-EX-01", "U = 0.5 % (k = 2)"),
        *("16.91 s ± 0.38 s", "16.42 s ± 0.42 s", "Uniformity of the fabric", "Monte Carlo"),
        *("Test technician", "Test reviewer", "Test signatory", "only in full", "End of report"),
    ]
    assert not absent(wanted, " ".join(pages))
    assert absent(["DRAFT", "example, and"], " ".join(pages)) == ["DRAFT", "example, and"]
    assert len(PdfReader(io.BytesIO(pdf)).pages[0].images) >= 1
    budget = gum.read_budget(pdf_attachments(pdf)["spread.specimens.before.json"])
    assert pytest.approx(0.3746, abs=1e-4) == gum.evaluate(budget).U


def test_a_draft_is_marked_and_is_there_even_with_nothing_entered(bench):
    run = services.run_begin(
        user=bench.technician, method=Method.objects.get(built_in="water-vapour")
    )
    assert not absent(["DRAFT", "not complete", "Enter the readings"], pdf_text(draft(run)))


def test_exclusions_warnings_and_a_runs_own_coverage_are_printed(bench):
    changes = {"cell:specimens:2:m0": "51.0", "cell:specimens:2:": "Crucible cracked"}
    run = bench.check(bench.enter("ash-low", changes | {"coverage": "k=3"}))
    wanted = ["51.0", "Crucible cracked", "scatter more than", "As the method has it", "own choice"]
    assert not absent([*wanted, "0.064 % ± 0.021 %"], pdf_text(draft(run)))


def test_a_report_in_both_languages(bench):
    wanted = [
        "示例实验室",
        "Example laboratory",
        "委托方",
        "透湿率",
        "以下空白",
        "End of report",
        "9570",
    ]
    assert not absent(wanted, pdf_text(draft(bench.enter("vapour", {"customer": "Mill"}))))


def test_a_certificate_shows_the_correction_that_its_results_hold(bench):
    bench.correct("EX-05", correction="-0.4")
    point = "cell:temperatures.1.ironing.180:0"
    cells = {f"{point}:Tx": "180", f"{point}:To": "178.1"}
    text = pdf_text(draft(bench.enter("calibration", cells | {"language": "en"})))
    assert not absent(["180 178.1 −0.4 2.3", "is the correction to To"], text)


def test_a_correction_that_decides_a_verdict_is_printed_and_outlives_its_certificate(bench):
    run = bench.enter("calibration", {"cell:forces.1:0:F": "19.8", "language": "en"})
    gauge = Content.stored(run).instruments["force_gauge"].number
    bench.correct(gauge, correction="0.6")
    report = bench.issue(run)
    assert not absent(["19.8 → 20.4", "An arrow leads"], pdf_text(bytes(report.pdf.content)))
    bench.correct(gauge, correction="0")
    assert findings(run).verdict == "fail"


@pytest.mark.parametrize(
    ("correction", "shown"), [("1.1", "21.0"), ("0.23456", "20.135"), ("0.1004", "20.0004")]
)
def test_a_corrected_reading_is_rounded_but_not_onto_its_limit(bench, correction, shown):
    run = bench.enter("calibration", {"cell:forces.1:0:F": "19.9"})
    bench.correct(Content.stored(run).instruments["force_gauge"].number, correction=correction)
    (first, *_) = (each for each in findings(run).judged if each.item.symbols[0] == "F")
    assert (str(first.corrected(0, "F")), first.verdict) == (shown, "fail")


def test_few_degrees_of_freedom_are_not_said_to_cover_95_percent(bench):
    points = "specimens.before", "specimens.after"
    blank = {f"cell:{point}:{row}:t": "" for point in points for row in range(3, 10)}
    text = pdf_text(draft(bench.enter("flame", blank | {"coverage": "k=2", "language": "en"})))
    assert "coverage probability of only 82 %" in text  # t with 2 degrees of freedom: 2/√6
    assert "about 95 %" not in text


def test_a_three_station_certificate_is_a_few_pages_in_chinese(bench):
    run = bench.enter("calibration", {"cell:gaps.2:0:g_rm": "0.08"})
    pdf = draft(run)
    text = pdf_text(pdf)
    assert len(pdf_pages(pdf)) <= 5
    assert len(pdf_attachments(pdf)) == 48
    wanted = [
        "校准证书",
        "CERT-EX-09",
        "0.08 ✗",
        "不合格 上下加热块间隙：工位 2",
        "最大示值误差",
        "21.5",
    ]
    assert not absent(wanted, text)
    assert absent(["检定证书", "校准间隔", "附录"], text) == ["检定证书", "校准间隔", "附录"]
    assert set(re.findall("[A-Za-z]{5,}", text)) == set()
    annexed = pdf_text(draft(bench.change(run, {"has_annex": "True", "agreed_interval": "1 年"})))
    assert not absent(["附录", "全部 24 个测量点", "校准间隔"], annexed)


def test_the_raw_record_filled_and_blank(bench, signed_in_client):
    run = bench.enter("calibration")
    filled = pdf_text(signed_in_client.get(reverse("reports:record", args=[run.pk])).content)
    assert not absent(["原始记录", "100.14", "150.2", "EX-09 塞尺", "示例委托方"], filled)
    blank = pdf_text(
        signed_in_client.get(reverse("reports:blank-record", args=[run.method_id])).content
    )
    assert not absent(
        ["Raw record", "3 Sublimation 210 °C", "0.06 mm in use", "Serial number"], blank
    )
