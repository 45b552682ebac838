"""Each starter against the same evaluation made with GTC."""

from math import sqrt
from statistics import stdev

import pytest
from GTC import ureal

from labuncert.instruments.resolving import Standing
from labuncert.methods.models import Method
from labuncert.methods.resolving.entries import Entries, Row, StudyReadings
from labuncert.methods.resolving.resolve import resolve
from tests.methods.editing import TODAY


def evaluate(key, point, symbols, rows, instruments, **more):
    definition = Method.objects.get(built_in=key).current.definition
    typed = [Row(dict(zip(symbols, map(str, row), strict=True))) for row in rows]
    standings = {role: Standing(each, TODAY) for role, each in instruments.items()}
    findings = resolve(definition, Entries({point: typed}, instruments=standings, **more))
    assert not findings.notices
    return findings.measured[0].evaluation


def error(u):
    return ureal(0, u)


def mean_with_scatter(results):
    values = [each.x for each in results]
    return sum(results) / len(results) + ureal(
        0, stdev(values) / sqrt(len(values)), len(values) - 1
    )


def assert_same(evaluation, expected):
    assert (evaluation.value, evaluation.u) == pytest.approx((expected.x, expected.u), rel=1e-9)
    assert evaluation.dof == pytest.approx(expected.df, rel=1e-6)


def test_mass_per_unit_area(certified):
    rows = [(200, 150.5, 4.512), (199.5, 150, 4.47), (200.5, 150, 4.533), (200, 149.5, 4.481)]
    instruments = {
        "balance": certified("mass", "g", U="0.002", resolution="0.001"),
        "rule": certified("length", "mm", U="0.1"),
    }
    found = evaluate("starter-mass-per-area", "specimens", "lwm", rows, instruments)
    rule, mass = error(0.05), error(0.001) + error(0.001 / sqrt(12))
    along, across = rule + error(0.5 / sqrt(3)), rule + error(0.5 / sqrt(3))
    results = [1e6 * (m + mass) / ((length + along) * (w + across)) for length, w, m in rows]
    assert_same(found, mean_with_scatter(results))


def test_tensile_strength(certified):
    rows = [(2.01, 12.52, 11.42), (1.99, 12.5, 11.21), (2.0, 12.48, 11.37)]
    instruments = {
        "machine": certified("force", "kN", U="0.04"),
        "gauge": certified("length", "mm", U="0.004", resolution="0.01"),
    }
    found = evaluate("starter-tensile-strength", "specimens", ["a", "b", "F_m"], rows, instruments)
    gauge, force = error(0.002), error(0.02)
    thickness, width = gauge + error(0.01 / sqrt(12)), gauge + error(0.01 / sqrt(12))
    results = [1000 * (f + force) / ((a + thickness) * (b + width)) for a, b, f in rows]
    assert_same(found, mean_with_scatter(results) + error(1 / sqrt(12)))


def test_standard_solution(certified):
    instruments = {"balance": certified("mass", "g", U="0.0001", resolution="0.00001")}
    asked = {"purity": "99.9", "purity_tolerance": "0.1", "volume": "250"}
    found = evaluate(
        "starter-standard-solution",
        "weighing",
        "m",
        [(0.25031,)],
        instruments,
        parameters=asked | {"volume_tolerance": "0.15"},
    )
    milligrams = ureal(250.31, 0.05) + error(0.01 / sqrt(12)) + error(0.01 / sqrt(12))
    millilitres = ureal(250, 0.15 / sqrt(6)) + error(0.05) + error(250 * 4 * 2.1e-4 / sqrt(3))
    assert_same(found, 1000 * milligrams * ureal(0.999, 0.001 / sqrt(3)) / millilitres)


def test_indication_error_of_a_calliper(certified):
    series = [121.81, 121.82, 121.81, 121.8, 121.81, 121.82]
    found = evaluate(
        "starter-calliper",
        "lengths.1",
        ["L_s", "L_x"],
        [(121.8, 121.82)],
        {"blocks": certified("length", "mm", U="0.0006", correction="0.0004")},
        parameters={"points": "1", "step": "0.01", "mpe": "0.03"},
        studies={"repeatability": StudyReadings(TODAY, "mm", [[*map(str, series)]])},
    )
    assert stdev(series) > 0.01 / sqrt(12)  # so the resolution does not count
    block = ureal(121.8, 0.0003)
    thermal = block * 11.5e-6 * error(0.5 / sqrt(3))
    assert_same(found, ureal(121.82, stdev(series), 5) - (block + 0.0004) + thermal)
    assert found.conformity.verdict == "pass"
