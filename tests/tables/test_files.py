import io
import zipfile
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from labuncert.tables import MAX_FILE_SIZE, TableError, read_file, read_paste
from labuncert.tables.sheets import MAX_ROWS, MAX_UNPACKED_SIZE, Kind

FILES = Path(__file__).parent / "files"


def texts(sheets):
    return [[cell.text for cell in row] for row in sheets[0].rows]


def refusal(data, name):
    with pytest.raises(TableError) as caught:
        read_file(data, name)
    return str(caught.value.reason)


def workbook(fill, **options):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, **options}) as book:
        fill(book, book.add_worksheet("Data"))
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"]
)
@pytest.mark.parametrize("delimiter", ",;\t，|")
def test_encodings_and_separators(encoding, delimiter):
    rows = [["序号", "温度(℃)"], ["1", "20.5"], ["2", "20.6"]]
    data = "\r\n".join(map(delimiter.join, rows)).encode(encoding)
    assert texts(read_file(data, "a.csv")) == rows


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [
        ("T (°C)", "cp1252"), ("m/µg", "cp1252"), ("g/(m²·24h)", "cp1252"), ("Größe", "cp1252"),
        ("温度", "gbk"), ("T/℃", "gbk"), ("T/°C", "gbk"), ("m/μg", "gbk"), ("时间", "gbk"),
    ],
)  # fmt: skip
def test_legacy_code_pages_are_told_apart(heading, encoding):
    assert texts(read_file(f"{heading}\n1\n".encode(encoding), "a.csv"))[0] == [heading]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a;b\n1,5;2,5", ["1,5", "2,5"]),
        ("1,5;2,5\n1,6;2,6", ["1,6", "2,6"]),
        ("Test, May\nLi, Wang\nn;t\n1;16,9\n2;17,1", ["2", "17,1"]),
        ("t\n16,9\n17,1", ["17,1"]),
        ("n,t\n1,16\n2,17", ["2", "17"]),
        ("n,t\n1,150.2\n2,150.3", ["2", "150.3"]),
        ('n,t\n1, "16,9" \n', ["1", "16,9"]),
        ("n,t,note\n1,16.9,dry; cool\n2,17.1,wet; warm", ["2", "17.1", "wet; warm"]),
        ("n,t\n1,\t16.9\n2,\t17.1", ["2", "17.1"]),
        ("sep=;\n1,5;2", ["1,5", "2"]),
        ("t\n9 438", ["9 438"]),
        ("n,t\r1,2.5\r", ["1", "2.5"]),
    ],
)
def test_the_separator_is_the_one_the_lines_show(text, last):
    assert texts(read_file(text.encode(), "a.csv"))[-1] == last


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("16,9\r\n17,1\r\n", [["16,9"], ["17,1"]]),
        ("1,5\t2,5", [["1,5", "2,5"]]),
        ("16.9 17.1", [["16.9", "17.1"]]),
        ("16.9, 17.1, 17.3", [["16.9", "17.1", "17.3"]]),
        ("9 438", [["9 438"]]),
        ('"two\nlines"\t1', [["two\nlines", "1"]]),
    ],
)
def test_pasted_blocks(text, rows):
    assert texts(read_paste(text)) == rows


def test_text_saved_as_xls_is_read():
    assert texts(read_file(b"a\tb\n1\t2", "EXPORT.XLS")) == [["a", "b"], ["1", "2"]]


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (b"16,9\n17,1", "a.csv", "one number or two"),
        (b'a,b\n1,"2\n3,4\n', "a.csv", "Line 2"),
        (b" \n,,\n", "a.csv", "empty"),
        (b"1", "a.pdf", "one of these kinds"),
        ("序号,温度\n".encode() + b"\xeb1,2", "a.csv", "CSV UTF-8"),
        (b"%PDF-1.7", "a.csv", "cannot be read"),
        (b"<html><table>", "a.xls", "cannot be read"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "a.csv", "cannot be read"),
        (zipped({"word/document.xml": "<a/>"}), "a.xlsx", "cannot be read"),
        (zipped({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "a.ods", "cannot"),
        (b"1" * (MAX_FILE_SIZE + 1), "a.csv", "up to 5 MB"),
        (b"1\n" * (MAX_ROWS + 1), "a.csv", "too large"),
        (b"x" * 6000, "a.csv", "longer than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, name, cause):
    assert cause in refusal(data, name)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_gives_what_its_cells_show(suffix):
    """The files are one sheet as LibreOffice saves it, with a hidden second sheet."""
    (sheet,) = read_file((FILES / f"cells.{suffix}").read_bytes(), f"cells.{suffix}")
    assert sheet.name == "数据"
    assert {row[0].text: (row[1].text, row[1].kind) for row in sheet.rows[1:]} == {
        "zeros": ("16.90", Kind.NUMBER),
        "more digits than shown": ("16.9126", Kind.NUMBER),
        "sum": ("0.3", Kind.NUMBER),
        "percentage": ("0.48%", Kind.NUMBER),
        "unit": ("5.0 mg", Kind.NUMBER),
        "thousands": ("9438", Kind.NUMBER),
        "serial": ("007", Kind.NUMBER),
        "date": ("2026-03-04", Kind.DATE),
        "error": ("#DIV/0!", Kind.ERROR),
        "raised": ("1.2×10^3", Kind.TEXT),
    }
    assert sheet.rows[0][1].shown == "标题"


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook_cut_short_is_refused(suffix):
    data = (FILES / f"cells.{suffix}").read_bytes()
    assert "damaged" in refusal(data[: len(data) // 2], f"a.{suffix}")


def test_dates_counted_from_1904():
    def fill(book, sheet):
        sheet.write_datetime("A1", date(2026, 3, 4), book.add_format({"num_format": 14}))

    assert texts(read_file(workbook(fill, date_1904=True), "a.xlsx")) == [["2026-03-04"]]


def test_a_formula_with_no_saved_result_is_not_a_blank():
    data = workbook(lambda _, sheet: sheet.write_formula("A1", "=1+1", None, ""))
    assert "no saved result" in str(read_file(data, "a.xlsx")[0].rows[0][0].fault)


def test_a_far_cell_is_refused_by_its_address():
    data = workbook(lambda _, sheet: sheet.write("XFD1048576", 1))
    assert "Cell XFD1048576: The table is too large" in refusal(data, "a.xlsx")


def test_repeated_cells_are_counted_before_they_are_made():
    content = """<d><table><table-row number-rows-repeated="1000000">
        <table-cell number-columns-repeated="1000"><p>1</p></table-cell></table-row></table></d>"""
    assert "too large" in refusal(zipped({"content.xml": content}), "a.ods")


def test_size_is_checked_before_a_workbook_is_unpacked():
    data = zipped({"xl/workbook.xml": b"\0" * (MAX_UNPACKED_SIZE + 1)})
    assert "unpacks to more than 30 MB" in refusal(data, "a.xlsx")
