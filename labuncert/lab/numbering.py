"""Report numbers, from a pattern such as `R-{year}-{number:04}`."""

import re
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_BLANK = re.compile(r"\{([^{}]*)\}")
_COUNTER = re.compile(r"\{number(?::0([1-9]))?\}")
_DATE_FORMATS = {"year": "%Y", "yy": "%y", "month": "%m", "day": "%d"}
_PUNCTUATION = "-_./#()[]（）〔〕 "


@dataclass(frozen=True)
class NumberPattern:
    """A pattern that `validate_number_pattern` has accepted."""

    pattern: str

    def scope(self, day: date) -> str:
        """The series that a report issued on this day is counted in: `R-2026-{number}`.

        Counting starts again whenever the text around the counter changes, and goes on where only
        its padding does.
        """
        return _COUNTER.sub("{number}", self._dated(day))

    def format(self, day: date, number: int) -> str:
        return _COUNTER.sub(lambda match: str(number).zfill(int(match[1] or 0)), self._dated(day))

    def _dated(self, day: date) -> str:
        dated = self.pattern
        for name, code in _DATE_FORMATS.items():
            dated = dated.replace(f"{{{name}}}", day.strftime(code))
        return dated


def validate_number_pattern(pattern: str) -> None:
    names = set(_BLANK.findall(_COUNTER.sub("", pattern)))
    if unknown := sorted(names - set(_DATE_FORMATS)):
        raise ValidationError(
            _("“%(blank)s” is not a blank that can be filled in.") % {"blank": f"{{{unknown[0]}}}"}
        )
    if len(_COUNTER.findall(pattern)) != 1:
        raise ValidationError(_("Put the counter, such as {number:04}, in the pattern once."))
    for character in _BLANK.sub("", pattern):
        if not character.isalnum() and character not in _PUNCTUATION:
            raise ValidationError(
                _("A report number cannot contain “%(character)s”.") % {"character": character}
            )
    # Without these the series would come round again, and carry on from last year's count.
    if "day" in names and "month" not in names:
        raise ValidationError(_("A pattern with {day} needs {month} too."))
    if "month" in names and not names & {"year", "yy"}:
        raise ValidationError(_("A pattern with {month} needs {year} or {yy} too."))
