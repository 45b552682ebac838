"""Words that are shown in the reader's language, for code with or without Django.

A `Message` is the product's own sentence, translated when it is shown. A `Text` is a lab's own
wording, which a file may give in several languages.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

ENGLISH = "en"
CHINESE = "zh-hans"

Text: TypeAlias = str | Mapping[str, str]


@dataclass
class _Translator:
    translate: Callable[[str], str] = str
    language: Callable[[], str | None] = lambda: ENGLISH


_translator = _Translator()


def use_translator(translate: Callable[[str], str], language: Callable[[], str | None]) -> None:
    """Connect a message catalogue; until then everything is shown in English."""
    _translator.translate = translate
    _translator.language = language


def localize(text: Text | None) -> str:
    """The text in the reader's language, or else in one that its author gave."""
    if text is None or isinstance(text, str):
        return text or ""
    preferred = text.get(_translator.language() or ENGLISH) or text.get(ENGLISH)
    return preferred or next(filter(None, text.values()), "")


@dataclass(frozen=True)
class Message:
    """A sentence with `%(name)s` blanks. A value may be a `Message` or a `Text` itself."""

    template: str
    values: Mapping[str, object] = field(default_factory=dict)

    def __str__(self) -> str:
        values = {
            name: localize(value) if isinstance(value, Mapping) else value
            for name, value in self.values.items()
        }
        return _translator.translate(self.template) % values


def message(template: str, /, **values: object) -> Message:
    """Mark a sentence for translation. A percent sign in it is written `%%`."""
    return Message(template, values)


class RefusalError(Exception):
    """Input or an action that is refused, with a reason that its author can act on."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason
