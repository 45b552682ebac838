"""Refusals that say where in a budget file the fault is."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TypeAlias

from labuncert.text import Message, RefusalError, message

Place: TypeAlias = tuple[str | int, ...]


class BudgetError(RefusalError):
    """A budget, formula or unit that is refused.

    `reason` names the place and the problem; `problem` alone suits a page that marks the place.
    `position` is a character of the formula and `row` a specimen. All indexes count from 0.
    """

    def __init__(
        self,
        problem: Message,
        place: Place = (),
        *,
        position: int | None = None,
        row: int | None = None,
    ) -> None:
        reason = problem
        if position is not None:
            reason = message("%(problem)s (character %(at)s)", problem=reason, at=position + 1)
        if row is not None:
            reason = message("Row %(row)s: %(problem)s", row=row + 1, problem=reason)
        elif place:
            reason = message("%(place)s: %(problem)s", place=spell_place(place), problem=reason)
        super().__init__(reason)
        self.problem = problem
        self.place = place
        self.position = position
        self.row = row

    def at(self, *place: str | int) -> "BudgetError":
        """The same refusal, seen from the part of the file that contains it."""
        return BudgetError(self.problem, place + self.place, position=self.position, row=self.row)


def spell_place(place: Place) -> str:
    """A path into the file, such as `quantities.m0.sources[1]`."""
    steps = (f"[{step}]" if isinstance(step, int) else f".{quote(step)}" for step in place)
    return "".join(steps).removeprefix(".")


def quote(value: object) -> str:
    """As much of a faulty input as a message needs."""
    text = str(value).encode(errors="replace").decode()
    return text if len(text) <= 60 else text[:59] + "…"


def with_nearest(problem: Message, word: str, known: Iterable[str]) -> Message:
    """Add the known spelling that is nearest to a word, if any is near."""
    spellings = {spelling.lower(): spelling for spelling in known}
    for nearest in get_close_matches(word[:60].lower(), spellings, n=1):
        return message(
            "%(problem)s Did you mean “%(nearest)s”?", problem=problem, nearest=spellings[nearest]
        )
    return problem
