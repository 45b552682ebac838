"""A file means the same after it has been through every question of the editor."""

import copy
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pytest
from django.utils import translation

from labuncert import gum
from labuncert.gum.budget_file import read_json
from labuncert.methods.differences import differences
from labuncert.methods.editor.actions import type_into
from labuncert.methods.editor.budgets import budget_worksheet
from labuncert.methods.editor.cards import flattened
from labuncert.methods.editor.compiling import compile_method
from labuncert.methods.editor.loading import load
from labuncert.methods.editor.method_cards import method_card
from labuncert.methods.editor.trial import try_item
from labuncert.methods.editor.worksheet import Worksheet
from labuncert.methods.installing import built_in_methods
from labuncert.methods.method_file import parse_method
from labuncert.methods.templatetags.editor import boxes
from tests.methods.editing import TODAY, Editor

pytestmark = pytest.mark.django_db

BUDGETS = [
    path
    for folder in (Path(gum.__file__).parent / "examples", Path(__file__).parents[1] / "gum")
    for path in sorted(folder.glob("budgets/*.json"))
    if not path.name.startswith("refuse")
]
RARE = {
    "name": {"en": "Rare things", "de": "Seltenes"},
    "parameters": [
        {"key": "rise", "name": "Rise", "unit": "°C", "difference": True, "optional": True},
        {"key": "operator", "name": "操作者", "kind": "text", "help": "Initials"},
        {
            "key": "grade",
            "name": "Grade",
            "kind": "choice",
            "default": "b",
            "options": [{"key": "a", "value": "1"}, {"key": "b", "name": "B", "value": "2"}],
        },
    ],
    "roles": [{"key": "oven", "name": "Oven"}],
    "studies": [{"key": "spare", "name": "Spare", "unit": "g"}],
    "tables": [
        {"key": "room", "name": "Room", "columns": [{"symbol": "t", "unit": "°C"}]},
        {"key": "main", "name": "Main", "columns": [{"symbol": "note"}, {"symbol": "x"}]},
    ],
    "items": [
        {
            "kind": "measurand",
            "key": "y",
            "name": "Y",
            "table": "main",
            "budget": {
                "model": ["z = x * a", "y = z + b"],
                "units": "labels",
                "result": {"name": "Own name", "unit": "points"},
                "quantities": {
                    "x": {
                        "name": "Not the column's",
                        "sources": [
                            {"kind": "repeatability", "by": "range"},
                            {"kind": "trapezoidal", "half_width": "=grade", "beta": "0.5"},
                        ],
                    },
                    "a": {
                        "readings": ["1.0", "1.10"],
                        "sources": [
                            {"kind": "repeatability", "groups": [["1", "2"], ["3", "5", "4"]]},
                            {"kind": "certificate", "U": "5", "relative": "ppm", "p": "0.9545"},
                        ],
                    },
                    "b": {
                        "value": "-1e-3",
                        "sources": [
                            {
                                "kind": "standard",
                                "u": "1",
                                "reliability": "0.75",
                                "note": "A note",
                                "origin": {"certificate": "C-1", "detail": "Page 2"},
                                "when": {"of": "grade", "at_least": "2"},
                            }
                        ],
                    },
                    "unused": {"value": "1"},
                },
                "correlations": [["a", "b", "-0.5"]],
                "rounding": {"digits": "1"},
                "limits": {"upper": "=grade * 2", "rule": "guarded"},
                "cmc": [{"U": "2", "relative": "%", "lower": "0"}, {"U": "0.1", "of": "x"}],
                "monte_carlo": {"trials": "adaptive", "seed": "7", "reported": True},
            },
        }
    ],
}


def retyped(document):
    """With every box, ticked or typed, sent back as the page shows it."""
    sheet = Worksheet.read(load(document).write())
    edits, cards = {}, [method_card(sheet, sheet.items)]
    while cards:
        for part in flattened(cards.pop().parts):
            if hasattr(part, "cards"):
                cards += part.cards
            elif part.choices:
                edits[part.name] = "\n".join(c.value for c in part.choices if c in part.chosen)
            else:
                edits |= {box.name: box.text for box in boxes(part)}
    # A new choice of what a source depends on clears the rest, so it is made first.
    type_into(sheet, dict(sorted(edits.items(), key=lambda edit: "when.of" not in edit[0])))
    compiled = compile_method(sheet)
    assert not compiled.problems
    return compiled.document


def meaning(document):
    """With the defaults that the format's documentation gives left out."""
    document = copy.deepcopy(document)
    for item in document["items"]:
        budget = item.get("budget", {})
        if budget.get("coverage") == {"k": "2"}:
            del budget["coverage"]
        if budget.get("limits", {}).get("rule") == "simple":
            del budget["limits"]["rule"]
    return plain(parse_method(document))


def plain(value):
    if hasattr(value, "model_extra"):
        value = dict(value)
    if isinstance(value, dict):
        ordered = {"order": list(value["quantities"])} if "quantities" in value else {}
        return {key: plain(each) for key, each in value.items()} | ordered
    if isinstance(value, list | tuple):
        return [*map(plain, value)]
    try:
        return Decimal(value) if isinstance(value, str) else value
    except InvalidOperation:
        return value


@pytest.mark.parametrize("language", ["en", "zh-hans"])
@pytest.mark.parametrize("key", built_in_methods())
def test_a_built_in_method_is_unchanged(key, language):
    document = read_json(built_in_methods()[key])
    with translation.override(language):
        edited = retyped(document)
        assert meaning(edited) == meaning(document)
        assert differences(document, edited) == []


def test_the_rare_keys_are_unchanged():
    assert meaning(retyped(RARE)) == meaning(RARE)


@pytest.mark.parametrize("path", BUDGETS, ids=lambda path: path.stem)
def test_a_budget_file_gives_the_same_figures(path):
    expected = gum.evaluate(gum.read_budget(path.read_bytes()))
    sheet = budget_worksheet(read_json(path.read_bytes()))
    sheet.root["quick"] = "true"
    trial = try_item(sheet, sheet.items[0], TODAY, {})
    assert trial.evaluation, (trial.problems, trial.waiting)
    found = trial.evaluation
    assert (found.value, found.u, found.dof, found.U) == (
        expected.value,
        expected.u,
        expected.dof,
        expected.U,
    )
    assert (found.reported, found.conformity) == (expected.reported, expected.conformity)


def test_a_change_to_one_language_keeps_the_other():
    editor = Editor(load(read_json(built_in_methods()["ash-content"])))
    editor.type("Name of the method", "纤维灰分", language="zh-hans")
    editor.type("m0", "Name", "Empty crucible")
    document = editor.compiled.document
    assert document["name"] == {"en": "Ash content of carbon fibre", "zh-hans": "纤维灰分"}
    assert document["tables"][0]["columns"][0]["name"] == {
        "en": "Empty crucible",
        "zh-hans": "坩埚质量",
    }
