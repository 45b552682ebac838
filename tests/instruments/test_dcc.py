from datetime import date

import pytest

from labuncert.instruments.dcc.importing import certificate_import, propose
from labuncert.instruments.dcc.units import read_unit
from labuncert.instruments.models import Instrument
from labuncert.text import RefusalError
from tests.instruments.dcc_files import (
    ERROR,
    ERRORS,
    INDICATION,
    KELVIN,
    POINTS,
    REFERENCE,
    certificate,
    column,
    reals,
    table,
)

pytestmark = pytest.mark.django_db

USUAL = [("20.00", "0.12", "0.04", "2"), ("100.00", "-0.05", "0.04", "2")]
SHOWN = column(INDICATION, reals("20.12 99.95"))
NEWER_ERRORS = (
    ERRORS.replace("expandedUncXMLList", "expandedMUXMLList")
    .replace("uncertaintyXMLList", "valueExpandedMUXMLList")
    .replace("<si:expandedMU", "<si:measurementUncertaintyUnivariateXMLList><si:expandedMU")
    .replace("</si:realList", "</si:measurementUncertaintyUnivariateXMLList></si:realList")
)


def read(content, **answers):
    answers = {key.replace("_", "-"): answer for key, answer in answers.items()}
    return propose(file_name="d.xml", content=content, answers=answers)


def figures(proposal):
    return [(entry.span, entry.error, entry.U, entry.k) for entry in proposal.entries]


def questions(proposal):
    return [question.key for question in proposal.dialogue.open_questions]


@pytest.mark.parametrize(
    "columns",
    [
        (POINTS, ERRORS),
        (ERRORS, SHOWN, POINTS),
        (POINTS, NEWER_ERRORS),
        (POINTS, column(INDICATION, reals("20.12 99.95", U="0.04"))),
        (column(REFERENCE, reals("293.15 373.15", KELVIN), reals("20.00 100.00")), ERRORS),
        (POINTS, column(ERROR, reals("120 -50", r"\milli\kelvin", U="40"), reals("0.12 -0.05"))),
    ],
)
def test_tagged_columns_need_no_question(columns):
    proposal = read(certificate(table(*columns)))
    assert [tuple(map(float, row)) for row in figures(proposal)] == [
        tuple(map(float, row)) for row in USUAL
    ]
    assert not questions(proposal)


def test_a_certificate_is_stored_with_its_instrument_and_its_file(user):
    stored = certificate_import(user=user, proposal=read(certificate()), confirmed=False)
    assert (stored.number, stored.issuer) == ("D-17", "Example calibration")
    assert (stored.calibrated_on, stored.valid_until) == (date(2026, 3, 2), date(2027, 3, 1))
    assert list(stored.entries.values_list("span", "error", "U", "k")) == USUAL
    assert bytes(stored.scan.content) == certificate()
    assert Instrument.objects.get(number="T-1", serial_number="4711") == stored.instrument
    with pytest.raises(RefusalError, match="already has a certificate D-17"):
        certificate_import(user=user, proposal=read(certificate()), confirmed=True)


@pytest.mark.parametrize("errors", ["-0.12 0.05", "0.60 -0.05"])
def test_errors_that_the_indications_contradict_are_asked_about(errors):
    proposal = read(certificate(table(POINTS, SHOWN, column(ERROR, reals(errors, U="0.04")))))
    assert questions(proposal) == ["table1-points", "table1-results"]
    with pytest.raises(RefusalError, match="Answer this first"):
        certificate_import(user=None, proposal=proposal, confirmed=True)


def test_the_answer_says_what_an_untagged_column_is():
    content = certificate(
        table(column("", reals("20.00 100.00")), column("", reals("-0.12 0.05", U="0.04")))
    )
    assert figures(read(content, table1_points="1", table1_results="correction-2")) == USUAL


def test_relative_errors_in_base_units_become_percentages():
    pressures = column(REFERENCE, reals("2.5e+02", r"\kilogram\metre\tothe{-1}\second\tothe{-2}"))
    (entry,) = read(
        certificate(table(pressures, column(ERROR, reals("0.0031", r"\one", U="0.0012"))))
    ).entries
    assert (entry.parameter.key, entry.unit, entry.span) == ("pressure", "Pa", "250")
    assert (entry.error, entry.U) == ("0.31 %", "0.12 %")


def test_a_repeated_point_is_merged_and_its_spread_counted():
    columns = column(REFERENCE, reals("50.0 50.0")), column(ERROR, reals("-0.1 0.5", U="0.8"))
    # U = 2 √(0.4² + 0.3²/3) = 0.872, rounded up
    assert figures(read(certificate(table(*columns)))) == [("50", "0.2", "0.88", "2")]


def test_results_from_before_an_adjustment_do_not_describe_the_instrument():
    before = table(POINTS, column(ERROR, reals("3 3", U="1")), status="beforeAdjustment")
    assert figures(read(certificate(before, table(POINTS, ERRORS)))) == USUAL
    assert questions(read(certificate(before))) == ["table1-adjusted"]
    with pytest.raises(RefusalError, match="no results"):
        read(certificate(before), table1_adjusted="yes").check()


def test_two_tables_over_the_same_readings_are_asked_about():
    content = certificate(table(POINTS, column(ERROR, reals("3 3", U="1"))), table(POINTS, ERRORS))
    assert questions(read(content)) == ["table2-overlap"]
    assert figures(read(content, table2_overlap="later")) == USUAL


def test_a_serial_number_alone_does_not_choose_the_instrument(make_instrument):
    other = make_instrument(serial_number="4711")
    assert questions(read(certificate())) == ["instrument"]
    assert read(certificate(), instrument=str(other.pk)).instrument == other
    assert read(certificate(), instrument="new").instrument.pk is None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_other_encodings(encoding):
    text = certificate(issuer="计量院").decode()
    text = text.replace("UTF-8", "GBK") if encoding == "gbk" else text
    assert read(text.encode(encoding)).document.issuer == "计量院"


@pytest.mark.parametrize(
    ("spelt", "unit"),
    [
        (r"\milli\metre\per\second", "mm/s"),
        (r"\kilo\pascal", "kPa"),
        (r"\one", "1"),
        ("|psi", "psi"),
    ],
)
def test_units(spelt, unit):
    assert read_unit(spelt) == unit


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        pytest.param(b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DTD or entities", id="entity"),
        pytest.param(certificate()[:-10], "not well-formed", id="cut"),
        pytest.param(b"<html/>", "not a Digital Calibration Certificate", id="other"),
        pytest.param(b" " * (10 * 2**20 + 1), "larger than 10 MB", id="large"),
        pytest.param(certificate(due="1.3.2027"), "not a date", id="date"),
        pytest.param(certificate().replace(b"kelvin", b"kelvn"), "is not known", id="unit"),
        pytest.param(certificate().replace(b"0.12", b"0,12"), "0,12", id="comma"),
        pytest.param(certificate().replace(b"0.12", b"0 1"), "differ in length", id="length"),
        pytest.param(certificate().replace(b">0.04", b">1 2 3"), "3 items for 2", id="list"),
    ],
)
def test_a_faulty_file_is_refused(content, cause):
    with pytest.raises(RefusalError, match=cause):
        read(content)
