"""Every change to a method."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from labuncert import gum
from labuncert.gum.budget_file import read_json
from labuncert.lab.history import recorded
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role, require_role
from labuncert.methods.drafts import document_of, draft_of, stamp_of, worksheet_of
from labuncert.methods.editor.worksheet import Worksheet
from labuncert.methods.installing import digest, newer_built_in
from labuncert.methods.method_file import parse_method, write_method
from labuncert.methods.models import Method, MethodDraft, MethodVersion, Study
from labuncert.methods.points import joined
from labuncert.text import CHINESE, ENGLISH, RefusalError, message

_LONGEST_NOTE = 500
_COPY = {ENGLISH: " (copy)", CHINESE: "（副本）"}


class ConflictError(RefusalError):
    """The method has changed since the page that asks was opened."""


def method_create(*, user: User | None, document: Mapping[str, Any]) -> Method:
    """A new method, as a draft that no run can use yet."""
    require_role(user, Role.METHOD_OWNER)
    with recorded(user):
        method = Method.objects.create(name=document.get("name", ""))
        MethodDraft.objects.create(method=method, text=write_method(document), saved_by=user)
    return method


def method_begin(*, user: User | None, sheet: Worksheet) -> Method:
    """A new method from a worksheet, which may be incomplete."""
    sheet.root["quick"] = ""
    with recorded(user):
        method = method_create(user=user, document={"name": sheet.root.text("name")})
        MethodDraft.objects.filter(method=method).update(typed=sheet.write())
    return method


def method_copy(*, user: User | None, version: MethodVersion) -> Method:
    """Studies are not copied: they were made for the other method."""
    document = read_json(version.text)
    name = joined("", document["name"], _COPY)
    return method_create(user=user, document=document | {"name": name})


def method_retire(*, user: User | None, method: Method, retired: bool, reason: str) -> None:
    """A retired method begins no run. Its runs and reports stay as they are."""
    require_role(user, Role.METHOD_OWNER)
    if retired and not reason.strip():
        raise RefusalError(message("Give the reason."))
    with recorded(user, reason.strip()):
        method = _locked(method, None)
        if method.retired != retired:
            method.retired = retired
            method.save()


def draft_save(*, user: User | None, method: Method, sheet: Worksheet, stamp: str | None) -> str:
    """Refused unless the method is as it was at `stamp`. Gives the new stamp."""
    require_role(user, Role.METHOD_OWNER)
    with recorded(user):
        method = _locked(method, None)
        # A page that got no answer sends its changes again, and is not in its own way.
        sheet.root["saved"] = f"{sheet.root['page']}:{stamp}"
        if stamp not in (None, stamp_of(method)):
            stored = worksheet_of(method).root
            if not sheet.root["page"] or stored["saved"] != sheet.root["saved"]:
                raise _conflict(method)
        current = method.current
        draft = draft_of(method) or MethodDraft(method=method, text=current.text if current else "")
        draft.typed, draft.saved_by, draft.revision = sheet.write(), user, draft.revision + 1
        draft.save()
        if current is None:  # only for the list: the history has no use for each keystroke
            Method.objects.filter(pk=method.pk).update(name=sheet.root.text("name"))
        return stamp_of(method)


def draft_discard(*, user: User | None, method: Method, stamp: str | None = None) -> None:
    """A method that was never published goes with its draft."""
    require_role(user, Role.METHOD_OWNER)
    with recorded(user):
        method = _locked(method, stamp)
        MethodDraft.objects.filter(method=method).delete()
        if method.current is None:
            method.delete()


def built_in_take(*, user: User | None, method: Method) -> None:
    """Begin the next version from the newer built-in file."""
    require_role(user, Role.METHOD_OWNER)
    with recorded(user):
        method = _locked(method, None)
        text = _newer(method)
        if draft_of(method):
            raise RefusalError(message("This method has a draft. Publish or discard it first."))
        MethodDraft.objects.create(
            method=method, text=text, built_in_seen=digest(text), saved_by=user
        )


def built_in_decline(*, user: User | None, method: Method) -> None:
    require_role(user, Role.METHOD_OWNER)
    Method.objects.filter(pk=method.pk).update(built_in_seen=digest(_newer(method)))


def method_publish(
    *, user: User | None, method: Method, note: str = "", stamp: str | None = None
) -> MethodVersion:
    """Make the draft the version that new runs use. Runs already begun keep theirs."""
    require_role(user, Role.METHOD_OWNER)
    with recorded(user, note):
        method = _locked(method, stamp)
        draft = draft_of(method)
        if draft is None:
            raise RefusalError(message("This method has no draft to publish."))
        document = document_of(draft)
        parse_method(document)
        current = method.current
        if current and not note.strip():
            raise RefusalError(message("Say what changed in this version."))
        version = method.versions.create(
            number=current.number + 1 if current else 1,
            text=write_method(document),
            note=note.strip(),
            published_by=user,
        )
        draft.delete()
        method.built_in_seen = draft.built_in_seen or method.built_in_seen
        if method.name != document["name"] or draft.built_in_seen:
            method.name = document["name"]
            method.save()
    return version


def study_record(
    *,
    user: User | None,
    method: Method,
    key: str,
    performed_on: date,
    series: Sequence[Sequence[Decimal]],
    note: str = "",
    is_example: bool = False,
) -> Study:
    """The readings are in the unit that the method's current version gives the study."""
    require_role(user, Role.METHOD_OWNER)
    version = method.current
    declared = {study.key: study for study in version.definition.studies} if version else {}
    if key not in declared:
        raise RefusalError(message("“%(key)s” is not defined in this method.", key=key))
    if not series or min(map(len, series)) < 2:
        raise RefusalError(message("A group needs at least two readings."))
    if performed_on > Laboratory.current().today():
        raise RefusalError(message("This date is in the future."))
    if len(note) > _LONGEST_NOTE:
        problem = message(
            "The notes and reasons may have up to %(limit)s characters.", limit=_LONGEST_NOTE
        )
        raise RefusalError(problem)
    with recorded(user):
        return method.studies.create(
            key=key,
            performed_on=performed_on,
            unit=declared[key].unit,
            series=[[gum.plain(reading) for reading in readings] for readings in series],
            note=note,
            is_example=is_example,
        )


def study_withdraw(*, user: User | None, study: Study, reason: str) -> None:
    """Runs that are not issued yet fall back on the study before it."""
    require_role(user, Role.METHOD_OWNER)
    if not reason.strip():
        raise RefusalError(message("Give the reason."))
    with recorded(user, reason.strip()):
        study = Study.objects.select_for_update().get(pk=study.pk)
        if study.withdrawn:
            raise RefusalError(message("This study is already withdrawn."))
        study.withdrawn = True
        study.save()


def _locked(method: Method, stamp: str | None) -> Method:
    method = Method.objects.select_for_update().get(pk=method.pk)
    if stamp not in (None, stamp_of(method)):
        raise _conflict(method)
    return method


def _conflict(method: Method) -> ConflictError:
    if draft := draft_of(method):
        reason = message(
            "%(person)s has changed this draft since you opened it.", person=draft.saved_by or "?"
        )
    else:
        reason = message("The draft has been published or discarded since you opened it.")
    return ConflictError(reason)


def _newer(method: Method) -> str:
    text = newer_built_in(method)
    if text is None:
        raise RefusalError(message("There is no newer built-in version of this method."))
    return text
