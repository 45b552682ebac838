"""A run's parameters and a point's conditions, as the values that a method's blanks refer to."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from labuncert import gum, tables
from labuncert.gum import formula
from labuncert.methods.blanks import When, expression_of
from labuncert.methods.definition import Definition, Parameter
from labuncert.methods.points import Point
from labuncert.methods.resolving.findings import Notice
from labuncert.text import Message, RefusalError, message


class Setting(NamedTuple):
    number: Decimal | None = None
    option: str | None = None


class WaitingError(Exception):
    """A result cannot be had yet. The notice that says why is given where its cause is."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


def read_parameter(parameter: Parameter, text: str) -> Setting | None:
    """The value of a parameter as typed; None where there is none."""
    if not text.strip():
        return None
    if parameter.kind == "text":
        return Setting()
    if parameter.kind == "choice":
        for option in parameter.options:
            if option.key == text:
                return Setting(option.value, option.key)
        raise RefusalError(message("Choose one of the options."))
    number = tables.read_number(text, unit=parameter.unit or None, difference=parameter.difference)
    if number is None:
        return None
    if parameter.whole and number != int(number):
        raise RefusalError(message("This must be a whole number."))
    if parameter.minimum is not None and number < parameter.minimum:
        raise RefusalError(message("This must be at least %(limit)s.", limit=parameter.minimum))
    if parameter.maximum is not None and number > parameter.maximum:
        raise RefusalError(message("This may be at most %(limit)s.", limit=parameter.maximum))
    return Setting(number)


@dataclass(frozen=True)
class Settings:
    definition: Definition
    values: Mapping[str, Setting]
    left_empty: frozenset[str]  # optional parameters

    def at(self, point: Point | None) -> "Settings":
        choices = point.choices if point else ()
        own = {
            condition.key: Setting(option.value, None if condition.count else option.key)
            for condition, option in choices
        }
        return Settings(self.definition, {**self.values, **own}, self.left_empty)

    def holds(self, when: When | None) -> bool:
        if when is None:
            return True
        return when.of not in self.left_empty and when.holds(*self._setting(when.of))

    def fill(self, value: Any) -> Any:
        """A formula's value, or None if it uses a parameter left empty. Other values stay."""
        expression = expression_of(value)
        if expression is None:
            return value
        names = formula.expression_symbols(formula.parse_expression(expression))
        if self.left_empty.intersection(names):
            return None
        numbers = {name: n for name in names if (n := self._setting(name).number) is not None}
        return gum.calculate(expression, numbers)

    def _setting(self, key: str) -> Setting:
        if key not in self.values:
            raise WaitingError(_enter(self.definition.parameter(key)))
        return self.values[key]


def read_settings(
    definition: Definition, typed: Mapping[str, str]
) -> tuple[Settings, list[Notice]]:
    values, left_empty, notices = {}, set(), []
    for parameter in definition.parameters:
        try:
            setting = read_parameter(parameter, typed.get(parameter.key, ""))
        except RefusalError as error:
            notices.append(Notice(error.reason, is_fault=True, parameter=parameter.key))
            continue
        if setting is not None:
            values[parameter.key] = setting
        elif parameter.optional:
            left_empty.add(parameter.key)
        else:
            notices.append(Notice(_enter(parameter), is_fault=False, parameter=parameter.key))
    return Settings(definition, values, frozenset(left_empty)), notices


def _enter(parameter: Parameter) -> Message:
    return message("Fill in “%(name)s”.", name=parameter.name)
