"""How each standard uncertainty was obtained, and how they were combined."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from django.utils.html import format_html
from django.utils.translation import gettext

from labuncert import gum
from labuncert.gum.distributions import whole_dof
from labuncert.gum.results import Scatter
from labuncert.presentation import figures
from labuncert.presentation.figures import figure, signed, with_unit
from labuncert.presentation.labelled import Labelled, line_up
from labuncert.presentation.languages import words
from labuncert.presentation.names import DISTRIBUTION_NAMES, TERM_NAMES
from labuncert.presentation.statement import coverage_factor
from labuncert.presentation.typesetting import symbol_html

# A kind's size as a symbol, and what it is divided by.
_DIVISIONS = {
    "rectangular": ("a", "/√3"),
    "triangular": ("a", "/√6"),
    "arcsine": ("a", "/√2"),
    "resolution": ("δ", "/(2√3)"),
}
_LONGEST_SUM = 12


class Working(NamedTuple):
    """Lines of arithmetic, and sentences that say where their figures come from."""

    equations: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()


def working_table(points: Sequence[Labelled]) -> dict[str, Any]:
    """A line for each source, with a cell for each point, or one for all where they agree."""
    evaluations = [point.evaluation for point in points]
    lines = [
        {
            "row": line.first,
            "label": words(gum.source_label(line.first.source)),
            "distribution": DISTRIBUTION_NAMES[line.first.component.distribution],
            "cells": _merged(
                [
                    source_working(evaluation, row) if row else Working()
                    for evaluation, row in zip(evaluations, line.rows, strict=True)
                ]
            ),
        }
        for line in line_up(points)
    ]
    steps: list[tuple[str, Callable[[gum.Evaluation], Working]]] = [
        (gettext("Combined standard uncertainty"), _combined),
        (gettext("Expanded uncertainty"), _expanded),
    ]
    totals = [(name, _merged([step(each) for each in evaluations])) for name, step in steps]
    return {"points": points, "lines": lines, "totals": totals}


def source_working(evaluation: gum.Evaluation, row: gum.Row) -> Working:
    """Such as `u = U/k = 0.5 %/2 × 16.91 s = 0.0423 s`."""
    source, component = row.source, row.component
    number = figure(component.size) if source.size is None else signed(source.size)
    size = with_unit(number, component.stated_unit)
    general, numbers = _division(row, f"({size})" if "/" in size else size)
    if source.relative:
        value = (
            evaluation.exact_value if row.on_result else evaluation.estimates[row.quantity].value
        )
        numbers += f" × {with_unit(figure(abs(value), 4), row.unit)}"
    u = with_unit(figure(row.u), row.unit)
    steps = [general] if general else []
    if general or source.relative or component.stated_unit != row.unit:
        steps.append(numbers)
    equation = _equation("u", *steps, u)
    remarks = [*_basis(row), _origin(source), words(source.note)]
    return Working((*_range(row, size), equation), tuple(filter(None, remarks)))


def _equation(symbol: str, *steps: str) -> str:
    """Steps joined by equals signs. The last stays on one line, with its unit."""
    form = "{} " + "= {} " * (len(steps) - 1) + '<span class="outcome">= {}</span>'
    return format_html(form, symbol_html(symbol), *steps)


def _merged(cells: list[Working]) -> list[tuple[Working, int]]:
    """Cells with the number of columns that each spans."""
    return [(cells[0], len(cells))] if len(set(cells)) == 1 else [(cell, 1) for cell in cells]


def _division(row: gum.Row, size: str) -> tuple[str, str]:
    """The formula for u in symbols, and then in numbers."""
    source, component = row.source, row.component
    if source.kind in _DIVISIONS:
        symbol, divisor = _DIVISIONS[source.kind]
        return format_html("{}{}", symbol_html(symbol), divisor), size + divisor
    if source.beta is not None:
        general = format_html("{} · √((1 + {}²)/6)", symbol_html("a"), symbol_html("β"))
        return general, f"{size} × √((1 + {signed(source.beta)}²)/6)"
    if source.kind == "certificate":
        k = signed(source.k) if source.k else figure(component.divisor)
        return _ratio("U", "k"), f"{size}/{k}"
    if component.scatter:
        general = format_html("{}/√{}", symbol_html("s"), symbol_html("n"))
        return general, f"{size}/√{component.scatter.averaged}"
    return "", size


def _ratio(above: str, below: str) -> str:
    return format_html("{}/{}", symbol_html(above), symbol_html(below))


def _range(row: gum.Row, s: str) -> Iterator[str]:
    scatter = row.component.scatter
    if scatter and scatter.range_coefficient:
        span = with_unit(figure(row.component.size * scatter.range_coefficient, 4), row.unit)
        coefficient = f"{scatter.range_coefficient:.2f}"
        yield _equation("s", _ratio("R", "C"), f"{span}/{coefficient}", s)


def _basis(row: gum.Row) -> Iterator[str]:
    source = row.source
    if row.component.scatter:
        yield _scatter_basis(row.component.scatter)
    if source.p is not None and source.k is None:
        p = figures.probability(float(source.p))
        yield gettext("k follows from the stated coverage probability, %(p)s.") % {"p": p}
    if source.reliability is not None:
        yield gettext("Judged %(reliability)s reliable: %(dof)s degrees of freedom.") % {
            "reliability": figures.probability(float(source.reliability)),
            "dof": figures.dof(row.dof),
        }
    if not row.counted:
        yield gettext("Not counted: a larger source stands for it.")


def _scatter_basis(scatter: Scatter) -> str:
    match scatter.method:
        case "bessel":
            sentence = gettext("s from %(n)s values, by the Bessel formula.")
        case "range":
            sentence = gettext("s from the range R of %(n)s values and the range coefficient C.")
        case "pooled":
            sentence = gettext("s pooled from %(n)s earlier readings.")
        case "stated":
            sentence = gettext("s is known beforehand.")
    return sentence % {"n": scatter.n}


def _origin(source: gum.Source) -> str:
    origin = source.origin
    if origin is None:
        return ""
    term = words(origin.term)
    parts = [
        words(origin.instrument),
        origin.certificate and gettext("Certificate %(number)s") % {"number": origin.certificate},
        str(TERM_NAMES.get(term, term)),
        words(origin.detail),
    ]
    return " · ".join(filter(None, parts))


def _combined(evaluation: gum.Evaluation) -> Working:
    grouped = {index for group in evaluation.groups for index in group.rows}
    terms = [
        row.contribution
        for index, row in enumerate(evaluation.rows)
        if row.counted and index not in grouped
    ] + [group.contribution for group in evaluation.groups]
    u = with_unit(figure(evaluation.u), evaluation.unit)
    steps = []
    if 1 < len(terms) <= _LONGEST_SUM:
        squares = (f"({term})²" if "×" in term else f"{term}²" for term in map(figure, terms))
        steps.append(with_unit(f"√({' + '.join(squares)})", evaluation.unit))
    return Working((_equation("u_c", *steps, u),))


def _expanded(evaluation: gum.Evaluation) -> Working:
    u, U = (with_unit(figure(each), evaluation.unit) for each in (evaluation.u, evaluation.U))
    k = coverage_factor(evaluation)
    equation = _equation(
        "U", format_html("{} · {}", symbol_html("k"), symbol_html("u_c")), f"{k} × {u}", U
    )
    if evaluation.p is None:
        return Working((equation,))
    remark = gettext("k from the t-distribution, for %(p)s and %(dof)s degrees of freedom.") % {
        "p": figures.probability(evaluation.p),
        "dof": figures.dof(whole_dof(evaluation.dof)),
    }
    return Working((equation,), (remark,))
