from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import fromstring

import pytest

from labuncert import gum
from labuncert.presentation.charts.scale import Scale
from tests.presentation.budgets import HOSTILE, direct, example, render


def chart(source, **context):
    html = render(source, **context)
    svg = fromstring(html[html.index("<svg") : html.index("</svg>") + 6])
    assert svg.get("aria-label")
    return svg


def numbers(svg, shape, attribute):
    return [float(each.get(attribute)) for each in svg.iterfind(f".//{{*}}{shape}")]


def texts(svg):
    return ["".join(each.itertext()) for each in svg.iterfind(".//{*}text")]


def test_bars_are_as_long_as_their_shares_and_the_largest_is_first():
    sources = {"kind": "standard", "u": "3"}, {"kind": "standard", "u": "4"}
    svg = chart("{% shares_chart e %}", e=direct(*sources))
    first, second = numbers(svg, "rect", "width")
    assert second / first == pytest.approx(9 / 16, abs=0.001)
    assert [text for text in texts(svg) if "%" in text] == ["64.0 %", "36.0 %"]


def test_many_small_shares_are_drawn_together():
    svg = chart("{% shares_chart e %}", e=direct(*[{"kind": "standard", "u": "1"}] * 20))
    assert texts(svg)[-2:] == ["The other 13 sources", "65.0 %"]


def test_the_diagram_has_every_source():
    evaluation = example("flame-before-wash")
    drawn = texts(chart("{% cause_diagram e %}", e=evaluation))
    assert {row.source.name for row in evaluation.rows} <= set(drawn)


def test_the_result_stands_where_it_lies_between_its_limits():
    evaluation = direct({"kind": "standard", "u": "0.1"}, limits={"lower": "9", "upper": "13"})
    svg = chart("{% conformity e %}", e=evaluation)
    left, width = numbers(svg, "rect", "x")[1], numbers(svg, "rect", "width")[1]
    assert numbers(svg, "circle", "cx") == [pytest.approx(left + width / 4, abs=0.2)]


def test_the_curve_meets_the_histogram_of_a_normal_result():
    evaluation = direct({"kind": "standard", "u": "0.1"})
    svg = chart("{% simulation e s %}", e=evaluation, s=gum.simulate(evaluation.budget))
    peaks = [
        min(float(point.split(",")[1]) for point in svg.find(shape).get("points").split())
        for shape in (".//{*}polygon", ".//{*}polyline")
    ]
    assert peaks[0] == pytest.approx(peaks[1], abs=3)


def test_a_result_without_spread_is_still_shown():
    evaluation = direct({"kind": "standard", "u": "0"}, limits={"upper": "10"})
    html = render(
        "{% conformity e %}{% simulation e s %}",
        e=evaluation,
        s=gum.simulate(evaluation.budget, 1000),
    )
    assert "Pass" in html
    assert "nan" not in html


def test_a_trend_is_drawn_to_scale_in_order_of_date():
    points = [
        (date(2026, 1, 31), Decimal(3), 0.5),
        (date(2026, 1, 1), 0, None),
        (date(2026, 1, 11), 2.0),
    ]
    svg = chart("{% trend points title=title unit='degC' %}", points=points, title=HOSTILE)
    (x1, x2, x3), (y1, y2, y3) = numbers(svg, "circle", "cx"), numbers(svg, "circle", "cy")
    assert (x2 - x1) / (x3 - x1) == pytest.approx(1 / 3, abs=0.002)
    assert (y2 - y1) / (y3 - y1) == pytest.approx(2 / 3, abs=0.002)
    assert {f"{HOSTILE} (°C)", "2026-01-01", "2026-01-31"} <= set(texts(svg))
    assert "3 °C ± 0.5 °C" in svg.get("aria-label")


@pytest.mark.parametrize("value", [0, 5, -1e-12, 1e20])
def test_a_trend_of_one_value_is_a_dot(value):
    svg = chart("{% trend points %}", points=[(date(2026, 1, 1), value)])
    assert len(numbers(svg, "circle", "cy")) == 1


def test_ticks_tell_close_values_apart():
    ticks = Scale(10000.0212, 10000.0291, 0, 1).ticks(5)
    assert [label for _, label in ticks] == ["10000.022", "10000.024", "10000.026", "10000.028"]
