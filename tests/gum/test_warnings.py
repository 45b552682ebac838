import random
from collections import Counter
from math import sqrt

import pytest

from tests.gum.building import (
    REPEATABILITY,
    codes,
    direct,
    evaluate,
    given,
    read,
    rectangular,
    standard,
)

RESOLUTION = {"kind": "resolution", "step": 0.1}
KNOWN_S = {**REPEATABILITY, "s": 0.1}
STEADY = "10.0 10.1 9.9 10.0 10.1 9.9 10.0 10.1 9.9"


def gains(a, b):
    gain = standard(1, relative="%", shared="gain")
    return evaluate("y = a + b", {"a": given(a, gain), "b": given(b, gain)})


def correlated(dof):
    quantity = given(1, standard(1, dof=dof))
    return evaluate("y = a + b", {"a": quantity, "b": quantity}, correlations=[["a", "b", 0.5]])


def ratio(model, unit):
    quantities = {"a": given(1, standard(0.01), unit="g"), "b": given(4, unit="g")}
    return evaluate(model, quantities, result={"unit": unit})


# For each code: a budget that deserves it, and a near neighbour that deserves no warning at all.
CASES = {
    "nonlinear": (lambda x: evaluate("y = x^2", {"x": given(x, standard(1))}), 2, 2.5),
    "no-scatter": (lambda more: direct(read("5.0 5.0", KNOWN_S, *more)), [], [RESOLUTION]),
    "no-repeatability": (lambda source: direct(read(STEADY, source)), standard(1), KNOWN_S),
    # With 2 degrees of freedom, χ² at 1 % is 9.21, so s may be 2.146 times the stated one.
    "scatter-exceeds-method": (
        lambda readings: direct(read(readings, KNOWN_S)),
        "9.78 10.00 10.22",
        "9.79 10.00 10.21",
    ),
    # Grubbs' limit for ten readings is 2.482; these have G = 2.53 and 2.41.
    "outlier": (lambda last: direct(read(f"{STEADY} {last}", REPEATABILITY)), "10.50", "10.41"),
    "low-dof": (lambda dof: direct(given(1, standard(1, dof=dof))), 8.9, 9),
    "correlated-dof": (correlated, 20, None),
    "unused-quantity": (
        lambda keys: evaluate("y = a", {"a": given(1), "b": given(1, standard(0.1), **keys)}),
        {},
        {"proportional": True},
    ),
    "percent-twice": (lambda model: ratio(model, "%"), "y = 100*a/b", "y = a/b"),
    "factor-twice": (lambda model: ratio(model, "mg/g"), "y = a/b*1000", "y = a/b*6.25"),
    "pure-number": (
        lambda unit: direct(given(5.2, standard(0.1), unit=unit), result={"unit": "mg/kg"}),
        None,
        "1",
    ),
    "shared-signs": (lambda b: gains(5, b), -4, 4),
    "rounding-understates": (
        lambda u: direct(given(1, standard(u)), rounding={"digits": 1}),
        0.053,
        0.052,
    ),
    "dominant-rectangular": (lambda u: direct(given(1, rectangular(1), standard(u))), 0.1, 0.3),
    "outside-cmc": (
        lambda x: direct(given(x, standard(1)), cmc=[{"upper": 10, "U": 1}]),
        10.1,
        10,
    ),
}


@pytest.mark.parametrize("code", CASES)
def test_each_warning_fires_where_it_should_and_not_next_door(code):
    work, deserving, ordinary = CASES[code]
    (warning,) = work(deserving).warnings
    assert warning.code == code
    assert str(warning.message).endswith(".")
    assert work(ordinary).warnings == ()


def test_ordinary_readings_raise_alarms_no_more_often_than_the_tests_significance():
    generator, alarms = random.Random(1), Counter()
    for _ in range(1000):
        readings = " ".join(f"{generator.gauss(10, 0.1):.2f}" for _ in range(10))
        alarms.update(codes(direct(read(readings, KNOWN_S))))
    assert alarms.keys() <= {"outlier", "scatter-exceeds-method"}
    assert max(alarms.values()) <= 20


def test_an_outlier_is_pointed_out_and_still_counted():
    evaluation = direct(read(f"20.0 {STEADY}", REPEATABILITY))
    assert [(w.code, w.quantity, w.row) for w in evaluation.warnings] == [("outlier", "x", 0)]
    assert evaluation.value == 11


def test_one_step_of_the_last_digit_is_no_outlier():
    assert not codes(direct(read("10.0 " * 9 + "10.1", REPEATABILITY)))


def test_paired_rows_are_judged_by_their_results_not_their_columns():
    quantities = {"a": read("10.0 10.0 10.0 10.0 50.0"), "b": read("11.0 11.1 10.9 11.0 51.0")}
    assert not codes(evaluate("y = b - a", quantities, paired=True, result={"sources": [KNOWN_S]}))


def test_low_dof_gives_the_uncertainty_at_95_percent():
    (warning,) = direct(given(1, standard(1, dof=2), unit="g")).warnings
    assert "k is 4.30 and U is 4.3 g" in str(warning.message)
    assert not codes(direct(given(1, standard(1, dof=2)), coverage={"p": 0.95}))


def test_a_lone_rectangle_needs_k_of_1_65():
    """GUM G.1.3, note."""
    assert "k is 1.65" in str(direct(given(1, rectangular(1))).warnings[0].message)


@pytest.mark.parametrize(
    ("model", "x", "u", "second_order"),
    [
        ("y = x^2", 0, 10, 100 * sqrt(2)),
        ("y = x*z", 0, 3, 9),
        ("y = exp(x)", 0, 0.5, sqrt(0.5**2 + 1.5 * 0.5**4)),
        ("y = 1/x", 1, 0.2, sqrt(0.2**2 + 8 * 0.2**4)),
        ("y = x^3", 0, 1, None),
        ("y = abs(x)", 0.5, 1, None),
    ],
)
def test_second_order_uncertainty(model, x, u, second_order):
    evaluation = evaluate(model, dict.fromkeys("xz", given(x, standard(u))))
    assert "nonlinear" in codes(evaluation)
    assert evaluation.second_order_u == pytest.approx(second_order)
