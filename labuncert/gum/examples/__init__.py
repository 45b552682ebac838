"""Published evaluations, recomputed to validate the installed program (ISO/IEC 17025 7.11).

figures.json holds what each source prints, and reference values that the GUM Tree Calculator (GTC)
computed from the same inputs without rounding.
"""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Literal

from labuncert.gum.budget import Budget
from labuncert.gum.budget_file import read_budget
from labuncert.gum.evaluation import evaluate
from labuncert.gum.examples.remarks import REMARKS
from labuncert.gum.monte_carlo import simulate
from labuncert.text import Message, message

TRIALS = 1_000_000
SEED = 1

_LABELS = {
    "value": message("Value"),
    "u": message("Combined standard uncertainty"),
    "dof": message("Effective degrees of freedom"),
    "k": message("Coverage factor"),
    "U": message("Expanded uncertainty"),
    "simulated_mean": message("Monte Carlo: mean"),
    "simulated_u": message("Monte Carlo: standard uncertainty"),
    "symmetric_low": message("Monte Carlo: symmetric interval, lower end"),
    "symmetric_high": message("Monte Carlo: symmetric interval, upper end"),
    "shortest_low": message("Monte Carlo: shortest interval, lower end"),
    "shortest_high": message("Monte Carlo: shortest interval, upper end"),
}


@dataclass(frozen=True)
class Example:
    """A published evaluation as a budget, with its figures."""

    name: str
    group: Literal["published", "methods"]
    source: str
    budget: Budget
    published: Mapping[str, str]
    reference: Mapping[str, float]
    remark: Message | None  # why the printed figures differ from the exact ones


@dataclass(frozen=True)
class Figure:
    """One figure as printed, as it should be and as it came out."""

    name: str
    label: Message
    published: str | None
    reference: float  # for a simulated figure, the published one
    obtained: float
    tolerance: float

    @property
    def agrees(self) -> bool:
        return self.obtained == self.reference or (
            abs(self.obtained - self.reference) <= self.tolerance < math.inf
        )


@dataclass(frozen=True)
class Check:
    """An example recomputed."""

    example: Example
    figures: tuple[Figure, ...]

    @property
    def agrees(self) -> bool:
        return all(figure.agrees for figure in self.figures)


def load_examples() -> tuple[Example, ...]:
    """The guides' examples, and then those of the built-in methods."""
    folder = files(__name__)
    return tuple(
        Example(
            name=name,
            group=entry["group"],
            source=entry["source"],
            budget=read_budget((folder / "budgets" / f"{name}.json").read_bytes()),
            published=entry["published"],
            reference={
                key: math.inf if number is None else number
                for key, number in entry["reference"].items()
            },
            remark=REMARKS.get(name),
        )
        for name, entry in json.loads((folder / "figures.json").read_bytes()).items()
    )


def check_examples() -> tuple[Check, ...]:
    """Recompute every example."""
    return tuple(map(check_example, load_examples()))


def check_example(example: Example) -> Check:
    """Recompute one example."""
    figures = (
        Figure(name, _LABELS[name], example.published.get(name), reference, obtained, tolerance)
        for name, reference, obtained, tolerance in (*_first_order(example), *_simulated(example))
    )
    return Check(example, tuple(figures))


def _first_order(example: Example) -> Iterator[tuple[str, float, float, float]]:
    evaluation = evaluate(example.budget)
    for name, reference in example.reference.items():
        # The reference values have twelve digits, of which a value needs nearly all.
        tolerance = abs(reference) * (1e-11 if name == "value" else 1e-8)
        yield name, reference, getattr(evaluation, name), tolerance


def _simulated(example: Example) -> Iterator[tuple[str, float, float, float]]:
    names = [name for name in example.published if name not in example.reference]
    if not names:
        return
    simulation = simulate(example.budget, TRIALS, SEED)
    obtained = {
        "simulated_mean": simulation.mean,
        "simulated_u": simulation.u,
        "symmetric_low": simulation.symmetric[0],
        "symmetric_high": simulation.symmetric[1],
        "shortest_low": simulation.shortest[0],
        "shortest_high": simulation.shortest[1],
    }
    u = float(example.published.get("simulated_u", example.reference["u"]))
    for name in names:
        # The published figures come from a simulation too, and are rounded.
        tolerance = u * (0.04 if name.startswith("simulated") else 0.08)
        yield name, float(example.published[name]), obtained[name], tolerance
