"""Published budgets and known traps. The unrounded figures expected were computed with GTC."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

from labuncert import gum
from labuncert.gum.examples import check_example, load_examples
from tests.gum.building import codes, refusal

FOLDER = Path(__file__).parent
EXPECTED = json.loads((FOLDER / "expected.json").read_bytes())
EXAMPLES = {example.name: example for example in load_examples()}


def load(name):
    if name in EXAMPLES:
        return EXAMPLES[name].budget
    return gum.read_budget((FOLDER / "budgets" / f"{name}.json").read_bytes())


@pytest.mark.parametrize("name", EXAMPLES)
def test_published_example(name):
    figures = check_example(EXAMPLES[name]).figures
    assert figures
    assert [figure for figure in figures if not figure.agrees] == []


def test_a_figure_that_departs_from_its_reference_is_noticed():
    example = EXAMPLES["gum-h1-end-gauge"]
    altered = replace(example, reference={**example.reference, "u": example.reference["u"] + 1e-4})
    assert not check_example(altered).agrees


@pytest.mark.parametrize("name", [name for name in EXPECTED if "error" not in EXPECTED[name]])
def test_reference_case(name):
    expected, evaluation = EXPECTED[name], gum.evaluate(load(name))
    found = json.loads(json.dumps(gum.as_json(evaluation), allow_nan=False))
    for key in expected.keys() & {"value", "u", "dof", "k", "U"}:
        figure = math.inf if expected[key] is None else expected[key]
        assert getattr(evaluation, key) == pytest.approx(
            figure, rel=expected.get("tolerance", 1e-9), abs=0
        )
    for key in expected.keys() & {"verdict", "probability"}:
        assert found["conformity"][key] == pytest.approx(expected[key], abs=1e-5)
    for symbol, sensitivity in expected.get("sensitivity", {}).items():
        assert evaluation.estimates[symbol].sensitivity == pytest.approx(sensitivity)
    for key, figure in expected.get("monte_carlo", {}).items():
        assert getattr(gum.simulate(evaluation.budget), key) == pytest.approx(figure, rel=0.01)
    assert expected.get("reported", {}).items() <= found["reported"].items()
    assert codes(evaluation) >= set(expected.get("warnings", ()))
    assert codes(evaluation).isdisjoint(expected.get("no_warnings", ()))


@pytest.mark.parametrize("name", [name for name in EXPECTED if "error" in EXPECTED[name]])
def test_refused_case(name):
    assert EXPECTED[name]["error"] in refusal(lambda: gum.evaluate(load(name))).lower()


def test_gum_h1_second_order():
    """H.1.7: the second-order terms raise u from 32 nm to 34 nm."""
    evaluation = gum.evaluate(load("gum-h1-end-gauge"))
    assert evaluation.second_order_u / evaluation.u == pytest.approx(34 / 32, abs=0.01)
