from math import exp, pi, sin, sqrt

import numpy as np
import pytest
from scipy import stats

from labuncert import gum
from labuncert.gum.sampling import normal_variates
from tests.gum.building import budget, codes, given, read, rectangular, refusal, standard

TRIALS = 400_000


def simulate(model, quantities, trials=TRIALS, **keys):
    return gum.simulate(budget(model, quantities, **keys), trials)


def notes(simulation):
    return {note.code for note in simulation.notes}


def test_normal_variates_are_normal_into_the_tails_and_independent():
    variates = normal_variates(2_000_000, np.random.Generator(np.random.SFC64(1)))
    assert stats.kstest(variates, "norm").pvalue > 0.01
    assert np.sum(abs(variates) > 4) == pytest.approx(2e6 * 2 * stats.norm.sf(4), rel=0.3)
    sines, cosines = variates.reshape(2, -1)
    assert abs(np.corrcoef(sines**2, cosines**2)[0, 1]) < 0.004


@pytest.mark.parametrize(
    ("source", "u", "end"),
    [
        (standard(1), 1, 1.96),
        (standard(1, dof=10), sqrt(10 / 8), 2.228),
        (rectangular(1), 1 / sqrt(3), 0.95),
        ({"kind": "resolution", "step": 2}, 1 / sqrt(3), 0.95),
        ({"kind": "triangular", "half_width": 1}, 1 / sqrt(6), 1 - sqrt(0.05)),
        ({"kind": "arcsine", "half_width": 1}, 1 / sqrt(2), sin(0.95 * pi / 2)),
        ({"kind": "trapezoidal", "half_width": 1, "beta": 0.5}, 0.4564, 1 - sqrt(0.05 * 0.75)),
    ],
)
def test_each_source_is_drawn_from_its_own_distribution(source, u, end):
    simulation = simulate("y = x", {"x": given(0, source)})
    assert (simulation.u, *simulation.symmetric) == pytest.approx((u, -end, end), rel=0.01)


@pytest.mark.parametrize("trials", [250_001, "adaptive"])
def test_the_seed_decides_the_figures_and_the_threads_do_not(trials):
    model = budget("y = a*b", {"a": given(1, standard(0.1)), "b": given(2, rectangular(1))})
    one, two, five = (gum.simulate(model, trials, seed=7, threads=count) for count in (1, 2, 5))
    assert one == two == five
    assert gum.simulate(model, trials, seed=8).mean != one.mean


def test_the_shortest_interval_of_a_skewed_result():
    """x² is χ² with one degree of freedom."""
    simulation = simulate("y = x^2", {"x": given(0, standard(1))})
    assert simulation.shortest == pytest.approx((0, 3.841), abs=0.04)
    assert simulation.symmetric == pytest.approx((0.001, 5.024), abs=0.06)
    assert not simulation.validated


def test_adaptive_trials_reach_the_tolerance_and_validate_a_linear_model():
    quantities = dict.fromkeys("abcd", given(0, standard(1)))  # JCGM 101 9.2.2
    simulation = simulate("y = a + b + c + d", quantities, "adaptive")
    assert simulation.validation.tolerance == pytest.approx(0.05)
    assert simulation.symmetric == pytest.approx((-3.92, 3.92), abs=0.02)
    assert simulation.validated
    assert simulation.trials < 5_000_000


def test_trials_outside_the_domain_are_counted():
    simulation = simulate("y = sqrt(x)", {"x": given(1, standard(1))})
    assert simulation.outside_domain / TRIALS == pytest.approx(0.1587, abs=0.003)
    (note,) = simulation.notes
    assert f"{simulation.outside_domain} of {TRIALS}" in str(note.message)


@pytest.mark.parametrize(("dof", "expected"), [(2, {"undefined-u"}), (3, set())])
def test_heavy_tails_leave_u_undefined(dof, expected):
    assert notes(simulate("y = x", {"x": given(0, standard(1, dof=dof))}, 1000)) == expected


def test_a_shared_source_is_one_draw():
    shared = rectangular(5, shared="balance")
    simulation = simulate("y = a - b", {"a": given(9, shared, standard(1)), "b": given(4, shared)})
    assert (simulation.mean, simulation.u) == pytest.approx((5, 1), rel=0.01)
    unlike = {"a": given(9, shared), "b": given(4, standard(1, shared="balance"))}
    assert notes(simulate("y = a - b", unlike, 1000)) == {"shared-shapes"}


@pytest.mark.parametrize("r", [-1, -0.5, 0.9, 1])
def test_correlated_quantities_are_jointly_normal(r):
    quantities = {"a": given(0, standard(2)), "b": given(0, rectangular(sqrt(3)))}
    simulation = simulate("y = a + b", quantities, correlations=[["a", "b", r]])
    assert simulation.symmetric[1] == pytest.approx(1.96 * sqrt(5 + 4 * r), rel=0.01)
    assert notes(simulation) == {"joint-normal"}


def test_paired_rows_have_their_errors_in_common():
    quantities = {"a": read("2 12", standard(0.8)), "b": read("1 4")}
    simulation = simulate("y = a/b", quantities, paired=True, result={"sources": [standard(1.2)]})
    assert (simulation.mean, simulation.u) == pytest.approx((2.5, 1.3), rel=0.01)


def test_a_large_offset_costs_no_digits_until_floats_run_out():
    assert simulate("y = x", {"x": given(1e9, standard(1e-3))}).u == pytest.approx(1e-3, rel=0.01)
    assert notes(simulate("y = x", {"x": given(1e9, standard(1e-7))}, 1000)) == {"coarse-trials"}


def test_the_histogram_is_a_density():
    histogram = simulate("y = x", {"x": given(0, rectangular(2))}).histogram
    assert histogram.densities == pytest.approx([0.25] * len(histogram.densities), rel=0.06)


def test_a_method_may_report_the_simulation():
    keys = {"monte_carlo": {"reported": True}, "limits": {"upper": 1}}
    evaluation = gum.evaluate(budget("y = exp(x)", {"x": given(0, standard(0.5))}, **keys))
    assert evaluation.simulation.mean == pytest.approx(exp(0.125), rel=0.005)
    assert evaluation.reported.interval == ("0.4", "2.7")  # exp(∓0.98)
    assert (evaluation.reported.value, evaluation.reported.U) == ("1.1", "1.5")
    assert evaluation.conformity.probability == pytest.approx(0.5, abs=0.005)
    assert "nonlinear" not in codes(evaluation)


@pytest.mark.parametrize("trials", [999, 10**7 + 1, "many"])
def test_the_number_of_trials_is_bounded(trials):
    assert "from 1000 to" in refusal(simulate, "y = x", {"x": given(0, standard(1))}, trials)
