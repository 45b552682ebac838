import pytest

from tests.presentation.budgets import render, shown


@pytest.mark.parametrize(
    ("symbol", "html"),
    [
        ("m0", "<i>m</i><sub>0</sub>"),
        ("T_x", "<i>T</i><sub>x</sub>"),
        ("Δm_b", "<i>Δm</i><sub>b</sub>"),
        ("WVT", "<i>WVT</i>"),
        ("质量1", "质量<sub>1</sub>"),
        ("<b>_<b>", "<i>&lt;b&gt;</i><sub>&lt;b&gt;</sub>"),
    ],
)
def test_symbols(symbol, html):
    assert render("{{ symbol|symbol }}", symbol=symbol) == html


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("y = a - (b - c)", "y = a − (b − c)"),
        ("y = (a - b) - c", "y = a − b − c"),
        ("y = (a + b) * c", "y = (a + b) · c"),
        ("y = a * -b", "y = a · (−b)"),
        ("y = -(a + b)", "y = −(a + b)"),
        ("y = (-a)^2", "y = (−a)2"),
        ("y = (a^b)^c", "y = (ab)c"),
        ("y = a^(b / (c * d))", "y = ab/(c · d)"),
        ("y = a * 100", "y = a × 100"),
        ("y = 2 * pi * log(a)", "y = 2 · π · ln(a)"),
        ("y = 1.50e-9 * a", "y = 1.5×10⁻⁹ · a"),
        ("nominal + 1", "nominal + 1"),
    ],
)
def test_brackets_keep_the_meaning(formula, text):
    assert shown("{% formula text %}", text=formula) == text


def test_a_quotient_is_a_fraction_and_its_power_is_bracketed():
    html = render("{% formula text %}", text="y = sqrt((a / (b + c))^2)")
    assert '<span class="radicand"><span class="brackets"><span class="fraction">' in html
    assert '<span class="below"><i>b</i> + <i>c</i></span>' in html


def test_what_is_no_formula_stays_text():
    assert render("{% formula text %}", text="y = <b>") == "<code>y = &lt;b&gt;</code>"


def test_the_longest_chain_is_set():
    assert shown("{% formula text %}", text="y = " + "+".join(["a"] * 250)).count("+") == 249
