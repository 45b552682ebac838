from decimal import Decimal

import pytest

from labuncert.instruments.notation import Basis, read_amount, read_span
from labuncert.text import RefusalError


@pytest.mark.parametrize(
    ("typed", "unit", "stored"),
    [
        ("150.0", "°C", "150.0"),
        ("−20", "°C", "-20"),
        ("1e-3", "g", "0.001"),
        ("0,5", "g", "0.5"),
        ("0-200", "g", "0 … 200"),
        ("-40 - -5", "°C", "-40 … -5"),
        ("（０～２００）g", "g", "0 … 200"),
        ("0 ~ 500 mg", "g", "0.000 … 0.500"),
        ("500 mg to 2 kg", "g", "0.500 … 2000"),
        ("32 °F ~ 212 °F", "°C", "0 … 100"),
        ("above 200 g", "g", "> 200"),
        ("不大于50", "g", "≤ 50"),
        ("50 < m ≤ 200", "g", "> 50 … 200"),
        ("0 ≤ m < 50 g", "g", "0 … < 50"),
        ("", "g", ""),
    ],
)
def test_a_span_is_stored_in_a_spelling_that_reads_back(typed, unit, stored):
    assert str(read_span(typed, unit)) == stored
    assert read_span(stored, unit) == read_span(typed, unit)


@pytest.mark.parametrize(
    "typed", ["200 ~ 0", "5 ~ 5", "0 ~", "<", "( )", "1,000", "±50", "1.2.3", "5 s", "many", "1 2"]
)
def test_an_unclear_span_is_refused(typed):
    with pytest.raises(RefusalError):
        read_span(typed, "g")


@pytest.mark.parametrize(
    ("typed", "unit", "at_200"),
    [
        ("0.0002", "g", "0.0002"),
        ("U=0.2mg", "g", "0.0002"),
        ("±1.5 mg", "g", "0.0015"),
        ("2×10⁻⁴", "g", "0.0002"),
        ("0.5 K", "°C", "0.5"),
        ("0.9 °F", "°C", "0.5"),
        ("0.5 %", "s", "1"),
        ("2‰", "g", "0.4"),
        ("0.1 mg + 2 ppm", "g", "0.0005"),
        ("±(0.5%+2) mg", "g", "1.002"),
        ("5×10⁻⁶ rdg", "V", "0.001"),
        ("±(0.05%读数+0.01%量程+2个字)", "V", "0.22"),  # 0.1 + 0.1 + 0.02
        ("1 % + 3d", "V", "2.03"),
        ("1 % rdg", "s", "2"),
        ("1.5 %RH", "%RH", "1.5"),
        ("1.5 % of reading", "%RH", "3"),
    ],
)
def test_an_amount_and_its_stored_spelling_come_to_the_same(typed, unit, at_200):
    bases = {Basis.READING: 200, Basis.FULL_SCALE: 1000, Basis.DIGITS: Decimal("0.01")}
    amount = read_amount(typed, unit)
    assert amount.at(bases) == read_amount(str(amount), unit).at(bases) == Decimal(at_200)


@pytest.mark.parametrize(
    ("typed", "unit", "cause"),
    [
        ("1.5 %", "%RH", "could be in %RH or a part of the reading"),
        ("0.5 % + 2 d", "s", "days or digits"),
        ("0.1 + 0.2", "g", "two terms of one kind"),
        ("0.5 rdg", "g", "in % or ppm"),
        ("1,250", "g", "could mean 1.250 or 1250"),
        ("2 mm", "g", "cannot be converted"),
        ("0.1 +", "g", "missing"),
        ("<0.1", "g", "is a limit"),
    ],
)
def test_an_unclear_amount_is_refused(typed, unit, cause):
    with pytest.raises(RefusalError, match=cause):
        read_amount(typed, unit)
