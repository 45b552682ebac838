"""Decimal arithmetic, in which estimates are computed so that 10000000.2 − 10000000.1 is 0.1."""

import math
from collections.abc import Callable, Mapping
from decimal import Context, Decimal, DecimalException
from fractions import Fraction

from labuncert.gum import formula
from labuncert.gum.errors import BudgetError, quote, with_nearest
from labuncert.gum.unit_names import PI
from labuncert.text import Message, message

# Its range stays within that of a float, so that whatever does not overflow here converts.
EXACT = Context(prec=40, Emax=300, Emin=-300)
TOO_LARGE = message("A number in the calculation is too large.")


def to_decimal(fraction: Fraction) -> Decimal:
    """A fraction as a decimal: exactly, or else to 40 digits."""
    try:
        return EXACT.divide(fraction.numerator, fraction.denominator)
    except DecimalException:
        raise BudgetError(TOO_LARGE) from None


def _in_floats(function: Callable[..., float]) -> Callable[..., Decimal]:
    return lambda *arguments: Decimal(repr(function(*map(float, arguments))))


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    return EXACT.power(base, exponent) if exponent else Decimal(1)


def _tangent(angle: float) -> float:
    # No float is exactly a right angle, but the nearest ones mean it.
    if abs(math.cos(angle)) < 1e-15:
        raise ValueError(angle)
    return math.tan(angle)


OPERATIONS: Mapping[str, Callable[..., Decimal]] = {
    "+": EXACT.add,
    "-": EXACT.subtract,
    "*": EXACT.multiply,
    "/": EXACT.divide,
    "^": _power,
    "negate": EXACT.minus,
    "abs": EXACT.abs,
    "sqrt": EXACT.sqrt,
    "exp": EXACT.exp,
    "log": EXACT.ln,
    "log10": EXACT.log10,
    "tan": _in_floats(_tangent),
    **{name: _in_floats(getattr(math, name)) for name in ("sin", "cos", "asin", "acos", "atan")},
    "atan2": _in_floats(math.atan2),
}


def operate(operation: str, *arguments: Decimal) -> Decimal:
    """One operation of a formula, or a refusal that says why it has no value."""
    try:
        value = OPERATIONS[operation](*arguments)
    except (DecimalException, ValueError):
        raise BudgetError(_fault(operation, arguments)) from None
    if not value.is_finite():
        raise BudgetError(_fault(operation, arguments))
    return value


def _fault(operation: str, arguments: tuple[Decimal, ...]) -> Message:
    if (operation == "/" and not arguments[1]) or (operation == "^" and not arguments[0]):
        return message("The formula divides by zero with these values.")
    if operation == "^" and arguments[0] < 0 and arguments[1] != int(arguments[1]):
        return message("The formula raises a negative number to a fractional power.")
    if operation in formula.FUNCTIONS and operation != "exp":
        return message(
            "The formula takes %(function)s of %(value)s, which has no value.",
            function=operation,
            value=f"{float(arguments[0]):.6g}",
        )
    return TOO_LARGE


def operation_of(node: formula.Negation | formula.Operation | formula.Call) -> str:
    """The key in `OPERATIONS` of what a node does."""
    if isinstance(node, formula.Negation):
        return "negate"
    return node.operator if isinstance(node, formula.Operation) else node.function


def unknown_symbol(symbol: formula.Symbol, known: Mapping[str, object]) -> BudgetError:
    """The refusal of a name that stands for nothing."""
    problem = message("The symbol “%(symbol)s” is not defined.", symbol=quote(symbol.name))
    return BudgetError(with_nearest(problem, symbol.name, known), position=symbol.position)


def calculate(expression: str, values: Mapping[str, Decimal]) -> Decimal:
    """The value of a plain expression such as `nominal + 1`, with no units or uncertainty."""
    known = {formula.symbol_key(name): value for name, value in values.items()}
    stack: list[Decimal] = []
    for node in formula.walk(formula.parse_expression(expression)):
        if isinstance(node, formula.Constant):
            stack.append(node.value)
        elif isinstance(node, formula.Symbol):
            key = formula.symbol_key(node.name)
            if key not in known and not node.is_pi:
                raise unknown_symbol(node, values)
            stack.append(known[key] if key in known else to_decimal(PI))
        else:
            count = len(formula.operands(node))
            try:
                stack[-count:] = [operate(operation_of(node), *stack[-count:])]
            except BudgetError as error:
                raise BudgetError(error.problem, position=node.position) from None
    return stack[0]
