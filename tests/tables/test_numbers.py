from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labuncert.tables import CellError, read_number, read_numbers


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("16.90", "16.90"), ("16,9", "16.9"), ("0,125", "0.125"), ("1.234", "1.234"),
        ("１６．９", "16.9"), ("１６，９", "16.9"), ("16。9", "16.9"), ("－0.5", "-0.5"),
        ("−0.5", "-0.5"), ("+.5", "0.5"), ("-0.0", "0.0"), ("'16.9", "16.9"),
        ("9 438", "9438"), ("9\u202f438.5", "9438.5"), ("9'438.5", "9438.5"),
        ("1,234.5", "1234.5"), ("1.234,5", "1234.5"), ("0.123 45", "0.12345"),
        ("1.2E-3", "0.0012"), ("1,2e-3", "0.0012"), ("1.2×10⁻³", "0.0012"),
        ("1.2 x 10^3", "1.2E+3"), ("1.2×10-3", "0.0012"), ("10⁻³", "0.001"),
    ],
)  # fmt: skip
def test_spellings(text, value):
    assert str(read_number(text)) == value


@pytest.mark.parametrize("text", ["", "  ", "/", "—", "--", "／", "n/a", "无"])
def test_no_reading(text):
    assert read_number(text) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,234", "1.234 or 1234"), ("1.2.3", "not a number"), ("OL", "overload"),
        ("9.9E+37", "overload"), ("-9.91e37", "overload"), ("<0.1", "a limit"),
        ("未检出", "a limit"), ("5±0.1", "±"), ("16.9 17.1", "several numbers"),
        ("1/2", "not a number"), ("1½", "not a number"), ("16.9①", "not a number"),
        ("1:30", "a date or a time"), ("2026-03-04", "a date or a time"),
        ("1 min 30 s", "not a number"), ("nan", "not a number"), ("1e999", "power of ten"),
        ("5 g", "no unit"), ("9" * 5000, "not a number"),
    ],
    ids=lambda value: value[:20],
)  # fmt: skip
def test_refusals(text, cause):
    with pytest.raises(CellError) as refusal:
        read_number(text)
    assert cause in str(refusal.value.reason)


@pytest.mark.parametrize(
    ("text", "unit", "difference", "value"),
    [
        ("12.5 mg", "g", False, "0.0125"),
        ("20℃", "K", False, "293.15"),
        ("20℃", "K", True, "20"),
        ("212 °F", "°C", False, "100"),
        ("3毫米", "μm", False, "3000"),
        ("0.48%", "%", False, "0.48"),
    ],
)
def test_a_unit_in_the_cell_is_converted(text, unit, difference, value):
    assert read_number(text, unit=unit, difference=difference) == Decimal(value)


def test_a_unit_of_another_kind_is_refused():
    with pytest.raises(CellError, match="cannot be converted"):
        read_number("5 s", unit="g")


@pytest.mark.parametrize(
    ("texts", "mark", "value"),
    [
        (["1,234", "1,25"], None, Decimal("1.234")),
        (["1,234", "1,250.5"], None, 1234),
        (["1.234", "1.250,5"], None, 1234),
        (["1,234"], ",", Decimal("1.234")),
        (["1,234"], ".", 1234),
        (["1,250", "1.2", "1.3"], None, None),
        (["1,234", "1,235"], None, None),
    ],
)
def test_a_column_settles_a_separator_only_when_it_shows_it(texts, mark, value):
    first = read_numbers(texts, decimal_mark=mark)[0]
    assert first.value == value
    assert bool(first.problem) == (value is None)


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.text("0123456789.,eE+-× ^()⁻³gm/%'", max_size=14))
def test_any_text_is_a_number_a_blank_or_a_problem(text):
    (reading,) = read_numbers([text], unit="g")
    assert reading.value is None or (reading.value.is_finite() and not reading.problem)
