"""The built-in methods, with terms from the register, against their sources' exact figures."""

import math
import statistics

import pytest

from tests.running import findings, obstacles, result

# The exact figures behind each publication's rounded ones: value, U and degrees of freedom.
PUBLISHED = [
    ("flame", "spread.specimens.before", 16.91, 0.3746, 11.27),
    ("flame", "spread.specimens.after", 16.42, 0.4150, 10.75),
    ("ash-high", "ash.specimens", 0.4853, 0.0302, math.inf),
    ("ash-low", "ash.specimens", 0.0636, 0.01414, math.inf),
    ("vapour", "rate.specimens", 9567.8, 88.99, None),
    ("scorch", "block_temperature.temperatures.ironing", 149.74, 0.962, 67),
    ("scorch", "block_temperature.temperatures.sublimation", 150.74, 0.890, 133),
    ("scorch", "indication_error.temperatures.ironing", 0.26, 1.122, 124),
    ("scorch", "indication_error.temperatures.sublimation", 0.26, 1.061, 268),
    ("calibration", "indication_error.temperatures.1.ironing.150", -0.2, 1.122, 124),
    ("calibration", "indication_error.temperatures.1.sublimation.150", 0.4, 1.061, 268),
]


@pytest.mark.parametrize(("name", "key", "value", "expanded", "dof"), PUBLISHED)
def test_published_figures(bench, name, key, value, expanded, dof):
    run = bench.enter(name)
    evaluation = result(run, key)
    assert obstacles(run) == []
    assert evaluation.value == pytest.approx(value, abs=expanded / 100)
    assert pytest.approx(expanded, rel=2e-3) == evaluation.U
    if dof:
        assert evaluation.dof == pytest.approx(dof, rel=0.01)


def test_ash_takes_its_repeatability_by_the_level(bench):
    sizes = {
        name: [row.source.s for row in result(bench.enter(name)).rows if row.on_result]
        for name in ("ash-high", "ash-low")
    }
    assert sizes == {"ash-high": [5], "ash-low": [9]}


def test_a_result_exactly_on_the_level_counts_as_at_least(bench):
    masses = {"m0": "50", "m1": "55", "m2": "50.005"}
    cells = {f"cell:specimens:{row}:{m}": text for row in (0, 1) for m, text in masses.items()}
    (row,) = (row for row in result(bench.enter("ash-low", cells)).rows if row.on_result)
    assert row.source.s == 5


def test_the_low_ash_specimens_scatter_more_than_the_method_allows(bench):
    assert [each.code for each in result(bench.enter("ash-low")).warnings] == [
        "scatter-exceeds-method"
    ]


def test_three_cups_warn_of_few_degrees_of_freedom_until_the_run_asks_for_95_percent(bench):
    cleared = {f"cell:specimens:{row}:{m}": "" for row in range(3, 10) for m in ("m1", "m2")}
    run = bench.enter("vapour", cleared)
    assert "low-dof" in [each.code for each in result(run).warnings]
    evaluation = result(bench.change(run, {"coverage": "p=0.95"}))
    assert evaluation.k == pytest.approx(4.303, abs=1e-3)  # GUM table G.2, two degrees of freedom
    assert not evaluation.warnings


def test_a_blank_adds_its_two_weighings(bench):
    run = bench.enter("vapour", {"parameter:blank_change": "0.01"})
    evaluation = result(run)
    assert evaluation.value == pytest.approx(9567.8 - 0.01 * 24 / 0.00283, abs=0.1)
    assert [row.u for row in evaluation.rows if row.quantity == "Δm_b"] == pytest.approx(
        [0.0015 / math.sqrt(3)] * 2
    )


def test_the_thermometers_correction_is_added_to_its_own_reading(bench):
    bench.correct("EX-05", correction="0.3")
    evaluation = result(bench.enter("scorch"), "indication_error.temperatures.ironing")
    assert evaluation.value == pytest.approx(150 - (149.74 + 0.3))
    assert pytest.approx(1.122, abs=1e-3) == evaluation.U


def test_a_correction_that_the_method_does_not_apply_becomes_a_row(bench):
    bench.correct("EX-01", error="0.2")
    evaluation = result(bench.enter("flame"))
    (row,) = (row for row in evaluation.rows if row.source.origin and row.source.kind == "standard")
    assert (evaluation.value, row.u) == pytest.approx((16.91, 0.2))


def test_control_error_rests_on_the_display_alone(bench):
    evaluation = result(bench.enter("calibration"), "control_error.temperatures.2.sublimation.180")
    assert (evaluation.value, evaluation.U) == pytest.approx((1, 2 * 1 / math.sqrt(12)))


def test_each_rows_result(bench):
    (measured,) = findings(bench.enter("ash-low")).measured
    rows = [100 * 0.0027 / 6.2734, 100 * 0.0043 / 5.1093]
    assert list(map(float, measured.row_results.values())) == pytest.approx(rows)
    assert measured.evaluation.value == pytest.approx(statistics.mean(rows))


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "pass"),
        ({"cell:gaps.2:0:g_lf": "0.06"}, "pass"),
        ({"cell:gaps.2:0:g_lf": "0.06", "parameter:age": "new"}, "fail"),
        ({"cell:gaps.2:0:g_lf": "0"}, "pass"),
        ({"cell:sizes.3.lower:0:W_b": "41.00"}, "pass"),
        ({"cell:sizes.3.lower:0:W_b": "41.02"}, "fail"),
        ({"parameter:nominal_length": "102"}, "fail"),
        ({"cell:times.1.30:0:t": "29.49"}, "fail"),
        ({"cell:heating.1:0:t_h": "1260 s"}, "fail"),
        ({"cell:safety:0:R_i": "4.9"}, "fail"),
        ({"cell:appearance:0:answer": "no"}, "fail"),
        ({"cell:temperatures.1.ironing.110:0:To": "107.9"}, "fail"),
        ({"rule": "jjf-1094"}, "undetermined"),
    ],
)
def test_the_calibrations_limits(bench, changes, verdict):
    run = bench.enter("calibration", changes)
    assert (obstacles(run), findings(run).verdict) == ([], verdict)


def test_the_summary_takes_the_largest_error_whatever_its_sign(bench):
    run = bench.enter("calibration", {"cell:temperatures.2.ironing.180:0:To": "181.9"})
    largest = findings(run).outcomes[-2]
    assert largest.measured.key == "indication_error.temperatures.2.ironing.180"
    assert largest.measured.evaluation.value == pytest.approx(-1.9)
