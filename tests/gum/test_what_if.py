from decimal import Decimal
from math import hypot, sqrt

import pytest

from labuncert import gum
from labuncert.gum import what_if
from labuncert.gum.examples import load_examples
from tests.gum.building import REPEATABILITY, budget, read, refusal, standard

# s is 2, beside a u of 0.3 that no repeating lessens.
THREE_READINGS = budget("y = x", {"x": read("4 6 8", REPEATABILITY, standard(0.3))})


@pytest.mark.parametrize(("grams", "weighing"), [(5, 0.0058), (10, 0.003), (15, 0.002)])
def test_a_larger_ash_specimen_shrinks_the_weighing_part(grams, weighing):
    """The finding of Li and Yan, for ash below 0.1 %."""
    (ash,) = (example.budget for example in load_examples() if example.name == "ash-low")
    larger = gum.evaluate(what_if.with_scaled(ash, ["m1", "m2"], Decimal(grams) / 5, base="m0"))
    (repeatability,) = (row for row in larger.rows if row.on_result)
    assert sqrt(larger.u**2 - repeatability.contribution**2) == pytest.approx(weighing, abs=1.5e-4)
    assert larger.value == pytest.approx(0.0636, abs=1e-4)


def test_more_repeats_keep_the_scatter_and_gain_degrees_of_freedom():
    repeatability = gum.evaluate(what_if.with_repeats(THREE_READINGS, 16)).rows[0]
    assert (repeatability.u, repeatability.dof) == pytest.approx((0.5, 15))


@pytest.mark.parametrize(("index", "u"), [(0, hypot(1 / sqrt(3), 0.3)), (1, hypot(2 / sqrt(3), 1))])
def test_another_size_for_a_source(index, u):
    place = ("quantities", "x", "sources", index)
    assert gum.evaluate(
        what_if.with_source_size(THREE_READINGS, place, Decimal(1))
    ).u == pytest.approx(u)


def test_the_rows_of_a_shared_error_change_together():
    def weighed(u):
        return {"value": "1", "sources": [standard(u) | {"shared": "balance"}]}

    both = budget("y = a - b", {"a": weighed("0.5"), "b": weighed("0.4")})
    better = what_if.with_source_size(both, ("quantities", "a", "sources", 0), Decimal("0.05"))
    assert gum.evaluate(better).u == pytest.approx(0.05 - 0.04)


def test_readings_move_together_or_spread_about_their_mean():
    moved = what_if.with_value(THREE_READINGS, "x", Decimal(10))
    spread = what_if.with_spread(THREE_READINGS, "x", Decimal("0.5"))
    assert moved.quantities["x"].readings == (8, 10, 12)
    assert spread.quantities["x"].readings == (5, 6, 7)


@pytest.mark.parametrize(("target", "repeats"), [("1", 25), ("0.999", 26), ("9", 2), ("0.6", None)])
def test_the_repeats_that_reach_a_target(target, repeats):
    """U = 2√(4/n + 0.09)."""
    needed = what_if.repeats_needed(THREE_READINGS, Decimal(target))
    assert (needed.repeats, needed.floor) == (repeats, pytest.approx(0.6))


def test_what_the_budget_lacks_cannot_be_changed():
    assert "not defined" in refusal(what_if.with_value, THREE_READINGS, "z", Decimal(1))
    assert "no such" in refusal(what_if.with_source_size, THREE_READINGS, ("result",), Decimal(1))
