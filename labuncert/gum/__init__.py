"""The mathematics of measurement uncertainty (JCGM 100, 101 and 106), without Django."""

from labuncert.gum.budget import Budget, Limits, Quantity, Source
from labuncert.gum.budget_file import budget_as_mapping, parse_budget, read_budget, write_budget
from labuncert.gum.components import source_label
from labuncert.gum.conformity import judge
from labuncert.gum.distributions import coverage_factor
from labuncert.gum.errors import BudgetError, Place
from labuncert.gum.evaluation import evaluate
from labuncert.gum.exact import calculate
from labuncert.gum.formula import input_symbols, parse_model
from labuncert.gum.monte_carlo import simulate
from labuncert.gum.results import BudgetWarning, Evaluation, Row, Simulation
from labuncert.gum.rounding import plain, round_like, round_significant, round_to_interval, settle
from labuncert.gum.summary import as_json
from labuncert.gum.units import convert, display_unit, parse_unit, same_kind

__all__ = [
    "Budget",
    "BudgetError",
    "BudgetWarning",
    "Evaluation",
    "Limits",
    "Place",
    "Quantity",
    "Row",
    "Simulation",
    "Source",
    "as_json",
    "budget_as_mapping",
    "calculate",
    "convert",
    "coverage_factor",
    "display_unit",
    "evaluate",
    "input_symbols",
    "judge",
    "parse_budget",
    "parse_model",
    "parse_unit",
    "plain",
    "read_budget",
    "round_like",
    "round_significant",
    "round_to_interval",
    "same_kind",
    "settle",
    "simulate",
    "source_label",
    "write_budget",
]
