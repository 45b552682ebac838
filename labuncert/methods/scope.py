"""What an item of a method may refer to, and the checks that its references hold."""

from collections.abc import Collection

from labuncert.gum import BudgetError, Place, display_unit, formula
from labuncert.gum.errors import quote, with_nearest
from labuncert.gum.fields import FieldError, read_number
from labuncert.methods.blanks import RESULT, Use, When, expression_of
from labuncert.methods.definition import Condition, Definition, Parameter, Table
from labuncert.text import message


def require_known(key: str, known: Collection[str], place: Place) -> None:
    if key not in known:
        problem = message("“%(key)s” is not defined in this method.", key=quote(key))
        raise BudgetError(with_nearest(problem, key, known), place)


class Scope:
    """The parameters, and the columns and conditions of the item's table."""

    def __init__(self, definition: Definition, table: Table | None) -> None:
        self.definition = definition
        self.columns = table.by_symbol if table else {}
        self.variables: dict[str, Parameter | Condition] = {
            each.key: each for each in definition.parameters if each.kind != "text"
        }
        self.variables |= {key: definition.condition(key) for key in (table.over if table else ())}

    def require_role(self, use: Use, place: Place) -> None:
        require_known(use.role, [role.key for role in self.definition.roles], (*place, "role"))

    def check_value(
        self, value: object, unit: str | None, place: Place, *, optional: bool = False
    ) -> None:
        """A formula such as `=nominal + 1` has no units, so nothing in it may need converting."""
        expression = expression_of(value)
        if expression is None:
            return
        try:
            names = formula.expression_symbols(formula.parse_expression(expression))
        except BudgetError as error:
            raise error.at(*place) from None
        for name in names:
            variable = self._number(name, place, optional=optional)
            if variable.unit and display_unit(variable.unit) != display_unit(unit):
                problem = message(
                    "“%(name)s” is in %(own)s, but is used here as a number in “%(unit)s”. "
                    "Give both the same unit.",
                    name=name,
                    own=variable.unit,
                    unit=unit or "1",
                )
                raise BudgetError(problem, place)

    def check_when(self, when: When, place: Place, *, with_result: bool) -> None:
        options: list[str] = []
        if not (with_result and when.of == RESULT):
            require_known(when.of, self.variables, (*place, "of"))
            options = [option.key for option in self.variables[when.of].options]
            if not options or when.at_least is not None or when.below is not None:
                self._number(when.of, (*place, "of"), optional=False)
        for text in when.compared:
            if options:
                require_known(text, options, place)
                continue
            try:
                read_number(text)
            except FieldError as error:
                raise BudgetError(error.problem, place) from None

    def _number(self, name: str, place: Place, *, optional: bool) -> Parameter | Condition:
        require_known(name, self.variables, place)
        variable = self.variables[name]
        if any(option.value is None for option in variable.options):
            problem = message("Give every option of “%(name)s” a number.", name=name)
            raise BudgetError(problem, place)
        if isinstance(variable, Parameter) and variable.optional and not optional:
            problem = message(
                "“%(name)s” may be left empty, so only a limit can use it.", name=name
            )
            raise BudgetError(problem, place)
        return variable
