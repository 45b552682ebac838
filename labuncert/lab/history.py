"""Old, new, who, when and why, for any records kept by django-simple-history.

A model may word its own changes with a method `describe_change(field, old, new)`, which returns a
list of `Change` (empty to hide the field) or `None` for the usual wording.
"""

import heapq
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import Any

from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist
from django.db import models, transaction
from django.utils.text import capfirst
from simple_history.models import HistoricalChanges

from labuncert.lab.changes import Change, compare_json, describe_value
from labuncert.lab.models import User

_author: ContextVar[tuple[User | None, str]] = ContextVar("author", default=(None, ""))


@contextmanager
def recorded(user: User | None, reason: str = "") -> Iterator[None]:
    """One transaction, whose every change goes into the history under this person and reason."""
    outer_user, outer_reason = _author.get()
    token = _author.set((user or outer_user, reason or outer_reason))
    try:
        with transaction.atomic():
            yield
    finally:
        _author.reset(token)


def sign_record(history_instance: Any, **_: Any) -> None:
    """Receives `pre_create_historical_record`."""
    user, reason = _author.get()
    if user:
        history_instance.history_user = user
    if reason and not history_instance.history_change_reason:
        history_instance.history_change_reason = reason


def historical_models() -> list[Any]:
    return [model for model in apps.get_models() if issubclass(model, HistoricalChanges)]


@dataclass(frozen=True)
class Entry:
    when: datetime
    who: User | None
    why: str
    action: str
    kind: str
    subject: str
    changes: list[Change]


class History:
    """The records of several querysets as one list, newest first, which can be paginated."""

    def __init__(self, *records: "models.QuerySet[Any] | models.Manager[Any]") -> None:
        self._querysets = [each.order_by("-history_date", "-history_id") for each in records]

    def __len__(self) -> int:
        return sum(queryset.count() for queryset in self._querysets)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self[:])

    def __getitem__(self, part: slice) -> list[Entry]:
        # Merge by date first, so that a late page does not load the records before it.
        dates = [
            [
                (when, source, key)
                for when, key in queryset.values_list("history_date", "history_id")[: part.stop]
            ]
            for source, queryset in enumerate(self._querysets)
        ]
        chosen = list(islice(heapq.merge(*dates, reverse=True), part.start, part.stop))
        records = [
            queryset.model.objects.select_related("history_user").in_bulk(
                [key for _, source, key in chosen if source == index]
            )
            for index, queryset in enumerate(self._querysets)
        ]
        entries = (_entry(records[source][key]) for _, source, key in chosen)
        return [entry for entry in entries if entry.changes or entry.why or entry.action != "~"]


def _entry(record: Any) -> Entry:
    model = record.instance_type
    fields = record.tracked_fields
    subject = model(**{field.attname: getattr(record, field.attname) for field in fields})
    old, new = record, None
    if record.history_type != "-":
        old, new = _previous(record), record
    return Entry(
        when=record.history_date,
        who=record.history_user,
        why=record.history_change_reason or "",
        action=record.history_type,
        kind=capfirst(model._meta.verbose_name),
        subject=_name(subject),
        changes=[change for field in fields for change in _compare(subject, field, old, new)],
    )


def _previous(record: Any) -> Any:
    if record.history_type == "+":
        return None
    # By key rather than by date, which two changes can share and a corrected clock can reverse.
    key = record.instance_type._meta.pk.attname
    same = type(record).objects.filter(**{key: getattr(record, key)})
    return same.filter(history_id__lt=record.history_id).order_by("-history_id").first()


def _compare(subject: Any, field: Any, old_record: Any, new_record: Any) -> list[Change]:
    old = getattr(old_record, field.attname, None)
    new = getattr(new_record, field.attname, None)
    stamped = getattr(field, "auto_now", False) or getattr(field, "auto_now_add", False)
    if old == new or field.primary_key or stamped:
        return []
    if describe := getattr(subject, "describe_change", None):
        try:
            described = describe(field.name, old, new)
        except ObjectDoesNotExist:  # the wording needs a record that has since been deleted
            described = None
        if described is not None:
            return list(described)
    what = capfirst(field.verbose_name)
    if isinstance(field, models.JSONField):
        return list(compare_json(what, old, new))
    before, after = _describe(field, old), _describe(field, new)
    return [Change(what, before, after)] if before or after else []


def _describe(field: Any, value: Any) -> str:
    if value is not None and field.is_relation:
        model = field.related_model
        related = model._base_manager.filter(**{field.target_field.name: value}).first()
        return _name(related) if related else f"#{value}"
    if field.choices:
        value = dict(field.flatchoices).get(value, value)
    return describe_value(value)


def _name(subject: models.Model) -> str:
    try:
        return str(subject)
    except ObjectDoesNotExist:
        return f"#{subject.pk}"
