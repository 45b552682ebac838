"""How an instrument's corrections have moved from one certificate to the next."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from labuncert.instruments.lookup import Corrections
from labuncert.instruments.models import Certificate, Parameter
from labuncert.instruments.notation import with_unit


@dataclass(frozen=True)
class Finding:
    """What one certificate says at one point."""

    certificate: Certificate
    correction: Decimal
    U: Decimal | None


@dataclass(frozen=True)
class Track:
    """The findings at one point, oldest first."""

    point: Decimal
    unit: str
    findings: list[Finding]

    @property
    def place(self) -> str:
        return with_unit(self.point, self.unit)

    @property
    def largest_step(self) -> tuple[Decimal, Finding, Finding]:
        """Its size, and the findings before and after it. There must be two findings."""
        steps = (
            (abs(after.correction - before.correction), before, after)
            for before, after in pairwise(self.findings)
        )
        return max(steps, key=lambda step: step[0])


def track_at(point: Decimal, series: Sequence[tuple[Certificate, Corrections]]) -> Track:
    """A certificate with other points is interpolated; one that does not reach is passed over."""
    findings = []
    for certificate, entries in series:
        if entries.covers(point) and (correction := entries.at(point)) is not None:
            sizes = (figure.size(entries.unit) for figure in entries.figures(point, "U"))
            findings.append(Finding(certificate, correction, max(sizes, default=None)))
    return Track(point, series[-1][1].unit, findings)


def drift_history(certificates: Iterable[Certificate]) -> dict[Parameter, list[Track]]:
    """For each parameter, the points of its last certificate that an earlier one also reaches."""
    standing = [each for each in certificates if not each.withdrawn]
    standing.sort(key=lambda each: (each.calibrated_on, each.pk))
    history = {}
    for parameter in dict.fromkeys(
        entry.parameter for each in standing for entry in each.entries.all()
    ):
        covering = [(each, rows) for each in standing if (rows := each.entries_for(parameter.key))]
        unit = covering[-1][1][0].unit
        series = [(each, Corrections(rows, unit)) for each, rows in covering]
        last = next((entries for _, entries in reversed(series) if entries.are_stated), None)
        tracks = (track_at(point, series) for point in (last.landmarks if last else []))
        if shown := [track for track in tracks if len(track.findings) > 1]:
            history[parameter] = shown
    return history
