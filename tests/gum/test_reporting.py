from decimal import Decimal

import pytest

from labuncert import gum
from tests.gum.building import direct, evaluate, given, standard


@pytest.mark.parametrize(
    ("value", "interval", "rounded"),
    [
        ("1.050", "0.1", "1.0"), ("0.35", "0.1", "0.4"), ("2500", "1000", "2000"),
        ("-0.0365", "0.001", "-0.036"), ("15.4546", "1", "15"), ("10.0250", "0.01", "10.02"),
        ("60.28", "0.5", "60.5"), ("63.37", "5", "65"), ("-0.04", "0.1", "0.0"),
    ],
)  # fmt: skip
def test_rounding_by_gb_t_8170(value, interval, rounded):
    for number in (Decimal(value), float(value)):
        assert gum.plain(gum.round_to_interval(number, Decimal(interval))) == rounded


@pytest.mark.parametrize(
    ("value", "u", "rounding", "reported"),
    [
        ("100.02147", "0.00035", {}, ("100.02147", "0.00070")),
        ("5", "0.0498", {}, ("5.00", "0.10")),
        ("1.2345", "0.00625", {}, ("1.234", "0.012")),
        ("1.2345", "0.00605", {"mode": "up"}, ("1.234", "0.013")),
        ("1", "0.035", {"mode": "up", "digits": 1}, ("1.00", "0.07")),
        ("123456", "617", {}, ("123500", "1200")),
        ("-0.001", "0.5", {}, ("0.0", "1.0")),
        ("10000000000.000123", "0.000005", {}, ("10000000000.000123", "0.000010")),
        ("1.23456", "0", {}, ("1.23456", "0")),
        ("1234567890.12345", "0", {}, ("1234567890.12345", "0")),
    ],
)
def test_the_value_ends_where_its_uncertainty_does(value, u, rounding, reported):
    found = direct(given(value, standard(u)), rounding=rounding).reported
    assert (found.value, found.U) == reported


@pytest.mark.parametrize(
    ("rule", "verdicts"),
    [
        ("simple", "pass pass pass fail fail fail"),
        ("guarded", "pass fail fail fail fail fail"),
        (
            "ilac-g8",
            "pass conditional-pass conditional-pass conditional-fail conditional-fail fail",
        ),
        ("jjf-1094", "pass undetermined undetermined undetermined fail fail"),
    ],
)
@pytest.mark.parametrize("sign", "+-")
def test_decision_rules_at_their_boundaries(rule, verdicts, sign):
    limits = {"lower": -0.3, "upper": 0.3, "rule": rule}
    found = [
        direct(given(sign + value, standard(0.1)), limits=limits).conformity.verdict
        for value in ("0.1", "0.11", "0.3", "0.31", "0.5", "0.51")
    ]
    assert found == verdicts.split()


@pytest.mark.parametrize(("u", "verdict"), [("0.05", "pass"), ("0.0501", "undetermined")])
def test_jjf_1094_ignores_an_uncertainty_of_up_to_a_third(u, verdict):
    limits = {"lower": -0.3, "upper": 0.3, "rule": "jjf-1094"}
    assert direct(given(0.29, standard(u)), limits=limits).conformity.verdict == verdict


def test_a_result_on_its_limit_passes_whatever_floats_would_say():
    evaluation = evaluate("y = a + b", {"a": given(0.1), "b": given(0.2)}, limits={"upper": 0.3})
    assert (evaluation.conformity.verdict, evaluation.conformity.probability) == ("pass", 1)


@pytest.mark.parametrize(
    ("limits", "dof", "probability"),
    [
        ({"upper": 1}, None, 0.8413),
        ({"lower": 1}, None, 0.1587),
        ({"lower": -1, "upper": 2}, None, 0.8186),
        ({"upper": 2.228}, 10, 0.975),
    ],
)
def test_probability_of_conformity(limits, dof, probability):
    conformity = direct(given(0, standard(1, dof=dof)), limits=limits).conformity
    assert conformity.probability == pytest.approx(probability, abs=1e-4)


@pytest.mark.parametrize(
    ("value", "reported", "applied"),
    [(5, "0.20", False), (10, "0.51", True), (50, "0.51", True), (200, "2.0", True)],
)
def test_the_cmc_is_a_floor_by_range(value, reported, applied):
    cmc = [
        {"upper": 10, "U": 0.1},
        {"lower": 10, "upper": 100, "U": 0.504},
        {"lower": 100, "U": 1, "relative": "%"},
    ]
    evaluation = direct(given(value, standard(0.1)), cmc=cmc)
    assert (evaluation.reported.U, evaluation.floor.applied) == (reported, applied)
    assert pytest.approx(0.2) == evaluation.U


def error_of_indication(*cmc):
    force = {"unit": "kN", "value": "1.0004", "sources": [standard("0.0001")]}
    quantities = {"F": force, "F_0": {"unit": "kN", "value": "1"}}
    document = {"model": "E = F - F_0", "result": {"unit": "N"}, "quantities": quantities}
    return gum.evaluate(gum.parse_budget(document | {"cmc": list(cmc)}))


def test_a_cmc_may_go_by_the_level_of_a_quantity():
    low, high = {"of": "F_0", "upper": "0.5", "U": "0.3"}, {"of": "F_0", "lower": "0.5"}
    assert error_of_indication(low, high | {"U": "0.8"}).reported.U == "0.80"
    assert error_of_indication(high | {"U": "0.1", "relative": "%"}).reported.U == "1.0"
    assert [each.code for each in error_of_indication(low).warnings] == ["outside-cmc"]
    with pytest.raises(gum.BudgetError, match=r"cmc\[0\].of.*not defined"):
        error_of_indication({"of": "G", "U": "1"})


def test_the_guard_band_is_the_uncertainty_that_is_claimed():
    keys = {"limits": {"upper": 10, "rule": "guarded"}}
    quantity = given(9.7, standard(0.1))
    assert direct(quantity, **keys).conformity.verdict == "pass"
    assert direct(quantity, cmc=[{"U": 0.5}], **keys).conformity.verdict == "fail"
