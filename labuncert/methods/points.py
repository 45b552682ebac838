"""Points: a table under one combination of its conditions, such as station 2 at 150 °C."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import product

from labuncert import gum
from labuncert.gum.wording import with_unit
from labuncert.methods.definition import Condition, Definition, Option, Table
from labuncert.text import CHINESE, ENGLISH, Text


@dataclass(frozen=True)
class Point:
    table: Table
    choices: tuple[tuple[Condition, Option], ...] = ()

    @property
    def key(self) -> str:
        return ".".join([self.table.key, *(option.key for _, option in self.choices)])

    @property
    def labels(self) -> list[Text]:
        """Each condition's option, as it reads under the condition's name."""
        return [option_label(option, condition.unit) for condition, option in self.choices]

    @property
    def label(self) -> Text:
        """Such as “Station 2, Ironing, 150 °C”; empty for a table with no conditions."""
        parts = [
            joined(" ", condition.name, label) if condition.count else label
            for (condition, _), label in zip(self.choices, self.labels, strict=True)
        ]
        return joined({ENGLISH: ", ", CHINESE: "，"}, *parts)


def points_of(definition: Definition, table: Table, counts: Mapping[str, int]) -> list[Point]:
    """A table's points, given how many options each counted condition has."""
    conditions = [definition.condition(key) for key in table.over]
    options = [
        [Option(key=str(n), value=Decimal(n)) for n in range(1, counts[condition.key] + 1)]
        if condition.count
        else condition.options
        for condition in conditions
    ]
    return [
        Point(table, tuple(zip(conditions, chosen, strict=True))) for chosen in product(*options)
    ]


def largest_counts(definition: Definition) -> dict[str, int]:
    return {
        condition.key: int(definition.parameter(condition.count).maximum or 1)
        for condition in definition.conditions
        if condition.count
    }


def option_label(option: Option, unit: str = "") -> Text:
    if option.name or option.value is None:
        return option.name or option.key
    return with_unit(gum.plain(option.value), gum.display_unit(unit))


def joined(separator: Text, *parts: Text) -> Text:
    """Texts joined in each language. Those that are empty are left out."""

    def spoken(text: Text, language: str) -> str:
        if isinstance(text, str):
            return text
        return text.get(language) or text.get(ENGLISH) or next(filter(None, text.values()), "")

    texts = {
        language: spoken(separator, language).join(
            filter(None, (spoken(part, language) for part in parts))
        )
        for language in (ENGLISH, CHINESE)
    }
    return texts[ENGLISH] if texts[ENGLISH] == texts[CHINESE] else texts
