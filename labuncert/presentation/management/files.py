"""What the commands share: reading files, and writing a report in a chosen language."""

from argparse import ArgumentParser
from contextlib import AbstractContextManager
from pathlib import Path

from django.core.management.base import CommandError
from django.utils import translation

from labuncert.presentation.languages import BOTH, REPORT_LANGUAGES
from labuncert.text import ENGLISH, RefusalError, message


def add_report_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--pdf", metavar="OUT", help="write a report to this file")
    parser.add_argument("--language", choices=list(dict(REPORT_LANGUAGES)), default=ENGLISH)


def speaking(language: str) -> AbstractContextManager[None]:
    """The terminal has one language, even where the report has two."""
    return translation.override(ENGLISH if language == BOTH else language)


def read_file(name: str, limit: int) -> bytes:
    """No more than it takes for the file's reader to see that it is over its limit."""
    try:
        with Path(name).open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        reason = message("%(name)s cannot be read: %(cause)s.", name=name, cause=error.strerror)
        raise RefusalError(reason) from None


def write_file(name: str, content: bytes) -> None:
    try:
        Path(name).write_bytes(content)
    except OSError as error:
        reason = message("%(name)s cannot be written: %(cause)s.", name=name, cause=error.strerror)
        raise CommandError(str(reason)) from None
