"""Evaluations with their names, and their rows lined up to stand side by side."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from labuncert import gum
from labuncert.presentation.languages import Words


@dataclass(frozen=True)
class Labelled:
    """An evaluation under the name of its point, with the simulation that checks it."""

    label: Words
    evaluation: gum.Evaluation
    simulation: gum.Simulation | None = None


@dataclass(frozen=True)
class Line:
    """One source across several evaluations; None where an evaluation does not have it."""

    first: gum.Row
    rows: list[gum.Row | None]


def line_up(points: Sequence[Labelled]) -> list[Line]:
    """Every source of any of the points, once, with each quantity's sources together."""
    quantities: dict[str, dict[tuple[str, int], Line]] = {}
    for column, point in enumerate(points):
        seen: Counter[tuple[str, str]] = Counter()
        for row in point.evaluation.rows:
            name = f"{row.source.kind} {row.source.name!r}"
            seen[row.quantity, name] += 1
            lines = quantities.setdefault(row.quantity, {})
            key = name, seen[row.quantity, name]
            lines.setdefault(key, Line(row, [None] * len(points))).rows[column] = row
    in_order = [line for lines in quantities.values() for line in lines.values()]
    return sorted(in_order, key=lambda line: line.first.on_result)
