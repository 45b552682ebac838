"""Footnotes for the rows of a budget that do not simply add in quadrature."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from string import ascii_lowercase
from typing import NamedTuple

from labuncert import gum
from labuncert.gum.formula import symbol_key
from labuncert.gum.results import Group
from labuncert.presentation.figures import figure, signed, with_unit
from labuncert.text import Message, message

_NOT_COUNTED = message(
    "Not counted: it describes the same effect as a larger source of this quantity, "
    "which stands for both."
)


class Note(NamedTuple):
    mark: str
    text: Message


@dataclass
class Notes:
    """The notes under a table, and the marks of the rows that refer to them."""

    notes: list[Note] = field(default_factory=list)
    _marks: dict[int, list[str]] = field(default_factory=dict)

    def add(self, text: Message, rows: Sequence[gum.Row]) -> None:
        number = len(self.notes)
        mark = ascii_lowercase[number % 26] + str(number // 26 or "")
        self.notes.append(Note(mark, text))
        for row in rows:
            self._marks.setdefault(id(row), []).append(mark)

    def marks(self, row: gum.Row | None, form: str = "{}") -> list[str]:
        return [form.format(mark) for mark in self._marks.get(id(row), ())]


def budget_notes(evaluations: Sequence[gum.Evaluation]) -> Notes:
    """The notes for evaluations that share a table. A note gives its figure for each in turn."""
    notes = Notes()
    groups: dict[tuple[str, str], list[tuple[gum.Evaluation, Group]]] = {}
    for evaluation in evaluations:
        for group in evaluation.groups:
            groups.setdefault((group.kind, group.name), []).append((evaluation, group))
    for members in groups.values():
        rows = [evaluation.rows[index] for evaluation, group in members for index in group.rows]
        notes.add(_group_note(members), rows)
    if left_out := [row for each in evaluations for row in each.rows if not row.counted]:
        notes.add(_NOT_COUNTED, left_out)
    return notes


def _group_note(members: Sequence[tuple[gum.Evaluation, Group]]) -> Message:
    sizes = (with_unit(figure(group.contribution), each.unit) for each, group in members)
    together = " | ".join(dict.fromkeys(sizes))
    evaluation, group = members[0]
    if group.kind == "correlated":
        return message(
            "These quantities are correlated: %(coefficients)s. "
            "With their covariances, they contribute %(together)s.",
            coefficients=" | ".join(
                dict.fromkeys(", ".join(_coefficients(*member)) for member in members)
            ),
            together=together,
        )
    return message(
        "One and the same error in %(quantities)s: its effects add with their signs, "
        "and together contribute %(together)s.",
        quantities=", ".join(dict.fromkeys(evaluation.rows[i].quantity for i in group.rows)),
        together=together,
    )


def _coefficients(evaluation: gum.Evaluation, group: Group) -> Iterator[str]:
    symbols = {symbol_key(evaluation.rows[index].quantity) for index in group.rows}
    for one, other, r in evaluation.budget.correlations:
        if {symbol_key(one), symbol_key(other)} <= symbols:
            yield f"r({one}, {other}) = {signed(r)}"
