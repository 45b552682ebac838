"""What a method file is refused for, and where."""

from pathlib import Path

import pytest

from labuncert.gum import BudgetError
from labuncert.gum.budget_file import read_json
from labuncert.gum.errors import spell_place
from labuncert.methods.installing import built_in_methods
from labuncert.methods.method_file import parse_method

BUDGET = "items.0.budget."
READING = BUDGET + "quantities.L_x."


def changed(path, value):
    document = owner = read_json(built_in_methods()["starter-calliper"])
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        owner = owner[step]
    owner[last] = value
    return document


def test_the_documented_example_is_a_method():
    page = (Path(__file__).parents[2] / "docs/method-file.md").read_text(encoding="utf-8")
    example = page.split("```")[1].removeprefix("json")
    assert parse_method(read_json(example)).parameters_by_role == {"balance": ["mass"]}


@pytest.mark.parametrize(
    ("path", "value", "place", "cause"),
    [
        ("format", "2", "format", "format 1"),
        ("name", " ", "name", "Give this a name"),
        ("procedur", "", "procedur", "Did you mean “procedure”"),
        ("items", [], "items", "empty"),
        ("items.0.kind", "measurnd", "kind", "Did you mean “measurand”"),
        ("items.0.key", "a b", "key", "letters"),
        ("items.1.key", "error", "items", "given twice"),
        ("items.1.of", "largest", "of", "not defined"),
        ("items.0.table", "length", "table", "Did you mean “lengths”"),
        ("parameters.1.key", "result", "parameters", "given twice"),
        ("parameters.0.default", "13", "default", "at most 12"),
        ("parameters.0.whole", False, "count", "whole number"),
        ("parameters.0.maximum", "501", "tables", "500 points"),
        ("parameters.1.kind", "choice", "parameters[1]", "needs options"),
        ("parameters.1.unit", "µm", "step", "same unit"),
        ("conditions.0.options", [{"key": "a"}], "conditions[0]", "“options” or “count”"),
        ("tables.0.over", ["station"], "over", "not defined"),
        ("tables.0.columns.1.symbol", "L", "L_x", "no column"),
        ("studies.0.unit", "g", "study", "cannot be converted"),
        (BUDGET + "model", ["E = L_x -"], "model[0]", "expected"),
        (BUDGET + "model", ["E = L_s + C"], "L_x", "does not enter"),
        (BUDGET + "model", ["E = L_x - L_s - C + δθ"], "model[0]", "K"),
        (BUDGET + "quantities.C.correction.of", "C", "of", "not defined"),
        (BUDGET + "quantities.L_s.sources.0.role", "rule", "role", "not defined"),
        (BUDGET + "quantities.L_s.sources.0.term", "error", "term", "not one of"),
        (BUDGET + "quantities.L_s.sources.0.u", "1", "u", "not known here"),
        (
            BUDGET + "quantities.δθ.sources",
            [{"kind": "repeatability"}],
            "sources[0]",
            "no readings",
        ),
        (READING + "unit", "mm", "unit", "not known here"),
        (READING + "sources.1.step", "=mpe", "step", "may be left empty"),
        (READING + "sources.1.when", {"of": "step"}, "when", "Say when"),
        (READING + "sources.1.when", {"of": "step", "equals": "x"}, "when", "not a number"),
    ],
)
def test_refusal(path, value, place, cause):
    with pytest.raises(BudgetError) as refusal:
        parse_method(changed(path, value))
    assert spell_place(refusal.value.place).endswith(place)
    assert cause in str(refusal.value.problem)
