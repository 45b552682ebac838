"""What can be known to be wrong with a method before any run uses it."""

import math
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from labuncert.gum import BudgetError, Place, formula
from labuncert.gum.errors import quote
from labuncert.methods.blanks import RESULT
from labuncert.methods.definition import (
    MAX_POINTS,
    Check,
    Condition,
    Definition,
    Measurand,
    Parameter,
    Reading,
    Summary,
    Table,
)
from labuncert.methods.measurand_validation import check_measurand
from labuncert.methods.points import largest_counts
from labuncert.methods.resolving.settings import read_parameter
from labuncert.methods.scope import Scope, require_known
from labuncert.text import RefusalError, message


def check_definition(definition: Definition) -> None:
    _check_keys(definition)
    for index, parameter in enumerate(definition.parameters):
        _check_parameter(parameter, ("parameters", index))
    for index, condition in enumerate(definition.conditions):
        _check_condition(definition, condition, ("conditions", index))
    for index, table in enumerate(definition.tables):
        _check_table(definition, table, ("tables", index))
    _check_size(definition)
    for index, item in enumerate(definition.items):
        place = ("items", index)
        if isinstance(item, Summary):
            require_known(item.of, [each.key for each in definition.measurands], (*place, "of"))
        elif not isinstance(item, Check):
            if item.table:
                require_known(item.table, [t.key for t in definition.tables], (*place, "table"))
            scope = Scope(definition, definition.table(item.table) if item.table else None)
            if isinstance(item, Measurand):
                check_measurand(scope, item, place)
            else:
                _check_reading(scope, item, place)


def _check_keys(definition: Definition) -> None:
    # Formulas name parameters and conditions alike; points are keyed by tables and checks alike.
    _require_distinct(
        [RESULT, *(each.key for each in (*definition.parameters, *definition.conditions))],
        ("parameters",),
    )
    checks = [item for item in definition.items if isinstance(item, Check)]
    _require_distinct([each.key for each in (*definition.tables, *checks)], ("tables",))
    for name in ("roles", "studies", "items"):
        _require_distinct([each.key for each in getattr(definition, name)], (name,))


def _require_distinct(keys: Iterable[str], place: Place) -> None:
    for key, count in Counter(map(formula.symbol_key, keys)).items():
        if count > 1:
            raise BudgetError(message("The key “%(key)s” is given twice.", key=quote(key)), place)


def _check_parameter(parameter: Parameter, place: Place) -> None:
    if (parameter.kind == "choice") != bool(parameter.options):
        raise BudgetError(message("A choice needs options, and nothing else has any."), place)
    _require_distinct([option.key for option in parameter.options], (*place, "options"))
    _require_order(parameter.minimum, parameter.maximum, (*place, "minimum"))
    try:
        read_parameter(parameter, parameter.default)
    except RefusalError as error:
        raise BudgetError(error.reason, (*place, "default")) from None


def _check_condition(definition: Definition, condition: Condition, place: Place) -> None:
    if bool(condition.count) == bool(condition.options):
        raise BudgetError(
            message("Give “%(one)s” or “%(other)s”.", one="options", other="count"), place
        )
    _require_distinct([option.key for option in condition.options], (*place, "options"))
    if condition.count:
        require_known(condition.count, [p.key for p in definition.parameters], (*place, "count"))
        counter = definition.parameter(condition.count)
        bounded = (counter.minimum or 0) >= 1 and counter.maximum is not None
        if counter.kind != "number" or counter.optional or not (counter.whole and bounded):
            problem = message(
                "A count needs a parameter that is a whole number, with a minimum of at least 1 "
                "and a maximum."
            )
            raise BudgetError(problem, (*place, "count"))


def _check_table(definition: Definition, table: Table, place: Place) -> None:
    _require_distinct([column.symbol for column in table.columns], (*place, "columns"))
    _require_distinct(table.over, (*place, "over"))
    for key in table.over:
        require_known(key, [each.key for each in definition.conditions], (*place, "over"))
    for index, column in enumerate(table.columns):
        if not column.symbol.strip():
            problem = message("“%(key)s” is missing.", key="symbol")
            raise BudgetError(problem, (*place, "columns", index, "symbol"))


def _check_size(definition: Definition) -> None:
    counts = largest_counts(definition)
    sizes = {each.key: counts.get(each.key, len(each.options)) for each in definition.conditions}
    if sum(math.prod(sizes[key] for key in table.over) for table in definition.tables) > MAX_POINTS:
        problem = message("A method may have up to %(limit)s points.", limit=MAX_POINTS)
        raise BudgetError(problem, ("tables",))


def _check_reading(scope: Scope, item: Reading, place: Place) -> None:
    if item.instrument:
        scope.require_role(item.instrument, (*place, "instrument"))
    for index, limit in enumerate(item.limits):
        own = (*place, "limits", index)
        if limit.when:
            scope.check_when(limit.when, (*own, "when"), with_result=False)
        for symbol in limit.columns:
            require_known(symbol, scope.columns, (*own, "columns"))
            for end in ("lower", "upper"):
                unit = scope.columns[symbol].unit
                scope.check_value(getattr(limit, end), unit, (*own, end), optional=True)
        _require_order(limit.lower, limit.upper, (*own, "lower"))


def _require_order(lower: object, upper: object, place: Place) -> None:
    if isinstance(lower, Decimal) and isinstance(upper, Decimal) and lower > upper:
        raise BudgetError(message("The lower limit is above the upper one."), place)
