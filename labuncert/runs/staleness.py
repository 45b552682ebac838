"""Marking the kept results of unissued runs as out of date when what they rest on changes."""

from typing import Any

from django.db.models import Q
from django.db.models.signals import post_delete, post_save

from labuncert.instruments.models import Certificate, Characteristic, Entry, Event
from labuncert.methods.models import Study
from labuncert.runs.models import InstrumentUse, Run, State


def connect() -> None:
    for model in (Certificate, Characteristic, Entry, Event, Study):
        post_save.connect(_mark, sender=model)
        post_delete.connect(_mark, sender=model)


def _mark(instance: Any, **_: Any) -> None:
    if isinstance(instance, Study):
        affected = Q(method=instance.method_id)
    else:
        owner = instance.certificate if isinstance(instance, Entry) else instance
        uses = InstrumentUse.objects.filter(instrument=owner.instrument_id)
        affected = Q(pk__in=uses.values("run"))
    unissued = (State.DRAFT, State.SUBMITTED, State.CHECKED)
    Run.objects.filter(affected, state__in=unissued, is_stale=False).update(is_stale=True)
