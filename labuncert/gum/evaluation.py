"""Evaluating a budget from end to end."""

import math
from decimal import Decimal

from labuncert.gum import checks
from labuncert.gum.budget import Budget
from labuncert.gum.conformity import conformity_of, probability_within
from labuncert.gum.distributions import coverage_factor, whole_dof
from labuncert.gum.errors import BudgetError
from labuncert.gum.exact import TOO_LARGE
from labuncert.gum.monte_carlo import simulate_from
from labuncert.gum.nonlinearity import check_linearity
from labuncert.gum.propagation import FirstOrder, groups_of, propagate
from labuncert.gum.reporting import report
from labuncert.gum.results import Estimate, Evaluation, Simulation
from labuncert.gum.rounding import settle, settle_result
from labuncert.gum.scatter_checks import check_scatter

DEFAULT_K = 2.0


def evaluate(budget: Budget) -> Evaluation:
    """The result, its uncertainty, the working and the warnings; or a `BudgetError`."""
    first = propagate(budget)
    k, p = coverage_of(first)
    second_order_u, nonlinear = check_linearity(first)
    warnings = [*first.model.warnings, *checks.check_unused(first), *check_scatter(first)]
    warnings += checks.check_shared_signs(first)

    simulation = None
    if budget.monte_carlo and budget.monte_carlo.reported:
        # The doubts about linearity and k concern the first order, which is then not reported.
        simulation = simulate_from(first, budget.monte_carlo)
        value, expanded = _simulated_result(simulation)
        warnings += simulation.notes
    else:
        value, expanded = settle_result(first.value, first.u), settle(k * first.u)
        warnings += [nonlinear] if nonlinear else []
        warnings += checks.check_coverage(first, k, p)
    interval = simulation.symmetric if simulation else None
    reported, floor = report(value, expanded, first, interval)
    warnings += checks.check_reported(expanded, reported, floor, first.model.unit)

    claimed = max(expanded, floor.U) if floor and floor.U else expanded
    conformity = None
    if budget.limits:
        if simulation and simulation.within_limits is not None and claimed == expanded:
            probability = simulation.within_limits
        else:
            u = first.u if claimed == expanded else float(claimed) / k
            probability = probability_within(value, u, first.dof, budget.limits)
        conformity = conformity_of(value, claimed, probability, budget.limits)

    groups = groups_of(first)
    return Evaluation(
        budget=budget,
        symbol=first.model.symbol,
        unit=first.model.unit,
        value=float(first.value) + 0.0,
        exact_value=first.value,
        u=first.u,
        dof=first.dof,
        k=k,
        p=p,
        U=k * first.u,
        estimates=_estimates(first),
        row_results=tuple(first.result.series.readings),
        rows=first.rows,
        groups=groups,
        covariance=math.fsum(
            group.contribution**2 - math.fsum(first.rows[i].contribution ** 2 for i in group.rows)
            for group in groups
        ),
        second_order_u=second_order_u,
        reported=reported,
        claimed_value=float(value if simulation else first.value) + 0.0,
        claimed_expanded=float(claimed),
        floor=floor,
        conformity=conformity,
        warnings=tuple(warnings),
        simulation=simulation,
    )


def coverage_of(first: FirstOrder) -> tuple[float, float | None]:
    """The coverage factor, and the coverage probability if the budget asks for one."""
    coverage = first.budget.coverage
    if coverage.p is None:
        return float(coverage.k or DEFAULT_K), None
    k = coverage_factor(float(coverage.p), whole_dof(first.dof))
    if not k < 1e100:
        raise BudgetError(TOO_LARGE, ("coverage", "p"))
    return k, float(coverage.p)


def _simulated_result(simulation: Simulation) -> tuple[Decimal, Decimal]:
    """A value, and the U that reaches the farther end of the symmetric interval."""
    low, high = simulation.symmetric
    # With tails so heavy that u is undefined, the mean of the trials is at the mercy of a few.
    unsteady = any(note.code == "undefined-u" for note in simulation.notes)
    value = simulation.median if unsteady else simulation.mean
    expanded = max(value - low, high - value)
    return settle(value, expanded), settle(expanded)


def _estimates(first: FirstOrder) -> dict[str, Estimate]:
    return {
        symbol: Estimate(
            series.mean, unit, u, slope + 0.0 if entries else None, len(series.readings), series.s
        )
        for (symbol, unit, series, entries, _, u), slope in zip(
            first.inputs[:-1], first.sensitivities, strict=False
        )
    }
