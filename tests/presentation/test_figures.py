import math
from decimal import Decimal

import pytest

from labuncert.presentation import figures


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0.5, "0.5"),
        (0.1 + 0.2, "0.3"),
        (0.16979, "0.170"),
        (-17.749, "−17.7"),
        (0.0000288675, "0.0000289"),
        (3.3749e-6, "3.37×10⁻⁶"),
        (9438.2, "9438"),
        (999999.7, "1.00000×10⁶"),
        (50000838, "5.00×10⁷"),
        (0.99996, "1.00"),
        (Decimal("1.125"), "1.12"),
        (-0.0, "0"),
        (math.inf, "∞"),
    ],
)
def test_a_figure_has_three_digits(number, text):
    assert figures.figure(number) == text


@pytest.mark.parametrize(
    ("number", "text"),
    [(8.97, "8.9"), (8.9999999999, "9"), (16.75, "16.7"), (123.9, "123"), (0.9, "0.9")],
)
def test_degrees_of_freedom_are_never_rounded_up(number, text):
    assert figures.dof(number) == text


@pytest.mark.parametrize(
    ("part", "text"),
    [(0, "0.0 %"), (1e-6, "< 0.1 %"), (0.8944, "89.4 %"), (0.9999, "> 99.9 %"), (1, "100.0 %")],
)
def test_a_percentage_is_all_or_nothing_only_if_it_is(part, text):
    assert figures.percentage(part) == text


def test_a_value_keeps_the_digits_that_its_spread_reaches():
    assert figures.beside(50000838.26, 31.66) == "50000838.3"
