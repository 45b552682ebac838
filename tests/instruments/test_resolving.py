"""Each expected figure is worked out by hand from the certificate in its test."""

from datetime import date
from decimal import Decimal
from math import sqrt

import pytest

from labuncert import gum
from labuncert.instruments import services
from labuncert.instruments.resolving import InstrumentError, Standing
from labuncert.instruments.summaries import certificate_summary

TEMPERATURE = {"parameter": "temperature", "unit": "°C"}
POINTS = (
    {"span": "50", "error": "0.2 mg", "U": "0.1 mg"},
    {"span": "100", "error": "-0.3 mg", "U": "0.2 mg"},
    {"span": "200", "error": "0.5 mg", "U": "0.4 mg"},
)


@pytest.fixture
def standing(balance, today):
    return lambda on=today, instrument=balance: Standing(instrument, on)


@pytest.fixture
def u_of(standing):
    """The standard uncertainty that the engine makes of a term's sources."""

    def evaluate(term, *readings, unit="g", key="mass", difference=False, **where):
        values = [Decimal(reading) for reading in readings]
        sources = standing(**where).sources(key, term, values, unit, difference)
        quantity = {"unit": unit, "readings": list(readings), "sources": sources}
        budget = {"format": 1, "model": ["y = x"], "quantities": {"x": quantity}}
        return gum.evaluate(gum.parse_budget(budget | {"result": {"unit": unit}})).u

    return evaluate


@pytest.mark.parametrize(
    ("entry", "u"),
    [
        ({"U": "0.2 mg"}, 0.0001),
        ({"U": "0.3 mg", "k": "3"}, 0.0001),
        ({"U": "1", "k": "", "p": "95"}, 1 / 1.959964),
        ({"U": "1", "k": "", "p": "0.95", "dof": "10"}, 1 / 2.228139),  # GUM table G.2
        ({"U": "1", "k": "2", "p": "95"}, 0.5),
        ({"U": "0.5 %"}, 0.005 * 80 / 2),
        ({"U": "0.1 mg + 2 ppm"}, (0.0001 + 0.00016) / 2),
        ({"U": "0.2", "unit": "mg"}, 0.0001),
        ({"mpe": "1.5 mg"}, 0.0015 / sqrt(3)),
        ({"mpe": "0.1 % FS", "span": "0 ~ 0.2", "unit": "kg"}, 0.2 / sqrt(3)),
        (
            {"mpe": "0.1 % + 0.01 % FS + 2 digits", "full_scale": "500", "resolution": "10 mg"},
            (0.08 + 0.05 + 0.02) / sqrt(3),
        ),
    ],
)
def test_each_form_of_entry_at_80_g(certify, u_of, entry, u):
    certify(entry)
    assert u_of("calibration", "80") == pytest.approx(u, rel=1e-6)
    assert u_of("calibration", "80000", unit="mg") == pytest.approx(1000 * u, rel=1e-6)


def test_a_source_names_its_certificate_and_keeps_the_printed_figures(certify, standing):
    certificate = certify({"span": "0 ~ 200", "U": "0.20 mg", "k": "2.1", "dof": "18"})
    assert standing().sources("mass", "calibration", [Decimal(5)], "g") == [
        {
            "kind": "certificate",
            "U": "0.20",
            "unit": "mg",
            "k": "2.1",
            "dof": "18",
            "origin": {
                "instrument": "B-1 Balance",
                "certificate": "C-2026",
                "certificate_id": certificate.pk,
                "term": "calibration",
                "detail": "0.20 mg (0 … 200 g)",
            },
        }
    ]


@pytest.mark.parametrize(("kind", "u"), [("calibration", 0.1), ("verification", 1.5 / sqrt(3))])
def test_a_verification_certifies_the_mpe_and_a_calibration_its_u(certify, u_of, kind, u):
    certify({"U": "0.2", "mpe": "1.5"}, kind=kind)
    assert u_of("calibration", "80") == pytest.approx(u)


@pytest.mark.parametrize(
    ("readings", "limit"),
    [(["50"], 0.0005), (["50.0001"], 0.001), (["10", "201"], 0.0015), (["200", "3"], 0.001)],
)
def test_the_largest_of_the_ranges_that_hold_a_reading_is_taken(certify, u_of, readings, limit):
    certify(
        {"span": "0 ~ 50", "mpe": "0.5 mg"},
        {"span": "> 50 ~ 200", "mpe": "1.0 mg"},
        {"span": "> 200", "mpe": "1.5 mg"},
    )
    assert u_of("mpe", *readings) == pytest.approx(limit / sqrt(3))


@pytest.mark.parametrize(
    ("reading", "U"), [("50", 0.1), ("51", 0.2), ("100", 0.2), ("101", 0.4), ("207.5", 0.4)]
)
def test_between_points_the_larger_u_is_taken(certify, u_of, reading, U):
    certify(*POINTS)
    assert u_of("calibration", reading) == pytest.approx(U / 2000)


def test_a_relative_u_does_not_vanish_where_readings_cancel(certify, u_of):
    certify({"U": "1 %"})
    assert u_of("calibration", "-10", "10") == pytest.approx(0.05)
    assert u_of("calibration", "10", "30") == pytest.approx(0.1)


def test_relative_and_fixed_ranges_are_compared_at_the_readings(certify, u_of):
    certify({"span": "0 ~ 10", "U": "0.3"}, {"span": "> 10 ~ 100", "U": "1 %"})
    assert u_of("calibration", "5", "20") == pytest.approx(0.15)
    assert u_of("calibration", "5", "80") == pytest.approx(0.4)


def test_temperatures_convert_with_the_offset_and_their_figures_without(certify, standing, u_of):
    certify(
        TEMPERATURE | {"span": "0", "correction": "0.1", "U": "0.5"},
        TEMPERATURE | {"span": "100", "correction": "0.3", "U": "0.5"},
    )
    assert standing().correction("temperature", Decimal(122), "°F") == Decimal("0.36")
    assert standing().correction("temperature", Decimal("323.15"), "K") == Decimal("0.2")
    assert u_of("calibration", "122", unit="°F", key="temperature") == pytest.approx(0.45)


def test_a_part_of_a_temperature_is_counted_on_the_certificates_scale(certify, u_of):
    certify(TEMPERATURE | {"U": "1 %"})
    assert u_of("calibration", "373.15", unit="K", key="temperature") == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("reading", "correction"),
    [
        ("50", "-0.0002"),
        ("60", "-0.0001"),  # −0.2 mg + 10/50 × 0.5 mg
        ("175", "-0.0003"),  # 0.3 mg − 75/100 × 0.8 mg
        ("205", "-0.0005"),  # not extrapolated
    ],
)
def test_a_correction_is_minus_the_interpolated_error(certify, standing, u_of, reading, correction):
    certify(*POINTS)
    assert standing().correction("mass", Decimal(reading), "g") == Decimal(correction)
    assert u_of("uncorrected", reading) == pytest.approx(abs(float(correction)))


def test_a_printed_correction_keeps_its_sign_and_may_be_relative(certify, standing):
    certify({"span": "100", "correction": "0.1 %"}, {"span": "200", "error": "0.2 %"})
    assert standing().correction("mass", Decimal(100), "g") == Decimal("0.1")
    assert standing().correction("mass", Decimal(150), "g") == Decimal("-0.15")


@pytest.mark.parametrize("reading", ["2", "20", "30", "100"])
def test_a_relative_error_at_points_stays_relative_beyond_them(certify, standing, reading):
    certify({"span": "0 ~ 100"}, *({"span": at, "error": "0.8 %"} for at in ("20", "40", "60")))
    correction = standing().correction("mass", Decimal(reading), "g")
    assert correction == Decimal("-0.008") * Decimal(reading)


def test_an_earlier_certificate_does_not_return_when_a_later_one_expires(certify, standing):
    certify({"U": "1"}, year=2025, valid_until=date(2027, 2, 28))
    certify({"U": "1"}, valid_until=date(2026, 6, 1))
    with pytest.raises(InstrumentError, match="C-2026 expired on 2026-06-01"):
        standing().certificate("mass")


def test_a_recalibration_whose_figures_are_not_typed_yet_stops_runs(certify, standing):
    certify({"U": "1"}, year=2025, valid_until=date(2027, 2, 28))
    certify()
    assert standing(date(2026, 2, 28)).certificate("mass").number == "C-2025"
    with pytest.raises(InstrumentError, match="C-2026 has no entry for “Mass”"):
        standing().certificate("mass")


def test_without_corrections_there_is_none_and_no_row_for_it(certify, standing):
    certify({"U": "0.2 mg"})
    assert not standing().states_corrections("mass")
    assert standing().correction("mass", Decimal(5), "g") == 0
    assert standing().sources("mass", "uncorrected", [Decimal(5)], "g") == []


def test_a_blank_is_unknown_and_never_zero(certify, standing, u_of):
    certify(POINTS[0], {"span": "100"}, POINTS[2])
    with pytest.raises(InstrumentError, match=r"B-1 Balance.*neither U nor an MPE at 70 g"):
        u_of("calibration", "70")
    with pytest.raises(InstrumentError, match="none that holds at 70 g"):
        standing().correction("mass", Decimal(70), "g")


@pytest.mark.parametrize("reading", ["44.9", "207.6"])
def test_a_reading_well_beyond_the_points_is_refused(certify, u_of, reading):
    certify(*POINTS)
    with pytest.raises(InstrumentError, match=rf"{reading} g is outside .* \(50 … 200 g\)"):
        u_of("calibration", "100", reading)


def test_a_measuring_range_says_how_far_the_points_hold(certify, u_of):
    certify(*POINTS, {"span": "0 ~ 150"})
    assert u_of("calibration", "1") == pytest.approx(0.00005)
    with pytest.raises(InstrumentError, match="outside"):
        u_of("calibration", "160")


@pytest.mark.parametrize(
    ("entries", "U"),
    [
        (POINTS, 0.0004),
        ([{"span": "> 200", "U": "0.3"}], 0.3),
        ([{"span": "0 ~ 200", "U": "1 %"}], 2),
        ([{"span": "0 ~ < 50", "U": "1 %"}, {"span": "50 ~ 200", "U": "0.1 %"}], 0.5),
    ],
)
def test_a_difference_takes_the_largest_anywhere(certify, u_of, entries, U):
    certify(*entries)
    assert u_of("calibration", "0.01", difference=True) == pytest.approx(U / 2, rel=1e-12)


def test_a_difference_cannot_take_what_grows_without_limit(certify, u_of):
    certify({"U": "1 %"})
    with pytest.raises(InstrumentError, match="grows with the reading"):
        u_of("calibration", "0.01", difference=True)


def test_characteristics(make_instrument, certify, u_of):
    instrument = make_instrument(
        {"span": "0 ~ 80", "resolution": "0.01 mg"},
        {"span": "> 80 ~ 220", "resolution": "0.1 mg"},
        {"repeatability": "0.15 mg", "stability": "2 ppm", "mpe": "0.5 mg"},
    )
    certify({"U": "0.2 mg"}, instrument=instrument)
    expected = {
        "resolution": 0.0001 / sqrt(12),
        "repeatability": 0.00015,
        "stability": 0.0002 / sqrt(3),
        "drift": 0.0002 / sqrt(3),  # with one certificate, the stated stability
        "mpe": 0.0005 / sqrt(3),
    }
    assert {term: u_of(term, "100", instrument=instrument) for term in expected} == pytest.approx(
        expected
    )
    assert u_of("resolution", "80", instrument=instrument) == pytest.approx(0.00001 / sqrt(12))


@pytest.mark.parametrize(
    ("term", "unit", "cause"),
    [
        ("resolution", "g", "“Resolution” is not stated for “Mass”"),
        ("drift", "g", "needs two certificates"),
        ("calibration", "s", "cannot be converted to “s”"),
    ],
)
def test_what_is_missing_is_named(certify, u_of, term, unit, cause):
    certify({"U": "0.2 mg"})
    with pytest.raises(InstrumentError, match=cause):
        u_of(term, "100", unit=unit)


def test_drift_is_the_largest_step_up_to_the_runs_date(certify, standing, u_of):
    first = certify({"span": "100", "correction": "0.1 mg"}, year=2023)
    # Interpolated at 100 g, this one's correction is −0.2 mg.
    second = certify({"span": "0", "error": "0"}, {"span": "200", "error": "0.4 mg"}, year=2024)
    wrong = certify({"span": "100", "correction": "9 mg"}, year=2025)
    services.certificate_withdraw(user=None, certificate=wrong, reason="Another balance")
    third = certify({"span": "100", "unit": "g", "correction": "0.0005"}, year=2026)

    assert u_of("drift", "100") == pytest.approx(0.0007 / sqrt(3))
    now = standing()
    (source,) = now.sources("mass", "drift", [Decimal(100)], "g")
    assert source["origin"]["detail"] == "100 g: -0.0002 g (2024-03-01) → 0.0005 g (2026-03-01)"
    assert now.drift_certificates == {first, second, third}

    certify({"span": "100", "correction": "5 mg"}, year=2027)
    assert u_of("drift", "100") == pytest.approx(0.0007 / sqrt(3))


@pytest.mark.parametrize(
    ("day", "number"),
    [
        (date(2025, 3, 1), "C-2025"),
        (date(2026, 2, 28), "C-2025"),
        (date(2026, 3, 1), "C-2026"),
        (date(2027, 2, 28), "C-2026"),
    ],
)
def test_of_two_valid_certificates_the_later_calibration_holds(certify, standing, day, number):
    certify({"U": "2"})
    certify({"U": "1"}, year=2025, valid_until=date(2026, 12, 31))
    assert standing(day).certificate("mass").number == number


def test_each_parameter_finds_its_own_certificate(certify, standing):
    certify({"U": "1"}, year=2025, valid_until=date(2026, 12, 31))
    certify(TEMPERATURE | {"U": "1"})
    assert standing().certificate("mass").number == "C-2025"
    assert standing().certificate("temperature").number == "C-2026"


@pytest.mark.parametrize(
    ("day", "key", "cause"),
    [
        (date(2027, 3, 1), "mass", "C-2026 expired on 2027-02-28"),
        (date(2026, 2, 28), "mass", "C-2026 starts on 2026-03-01"),
        (date(2026, 6, 1), "time", "C-2026 has no entry for “Time”"),
        (date(2030, 1, 1), "time", "no valid certificate for “Time”"),
    ],
)
def test_no_valid_certificate(certify, standing, day, key, cause):
    certify({"U": "1"})
    with pytest.raises(InstrumentError, match=f"B-1 Balance.*{cause}.*equipment manager"):
        standing(day).certificate(key)


def test_a_withdrawn_certificate_serves_no_date(certify, standing):
    services.certificate_withdraw(user=None, certificate=certify({"U": "1"}), reason="Recalled")
    with pytest.raises(InstrumentError, match="C-2026 was withdrawn"):
        standing(date(2026, 3, 2)).certificate("mass")


def test_an_instrument_is_refused_only_for_its_days_out_of_service(balance, certify, standing):
    certificate = certify({"U": "1"})
    record = {"user": None, "instrument": balance}
    services.event_record(**record, kind="repair", on=date(2026, 5, 20), status="in_service")
    services.event_record(**record, kind="check_failed", on=date(2026, 5, 10))
    for day in (9, 20):
        assert standing(date(2026, 5, day)).certificate("mass") == certificate
    for day in (10, 19):
        with pytest.raises(InstrumentError, match="B-1 Balance is not in service"):
            standing(date(2026, 5, day)).certificate("mass")


def test_the_records_are_read_once(certify, standing, django_assert_num_queries):
    for year in (2024, 2025, 2026):
        certify(*POINTS, year=year)
    with django_assert_num_queries(4):
        now = standing()
        for term in ("calibration", "drift", "uncorrected"):
            now.sources("mass", term, [Decimal(60), Decimal(150)], "g")


def test_a_certificate_in_one_line(certify):
    certificate = certify(*POINTS, {"span": "> 200", "mpe": "1 mg + 2 ppm"})
    assert certificate_summary(certificate, "mass") == (
        "50 … 200 g: U = 0.1 mg … 0.4 mg (k = 2); > 200 g: MPE ±(1 mg + 2 ppm)"
    )
