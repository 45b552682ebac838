"""Warnings about the budget as a whole: its coverage, its rounding, and what goes unused."""

import math
from collections.abc import Iterator
from decimal import Decimal

from labuncert.gum.components import source_label
from labuncert.gum.distributions import coverage_factor, rectangular_coverage_factor, whole_dof
from labuncert.gum.propagation import FirstOrder
from labuncert.gum.results import BudgetWarning, Floor, Reported
from labuncert.gum.wording import figure, with_unit
from labuncert.text import message

USUAL_PROBABILITY = 0.95
LOW_DOF = 9
# EA-4/02 S9: a contribution dominates where all the rest come to at most 0.3 of it.
DOMINANT_SHARE = 1 / (1 + 0.3**2)


def check_unused(first: FirstOrder) -> Iterator[BudgetWarning]:
    """Quantities whose sources cannot reach the result."""
    for number, item in enumerate(first.inputs[:-1]):
        if item.entries and number not in first.model.used:
            text = message(
                "%(symbol)s has sources of uncertainty but does not enter the result, so they add "
                "nothing. Put it in the formula, mark it as proportional, or remove it.",
                symbol=item.symbol,
            )
            yield BudgetWarning("unused-quantity", text, item.symbol)


def check_shared_signs(first: FirstOrder) -> Iterator[BudgetWarning]:
    """A shared relative error is a part of each magnitude, which is not how a gain error acts."""
    negative: dict[str, bool] = {}
    for item in first.inputs:
        for entry in item.entries:
            if entry.source.relative and isinstance(entry.error, str) and entry.component.u:
                below_zero = item.series.mean < 0
                if negative.setdefault(entry.error, below_zero) != below_zero:
                    text = message(
                        "The relative source “%(name)s” is shared by values of opposite sign, and "
                        "is taken to move them the same way. If it scales them, as an error of "
                        "gain does, put it in the formula as a factor instead.",
                        name=entry.source.shared,
                    )
                    quantity = None if item is first.result else item.symbol
                    yield BudgetWarning("shared-signs", text, quantity, entry.place)


def check_coverage(first: FirstOrder, k: float, p: float | None) -> Iterator[BudgetWarning]:
    """Reasons why y ± ku may not hold the probability that its reader expects."""
    dof = whole_dof(first.dof)
    if p is None and dof < LOW_DOF:
        needed = coverage_factor(USUAL_PROBABILITY, dof)
        text = message(
            "The effective degrees of freedom are only %(dof)s, so k = %(k)s covers less than it "
            "seems to. For 95 %%, k is %(needed)s and U is %(expanded)s. Take more readings, or "
            "report at p = 95 %%.",
            dof=_spell_dof(first.dof),
            k=f"{k:g}",
            needed=figure(needed),
            expanded=figure(min(needed * first.u, 1e300), first.model.unit, 2),
        )
        yield BudgetWarning("low-dof", text)
    for term in first.terms:
        if term.correlated and term.dof < math.inf:
            symbols = [first.inputs[number].symbol for number in term.correlated]
            text = message(
                "%(symbols)s are correlated and have finite degrees of freedom, where the "
                "Welch-Satterthwaite formula does not hold. They were taken as one contribution "
                "with the fewest degrees of freedom among them, %(dof)s. If they were read "
                "together, enter them as paired rows.",
                symbols=", ".join(symbols),
                dof=_spell_dof(term.dof),
            )
            yield BudgetWarning("correlated-dof", text, symbols[0])
    if first.u:
        yield from _dominant_rectangular(first, k, p or USUAL_PROBABILITY)


def _spell_dof(dof: float) -> str:
    return f"{math.floor(dof * 10 + 1e-6) / 10:g}" if 1 <= dof < 1e6 else f"{dof:.2g}"


def _dominant_rectangular(first: FirstOrder, k: float, p: float) -> Iterator[BudgetWarning]:
    term = max(first.terms, key=lambda term: term.contribution)
    share = (term.contribution / first.u) ** 2
    if share < DOMINANT_SHARE or term.correlated:
        return
    row = max((first.rows[index] for index in term.rows), key=lambda row: row.contribution)
    if row.component.distribution != "rectangular":
        return
    needed = rectangular_coverage_factor(p, share)
    if k > 1.05 * needed:
        text = message(
            "“%(source)s” of %(symbol)s makes up %(share)s %% of the variance, so the result is "
            "nearly rectangular and k = %(k)s covers more than %(p)s %%. For that coverage, k is "
            "%(needed)s and U is %(expanded)s. Use that k, or the Monte Carlo interval.",
            source=source_label(row.source),
            symbol=row.quantity,
            share=f"{100 * share:.0f}",
            k=f"{k:.3g}",
            p=f"{100 * p:g}",
            needed=figure(needed),
            expanded=figure(needed * first.u, first.model.unit, 2),
        )
        quantity = None if row.on_result else row.quantity
        yield BudgetWarning("dominant-rectangular", text, quantity, row.place)


def check_reported(
    expanded: Decimal, reported: Reported, floor: Floor | None, unit: str
) -> Iterator[BudgetWarning]:
    """What rounding and the CMC did, or could not do, to U."""
    if Decimal(reported.U) < Decimal("0.95") * expanded:
        text = message(
            "Rounding lowered U from %(exact)s to %(rounded)s, which is more than 5 %%. "
            "Keep two digits, or round up.",
            exact=figure(expanded, unit),
            rounded=with_unit(reported.U, unit),
        )
        yield BudgetWarning("rounding-understates", text)
    if floor and floor.U is None:
        text = message(
            "The result lies outside every range of the laboratory's CMC, so U has no floor. "
            "Check whether this result is within the accredited scope."
        )
        yield BudgetWarning("outside-cmc", text)
