"""A method set out for reading, from the same cards that the editor asks."""

from collections.abc import Collection
from dataclasses import dataclass

from labuncert.methods.editor.answers import spoken_answer
from labuncert.methods.editor.cards import Card, Field
from labuncert.methods.editor.method_cards import method_card
from labuncert.methods.editor.source_cards import BRIEF_KEYS
from labuncert.methods.editor.worksheet import Worksheet
from labuncert.presentation.languages import Words, words

# Shown in a place of their own, or of no use to a reader.
_SET_APART = {"name", "symbol", "budget.model", "basis", "coverage", "given", "table"}
_SET_APART_IN = {
    "sources": (*BRIEF_KEYS, "parameter"),
    "quantities": ("unit",),
    "conditions": ("kind",),
    "parameters": ("kind",),
}
_TOLD_ANYWAY = {"budget.coverage.k", "budget.limits.rule", "rows"}


@dataclass(frozen=True)
class Explained:
    card: Card
    set_apart: Collection[str] = ()

    @property
    def title(self) -> Words:
        return self.card.title or self.card.node.text("name")

    @property
    def answers(self) -> dict[str, str]:
        return {each.key: spoken_answer(each) for each in self.card.fields}

    @property
    def equations(self) -> list[str]:
        return self.card.node.lines("budget.model")

    @property
    def facts(self) -> list[tuple[Words, str]]:
        return [(each.label, spoken_answer(each)) for each in self.card.fields if self._tells(each)]

    @property
    def parts(self) -> dict[str, list["Explained"]]:
        """The lists of cards, by the last word of their path."""
        parts: dict[str, list[Explained]] = {}
        for group in self.card.groups:
            name = (group.path or "").rpartition(".")[2]
            parts[name] = [Explained(card, _SET_APART_IN.get(name, ())) for card in group.cards]
        return parts

    @property
    def members(self) -> list[str]:
        """A table's columns, or a choice's options."""
        parts = self.parts
        members = parts.get("columns") or parts.get("options") or []
        return [words(each.title) or each.card.symbol for each in members]

    def _tells(self, field: Field) -> bool:
        is_set_apart = field.key in _SET_APART or field.key in self.set_apart
        return (field.is_answered or field.key in _TOLD_ANYWAY) and not is_set_apart


def explain(sheet: Worksheet) -> Explained:
    return Explained(method_card(sheet, sheet.items))
