"""A compiled model and its derivatives as spreadsheet formulas, with its conversions of units."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from labuncert.gum.model import Model

LONGEST_FORMULA = 8000  # Excel takes 8192 characters

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


class _Formula(NamedTuple):
    text: str
    binding: int = _ATOM


# A form with the binding of its whole. In it, {a} and {b} stand for the operands and {y} for the
# step's value. After the colon is the binding that a piece needs there to go without brackets.
_Form = tuple[str, int]

_VALUES: Mapping[str, _Form] = {
    "+": ("{a:0}+{b:1}", _SUM),
    "-": ("{a:0}-{b:1}", _SUM),
    "*": ("{a:1}*{b:2}", _PRODUCT),
    "/": ("{a:1}/{b:2}", _PRODUCT),
    "^": ("{a:3}^{b:3}", _POWER),
    "negate": ("-{a:3}", _SUM),  # to a spreadsheet, -a^2 is (-a)^2
    "log": ("LN({a:0})", _ATOM),
    "atan2": ("ATAN2({b:0},{a:0})", _ATOM),  # and ATAN2 takes x first
    **{
        name: (name.upper() + "({a:0})", _ATOM)
        for name in ("abs", "sqrt", "exp", "log10", "sin", "cos", "tan", "asin", "acos", "atan")
    },
}
# The chain rule: the result's derivative by each operand, where {d} is its derivative by the step.
_SAME, _OPPOSITE = ("{d:1}", _PRODUCT), ("-{d:3}", _SUM)
_DERIVATIVES: Mapping[str, Sequence[_Form]] = {
    "+": (_SAME, _SAME),
    "-": (_SAME, _OPPOSITE),
    "negate": (_OPPOSITE,),
    **{
        operation: [(form, _PRODUCT) for form in forms]
        for operation, forms in {
            "*": ("{d:1}*{b:2}", "{d:1}*{a:2}"),
            "/": ("{d:1}/{b:2}", "-{d:3}*{a:2}/{b:3}^2"),
            "^": (
                "{d:1}*{b:2}*IF({b:0}=1,1,{a:3}^({b:0}-1))",
                "{d:1}*IF({y:0}=0,0,{y:1}*LN({a:0}))",
            ),
            "abs": ("{d:1}*IF({a:0}<0,-1,1)",),
            "sqrt": ("{d:1}/(2*{y:2})",),
            "exp": ("{d:1}*{y:2}",),
            "log": ("{d:1}/{a:2}",),
            "log10": ("{d:1}/({a:1}*LN(10))",),
            "sin": ("{d:1}*COS({a:0})",),
            "cos": ("-{d:3}*SIN({a:0})",),
            "tan": ("{d:1}/COS({a:0})^2",),
            "asin": ("{d:1}/SQRT(1-{a:3}^2)",),
            "acos": ("-{d:3}/SQRT(1-{a:3}^2)",),
            "atan": ("{d:1}/(1+{a:3}^2)",),
            "atan2": ("{d:1}*{b:2}/SUMSQ({a:0},{b:0})", "-{d:3}*{a:2}/SUMSQ({a:0},{b:0})"),
        }.items()
    },
}


class _Piece:
    """A formula that brackets itself where its place in a form binds more tightly."""

    def __init__(self, formula: _Formula) -> None:
        self._formula = formula

    def __format__(self, binding: str) -> str:
        text, own = self._formula
        return text if own >= int(binding) else f"({text})"


def model_formulas(model: Model, cells: Sequence[str]) -> tuple[str, list[str]]:
    """The result and its derivative by each quantity, given the cell of each quantity.

    A formula that a spreadsheet could not hold is cut off just beyond `LONGEST_FORMULA`.
    """
    values = {slot: _Formula(cell) for slot, cell in enumerate(cells)}
    values |= {slot: values[own] for slot, own in model.nominals.items()}
    for slot, constant in model.constants.items():
        values[slot] = _Formula(number(float(constant)), _ATOM if constant >= 0 else _SUM)
    for step in model.steps:
        operands = dict(zip("ab", (values[slot] for slot in step.operands), strict=False))
        values[step.slot] = _fill(_VALUES[step.operation], **operands)

    slopes = {model.output: _Formula("1")}
    for step in reversed(model.steps):
        operands = dict(zip("ab", (values[slot] for slot in step.operands), strict=False))
        for slot, form in zip(step.operands, _DERIVATIVES[step.operation], strict=True):
            if slot in model.varying:
                slope = _fill(form, d=slopes[step.slot], y=values[step.slot], **operands)
                if slot in slopes:
                    slope = _fill(_VALUES["+"], a=slopes[slot], b=slope)
                slopes[slot] = slope
    unused = _Formula("0")
    return values[model.output].text, [slopes.get(slot, unused).text for slot in range(len(cells))]


def number(value: float) -> str:
    return repr(value).upper().removesuffix(".0")


def _fill(form: _Form, **parts: _Formula) -> _Formula:
    text, binding = form
    if text == _SAME[0]:
        return parts["d"]
    filled = text.format(**{name: _Piece(part) for name, part in parts.items()})
    if len(filled) > LONGEST_FORMULA:
        return _Formula(filled[: LONGEST_FORMULA + 1])
    return _Formula(filled.removeprefix("1*"), binding)
