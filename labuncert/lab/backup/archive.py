"""The backup file: a ZIP of `manifest.json` and, for each table, a file of JSON lines.

A line is one row: a list of texts and nulls, in the order of the table's `columns`.
"""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from django.core.management.base import CommandError
from pydantic import BaseModel

FORMAT = 1
MANIFEST = "manifest.json"

Row = list[str | None]
# What zipfile, zlib, json and pydantic raise between them on bytes that have gone wrong.
_UNREADABLE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


class BackupError(CommandError):
    """Why a backup cannot be made or restored, for the administrator's console."""


class Table(BaseModel):
    model: str
    columns: list[str]
    rows: int
    sha256: str
    last_key: int | None  # the highest key ever given out, which a deleted row may have had


class Manifest(BaseModel):
    format: int
    version: str
    created: datetime
    migrations: list[tuple[str, str]]
    tables: list[Table]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables)


def write_rows(archive: zipfile.ZipFile, model: str, rows: Iterable[Row]) -> tuple[int, str]:
    """Returns how many rows there were, and their checksum."""
    count, digest = 0, hashlib.sha256()
    with archive.open(_member(model), "w", force_zip64=True) as member:
        for row in rows:
            line = json.dumps(row, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"
            member.write(line)
            digest.update(line)
            count += 1
    return count, digest.hexdigest()


def read_rows(archive: zipfile.ZipFile, table: Table) -> Iterator[Row]:
    with archive.open(_member(table.model)) as member:
        yield from map(json.loads, io.BufferedReader(member))  # type: ignore[type-var]


@contextmanager
def open_verified(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """Open a backup, having read all of it against its checksums."""
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            manifest = _read_manifest(archive)
            for table in manifest.tables:
                with archive.open(_member(table.model)) as member:
                    if hashlib.file_digest(member, "sha256").hexdigest() != table.sha256:  # type: ignore[call-overload]
                        raise ValueError(f"the checksum of {table.model} differs")
        except _UNREADABLE as error:
            raise BackupError(
                f"{path} is damaged, or is not a labuncert backup ({error}). Try another copy."
            ) from error
        yield archive, manifest


def newer_release(version: object) -> BackupError:
    return BackupError(
        f"This backup was made by a newer release of labuncert ({version}). "
        "Upgrade to that release or a later one, then restore it."
    )


def _read_manifest(archive: zipfile.ZipFile) -> Manifest:
    content = json.loads(archive.read(MANIFEST))
    if content["format"] > FORMAT:
        raise newer_release(content.get("version"))
    return Manifest.model_validate(content)


def _member(model: str) -> str:
    return f"tables/{model}.jsonl"
