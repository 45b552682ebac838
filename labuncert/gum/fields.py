"""The kinds of value that a budget file holds: exact numbers and wording."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, PlainSerializer, PlainValidator

from labuncert.gum.errors import quote
from labuncert.text import Message, Text, message

MAX_DIGITS = 40
MAX_EXPONENT = 100
MAX_TEXT_LENGTH = 5000

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")


class FieldError(ValueError):
    """A fault found during validation; `keys` lead from the object being checked to it."""

    def __init__(self, problem: Message, *keys: str | int) -> None:
        super().__init__(problem.template)
        self.problem = problem
        self.keys = keys


def read_number(value: object) -> Decimal:
    """A JSON number or a string as a decimal, with its trailing zeros."""
    text = str(value).strip().replace("−", "-")
    if len(text) > 4 * MAX_EXPONENT or not _NUMBER.fullmatch(text):
        raise FieldError(
            message(
                "“%(text)s” is not a number. Write it like 12.5 or 1.25e-3, with no unit.",
                text=quote(value),
            )
        )
    number = Decimal(text)
    if abs(number.adjusted()) > MAX_EXPONENT or (
        len(text) > MAX_DIGITS and len(number.as_tuple().digits) > MAX_DIGITS
    ):
        raise FieldError(
            message(
                "A number may have up to %(digits)s digits and a power of ten within ±%(power)s.",
                digits=MAX_DIGITS,
                power=MAX_EXPONENT,
            )
        )
    return number


def _write_number(number: Decimal) -> str:
    text = str(number)
    return f"{number:f}" if "E-" in text and number.adjusted() > -12 else text


def _read_string(value: object) -> str:
    if not isinstance(value, str) or re.search("[\0\ud800-\udfff]", value):
        raise FieldError(message("This must be text."))
    if len(value) > MAX_TEXT_LENGTH:
        raise FieldError(
            message("This text is longer than %(limit)s characters.", limit=MAX_TEXT_LENGTH)
        )
    return value


def _read_text(value: object) -> Text:
    if isinstance(value, Mapping):
        return {_read_string(language): _read_string(text) for language, text in value.items()}
    return _read_string(value)


def _read_whole_number(value: object) -> int:
    number = read_number(value)
    if number != int(number):
        raise FieldError(message("This must be a whole number."))
    return int(number)


def _require(holds: Callable[[Decimal], bool], problem: Message) -> AfterValidator:
    def check(number: Decimal) -> Decimal:
        if not holds(number):
            raise FieldError(problem)
        return number

    return AfterValidator(check)


_POSITIVE = _require(lambda number: number > 0, message("This must be greater than 0."))
_NOT_NEGATIVE = _require(lambda number: number >= 0, message("This cannot be negative."))

String = Annotated[str, PlainValidator(_read_string)]
Wording = Annotated[Text, PlainValidator(_read_text), PlainSerializer(_read_text)]
Integer = Annotated[int, PlainValidator(_read_whole_number)]
Count = Annotated[Integer, _POSITIVE]
Seed = Annotated[Integer, _NOT_NEGATIVE]
Number = Annotated[
    Decimal, PlainValidator(read_number), PlainSerializer(_write_number, when_used="json")
]
Positive = Annotated[Number, _POSITIVE]
Size = Annotated[Number, _NOT_NEGATIVE]
Probability = Annotated[
    Number,
    _require(
        lambda number: 0 < float(number) < 1,
        message("This must lie between 0 and 1: write 95 %% as 0.95."),
    ),
]
Ratio = Annotated[
    Number, _require(lambda number: 0 <= number <= 1, message("This must be from 0 to 1."))
]
Coefficient = Annotated[
    Number,
    _require(
        lambda number: -1 <= number <= 1, message("A correlation coefficient is from −1 to 1.")
    ),
]
