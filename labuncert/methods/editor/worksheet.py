"""A method as it was typed, however incomplete or wrong.

A node's values are text, under the dotted keys of the method file (`budget.coverage.k`, `name.en`).
Further keys hold what only the editor needs:

- `kept`: the part stays in the method although nothing uses it
- `parked`: the quantity has left the formula, and waits to be used again or removed
- `holder`: the column or parameter that has the quantity's name and unit
- `trial`: what the live budget is tried with
- `KEY~`: the value last proposed for KEY, which follows the proposals until someone changes it
"""

import re
import secrets
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated

from pydantic import BaseModel, Field

from labuncert.instruments.models import Parameter
from labuncert.text import CHINESE, ENGLISH, Text

YES = "true"
NEW = "+"  # chosen in a list, it makes a new entry
_HAN = re.compile("[\u4e00-\u9fff]")


class Node(BaseModel):
    id: Annotated[str, Field(pattern="^[0-9a-f]{12}$")] = Field(
        default_factory=lambda: secrets.token_hex(6)
    )
    values: dict[str, str] = Field(default_factory=dict)
    lists: dict[str, list["Node"]] = Field(default_factory=dict)

    def __getitem__(self, key: str) -> str:
        return self.values.get(key, "")

    def __setitem__(self, key: str, value: str) -> None:
        self.values[key] = value

    def holds(self, key: str) -> bool:
        return self[key] == YES

    def lines(self, key: str) -> list[str]:
        return [line.strip() for line in self[key].splitlines() if line.strip()]

    def children(self, name: str) -> list["Node"]:
        return self.lists.get(name, [])

    def add(self, name: str, values: dict[str, str]) -> "Node":
        child = Node(values=values)
        self.lists.setdefault(name, []).append(child)
        return child

    def add_keyed(self, name: str, stem: str, values: dict[str, str]) -> "Node":
        """Its key is never used again, so no earlier study or result is taken for its own."""
        return self.add(name, {"key": f"{stem}-{secrets.token_hex(3)}", **values})

    def find(self, name: str, key: str) -> "Node | None":
        return next((child for child in self.children(name) if child["key"] == key), None)

    def walk(self) -> Iterator["Node"]:
        yield self
        for children in self.lists.values():
            for child in children:
                yield from child.walk()

    def text(self, key: str) -> Text:
        """A wording. One given in English or Chinese alone serves every reader."""
        given = {
            name.removeprefix(f"{key}."): value.strip()
            for name, value in self.values.items()
            if name.startswith(f"{key}.") and value.strip()
        }
        if len(given) > 1 or given.keys() - {ENGLISH, CHINESE}:
            return given
        return next(iter(given.values()), "")

    def set_text(self, key: str, text: Text) -> None:
        if isinstance(text, str):
            text = {CHINESE if _HAN.search(text) else ENGLISH: text}
        self.values |= {f"{key}.{language}": words for language, words in text.items()}

    def propose(self, key: str, value: str) -> None:
        if self.values.get(f"{key}~") == self[key]:
            self[key] = self[f"{key}~"] = value


class Worksheet:
    def __init__(self, root: Node) -> None:
        self.root = root

    @classmethod
    def read(cls, text: str) -> "Worksheet":
        """Raises `ValueError` for text that `write` did not give."""
        return cls(Node.model_validate_json(text))

    def write(self) -> str:
        return self.root.model_dump_json()

    @property
    def is_quick(self) -> bool:
        """One budget with no method around it."""
        return self.root.holds("quick")

    @property
    def items(self) -> list[Node]:
        return self.root.children("items")

    @property
    def variables(self) -> list[Node]:
        return [*self.root.children("parameters"), *self.root.children("conditions")]

    @cached_property
    def measured_parameters(self) -> dict[str, Parameter]:
        return {parameter.key: parameter for parameter in Parameter.objects.all()}

    def nodes(self) -> dict[str, Node]:
        return {node.id: node for node in self.root.walk()}

    def table_of(self, item: Node) -> Node | None:
        return self.root.find("tables", item["table"])

    def conditions_of(self, item: Node) -> list[Node]:
        table = self.table_of(item)
        over = table.lines("over") if table else []
        return [each for each in self.root.children("conditions") if each.id in over]

    def holders(self) -> set[str]:
        """The columns and parameters that quantities stand for."""
        return {each["holder"] for item in self.items for each in quantities_of(item)}


def quantities_of(item: Node) -> list[Node]:
    return [each for each in item.children("quantities") if not each.holds("parked")]


def sources_of(item: Node) -> Iterator[tuple[Node | None, Node]]:
    """Each source with its quantity, or with None where it acts on the result."""
    for quantity in quantities_of(item):
        for source in quantity.children("sources"):
            yield quantity, source
    for source in item.children("sources"):
        yield None, source


def symbols_in_formulas(owner: Node) -> set[str]:
    """The words in every answer written like `=nominal + 1`, even a half typed one."""
    values = (value.strip() for node in owner.walk() for value in node.values.values())
    formulas = (value for value in values if value.startswith(("=", "＝")))
    return {symbol for formula in formulas for symbol in re.findall(r"\w+", formula)}


def unit_of(item: Node, quantity: Node | None) -> str:
    """Of a quantity or of the result. A correction has that of what it corrects."""
    if quantity is None:
        return item["budget.result.unit"].strip()
    if quantity["given"] == "correction":
        quantity = quantity_called(item, quantity["correction.of"]) or quantity
    return quantity["unit"].strip()


def quantity_called(item: Node, symbol: str) -> Node | None:
    return next((each for each in quantities_of(item) if each["symbol"].strip() == symbol), None)


def instrument_uses(item: Node) -> Iterator[tuple[Node, str, str]]:
    """Where the item asks for an instrument: the node, its keys' prefix and the readings' unit."""
    if item["instrument.parameter"]:
        yield item, "instrument.", ""
    for each in quantities_of(item):
        if each["given"] == "correction":
            yield each, "correction.", unit_of(item, each)
    for quantity, source in sources_of(item):
        if source["how"] == "instrument":
            yield source, "", unit_of(item, quantity_called(item, source["at"]) or quantity)


def roles_used(item: Node) -> set[str]:
    return {node[f"{prefix}role"] for node, prefix, _ in instrument_uses(item)}


def studies_used(item: Node) -> set[str]:
    return {source["study"] for _, source in sources_of(item) if source["how"] == "study"}
