"""A method file as frozen objects. docs/method-file.md describes every key."""

import re
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, TypeAlias, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, StrictBool

from labuncert import tables
from labuncert.gum.budget import Part
from labuncert.gum.errors import quote, with_nearest
from labuncert.gum.fields import Count, FieldError, Number, String, Wording, read_number
from labuncert.methods.blanks import BudgetBlank, Use, When, expression_of
from labuncert.text import Text, message

MAX_ROWS = 1000
MAX_POINTS = 500
MAX_LIST = 100


def _check_key(key: str) -> str:
    if not re.fullmatch(r"[\w-]{1,40}", key):
        raise FieldError(message("A key has up to 40 letters, digits, hyphens and underscores."))
    return key


def _check_name(name: Text) -> Text:
    if not any(text.strip() for text in ([name] if isinstance(name, str) else name.values())):
        raise FieldError(message("Give this a name."))
    return name


def _read_bound(value: Any) -> Decimal | str:
    return str(value) if expression_of(value) is not None else read_number(value)


def _check_format(value: object) -> int:
    if str(value) not in ("1", "1.0"):
        raise FieldError(
            message("This program reads format 1, not format %(format)s.", format=quote(value))
        )
    return 1


Member = TypeVar("Member")
Several = Annotated[tuple[Member, ...], Field(max_length=MAX_LIST)]
Key = Annotated[String, AfterValidator(_check_key)]
Name = Annotated[Wording, AfterValidator(_check_name)]
Bound = Annotated[Decimal | str, PlainValidator(_read_bound)]


class Named(Part):
    key: Key
    name: Name


class Option(Part):
    key: Key
    name: Wording | None = None
    value: Number | None = None


class Parameter(Named):
    """Asked once for each run."""

    kind: Literal["number", "choice", "text"] = "number"
    unit: String = ""
    difference: StrictBool = False
    default: String = ""
    minimum: Number | None = None
    maximum: Number | None = None
    whole: StrictBool = False
    optional: StrictBool = False
    help: Wording = ""
    options: Several[Option] = ()


class Study(Named):
    """A repeatability that the laboratory finds once, and routine runs use."""

    unit: String = ""


class Condition(Named):
    """Something that a table is repeated over: listed options, or 1 to a parameter's value."""

    unit: String = ""
    options: Several[Option] = ()
    count: Key | None = None


class Column(Part):
    symbol: String
    name: Wording = ""
    unit: String = ""
    difference: StrictBool | None = None

    def for_reading(self) -> tables.Column:
        """The column as the readers of files and pasted blocks look for it."""
        names = [self.name] if isinstance(self.name, str) else self.name.values()
        return tables.Column(
            self.symbol, tuple(filter(None, names)), self.unit or None, bool(self.difference)
        )


class Table(Named):
    """Readings to enter, once for every combination of its conditions."""

    columns: Annotated[Several[Column], Field(min_length=1)]
    over: Several[Key] = ()
    rows: Annotated[Count, Field(le=MAX_ROWS)] = 1
    fixed: StrictBool = False
    optional: StrictBool = False

    @cached_property
    def by_symbol(self) -> dict[str, Column]:
        return {column.symbol: column for column in self.columns}

    @property
    def is_single_row(self) -> bool:
        return self.fixed and self.rows == 1


class Specimen(Part):
    """The quantities that grow with the specimen, over a base such as the empty vessel."""

    scaled: Annotated[Several[String], Field(min_length=1)]
    base: String | None = None


class Measurand(Named):
    kind: Literal["measurand"]
    table: Key | None = None
    budget: BudgetBlank
    specimen: Specimen | None = None


class ReadingLimit(Part):
    columns: Annotated[Several[String], Field(min_length=1)]
    lower: Bound | None = None
    upper: Bound | None = None
    when: When | None = None


class Reading(Named):
    """Readings that are compared with limits as they stand, with no uncertainty."""

    kind: Literal["reading"]
    table: Key
    instrument: Use | None = None
    limits: Annotated[Several[ReadingLimit], Field(min_length=1)]
    requirement: Wording = ""

    @property
    def symbols(self) -> list[str]:
        return list(dict.fromkeys(symbol for limit in self.limits for symbol in limit.columns))


class Check(Named):
    """A question answered yes or no."""

    kind: Literal["check"]
    requirement: Wording = ""


class Summary(Named):
    """The result of largest magnitude among a measurand's points."""

    kind: Literal["summary"]
    of: Key


Item: TypeAlias = Measurand | Reading | Check | Summary
ITEM_KINDS: Mapping[str, type[Item]] = {
    "measurand": Measurand,
    "reading": Reading,
    "check": Check,
    "summary": Summary,
}


def _read_item(value: Any) -> Item:
    """Not pydantic's tagged union, which would put the tag into the place of every fault."""
    kind = str(value.get("kind", "")) if isinstance(value, Mapping) else ""
    if kind not in ITEM_KINDS:
        problem = message(
            "“%(given)s” is not one of: %(choices)s.",
            given=quote(kind),
            choices=", ".join(ITEM_KINDS),
        )
        raise FieldError(with_nearest(problem, kind, ITEM_KINDS), "kind")
    return ITEM_KINDS[kind].model_validate(value)


class Definition(Part):
    """One version of a method, described completely."""

    format: Annotated[Literal[1], BeforeValidator(_check_format)] = 1
    name: Name
    standard: Annotated[String, Field(max_length=200)] = ""
    kind: Literal["test", "calibration"] = "test"
    procedure: Wording = ""
    notes: Wording = ""
    parameters: Several[Parameter] = ()
    roles: Several[Named] = ()
    studies: Several[Study] = ()
    conditions: Several[Condition] = ()
    tables: Several[Table] = ()
    items: Annotated[Several[Annotated[Item, PlainValidator(_read_item)]], Field(min_length=1)]

    def parameter(self, key: str) -> Parameter:
        return next(each for each in self.parameters if each.key == key)

    def condition(self, key: str) -> Condition:
        return next(each for each in self.conditions if each.key == key)

    def table(self, key: str) -> Table:
        return next(each for each in self.tables if each.key == key)

    def role(self, key: str) -> Named:
        return next(each for each in self.roles if each.key == key)

    def study(self, key: str) -> Study:
        return next(each for each in self.studies if each.key == key)

    @property
    def measurands(self) -> list[Measurand]:
        return [item for item in self.items if isinstance(item, Measurand)]

    @cached_property
    def parameters_by_role(self) -> dict[str, list[str]]:
        """What each role's instrument must be calibrated for."""
        uses = [use for item in self.measurands for use in item.budget.uses()]
        uses += filter(None, (item.instrument for item in self.items if isinstance(item, Reading)))
        return {
            role.key: list(dict.fromkeys(use.parameter for use in uses if use.role == role.key))
            for role in self.roles
        }
