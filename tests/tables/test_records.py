from datetime import date
from decimal import Decimal

import pytest

from labuncert.tables import Field, TableError, read_file, read_records

FIELDS = [
    Field("code", ("Code", "管理编号"), required=True),
    Field("U", ("Uncertainty",), "number", unit="g"),
    Field("due", ("Valid until", "有效期至"), "date"),
]


def preview(text, fields=FIELDS, **options):
    return read_records(read_file(text.encode(), "list.csv"), fields, **options)


def test_a_list_with_a_title_blank_rows_and_a_signature():
    found = preview(
        "仪器台账\n序号,管理编号 *,U (mg),VALID UNTIL,Room\n1,007,0.5,25/04/2027,A\n\n"
        "2,B-2,/,03/04/2027,B\n3\n合计,,0.5\n制表人：张三,审核：李四\n"
    )
    assert [(record.line, record.values) for record in found.require()] == [
        (3, {"code": "007", "U": Decimal("0.0005"), "due": date(2027, 4, 25)}),
        (5, {"code": "B-2", "U": None, "due": date(2027, 4, 3)}),
    ]
    assert {each.address for each in found.set_aside} == {"A1", "A2", "E2", "A6", "A7", "A8"}


def test_every_fault_is_listed_and_nothing_is_imported():
    found = preview("Code,U,due\nA,1.2.3,2027-01-01\n,1,2027-01-01\nC,1,03/04/2027\nD,1,\n")
    assert {problem.address for problem in found.problems} == {"B2", "A3", "C4"}
    with pytest.raises(TableError) as refusal:
        found.require()
    assert "Further problems: 2" in str(refusal.value.reason)


def test_a_required_column_can_be_matched_by_hand():
    text = "Asset,U\nA,1\n"
    assert [str(problem) for problem in preview(text).problems] == ["No column is headed “Code”."]
    (record,) = preview(text, matching={0: "code"}).require()
    assert record.values == {"code": "A", "U": 1, "due": None}


def test_two_columns_for_one_field_are_not_guessed_between():
    fields = [Field("asset", ("Code", "编号"))]
    assert preview("Code,编号\nA,B\n", fields).problems[0].address == "B1"


def test_a_number_with_no_unit_of_its_own_leaves_the_headings_unit_to_the_caller():
    found = preview("U (%),k\n0.5,2\n", [Field("U", kind="number")])
    assert (found.require()[0].values["U"], found.sources[0].unit) == (Decimal("0.5"), "%")
