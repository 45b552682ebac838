"""Propagation of distributions by the Monte Carlo method (JCGM 101)."""

import math
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from pydantic import ValidationError

from labuncert.gum import trials as statistics
from labuncert.gum.budget import MAX_TRIALS, Budget, MonteCarlo, Trials
from labuncert.gum.budget_file import explain
from labuncert.gum.checks import USUAL_PROBABILITY
from labuncert.gum.components import source_label
from labuncert.gum.distributions import coverage_factor, whole_dof
from labuncert.gum.errors import BudgetError
from labuncert.gum.exact import TOO_LARGE
from labuncert.gum.propagation import FirstOrder, propagate
from labuncert.gum.results import BudgetWarning, Interval, Simulation, Validation
from labuncert.gum.rounding import round_significant
from labuncert.gum.sampling import Floats, Sampler
from labuncert.text import message

MAX_THREADS = 8
MAX_WORK = 10**10  # trials times the operations in one trial
# Trials in a chunk, by the model's slots: large chunks keep threads from queueing for the
# interpreter, and small ones keep a large model's arrays within bounds.
_CHUNKS = ((25, 100_000), (100, 20_000), (math.inf, 2000))
_PLACE = ("monte_carlo", "trials")


def simulate(
    budget: Budget,
    trials: Trials | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Simulation:
    """Simulate a budget, with its own `monte_carlo` settings where none are given here.

    The figures depend on the seed and not on the number of threads.
    """
    own = budget.monte_carlo or MonteCarlo()
    try:
        settings = MonteCarlo(
            trials=own.trials if trials is None else trials, seed=own.seed if seed is None else seed
        )
    except ValidationError as error:
        raise explain(error).at("monte_carlo") from None
    return simulate_from(propagate(budget), settings, threads)


def simulate_from(
    first: FirstOrder, settings: MonteCarlo, threads: int | None = None
) -> Simulation:
    """Simulate a budget that has been propagated to first order."""
    p = float(first.budget.coverage.p or USUAL_PROBABILITY)
    sampler = Sampler(first)
    notes = list(_notes_on_inputs(first, sampler))
    run = _Run(first, sampler, settings.seed, threads or min(os.cpu_count() or 1, MAX_THREADS))
    if settings.trials == "adaptive":
        has_u = all(note.code != "undefined-u" for note in notes)
        values, stable = run.adaptive(p, has_u=has_u)
        notes += [] if stable else [_unstable(len(values))]
    else:
        values = run.fixed(settings.trials, p)

    values.sort()
    ordered = values[: np.searchsorted(values, np.inf)]  # NaN sorts last
    outside = len(values) - len(ordered)
    if len(ordered) < _least_trials(p):
        raise BudgetError(message("The formula has no value in nearly all of the trials."))
    if outside:
        notes.append(_outside_domain(outside, len(values)))
    mean, u = statistics.mean_and_deviation(ordered)
    if not math.isfinite(u):
        raise BudgetError(TOO_LARGE)
    symmetric = statistics.symmetric_interval(ordered, p)
    limits = first.budget.limits
    return Simulation(
        trials=len(values),
        adaptive=settings.trials == "adaptive",
        seed=settings.seed,
        outside_domain=outside,
        p=p,
        mean=mean,
        median=float(ordered[len(ordered) // 2]),
        u=u,
        symmetric=symmetric,
        shortest=statistics.shortest_interval(ordered, p),
        validation=_validate(first, p, symmetric, first.u or u),
        histogram=statistics.histogram(ordered, p),
        within_limits=statistics.part_within(ordered, limits) if limits else None,
        notes=tuple(notes),
    )


def _least_trials(p: float) -> int:
    """Enough for ten trials inside the interval and ten outside."""
    return round(10 / min(p, 1 - p))


def _tolerance(u: float, digits: int) -> float:
    """Half a unit of the last digit of u that is regarded as meaningful (7.9.2)."""
    return 10.0 ** int(round_significant(u, digits).as_tuple().exponent) / 2 if u else 0.0


def _validate(first: FirstOrder, p: float, simulated: Interval, u: float) -> Validation:
    value = float(first.value)
    expanded = coverage_factor(p, whole_dof(first.dof)) * first.u
    low, high = value - expanded, value + expanded
    differences = abs(low - simulated[0]), abs(high - simulated[1])
    tolerance = _tolerance(u, first.budget.rounding.digits)
    # Where everything cancels, the trials still differ by the rounding of floats.
    validated = max(differences) <= max(tolerance, 0 if first.u else 4 * _rounding_error(first))
    return Validation((low, high), *differences, tolerance, validated)


class _Run:
    """Trials come in chunks. Each has a random stream of its own, fixed by the seed and the
    chunk's number, so it does not matter which thread takes it."""

    def __init__(self, first: FirstOrder, sampler: Sampler, seed: int, threads: int) -> None:
        self._first = first
        self._sampler = sampler
        self._seed = seed
        self._threads = threads
        self._chunk = next(chunk for slots, chunk in _CHUNKS if first.model.size <= slots)
        self._most = min(MAX_TRIALS, MAX_WORK // sampler.cost // self._chunk * self._chunk)

    def fixed(self, trials: int, p: float) -> Floats:
        self._check(trials, p)
        values = np.empty(trials)
        self._fill(values, 0, trials)
        return values

    def adaptive(self, p: float, *, has_u: bool) -> tuple[Floats, bool]:
        """Add trials until the figures are stable (7.9), and say whether they became so.

        The aim is a fifth of the tolerance, which the validation asks for (8.2).
        """
        batch = max(10_000, round(100 / (1 - p)))
        done, wanted = 0, self._whole_chunks(10 * batch)
        self._check(wanted, p)
        values = np.empty(self._most)
        while True:
            self._fill(values, done, wanted)
            done = wanted
            u, spread = statistics.stability(values[:done], batch, p, has_u=has_u)
            tolerance = max(
                _tolerance(u, self._first.budget.rounding.digits), _rounding_error(self._first)
            )
            if 5 * spread <= tolerance or done == self._most:
                return values[:done], spread <= tolerance
            growth = min((5 * spread / tolerance) ** 2, 10) if tolerance else 10
            wanted = min(self._whole_chunks(done * max(growth, 1.2)), self._most)

    def _whole_chunks(self, trials: float) -> int:
        return math.ceil(trials / self._chunk) * self._chunk

    def _check(self, trials: int, p: float) -> None:
        if trials > self._most:
            problem = message(
                "This budget can be simulated with up to %(limit)s trials.", limit=self._most
            )
            raise BudgetError(problem, _PLACE)
        if trials < _least_trials(p):
            problem = message(
                "This coverage probability needs at least %(least)s trials.", least=_least_trials(p)
            )
            raise BudgetError(problem, _PLACE)

    def _fill(self, values: Floats, start: int, stop: int) -> None:
        def fill_chunk(offset: int) -> None:
            stream = np.random.SeedSequence(self._seed, spawn_key=(offset // self._chunk,))
            generator = np.random.Generator(np.random.SFC64(stream))
            self._sampler.fill(values[offset : min(offset + self._chunk, stop)], generator)

        with ThreadPoolExecutor(max(1, self._threads)) as pool:
            list(pool.map(fill_chunk, range(start, stop, self._chunk)))


def _rounding_error(first: FirstOrder) -> float:
    """How finely floats resolve the result, given the sizes of the numbers that lead to it."""
    sizes = zip(first.inputs, first.sensitivities, strict=True)
    return sys.float_info.epsilon * sum(abs(c * float(item.series.mean)) for item, c in sizes)


def _notes_on_inputs(first: FirstOrder, sampler: Sampler) -> Iterator[BudgetWarning]:
    rows = {row.place: row for row in first.rows}
    for entry, _ in sampler.draws:
        row = rows[entry.place]
        quantity = None if row.on_result else row.quantity
        if row.component.distribution == "t" and row.dof <= 2:
            text = message(
                "“%(source)s” of %(symbol)s has 2 degrees of freedom or fewer. Its t distribution "
                "has no standard deviation, so the simulated u and mean will not settle. Rely on "
                "the intervals, or take more readings.",
                source=source_label(row.source),
                symbol=row.quantity,
            )
            yield BudgetWarning("undefined-u", text, quantity, row.place)
        if isinstance(entry.error, str) and any(
            other.error == entry.error
            and other.component.distribution != row.component.distribution
            for item in first.inputs
            for other in item.entries
        ):
            text = message(
                "The sources that share “%(name)s” have different distributions. As one error, "
                "they were all drawn from that of %(symbol)s.",
                name=entry.source.shared,
                symbol=row.quantity,
            )
            yield BudgetWarning("shared-shapes", text, quantity, row.place)
    reshaped = [
        item.symbol
        for item in (first.inputs[number] for number in sampler.joint)
        if any(
            e.error and e.component.u and e.component.distribution != "normal" for e in item.entries
        )
    ]
    if reshaped:
        text = message(
            "Correlated quantities are drawn from a joint normal distribution, although the "
            "sources of %(symbols)s are not all normal.",
            symbols=", ".join(reshaped),
        )
        yield BudgetWarning("joint-normal", text)
    if 0 < first.u < 20 * _rounding_error(first):
        text = message(
            "The uncertainty is too small beside the values for the simulation's 16 digits, so its "
            "figures are coarse. Enter deviations from a nominal value instead."
        )
        yield BudgetWarning("coarse-trials", text)


def _outside_domain(outside: int, trials: int) -> BudgetWarning:
    text = message(
        "The formula had no value in %(outside)s of %(trials)s trials, as with the root of a "
        "negative number. The figures are those of the other trials. Check whether the inputs can "
        "really take such values.",
        outside=outside,
        trials=trials,
    )
    return BudgetWarning("outside-domain", text)


def _unstable(trials: int) -> BudgetWarning:
    text = message(
        "The figures had not settled to the reported digits after %(trials)s trials, the most "
        "that can be run. Trust fewer of their digits.",
        trials=trials,
    )
    return BudgetWarning("not-stable", text)
