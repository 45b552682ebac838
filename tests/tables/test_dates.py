from datetime import date

import pytest

from labuncert.tables import CellError, read_date, read_dates


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-24", "2026/3/24", "2026.03.24", "20260324", "2026年3月24日",
        "２０２６－０３－２４", "24/03/2026",
        "3/24/2026", "24.03.2026", "24 March 2026", "24-Mar-2026",
        "March 24th, 2026", "Tue, 24 Mar 2026", "2026-03-24T08:30:00+08:00", "2026/3/24 8:30",
    ],
)  # fmt: skip
def test_spellings(text):
    assert read_date(text) == date(2026, 3, 24)


@pytest.mark.parametrize("text", ["2026-02-30", "2026-03", "24/03/26", "46105", "soon"])
def test_what_is_no_whole_date_is_refused(text):
    with pytest.raises(CellError, match="not a whole, valid date"):
        read_date(text)


def test_the_order_of_day_and_month_is_not_guessed():
    with pytest.raises(CellError) as refusal:
        read_date("03/04/2026")
    assert "2026-04-03 or 2026-03-04" in str(refusal.value.reason)


@pytest.mark.parametrize(
    ("others", "value"),
    [
        (["25/04/2026"], date(2026, 4, 3)),
        (["04/25/2026"], date(2026, 3, 4)),
        (["25/04/2026", "04/25/2026"], None),
        (["2026-04-25"], None),
    ],
)
def test_a_column_may_settle_the_order(others, value):
    assert read_dates(["03/04/2026", *others])[0].value == value
