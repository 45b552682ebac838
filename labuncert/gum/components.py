"""From a source as it is stated to its standard uncertainty (GUM 4.2 and 4.3)."""

import math
from collections.abc import Mapping
from decimal import Decimal

from labuncert.gum import type_a
from labuncert.gum.budget import PARTS, Source, SourceKind
from labuncert.gum.distributions import coverage_factor
from labuncert.gum.errors import BudgetError
from labuncert.gum.results import Component, Distribution, Scatter
from labuncert.gum.type_a import Series
from labuncert.gum.units import convert, display_unit
from labuncert.text import Message, Text, message

_SHAPES: Mapping[SourceKind, tuple[Distribution, float]] = {
    "rectangular": ("rectangular", math.sqrt(3)),
    "triangular": ("triangular", math.sqrt(6)),
    "arcsine": ("arcsine", math.sqrt(2)),
    "resolution": ("rectangular", 2 * math.sqrt(3)),
}
KIND_NAMES: Mapping[SourceKind, Message] = {
    "standard": message("Standard uncertainty"),
    "certificate": message("Calibration certificate"),
    "rectangular": message("Rectangular limits"),
    "triangular": message("Triangular limits"),
    "arcsine": message("Arcsine limits"),
    "trapezoidal": message("Trapezoidal limits"),
    "resolution": message("Resolution"),
    "repeatability": message("Repeatability"),
}


def source_label(source: Source) -> Text | Message:
    """A source's name, or else that of its kind."""
    return source.name or KIND_NAMES[source.kind]


def component_of(source: Source, series: Series, unit: str | None, shown_unit: str) -> Component:
    """The standard uncertainty that a source gives to a quantity, in the quantity's unit."""
    stated, dof, scatter = source.size, math.inf, None
    if stated is None:
        s, dof, scatter = _computed_scatter(source, series, shown_unit)
        stated = Decimal(repr(s))
    elif source.kind == "repeatability":
        scatter = Scatter("stated", None, _averaged(source, series))
    if source.dof is not None:
        dof = float(source.dof)
    elif source.reliability is not None:
        dof = float(1 / (2 * (1 - source.reliability) ** 2))  # GUM G.4.2

    stated_unit: str
    if source.relative:
        size = float(stated * PARTS[source.relative] * abs(series.mean))
        stated_unit = source.relative
    elif source.unit and source.unit != unit:
        size, stated_unit = _converted(stated, source.unit, unit), display_unit(source.unit)
    else:
        size, stated_unit = float(stated), shown_unit

    distribution, divisor = _shape(source, scatter, dof)
    u = size / divisor
    return Component(
        "A" if scatter else "B", distribution, stated, stated_unit, size, divisor, u, dof, scatter
    )


def _converted(size: Decimal, own_unit: str, unit: str | None) -> float:
    try:
        return float(convert(size, own_unit, unit, difference=True))
    except BudgetError as error:
        problem = error.problem
        if display_unit(own_unit) in PARTS:
            problem = message(
                "%(problem)s For a part of the value, use “relative” in place of “unit”.",
                problem=problem,
            )
        raise BudgetError(problem, ("unit",)) from None


def _shape(source: Source, scatter: Scatter | None, dof: float) -> tuple[Distribution, float]:
    if source.kind in _SHAPES:
        return _SHAPES[source.kind]
    if source.beta is not None:
        return "trapezoidal", math.sqrt(6 / (1 + float(source.beta) ** 2))
    if scatter:
        divisor = math.sqrt(scatter.averaged)
    elif source.k is not None:
        divisor = float(source.k)
    elif source.p is not None:
        divisor = coverage_factor(float(source.p), float(source.dof or math.inf))
        if not 0 < divisor < math.inf:
            raise BudgetError(message("No coverage factor exists for this probability."), ("p",))
    else:
        divisor = 1.0
    return "normal" if dof == math.inf else "t", divisor


def _averaged(source: Source, series: Series) -> int:
    return source.averaged or len(series.readings) or 1


def _computed_scatter(source: Source, series: Series, unit: str) -> tuple[float, float, Scatter]:
    averaged = _averaged(source, series)
    if source.groups:
        s, dof = type_a.pool(source.groups)
        return s, float(dof), Scatter("pooled", dof + len(source.groups), averaged)
    if series.s is None:
        raise BudgetError(
            message(
                "Repeatability needs at least two readings or paired rows, "
                "or a standard deviation “s” that is known beforehand."
            )
        )
    if source.unit and display_unit(source.unit) != display_unit(unit):
        problem = message(
            "An s computed from the readings has their unit. Give “s”, or remove “unit”."
        )
        raise BudgetError(problem, ("unit",))
    n = len(series.readings)
    if source.by != "range":
        return series.s, float(n - 1), Scatter("bessel", n, averaged)
    if n not in type_a.RANGE_METHOD:
        problem = message(
            "The range method is for up to 9 readings, and there are %(count)s. "
            "Use the Bessel formula.",
            count=n,
        )
        raise BudgetError(problem, ("by",))
    coefficient, range_dof = type_a.RANGE_METHOD[n]
    return series.span / coefficient, range_dof, Scatter("range", n, averaged, coefficient)
