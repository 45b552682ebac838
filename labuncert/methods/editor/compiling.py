"""From a worksheet to a method file, with each problem at the field that can mend it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from labuncert.gum import BudgetError, Place, parse_model
from labuncert.methods.definition import Definition
from labuncert.methods.editor.answers import written_answer
from labuncert.methods.editor.cards import Card, Field, Group
from labuncert.methods.editor.method_cards import method_card
from labuncert.methods.editor.worksheet import Node, Worksheet, quantities_of, sources_of
from labuncert.methods.method_file import parse_method
from labuncert.text import Message, RefusalError, message

Document = dict[str, Any]

_TEMPERATURE_OR_DIFFERENCE = message(
    "Is this a temperature, or a difference such as an error or a rise? The formula does not "
    "settle it, or contradicts what is chosen."
)


class Problem(NamedTuple):
    at: str  # the name of a field, or the id of a card's node
    text: Message
    is_fault: bool = True  # and not merely unanswered
    equation: int | None = None
    position: int | None = None


@dataclass
class Compiled:
    document: Document = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    definition: Definition | None = None  # only where there are no problems
    names: dict[Place, str] = field(default_factory=dict)

    def problem_of(self, error: BudgetError) -> Problem:
        place = error.place
        known = next(place[:end] for end in range(len(place), -1, -1) if place[:end] in self.names)
        is_scale = known[-1:] == ("difference",)
        text = _TEMPERATURE_OR_DIFFERENCE if is_scale else error.problem
        line = place[-1] if place[-2:-1] == ("model",) else None
        equation = line if isinstance(line, int) else None
        return Problem(self.names[known], text, True, equation, error.position)


def compile_method(sheet: Worksheet) -> Compiled:
    compiled = _Compiler(sheet).run(sheet.items, needs_names=True)
    for item in sheet.items:
        if quantities_of(item) and not any(sources_of(item)):  # no report can state U = 0
            missing = message("Add at least one source of uncertainty.")
            compiled.problems.append(Problem(item.id, missing, is_fault=False))
            compiled.definition = None
    return compiled


def compile_item(sheet: Worksheet, item: Node) -> Compiled:
    """A method of this item alone, which can be tried before anything has a name."""
    return _Compiler(sheet).run([item], needs_names=False)


class _Compiler:
    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self.compiled = Compiled()
        self.stand_in = ""

    def run(self, items: Sequence[Node], *, needs_names: bool) -> Compiled:
        compiled, root = self.compiled, self.sheet.root
        self.stand_in = "" if needs_names else str(message("Result"))
        document = compiled.document = self._card(method_card(self.sheet, items), ())
        if not document.get("items"):
            self._note(root.id, message("Add a result, readings against limits or a check."))
        for named in (document, *document.get("items", ())):
            named.setdefault("name", self.stand_in)
        if not compiled.problems:
            try:
                compiled.definition = parse_method(document)
            except BudgetError as error:
                compiled.problems.append(compiled.problem_of(error))
        return compiled

    def _card(self, card: Card, place: Place) -> Document:
        self.compiled.names[place] = card.node.id
        document = {key: value for key, value in card.stated.items() if value}
        for each in card.fields:
            self._field(each, document, place)
        for group in card.groups:
            if group.path:
                self._group(group, tuple(group.path.split(".")), document, place)
        return document

    def _field(self, field: Field, document: Document, place: Place) -> None:
        path = tuple(field.key.split("."))
        for end in range(1, len(path) + 1):  # a fault in `limits` belongs at its first field
            self.compiled.names.setdefault(place + path[:end], field.name)
        if not field.is_answered:
            if field.required and field.key == "name" and self.stand_in:
                document["name"] = self.stand_in
            elif field.required:
                self._note(field.name, _missing(field))
            return
        if not field.written:
            return
        try:
            answer = written_answer(field)
            if field.kind == "equations":
                parse_model(answer)
            _put(document, path, answer)
        except BudgetError as error:
            self.compiled.problems.append(self.compiled.problem_of(error.at(*place, "budget")))
        except RefusalError as error:
            self.compiled.problems.append(Problem(field.name, error.reason))

    def _group(self, group: Group, path: tuple[str, ...], document: Document, place: Place) -> None:
        cards = [card for card in group.cards if card.shape != "unwritten"]
        if path == ("budget", "quantities"):
            quantities: Document = {}
            for card in cards:
                if card.symbol and card.symbol in quantities:
                    twice = message("The symbol “%(symbol)s” is defined twice.", symbol=card.symbol)
                    self.compiled.problems.append(Problem(card.node.id, twice))
                quantities[card.symbol] = self._card(card, (*place, *path, card.symbol))
            _put(document, path, quantities)
        elif cards:
            members = [self._card(card, (*place, *path, at)) for at, card in enumerate(cards)]
            is_rows = cards[0].shape == "row"
            _put(document, path, [[*each.values()] for each in members] if is_rows else members)
        elif path in (("options",), ("limits",)):
            needed = message("Press “%(button)s”.", button=group.buttons[0].label)
            self._note(self.compiled.names[place], needed)

    def _note(self, at: str, text: Message) -> None:
        self.compiled.problems.append(Problem(at, text, is_fault=False))


def _missing(field: Field) -> Message:
    if field.kind in ("select", "radio", "several"):
        return message("Choose “%(name)s”.", name=field.label)
    return message("Fill in “%(name)s”.", name=field.label)


def _put(document: Document, path: tuple[str, ...], value: Any) -> None:
    for key in path[:-1]:
        document = document.setdefault(key, {})
    document[path[-1]] = value
