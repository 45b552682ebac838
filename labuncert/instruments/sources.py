"""An instrument's figures as sources of a budget file."""

import math
from dataclasses import dataclass
from typing import Any

from labuncert import gum
from labuncert.instruments.lookup import Figure
from labuncert.instruments.models import Entry
from labuncert.instruments.notation import Basis

# For each column: the kind of source, the key of its size, and the divisor that gives u.
_KINDS = {
    "U": ("certificate", "U", None),
    "mpe": ("rectangular", "half_width", math.sqrt(3)),
    "stability": ("rectangular", "half_width", math.sqrt(3)),
    "resolution": ("resolution", "step", math.sqrt(12)),
    "repeatability": ("standard", "u", 1),
}


@dataclass(frozen=True)
class Candidate:
    """A source that holds for one of the readings. Of several, the largest u is taken."""

    term: str
    source: dict[str, str]
    detail: str
    u: float
    relative: "Candidate | None" = None  # the same as a part of the reading, with a relative u


def largest(candidates: list[Candidate], *, may_be_relative: bool) -> Candidate:
    """The source stays relative only where all are, since it is then applied to the mean."""
    relative = [candidate.relative for candidate in candidates if candidate.relative]
    if may_be_relative and len(relative) == len(candidates):
        candidates = relative
    return max(candidates, key=lambda candidate: candidate.u)


def candidate_from(figure: Figure[Any], column: str, term: str, unit: str) -> Candidate:
    row, amount = figure.row, figure.amount
    kind, key, fixed_divisor = _KINDS[column]
    divisor = fixed_divisor or coverage_factor(row)
    common = {"kind": kind, **(_coverage(row) if column == "U" else {})}

    fixed = amount.term(Basis.FIXED)
    size_unit = (fixed.unit if fixed else "") or row.unit
    size = fixed.number if fixed and len(amount.terms) == 1 else gum.settle(figure.size(size_unit))
    source = {**common, key: gum.plain(size), "unit": size_unit}
    where = row.where
    suffix = f" ({where})" if where else ""
    u = float(figure.size(unit)) / divisor
    detail = amount.working(figure.bases) + suffix

    # A part of a temperature depends on the scale's zero, so it is worked out here.
    if not figure.is_relative or gum.parse_unit(row.unit).zero or gum.parse_unit(unit).zero:
        return Candidate(term, source, detail, u)
    part = amount.terms[0]
    relative = {**common, key: gum.plain(part.number), "relative": part.unit}
    relative_u = float(amount.part_of_reading) / divisor
    as_part = Candidate(term, relative, amount.describe() + suffix, relative_u)
    return Candidate(term, source, detail, u, as_part)


def coverage_factor(entry: Entry) -> float:
    """The k that is printed, or else the one that p and the degrees of freedom give (GUM G.3)."""
    if entry.k:
        return float(entry.k)
    return gum.coverage_factor(float(entry.probability), float(entry.dof or math.inf))


def _coverage(entry: Entry) -> dict[str, str]:
    coverage = {"k": entry.k} if entry.k else {"p": gum.plain(entry.probability)}
    return coverage | ({"dof": entry.dof} if entry.dof else {})
