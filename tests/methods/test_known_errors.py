"""An error that a certificate states is applied, counted in U, or stops the run."""

from math import hypot, sqrt

import pytest

from labuncert import gum
from labuncert.instruments.queries import UnconfirmedError
from labuncert.instruments.resolving import Standing
from labuncert.instruments.services import certificate_create, instrument_create
from labuncert.methods.method_file import parse_method
from labuncert.methods.resolving.entries import Entries, Row
from labuncert.methods.resolving.resolve import resolve
from tests.methods.editing import TODAY

BALANCE = {"role": "balance", "parameter": "mass"}


def certify(*entries, confirmed=True):
    instrument = instrument_create(user=None, number="B", name="Balance")
    certificate_create(
        user=None,
        instrument=instrument,
        number="C",
        calibrated_on=TODAY.replace(month=1),
        valid_until=TODAY.replace(month=12),
        confirmed=confirmed,
        entries=[{"parameter": "mass", "unit": "g", **each} for each in entries],
    )
    return instrument


def method(item, **column):
    columns = [{"symbol": symbol, "unit": "g", **column} for symbol in "ab"]
    return parse_method(
        {
            "name": "M",
            "roles": [{"key": "balance", "name": "Balance"}],
            "tables": [{"key": "t", "name": "T", "columns": columns}],
            "items": [{"key": "y", "name": "Y", "table": "t", **item}],
        }
    )


def measurand(model, symbols="ab", **source):
    sources = [{"kind": "instrument", **BALANCE, **source}]
    quantities = {symbol: {"sources": sources} for symbol in symbols}
    return {"kind": "measurand", "budget": {"model": model, "quantities": quantities}}


def found(item, instrument, excluded="", **cells):
    entries = Entries(
        {"t": [Row(cells, excluded)]}, instruments={"balance": Standing(instrument, TODAY)}
    )
    return resolve(method(item), entries)


def u_of(item, instrument, **cells):
    return found(item, instrument, **cells).results["y.t"].evaluation.u


@pytest.mark.parametrize(
    ("model", "u"), [("y = a + b", hypot(2 * 0.1, 2 * 0.8)), ("y = a - b/2", hypot(0.05, 0.4))]
)
def test_the_uncorrected_error_of_a_shared_instrument_is_shared_too(db, model, u):
    balance = certify({"span": "0 ~ 200", "error": "0.8", "U": "0.2", "k": "2"})
    item = measurand(model, term="calibration", shared="balance")
    assert u_of(item, balance, a="50", b="20") == pytest.approx(u)


def test_shared_errors_cancel_no_more_over_several_rows_than_they_do_in_each(db):
    balance = certify(*({"span": at, "error": each} for at, each in [("20", "0"), ("50", "0.9")]))
    item = measurand("y = a - b", term="uncorrected", shared="balance")
    item["budget"]["paired"] = True
    rows = [Row({"a": "50", "b": each}) for each in ("20", "20", "50")]
    entries = Entries({"t": rows}, instruments={"balance": Standing(balance, TODAY)})
    # The rows are out by 0.9, 0.9 and 0.
    assert resolve(method(item), entries).results["y.t"].evaluation.u == pytest.approx(0.6)


def test_errors_of_opposite_sign_do_not_cancel_in_a_difference(db):
    balance = certify({"span": "20", "error": "-0.8"}, {"span": "50", "error": "0.8"})
    item = measurand("y = a - b", term="uncorrected", shared="balance")
    assert u_of(item, balance, a="50", b="20") == pytest.approx(hypot(0.8, 0.8))


@pytest.mark.parametrize(("reading", "left"), [("50", 0), ("100", 6)])
def test_an_mpe_does_not_hide_an_error_that_exceeds_it(db, reading, left):
    errors = {"50": "0.5", "100": "-6"}
    balance = certify(*({"span": at, "error": each, "mpe": "0.5"} for at, each in errors.items()))
    item = measurand("y = a + b", term="mpe")
    assert u_of(item, balance, a=reading, b="50") == pytest.approx(hypot(0.5 * sqrt(2 / 3), left))


def test_a_shared_mpe_cancels_but_the_certified_errors_do_not(db):
    errors = {"20": "0.1", "50": "0.4"}
    balance = certify(*({"span": at, "error": each, "mpe": "0.5"} for at, each in errors.items()))
    item = measurand("y = a - b", term="mpe", shared="balance")
    assert u_of(item, balance, a="50", b="20") == pytest.approx(0.3)


def test_an_error_has_one_row_beside_both_u_and_an_mpe(db):
    balance = certify({"span": "0 ~ 200", "error": "0.8", "U": "0.2", "k": "2", "mpe": "0.5"})
    item = measurand("y = a", "a", term="calibration")
    item["budget"]["quantities"]["a"]["sources"] += [
        {"kind": "instrument", **BALANCE, "term": "mpe"}
    ]
    assert u_of(item, balance, a="50") == pytest.approx(hypot(0.1, 0.5 / sqrt(3), 0.8))


def test_an_error_above_the_mpe_is_queried(db):
    with pytest.raises(UnconfirmedError, match="larger than the MPE"):
        certify({"span": "100", "error": "-6", "mpe": "0.5"}, confirmed=False)


def test_a_source_that_does_not_apply_accounts_for_no_correction(db):
    balance = certify({"span": "0 ~ 200", "error": "0.8", "U": "0.2", "k": "2"})
    item = measurand("y = a + b", term="calibration")
    high = {"kind": "instrument", **BALANCE, "term": "uncorrected"}
    high["when"] = {"of": "result", "at_least": "100"}
    item["budget"]["quantities"]["a"]["sources"].append(high)
    for readings in ({"a": "5", "b": "5"}, {"a": "90", "b": "90"}):
        assert u_of(item, balance, **readings) == pytest.approx(sqrt(2) * hypot(0.1, 0.8))


def test_a_difference_cannot_be_corrected(db):
    quantities = {"a": {}, "b": {}, "c": {"correction": {**BALANCE, "of": "a"}}}
    item = {"kind": "measurand", "budget": {"model": "y = a + b + c", "quantities": quantities}}
    with pytest.raises(gum.BudgetError, match="a is a difference"):
        method(item, difference=True)


READING = {
    "kind": "reading",
    "instrument": BALANCE,
    "limits": [{"columns": ["a", "b"], "upper": 20}],
}


@pytest.mark.parametrize(
    ("cells", "verdict", "notice"),
    [
        ({"a": "19.4", "b": "/"}, "pass", None),
        ({"a": "19.8", "b": "10"}, "fail", None),
        ({"a": "<19.8", "b": "10"}, None, "leaves open"),
        ({"a": "20.1", "b": "10"}, "fail", None),
        ({"a": "10"}, None, "Enter the readings"),
        ({"a": "25", "b": "10", "excluded": "Slipped"}, None, "Enter the readings"),
    ],
)
def test_plain_readings_pass_only_if_all_are_there_and_would_pass_corrected(
    db, cells, verdict, notice
):
    findings = found(READING, certify({"span": "0 ~ 50", "correction": "0.6"}), **cells)
    assert findings.verdict == verdict
    assert [notice in str(each.message) for each in findings.notices] == [True] * bool(notice)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [("<0.5", "pass"), ("＜ 20", "pass"), (">20", "fail"), (">19", None), ("<21", None)],
)
def test_a_bound_settles_a_verdict_if_all_beyond_it_agrees(db, text, verdict):
    findings = found(READING, certify({"span": "0 ~ 50", "mpe": "1"}), a=text, b="/")
    assert (findings.verdict, bool(findings.faults)) == (verdict, verdict is None)


@pytest.mark.parametrize(
    ("unit", "text", "verdict"), [("mm", "<2", "pass"), ("°C", "<2", None), ("°C", "<0", "fail")]
)
def test_a_size_ends_at_zero_and_a_temperature_does_not(unit, text, verdict):
    item = {"kind": "reading", "limits": [{"columns": ["a"], "lower": 0, "upper": 8}]}
    assert resolve(method(item, unit=unit), Entries({"t": [Row({"a": text})]})).verdict == verdict


@pytest.mark.parametrize(
    ("span", "text", "verdict"),
    [
        *(("0 ~ 50", text, "pass") for text in ("0", "0.2", "<5")),
        *(("-50 ~ 50", text, "fail") for text in ("0", "0.2")),
        ("-50 ~ 50", "<5", None),
    ],
)
def test_a_scale_that_goes_below_zero_is_corrected_below_zero(db, span, text, verdict):
    item = READING | {"limits": [{"columns": ["a"], "lower": 0, "upper": 20}]}
    assert found(item, certify({"span": span, "correction": "-0.5"}), a=text).verdict == verdict


@pytest.mark.parametrize(("span", "verdict"), [("0 ~ 50", "fail"), ("50 ~ 250", None)])
def test_zero_degrees_is_a_reading_like_any_other(db, span, verdict):
    entry = {"parameter": "temperature", "unit": "°C", "span": span, "correction": "0.6"}
    item = {
        "kind": "reading",
        "instrument": BALANCE | {"parameter": "temperature"},
        "limits": [{"columns": ["a"], "upper": 0}],
    }
    standings = {"balance": Standing(certify(entry), TODAY)}
    findings = resolve(method(item, unit="°C"), Entries({"t": [Row({"a": "0.0"})]}, {}, standings))
    assert (findings.verdict, bool(findings.faults)) == (verdict, verdict is None)


def test_a_frozen_correction_holds_only_for_its_own_item(db):
    definition = method(READING)
    as_shown = definition.items[0].model_copy(update={"key": "z", "instrument": None})
    definition = definition.model_copy(update={"items": (*definition.items, as_shown)})
    rows = {"t": [Row({"a": "20.2", "b": "/"})]}
    findings = resolve(definition, Entries(rows, frozen_corrections={"y cell:t:0:a": "-0.6"}))
    assert [each.verdict for each in findings.judged] == ["pass", "fail"]


def test_a_reading_needs_no_correction_where_the_certificate_gives_none(db):
    balance = certify({"span": "0 ~ 50", "mpe": "1"}, {"span": "0 ~ 5", "error": "0.1"})
    assert found(READING, balance, a="15", b="1").verdict == "pass"


def test_a_bound_never_enters_a_budget(db):
    balance = certify({"span": "0 ~ 50", "mpe": "1"})
    findings = found(measurand("y = a + b", term="mpe"), balance, a=">5", b="1")
    assert not findings.results
    assert "is a limit" in str(findings.faults[0].message)


def test_all_that_an_instrument_lacks_is_said_at_once_and_once(db):
    item = measurand("y = a + b", term="stability")
    item["budget"]["quantities"]["a"]["sources"] += [
        {"kind": "instrument", **BALANCE, "term": "resolution"}
    ]
    faults = found(item, certify({"span": "0 ~ 50", "mpe": "1"}), a="5", b="1").faults
    stability, resolution = (str(each.message) for each in faults)
    assert "Stability" in stability
    assert "Resolution" in resolution
