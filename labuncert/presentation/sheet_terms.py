"""How a worksheet's rows combine: shared errors, correlations and Welch-Satterthwaite.

The budget's columns are G for u, I for whether it counts, J for c·u, K for ν, L for an independent
term's contribution and M for its share. The quantities' are G for c and H for u.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext

from labuncert.gum.formula import symbol_key
from labuncert.gum.inputs import Pair
from labuncert.gum.propagation import FirstOrder, Term
from labuncert.presentation.cell_formulas import number
from labuncert.presentation.sheet import INFINITE, Cell, Given, Live, Sheet

_INFINITE = number(INFINITE)


class Layout(NamedTuple):
    """The first line of each table."""

    result: int
    quantities: int
    budget: int

    def quantity(self, column: str, index: int) -> str:
        return f"${column}${self.quantities + index}"


class Terms:
    def __init__(self, first: FirstOrder, layout: Layout) -> None:
        self._first, self._layout = first, layout
        self._owners = [index for index, item in enumerate(first.inputs) for _ in item.entries]
        # Rows that are not counted belong too, since a changed reading may bring them in.
        errors: dict[str | int, list[int]] = {}
        for index, row in enumerate(first.rows):
            errors.setdefault(symbol_key(row.source.shared or "") or index, []).append(index)
        self._errors = list(errors.values())
        self._correlated: list[tuple[Term, list[list[int]]]] = []
        free = self._errors
        for term in (term for term in first.terms if term.correlated):
            taken = [rows for rows in free if any(self._owners[i] in term.correlated for i in rows)]
            self._correlated.append((term, taken))
            free = [rows for rows in free if rows not in taken]
        self._alone = {rows[0] for rows in free if len(rows) == 1}
        self._shared = [rows for rows in free if len(rows) > 1]
        self._last = layout.budget + len(first.rows) + len(self._shared) + len(self._correlated) - 1
        self._pairs = {pair: line for line, pair in enumerate(first.stated, self._last + 4)}
        self.end = max(self._pairs.values(), default=self._last) + 1

    def combined(self) -> Live:
        """A covariance outside every group is zero now, but need not stay so."""
        grouped = {pair for term, _ in self._correlated for pair in self._pairs_of(term)}
        loose = "".join(f"+D{line}" for pair, line in self._pairs.items() if pair not in grouped)
        squares = f"SUMSQ({self._span('L')})" if self._first.rows else "0"
        return Live(f"SQRT({squares}{loose})", self._first.u)

    def effective_dof(self) -> Live:
        shares = self._span("M")
        formula = f"IF(SUM({shares})=0,{_INFINITE},1/SUMPRODUCT({shares}^2/{self._span('K')}))"
        return Live(formula if self._first.rows else _INFINITE, self._first.dof, "dof")

    def own_u(self, quantity: int) -> Live | None:
        parts = [self._sum("G{0}*I{0}", rows) for rows in self._errors_of(quantity)]
        u = self._first.inputs[quantity].u
        return Live(f"SQRT(SUMSQ({','.join(parts)}))", u) if parts else None

    def own_term(self, index: int) -> list[Cell]:
        """The contribution and share of a row that belongs to no group."""
        if index not in self._alone:
            return []
        row, line = self._first.rows[index], self._layout.budget + index
        return self._contribution(line, f"ABS(J{line})", row.contribution * row.counted)

    def write_groups(self, sheet: Sheet) -> None:
        """A line for each set of rows that enters the result as one term."""
        first = self._first
        terms = {index: term for term in first.terms for index in term.rows}
        for rows in self._shared:
            term = next((terms[index] for index in rows if index in terms), Term((), 0, math.inf))
            name = gettext("One error: %(name)s") % {"name": first.rows[rows[0]].source.shared}
            total = f"ABS({self._sum('J{0}', rows)})"
            self._write_group(sheet, name, rows, term, total, self._fewest_dof(rows))
        for term, errors in self._correlated:
            squares = [f"({self._sum('J{0}', rows)})^2" for rows in errors]
            covariances = [f"D{self._pairs[pair]}" for pair in self._pairs_of(term)]
            total = f"SQRT(MAX(0,{'+'.join(squares + covariances)}))"
            dof = f"MIN({','.join(map(self._own_dof, term.correlated))})"
            self._write_group(sheet, gettext("Correlated quantities"), term.rows, term, total, dof)

    def write_correlations(self, sheet: Sheet) -> None:
        if not self._pairs:
            return
        first, quantity = self._first, gettext("Quantity")
        sheet.section(gettext("Correlations"), quantity, quantity, "r", gettext("Covariance term"))
        for pair, line in self._pairs.items():
            effects = "*".join(self._layout.quantity(column, i) for i in pair for column in "GH")
            value = first.stated[pair] * math.prod(
                first.sensitivities[index] * first.inputs[index].u for index in pair
            )
            # What the two share is already in the sums of their shared errors.
            counted = ""
            for rows in self._errors:
                sides = [[index for index in rows if self._owners[index] == own] for own in pair]
                if all(sides):
                    counted += "-" + "*".join(f"({self._sum('J{0}', side)})" for side in sides)
                    value -= math.prod(sum(map(self._effect, side)) for side in sides)
            symbols = (first.inputs[index].symbol for index in pair)
            covariance = Live(f"2*(C{line}*{effects}{counted})", 2 * value)
            known = all(first.inputs[index].entries for index in pair)
            sheet.write(*symbols, Given(first.stated[pair]), covariance if known else None)

    def _write_group(
        self, sheet: Sheet, name: str, rows: Sequence[int], term: Term, total: str, dof: str
    ) -> None:
        symbols = ", ".join(dict.fromkeys(self._first.rows[index].quantity for index in rows))
        cells = self._contribution(sheet.line, total, term.contribution)
        sheet.write(symbols, name, *[None] * 8, Live(dof, term.dof, "dof"), *cells)

    def _contribution(self, line: int, formula: str, value: float) -> list[Cell]:
        u, cell = self._first.u, f"$B${self._layout.result + 1}"
        share = Live(f"IF({cell}=0,0,(L{line}/{cell})^2)", (value / u) ** 2 if u else 0, "share")
        return [Live(formula, value), share]

    def _fewest_dof(self, rows: Iterable[int]) -> str:
        lines = (self._layout.budget + index for index in rows)
        return f"MIN({','.join(f'IF(I{line}=1,K{line},{_INFINITE})' for line in lines)})"

    def _own_dof(self, quantity: int) -> str:
        u = self._layout.quantity("H", quantity)
        weights = (
            f"(({self._sum('G{0}*I{0}', rows)})/{u})^4/{self._fewest_dof(rows)}"
            for rows in self._errors_of(quantity)
        )
        return f"1/({'+'.join(weights)})"

    def _errors_of(self, quantity: int) -> list[list[int]]:
        own = (
            [index for index in rows if self._owners[index] == quantity] for rows in self._errors
        )
        return list(filter(None, own))

    def _pairs_of(self, term: Term) -> list[Pair]:
        return [pair for pair in self._pairs if set(pair) <= set(term.correlated)]

    def _effect(self, index: int) -> float:
        row = self._first.rows[index]
        return row.sensitivity * row.u * row.counted

    def _sum(self, form: str, rows: Iterable[int]) -> str:
        return "+".join(form.format(self._layout.budget + index) for index in rows)

    def _span(self, column: str) -> str:
        return f"{column}{self._layout.budget}:{column}{self._last}"
