"""What differs between two values of a record, in words for the history pages."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Change:
    """One value before and after. An empty text means that there was none."""

    what: StrOrPromise
    old: str
    new: str


def describe_value(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return _("Yes") if value else _("No")
        case datetime():
            return f"{timezone.localtime(value):%Y-%m-%d %H:%M:%S}"
        case date():
            return value.isoformat()
        case Decimal():
            return f"{value:f}"
        case dict():
            texts = {key: describe_value(item) for key, item in value.items()}
            return "; ".join(f"{key}: {text}" for key, text in texts.items() if text)
        case list():
            return ", ".join(map(describe_value, value))
    return str(value)


def compare_json(what: str, old: Any, new: Any) -> Iterator[Change]:
    """The innermost values that differ, each named by its path: `Readings › 3 › m0`."""
    if old == new:
        return
    if _both(dict, old, new):
        old, new = old or {}, new or {}
        for key in {**old, **new}:
            yield from compare_json(f"{what} › {key}", old.get(key), new.get(key))
    elif _both(list, old, new):
        for position, before, after in align(old or [], new or []):
            if before is None or after is None:
                yield from _compare_whole(f"{what} › {position}", before, after)
            else:
                yield from compare_json(f"{what} › {position}", before, after)
    else:
        yield from _compare_whole(what, old, new)


def align(old: list[Any], new: list[Any]) -> Iterator[tuple[int, Any, Any]]:
    """The items that differ, as (position from 1, before, after); `None` marks an absent one.

    Removing the first of ten rows is one change, not ten. An item is numbered as it stands in the
    new list, or as it stood in the old one if it was removed.
    """
    edits = SequenceMatcher(None, _fingerprints(old), _fingerprints(new), autojunk=len(old) > 500)
    spans = [
        (range(old_start, old_end), range(new_start, new_end))
        for kind, old_start, old_end, new_start, new_end in edits.get_opcodes()
        if kind != "equal"
    ]
    pairs = [pair for span in spans for pair in zip_longest(*span)]
    if len(old) == len(new):
        # Among repeated readings, one corrected in place can look like a removal and an addition.
        in_place = [(index, index) for index in range(len(old)) if old[index] != new[index]]
        if len(in_place) <= len(pairs):
            pairs = list(in_place)
    for before, after in pairs:
        yield (
            (before if after is None else after) + 1,
            None if before is None else old[before],
            None if after is None else new[after],
        )


def _fingerprints(items: list[Any]) -> list[str]:
    return [json.dumps(item, sort_keys=True, default=str) for item in items]


def _both(kind: type, old: Any, new: Any) -> bool:
    return all(value is None or isinstance(value, kind) for value in (old, new))


def _compare_whole(what: str, old: Any, new: Any) -> Iterator[Change]:
    before, after = describe_value(old), describe_value(new)
    if before != after:
        yield Change(what, before, after)
