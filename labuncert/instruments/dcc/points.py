"""The columns of a result table as calibration points, each with its error and U."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import mean

from labuncert import gum
from labuncert.instruments.dcc.document import Column, Table, Value
from labuncert.instruments.dcc.questions import Dialogue
from labuncert.instruments.notation import with_unit
from labuncert.text import Message, message

REFERENCE, INDICATION = "basic_referenceValue", "basic_measuredValue"
ERROR = "basic_measurementError"

_HINTS = {
    REFERENCE: r"referen|calibration|nominal|standard|标准|标称",
    INDICATION: r"indicat|display|measured|示值",
    ERROR: r"error|deviation|abweichung|误差",
    "correction": r"correction(?! factor)|korrektion|修正值",
}


@dataclass(frozen=True)
class Point:
    """`result` holds U and the error, either in the point's kind of unit or as a part of it."""

    at: Value
    result: Value
    has_error: bool

    @property
    def is_relative(self) -> bool:
        return not gum.same_kind(self.at.unit, self.result.unit)

    def absolute(self, number: Decimal) -> Decimal:
        if self.is_relative:
            return gum.convert(number, self.result.unit, "1") * self.at.number
        return gum.convert(number, self.result.unit, self.at.unit, difference=True)


def read_points(table: Table, key: str, dialogue: Dialogue) -> list[Point]:
    reference, indication, error = (_tagged(table, tag) for tag in (REFERENCE, INDICATION, ERROR))
    if reference and error and error.has_uncertainty and _can_describe(error, reference):
        points = _points(reference, "error", error)
        if not (indication and _contradicts(points, indication)):
            return points
        dialogue.notes.append(
            message(
                "“%(table)s”: its errors are not the indication minus the reference.",
                table=table.title,
            )
        )
    elif (
        reference
        and indication
        and not (error or reference.has_uncertainty)
        and gum.same_kind(reference.unit, indication.unit)
    ):
        dialogue.notes.append(
            message("The file has no errors, so they are the indication minus the reference.")
        )
        return _points(reference, "indication", indication)
    return _ask_columns(table, key, dialogue)


def merge_repeats(points: list[Point], dialogue: Dialogue) -> list[Point]:
    """Points closer together than their U are one point, approached more than once."""
    groups: list[list[Point]] = []
    for point in sorted(points, key=lambda each: each.at.number):
        first = groups[-1][0] if groups else None
        tolerance = abs(point.absolute(point.result.U or Decimal(0)))
        if first and point.at.number - first.at.number <= tolerance:
            groups[-1].append(point)
        else:
            groups.append([point])
    if len(groups) < len(points):
        dialogue.notes.append(
            message(
                "Repeated points (%(points)s) are merged: the mean error, and the largest U, "
                "widened by half the spread of their errors as a rectangular term.",
                points="; ".join(
                    with_unit(group[0].at.number, group[0].at.unit)
                    for group in groups
                    if len(group) > 1
                ),
            )
        )
    return [_merged(group) if len(group) > 1 else group[0] for group in groups]


def _merged(group: list[Point]) -> Point:
    widest = max(group, key=lambda point: (point.result.U or 0) / (point.result.k or 1))
    errors = [point.result.number for point in group]
    result = replace(widest.result, number=gum.round_significant(mean(errors), 12).normalize())
    half_spread = (max(errors) - min(errors)) / 2
    if widest.has_error and half_spread and result.U and result.k:
        widened = (result.U**2 + (result.k * half_spread) ** 2 / 3).sqrt()
        result = replace(result, U=gum.round_significant(widened, 2, "up"))
    at = replace(widest.at, number=gum.settle(mean(point.at.number for point in group)))
    return Point(at, result, widest.has_error)


def _tagged(table: Table, tag: str) -> Column | None:
    columns = [column for column in table.columns if tag in column.tags]
    return columns[0] if len(columns) == 1 else None


def _can_describe(column: Column, points: Column) -> bool:
    return gum.same_kind(column.unit, points.unit) or gum.same_kind(column.unit, "1")


def _contradicts(points: list[Point], indication: Column) -> bool:
    """Whether what is tagged as an error is not indication minus reference, rounding aside."""
    if not gum.same_kind(indication.unit, points[0].at.unit):
        return False
    agreement = Decimal(0)
    for point, shown in zip(points, indication.values, strict=True):
        error = point.absolute(point.result.number)
        found = gum.convert(shown.number, shown.unit, point.at.unit) - point.at.number
        rounding = (
            _last_place(point.at.number)
            + gum.convert(_last_place(shown.number), shown.unit, point.at.unit, difference=True)
            + abs(point.absolute(_last_place(point.result.number)))
        )
        if abs(error - found) > rounding:
            return True
        agreement += error * found
    return agreement < 0


def _last_place(number: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(number.as_tuple().exponent))


def _points(references: Column, meaning: str, results: Column) -> list[Point]:
    points = []
    for reference, result in zip(references.values, results.values, strict=True):
        at = gum.convert(reference.number, reference.unit, references.unit)
        error = -result.number if meaning == "correction" else result.number
        if meaning == "indication":
            error -= gum.convert(reference.number, reference.unit, result.unit)
        has_error = meaning != "uncertainty"
        points.append(Point(Value(at, references.unit), replace(result, number=error), has_error))
    return points


def _ask_columns(table: Table, key: str, dialogue: Dialogue) -> list[Point]:
    columns = {str(position): column for position, column in enumerate(table.columns, 1)}
    chosen = dialogue.ask(
        f"{key}-points",
        message("“%(table)s”: which column holds the calibration points?", table=table.title),
        {position: _describe(position, column) for position, column in columns.items()},
        _suggest_points(columns),
    )
    references = columns[chosen]
    options = {
        f"{meaning}-{position}": label
        for position, column in columns.items()
        for meaning, label in _meanings(_describe(position, column), column, references).items()
    }
    likely = (
        f"{meaning}-{position}"
        for meaning, hint in (("error", ERROR), ("correction",) * 2, ("indication", INDICATION))
        for position, column in columns.items()
        if _looks_like(column, hint) and f"{meaning}-{position}" in options
    )
    meaning, _, position = dialogue.ask(
        f"{key}-results",
        message("“%(table)s”: which column gives the results and their U?", table=table.title),
        options,
        next(likely, ""),
    ).partition("-")
    return _points(references, meaning, columns[position])


def _looks_like(column: Column, hint: str) -> bool:
    return hint in column.tags or bool(re.search(_HINTS[hint], column.name, re.IGNORECASE))


def _suggest_points(columns: dict[str, Column]) -> str:
    """A sensor's output, such as ohms for a temperature, can only be filed against itself."""
    uncertain = [column for column in columns.values() if column.has_uncertainty]
    usable = {
        position: column
        for position, column in columns.items()
        if any(_can_describe(other, column) for other in uncertain)
    }
    likely = (position for position, column in usable.items() if _looks_like(column, REFERENCE))
    return next(likely, next(iter(usable), ""))


def _meanings(name: str, column: Column, references: Column) -> dict[str, Message]:
    """What a column could be beside the chosen points."""
    alone = message("%(column)s: take only its U, and no errors", column=name)
    if column is references:
        return {"uncertainty": alone}
    if gum.same_kind(column.unit, references.unit):
        return {
            "error": message("%(column)s: errors (indication − reference)", column=name),
            "correction": message("%(column)s: corrections (reference − indication)", column=name),
            "indication": message("%(column)s: what the instrument showed", column=name),
            "uncertainty": alone,
        }
    if _can_describe(column, references):
        return {"error": message("%(column)s: errors as a part of the point", column=name)}
    return {}


def _describe(position: str, column: Column) -> str:
    first, last = (gum.plain(value.number) for value in (column.values[0], column.values[-1]))
    values = with_unit(f"{first} … {last}" if len(column.values) > 1 else first, column.unit)
    return f"{column.name or position} ({values})"
