"""Reading the settings that an administrator gives as environment variables."""

import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

_ORIGIN = re.compile(r"https?://([a-z0-9.-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?")
SQLITE_OPTIONS = {
    # Readers never wait for the writer, and a commit is on the disk before it is acknowledged.
    "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    # A transaction takes the write lock as it begins, so it queues instead of failing midway.
    "transaction_mode": "IMMEDIATE",
    "timeout": 30,
}


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def whole_number(name: str, default: int, *, minimum: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < minimum:
        raise ImproperlyConfigured(f"{name} is {value!r}; give a whole number from {minimum} up.")
    return int(value)


def choice(name: str, *options: str) -> str:
    """One of the options; the first is the default."""
    value = text(name, options[0]).lower()
    if value not in options:
        raise ImproperlyConfigured(f"{name} is {value!r}; give one of: {', '.join(options)}.")
    return value


def origins(name: str) -> list[str]:
    """Addresses such as `https://lab.example.org`, separated by commas."""
    addresses = [address.rstrip("/").lower() for address in text(name).replace(",", " ").split()]
    for address in addresses:
        if not _ORIGIN.fullmatch(address):
            raise ImproperlyConfigured(
                f"{name} holds {address!r}; give an address with no path, "
                "such as https://lab.example.org or http://192.168.1.20:8000."
            )
    if len({urlsplit(address).scheme for address in addresses}) > 1:
        raise ImproperlyConfigured(f"{name} mixes http and https; give addresses of one kind.")
    return addresses


def host_name(origin: str) -> str:
    """The host as ALLOWED_HOSTS spells it: no port, and an IPv6 address in brackets."""
    host = urlsplit(origin).hostname or ""
    return f"[{host}]" if ":" in host else host


def database(data_dir: Path) -> dict[str, Any]:
    url = text("DATABASE_URL")
    if not url or url.startswith("sqlite:///"):
        return {
            "ENGINE": "labuncert.lab.sqlite",
            "NAME": url.removeprefix("sqlite:///") or data_dir / "labuncert.sqlite3",
            "OPTIONS": SQLITE_OPTIONS,
            "CONN_MAX_AGE": 600,
        }
    if url.partition("://")[0] in ("postgres", "postgresql"):
        with suppress(ValueError):
            return dict(dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True))
    raise ImproperlyConfigured(
        "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/NAME, with any "
        "punctuation in the password percent-encoded. Leave it unset to use SQLite."
    )


def make_private_folder(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot make the folder {folder}: {error.strerror}. "
            "Set LABUNCERT_DATA_DIR to a folder that you may write in."
        ) from error


def stored_secret_key(data_dir: Path) -> str:
    """The installation's key, generated the first time that it is needed."""
    path = data_dir / "secret-key"
    if not path.exists():
        make_private_folder(data_dir)
        with tempfile.NamedTemporaryFile("w", dir=data_dir) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            # A link appears whole or not at all, so processes starting together agree on one key.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
