"""All that a technician enters for a run, and its one spelling as the fields of a form."""

import copy
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from labuncert.instruments.models import Instrument
from labuncert.methods.cell_names import as_fields, as_points
from labuncert.methods.resolving.entries import Row
from labuncert.runs.details import read_details, typed_details
from labuncert.runs.models import Run, read_rows
from labuncert.text import RefusalError, message

PARAMETER = "parameter:"
INSTRUMENT = "instrument:"
MAX_FIELD_LENGTH = 10_000


@dataclass(frozen=True)
class Content:
    run: Run
    instruments: Mapping[str, Instrument]  # by role
    points: Mapping[str, Sequence[Row]]

    @classmethod
    def stored(cls, run: Run) -> "Content":
        return cls(
            run,
            {use.role: use.instrument for use in run.uses.select_related("instrument")},
            {point.key: read_rows(point.rows) for point in run.points.all()},
        )

    @classmethod
    def typed(cls, stored: Run, fields: Mapping[str, str]) -> "Content":
        """What a form holds, on a copy of the run. Nothing is stored."""
        fields = {name: _storable(text) for name, text in fields.items()}
        run, definition = copy.copy(stored), stored.definition
        read_details(run, fields)
        typed = ((each.key, fields.get(PARAMETER + each.key)) for each in definition.parameters)
        run.parameters = {key: text for key, text in typed if text}
        chosen = {role.key: fields.get(INSTRUMENT + role.key, "") for role in definition.roles}
        instruments = _instruments({role: key for role, key in chosen.items() if key})
        used = [*instruments.values(), run.own_instrument]
        run.is_example = any(instrument and instrument.is_example for instrument in used)
        return cls(run, instruments, as_points(definition, fields))

    @property
    def fields(self) -> dict[str, str]:
        """Those that hold anything."""
        fields = typed_details(self.run)
        fields |= {PARAMETER + key: text for key, text in self.run.parameters.items()}
        fields |= {INSTRUMENT + role: str(each.pk) for role, each in self.instruments.items()}
        return {name: text for name, text in fields.items() if text} | as_fields(self.points)


def _storable(text: str) -> str:
    if len(text) > MAX_FIELD_LENGTH:
        raise RefusalError(
            message("This text is longer than %(limit)s characters.", limit=MAX_FIELD_LENGTH)
        )
    # PostgreSQL cannot hold the null character. Its stand-in keeps a number from being misread.
    return text.replace("\0", "\ufffd").replace("\r\n", "\n").strip()


def _instruments(chosen: Mapping[str, str]) -> dict[str, Instrument]:
    keys = [int(key) for key in chosen.values() if re.fullmatch("[0-9]{1,18}", key)]
    found = {str(pk): each for pk, each in Instrument.objects.in_bulk(keys).items()}
    if not found.keys() >= set(chosen.values()):
        raise RefusalError(message("A chosen instrument is no longer in the register."))
    return {role: found[key] for role, key in chosen.items()}
