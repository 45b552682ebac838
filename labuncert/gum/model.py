"""The measurement model, compiled to a list of steps over numbered slots."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from labuncert.gum import exact, formula
from labuncert.gum.budget import Budget
from labuncert.gum.dimensions import Step, Steps, Term, natural_unit
from labuncert.gum.errors import BudgetError, quote
from labuncert.gum.formula import symbol_key
from labuncert.gum.results import BudgetWarning
from labuncert.gum.temperature import thermal_of
from labuncert.gum.unit_names import PI
from labuncert.gum.units import Unit, display_unit, parse_unit
from labuncert.text import message

MAX_STEPS = 3000


@dataclass(frozen=True, eq=False)
class Model:
    """The first slots hold the quantities in their own units, in the order of the file."""

    symbol: str
    unit: str
    inputs: tuple[str, ...]
    input_units: tuple[str, ...]
    size: int
    constants: Mapping[int, Decimal]
    nominals: Mapping[int, int]  # slots for a proportional influence's estimate, and its own slot
    steps: tuple[Step, ...]
    output: int  # the slot of the result, in its unit
    used: frozenset[int]  # the slots that lead to the result
    varying: frozenset[int]  # the slots that depend on a quantity with sources
    warnings: tuple[BudgetWarning, ...]

    def run(self, inputs: Sequence[Decimal]) -> list[Decimal]:
        """The value of every slot."""
        values = [*inputs, *[Decimal(0)] * (self.size - len(inputs))]
        for slot, constant in self.constants.items():
            values[slot] = constant
        for slot, own in self.nominals.items():
            values[slot] = values[own]
        for slot, operation, operands, equation, position in self.steps:
            try:
                values[slot] = exact.operate(operation, *[values[index] for index in operands])
            except BudgetError as error:
                raise BudgetError(error.problem, ("model", equation), position=position) from None
        return values


class _Declared(NamedTuple):
    """All that compiling needs to know of a quantity, and so the key under which it is cached."""

    symbol: str
    unit: str | None
    difference: bool | None
    proportional: bool
    uncertain: bool


def compile_model(budget: Budget) -> Model:
    """A budget's model with its symbols resolved and its units checked."""
    quantities = tuple(
        (symbol, quantity.unit, quantity.difference, quantity.proportional, bool(quantity.sources))
        for symbol, quantity in budget.quantities.items()
    )
    result = budget.result
    return _compile(budget.model, quantities, result.unit, result.difference, budget.units)


@lru_cache(maxsize=256)
def _compile(
    texts: tuple[str, ...],
    quantities: tuple[tuple[str, str | None, bool | None, bool, bool], ...],
    result_unit: str | None,
    difference: bool | None,
    units: str,
) -> Model:
    declared = [_Declared(*quantity) for quantity in quantities]
    with_units = units != "labels" and any([result_unit, *(q.unit for q in declared)])
    compiler = _Compiler(declared, with_units=with_units)
    equations = formula.parse_model(texts)
    term = [compiler.equation(index, equation) for index, equation in enumerate(equations)][-1]
    steps = compiler.steps
    steps.position = None
    if with_units:
        unit = _unit(result_unit, "result") if result_unit else compiler.unit_for(term)
        output, spelling = steps.result(term, unit, difference), str(unit)
    else:
        output, spelling = term.slot, (result_unit or "").strip()
    output = compiler.with_influences(output)
    needed, used = _leading_to(output, steps.steps)
    varying = {slot for slot, quantity in enumerate(declared) if quantity.uncertain}
    for step in needed:
        if not varying.isdisjoint(step.operands):
            varying.add(step.slot)
    return Model(
        symbol=equations[-1].symbol,
        unit=spelling,
        inputs=tuple(q.symbol for q in declared),
        input_units=tuple(display_unit(q.unit) if with_units else q.unit or "" for q in declared),
        size=steps.size,
        constants=steps.constants,
        nominals=compiler.nominals,
        steps=needed,
        output=output,
        used=used,
        varying=frozenset(varying),
        warnings=tuple(BudgetWarning(code, text) for code, text in steps.suspicions.items()),
    )


def _unit(text: str | None, *place: str) -> Unit:
    try:
        return parse_unit(text)
    except BudgetError as error:
        raise error.at(*place, "unit") from None


def _leading_to(output: int, steps: list[Step]) -> tuple[tuple[Step, ...], frozenset[int]]:
    used = {output}
    for step in reversed(steps):
        if step.slot in used:
            used.update(step.operands)
    return tuple(step for step in steps if step.slot in used), frozenset(used)


class _Compiler:
    def __init__(self, declared: list[_Declared], *, with_units: bool) -> None:
        self.steps = Steps(len(declared), with_units=with_units)
        self.nominals: dict[int, int] = {}
        self._declared = declared
        self._terms: dict[str, Term] = {}
        for slot, (symbol, spelling, difference, _, _) in enumerate(declared):
            self._claim(symbol, "quantities", symbol)
            unit = _unit(spelling if with_units else None, "quantities", symbol)
            thermal = thermal_of(symbol, unit, difference)
            self._terms[symbol_key(symbol)] = Term(
                slot, unit, thermal, bare=not unit.factors, unstated=not spelling
            )

    def equation(self, index: int, equation: formula.Equation) -> Term:
        self.steps.equation = index
        stack: list[Term] = []
        for node in formula.walk(equation.expression):
            self.steps.position = node.position
            try:
                stack.append(self._term(node, stack))
            except BudgetError as error:
                if error.place:
                    raise
                raise BudgetError(error.problem, ("model", index), position=node.position) from None
        self._claim(equation.symbol, "model", index)
        self._terms[symbol_key(equation.symbol)] = stack[0]
        return stack[0]

    def unit_for(self, term: Term) -> Unit:
        """The unit of a result that names none: an input's own, if it comes out in that."""
        own = (self._terms[symbol_key(quantity.symbol)].unit for quantity in self._declared)
        return term.unit if term.unit in own else natural_unit(term.unit)

    def with_influences(self, output: int) -> int:
        """Scale the result by x/x̂ for each proportional influence, whose sensitivity is so y/x."""
        for slot, quantity in enumerate(self._declared):
            if quantity.proportional:
                term = self._terms[symbol_key(quantity.symbol)]
                term.thermal.as_factor()
                offset = term.thermal.owed / term.unit.scale
                nominal = self.steps.reserve()
                self.nominals[nominal] = slot
                parts = self.steps.shift(slot, offset), self.steps.shift(nominal, offset)
                output = self.steps.emit("*", output, self.steps.emit("/", *parts))
        return output

    def _claim(self, symbol: str, *place: str | int) -> None:
        if symbol_key(symbol) in self._terms:
            problem = message("The symbol “%(symbol)s” is defined twice.", symbol=quote(symbol))
            raise BudgetError(problem, place)

    def _term(self, node: formula.Expression, stack: list[Term]) -> Term:
        if self.steps.size > MAX_STEPS:
            problem = message("The model has more than %(limit)s operations.", limit=MAX_STEPS)
            raise BudgetError(problem)
        if isinstance(node, formula.Constant):
            return self.steps.number(node.value)
        if isinstance(node, formula.Symbol):
            return self._symbol(node)
        terms = [stack.pop() for _ in formula.operands(node)]
        return self.steps.apply(exact.operation_of(node), *reversed(terms))

    def _symbol(self, node: formula.Symbol) -> Term:
        term = self._terms.get(symbol_key(node.name))
        if term is None:
            if node.is_pi:
                return self.steps.number(exact.to_decimal(PI), is_pi=True)
            raise exact.unknown_symbol(node, self._terms)
        if term.slot < len(self._declared) and self._declared[term.slot].proportional:
            problem = message(
                "%(symbol)s is in the formula and is marked as proportional too, "
                "which would count it twice.",
                symbol=node.name,
            )
            raise BudgetError(problem, ("quantities", self._declared[term.slot].symbol))
        return term
