import pytest
from django.urls import path
from django.utils import translation

from labuncert import gum
from labuncert.presentation.labelled import Labelled
from tests.presentation.budgets import (
    EXAMPLES,
    HOSTILE,
    direct,
    example,
    hostile_document,
    render,
    shown,
)

urlpatterns = [path("", ([path("c/<int:pk>/", print, name="certificate")], *["instruments"] * 2))]

STANDARD = {"kind": "standard", "u": "0.1"}
READINGS = {"readings": ["10.1", "10.3", "10.2", "10.5"]}


def test_the_statement_gives_coverage_and_the_methods_rounding():
    text = shown("{% statement e %}", e=example("flame-before-wash"))
    assert "T = 16.91 s ± 0.38 s k = 2.20, p = 95 %, νeff = 11.2, Urel = 2.3 %" in text
    assert "Rounded as the test method requires: 16.9 s." in text


def test_a_brief_statement_has_a_true_minus_and_k():
    evaluation = direct(STANDARD, quantity={"value": "-10"})
    assert shown("{% statement e brief=True %}", e=evaluation) == "y = −10.00 mm ± 0.20 mm, k = 2"


@pytest.mark.parametrize("quantity", [{"value": "20", "unit": "°C"}, {"value": "0.01"}])
def test_no_relative_uncertainty_is_stated_where_it_means_nothing(quantity):
    assert "Urel" not in shown("{% statement e %}", e=direct(STANDARD, quantity=quantity))


@pytest.mark.parametrize(("least", "U", "said"), [("0.5", "0.50", True), ("0.1", "0.20", False)])
def test_the_cmc_is_stated_when_it_applies(least, U, said):
    text = shown("{% statement e %}", e=direct(STANDARD, cmc=[{"U": least}]))
    assert f"± {U} mm" in text
    assert ("CMC" in text) == said


def test_a_reported_simulation_is_stated_as_an_interval():
    evaluation = direct({"kind": "rectangular", "half_width": "1"}, monte_carlo={"reported": True})
    text = shown("{% statement e %}{% budget_table e %}", e=evaluation)
    assert "y = 10.00 mm, [9.05 mm, 10.95 mm] p = 95 %" in text
    assert "to first order, not reported" in text


@pytest.mark.parametrize(
    ("source", "working"),
    [
        (
            {"kind": "certificate", "U": "0.5", "k": "2", "relative": "%"},
            "u = U/k = 0.5 %/2 × 10.28 mm = 0.0257 mm",
        ),
        ({"kind": "certificate", "U": "1", "p": "0.95"}, "u = U/k = 1 mm/1.96 = 0.510 mm"),
        ({"kind": "standard", "u": "20", "unit": "um"}, "u = 20 μm = 0.02 mm"),
        ({"kind": "rectangular", "half_width": "1"}, "u = a/√3 = 1 mm/√3 = 0.577 mm"),
        ({"kind": "triangular", "half_width": "1"}, "u = a/√6 = 1 mm/√6 = 0.408 mm"),
        ({"kind": "arcsine", "half_width": "1"}, "u = a/√2 = 1 mm/√2 = 0.707 mm"),
        (
            {"kind": "trapezoidal", "half_width": "1", "beta": "0.5"},
            "1 mm × √((1 + 0.5²)/6) = 0.456 mm",
        ),
        ({"kind": "resolution", "step": "0.1"}, "u = δ/(2√3) = 0.1 mm/(2√3) = 0.0289 mm"),
        ({"kind": "repeatability"}, "u = s/√n = 0.171 mm/√4 = 0.0854 mm"),
        ({"kind": "repeatability", "by": "range"}, "s = R/C = 0.4 mm/2.06 = 0.194 mm"),
        ({"kind": "repeatability", "s": "0.3", "averaged": 9}, "0.3 mm/√9 = 0.1 mm"),
    ],
)
def test_each_kind_of_source_shows_its_working(source, working):
    assert working in shown("{% working e %}", e=direct(source, quantity=READINGS))


def test_the_working_names_the_origin_and_combines_the_terms():
    origin = {"instrument": "Calliper", "certificate": "C-7", "term": "maker-mpe"}
    sources = {"kind": "standard", "u": "3", "origin": origin}, {"kind": "standard", "u": "4"}
    text = shown("{% working e %}", e=direct(*sources))
    assert "Calliper · Certificate C-7 · Maximum permissible error stated by the maker" in text
    assert "uc = √(3² + 4²) mm = 5 mm" in text
    assert "U = k · uc = 2 × 5 mm = 10 mm" in text


def test_the_table_keeps_every_row_and_explains_those_that_cancel():
    text = shown("{% budget_table e %}", e=example("ash-high"))
    assert text.count("Balance, resolution") == text.count("not counted") == 3
    assert "One and the same error in m0, m1, m2" in text
    assert "together contribute 0 %" in text


def test_the_table_gives_correlation_coefficients():
    assert "r(V, I) = −0.36" in shown("{% budget_table e %}", e=example("gum-h2-R-rounded"))


def test_the_second_order_u_stands_beside_the_first():
    text = shown("{% budget_table e %}", e=example("gum-h1-end-gauge"))
    assert "uc = 31.7" in text
    assert "for comparison 33.8" in text  # GUM H.1.7 gives 34 nm


def test_a_warning_follows_its_row():
    readings = {"readings": ["10.0", "10.1", "10.0", "10.1", "10.0", "10.1", "19.0"]}
    evaluation = direct({"kind": "repeatability"}, quantity=readings)
    [outlier] = [warning for warning in evaluation.warnings if warning.code == "outlier"]
    text = shown("{% budget_table e %}", e=evaluation)
    assert text.index("Repeatability") < text.index(str(outlier.message)) < text.index("Combined")


def test_a_row_links_to_its_certificate_where_the_route_exists(settings):
    evaluation = direct(STANDARD | {"origin": {"certificate": "C-7", "certificate_id": 7}})
    settings.ROOT_URLCONF = __name__
    assert '<a href="/c/7/">Certificate C-7</a>' in render("{% budget_table e %}", e=evaluation)
    settings.ROOT_URLCONF = "labuncert.presentation.urls"
    assert "<a " not in render("{% budget_table e %}", e=evaluation)


def test_conformity_gives_the_rule_the_guard_band_and_the_probability():
    evaluation = direct(STANDARD, limits={"upper": "10.1", "rule": "ilac-g8"})
    text = shown("{% conformity e %}", e=evaluation)
    assert "Conditional pass Limits y ≤ 10.1 mm Acceptance limits y ≤ 9.900 mm" in text
    assert "Probability of conformity 84.1 %" in text  # one standard deviation inside


def test_guard_bands_that_overlap_accept_nothing():
    evaluation = direct(STANDARD, limits={"lower": "9.9", "upper": "10.1", "rule": "guarded"})
    assert "U is too large for these limits" in shown("{% conformity e %}", e=evaluation)


def test_a_simulation_says_when_the_first_order_fails():
    evaluation = direct({"kind": "rectangular", "half_width": "1"})
    text = shown("{% simulation e s %}", e=evaluation, s=gum.simulate(evaluation.budget, seed=5))
    assert "Seed 5" in text
    assert "First-order 95 % interval [8.868 mm, 11.132 mm]" in text  # 10 ± 1.96/√3
    assert "First-order result not validated" in text


def test_parts_with_nothing_to_show_print_nothing():
    tags = "warnings considered conformity simulation shares_chart cause_diagram working"
    assert not render("".join(f"{{% {tag} e %}}" for tag in tags.split()), e=direct()).strip()


def test_points_with_different_sources_lose_none():
    points = [
        Labelled("Cold", direct(STANDARD | {"name": "Frost"}, STANDARD)),
        Labelled("Hot", direct(STANDARD, {"kind": "standard", "u": "0.7", "name": "Steam"})),
    ]
    text = shown("{% budget_table points %}", points=points)
    assert "Frost B, Normal 0.1 mm 1 0.1 ∞ 50.0 % x" in text
    assert "B, Normal 0.1 mm 1 0.1 ∞ 50.0 % 0.1 mm 1 0.1 ∞ 2.0 %" in text
    assert "Steam B, Normal 0.7 mm 1 0.7 ∞ 98.0 %" in text


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_makes_a_report_without_inline_styles(name):
    evaluation = example(name)
    point = Labelled("", evaluation, gum.simulate(evaluation.budget, 2000))
    with translation.override("zh-hans"):
        html = render("{% evaluation_report points %}", points=[point] * 3)
    assert html.count(f"± {evaluation.reported.U}") == 3
    assert "测量模型" in html
    assert "style=" not in html.replace("font-style=", "")


def test_users_text_stays_text():
    evaluation = gum.evaluate(gum.parse_budget(hostile_document()))
    point = Labelled(HOSTILE, evaluation, gum.simulate(evaluation.budget, 2000))
    html = render("{% evaluation_report points %}", points=[point] * 3)
    assert "&lt;img src=" in html
    assert "<img" not in html
    assert "<b>" not in html
