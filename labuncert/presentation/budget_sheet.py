"""The live part of a worksheet: the result, the quantities, the budget and the readings."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from django.utils.translation import gettext
from xlsxwriter.utility import xl_col_to_name

from labuncert import gum
from labuncert.gum import derivatives
from labuncert.gum.budget import PARTS
from labuncert.gum.formula import symbol_key
from labuncert.gum.propagation import propagate
from labuncert.gum.type_a import RANGE_METHOD
from labuncert.presentation.cell_formulas import model_formulas, number
from labuncert.presentation.names import DISTRIBUTION_NAMES, quantity_name
from labuncert.presentation.sheet import INFINITE, Cell, Given, Live, Sheet
from labuncert.presentation.sheet_terms import Layout, Terms

_DIVISORS = {
    "rectangular": "SQRT(3)",
    "triangular": "SQRT(6)",
    "arcsine": "SQRT(2)",
    "resolution": "2*SQRT(3)",
}
_SECTION = 3  # the lines before a section's first row
_RESULT_LINES = 5


class _Column(NamedTuple):
    heading: str
    cells: Sequence[Cell]


class BudgetSheet:
    """Every line's number is settled first, because formulas refer to lines below their own."""

    def __init__(self, sheet: Sheet, evaluation: gum.Evaluation) -> None:
        self._sheet, self._evaluation = sheet, evaluation
        self._first = first = propagate(evaluation.budget)
        self._numbers = {item.symbol: index for index, item in enumerate(first.inputs)}
        result = sheet.line + _SECTION
        quantities = result + _RESULT_LINES + _SECTION
        self._layout = Layout(result, quantities, quantities + len(first.inputs) + _SECTION)
        self._terms = Terms(first, self._layout)
        self._readings_line = self._terms.end + _SECTION
        self._columns: list[_Column] = []
        self._spans: dict[str, str] = {}  # the range of a quantity's readings, or the rows' results

    def write(self) -> None:
        value, sensitivities = self._model()
        self._write_result(value)
        self._write_quantities(sensitivities)
        self._write_budget()
        self._terms.write_correlations(self._sheet)
        if self._columns:
            headings = (column.heading for column in self._columns)
            self._sheet.section(gettext("Readings"), gettext("Row"), *headings)
            for row, cells in enumerate(zip_longest(*(each.cells for each in self._columns)), 1):
                self._sheet.write(str(row), *cells)

    def _add_column(self, symbol: str, unit: str, cells: Sequence[Cell]) -> str:
        """A column under "Readings". It gives the range of its cells."""
        self._columns.append(_Column(f"{symbol} ({unit})" if unit else symbol, cells))
        letter, top = xl_col_to_name(len(self._columns)), self._readings_line
        return f"{letter}{top}:{letter}{top + len(cells) - 1}"

    def _model(self) -> tuple[str, list[str]]:
        """Formulas for the result and the sensitivities: of paired rows, the means of the rows'."""
        first, budget = self._first, self._evaluation.budget
        cells = []
        for index, (item, quantity) in enumerate(
            zip(first.inputs, budget.quantities.values(), strict=False)
        ):
            cells.append(self._layout.quantity("D", index))
            if quantity.readings:
                readings = [Given(reading) for reading in quantity.readings]
                self._spans[item.symbol] = self._add_column(item.symbol, item.unit, readings)
                if budget.paired and not quantity.proportional:
                    cells[-1] = xl_col_to_name(len(self._columns)) + "#"
        value, sensitivities = model_formulas(first.model, cells)
        if not budget.paired:
            return value, sensitivities

        def by_row(formula: str, values: Sequence[float]) -> list[Cell]:
            lines = enumerate(values, self._readings_line)
            return [Live(formula.replace("#", str(line)), each) for line, each in lines]

        result = first.result
        results = by_row(value, list(map(float, result.series.readings)))
        self._spans[result.symbol] = self._add_column(result.symbol, result.unit, results)
        slopes = [derivatives.sensitivities(first.model, point) for point in first.points]
        for index, item in enumerate(first.inputs[:-1]):
            if item.entries:
                column = by_row(sensitivities[index], [row[index] for row in slopes])
                span = self._add_column(f"∂{result.symbol}/∂{item.symbol}", "", column)
                sensitivities[index] = f"AVERAGE({span})"
        return f"AVERAGE({self._spans[result.symbol]})", sensitivities

    def _write_result(self, value: str) -> None:
        sheet, evaluation, unit = self._sheet, self._evaluation, self._evaluation.unit
        u, dof, k = (f"B{self._layout.result + offset}" for offset in (1, 2, 3))
        sheet.section(gettext("Measurement result"), "", gettext("Value"), gettext("Unit"))
        sheet.write(evaluation.symbol, Live(value, evaluation.value), unit)
        sheet.write(gettext("Combined standard uncertainty"), self._terms.combined(), unit)
        sheet.write(gettext("Effective degrees of freedom"), self._terms.effective_dof())
        sheet.write(gettext("Coverage factor"), self._coverage_factor(dof))
        sheet.write(gettext("Expanded uncertainty"), Live(f"{k}*{u}", evaluation.U), unit)

    def _coverage_factor(self, dof: str) -> Cell:
        k, p = self._evaluation.k, self._evaluation.p
        if p is None:
            return Given(k)
        tails = f"1-{number(p)}"
        # TINV truncates as GUM G.4.1 does, but takes neither less than 1 nor infinity.
        few = f"SQRT({dof}*(1/BETAINV({tails},{dof}/2,0.5)-1))"
        some = f"TINV({tails},INT({dof}*(1+1E-9)))"
        many = f"NORMSINV(1-({tails})/2)"
        return Live(f"IF({dof}*(1+1E-9)<1,{few},IF({dof}<1E+7,{some},{many}))", k)

    def _write_quantities(self, sensitivities: list[str]) -> None:
        self._sheet.section(
            gettext("Quantities"),
            gettext("Quantity"),
            gettext("Name"),
            gettext("Unit"),
            gettext("Estimate"),
            "n",
            "s",
            gettext("Sensitivity"),
            gettext("Standard uncertainty"),
        )
        for index, item in enumerate(self._first.inputs):
            span, series = self._spans.get(item.symbol), item.series
            estimate: Cell = Given(series.mean)
            if item is self._first.result:
                estimate = Live(f"B{self._layout.result}", float(series.mean))
            elif span:
                estimate = Live(f"AVERAGE({span})", float(series.mean))
            slope = Live([*sensitivities, "1"][index], self._first.sensitivities[index])
            self._sheet.write(
                item.symbol,
                quantity_name(self._evaluation, item.symbol),
                item.unit,
                estimate,
                Live(f"COUNT({span})", len(series.readings)) if span else None,
                None if series.s is None else Live(f"STDEV({span})", series.s),
                slope if item.entries else None,
                None if item is self._first.result else self._terms.own_u(index),
            )

    def _write_budget(self) -> None:
        self._sheet.section(
            gettext("Uncertainty budget"),
            gettext("Quantity"),
            gettext("Source"),
            gettext("Type, distribution"),
            gettext("Size"),
            gettext("Unit"),
            gettext("Divisor"),
            gettext("Standard uncertainty"),
            gettext("Sensitivity"),
            gettext("Counted (1 or 0)"),
            "c·u",
            "ν",
            gettext("Contribution"),
            gettext("Share"),
        )
        for index, row in enumerate(self._first.rows):
            self._sheet.write(*self._row(index, row), *self._terms.own_term(index))
        self._terms.write_groups(self._sheet)

    def _row(self, index: int, row: gum.Row) -> Iterator[Cell]:
        component, line = row.component, self._layout.budget + index
        quantity = self._numbers[row.quantity]
        size, dof = self._size_and_dof(row)
        yield from (row.quantity, gum.source_label(row.source))
        yield f"{component.evaluation_type}, {DISTRIBUTION_NAMES[component.distribution]}"
        yield from (size, component.stated_unit, self._divisor(row))
        yield Live(f"D{line}/F{line}{self._to_own_unit(row)}", row.u)
        yield Live(self._layout.quantity("G", quantity), row.sensitivity)
        yield self._counted(index, row)
        yield Live(f"H{line}*G{line}*I{line}", row.sensitivity * row.u * row.counted)
        yield dof

    def _size_and_dof(self, row: gum.Row) -> tuple[Cell, Cell]:
        source, component = row.source, row.component
        given_dof = Given(min(row.dof, INFINITE), "given dof")
        if source.size is not None:
            return Given(source.size), given_dof
        quantity = self._numbers[row.quantity]
        n = self._layout.quantity("E", quantity)
        if source.groups:
            spans = [
                self._add_column(
                    gettext("%(symbol)s, earlier series %(number)s")
                    % {"symbol": row.quantity, "number": count},
                    component.stated_unit,
                    [Given(reading) for reading in group],
                )
                for count, group in enumerate(source.groups, 1)
            ]
            dof = "+".join(f"COUNT({span})-1" for span in spans)
            s = f"SQRT(({'+'.join(f'DEVSQ({span})' for span in spans)})/({dof}))"
        elif source.by == "range":
            span = self._spans[row.quantity]
            coefficient, dof = (
                f"CHOOSE({n}-1,{','.join(map(number, column))})"
                for column in zip(*RANGE_METHOD.values(), strict=True)
            )
            s = f"(MAX({span})-MIN({span}))/{coefficient}"
        else:
            s, dof = self._layout.quantity("F", quantity), f"{n}-1"
        stated = source.dof is not None or source.reliability is not None
        return Live(s, float(component.stated_size)), given_dof if stated else Live(
            dof, row.dof, "dof"
        )

    def _divisor(self, row: gum.Row) -> Cell:
        source, divisor = row.source, row.component.divisor
        if source.kind in _DIVISORS:
            return Live(_DIVISORS[source.kind], divisor)
        if source.beta is not None:
            return Live(f"SQRT(6/(1+{number(float(source.beta))}^2))", divisor)
        if scatter := row.component.scatter:
            counted = source.averaged is None and row.quantity in self._spans
            n = self._layout.quantity("E", self._numbers[row.quantity])
            return Live(f"SQRT({n if counted else scatter.averaged})", divisor)
        return Given(divisor)

    def _to_own_unit(self, row: gum.Row) -> str:
        """The factor from a size as stated to one in the quantity's unit."""
        source = row.source
        if source.relative:
            estimate = self._layout.quantity("D", self._numbers[row.quantity])
            return f"*{PARTS[source.relative]:f}*ABS({estimate})"
        if row.component.stated_unit == row.unit:
            return ""
        factor = gum.convert(Decimal(1), source.unit, row.unit, difference=True)
        return "" if factor == 1 else f"*{number(float(factor))}"

    def _counted(self, index: int, row: gum.Row) -> Cell:
        """Of rivals, the largest counts, and of equals the first."""
        top = self._layout.budget
        comparisons = [
            f"G{top + index}{'>' if other < index else '>='}G{top + other}"
            for other, rival in enumerate(self._first.rows if row.source.larger_of else ())
            if other != index
            and rival.quantity == row.quantity
            and symbol_key(rival.source.larger_of or "") == symbol_key(row.source.larger_of or "")
        ]
        if not comparisons:
            return Given(1)
        return Live(f"IF(AND({','.join(comparisons)}),1,0)", float(row.counted))
