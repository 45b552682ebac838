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
from labuncert.methods.method_file import parse_method, write_method
from labuncert.methods.models import Method, MethodDraft, MethodVersion, Study
from labuncert.text import RefusalError, message


def method_create(*, user: User | None, document: Mapping[str, Any]) -> Method:
    """A new method, as a draft that no run can use yet."""
    require_role(user, Role.METHOD_OWNER)
    with recorded(user):
        method = Method.objects.create(name=document.get("name", ""))
        MethodDraft.objects.create(method=method, text=write_method(document), saved_by=user)
    return method


def method_publish(*, user: User | None, method: Method, note: str = "") -> MethodVersion:
    """Make the draft the version that new runs use. Runs already begun keep theirs."""
    require_role(user, Role.METHOD_OWNER)
    with recorded(user, note):
        method = Method.objects.select_for_update().get(pk=method.pk)
        draft = MethodDraft.objects.filter(method=method).first()
        if draft is None:
            raise RefusalError(message("This method has no draft to publish."))
        document = read_json(draft.text)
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
        if method.name != document["name"]:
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
    with recorded(user):
        return method.studies.create(
            key=key,
            performed_on=performed_on,
            unit=declared[key].unit,
            series=[[gum.plain(reading) for reading in readings] for readings in series],
            note=note,
            is_example=is_example,
        )
