from datetime import date
from decimal import Decimal

import pytest

from labuncert.tables import Field, read_file, read_records, write_csv


def test_a_list_opens_as_utf8_with_plain_numbers():
    data = write_csv([["天平", Decimal("1E-7"), -2, None, date(2026, 3, 4)]])
    assert data == "\ufeff天平,0.0000001,-2,,2026-03-04\r\n".encode()


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)"])
def test_text_is_no_formula_and_reads_back_unchanged(text):
    data = write_csv([["name", "place"], [text, "a, b"]])
    assert f"'{text}".encode() in data
    (record,) = read_records(read_file(data, "a.csv"), [Field("name"), Field("place")]).require()
    assert record.values == {"name": text, "place": "a, b"}


def test_no_formula_starts_after_a_semicolon():
    assert b"a;'=1" in write_csv([["a;=1"]])
