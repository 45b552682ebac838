"""What differs between two versions of a method, in the words of the editor's questions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from labuncert.lab.changes import Change, align
from labuncert.methods.editor.answers import spoken_answer
from labuncert.methods.editor.cards import Card, Field, Group
from labuncert.methods.editor.loading import load
from labuncert.methods.editor.method_cards import method_card
from labuncert.methods.editor.worksheet import Worksheet
from labuncert.presentation.languages import words

Trail = tuple[str, ...]


def differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Change]:
    return worksheet_differences(load(old), load(new))


def worksheet_differences(old: Worksheet, new: Worksheet) -> list[Change]:
    before, after = (method_card(sheet, sheet.items) for sheet in (old, new))
    return list(_compare(before, after, ()))


def _compare(old: Card, new: Card, trail: Trail) -> Iterator[Change]:
    before, after = ({each.key: each for each in card.fields} for card in (old, new))
    for key in dict.fromkeys(each.key for each in (*new.own_fields, *old.own_fields)):
        yield from _compare_answers(before.get(key), after.get(key), trail)
    earlier, later = ({g.path: g for g in card.groups if g.path} for card in (old, new))
    for path, group in (earlier | later).items():
        # What items share is named by its kind; a quantity or a source needs no such heading.
        own = (*trail, words(group.title)) if group.title and not trail else trail
        yield from _compare_groups(_cards(earlier.get(path)), _cards(later.get(path)), own)


def _cards(group: Group | None) -> list[Card]:
    return [card for card in group.cards if card.shape != "unwritten"] if group else []


def _compare_answers(old: Field | None, new: Field | None, trail: Trail) -> Iterator[Change]:
    field = new or old
    if field is None or _meaning(old) == _meaning(new):
        return
    what = " › ".join((*trail, words(field.label)))
    if not (old and new and field.is_wording):
        yield Change(what, *(spoken_answer(each) if each else "" for each in (old, new)))
        return
    texts = old.node.text(old.key), new.node.text(new.key)
    if all(isinstance(text, str) for text in texts):
        yield Change(what, *map(words, texts))
        return
    for language, name in settings.LANGUAGES:
        before, after = (each.node[f"{each.key}.{language}"].strip() for each in (old, new))
        if before != after:
            yield Change(f"{what} ({name})", before, after)


def _meaning(field: Field | None) -> object:
    """The same in two versions unless the answer changed, whatever else was renamed."""
    if field is None or not field.is_answered:
        return None
    if field.is_wording:
        return field.node.text(field.key)
    if field.choices:
        return [each.value if each.written is None else each.written for each in field.chosen]
    return field.node.lines(field.key)


def _compare_groups(old: Sequence[Card], new: Sequence[Card], trail: Trail) -> Iterator[Change]:
    for before, after in _pairs(old, new):
        if before and after and before.node["how"] == after.node["how"]:
            yield from _compare(before, after, (*trail, _title(after)))
            continue
        if before:
            yield Change(" › ".join((*trail, _title(before))), _summary(before), _("Removed"))
        if after:
            yield Change(" › ".join((*trail, _title(after))), "", _("Added: %s") % _summary(after))
    common = {card.identity for card in old} & {card.identity for card in new} - {""}
    first, second = ([card for card in cards if card.identity in common] for cards in (old, new))
    if [card.identity for card in first] != [card.identity for card in second]:
        orders = (", ".join(map(_title, cards)) for cards in (first, second))
        yield Change(" › ".join((*trail, _("Order"))), *orders)


def _pairs(old: Sequence[Card], new: Sequence[Card]) -> Iterable[tuple[Card | None, Card | None]]:
    if any(card.identity for card in (*old, *new)):
        before, after = ({card.identity: card for card in cards} for cards in (old, new))
        return [(before.get(identity), after.get(identity)) for identity in after | before]
    contents = [[_content(card) for card in cards] for cards in (old, new)]
    cards = {id(c): card for c, card in zip(contents[0] + contents[1], (*old, *new), strict=True)}
    return [(cards.get(id(a)), cards.get(id(b))) for _position, a, b in align(*contents)]


def _content(card: Card) -> dict[str, object]:
    return {"how": card.node["how"]} | {each.key: _meaning(each) for each in card.fields}


def _title(card: Card) -> str:
    return card.symbol or words(card.title)


def _summary(card: Card) -> str:
    """All that a card says, so that an added or removed part can be judged from its line."""
    answers = [
        f"{words(each.label)}: {spoken_answer(each)}"
        for each in card.fields
        if each.is_answered and each.key not in ("name", "key", "symbol")
    ]
    inner = [
        f"{_title(each)} ({_summary(each)})"
        for group in card.groups
        if group.path
        for each in _cards(group)
    ]
    return "; ".join(answers + inner) or card.brief.strip() or _title(card)
