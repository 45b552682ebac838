"""What is missing or wrong is said where it is, and no result leaves out anything typed."""

import statistics
from datetime import timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labuncert.instruments.resolving import Standing
from labuncert.instruments.services import certificate_create, event_record, instrument_create
from labuncert.methods.grids import sections_of
from labuncert.methods.method_file import parse_method
from labuncert.methods.models import Study
from labuncert.methods.resolving.entries import Entries, Row
from labuncert.methods.resolving.resolve import resolve
from tests.running import findings, obstacles, result

BEFORE = "spread.specimens.before"
TIMES = [16.8, 17.2, 16.4, 17.3, 16.5, 17.5, 16.0, 16.9, 16.9, 17.6]


def lines(run, section=0):
    return sections_of(findings(run))[section].grids[0].lines


def method(budget, columns=("x",), **more):
    table = {"key": "t", "name": "T", "columns": [{"symbol": s, "unit": "g"} for s in columns]}
    item = {"kind": "measurand", "key": "y", "name": "Y", "table": "t", "budget": budget}
    return parse_method({"name": "M", "tables": [table], "items": [item], **more})


@pytest.mark.parametrize("text", ["1.2.3", "OL", "9.9E+37", "16 kg", "1\0"])
def test_a_bad_cell_is_marked_and_withholds_its_result(bench, text):
    run = bench.enter("flame", {"cell:specimens.before:2:t": text})
    assert list(findings(run).results) == ["spread.specimens.after"]
    assert [line.cells[0].state for line in lines(run)] == ["", "", "bad", *[""] * 7]
    assert obstacles(run)[0].startswith("Specimens, Before washing, Row 3, Timer reading: ")


@pytest.mark.parametrize("text", ["１６．４", "16,4", "16400 ms", "1.64E1", " 16.4 s"])
def test_a_reading_however_it_is_typed(bench, text):
    run = bench.enter("flame", {"cell:specimens.before:2:t": text})
    assert result(run).value == pytest.approx(16.91)


def test_a_row_left_out_stays_with_its_reason(bench):
    run = bench.enter("flame", {"cell:specimens.before:0:": "Specimen slipped"})
    assert result(run).value == pytest.approx(statistics.mean(TIMES[1:]))
    assert (lines(run)[0].cells[0].text, lines(run)[0].excluded) == ("16.8", "Specimen slipped")


def test_an_outlier_is_marked_on_its_own_row_after_gaps_and_exclusions(bench):
    changes = {"0:t": "", "1:": "Torn", "7:t": "26.9"}
    run = bench.enter("flame", {f"cell:specimens.before:{k}": v for k, v in changes.items()})
    assert [row for row, line in enumerate(lines(run)) if line.cells[0].state == "doubted"] == [7]
    assert "26.9" in str(lines(run)[7].notes[0])


def test_a_half_filled_paired_row_is_missing_and_no_fault(bench):
    found = findings(bench.enter("ash-high", {"cell:specimens:1:m2": ""}))
    assert (found.faults, found.results) == ([], {})
    assert [notice.row for notice in found.notices] == [1]
    assert list(found.measured[0].row_results) == [0, 2]


def test_a_row_that_divides_by_zero_is_named(bench):
    run = bench.enter("ash-high", {"cell:specimens:0:": "Spilt", "cell:specimens:2:m1": "49.0854"})
    assert obstacles(run) == [
        "Specimens, Row 3: Ash content: The formula divides by zero with these values."
    ]


def test_one_reading_gives_no_scatter(bench):
    run = bench.enter("flame", {f"cell:specimens.before:{row}:t": "" for row in range(1, 10)})
    assert not findings(run).faults
    assert "at least two rows" in obstacles(run)[0]


def test_no_budget_without_its_instrument(bench):
    run = bench.enter("flame", {"instrument:tester": ""})
    assert not findings(run).results
    assert obstacles(run) == ["Choose the instrument for “Flammability tester”."]
    assert len(findings(run).measured[0].row_results) == 10


def test_a_date_before_the_certificate(bench, laboratory):
    day = laboratory.today() - timedelta(days=200)
    run = bench.enter("flame", {"performed_on": day.isoformat()})
    assert not findings(run).results
    assert f"EX-01 Flammability tester has no valid certificate on {day}" in obstacles(run)[0]


def test_an_instrument_out_of_service_is_said_before_any_reading(bench, laboratory):
    instrument = bench.instruments["EX-10"]
    event_record(
        user=None, instrument=instrument, kind="check_failed", on=laboratory.today(), details="Off"
    )
    run = bench.enter("calibration", {f"cell:forces.{n}:0:F": "" for n in (1, 2, 3)})
    assert "EX-10 Force gauge is not in service" in obstacles(run)[0]


def test_a_reading_out_of_range_is_marked_and_its_line_has_not_passed(bench):
    run = bench.enter("calibration", {"cell:temperatures.1.ironing.110:0:To": "280"})
    line = lines(run, -2)[0]
    assert ([cell.state for cell in line.cells], line.verdict) == (["", "bad"], None)
    (obstacle,) = obstacles(run)
    assert "280 °C is outside what certificate CERT-EX-05 covers" in obstacle
    assert findings(run).outcomes[-2].measured is None


def test_a_struck_out_cell_is_not_measured_but_an_empty_one_is_missing(bench):
    cell, key = (
        "cell:temperatures.3.ironing.210:0:To",
        "indication_error.temperatures.3.ironing.210",
    )
    run = bench.enter("calibration", {cell: "/"})
    assert (obstacles(run), key in findings(run).results) == ([], False)
    assert len(findings(run).results) == 47
    assert "Station 3, Ironing, 210 °C" in obstacles(bench.change(run, {cell: ""}))[0]


def test_fewer_stations_keep_the_readings_and_stop_the_report(bench):
    run = bench.enter("calibration", {"parameter:stations": "2"})
    assert all("Station 3" in text and "no longer has" in text for text in obstacles(run))
    assert len(findings(run).results) == 32
    assert obstacles(bench.change(run, {"parameter:stations": "3"})) == []


@pytest.mark.parametrize("text", ["4", "0", "1.5", "two"])
def test_a_parameter_out_of_bounds_is_refused_not_clamped(bench, text):
    run = bench.enter("calibration", {"parameter:stations": text})
    assert obstacles(run)[0].startswith("Number of stations: ")


def test_example_studies_never_serve_a_real_run(bench):
    bench.make_real()
    run = bench.enter("calibration")
    assert "repeatability study" in obstacles(run)[0]
    Study.objects.update(is_example=False)
    assert obstacles(run) == []


def test_a_relative_term_taken_at_another_quantity_is_sized_there(laboratory):
    today = laboratory.today()
    balance = instrument_create(user=None, number="B", name="Balance")
    entry = {"parameter": "mass", "span": "0 … 500", "unit": "g", "U": "1 %", "k": "2"}
    certificate_create(
        user=None,
        instrument=balance,
        number="C",
        calibrated_on=today,
        valid_until=today,
        entries=[entry],
    )
    source = {"kind": "instrument", "role": "b", "parameter": "mass", "term": "calibration"}
    for at, u in ({"at": "x"}, 1.0), ({}, 2.5):  # 1 % of 200 g; with no reading, of the range
        quantities = {"x": {}, "d": {"value": 0, "unit": "g", "sources": [source | at]}}
        definition = method(
            {"model": "y = x + d", "quantities": quantities}, roles=[{"key": "b", "name": "B"}]
        )
        entries = Entries({"t": [Row({"x": "200"})]}, instruments={"b": Standing(balance, today)})
        assert resolve(definition, entries).measured[0].evaluation.u == pytest.approx(u)


def test_no_report_on_an_uncertainty_of_zero():
    definition = method({"model": "y = x", "quantities": {"x": {}}})
    (fault,) = resolve(definition, Entries({"t": [Row({"x": "1"})]})).faults
    assert "U is 0" in str(fault.message)


def test_a_limit_on_a_parameter_left_empty_is_not_applied():
    quantities = {"x": {"sources": [{"kind": "standard", "u": 1}]}}
    definition = method(
        {"model": "y = x", "quantities": quantities, "limits": {"upper": "=most"}},
        parameters=[{"key": "most", "name": "Most", "unit": "g", "optional": True}],
    )
    points = {"t": [Row({"x": "5"})]}
    verdicts = [resolve(definition, Entries(points, {"most": m})).verdict for m in ("", "4", "6")]
    assert verdicts == [None, "fail", "pass"]


CELLS = st.sampled_from(["", "/", "0", "1", "-2.5", "1,234", "1e99", "1e-99", "x"]) | st.text(
    max_size=6
)
ROWS = st.builds(
    Row, st.fixed_dictionaries({"a": CELLS, "b": CELLS}), st.sampled_from(["", "", "r"])
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(rows=st.lists(ROWS, max_size=6), paired=st.booleans())
def test_whatever_is_typed_gives_a_result_of_all_of_it_or_a_notice(rows, paired):
    sources = [{"kind": "repeatability"}, {"kind": "resolution", "step": "0.1"}]
    quantities = {"a": {"sources": sources}, "b": {}}
    budget = {"model": "y = a / b", "paired": paired, "quantities": quantities}
    found = resolve(method(budget, ("a", "b")), Entries({"t": rows}))
    sections_of(found)
    evaluation = found.measured[0].evaluation
    assert evaluation or found.notices
    if evaluation:
        cells = [line.cells["a"] for line in found.readings["t"].counted]
        typed = [cell.value for cell in cells if cell.text.strip() and not cell.is_struck_out]
        assert list(evaluation.budget.quantities["a"].readings) == typed
        assert all(isinstance(value, Decimal) for value in typed)


def test_a_run_cannot_choose_k_for_a_monte_carlo_result():
    quantities = {"x": {"sources": [{"kind": "standard", "u": "1"}]}}
    budget = {"model": "y = x", "quantities": quantities}
    definition = method(budget | {"monte_carlo": {"reported": True, "trials": 10_000}})
    points = {"t": [Row({"x": "5"})]}
    (fault,) = resolve(definition, Entries(points, coverage={"k": "3"})).faults
    assert "has no k" in str(fault.message)
    chosen = resolve(definition, Entries(points, coverage={"p": "0.99"})).results["y.t"]
    assert chosen.evaluation.claimed_expanded == pytest.approx(2.576, rel=0.08)
