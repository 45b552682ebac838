"""Formulas, parsed into a checked syntax tree and never executed."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from labuncert.gum.errors import BudgetError, quote, with_nearest
from labuncert.gum.fields import FieldError, read_number
from labuncert.text import Message, message

MAX_EQUATIONS = 100
MAX_LENGTH = 4000
MAX_NESTING = 40
MAX_CHAIN = 250

# Each function with the number of its arguments.
FUNCTIONS = {
    **dict.fromkeys(["sqrt", "exp", "log", "log10", "abs"], 1),
    **dict.fromkeys(["sin", "cos", "tan", "asin", "acos", "atan"], 1),
    "atan2": 2,
}
# A spreadsheet's LOG is to base 10 and its ATAN2 takes x first, so those two are not spellings.
_SPELLINGS = {
    **{name.upper(): name for name in FUNCTIONS if name not in ("log", "atan2")},
    **{f"arc{name[1:]}": name for name in ("asin", "acos", "atan")},
    "ln": "log",
    "LN": "log",
    "lg": "log10",
}

Operator: TypeAlias = Literal["+", "-", "*", "/", "^"]


@dataclass(frozen=True)
class Constant:
    """A number. In every node, `position` is its character in the formula, counted from 0."""

    value: Decimal
    position: int


@dataclass(frozen=True)
class Symbol:
    """A quantity, an earlier equation's left side, or π."""

    name: str
    position: int

    @property
    def is_pi(self) -> bool:
        """Whether this is π, as it is unless the budget has a quantity of this name."""
        return symbol_key(self.name) in ("pi", "π")


@dataclass(frozen=True)
class Negation:
    operand: "Expression"
    position: int


@dataclass(frozen=True)
class Operation:
    operator: Operator
    left: "Expression"
    right: "Expression"
    position: int


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Expression", ...]
    position: int


Expression: TypeAlias = Constant | Symbol | Negation | Operation | Call


@dataclass(frozen=True)
class Equation:
    symbol: str
    expression: Expression


@lru_cache(maxsize=4096)
def symbol_key(symbol: str) -> str:
    """One spelling for symbols that look alike: µ and μ, ∆ and Δ, m₀ and m0, ｘ and x."""
    return unicodedata.normalize("NFKC", symbol.strip()).translate(_LOOK_ALIKES)


def parse_model(model: Sequence[str]) -> tuple[Equation, ...]:
    """The equations of a model; the last one gives the result."""
    if len(model) > MAX_EQUATIONS:
        problem = message("At most %(limit)s entries are allowed.", limit=MAX_EQUATIONS)
        raise BudgetError(problem, ("model",))
    equations = []
    for index, text in enumerate(model):
        try:
            equations.append(parse_equation(text))
        except BudgetError as error:
            raise error.at("model", index) from None
    return tuple(equations)


@lru_cache(maxsize=512)
def parse_equation(text: str) -> Equation:
    """An equation such as `y = a * b`."""
    return _Parser(text).equation()


@lru_cache(maxsize=512)
def parse_expression(text: str) -> Expression:
    """An expression such as `nominal + 1`."""
    return _Parser(text).whole()


def input_symbols(model: Sequence[str]) -> tuple[str, ...]:
    """The quantities that a model needs, in the order in which they first appear."""
    seen: set[str] = set()
    inputs = []
    for equation in parse_model(model):
        for symbol in expression_symbols(equation.expression):
            if symbol_key(symbol) not in seen:
                seen.add(symbol_key(symbol))
                inputs.append(symbol)
        seen.add(symbol_key(equation.symbol))
    return tuple(inputs)


def expression_symbols(expression: Expression) -> tuple[str, ...]:
    """The names in an expression, other than π, in order."""
    nodes = walk(expression)
    return tuple(dict.fromkeys(n.name for n in nodes if isinstance(n, Symbol) and not n.is_pi))


def operands(node: Expression) -> tuple[Expression, ...]:
    """The nodes directly below a node."""
    if isinstance(node, Operation):
        return node.left, node.right
    if isinstance(node, Negation):
        return (node.operand,)
    return node.arguments if isinstance(node, Call) else ()


def walk(expression: Expression) -> Iterator[Expression]:
    """Every node from left to right, each after its operands."""
    pending, nodes = [expression], []
    while pending:
        nodes.append(pending.pop())
        pending.extend(operands(nodes[-1]))
    return reversed(nodes)


_LOOK_ALIKES = str.maketrans("∆′’", "Δ''")
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
FROM_SUPERSCRIPT = str.maketrans(SUPERSCRIPTS, "0123456789-")
# One character for one, so that positions hold: full-width forms, and signs as they are typeset.
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "−–×·⋅∙∗÷∕", "--*****//"
)
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    |(?P<power>⁻?[{SUPERSCRIPTS[:-1]}]+)
    |(?P<name>(?:[^\W\d]|∆)(?:[^\W{SUPERSCRIPTS}]|[∆'′’″\u0300-\u036f])*)
    |(?P<sign>\*\*|\S)""",
    re.VERBOSE,
)
_OPERATORS: dict[str, Operator] = {"+": "+", "-": "-", "*": "*", "/": "/"}
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class _Token(NamedTuple):
    kind: str | None
    text: str
    position: int


class _Parser:
    """Recursive descent. Powers bind tightest and from the right, so -x^2 is -(x^2)."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise BudgetError(
                message("This text is longer than %(limit)s characters.", limit=MAX_LENGTH)
            )
        matches = _TOKEN.finditer(text.translate(_PLAIN))
        tokens = [_Token(match.lastgroup, match[0], match.start()) for match in matches]
        self._tokens = [_Token("end", "", len(text)), *reversed(tokens)]
        self._nesting = 0

    def equation(self) -> Equation:
        symbol = self._tokens.pop()
        if symbol.kind != "name" or not self._take("="):
            problem = message("An equation begins with one symbol and =, as in y = a * b.")
            raise BudgetError(problem, position=symbol.position)
        return Equation(symbol.text, self.whole())

    def whole(self) -> Expression:
        expression = self._sum()
        if self._tokens[-1].kind != "end":
            raise self._unexpected()
        depths: dict[int, int] = {}
        for node in walk(expression):
            depths[id(node)] = 1 + max((depths[id(below)] for below in operands(node)), default=0)
        if depths[id(expression)] > MAX_CHAIN:
            problem = message(
                "The formula chains more than %(limit)s operations. Split it into equations.",
                limit=MAX_CHAIN,
            )
            raise BudgetError(problem)
        return expression

    def _take(self, *signs: str) -> _Token | None:
        return self._tokens.pop() if self._tokens[-1].text in signs else None

    def _sum(self) -> Expression:
        left = self._product()
        while sign := self._take("+", "-"):
            left = Operation(_OPERATORS[sign.text], left, self._product(), sign.position)
        return left

    def _product(self) -> Expression:
        left = self._signed()
        while sign := self._take("*", "/"):
            left = Operation(_OPERATORS[sign.text], left, self._signed(), sign.position)
        return left

    def _signed(self) -> Expression:
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise self._refusal(
                message("The formula is nested more than %(limit)s deep.", limit=MAX_NESTING)
            )
        if sign := self._take("+", "-"):
            operand = self._signed()
            signed = Negation(operand, sign.position) if sign.text == "-" else operand
        else:
            signed = self._power()
        self._nesting -= 1
        return signed

    def _power(self) -> Expression:
        base = self._operand()
        if self._tokens[-1].kind == "power":
            raised = self._tokens.pop()
            exponent = self._constant(raised.text.translate(FROM_SUPERSCRIPT), raised.position)
            return Operation("^", base, exponent, raised.position)
        if sign := self._take("^", "**"):
            return Operation("^", base, self._signed(), sign.position)
        return base

    def _operand(self) -> Expression:
        if root := self._take("√"):
            return Call("sqrt", (self._plain_operand(),), root.position)
        return self._plain_operand()

    def _plain_operand(self) -> Expression:
        if opening := self._take(*_CLOSING):
            inner = self._sum()
            self._close(opening)
            return inner
        token = self._tokens[-1]
        if token.kind not in ("number", "name"):
            raise self._refusal(message("A number, a symbol or a bracket is expected here."))
        self._tokens.pop()
        if token.kind == "number":
            return self._constant(token.text, token.position)
        if opening := self._take("("):
            return self._call(token, opening)
        return Symbol(token.text, token.position)

    def _constant(self, text: str, position: int) -> Expression:
        try:
            constant = Constant(read_number(text.removeprefix("-")), position)
        except FieldError as error:
            raise BudgetError(error.problem, position=position) from None
        return Negation(constant, position) if text.startswith("-") else constant

    def _call(self, name: _Token, opening: _Token) -> Call:
        function = _SPELLINGS.get(name.text, name.text)
        if function not in FUNCTIONS:
            problem = message(
                "“%(name)s” is not a function. To multiply, write * before the bracket.",
                name=quote(name.text),
            )
            nearest = with_nearest(problem, name.text.replace("LOG", "log10"), [*FUNCTIONS, "ln"])
            raise BudgetError(nearest, position=name.position)
        arguments = [self._sum()]
        while self._take(","):
            arguments.append(self._sum())
        self._close(opening)
        if len(arguments) != FUNCTIONS[function]:
            problem = message(
                "The number of values that %(name)s takes is %(count)s.",
                name=name.text,
                count=FUNCTIONS[function],
            )
            raise BudgetError(problem, position=name.position)
        return Call(function, tuple(arguments), name.position)

    def _close(self, opening: _Token) -> None:
        if self._tokens[-1].kind == "end":
            raise BudgetError(message("This bracket is not closed."), position=opening.position)
        if not self._take(_CLOSING[opening.text]):
            raise self._unexpected()

    def _unexpected(self) -> BudgetError:
        token = self._tokens[-1]
        if token.kind in ("number", "name") or token.text in _CLOSING:
            problem = message(
                "An operator is missing before “%(text)s”. To multiply, write *.",
                text=quote(token.text),
            )
        else:
            problem = message("“%(text)s” cannot stand here in a formula.", text=quote(token.text))
        return self._refusal(problem)

    def _refusal(self, problem: Message) -> BudgetError:
        return BudgetError(problem, position=self._tokens[-1].position)
