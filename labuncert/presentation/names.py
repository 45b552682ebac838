"""What the budget file's keywords are called on pages and in reports."""

from collections.abc import Mapping

from labuncert import gum
from labuncert.gum.budget import Rule
from labuncert.gum.components import KIND_NAMES
from labuncert.gum.results import Distribution, Verdict
from labuncert.text import Message, Text, message

__all__ = [
    "DISTRIBUTION_NAMES",
    "KIND_NAMES",
    "RULE_EXPLANATIONS",
    "RULE_NAMES",
    "TERM_NAMES",
    "VERDICT_NAMES",
    "quantity_name",
]

RULE_NAMES: Mapping[Rule, Message] = {
    "simple": message("Simple acceptance"),
    "guarded": message("Guarded acceptance"),
    "ilac-g8": message("Four verdicts (ILAC G8)"),
    "jjf-1094": message("One-third rule (JJF 1094)"),
}
RULE_EXPLANATIONS: Mapping[Rule, Message] = {
    "simple": message("The result passes if it lies within the limits, whatever its uncertainty."),
    "guarded": message("The result passes only if it lies at least U inside the limits."),
    "ilac-g8": message(
        "The result passes or fails outright if it is clear of a limit by U; "
        "nearer than that, the verdict is conditional."
    ),
    "jjf-1094": message(
        "If U is at most a third of the maximum permissible error, the limits apply as they are; "
        "otherwise a result nearer than U to a limit is undetermined."
    ),
}
VERDICT_NAMES: Mapping[Verdict, Message] = {
    "pass": message("Pass"),
    "fail": message("Fail"),
    "conditional-pass": message("Conditional pass"),
    "conditional-fail": message("Conditional fail"),
    "undetermined": message("Undetermined"),
}
DISTRIBUTION_NAMES: Mapping[Distribution, Message] = {
    "normal": message("Normal"),
    "t": message("Student's t"),
    "rectangular": message("Rectangular"),
    "triangular": message("Triangular"),
    "arcsine": message("Arcsine"),
    "trapezoidal": message("Trapezoidal"),
}
# What a source's origin can say was used: a term that was asked for, or the one it fell back to.
TERM_NAMES: Mapping[str, Message] = {
    "calibration": message("Calibration uncertainty"),
    "mpe": message("Maximum permissible error"),
    "maker-mpe": message("Maximum permissible error stated by the maker"),
    "resolution": message("Resolution"),
    "repeatability": message("Repeatability"),
    "stability": message("Stability"),
    "drift": message("Drift: the largest step between successive certificates"),
    "uncorrected": message("Correction that is not applied"),
    "study": message("Repeatability study"),
}


def quantity_name(evaluation: gum.Evaluation, symbol: str) -> Text | None:
    """The name of an input quantity or of the result, if the budget gives one."""
    budget = evaluation.budget
    return budget.quantities.get(symbol, budget.result).name
