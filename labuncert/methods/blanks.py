"""A budget file with blanks, which a run's readings, settings and instruments fill in.

Only the blanks are declared here. Every other key is kept as it stands, for `gum` to check.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from labuncert.gum import Place
from labuncert.gum.budget import MAX_QUANTITIES, MAX_SOURCES, Part
from labuncert.gum.fields import FieldError, Number, String, read_number
from labuncert.text import message

RESULT = "result"
INSTRUMENT = "instrument"
SIZE_KEYS = ("u", "U", "half_width", "step", "s")


def expression_of(value: object) -> str | None:
    """The formula in a value written like `=nominal + 1`."""
    return value[1:] if isinstance(value, str) and value.startswith("=") else None


class When(Part):
    """Makes a source or a limit depend on the result's level, a parameter or a condition."""

    of: String
    at_least: Number | None = None
    below: Number | None = None
    equals: String | None = None
    differs_from: String | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if all(test is None for test in (self.at_least, self.below, *self.compared)):
            raise FieldError(message("Say when this applies."))
        if self.at_least is not None and self.below is not None and self.at_least >= self.below:
            raise FieldError(message("The lower limit is above the upper one."), "at_least")
        return self

    @property
    def compared(self) -> list[str]:
        return [text for text in (self.equals, self.differs_from) if text is not None]

    def holds(self, number: Decimal | None, option: str | None) -> bool:
        """For a number, or for an option with its key and perhaps a number."""

        def matches(text: str) -> bool:
            return read_number(text) == number if option is None else text == option

        return (
            (self.at_least is None or (number is not None and number >= self.at_least))
            and (self.below is None or (number is not None and number < self.below))
            and (self.equals is None or matches(self.equals))
            and (self.differs_from is None or not matches(self.differs_from))
        )


class Use(Part):
    """The instrument chosen for a role, measuring one parameter of its certificate."""

    role: String
    parameter: String


class Correction(Use):
    """The certificate's correction at the readings of another quantity."""

    of: String

    @property
    def use(self) -> Use:
        return Use(role=self.role, parameter=self.parameter)


class _Open(BaseModel):
    model_config = ConfigDict(frozen=True, extra="allow")

    @property
    def stated(self) -> dict[str, Any]:
        """The keys that belong to the budget file itself."""
        return dict(self.model_extra or {})


class SourceBlank(_Open):
    kind: String
    when: When | None = None
    role: String | None = None
    parameter: String | None = None
    term: String | None = None
    at: String | None = None
    study: String | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("role", "parameter", "term"):
            if self.kind == INSTRUMENT and not getattr(self, key):
                raise FieldError(message("“%(key)s” is missing.", key=key), key)
        foreign = ["study"] if self.kind != "repeatability" else []
        foreign += ["role", "parameter", "term", "at"] if self.kind != INSTRUMENT else []
        if self.kind == INSTRUMENT or self.study:  # the size comes from elsewhere
            foreign += [*SIZE_KEYS, "k", "p", "beta", "by", "groups", "unit", "relative"]
        for key in foreign:
            if getattr(self, key, None) is not None:
                raise FieldError(message("The key “%(key)s” is not known here.", key=key), key)
        return self

    @property
    def use(self) -> Use | None:
        if self.role is None or self.parameter is None:
            return None
        return Use(role=self.role, parameter=self.parameter)

    @property
    def uses_own_scatter(self) -> bool:
        known = self.study or "s" in self.stated or "groups" in self.stated
        return self.kind == "repeatability" and not known


class ResultBlank(_Open):
    sources: Annotated[tuple[SourceBlank, ...], Field(max_length=MAX_SOURCES)] = ()


class QuantityBlank(ResultBlank):
    correction: Correction | None = None

    @property
    def is_entered(self) -> bool:
        """Whether its readings come from the column with its symbol."""
        return not (self.correction or {"value", "readings"} & self.stated.keys())


class BudgetBlank(_Open):
    model: Annotated[
        tuple[String, ...],
        Field(min_length=1),
        BeforeValidator(lambda model: [model] if isinstance(model, str) else model),
    ]
    result: ResultBlank = ResultBlank()
    quantities: Annotated[Mapping[String, QuantityBlank], Field(max_length=MAX_QUANTITIES)]
    limits: Mapping[String, Any] | None = None

    @property
    def is_paired(self) -> bool:
        return self.stated.get("paired") is True

    @property
    def entered(self) -> list[str]:
        return [symbol for symbol, quantity in self.quantities.items() if quantity.is_entered]

    @property
    def corrections(self) -> dict[str, Correction]:
        return {name: each.correction for name, each in self.quantities.items() if each.correction}

    def sources(self) -> Iterator[tuple[Place, str | None, SourceBlank]]:
        """Every source with its place, and its quantity's symbol or None for the result."""
        for symbol, quantity in self.quantities.items():
            for index, source in enumerate(quantity.sources):
                yield ("quantities", symbol, "sources", index), symbol, source
        for index, source in enumerate(self.result.sources):
            yield (RESULT, "sources", index), None, source

    def readings_by_instrument(self) -> list[tuple[Use, str]]:
        """Each entered quantity with the instruments whose certificates must cover it."""
        corrected = self.corrections.values()
        pairs = [(each.use, each.of) for each in corrected]
        pairs += [
            (source.use, source.at or symbol or "")
            for _, symbol, source in self.sources()
            if source.use and not source.when
        ]
        return [pair for pair in dict.fromkeys(pairs) if pair[1] in self.entered]

    def uses(self) -> Iterator[Use]:
        yield from (each.use for each in self.corrections.values())
        yield from filter(None, (source.use for _, _, source in self.sources()))
