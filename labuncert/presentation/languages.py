"""Words in the reader's language, or in both of a bilingual report's."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias, TypeVar

from django.utils import translation
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy

from labuncert.text import CHINESE, ENGLISH, Message, Text, localize

BOTH = "both"
REPORT_LANGUAGES = [
    (CHINESE, gettext_lazy("Chinese")),
    (ENGLISH, gettext_lazy("English")),
    (BOTH, gettext_lazy("Chinese and English")),
]

Words: TypeAlias = Text | Message | Promise | None
_Result = TypeVar("_Result")

_report_languages: ContextVar[tuple[str, ...]] = ContextVar("report_languages", default=())


def words(text: object) -> str:
    """A `Text`, a `Message` or a lazy string, in the active language."""
    return localize(text) if text is None or isinstance(text, Mapping) else str(text)


@contextmanager
def report_in(language: str) -> Iterator[None]:
    """Write a report, whose language need not be the reader's."""
    if language not in dict(REPORT_LANGUAGES):
        raise ValueError(f"{language!r} is not a language for reports.")
    token = _report_languages.set((CHINESE, ENGLISH) if language == BOTH else (language,))
    try:
        yield
    finally:
        _report_languages.reset(token)


def in_report() -> bool:
    """Whether a report is being written, and not a page."""
    return bool(_report_languages.get())


def in_each_language(make: Callable[[], _Result]) -> list[_Result]:
    """What a function gives in each language of the report, or on a page in the reader's."""
    results = []
    for language in _report_languages.get():
        with translation.override(language):
            results.append(make())
    return results or [make()]


def wordings(text: Words) -> list[str]:
    """A chart's label: one wording, or two where a bilingual report's languages differ."""
    return list(dict.fromkeys(filter(None, in_each_language(lambda: words(text)))))
