from decimal import Decimal
from math import pi

import pytest

from labuncert import gum
from tests.gum.building import codes, direct, evaluate, given, refusal, standard


def compute(model, inputs, unit):
    """Inputs are written `a 5 mm; b 2 °C Δ`, where Δ marks a difference and T a temperature."""
    quantities = {}
    for symbol, value, *rest in map(str.split, inputs.split(";")):
        difference = {"Δ": True, "T": False}[rest[1]] if rest[1:] else None
        quantities[symbol] = given(value, unit=rest[0] if rest else None, difference=difference)
    return evaluate(model, quantities, result={"unit": unit})


@pytest.mark.parametrize(
    ("spelling", "other", "factor"),
    [
        ("µm", "mm", 1e-3), ("μm", "um", 1), ("㎜", "m", 1e-3), ("g/m2", "g·m⁻²", 1),
        ("Nm", "N·cm", 100), ("N.m", "kN*m", 1e-3), ("g/(m²·24h)", "g/(m2 d)", 1),
        ("W/m·K", "W/(m K)", 1), ("克/平方米", "mg/cm²", 0.1), ("毫克每升", "μg/ml", 1),
        ("兆帕", "N/mm2", 1), ("%RH", "%", 1), ("mg/100g", "ppm", 10), ("×10⁻⁶/℃", "1/K", 1e-6),
        ("rpm", "Hz", 1 / 60), ("″", "°", 1 / 3600), ("kgf", "N", 9.80665), ("mOhm", "Ω", 1e-3),
        ("psi", "kPa", 6.894757), ("cN/dtex", "cN/tex", 10), ("mPas", "cP", 1), ("Gs", "mT", 0.1),
        ("kWh", "MJ", 3.6), ("με", "mm/m", 1e-3), ("HV 10", "HV10", 1), ("dBuV", "dBμV", 1),
    ],
)  # fmt: skip
def test_units_as_laboratories_type_them(spelling, other, factor):
    assert float(gum.convert(Decimal(1), spelling, other)) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("one", "other"),
    [("g", "s"), ("HV10", "HV5"), ("dBm", "dB"), ("Nm3", "m3"), ("1,5 mm", "mm"), ("kWs", "kW")],
)
def test_what_does_not_convert_is_refused(one, other):
    assert "unit" in refusal(gum.convert, Decimal(1), one, other)


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("g/m2", "g/m²"), ("℃", "°C"), ("HBW10/3000", "HBW10/3000"), ("件数", "件数")],
)
def test_units_are_shown_tidily(typed, shown):
    assert gum.display_unit(typed) == shown


@pytest.mark.parametrize(
    ("model", "inputs", "unit", "value"),
    [
        ("w = c*V/m", "c 2 μg/mL; V 50 mL; m 5 g", "mg/kg", 20),
        ("w = c*V*1000/(m*1000)", "c 2 μg/mL; V 50 mL; m 5 g", "mg/kg", 20),
        ("c = m*P/V", "m 100.28 mg; P 99.99 %; V 100 ml", "mg/L", 1002.69972),
        ("R = 4*F/(pi*d^2)", "F 40 kN; d 10 mm", "MPa", 1600 / pi),
        ("m = a/(1 - w)", "a 95 g; w 5 %", "g", 100),
        ("w = a/b", "a 1; b 4", "%", 25),
        ("h = L*sin(a)", "L 100 mm; a 30 °", "mm", 50),
        ("a = atan(h/L)", "h 0.1 m; L 100 mm", "°", 45),
        ("P = 2*pi*n*M", "n 1500 rpm; M 100 Nm", "kW", 5 * pi),
        ("w = 2*pi*n", "n 60 r/min", "rad/s", 2 * pi),
        ("G = 20*log10(a/b)", "a 1 V; b 100 mV", "dB", 20),
        ("L = a + b", "a 2 dB; b -10 dBm", "dBm", -8),
        ("G = a - b", "a -10 dBm; b -12 dBm", "dB", 2),
        ("a = V^(1/3)", "V 8 L", "cm", 20),
        ("t = (a + b)/2", "a 20 °C; b 30 ℃", "°F", 77),
        ("d = a - b", "a 30 °C; b 20 °C", "°F", 18),
        ("d = a - b", "a 300 K T; b 20 °C", "K", 6.85),
        ("t = a + b", "a 20 °C; b 0.1 °C Δ", "K", 293.25),
        ("t = a + b", "a 20 °C; b 100 mK", "°C", 20.1),
        ("t = a + V/S", "a 1000 °C; V 5 µV; S 10 µV/°C", "°C", 1000.5),
        ("l = L*(1 + a*(t - s))", "L 100 mm; a 1e-5 /℃; t 22 ℃; s 20 ℃", "mm", 100.002),
        ("p = n*R*t/V", "n 1 mol; R 8 J/(mol·K); t 26.85 °C T; V 24 L", "kPa", 100),
        ("Q = c*d", "c 4 J/K; d 5 °C Δ", "J", 20),
    ],
)
def test_formulas_convert_their_units_without_a_warning(model, inputs, unit, value):
    evaluation = compute(model, inputs, unit)
    assert evaluation.value == pytest.approx(value, rel=1e-12)
    assert not codes(evaluation)


@pytest.mark.parametrize(
    ("model", "inputs", "unit", "code"),
    [
        ("c = 1000*m/V", "m 100 mg; V 100 mL", "mg/L", "factor-twice"),
        ("h = L*sin(a*pi/180)", "L 100 mm; a 30 °", "mm", "factor-twice"),
        ("P = 2*pi*n*M/60", "n 1500 rpm; M 100 Nm", "kW", "factor-twice"),
        ("P = n*M/9550", "n 1500 rpm; M 100 Nm", "kW", "factor-twice"),
        ("W = 24*m/(A*t)", "m 1 g; A 1 m2; t 1 h", "g/(m²·24h)", "factor-twice"),
        ("m = a*100/(100 - w)", "a 95 g; w 5 %", "g", "factor-twice"),
        ("w = c*V/m", "c 2; V 50; m 5", "mg/kg", "pure-number"),
        ("w = a + d", "a 5.2 %; d 0.1", "%", "pure-number"),
        ("w = 21 - a", "a 6 %", "%", "pure-number"),
    ],
)
def test_a_likely_slip_of_units_is_pointed_out(model, inputs, unit, code):
    assert codes(compute(model, inputs, unit)) == {code}


@pytest.mark.parametrize(
    ("model", "inputs", "unit", "cause"),
    [
        ("Q = c*t", "c 4 J/K; t 5 °C", "J", "Is t a temperature"),
        ("t = a + b", "a 20 °C; b 0.1 °C", "K", "Is a / b a temperature"),
        ("d = t - 20", "t 22 °C", "°C", "without a unit"),
        ("y = log(m)", "m 5 g", None, "needs a pure number"),
        ("F = m*9.8", "m 1 kg", "N", "cannot be converted"),
        ("w = n", "n 60 rpm", "rad/s", "2*pi"),
        ("n = w", "w 360 °/s", "r/min", "2*pi"),
        ("L = a + b", "a 1 dBm; b 1 dBμV", "dBm", "different kinds"),
    ],
)
def test_units_are_never_guessed(model, inputs, unit, cause):
    assert cause in refusal(compute, model, inputs, unit)


@pytest.mark.parametrize(
    ("unit", "source_unit", "u"), [("°C", "°F", 1), ("°C", "K", 1.8), ("dBm", "dB", 1.8)]
)
def test_an_uncertainty_converts_as_a_difference(unit, source_unit, u):
    assert direct(given(20, standard(1.8, unit=source_unit), unit=unit)).u == pytest.approx(u)


def test_labels_turn_conversion_off():
    keys = {"units": "labels", "result": {"unit": "%"}}
    evaluation = evaluate("y = 2*t + 1", {"t": given(20, unit="°C")}, **keys)
    assert (evaluation.value, evaluation.unit) == (41, "%")
