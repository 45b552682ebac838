"""Checking a measurand's budget by filling its blanks with stand-ins."""

from decimal import Decimal
from typing import Any

from labuncert import gum
from labuncert.gum import BudgetError, Place
from labuncert.gum.inputs import stated_correlations
from labuncert.gum.model import compile_model
from labuncert.gum.reporting import capabilities_of
from labuncert.instruments.terms import TERMS
from labuncert.methods.blanks import INSTRUMENT, RESULT, SIZE_KEYS, SourceBlank, expression_of
from labuncert.methods.definition import Measurand
from labuncert.methods.resolving.filling import declared
from labuncert.methods.scope import Scope, require_known
from labuncert.text import message


def check_measurand(scope: Scope, item: Measurand, place: Place) -> None:
    try:
        _check_quantities(scope, item)
        budget = gum.parse_budget(_with_stand_ins(scope, item))
        _check_reach(item, budget)
        _check_sources(scope, item, budget)
    except BudgetError as error:
        raise error.at(*place, "budget") from None
    if item.specimen:
        for symbol in filter(None, (*item.specimen.scaled, item.specimen.base)):
            require_known(symbol, item.budget.quantities, (*place, "specimen"))


def _check_quantities(scope: Scope, item: Measurand) -> None:
    quantities = item.budget.quantities
    for symbol, quantity in quantities.items():
        place = ("quantities", symbol)
        inherited = ["unit", "difference", "value", "readings"]
        if quantity.is_entered:
            if symbol not in scope.columns:
                problem = message(
                    "%(symbol)s has no value, and no column of readings has that symbol.",
                    symbol=symbol,
                )
                raise BudgetError(problem, place)
        elif quantity.correction:
            scope.require_role(quantity.correction, (*place, "correction"))
            read = [name for name, other in quantities.items() if not other.correction]
            require_known(quantity.correction.of, read, (*place, "correction", "of"))
            if _is_difference(scope, item, quantity.correction.of):
                problem = message(
                    "%(symbol)s is a difference, and a correction holds for what the instrument "
                    "showed. Enter both readings, and correct each.",
                    symbol=quantity.correction.of,
                )
                raise BudgetError(problem, (*place, "correction", "of"))
        else:
            inherited = []
        for key in inherited:
            if key in quantity.stated:
                problem = message("The key “%(key)s” is not known here.", key=key)
                raise BudgetError(problem, (*place, key))


def _is_difference(scope: Scope, item: Measurand, symbol: str) -> bool:
    quantity, column = item.budget.quantities[symbol], scope.columns.get(symbol)
    is_entered_as_one = quantity.is_entered and column and column.difference
    return bool(is_entered_as_one or quantity.stated.get("difference"))


def _with_stand_ins(scope: Scope, item: Measurand) -> dict[str, Any]:
    blank = item.budget
    quantities = {}
    for symbol, quantity in blank.quantities.items():
        stated = declared(blank, scope.columns, symbol)
        if quantity.is_entered:
            stated["readings"] = ["1", "2"]
        elif quantity.correction or expression_of(stated.get("value")) is not None:
            stated["value"] = "1"
        quantities[symbol] = {**stated, "sources": [*map(_source_stand_in, quantity.sources)]}
    result = {**blank.result.stated, "sources": [*map(_source_stand_in, blank.result.sources)]}
    document = {**blank.stated, "model": blank.model, RESULT: result, "quantities": quantities}
    if blank.limits is not None:
        far = {"lower": Decimal("-1e99"), "upper": Decimal("1e99")}
        document["limits"] = {
            key: far[key] if key in far and expression_of(value) is not None else value
            for key, value in blank.limits.items()
        }
    return document


def _source_stand_in(source: SourceBlank) -> dict[str, Any]:
    if source.kind == INSTRUMENT:
        return {**source.stated, "kind": "standard", "u": "1"}
    sizes = {key: "1" for key in SIZE_KEYS if expression_of(source.stated.get(key)) is not None}
    return {**source.stated, **sizes, "kind": source.kind, **({"s": "1"} if source.study else {})}


def _check_reach(item: Measurand, budget: gum.Budget) -> None:
    """Readings that were entered and then ignored would be dropped in silence."""
    model = compile_model(budget)
    stated_correlations(budget)
    capabilities_of(budget, model)
    for slot, (symbol, quantity) in enumerate(item.budget.quantities.items()):
        if (quantity.is_entered or quantity.correction) and slot not in model.used:
            problem = message(
                "%(symbol)s does not enter the result. Put it in the formula, or remove it.",
                symbol=symbol,
            )
            raise BudgetError(problem, ("quantities", symbol))
    if budget.paired and not any(quantity.readings for quantity in budget.quantities.values()):
        raise BudgetError(message("Paired rows need a quantity with readings."), ("paired",))


def _check_sources(scope: Scope, item: Measurand, budget: gum.Budget) -> None:
    blank, result_unit = item.budget, compile_model(budget).unit
    for symbol, quantity in blank.quantities.items():
        unit = budget.quantities[symbol].unit
        scope.check_value(quantity.stated.get("value"), unit, ("quantities", symbol, "value"))
    for end in ("lower", "upper"):
        value = (blank.limits or {}).get(end)
        scope.check_value(value, result_unit, ("limits", end), optional=True)
    for (place, owner, source), (_, parsed) in zip(blank.sources(), budget.sources(), strict=True):
        unit = result_unit if owner is None else budget.quantities[owner].unit
        if source.when:
            scope.check_when(source.when, (*place, "when"), with_result=True)
        for key in SIZE_KEYS:
            size_unit = parsed.relative or parsed.unit or unit
            scope.check_value(source.stated.get(key), size_unit, (*place, key))
        if source.study:
            studies = [study.key for study in scope.definition.studies]
            require_known(source.study, studies, (*place, "study"))
            _require_same_kind(scope.definition.study(source.study).unit, unit, (*place, "study"))
        elif parsed.unit and not parsed.relative:
            _require_same_kind(parsed.unit, unit, (*place, "unit"))
        if source.use:
            _check_instrument(scope, source, owner, budget, place)
        has_readings = budget.paired if owner is None else budget.quantities[owner].readings
        if source.uses_own_scatter and not has_readings:
            problem = message(
                "There are no readings here to take the scatter from. Put this source on an "
                "entered quantity, or calculate a result for each row."
            )
            raise BudgetError(problem, place)


def _check_instrument(
    scope: Scope, source: SourceBlank, owner: str | None, budget: gum.Budget, place: Place
) -> None:
    if source.use:
        scope.require_role(source.use, place)
    if source.term not in TERMS:
        problem = message(
            "“%(given)s” is not one of: %(choices)s.", given=source.term, choices=", ".join(TERMS)
        )
        raise BudgetError(problem, (*place, "term"))
    if source.at:
        require_known(source.at, budget.quantities, (*place, "at"))
        unit = compile_model(budget).unit if owner is None else budget.quantities[owner].unit
        _require_same_kind(budget.quantities[source.at].unit, unit, (*place, "at"))
    elif owner is None:
        problem = message("Say which quantity's readings the instrument showed.")
        raise BudgetError(problem, (*place, "at"))


def _require_same_kind(own: str | None, unit: str | None, place: Place) -> None:
    if (own or "") != (unit or ""):
        try:
            gum.convert(Decimal(1), own, unit, difference=True)
        except BudgetError as error:
            raise BudgetError(error.problem, place) from None
