from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management.base import CommandError
from django.db import OperationalError, connection


@contextmanager
def explained_failures(attempt: str) -> Iterator[None]:
    """Tell an administrator what is wrong with the machine, rather than show a traceback."""
    try:
        yield
    except OSError as error:
        raise CommandError(f"{attempt}: {error.strerror or error}.") from error
    except OperationalError as error:
        hint = (
            f"Check that {settings.DATA_DIR} may be written in, and that its disk has room."
            if connection.vendor == "sqlite"
            else "Check DATABASE_URL, and that PostgreSQL is running."
        )
        raise CommandError(f"{attempt}: {str(error).strip()}\n{hint}") from error
