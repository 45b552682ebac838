"""Storing a batch: all of it, or nothing."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from uuid import UUID

from labuncert.lab.history import recorded
from labuncert.lab.models import User
from labuncert.lab.roles import Role, require_role
from labuncert.methods.cell_names import CellName, as_fields
from labuncert.methods.models import MethodVersion
from labuncert.methods.points import Point
from labuncert.methods.resolving.entries import Row
from labuncert.runs import services
from labuncert.runs.content import Content
from labuncert.runs.importing.reading import Batch, Sample
from labuncert.runs.models import Import, Run
from labuncert.text import RefusalError, message


def runs_import(
    *,
    user: User,
    version: MethodVersion,
    batch: Batch,
    shared: Mapping[str, str],
    token: UUID,
    reason: str,
) -> list[Run]:
    """A draft for each sample, with the `shared` instruments and parameters.

    The same token makes no runs a second time.
    """
    require_role(user, Role.TECHNICIAN)
    _require_sound(batch)
    with recorded(user, reason):
        if not Import.objects.get_or_create(token=token)[1]:
            return []
        runs = []
        for sample in batch.samples:
            run = services.run_create(user=user, version=version)
            fields = _with_sample(Content.stored(run), batch, sample) | dict(shared)
            runs.append(services.run_save(user=user, run=run, fields=fields, revision=0).run)
        return runs


def readings_import(*, user: User, run: Run, batch: Batch, revision: int, reason: str) -> None:
    """Replace the columns that the file has readings in, at the points that it has."""
    require_role(user, Role.TECHNICIAN)
    _require_sound(batch)
    (sample,) = batch.samples
    with recorded(user, reason):
        fields = _with_sample(Content.stored(services.run_lock(run)), batch, sample)
        services.run_save(user=user, run=run, fields=fields, revision=revision)


def _require_sound(batch: Batch) -> None:
    if batch.problems or not batch.samples:
        raise RefusalError(next(iter(batch.problems), message("Enter the readings.")))


def _with_sample(content: Content, batch: Batch, sample: Sample) -> dict[str, str]:
    points = dict(content.points)
    for key, new_rows in batch.samples[sample].items():
        points[key] = _merged(content, batch.points[key], new_rows)
    others = {name: text for name, text in content.fields.items() if not CellName.read(name)}
    details = {name: text for name, text in sample._asdict().items() if text}
    return others | details | as_fields(points)


def _merged(content: Content, point: Point, new_rows: Sequence[Mapping[str, str]]) -> list[Row]:
    """A row that keeps any of its readings also keeps its reason for being left out."""
    given = {symbol for row in new_rows for symbol, text in row.items() if text}
    kept = []
    for row in content.points.get(point.key, ()):
        cells = {symbol: text for symbol, text in row.cells.items() if text and symbol not in given}
        kept.append(Row(cells, row.excluded if cells else ""))
    while kept and kept[-1].is_empty:
        kept.pop()
    paired = {each.table for each in content.run.definition.measurands if each.budget.is_paired}
    must_align = point.table.key in paired or any(row.excluded for row in kept)
    if kept and len(kept) != len(new_rows) and must_align:
        raise RefusalError(
            message(
                "The run has %(old)s rows and the file has %(new)s, so they cannot be "
                "paired. Import all the columns together, or paste each reading in its row.",
                old=len(kept),
                new=len(new_rows),
            )
        )
    pairs = zip_longest(kept, map(Row, new_rows), fillvalue=Row({}))
    return [Row({**new.cells, **old.cells}, old.excluded) for old, new in pairs]
