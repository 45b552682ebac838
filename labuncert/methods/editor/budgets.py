"""A budget file as a method of one result, with its readings as the trial."""

from collections.abc import Mapping
from typing import Any

from labuncert import gum
from labuncert.gum.model import compile_model
from labuncert.gum.propagation import propagate
from labuncert.methods.editor.loading import load
from labuncert.methods.editor.settling import settle
from labuncert.methods.editor.worksheet import Worksheet, quantities_of


def budget_worksheet(document: Mapping[str, Any]) -> Worksheet:
    """Raises `BudgetError`, with the place in the budget file."""
    budget = gum.parse_budget(document)
    propagate(budget)
    stated = gum.budget_as_mapping(budget)
    item = {"kind": "measurand", "key": "result", "budget": stated}
    sheet = load({"name": budget.title, "items": [item]})
    used = compile_model(budget).used
    for slot, quantity in enumerate(quantities_of(sheet.items[0])):
        # Readings that do not reach the result are not worth asking for in every run.
        if quantity["readings"] and slot in used:
            quantity.values |= {"given": "entered", "trial": quantity["readings"], "readings": ""}
    settle(sheet)
    return sheet
