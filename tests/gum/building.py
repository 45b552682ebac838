"""Short ways to write a budget."""

import pytest

from labuncert import gum

REPEATABILITY = {"kind": "repeatability"}


def standard(u, **keys):
    return {"kind": "standard", "u": u, **keys}


def rectangular(half_width, **keys):
    return {"kind": "rectangular", "half_width": half_width, **keys}


def given(value, *sources, **keys):
    return {"value": value, "sources": sources, **keys}


def read(readings, *sources, **keys):
    return {"readings": readings.split(), "sources": sources, **keys}


def budget(model, quantities, **keys):
    return gum.parse_budget({"model": model, "quantities": quantities, **keys})


def evaluate(model, quantities, **keys):
    return gum.evaluate(budget(model, quantities, **keys))


def direct(quantity, **keys):
    """The evaluation of a quantity that is measured directly."""
    return evaluate("y = x", {"x": quantity}, **keys)


def codes(evaluation):
    return {warning.code for warning in evaluation.warnings}


def refusal(work, *arguments, **keys):
    with pytest.raises(gum.BudgetError) as caught:
        work(*arguments, **keys)
    return str(caught.value.reason)
