"""What resolving finds: results, verdicts, and what stands in the way of a report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from labuncert import gum
from labuncert.gum.results import Verdict
from labuncert.instruments.models import Certificate
from labuncert.methods.definition import Check, Definition, Item, Measurand, Reading, Summary
from labuncert.methods.points import Point, joined
from labuncert.text import CHINESE, ENGLISH, Message, Text

_COLON = {ENGLISH: ": ", CHINESE: "："}
_WORST_FIRST: tuple[Verdict, ...] = (
    "fail",
    "conditional-fail",
    "undetermined",
    "conditional-pass",
    "pass",
)


def worst(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    given = set(verdicts)
    return next((verdict for verdict in _WORST_FIRST if verdict in given), None)


class Notice(NamedTuple):
    """A fault, or merely something not entered yet. Either keeps a run from being submitted."""

    message: Message
    is_fault: bool
    point: Point | None = None
    row: int | None = None
    symbol: str | None = None
    parameter: str | None = None
    role: str | None = None


class Cell(NamedTuple):
    text: str
    value: Decimal | None = None
    problem: Message | None = None
    beyond: str = ""  # “>” or “<”, where the instrument showed only that

    @property
    def is_struck_out(self) -> bool:
        """Marked with `/` or `—`: deliberately not measured."""
        return bool(self.text.strip()) and self.value is None and self.problem is None


class Line(NamedTuple):
    """A row whose cells have been read. `row` counts the point's rows from 0."""

    row: int
    cells: Mapping[str, Cell]
    excluded: str


@dataclass(frozen=True)
class Readings:
    """A point with its rows that are not empty."""

    point: Point
    lines: tuple[Line, ...]
    is_surplus: bool = False  # beyond the run's count of stations or the like

    @property
    def counted(self) -> list[Line]:
        return [line for line in self.lines if not line.excluded]

    def values(self, symbol: str) -> dict[int, Decimal]:
        """A column's readings by row."""
        cells = ((line.row, line.cells[symbol].value) for line in self.counted)
        return {row: value for row, value in cells if value is not None}


@dataclass(frozen=True)
class Measured:
    """A measurand at one point. It has no evaluation while something is missing or wrong."""

    item: Measurand
    readings: Readings | None
    budget_file: str = ""
    evaluation: gum.Evaluation | None = None
    row_results: Mapping[int, Decimal] = field(default_factory=dict)
    unit: str = ""
    waiting: Message | None = None  # why there is no evaluation, unless nothing was measured

    @property
    def point_key(self) -> str:
        return self.readings.point.key if self.readings else ""

    @property
    def key(self) -> str:
        return ".".join(filter(None, (self.item.key, self.point_key)))

    @property
    def label(self) -> Text:
        return self.readings.point.label if self.readings else ""

    @property
    def title(self) -> Text:
        return joined(_COLON, self.item.name, self.label)

    @property
    def verdict(self) -> Verdict | None:
        conformity = self.evaluation.conformity if self.evaluation else None
        return conformity.verdict if conformity else None

    def row_of(self, warning: gum.BudgetWarning) -> int | None:
        """The point's row that a warning concerns. The budget counts only the rows it was given."""
        if warning.row is None or self.readings is None:
            return None
        entered = self.item.budget.entered
        symbol = entered[0] if entered and self.item.budget.is_paired else warning.quantity
        if symbol is None or symbol not in entered:
            return None
        return list(self.readings.values(symbol))[warning.row]


@dataclass(frozen=True)
class Judged:
    """Plain readings at one point, against their limits."""

    item: Reading
    readings: Readings
    limits: Mapping[str, gum.Limits]  # by column; none while a parameter is missing
    verdicts: Mapping[tuple[int, str], Verdict]  # by row and column
    corrections: Mapping[tuple[int, str], Decimal]  # those of the certificate that decide a verdict

    @property
    def title(self) -> Text:
        return joined(_COLON, self.item.name, self.readings.point.label)

    @property
    def verdict(self) -> Verdict | None:
        return worst(self.verdicts.values())

    def corrected(self, row: int, symbol: str) -> Decimal | None:
        """With up to two places more than was read, but never rounded onto a limit."""
        if (row, symbol) not in self.corrections:
            return None
        reading, limits = self.readings.values(symbol)[row], self.limits[symbol]
        exact = reading + self.corrections[row, symbol]
        rounded = [gum.round_like(exact, reading.scaleb(-more)) for more in range(3)]
        if rounded[-1] != exact and rounded[-1] in (limits.lower, limits.upper):
            return exact
        return next(each for each in rounded if each == rounded[-1])


@dataclass(frozen=True)
class Answered:
    item: Check
    answer: str  # "yes", "no", "/" or nothing yet
    remark: str

    @property
    def title(self) -> Text:
        return self.item.name

    @property
    def verdict(self) -> Verdict | None:
        verdicts: dict[str, Verdict] = {"yes": "pass", "no": "fail"}
        return verdicts.get(self.answer)


@dataclass(frozen=True)
class Largest:
    item: Summary
    measured: Measured | None
    verdict: Verdict | None  # of all the points, since each has its own U and limits


Outcome: TypeAlias = Measured | Judged | Answered | Largest


class Standard(NamedTuple):
    """A certificate that the results rest on, for the parameters that were used."""

    certificate: Certificate
    parameters: tuple[str, ...]


@dataclass(frozen=True)
class Findings:
    definition: Definition
    readings: Mapping[str, Readings]  # by point, in the method's order
    outcomes: tuple[Outcome, ...]
    notices: tuple[Notice, ...]
    standards: tuple[Standard, ...]
    certificates: frozenset[Certificate]  # those, and the earlier ones that a drift rests on

    def of(self, item: Item) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.item is item]

    @property
    def measured(self) -> list[Measured]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Measured)]

    @property
    def judged(self) -> list[Judged]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Judged)]

    @property
    def results(self) -> dict[str, Measured]:
        """Those that have an evaluation, by key."""
        return {each.key: each for each in self.measured if each.evaluation}

    @property
    def without_readings(self) -> list[Measured]:
        """Measurands whose inputs are all fixed, and which therefore stand in no grid."""
        return [each for each in self.measured if each.readings is None]

    @property
    def has_plain_readings(self) -> bool:
        return any(each.verdicts for each in self.judged)

    @property
    def has_corrected_readings(self) -> bool:
        return any(each.corrections for each in self.judged)

    @property
    def verdict(self) -> Verdict | None:
        """While anything is missing or wrong, only a failure is certain."""
        verdict = worst(outcome.verdict for outcome in self.outcomes)
        return None if self.notices and verdict != "fail" else verdict

    @property
    def faults(self) -> list[Notice]:
        return [notice for notice in self.notices if notice.is_fault]
