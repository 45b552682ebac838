"""A budget file as frozen, checked objects. docs/budget-file.md describes every key."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictBool,
    model_validator,
)

from labuncert.gum import fields
from labuncert.gum.errors import Place, quote, with_nearest
from labuncert.gum.fields import FieldError, Number, Positive, Size, String, Wording
from labuncert.text import message

MAX_QUANTITIES = 500
MAX_SOURCES = 50
MAX_READINGS = 10_000
MAX_CORRELATIONS = 10_000
MIN_TRIALS = 1000
MAX_TRIALS = 10_000_000

SourceKind: TypeAlias = Literal[
    "standard",
    "certificate",
    "rectangular",
    "triangular",
    "arcsine",
    "trapezoidal",
    "resolution",
    "repeatability",
]
Relative: TypeAlias = Literal["%", "ppm"]
Rule: TypeAlias = Literal["simple", "guarded", "ilac-g8", "jjf-1094"]
RoundingMode: TypeAlias = Literal["half-even", "up"]
Trials: TypeAlias = int | Literal["adaptive"]
Readings: TypeAlias = Annotated[tuple[Number, ...], Field(min_length=1, max_length=MAX_READINGS)]

PARTS: Mapping[Relative, Decimal] = {"%": Decimal("0.01"), "ppm": Decimal("0.000001")}

# The keys that belong to each kind of source. The first holds its size.
KIND_KEYS: Mapping[SourceKind, tuple[str, ...]] = {
    "standard": ("u",),
    "certificate": ("U", "k", "p"),
    "rectangular": ("half_width",),
    "triangular": ("half_width",),
    "arcsine": ("half_width",),
    "trapezoidal": ("half_width", "beta"),
    "resolution": ("step",),
    "repeatability": ("s", "by", "groups", "averaged"),
}
_ALL_KIND_KEYS = tuple(dict.fromkeys(key for keys in KIND_KEYS.values() for key in keys))


class Part(BaseModel):
    """An object of the file."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = cls.__pydantic_fields__
            for key in map(str, given):
                if key not in known:
                    problem = message("The key “%(key)s” is not known here.", key=quote(key))
                    raise FieldError(with_nearest(problem, key, known), key)
        return given

    def _at_most_one(self, *keys: str) -> None:
        given = [key for key in keys if getattr(self, key) is not None]
        if len(given) > 1:
            problem = message(
                "Give “%(one)s” or “%(other)s”, not both.", one=given[0], other=given[1]
            )
            raise FieldError(problem, given[1])

    def _at_least_one(self, key: str, other: str | None = None) -> None:
        if getattr(self, key) is not None:
            return
        if other is None:
            raise FieldError(message("“%(key)s” is missing.", key=key), key)
        if getattr(self, other) is None:
            raise FieldError(message("Give “%(one)s” or “%(other)s”.", one=key, other=other), key)


class Origin(Part):
    """Where a source's size was taken from. It has no effect on the numbers."""

    instrument: Wording | None = None
    certificate: String | None = None
    certificate_id: fields.Integer | None = None
    term: Wording | None = None
    detail: Wording | None = None


class Source(Part):
    """One cause of uncertainty in a quantity or in the result."""

    kind: SourceKind
    name: Wording | None = None
    u: Size | None = None
    U: Size | None = None
    k: Positive | None = None
    p: fields.Probability | None = None
    half_width: Size | None = None
    beta: fields.Ratio | None = None
    step: Size | None = None
    s: Size | None = None
    by: Literal["bessel", "range"] | None = None
    groups: Annotated[tuple[Readings, ...], Field(min_length=1, max_length=1000)] | None = None
    averaged: fields.Count | None = None
    unit: String | None = None
    relative: Relative | None = None
    dof: Positive | None = None
    reliability: fields.Probability | None = None
    shared: String | None = None
    larger_of: String | None = None
    note: Wording | None = None
    origin: Origin | None = None

    @property
    def size(self) -> Decimal | None:
        """The size as stated; None for a repeatability that is computed from readings."""
        size: Decimal | None = getattr(self, KIND_KEYS[self.kind][0])
        return size

    @model_validator(mode="after")
    def _check(self) -> Self:
        own = KIND_KEYS[self.kind]
        for key in _ALL_KIND_KEYS:
            if key not in own and getattr(self, key) is not None:
                problem = message(
                    "A source of kind “%(kind)s” takes %(keys)s, not “%(key)s”.",
                    kind=self.kind,
                    keys=", ".join(own),
                    key=key,
                )
                raise FieldError(problem, key)
        self._at_most_one("dof", "reliability")
        if self.unit and self.unit != self.relative:
            self._at_most_one("relative", "unit")
        if self.kind == "repeatability":
            self._check_repeatability()
        else:
            self._at_least_one(own[0])
        if self.kind == "certificate":
            self._at_least_one("k", "p")
        if self.kind == "trapezoidal":
            self._at_least_one("beta")
        return self

    def _check_repeatability(self) -> None:
        self._at_most_one("s", "groups", *(["by"] if self.by == "range" else []))
        if self.relative and self.s is None:
            problem = message("Only a stated “s” can be relative, not one computed from readings.")
            raise FieldError(problem, "relative")
        for index, group in enumerate(self.groups or ()):
            if len(group) < 2:
                raise FieldError(message("A group needs at least two readings."), "groups", index)


class _Measured(Part):
    name: Wording | None = None
    unit: String | None = None
    difference: StrictBool | None = None
    sources: Annotated[tuple[Source, ...], Field(max_length=MAX_SOURCES)] = ()


class Result(_Measured):
    """The measurand, and the sources that act on it directly."""


class Quantity(_Measured):
    """An input of the model, or a proportional influence."""

    value: Number | None = None
    readings: Readings | None = None
    proportional: StrictBool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._at_least_one("value", "readings")
        self._at_most_one("value", "readings")
        return self


class Coverage(Part):
    """A fixed coverage factor, or a coverage probability. With neither, k is 2."""

    k: Positive | None = None
    p: fields.Probability | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._at_most_one("k", "p")
        return self


class Rounding(Part):
    """How U is rounded, and the test method's own rounding of the value."""

    digits: Annotated[fields.Count, Field(le=2)] = 2
    mode: RoundingMode = "half-even"
    interval: Positive | None = None
    significant: Annotated[fields.Count, Field(le=15)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._at_most_one("interval", "significant")
        return self


class _Span(Part):
    lower: Number | None = None
    upper: Number | None = None

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise FieldError(message("The lower limit is above the upper one."), "lower")
        return self

    def contains(self, value: Decimal) -> bool:
        """Whether a value lies within the ends, which count as inside."""
        return (self.lower is None or self.lower <= value) and (
            self.upper is None or value <= self.upper
        )


class Limits(_Span):
    """Tolerance limits in the result's unit, and the decision rule."""

    rule: Rule = "simple"

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._at_least_one("lower", "upper")
        if self.rule == "jjf-1094" and (self.lower is None or self.upper is None):
            raise FieldError(message("The rule jjf-1094 needs both limits."), "rule")
        return self


class Capability(_Span):
    """The smallest U that the laboratory may report for results in a range: its CMC."""

    U: Positive
    relative: Relative | None = None
    of: String | None = None  # the quantity that gives the level, if the result does not


class Considered(Part):
    """A cause of uncertainty that was thought about and has no row of its own."""

    name: Wording
    treatment: Literal["left-out", "in-repeatability"]
    reason: Wording | None = None


def _read_trials(value: object) -> Trials:
    if value == "adaptive":
        return "adaptive"
    problem = message(
        "The number of trials is “adaptive” or a whole number from %(least)s to %(most)s.",
        least=MIN_TRIALS,
        most=MAX_TRIALS,
    )
    try:
        trials = fields.read_number(value)
    except FieldError:
        raise FieldError(problem) from None
    if trials != int(trials) or not MIN_TRIALS <= trials <= MAX_TRIALS:
        raise FieldError(problem)
    return int(trials)


class MonteCarlo(Part):
    """Settings for a simulation, and whether its result is the reported one."""

    trials: Annotated[Trials, PlainValidator(_read_trials)] = 1_000_000
    seed: fields.Seed = 1
    reported: StrictBool = False


def _check_format(value: object) -> object:
    if str(value) not in ("1", "1.0"):
        raise FieldError(
            message("This program reads format 1, not format %(format)s.", format=quote(value))
        )
    return 1


class Budget(Part):
    """One evaluation, described completely."""

    format: Annotated[Literal[1], BeforeValidator(_check_format)] = 1
    title: Wording | None = None
    model: Annotated[
        tuple[String, ...],
        Field(min_length=1),
        BeforeValidator(lambda model: [model] if isinstance(model, str) else model),
    ]
    units: Literal["convert", "labels"] = "convert"
    paired: StrictBool = False
    result: Result = Result()
    quantities: Annotated[Mapping[String, Quantity], Field(max_length=MAX_QUANTITIES)]
    correlations: Annotated[
        tuple[tuple[String, String, fields.Coefficient], ...], Field(max_length=MAX_CORRELATIONS)
    ] = ()
    coverage: Coverage = Coverage()
    rounding: Rounding = Rounding()
    limits: Limits | None = None
    cmc: tuple[Capability, ...] = ()
    monte_carlo: MonteCarlo | None = None
    considered: tuple[Considered, ...] = ()

    def sources(self) -> Iterator[tuple[Place, Source]]:
        """Every source with its place in the file, in the order of the budget's rows."""
        for symbol, quantity in self.quantities.items():
            for index, source in enumerate(quantity.sources):
                yield ("quantities", symbol, "sources", index), source
        for index, source in enumerate(self.result.sources):
            yield ("result", "sources", index), source
