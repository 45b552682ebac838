"""The engine beside GTC, MetroloPy, Suncal and plain numpy, on GUM H.1 with six normal inputs.

From the project's root, in an environment of its own:

    python -m venv build/peers
    build/peers/bin/pip install -r requirements.txt -r benchmarks/requirements.txt
    build/peers/bin/python -m benchmarks.engine

The contenders take turns, so that all meet the same load, and each one's median is printed.
"""

import math
import os
import platform
import statistics
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import GTC
import metrolopy
import numpy as np
import suncal

from labuncert import gum

MODEL = "l = l_s + d - l_s*(d_alpha*theta + alpha_s*d_theta)"
INPUTS = {
    "l_s": (50000623, 25),
    "d": (215, 9.7),
    "alpha_s": (11.5e-6, 1.2e-6),
    "theta": (-0.1, 0.41),
    "d_alpha": (0, 0.58e-6),
    "d_theta": (0, 0.029),
}
TRIALS = 1_000_000
ROUNDS = 15

Contenders = dict[str, Callable[[], float]]


def end_gauge(l_s: Any, d: Any, alpha_s: Any, theta: Any, d_alpha: Any, d_theta: Any) -> Any:
    return l_s + d - l_s * (d_alpha * theta + alpha_s * d_theta)


def budget_of(model: list[str], inputs: dict[str, tuple[float, float]]) -> gum.Budget:
    quantities = {
        symbol: {"value": value, "sources": [{"kind": "standard", "u": u}]}
        for symbol, (value, u) in inputs.items()
    }
    return gum.parse_budget({"model": model, "quantities": quantities})


def suncal_model() -> suncal.Model:
    model = suncal.Model(MODEL)
    for symbol, (value, u) in INPUTS.items():
        model.var(symbol).measure(value).typeb(std=u)
    return model


def first_order() -> Contenders:
    """Each gives u, the degrees of freedom and a budget; ours also the warnings and rounding."""
    budget, model = budget_of([MODEL], INPUTS), suncal_model()

    def with_gtc() -> float:
        result = end_gauge(*(GTC.ureal(*pair, label=name) for name, pair in INPUTS.items()))
        GTC.reporting.budget(result, trim=0)
        GTC.dof(result)
        return result.u

    def with_metrolopy() -> float:
        inputs = [metrolopy.gummy(*pair) for pair in INPUTS.values()]
        result = end_gauge(*inputs)
        _ = result.dof, [result.ufrom(item) for item in inputs]
        return result.u

    return {
        "labuncert": lambda: gum.evaluate(budget).u,
        "GTC": with_gtc,
        "MetroloPy": with_metrolopy,
        "Suncal": lambda: model.calculate_gum().uncertainty["l"],
    }


def monte_carlo() -> Contenders:
    """Each gives u and both coverage intervals."""
    budget, model = budget_of([MODEL], INPUTS), suncal_model()

    def with_numpy() -> float:
        generator = np.random.default_rng(1)
        values = np.sort(end_gauge(*(generator.normal(*pair, TRIALS) for pair in INPUTS.values())))
        covered = round(0.95 * TRIALS)
        np.argmin(values[covered:] - values[:-covered])
        return values.std(ddof=1)

    def with_metrolopy() -> float:
        result = end_gauge(*(metrolopy.gummy(*pair) for pair in INPUTS.values()))
        result.p = 0.95
        result.sim(TRIALS)
        for result.cimethod in ("symmetric", "shortest"):
            _ = result.cisim
        return result.usim

    def with_suncal() -> float:
        result = model.monte_carlo(samples=TRIALS)
        for shortest in (False, True):
            result.expand("l", conf=0.95, shortest=shortest)
        return result.uncertainty["l"]

    return {
        "labuncert": lambda: gum.simulate(budget, TRIALS).u,
        "labuncert, 1 thread": lambda: gum.simulate(budget, TRIALS, threads=1).u,
        "numpy": with_numpy,
        "MetroloPy": with_metrolopy,
        "Suncal": with_suncal,
    }


def by_quantities() -> Contenders:
    """A sum of products, so that the second-order check has work to do."""

    def of_size(count: int) -> Callable[[], float]:
        model = "y = " + " + ".join(f"x{i}*x{i + 1}" for i in range(0, count, 2))
        budget = budget_of([model], {f"x{i}": (1 + i, 0.01) for i in range(count)})
        return lambda: gum.evaluate(budget).u

    return {f"{count} quantities": of_size(count) for count in (4, 40, 400)}


def by_rows() -> Contenders:
    def of_size(count: int) -> Callable[[], float]:
        generator = np.random.default_rng(1)
        quantities = {
            symbol: {
                "readings": [f"{reading:.4f}" for reading in generator.normal(mean, 0.001, count)],
                "sources": [{"kind": "rectangular", "half_width": 0.0005}],
            }
            for symbol, mean in {"m0": 95, "m1": 100, "m2": 95.03}.items()
        }
        budget = gum.parse_budget(
            {
                "model": ["C = (m2 - m0)/(m1 - m0)"],
                "paired": True,
                "quantities": quantities,
                "result": {"sources": [{"kind": "repeatability"}]},
            }
        )
        return lambda: gum.evaluate(budget).u

    return {f"{count} rows": of_size(count) for count in (10, 100, 1000)}


def compare(title: str, contenders: Contenders) -> None:
    """Print each one's time, that time over the first one's, and its u as proof of the work."""
    answers = {name: work() for name, work in contenders.items()}
    calls = {name: math.ceil(0.02 / seconds(work, 1)) for name, work in contenders.items()}
    rounds = [
        {name: seconds(work, calls[name]) for name, work in contenders.items()}
        for _ in range(ROUNDS)
    ]
    medians = {name: statistics.median(times[name] for times in rounds) for name in contenders}
    first = next(iter(medians.values()))
    print(f"\n{title}")
    for name, median in medians.items():
        print(
            f"  {name:20}{median * 1e3:10.3f} ms{median / first:8.1f} ×   u = {answers[name]:.4g}"
        )


def seconds(work: Callable[[], float], calls: int) -> float:
    start = time.perf_counter()
    for _ in range(calls):
        work()
    return (time.perf_counter() - start) / calls


def main() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    compare("First order", first_order())
    compare("Monte Carlo, 10⁶ trials", monte_carlo())
    compare("First order, by the number of quantities", by_quantities())
    compare("First order, by the number of paired rows", by_rows())
    tracemalloc.start()
    gum.simulate(budget_of([MODEL], INPUTS), 10 * TRIALS)
    print(f"\n10⁷ trials allocate at most {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
