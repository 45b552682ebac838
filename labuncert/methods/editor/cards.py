"""The questions that a worksheet is asked, grouped as the page shows them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from labuncert import gum
from labuncert.methods.editor.worksheet import YES, Node
from labuncert.presentation.languages import Words
from labuncert.text import message

Kind: TypeAlias = Literal[
    "text",
    "wording",  # text in each language
    "prose",  # likewise, in paragraphs
    "equations",
    "number",
    "amount",  # a number, or a formula of the run's settings such as `=nominal + 1`
    "percentage",  # typed as 95 and written as 0.95
    "numbers",
    "series",  # a line of numbers for each
    "flag",
    "select",
    "radio",
    "several",
]


class Choice(NamedTuple):
    value: str
    label: Words
    help: Words = ""
    written: Any = None  # in the method file, where that is not the value


@dataclass
class Field:
    node: Node
    key: str
    label: Words
    kind: Kind = "text"
    _: KW_ONLY
    help: Words = ""
    choices: Sequence[Choice] = ()
    default: str = ""  # what an empty answer means
    placeholder: Words = ""
    unit: str = ""
    difference: bool | None = False  # None where the formula decides
    required: bool = False
    written: bool = True  # into the method file, under its key
    wide: bool = False

    @property
    def name(self) -> str:
        return f"{self.node.id}.{self.key}"

    @property
    def typed(self) -> str:
        return self.node[self.key]

    @property
    def is_wording(self) -> bool:
        return self.kind in ("wording", "prose")

    @property
    def is_answered(self) -> bool:
        if self.is_wording:
            return bool(self.node.text(self.key))
        if self.kind == "flag":
            return self.typed == YES
        return self.typed.strip() not in ("", self.default)

    @property
    def selected(self) -> list[str]:
        return self.node.lines(self.key) or [self.default]

    @property
    def chosen(self) -> list[Choice]:
        choices = {choice.value: choice for choice in self.choices}
        return [choices[value] for value in self.selected if value in choices]


class Button(NamedTuple):
    action: str  # see `actions.act`
    label: Words
    help: Words = ""


@dataclass
class Group:
    """A list of cards. One with no path is shown here, and written by another card."""

    path: str | None
    title: Words
    cards: Sequence["Card"]
    buttons: Sequence[Button] = ()
    _: KW_ONLY
    help: Words = ""
    menu: Words = ""  # folds the buttons under this label


@dataclass
class Section:
    title: Words
    parts: Sequence["Part"]
    folded: bool = True
    hidden: bool = False  # asked elsewhere

    @property
    def answers(self) -> int:
        """How much a folded section holds, so that nothing that counts goes unseen."""
        return sum(
            part.is_answered if isinstance(part, Field) else len(part.cards)
            for part in self.parts
            if not isinstance(part, Section)
        )


Part: TypeAlias = Field | Group | Section


@dataclass
class Card:
    node: Node
    title: Words
    parts: Sequence[Part]
    _: KW_ONLY
    symbol: str = ""
    brief: str = ""  # a card that has one folds down to it
    note: Words = ""
    stated: Mapping[str, Any] = field(default_factory=dict)  # written without being asked
    shape: Literal["object", "row", "unwritten"] = "object"
    identity: str = ""  # the same in every version
    buttons: Sequence[Button] = ()
    removable: bool = True
    movable: bool = False

    @property
    def id(self) -> str:
        return self.node.id

    @property
    def fields(self) -> list[Field]:
        return [part for part in flattened(self.parts) if isinstance(part, Field)]

    @property
    def own_fields(self) -> list[Field]:
        """Without those that another card asks."""
        shown = (part for part in self.parts if not (isinstance(part, Section) and part.hidden))
        return [part for part in flattened(shown) if isinstance(part, Field)]

    @property
    def groups(self) -> list[Group]:
        return [part for part in flattened(self.parts) if isinstance(part, Group)]


def flattened(parts: Iterable[Part]) -> Iterator[Field | Group]:
    for part in parts:
        if isinstance(part, Section):
            yield from flattened(part.parts)
        else:
            yield part


def adder(node: Node, what: str, label: Words, explanation: Words = "") -> Button:
    return Button(f"add:{node.id}:{what}", label, explanation)


def name_field(node: Node, *, required: bool = True, written: bool = True) -> Field:
    return Field(node, "name", message("Name"), "wording", required=required, written=written)


def unit_fields(node: Node, prefix: str = "", *, written: bool = True) -> list[Field]:
    """A unit, and the question that a temperature's unit leaves open."""
    unit = Field(node, f"{prefix}unit", message("Unit"), written=written)
    difference = difference_field(node, prefix, written=written)
    return [unit, difference] if is_temperature(unit.typed) or difference.typed else [unit]


def difference_field(node: Node, prefix: str, *, written: bool = True) -> Field:
    choices = [
        Choice("", message("As the formula implies")),
        Choice("false", message("A temperature"), written=False),
        Choice(YES, message("A difference, such as an error or a rise"), written=True),
    ]
    label = message("Temperature or difference")
    return Field(node, f"{prefix}difference", label, "select", choices=choices, written=written)


def is_temperature(unit: str) -> bool:
    try:
        return gum.same_kind(unit, "K")
    except gum.BudgetError:
        return False


def named(nodes: Iterable[Node]) -> list[Choice]:
    return [Choice(node["key"], node.text("name") or message("Unnamed")) for node in nodes]


def by_id(nodes: Iterable[Node], key: str) -> list[Choice]:
    """Choices that hold while the key that the file knows them by is being retyped."""
    return [
        Choice(node.id, node.text("name") or node[key], written=node[key].strip()) for node in nodes
    ]
