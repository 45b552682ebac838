"""Making a backup, while the server goes on working."""

import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any, TextIO

from django.conf import settings
from django.db import connection, models, transaction
from django.db.models.functions import Cast
from django.utils import timezone

from labuncert import __version__
from labuncert.environment import make_private_folder
from labuncert.lab.backup import schema
from labuncert.lab.backup.archive import (
    FORMAT,
    MANIFEST,
    BackupError,
    Manifest,
    Row,
    Table,
    open_verified,
    write_rows,
)


def write_backup(file: IO[bytes]) -> Manifest:
    with _snapshot(), zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        migrations = schema.applied_migrations()
        if not migrations:
            raise BackupError(
                "There is nothing to back up: this database has never been used. "
                "Are LABUNCERT_DATA_DIR and DATABASE_URL set as they are for the server?"
            )
        manifest = Manifest(
            format=FORMAT,
            version=__version__,
            created=timezone.now(),
            migrations=migrations,
            tables=[_write_table(archive, model) for model in schema.kept_models()],
        )
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def save_backup(path: Path) -> Manifest:
    """Write a backup that only its owner can read. It takes its name once it is proved whole."""
    if path.exists() and not _is_replaceable(path):
        raise BackupError(f"{path} exists and is not a backup. Give the name of a new file.")
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            write_backup(file)
            file.flush()
            os.fsync(file.fileno())
        with open_verified(draft) as (_, manifest):
            pass
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return manifest


def back_up_before_migrating(plan: list[Any], stdout: TextIO, **_: Any) -> None:
    """Receives `pre_migrate`. Whoever runs PostgreSQL has backups; a lab on SQLite may not."""
    if not plan or connection.vendor != "sqlite" or not schema.models_with_data():
        return
    folder = settings.DATA_DIR / "backups"
    make_private_folder(folder)
    path = folder / f"before-upgrade-{timezone.now():%Y%m%dT%H%M%S.%f}Z.zip"
    save_backup(path)
    stdout.write(f"Backed up to {path} before the upgrade.\n")


def _is_replaceable(path: Path) -> bool:
    """Yesterday's backup or an empty file may be written over; the database itself may not."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    return path.is_file() and path.stat().st_size == 0


@contextmanager
def _snapshot() -> Iterator[None]:
    """Read every table as it stood at one moment, without holding up anyone's saves."""
    if connection.vendor == "sqlite":
        sqlite: Any = connection
        sqlite.ensure_connection()
        usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
        try:
            with transaction.atomic():
                yield
        finally:
            sqlite.transaction_mode = usual
    else:
        outermost = not connection.in_atomic_block
        with transaction.atomic(), connection.cursor() as cursor:
            if outermost:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield


def _write_table(archive: zipfile.ZipFile, model: Any) -> Table:
    label, fields = model._meta.label_lower, schema.stored_fields(model)
    count, sha256 = write_rows(archive, label, _rows(model, fields))
    return Table(
        model=label,
        columns=[field.name for field in fields],
        rows=count,
        sha256=sha256,
        last_key=schema.read_last_key(model),
    )


def _rows(model: Any, fields: list[Any]) -> Iterator[Row]:
    # JSON travels as its text, which keeps its digits, and tells JSON's null from SQL's.
    columns = [
        Cast(field.attname, models.TextField())
        if isinstance(field, models.JSONField)
        else field.attname
        for field in fields
    ]
    holds_files = any(isinstance(field, models.BinaryField) for field in fields)
    rows = model._base_manager.order_by("pk").values_list(*columns)
    for row in rows.iterator(chunk_size=4 if holds_files else 500):
        yield [_as_text(field, value) for field, value in zip(fields, row, strict=True)]


def _as_text(field: Any, value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    return str(field.value_to_string(SimpleNamespace(**{field.attname: value})))
