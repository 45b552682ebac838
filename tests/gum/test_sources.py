from math import hypot, inf, sqrt

import pytest

from tests.gum.building import (
    REPEATABILITY,
    direct,
    evaluate,
    given,
    read,
    rectangular,
    refusal,
    standard,
)


@pytest.mark.parametrize(
    ("source", "u", "dof"),
    [
        ({"kind": "certificate", "U": 240, "k": 3}, 80, inf),  # GUM 4.3.3
        ({"kind": "certificate", "U": 129, "p": 0.99}, 129 / 2.5758, inf),  # GUM 4.3.4
        ({"kind": "certificate", "U": 10, "p": 0.95, "dof": 5}, 10 / 2.5706, 5),  # GUM H.1.3.2
        (rectangular(3), sqrt(3), inf),
        ({"kind": "triangular", "half_width": 6}, sqrt(6), inf),
        ({"kind": "arcsine", "half_width": 2}, sqrt(2), inf),
        ({"kind": "trapezoidal", "half_width": 3, "beta": 1}, sqrt(3), inf),
        ({"kind": "trapezoidal", "half_width": 6, "beta": 0}, sqrt(6), inf),
        ({"kind": "resolution", "step": 1}, 0.28868, inf),  # GUM F.2.2.1
        (standard(1, reliability=0.75), 1, 8),  # GUM G.4.2
        (standard(2, relative="%"), 1, inf),
        (standard(2000, relative="ppm"), 0.1, inf),
        (standard(5, unit="mg"), 0.005, inf),
        ({**REPEATABILITY, "s": 2, "averaged": 4}, 1, inf),
        ({**REPEATABILITY, "groups": [[1, 3], [4, 6, 8]]}, sqrt(10 / 3), 3),
    ],
)
def test_standard_uncertainty_of_each_kind(source, u, dof):
    evaluation = direct(given(-50, source, unit="g"))
    assert (evaluation.u, evaluation.dof) == pytest.approx((u, dof), rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "u", "dof"),
    [
        ({}, 2 / sqrt(3), 2),
        ({"averaged": 1}, 2, 2),
        ({"by": "range"}, 4 / 1.69 / sqrt(3), 1.8),
        ({"s": 3}, sqrt(3), inf),
    ],
)
def test_repeatability_of_readings(keys, u, dof):
    evaluation = direct(read("4 6 8", {**REPEATABILITY, **keys}))
    assert (evaluation.value, evaluation.u, evaluation.dof) == pytest.approx((6, u, dof))


def test_only_the_larger_source_counts_and_both_are_listed():
    evaluation = direct(given(1, standard(3, larger_of="a"), standard(4, larger_of="a")))
    assert evaluation.u == 4
    assert [(row.counted, row.share) for row in evaluation.rows] == [(False, 0), (True, 1)]


@pytest.mark.parametrize(("model", "u"), [("y = a - b", 3), ("y = a + b", 5)])
def test_a_shared_source_cancels_in_a_difference_and_doubles_in_a_sum(model, u):
    balance = standard(2, shared="balance")
    evaluation = evaluate(model, {"a": given(9, balance, standard(3)), "b": given(4, balance)})
    assert evaluation.u == pytest.approx(u)
    assert sum(row.share for row in evaluation.rows) == pytest.approx(1)


def test_a_proportional_influence_scales_the_result():
    quantities = {"t": given(20), "h": given(16, standard(0.04), proportional=True)}
    evaluation = evaluate("y = t", quantities)
    assert (evaluation.value, evaluation.u) == pytest.approx((20, 20 / 16 * 0.04))


def test_paired_rows_give_the_mean_of_the_results_and_of_the_slopes():
    quantities = {"a": read("2 12", standard(0.1)), "b": read("1 4")}
    evaluation = evaluate("y = a/b", quantities, paired=True, result={"sources": [REPEATABILITY]})
    assert evaluation.row_results == (2, 3)
    assert (evaluation.value, evaluation.u) == pytest.approx(
        (2.5, hypot(0.5, 0.1 * (1 + 1 / 4) / 2))
    )


@pytest.mark.parametrize(("b", "cause"), [("1 0", "Row 2: The formula divides"), ("1", "as many")])
def test_a_faulty_paired_row_is_named(b, cause):
    assert cause in refusal(evaluate, "y = a/b", {"a": read("2 3"), "b": read(b)}, paired=True)


@pytest.mark.parametrize(("dof", "k"), [(9, 2.2622), (9.9, 2.2622), (1, 12.706), (None, 1.96)])
def test_coverage_factor_at_the_truncated_degrees_of_freedom(dof, k):
    assert direct(given(1, standard(1, dof=dof)), coverage={"p": 0.95}).k == pytest.approx(
        k, rel=1e-4
    )


def test_whole_degrees_of_freedom_survive_floating_point():
    evaluation = direct(given(1, *[standard(0.1, dof=3)] * 3), coverage={"p": 0.95})
    assert evaluation.k == pytest.approx(2.2622, rel=1e-4)
