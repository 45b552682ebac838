"""What the editor's page shows: its tabs, the open one's questions, the trial and the problems."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils.translation import get_language

from labuncert.methods.editor.cards import Button, Field, Group, Part, adder
from labuncert.methods.editor.compiling import Problem, compile_method
from labuncert.methods.editor.method_cards import (
    ITEM_KINDS,
    about_parts,
    item_card,
    settings_parts,
    title_field,
)
from labuncert.methods.editor.trial import Trial, try_item
from labuncert.methods.editor.worksheet import Node, Worksheet
from labuncert.methods.resolving.entries import StudyReadings
from labuncert.presentation.languages import Words, words
from labuncert.text import CHINESE, ENGLISH, message


class Tab(NamedTuple):
    id: str
    title: Words
    parts: Sequence[Part]
    item: Node | None = None

    @property
    def is_item(self) -> bool:
        return self.item is not None


class Task(NamedTuple):
    """A problem, with the way to it."""

    problem: Problem
    tab: str
    place: str


@dataclass
class Page:
    sheet: Worksheet
    title: Field
    tabs: list[Tab]
    tab: Tab
    trial: Trial | None
    tasks: list[Task]  # what keeps the method from being published
    obstacles: list[Task]  # what keeps the trial from giving a budget
    adders: list[Button]

    @property
    def problems(self) -> dict[str, Problem]:
        return {task.problem.at: task.problem for task in (*self.tasks, *self.obstacles)}

    @property
    def needs_both_languages(self) -> bool:
        """Whether some wording is only in the language that the reader would not be shown."""
        own, other = languages()
        return any(
            text and not node[key.removesuffix(other) + own]
            for node in self.sheet.root.walk()
            for key, text in node.values.items()
            if key.endswith(f".{other}")
        )

    @property
    def other_tasks(self) -> list[Task]:
        shown = {task.problem.at for task in self.obstacles}
        return [task for task in self.tasks if task.problem.at not in shown]


def languages() -> tuple[str, str]:
    """The reader's, and the other."""
    return (CHINESE, ENGLISH) if get_language() == CHINESE else (ENGLISH, CHINESE)


def page_of(
    sheet: Worksheet, tab_id: str, today: date, studies: Mapping[str, StudyReadings]
) -> Page:
    tabs = _tabs(sheet)
    tab = next((each for each in tabs if each.id == tab_id), tabs[0])
    trial = None
    if tab.item and tab.item["kind"] == "measurand":
        trial = try_item(sheet, tab.item, today, studies)
    title = title_field(sheet)
    places = {title.name: (tab.id, "")}
    for each in (tab, *tabs):
        start = [] if each is tab else [each.title]
        places = {**dict(_places(each.parts, each.id, start)), **places}
        places.setdefault(each.id, (each.id, " › ".join(map(words, start))))

    def tasks(problems: Iterable[Problem]) -> list[Task]:
        return [Task(each, *places.get(each.at, (tab.id, ""))) for each in problems]

    return Page(
        sheet=sheet,
        title=title,
        tabs=tabs,
        tab=tab,
        trial=trial,
        tasks=[] if sheet.is_quick else tasks(compile_method(sheet).problems),
        obstacles=tasks(trial.problems if trial else ()),
        adders=[adder(sheet.root, f"item:{k.value}", k.label, k.help) for k in ITEM_KINDS],
    )


def _tabs(sheet: Worksheet) -> list[Tab]:
    cards = [item_card(sheet, item) for item in sheet.items]
    return [
        *(Tab(card.node.id, card.title, card.parts, card.node) for card in cards),
        Tab("about", message("Procedure and notes"), about_parts(sheet)),
        Tab("settings", message("Settings"), settings_parts(sheet, sheet.items)),
    ]


def _places(
    parts: Iterable[Part], tab: str, trail: list[Words]
) -> Iterator[tuple[str, tuple[str, str]]]:
    """The tab and the cards that lead to each field and card."""
    for part in parts:
        if isinstance(part, Field):
            yield part.name, (tab, " › ".join(map(words, trail)))
        elif isinstance(part, Group):
            for card in part.cards:
                own = [*trail, card.symbol or card.title]
                yield card.node.id, (tab, " › ".join(map(words, own)))
                yield from _places(card.parts, tab, own)
        else:
            yield from _places(part.parts, tab, trail)
