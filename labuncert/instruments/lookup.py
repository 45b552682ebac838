"""Which rows of a certificate, or of an instrument's characteristics, hold for a reading."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Generic, TypeVar

from labuncert import gum
from labuncert.instruments.models import Entry, Row
from labuncert.instruments.notation import Amount, Basis, Span, trimmed

# A reading scatters about the point that it is taken at, so the outermost points reach a little
# further: by a part of the step to the next point, capped by a part of the calibrated interval.
MARGIN_OF_STEP = Decimal("0.1")
MARGIN_OF_INTERVAL = Decimal("0.05")

AnyRow = TypeVar("AnyRow", bound=Row)


@dataclass(frozen=True)
class Figure(Generic[AnyRow]):
    """One amount of one row, worked out for a reading that is given in the row's unit."""

    row: AnyRow
    amount: Amount
    reading: Decimal

    @property
    def is_relative(self) -> bool:
        return [term.basis for term in self.amount.terms] == [Basis.READING]

    @property
    def bases(self) -> dict[Basis, Decimal]:
        bases = {Basis.READING: trimmed(abs(self.reading))}
        if self.amount.term(Basis.FULL_SCALE):
            bases[Basis.FULL_SCALE] = Decimal(self.row.full_scale or self.row.covers.upper)
        if self.amount.term(Basis.DIGITS) and (digit := self.row.amount("resolution")):
            bases[Basis.DIGITS] = digit.at({})
        return bases

    def size(self, unit: str) -> Decimal:
        return gum.convert(self.amount.at(self.bases), self.row.unit, unit, difference=True)


class Lookup(Generic[AnyRow]):
    """The rows of one parameter, looked up by readings in one unit."""

    def __init__(self, rows: Iterable[AnyRow], unit: str) -> None:
        self.unit = unit
        self.rows = list(rows)
        placed = [(row.covers.converted(row.unit, unit), row) for row in self.rows]
        self.ranges = [(span, row) for span, row in placed if not span.is_point]
        self.points = sorted(
            ((span.lower, row) for span, row in placed if span.is_point), key=lambda pair: pair[0]
        )

    def states(self, *columns: str) -> bool:
        return any(getattr(row, column) for row in self.rows for column in columns)

    @cached_property
    def measuring_ranges(self) -> list[Span]:
        """A range with no figures says where the results at the points may be used."""
        return [span for span, row in self.ranges if not (row.amounts or span.is_whole)]

    @cached_property
    def reach(self) -> list[Span]:
        """Where the points hold: over a stated measuring range, or else to just beyond them."""
        if not self.points:
            return []
        if self.measuring_ranges:
            return self.measuring_ranges
        at = [point for point, _ in self.points]
        lowest, highest = at[0], at[-1]
        if len(at) > 1:
            cap = MARGIN_OF_INTERVAL * (highest - lowest)
            lowest -= min(MARGIN_OF_STEP * (at[1] - at[0]), cap)
            highest += min(MARGIN_OF_STEP * (at[-1] - at[-2]), cap)
        return [Span(lowest, highest)]

    @cached_property
    def extent(self) -> list[Span]:
        """All that is covered. A row without a range holds wherever the other rows do."""
        stated = [span for span, _ in self.ranges if not span.is_whole]
        return list(dict.fromkeys([*self.reach, *stated])) or [Span()]

    def covers(self, reading: Decimal) -> bool:
        return any(reading in span for span in self.extent)

    def rows_at(self, reading: Decimal, *columns: str) -> list[AnyRow]:
        """The range that states one of the columns there, or else the points on either side."""
        for span, row in self.ranges:
            if reading in span and any(getattr(row, column) for column in columns):
                return [row]
        rows = [row for _, row in self.neighbours(reading)]
        is_stated = all(any(getattr(row, column) for column in columns) for row in rows)
        return rows if is_stated else []

    def neighbours(self, reading: Decimal) -> list[tuple[Decimal, AnyRow]]:
        if not any(reading in span for span in self.reach):
            return []
        after = bisect_left(self.points, reading, key=lambda pair: pair[0])
        if after < len(self.points) and self.points[after][0] == reading:
            return [self.points[after]]
        return self.points[max(after - 1, 0) : after + 1]

    def figures(self, reading: Decimal, column: str) -> list[Figure[AnyRow]]:
        return [
            Figure(row, amount, gum.convert(reading, self.unit, row.unit))
            for row in self.rows_at(reading, column)
            if (amount := row.amount(column))
        ]


class Corrections(Lookup[Entry]):
    """A certificate's entries, which may print corrections or errors of indication."""

    COLUMNS = ("correction", "error")

    @cached_property
    def are_stated(self) -> bool:
        return self.states(*self.COLUMNS)

    @cached_property
    def landmarks(self) -> list[Decimal]:
        """The points, and for each range with a correction, its end that is furthest from 0."""
        places = {point for point, _ in self.points}
        for span, entry in self.ranges:
            ends = [end for end in (span.lower, span.upper) if end.is_finite() and end in span]
            if ends and (entry.correction or entry.error):
                places.add(max(ends, key=abs))
        return sorted(places)

    def at(self, reading: Decimal) -> Decimal | None:
        """Interpolated between two points. Beyond the last one, it holds as it is written."""
        match self.rows_at(reading, *self.COLUMNS):
            case [entry]:
                return self.of(entry, reading)
            case [below, above]:
                (start, _), (end, _) = self.neighbours(reading)
                first, last = self.of(below, start), self.of(above, end)
                return gum.settle(first + (last - first) * (reading - start) / (end - start))
        return None

    def of(self, entry: Entry, reading: Decimal) -> Decimal:
        """Minus the entry's error of indication. A relative one is a part of this reading."""
        column = "correction" if entry.correction else "error"
        at = gum.convert(reading, self.unit, entry.unit)
        stated = entry.amounts[column].at({Basis.READING: trimmed(at)})
        signed = stated if entry.correction else -stated
        return trimmed(gum.convert(signed, entry.unit, self.unit, difference=True))
