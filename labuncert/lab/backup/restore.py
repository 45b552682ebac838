"""Restoring a backup: rebuild the tables as its release had them, load them, then upgrade."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DatabaseError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from labuncert.lab.backup import schema
from labuncert.lab.backup.archive import (
    BackupError,
    Manifest,
    Table,
    newer_release,
    open_verified,
    read_rows,
)

_BATCH_CHARACTERS = 4_000_000


def restore_backup(path: Path) -> Manifest:
    with open_verified(path) as (archive, manifest):
        if schema.unknown_migrations(manifest.migrations):
            raise newer_release(manifest.version)
        try:
            with _all_or_nothing():
                _drop_unused_tables()
                _migrate_to(manifest.migrations)
                _load(archive, manifest)
        except DatabaseError as error:
            raise BackupError(f"Nothing was restored. The database said: {error}") from error
    ContentType.objects.clear_cache()
    call_command("migrate", interactive=False, verbosity=0)
    return manifest


@contextmanager
def _all_or_nothing() -> Iterator[None]:
    """Both databases can undo changes to tables as well as to rows."""
    # SQLite changes tables only with its key checks off, and switches those only between
    # transactions; they are made up for before the commit.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield
        connection.check_constraints()


def _drop_unused_tables() -> None:
    quote = connection.ops.quote_name
    tables = [quote(model._meta.db_table) for model in schema.current_models()]
    on_postgresql = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        if on_postgresql and tables:  # so that nobody saves between the look and the drop
            cursor.execute(f"LOCK TABLE {', '.join(tables)}")
        if used := schema.models_with_data():
            raise BackupError(
                f"This database already has data ({', '.join(used[:4])}), so nothing was restored. "
                "Restore into an empty one: set LABUNCERT_DATA_DIR to a new folder, or "
                "DATABASE_URL to a new database."
            )
        for table in tables:
            cursor.execute(f"DROP TABLE {table}{' CASCADE' if on_postgresql else ''}")
    if tables:
        MigrationRecorder(connection).flush()


def _migrate_to(migrations: list[schema.Migration]) -> None:
    def settle(*_: Any) -> None:
        # PostgreSQL will not alter a table while checks on a data migration's rows are pending.
        if connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, progress_callback=settle)
    graph, wanted = executor.loader.graph, set(migrations)
    order = dict.fromkeys(key for leaf in graph.leaf_nodes() for key in graph.forwards_plan(leaf))
    plan = [(graph.nodes[key], False) for key in order if key in wanted]
    executor.migrate(None, plan=plan)


def _load(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    targets = {model._meta.label_lower: model for model in schema.kept_models()}
    expected = {
        label: {field.name for field in schema.stored_fields(model)}
        for label, model in targets.items()
    }
    if expected != {table.model: set(table.columns) for table in manifest.tables}:
        raise BackupError("The backup's tables are not those of its release. Nothing was restored.")
    # The backup has its own copy of whatever the migrations have just put in.
    names = [model._meta.db_table for model in targets.values()]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names))
    for table in manifest.tables:
        model = targets[table.model]
        try:
            _load_table(archive, table, model)
        except (DatabaseError, ValidationError, ValueError) as error:
            raise BackupError(
                f"A row of {table.model} was refused, so nothing was restored: {error}"
            ) from error
        if table.last_key:
            schema.write_last_key(model, table.last_key)


def _load_table(archive: zipfile.ZipFile, table: Table, model: Any) -> None:
    """Plain INSERTs: saving models would stamp them with today's date."""
    quote = connection.ops.quote_name
    fields = [model._meta.get_field(name) for name in table.columns]
    insert = "INSERT INTO {} ({}) VALUES ({})".format(  # noqa: S608  # names from our migrations
        quote(model._meta.db_table),
        ", ".join(quote(field.column) for field in fields),
        ", ".join(["%s"] * len(fields)),
    )
    batch, size = [], 0
    with connection.cursor() as cursor:
        for row in read_rows(archive, table):
            batch.append([_from_text(*cell) for cell in zip(fields, row, strict=True)])
            size += sum(len(text or "") for text in row)
            if size > _BATCH_CHARACTERS:
                cursor.executemany(insert, batch)
                batch, size = [], 0
        cursor.executemany(insert, batch)


def _from_text(field: Any, text: str | None) -> Any:
    if text is None or isinstance(field, models.JSONField):
        return text
    return field.get_db_prep_save(field.to_python(text), connection)
