"""Lists of instruments, and the pages and the command that import them and certificates."""

from datetime import date
from io import BytesIO, StringIO

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse
from pytest_django.asserts import assertContains

from labuncert.instruments.list_import import list_import, propose_list
from labuncert.instruments.models import Certificate, Instrument
from labuncert.text import RefusalError
from tests.instruments.dcc_files import ERROR, POINTS, certificate, column, reals, table

pytestmark = pytest.mark.django_db

LEDGER = """仪器设备台账
序号,设备编号,设备名称,规格型号,出厂编号,状态,证书编号,校准日期,有效期至,保管人
1,007,电子天平,TLE204,0012,在用,JL-1,2026/3/1,2027年2月28日,甲
2,008,秒表,PC396,,停用,,,2026.9.30,
"""
UNTAGGED = certificate(table(POINTS, column("", reals("-0.12 0.05", U="0.04"))), due="")


def propose(content, name="list.csv", **answers):
    content = content.encode() if isinstance(content, str) else content
    return propose_list(file_name=name, content=content, answers=answers)


@pytest.mark.parametrize("encoding", ["utf-8", "gbk", "utf-16"])
def test_a_ledger_is_imported_and_nothing_in_it_is_lost(encoding):
    list_import(user=None, proposal=propose(LEDGER.encode(encoding)))
    assert list(Instrument.objects.values_list("number", "serial_number", "status", "notes")) == [
        ("007", "0012", "in_service", "保管人: 甲"),
        ("008", "", "out_of_service", "有效期至: 2026-09-30"),
    ]
    assert list(Certificate.objects.values_list("number", "calibrated_on", "valid_until")) == [
        ("JL-1", date(2026, 3, 1), date(2027, 2, 28))
    ]
    assert str(propose(LEDGER).counts) == "New instruments: 0. New certificates: 0."


def test_a_workbook_with_real_dates():
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yy"}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["ID", "Name", "Certificate", "Calibration date", "Due date"])
        sheet.write_row(1, 0, [12, "Rule", "C-1", date(2026, 3, 4), date(2027, 3, 4)])
    (row,) = propose(content.getvalue(), "list.xlsx").rows
    assert (row.instrument.number, row.certificate.calibrated_on) == ("12", date(2026, 3, 4))


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_the_registers_own_csv_reads_back(manager, make_instrument, language):
    details = {"name": "=Rule", "name_chinese": "钢直尺", "maker": "M", "model": "150"}
    details |= {"serial_number": "01", "location": "Room 2", "status": "retired", "notes": "Bent"}
    make_instrument(**details)
    content = manager.get(reverse("instruments:csv"), HTTP_ACCEPT_LANGUAGE=language).content
    Instrument.objects.all().delete()
    list_import(user=None, proposal=propose(content))
    assert Instrument.objects.values(*details).get() == details


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("2,,,,,", "Cell B3: “Name” is missing"),
        ("2,Rule,lost,,,", "Cell C3: “lost” is not known"),
        ("1,Rule,,,,", "Cell A3: The number 1 already belongs to an instrument with “Balance”"),
        ("2,Rule,,C,03/04/2026,2027-01-01", "Cell E3: .* could mean"),
        ("2,Rule,,C,2026-03-04,2025-01-01", "Cell F3: The certificate cannot expire"),
        ("2,Rule,,C,2062-03-04,2063-01-01", "Cell E3: .* in the future"),
        ("2," + "x" * 201 + ",,,,", "Cell B3: .* up to 200 characters"),
    ],
)
def test_one_bad_cell_stops_the_whole_list(row, problem):
    proposal = propose(
        f"ID,Name,Status,Certificate,Calibrated on,Valid until\n1,Balance,,,,\n{row}"
    )
    with pytest.raises(RefusalError, match=problem):
        list_import(user=None, proposal=proposal)
    assert not Instrument.objects.exists()


def preview(client, kind, name, content):
    upload = {f"{kind}-file": SimpleUploadedFile(name, content)}
    return client.post(reverse(f"instruments:import-{kind}"), upload, follow=True)


def store(client, response, **changes):
    """Sends the preview's form back as a browser would."""
    context = response.context
    forms = [context.get(name) for name in ("upload", "columns", "questions", "choices")]
    data = {field.html_name: field.value() or "" for form in forms if form for field in form}
    data |= {"shown": context["shown"], "store": "", **changes}
    return client.post(response.request["PATH_INFO"], data, follow=True)


def test_a_list_is_stored_only_as_it_was_previewed(manager):
    first = preview(manager, "list", "list.csv", b"Tag,Name\nB-1,Balance\n")
    assertContains(first, "No column is headed “Instrument number”")
    second = store(manager, first, **{"answer-A": "number"})
    assertContains(second, "The preview has changed")
    assertContains(second, "B-1 Balance")
    assert not Instrument.objects.exists()
    assertContains(store(manager, second), "New instruments: 1.")
    assert Instrument.objects.get().history.get().history_change_reason == "Imported from list.csv"


def test_a_certificate_is_stored_only_as_it_was_previewed(manager):
    first = preview(manager, "certificate", "d.xml", UNTAGGED)
    assertContains(first, "which column gives the results")
    assertContains(first, "gives no date of expiry")
    changes = {"answer-table1-results": "correction-2", "valid_until": "2027-03-01"}
    second = store(manager, first, **changes)
    assertContains(second, "The preview has changed")
    assert not Instrument.objects.exists()
    assertContains(store(manager, second), "The certificate is stored")
    assert [entry.error for entry in Certificate.objects.get().entries.all()] == ["0.12", "-0.05"]


def test_an_imported_certificate_is_queried_like_a_typed_one(manager):
    content = certificate(table(POINTS, column(ERROR, reals("0 0", U="0.04", k="20"))))
    response = store(manager, preview(manager, "certificate", "d.xml", content))
    assertContains(response, "k = 20 is unusual")
    assert not Instrument.objects.exists()
    assertContains(store(manager, response, confirmed="on"), "The certificate is stored")


@pytest.mark.parametrize(
    ("kind", "name", "content", "cause"),
    [
        ("list", "list.csv", b"", "Choose a file that is not empty"),
        ("list", "list.xlsx", b"PK\x03\x04", "cannot be read as a table"),
        ("certificate", "d.xml", b"%PDF-1.7", "not well-formed XML"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(manager, kind, name, content, cause):
    assertContains(preview(manager, kind, name, content), cause)


@pytest.fixture
def command(tmp_path):
    def run(files, *options):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        paths = [tmp_path / name for name in files]
        call_command("import_certificates", *paths, *options, stdout=run.output)
        return run.output.getvalue()

    run.output = StringIO()
    return run


def test_the_command_prints_what_it_reads_and_a_dry_run_stores_nothing(command):
    files = {"d.xml": certificate(), "list.csv": LEDGER.encode()}
    printed = command(files, "--dry-run")
    assert "100.00 °C: error -0.05 °C, U = 0.04 °C (k = 2)" in printed
    assert "certificate JL-1, 2026-03-01 to 2027-02-28" in printed
    assert not Instrument.objects.exists()
    command(files)
    assert (Instrument.objects.count(), Certificate.objects.count()) == (3, 2)


def test_the_command_asks_rather_than_guesses(command, balance):
    with pytest.raises(CommandError, match="1 of 2 files"):
        command({"d.xml": UNTAGGED, "list.csv": LEDGER.encode()})
    assert "--answer table1-results=correction-2" in command.output.getvalue()
    assert Certificate.objects.get().number == "JL-1"
    command(
        {"d.xml": UNTAGGED},
        *("--answer", "table1-points=1", "--answer", "table1-results=correction-2"),
        *("--valid-until", "2027-03-01", "--instrument", "b-1"),
    )
    assert balance.certificates.get().entries.first().error == "0.12"
