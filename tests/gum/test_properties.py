"""What must hold for any budget. Every test is seeded."""

import json
import math
import random
from contextlib import suppress
from decimal import Decimal

import GTC
import pytest
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st

from labuncert import gum
from tests.gum.building import budget, evaluate, given, read, rectangular, standard

SEEDED = settings(derandomize=True, deadline=None, max_examples=500, database=None)
# Each form has a value whatever its operands, and is Python as well as a formula.
FORMS = [
    "({} + {})", "({} - {})", "({} * {})", "({} / (2 + {}**2))", "sqrt(1 + {}**2)", "sin({})",
    "cos({})", "tan(sin({}))", "exp(sin({}))", "log(2 + {}**2)", "log10(2 + {}**2)", "atan({})",
    "asin(sin({})/2)", "acos(cos({})/2)", "atan2({}, 2 + {}**2)", "(2 + sin({}))**cos({})", "(-{})",
]  # fmt: skip
SYMBOLS = "abcd"


def random_formula(generator, depth=3):
    if not depth:
        return generator.choice(SYMBOLS)
    operands = (random_formula(generator, depth - 1) for _ in range(2))
    return generator.choice(FORMS).format(*operands)


def random_quantity(generator, shared):
    """A quantity of a budget, and the same as GTC's uncertain number."""
    readings = [round(generator.gauss(1.5, 0.1), 4) for _ in range(generator.randint(2, 8))]
    size, dof = round(generator.uniform(0.01, 0.1), 4), generator.randint(2, 50)
    sources = [{"kind": "repeatability"}, rectangular(size, dof=dof)]
    number = GTC.type_a.estimate(readings) + GTC.ureal(0, GTC.type_b.uniform(size), dof)
    if generator.random() < 0.5:
        sources.append(standard(size, dof=shared.df, shared="one"))
        number += size * shared
    return read(" ".join(map(str, readings)), *sources), number


def by_gtc(formula, numbers):
    return eval(formula, {name: getattr(GTC, name) for name in GTC.__all__} | numbers)


@pytest.mark.parametrize("seed", range(60))
def test_random_budgets_agree_with_gtc(seed):
    generator, shared = random.Random(seed), GTC.ureal(0, 1, 12)
    pairs = {symbol: random_quantity(generator, shared) for symbol in SYMBOLS}
    formula = f"a*b + {random_formula(generator)}"
    ours = evaluate(f"y = {formula}", {symbol: pair[0] for symbol, pair in pairs.items()})
    theirs = by_gtc(formula, {symbol: pair[1] for symbol, pair in pairs.items()})
    assert (ours.value, ours.u, ours.dof) == pytest.approx(
        (theirs.x, theirs.u, theirs.df), rel=1e-9
    )
    assert sum(row.share for row in ours.rows) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(30))
def test_random_correlated_budgets_agree_with_gtc(seed):
    generator = random.Random(seed)
    inputs = {symbol: (generator.uniform(1, 2), generator.uniform(0.01, 0.1)) for symbol in SYMBOLS}
    correlations = [[*pair, generator.uniform(-0.55, 0.55)] for pair in ("ab", "bc", "cd")]
    numbers = {symbol: GTC.ureal(*pair, independent=False) for symbol, pair in inputs.items()}
    for one, other, r in correlations:
        GTC.set_correlation(r, numbers[one], numbers[other])
    formula = f"a*b - c + {random_formula(generator)}"
    quantities = {symbol: given(value, standard(u)) for symbol, (value, u) in inputs.items()}
    ours = evaluate(f"y = {formula}", quantities, correlations=correlations)
    assert ours.u == pytest.approx(by_gtc(formula, numbers).u, rel=1e-9)


# Each unit with its size and its zero in the first one.
LENGTHS = {"m": (1, 0), "mm": (1e-3, 0), "μm": (1e-6, 0), "in": (0.0254, 0)}
MASSES = {"kg": (1, 0), "mg": (1e-6, 0), "lb": (0.45359237, 0)}
TEMPERATURES = {"K": (1, 0), "°C": (1, 273.15), "°F": (5 / 9, 459.67 * 5 / 9)}
DENSITIES = {"kg/m³": 1, "g/cm3": 1000, "mg/L": 1e-3}


@pytest.mark.parametrize("seed", range(30))
def test_a_change_of_units_changes_nothing_physical(seed):
    generator = random.Random(seed)

    def written(value, u, units, **keys):
        (unit, (size, zero)), (own, (own_size, _)) = generator.choices(list(units.items()), k=2)
        return given((value - zero) / size, standard(u / own_size, unit=own), unit=unit, **keys)

    quantities = {
        "m": written(2, 0.01, MASSES),
        "a": written(0.3, 0.001, LENGTHS),
        "b": written(0.1, 0.002, LENGTHS),
        "t": written(300, 0.5, TEMPERATURES, difference=False),
        "s": written(290, 0.2, TEMPERATURES, difference=False),
    }
    unit, size = generator.choice(list(DENSITIES.items()))
    found = evaluate("y = m/(a - b)^3 * (t - s)/t", quantities, result={"unit": unit})
    value = 2 / 0.2**3 / 30
    relative = math.hypot(0.005, 0.015, 0.03, 0.5 * 290 / 3000, 0.02)
    assert (found.value * size, found.u * size) == pytest.approx(
        (value, value * relative), rel=1e-9
    )


NUMBERS = st.decimals(-(10**9), 10**9, places=12) | st.sampled_from(["1.50", "1E+3", "2.0e-30"])
WORDS = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=8)


@settings(SEEDED, max_examples=100)
@for_all(st.lists(NUMBERS, min_size=2, max_size=4), NUMBERS, WORDS | st.dictionaries(WORDS, WORDS))
def test_a_budget_survives_a_round_trip(readings, size, name):
    sources = [{"kind": "repeatability", "name": name}, rectangular(Decimal(size).copy_abs())]
    original = budget(
        "y = 2*x", {"x": {"readings": readings, "sources": sources}}, limits={"upper": size}
    )
    copy = gum.read_budget(gum.write_budget(original).encode())
    assert repr(copy) == repr(original)
    assert gum.as_json(gum.evaluate(copy)) == gum.as_json(gum.evaluate(original))


def texts_of(pieces):
    return st.lists(st.sampled_from(pieces.split()), max_size=10).map("".join) | st.text(
        max_size=20
    )


OPERANDS = st.sampled_from(["x", "t", "z", "0", "1", "0.5", "100", "1e100", "1e-100", "pi"])
SOUND_FORMULAS = st.recursive(
    OPERANDS,
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds(
            "{}({})".format,
            st.sampled_from(["-", "sqrt", "exp", "log", "abs", "tan", "asin"]),
            inner,
        )
    ),
    max_leaves=6,
)


@SEEDED
@for_all(
    texts_of("x t 0 9 1e99 . + - * / ^ ( ) [ , ² ⁻ √ sqrt( atan2( =") | SOUND_FORMULAS,
    st.sampled_from([None, "%", "°C", "rpm"]),
)
def test_any_formula_is_evaluated_or_refused(text, unit):
    quantities = {
        "x": given(2, standard(1), unit=unit),
        "t": given(-20, standard(1), unit=unit, difference=False),
        "z": given(0, rectangular(1)),
    }
    with suppress(gum.BudgetError):
        summary = gum.as_json(evaluate(f"y = {text}", quantities))
        assert json.loads(json.dumps(summary, allow_nan=False))["U"] >= 0


@SEEDED
@for_all(texts_of("m kg °C % r HV 米 每 0 2 10 99 1e99 . · / ^ - ( ) ² ⁻ ×"))
def test_any_unit_is_refused_or_reads_back_as_it_is_shown(text):
    try:
        unit = gum.parse_unit(text)
    except gum.BudgetError:
        return
    assert unit.scale > 0
    with suppress(gum.BudgetError):
        shown = gum.parse_unit(gum.display_unit(text))
        assert (shown.scale, shown.dimension) == (unit.scale, unit.dimension)
