from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labuncert.tables import (
    Column,
    Field,
    Sheet,
    TableError,
    read_file,
    read_paste,
    read_readings,
    readings_by_symbol,
)

TIME = [Column("t", ("Flame spread time", "火焰蔓延时间"), "s")]
MASSES = [Column("m0", ("Crucible", "坩埚质量"), "g"), Column("m1", ("Specimen",), "g")]
SAMPLE = Field("sample", ("Sample", "样品"))


def preview(table, columns=TIME, **options):
    """A table is written with | between its rows and ; between its cells."""
    return read_readings(
        read_paste(table.replace(";", "\t").replace("|", "\n")), columns, **options
    )


def read(table, columns=TIME, **options):
    return readings_by_symbol(preview(table, columns, **options).require())


def numbers(text):
    return [Decimal(number) for number in text.split()]


@pytest.mark.parametrize(
    "table",
    [
        "t|16.9|17.1|16.8|17.0",
        " T |16,9|17,1|16,8|17,0",
        "火焰蔓延时间（s）|１６．９|１７．１|１６．８|１７．０",
        "FLAME  SPREAD TIME t / s|16.9|17.1|16.8|17.0",
        "火焰蔓延时间 Flame spread time [s]|16.9|17.1|16.8|17.0",
        "t/ms|16 900|17 100|16 800|17 000",
        "t_ms|16900|17100|16800|17000",
        "t|(ms)|16900|17100|16800|17000",
        "t (ms)|16900|17.1 s|1.68×10⁴|17000ms",
        "t;unit|16900;ms|17.1;s|16.8;s|17.0;s",
        "记录;单位：ms|序号;t|1;16900|2;17100|3;16800|4;17000",
        "Flame spread time||No.;t|1;16.9|2;17.1||3;16.8|4;17.0",
        "Flame spread time|No.;Value|1;16.9|2;17.1|3;16.8|4;17.0",
        "Temperature;23|序号;测量值|1;16.9|2;17.1|3;16.8|4;17.0",
        "序号;t|1;16.9|2;17.1|3;/|4;16.8|5;—|6;17.0|7|8",
        "序号;t|1;16.9|2;17.1|3;16.8|4;17.0|平均值;16.95|s;0.13|检测人：张三;日期：2026-03-04",
        "No.;t|1;16.9|2;17.1|3;16.8|4;17.0|Mean (s);16.95|Std. dev.;0.13|RSD/%;0.8",
        "No.;By;t|1;Max;16.9|2;Max;17.1|3;Li;16.8|4;Li;17.0",
        "t|16.9|17.1|16.8|17.0|Note: dried for 30 min",
        "By;火焰蔓延时间ms|Li;16900|Li;17100|Li;16800|Li;17000|平均时间;16950",
        "t;Mean|16.9;16.95|17.1|16.8|17.0",
        "t;T|16.9;23|17.1;23|16.8;23|17.0;23",
        "t;16.9;17.1;16.8;17.0",
        "Report|序号;1;2;3;4;平均值|t/s;16.9;17.1;16.8;17.0;16.95|湿度;50;50;51;50",
        "序号;1;2|t;16.9;17.1|序号;3;4|t;16.8;17.0",
        "No.;t;No.;t|1;16.9;3;16.8|2;17.1;4;17.0|Mean;;;16.95",
        "No.;t;No.;t|1;16.9;3;16.8|2;17.1;4;17.0|;;平均值;16.95",
        "No.;t;;No.;T|1;16.9;;2;17.1|3;16.8;;4;17.0",
        "No.;t|1;16.9|2;17.1|No.;t|3;16.8|4;17.0",
        "t1;t2;t3;t4|16.9;17.1;16.8;17.0",
        "第1次;第2次;第3次;第4次;平均值|16.9;17.1;16.8;17.0;16.95",
        "t/s;;;|1;2;3;4|16.9;17.1;16.8;17.0",
        "16.9|17.1|16.8|17.0",
        "16.9;17.1;16.8;17.0",
        "1;2;3;4|16.9;17.1;16.8;17.0",
        "1;16.9|2;17.1|3;16.8|4;17.0|Mean;16.95",
        "1;16.9;3;16.8|2;17.1;4;17.0",
        "A;16.9|B;17.1|C;16.8|D;17.0",
    ],
)
def test_every_layout_gives_the_same_readings(table):
    assert read(table) == {"t": numbers("16.9 17.1 16.8 17.0")}


@pytest.mark.parametrize(
    "table",
    [
        "m0;m1|20.1;25.1|20.2;25.2",
        "Specimen (mg);坩埚质量 m₀/g|25100;20.1|25200;20.2",
        "M_0;Remark;m 1|20.1;dry;25.1|20.2;;25.2",
        "m0;20.1;20.2|m1;25.1;25.2",
        "m0;g;20.1;20.2|m1;mg;25100;25200",
        "No.;m0;m1;No.;m0;m1|1;20.1;25.1;2;20.2;25.2",
        "No.;Masses;|;m0;m1|1;20.1;25.1|2;20.2;25.2",
        "20.1;25.1|20.2;25.2",
        "1;20.1;25.1|2;20.2;25.2",
    ],
)
def test_two_quantities(table):
    expected = {"m0": numbers("20.1 20.2"), "m1": numbers("25.1 25.2")}
    assert read(table, MASSES, paired=True) == expected


@pytest.mark.parametrize(
    ("table", "address", "cause"),
    [
        ("t|16.9|1.2.3|17.0", "A3", "not a number"),
        ("t|16.9|17.0|OL", "A4", "overload"),
        ("t|OL|16.9|17.0", "A2", "overload"),
        ("OL|16.9|17.0", "A1", "overload"),
        ("t;16.9;9.9E+37", "C1", "overload"),
        ("t|1,234|1,235", "A2", "1.234 or 1234"),
        ("t/g|16.9", "A1", "cannot be converted"),
        ("t (washed)|16.9", "A1", "not known"),
        ("t;t|16.9;16.4|17.1;16.5", "B1", "same thing as cell A1"),
        ("No.;t;No.;t|1;16.9;1;16.4|2;17.1;2;16.5", "D1", "same thing as cell B1"),
        ("No.;t|1;16.9|2;17.1|Washed|No.;t|1;16.4", "B5", "second table"),
        ("No.;t|1;16.9|2;17.1|;17.0", "B4", "after the last reading"),
        ("No.;t|1;16.9|2;17.1|Result;17.0", "B4", "after the last reading"),
        (";t|A;16.9|B;17.1|Mean;17.0|Limit;20", "B5", "after the last reading"),
        ("t|16.9;16.4|17.1;16.5", "B2", "no heading"),
        ("t|16.9|#N/A|17.1", "A3", "not a number"),
        ("t|16.9|17.1|#DIV/0!", "A4", "not a number"),
        ("t|16.9|Error: timeout|17.1", "A3", "not a number"),
        ("No.;t|1;16.9|2;17.1|Note: 2 checked;5", "B4", "after the last reading"),
        ("No.;t|1;16.9|2;17.1|Washed|1;16.4", "A5", "second table"),
        ("t;1;2;3|A;16.9;17.1;16.8", "B1", "row numbers or readings"),
        ("t;s|1;16.9|2;17.1", "A2", "row numbers or readings"),
        pytest.param("t;" * 101 + "|" + "1.5;" * 101, "", "Up to 100 columns", id="wide"),
        ("Humidity|50|51", "", "No column is headed “t”"),
        ("16.9;16.4|17.1;16.5", "", "2 columns of numbers"),
        ("No.;t|1|2", "", "nothing to read"),
    ],
)
def test_doubt_is_a_problem_and_nothing_is_imported(table, address, cause):
    found = preview(table)
    assert found.problems[0].address == address
    assert cause in str(found.problems[0])
    with pytest.raises(TableError):
        found.require()


@pytest.mark.parametrize("text", ["n,t\n1,16,9\n2,17,1", "Flame spread time, s\n16,9\n17,1"])
def test_a_number_split_at_its_decimal_comma_is_noticed(text):
    (problem,) = read_readings(read_file(text.encode(), "a.csv"), TIME).problems
    assert "decimal comma" in str(problem)


def test_the_preview_says_what_fed_what_and_what_was_left():
    found = preview("Socks|序号;t/ms;By|1;16900;Li|平均值;16900")
    assert [(each.place, each.heading, each.key, each.unit) for each in found.sources] == [
        ("A", "序号", None, None),
        ("B", "t/ms", "t", "ms"),
        ("C", "By", None, None),
    ]
    assert {each.address: str(each.reason) for each in found.set_aside} == {
        "A1": "Comes before the headings",
        "A2": "Row numbers",
        "C2": "Not asked for",
        "A4": "A mean or another statistic",
    }
    assert [row.addresses for row in found.rows] == [{"t": "B3"}]


def test_a_temperature_converts_with_its_offset_and_a_difference_without():
    columns = [Column("T", unit="°C"), Column("dT", unit="°C", difference=True)]
    assert read("T/K;dT/K|293.15;2", columns) == {"T": [20], "dT": [2]}


def test_symbols_that_differ_only_in_case_stay_apart():
    columns = [Column("T"), Column("t")]
    assert read("t;T|1.5;2.5", columns) == {"t": numbers("1.5"), "T": numbers("2.5")}


def test_a_percentage_is_not_guessed_for_a_pure_number():
    assert preview("x/%|5", [Column("x")]).problems[0].address == "A1"
    assert read("x/mm|5", [Column("x")]) == {"x": [5]}


def test_one_column_settles_the_decimal_mark_of_another():
    assert read("m0;m1|20,125;25,15", MASSES)["m0"] == numbers("20.125")
    assert read("t|1,234", decimal_mark=",") == {"t": numbers("1.234")}


def test_paired_rows_must_be_whole():
    table = "m0;m1|20.1;25.1|20.2;/"
    assert read(table, MASSES) == {"m0": numbers("20.1 20.2"), "m1": numbers("25.1")}
    assert [str(problem) for problem in preview(table, MASSES, paired=True).problems] == [
        "Cell B3: “m1” is missing here."
    ]


def test_a_missing_column_is_a_problem_when_other_numbers_are_left():
    alone = preview("m0|20.1", MASSES)
    assert (alone.missing, alone.problems) == (("m1",), ())
    assert "“m1”" in str(preview("m0;ml|20.1;25.1", MASSES).problems[0])


def test_a_block_with_no_headings_fills_from_the_start():
    assert read("25.1|25.2", MASSES, start=1) == {"m1": numbers("25.1 25.2")}
    assert read("25.1;25.2;25.3", MASSES, start=1) == {"m1": numbers("25.1 25.2 25.3")}
    assert read(";25.1|20.2;25.2", MASSES)["m0"] == numbers("20.2")


def test_row_numbers_do_not_fill_a_column_of_readings():
    assert "row numbers or readings" in str(preview("1;20.1|2;20.2|3;20.3", MASSES).problems[0])


@pytest.mark.parametrize(
    ("table", "matching", "expected"),
    [
        ("Before (ms);After|16900;16.4", {0: "t"}, "16.9"),
        ("t;t|16.9;16.4", {0: None}, "16.4"),
        ("t;t|16.9;16.4", {0: "t", 1: "t"}, "16.9 16.4"),
        ("t (washed)|16.4", {0: "t"}, "16.4"),
        ("16.9;16.4|17.1;16.5", {1: "t", 7: "t"}, "16.4 16.5"),
    ],
)
def test_a_person_may_match_the_columns(table, matching, expected):
    assert read(table, matching=matching) == {"t": numbers(expected)}


@pytest.mark.parametrize(
    "table",
    [
        "样品;t|A;1.1|A;1.2|B;2.1|B;2.2",
        "Sample;No.;t|A;1;1.1|;2;1.2|;Mean;1.15|B;1;2.1|;2;2.2|;Mean;2.15",
        "Sample;1;2;Mean|A;1.1;1.2;1.15|B;2.1;2.2;2.15",
        "Sample;Reading 1;Reading 2|A;1.1;1.2|B;2.1;2.2",
        "Sample;A;A;B;B|t;1.1;1.2;2.1;2.2",
    ],
)
def test_labels_part_one_sheet_into_samples(table):
    rows = preview(table, labels=[SAMPLE]).require()
    assert [(row.labels["sample"], str(row.readings["t"])) for row in rows] == [
        ("A", "1.1"), ("A", "1.2"), ("B", "2.1"), ("B", "2.2"),
    ]  # fmt: skip


def test_a_new_sample_inherits_nothing_from_the_last():
    labels = [SAMPLE, Field("date", kind="date")]
    rows = preview("Sample;Date;t|A;2026/3/4;1.1|;;1.2|B;;2.1", labels=labels).require()
    assert [row.labels["date"] for row in rows] == [date(2026, 3, 4), date(2026, 3, 4), None]


def test_the_sheet_is_found_or_chosen_but_not_guessed():
    tables = {"Notes": "Dried first", "Before": "t\n16.9", "After": "t\n16.4"}
    sheets = [Sheet(read_paste(text)[0].rows, name) for name, text in tables.items()]
    assert read_readings(sheets[:2], TIME).require()[0].readings == {"t": Decimal("16.9")}
    assert "Before, After" in str(read_readings(sheets, TIME).problems[0])
    for choice in (2, "After"):
        (row,) = read_readings(sheets, TIME, sheet=choice).require()
        assert row.readings == {"t": Decimal("16.4")}
    with pytest.raises(TableError, match="no sheet"):
        read_readings(sheets, TIME, sheet="Later")


CELLS = st.sampled_from(
    ["", "", "1", "2", "3", "7.5", "m0", "m1/mg", "No.", "Mean", "unit", "g", "Sample", "/", "a: b"]
)


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(
    st.lists(st.lists(CELLS, min_size=1, max_size=5), max_size=6),
    st.integers(1, 2),
    st.booleans(),
    st.dictionaries(st.integers(0, 4), st.sampled_from(["m0", "sample", None]), max_size=1),
)
def test_any_table_gives_rows_or_problems_and_no_cell_is_read_twice(rows, count, paired, matching):
    table = "|".join(map(";".join, [*rows, ["7.5"]]))
    found = preview(table, MASSES[:count], labels=[SAMPLE], paired=paired, matching=matching)
    assert found.rows or found.problems
    used = [row.addresses.get(key) for row in found.rows for key in ("m0", "m1")]
    used = list(filter(None, used))
    assert len(used) == len(set(used))


@pytest.mark.parametrize(
    ("title", "seconds"),
    [
        ("Time (min)", 120),
        ("时间/min", 120),
        ("After 5 min", 2),
        ("Soaked (5 min)", 2),
        ("Lot h", 2),
    ],
)
def test_only_a_marked_unit_above_the_heading_is_the_columns(title, seconds):
    assert readings_by_symbol(preview(f"{title}|t|2").rows) == {"t": [seconds]}


@pytest.mark.parametrize("heading", ["t (30 s)", "t 15s", "t/0.1 s", "t (5分钟)"])
def test_an_amount_in_a_heading_scales_no_reading(heading):
    read = preview(f"{heading}|2|3")
    assert "is an amount, not a unit" in str(read.problems[0].reason)


@pytest.mark.parametrize("heading", ["t/10⁻³ s", "t (10^-3 s)", "t (1e-3 s)"])
def test_a_power_of_ten_in_a_heading_does(heading):
    assert readings_by_symbol(preview(f"{heading}|2").rows) == {"t": [Decimal("0.002")]}


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n\n3.5\n\n",
        "1.5\n/\n3.5\n/\n",
        "t\n1.5\n—\n\n3.5\n",
        "No.\tt\n3\t3.5\n1\t1.5\n2\t\n4\t\n",
        "No.\tt\tNo.\tt\n1\t1.5\t3\t3.5\n2\t/\t4\t\n",
    ],
)
def test_a_missing_reading_can_keep_its_row(text):
    def read(**options):
        preview = read_readings(read_paste(text), [Column("t")], **options)
        return [row.readings["t"] for row in preview.require()]

    assert read(keep_gaps=True) == [Decimal("1.5"), None, Decimal("3.5")]
    assert read() == [Decimal("1.5"), Decimal("3.5")]
