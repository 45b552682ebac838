"""The tables as the database has them, which may be those of an earlier release."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldError
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Max, Q

from labuncert.lab.backup.archive import BackupError

Migration = tuple[str, str]

# Who is signed in or locked out just now. A copy of the sessions would let its reader in.
_TRANSIENT_APPS = ("axes", "sessions")
_SEEDED_BY_DJANGO = ("auth.permission", "contenttypes.contenttype")


def unknown_migrations(migrations: Collection[Migration]) -> set[Migration]:
    loader = MigrationLoader(None)
    squashed = {key for squash in loader.replacements.values() for key in squash.replaces}
    return set(migrations) - set(loader.disk_migrations) - squashed


def applied_migrations() -> list[Migration]:
    applied = sorted(MigrationRecorder(connection).applied_migrations())
    if unknown := unknown_migrations(applied):
        raise BackupError(
            "The database was last used by a newer release of labuncert (this one does not know "
            f"{'.'.join(min(unknown))}). Install that release again, or restore an earlier backup "
            "into an empty database."
        )
    return applied


def current_models() -> list[Any]:
    """A model for every table, many-to-many ones included, built from the applied migrations."""
    loader = MigrationLoader(connection)
    applied = [key for key in applied_migrations() if key in loader.graph.nodes]
    if not applied:
        return []
    return [
        model
        for model in loader.project_state(applied).apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
    ]


def kept_models() -> list[Any]:
    return [model for model in current_models() if model._meta.app_label not in _TRANSIENT_APPS]


def stored_fields(model: Any) -> list[Any]:
    return [field for field in model._meta.local_concrete_fields if not field.generated]


def models_with_data() -> list[str]:
    """Where there are rows that people made, rather than rows that the program installs.

    An app says which those are in its AppConfig: `seeded_rows = {"Method": Q(built_in=True)}`.
    """
    seeded = dict.fromkeys(_SEEDED_BY_DJANGO, Q())
    for config in apps.get_app_configs():
        for name, condition in getattr(config, "seeded_rows", {}).items():
            seeded[f"{config.label}.{name.lower()}"] = condition
            seeded[f"{config.label}.historical{name.lower()}"] = Q()
    return [
        model._meta.label
        for model in kept_models()
        if not model._meta.auto_created and _has_rows(model, seeded.get(model._meta.label_lower))
    ]


def _has_rows(model: Any, seeded: Q | None) -> bool:
    rows = model._base_manager.all()
    if seeded is not None:
        with suppress(FieldError):  # an earlier release's table: take every row for data
            rows = rows.exclude(pk__in=rows.filter(seeded))
    return bool(rows.exists())


def read_last_key(model: Any) -> int | None:
    if model._meta.auto_field is None:
        return None
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))",
                [connection.ops.quote_name(table), model._meta.pk.column],
            )
        issued = cursor.fetchone()[0]
    highest = model._base_manager.aggregate(highest=Max("pk"))["highest"]
    return max(issued or 0, highest or 0) or None


def write_last_key(model: Any, key: int) -> None:
    """A key given out twice would join a new record to a deleted one's history."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, key])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [connection.ops.quote_name(table), model._meta.pk.column, key],
            )
