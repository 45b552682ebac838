"""What a run brings to its method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from labuncert.instruments.resolving import Standing


class Row(NamedTuple):
    """One row of a point, as typed. A reason in `excluded` keeps it out of the results."""

    cells: Mapping[str, str]
    excluded: str = ""

    @property
    def is_empty(self) -> bool:
        return not (self.excluded.strip() or any(map(str.strip, self.cells.values())))


class StudyReadings(NamedTuple):
    performed_on: date
    unit: str
    series: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Entries:
    points: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    parameters: Mapping[str, str] = field(default_factory=dict)
    instruments: Mapping[str, Standing] = field(default_factory=dict)  # by role
    studies: Mapping[str, StudyReadings] = field(default_factory=dict)
    coverage: Mapping[str, str] | None = None  # in place of the method's
    rule: str = ""  # likewise
    simulations: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by result
    # An issued run's budget files by result, which stand in for its instruments and studies.
    frozen: Mapping[str, str] | None = None
    frozen_corrections: Mapping[str, str] | None = None  # likewise, by `correction_key`
