import json
from decimal import Decimal

import pytest

from labuncert import gum
from tests.gum.building import REPEATABILITY, direct, evaluate, given, read, refusal, standard

TEXT = '{"model": ["y = 质量"], "quantities": {"质量": {"readings": [1.50, "1.60"]}}}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_a_file_keeps_its_trailing_zeros_in_any_encoding(encoding):
    readings = gum.read_budget(TEXT.encode(encoding)).quantities["质量"].readings
    assert list(map(str, readings)) == ["1.50", "1.60"]


def test_a_file_saved_in_a_western_code_page():
    text = '{"format": 1.0, "model": "y = t", "quantities": {"t": {"value": 1, "unit": "°C"}}}'
    assert gum.read_budget(text.encode("cp1252")).quantities["t"].unit == "°C"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"model": }', "line 2"),
        ('{"model": "y = 1", "model": "y = 2"}', "given twice"),
        (TEXT.replace("1.50", "NaN"), "quantities.质量.readings[0]"),
        (TEXT.replace("1.50", '"1,50"'), "not a number"),
        (TEXT.replace("readings", "reading"), "Did you mean “readings”?"),
        (json.dumps({"format": 2}), "not format 2"),
        ("[]", "must be an object"),
        ("[" * 100_000, "nested too deeply"),
        (" " * 2_000_001, "up to 2 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_file_is_refused_with_the_place_and_the_cause(text, cause):
    assert cause in refusal(gum.read_budget, text)


@pytest.mark.parametrize(
    ("quantity", "cause"),
    [
        (given(1, {"kind": "rectangle"}), "Did you mean “rectangular”?"),
        (given(1, standard(-1)), "sources[0].u: This cannot be negative"),
        (given(1, standard(1, k=2)), "takes u, not “k”"),
        (given(1, {"kind": "certificate", "U": 1}), "“k” or “p”"),
        (given(1, {"kind": "certificate", "U": 1, "p": 95}), "0.95"),
        (given(1, standard(1, unit="%"), unit="g"), "use “relative”"),
        (given(1, REPEATABILITY), "at least two readings"),
        (read("1 2", {**REPEATABILITY, "unit": "mg"}, unit="g"), "Give “s”"),
        (given(1, readings=[1]), "not both"),
        (given(1, *[standard(1)] * 51), "At most 50"),
        (read("1 " * 10, {**REPEATABILITY, "by": "range"}), "up to 9"),
        (read("1 " * 10_001), "At most 10000"),
    ],
)
def test_a_faulty_quantity(quantity, cause):
    assert cause in refusal(direct, quantity)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-x^2", -16), ("2^3^2", 512), ("x**-1", 0.25), ("x²", 16), ("x⁻¹", 0.25), ("8/x/2", 1),
        ("（x－1）×２÷3", 2), ("{1 + [x - 1]}", 4), ("√x*3", 6), ("√(x + 5)", 3), ("SQRT(x)", 2),
        ("ln(exp(x))", 4), ("log(exp(x))", 4), ("lg(25*x)", 2), ("x*arctan(1)/π", 1),
        ("atan2(0, x)", 0), ("(10000000.2 - 10000000.1)*10", 1),
    ],
)  # fmt: skip
def test_formulas_as_they_are_typed(formula, value):
    assert float(gum.calculate(formula, {"x": Decimal(4)})) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ("y = 2x", "operator is missing"),
        ("y = (x", "not closed"),
        ("y = X", "Did you mean “x”?"),
        ("y = LOG(x)", "Did you mean “log10”?"),
        ("y = __import__(x)", "not a function"),
        ("y = x.real", "cannot stand here"),
        ("x = x", "defined twice"),
        ("x + 1", "begins with one symbol"),
        ("y = 1/x", "divides by zero"),
        ("y = log(x)", "has no value"),
        ("y = sqrt(x)", "no finite slope"),
        ("y = 9^9^9^9", "too large"),
        ("y = " + "(" * 50 + "x" + ")" * 50, "nested more than 40"),
        ("y = x" + "+x" * 300, "Split it"),
        ("y = x" + " " * 4000, "longer than 4000"),
        (["y = x"] * 101, "At most 100"),
    ],
    ids=lambda text: str(text)[:20],
)
def test_a_faulty_model(model, cause):
    assert cause in refusal(evaluate, model, {"x": given(0, standard(1))})
