"""What an evaluation and a simulation give: every figure that a report needs to show its working.

Floats are unrounded. Infinite degrees of freedom are `math.inf`. Indexes count from 0.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from labuncert.gum.budget import Budget, Limits, Source
from labuncert.gum.errors import Place
from labuncert.text import Message

Distribution: TypeAlias = Literal[
    "normal", "t", "rectangular", "triangular", "arcsine", "trapezoidal"
]
Verdict: TypeAlias = Literal["pass", "fail", "conditional-pass", "conditional-fail", "undetermined"]
Interval: TypeAlias = tuple[float, float]


class Scatter(NamedTuple):
    """Where a repeatability's standard deviation came from."""

    method: Literal["bessel", "range", "pooled", "stated"]
    n: int | None  # the readings behind s; None when s is stated
    averaged: int
    range_coefficient: float | None = None  # C, in s = range / C


class Component(NamedTuple):
    """A source's standard uncertainty, and how it was obtained: u = size / divisor."""

    evaluation_type: Literal["A", "B"]
    distribution: Distribution
    stated_size: Decimal  # U, half-width, step, u or s, as the file gives it or as computed
    stated_unit: str  # its unit; % or ppm if `source.relative` is set
    size: float  # the same as an absolute size in the quantity's unit
    divisor: float  # k, √3, √6, √2, 2√3, √averaged or 1
    u: float
    dof: float
    scatter: Scatter | None  # for a repeatability, whose s is `size`


class Row(NamedTuple):
    """A row of the budget table."""

    quantity: str  # the result's symbol for a source that acts on the result
    unit: str  # the quantity's
    place: Place  # of the source in the file
    source: Source
    component: Component
    sensitivity: float  # in result unit per quantity unit
    contribution: float  # |sensitivity| × u, whether counted or not
    share: float  # of the variance, after what cancels; never negative, and the shares sum to 1
    counted: bool  # False where a larger source stands for this one

    @property
    def u(self) -> float:
        return self.component.u

    @property
    def dof(self) -> float:
        return self.component.dof

    @property
    def on_result(self) -> bool:
        return self.place[0] == "result"


class Estimate(NamedTuple):
    """An input quantity as it enters the model."""

    value: Decimal  # as given, or the mean of the readings
    unit: str
    u: float  # of all its counted sources
    sensitivity: float | None  # None for an exact quantity
    n: int  # its readings; 0 for a given value
    s: float | None  # their experimental standard deviation, if there are several


class Group(NamedTuple):
    """Rows that do not vary independently, and so enter the result as one term."""

    kind: Literal["shared", "correlated"]
    name: str  # the shared name, or the correlated symbols
    rows: tuple[int, ...]
    contribution: float  # what remains of them together
    share: float
    dof: float


@dataclass(frozen=True)
class BudgetWarning:
    """A reason to doubt the result. It changes no number."""

    code: str
    message: Message
    quantity: str | None = None  # None where it concerns the result
    source: Place | None = None  # the `place` of a budget row
    row: int | None = None  # a reading of the quantity, or a specimen when paired


@dataclass(frozen=True)
class Reported:
    """The result as it is printed, in plain decimal strings."""

    value: str
    U: str
    method_value: str | None = None  # where the test method has its own rounding
    relative_expanded: str | None = None  # U in per cent of the value, unless that is 0
    interval: tuple[str, str] | None = None  # where the Monte Carlo result is the reported one


@dataclass(frozen=True)
class Floor:
    """The laboratory's CMC at this result."""

    U: Decimal | None  # None where the result lies outside every range
    applied: bool  # whether it raised the reported U


@dataclass(frozen=True)
class Conformity:
    """The result against its limits."""

    limits: Limits
    verdict: Verdict
    probability: float  # that the measurand lies within the limits
    U: float  # as the rule used it: unrounded, and not below the CMC
    acceptance_lower: Decimal | None  # a result within these passes outright
    acceptance_upper: Decimal | None


@dataclass(frozen=True)
class Validation:
    """The first-order interval against the Monte Carlo one (JCGM 101 section 8)."""

    interval: Interval  # y ± U at the simulation's coverage probability
    low_difference: float
    high_difference: float
    tolerance: float
    validated: bool


@dataclass(frozen=True)
class Histogram:
    """The distribution of the trials, without its far tails."""

    edges: tuple[float, ...]
    densities: tuple[float, ...]  # per unit of the result, so comparable with the GUM's curve


@dataclass(frozen=True)
class Simulation:
    """A propagation of distributions by the Monte Carlo method (JCGM 101)."""

    trials: int
    adaptive: bool
    seed: int
    outside_domain: int  # trials for which the model has no value; the figures are of the others
    p: float
    mean: float
    median: float
    u: float
    symmetric: Interval
    shortest: Interval
    validation: Validation
    histogram: Histogram
    within_limits: float | None  # the part of the trials within the budget's limits
    notes: tuple[BudgetWarning, ...]

    @property
    def validated(self) -> bool:
        return self.validation.validated


@dataclass(frozen=True)
class Evaluation:
    """A budget evaluated by the law of propagation of uncertainty.

    `value`, `u`, `dof`, `k` and `U` are always first order. A CMC or a reported Monte Carlo result
    shows in `reported`, the claimed figures and `conformity`.
    """

    budget: Budget
    symbol: str
    unit: str  # tidy; derived from the inputs' units where the budget names none
    value: float
    exact_value: Decimal
    u: float
    dof: float
    k: float
    p: float | None  # None where k is fixed
    U: float
    estimates: Mapping[str, Estimate]
    row_results: tuple[Decimal, ...]  # each specimen's result, when paired
    rows: tuple[Row, ...]
    groups: tuple[Group, ...]
    covariance: float  # u² less the counted contributions' squares; negative where errors cancel
    second_order_u: float | None  # with the `nonlinear` warning
    reported: Reported
    claimed_value: float  # with the next, what `reported` rounds
    claimed_expanded: float
    floor: Floor | None  # where the budget states a CMC
    conformity: Conformity | None
    warnings: tuple[BudgetWarning, ...]
    simulation: Simulation | None  # where the Monte Carlo result is the reported one
