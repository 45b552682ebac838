"""What the editor makes of a method owner's answers."""

from math import hypot, sqrt

import pytest

from labuncert.methods.editor.actions import act
from labuncert.methods.editor.answers import split_numbers
from tests.methods.editing import Editor, density_editor

pytestmark = pytest.mark.django_db

TOLERANCE = ("m", "A tolerance ±")
SIZE = (*TOLERANCE, "Half-width ±")


@pytest.fixture
def editor():
    return density_editor()


def test_the_trial_gives_a_budget(editor):
    found = editor.page.trial.evaluation
    assert (found.value, found.u) == pytest.approx((2.5, 0.3 / sqrt(3) / 4))
    (table,) = editor.compiled.document["tables"]
    assert table["columns"] == [{"symbol": "m", "unit": "g"}]
    assert "10" not in str(editor.budget)


def test_a_limit_on_another_temperature_scale_is_not_guessed_at(editor):
    editor.type("Formula", "E = m - V")
    for path in [("m", "Unit"), ("V", "Unit"), ("Unit of the result",)]:
        editor.type(*path, "°C")
    editor.type("Upper limit", "2 K")
    assert "Give this in °C" in editor.problem_at("Upper limit")
    editor.type("Upper limit", "2 ℃")
    assert editor.budget["limits"]["upper"] == "2"


def test_absolute_or_relative_has_no_default(editor):
    editor.press("V", "A standard uncertainty already worked out")
    source = ("V", "A standard uncertainty already worked out")
    editor.type(*source, "Standard uncertainty u", "2")
    assert editor.problem_at(*source, "Absolute or relative") == "Choose “Absolute or relative”."
    assert editor.page.trial.evaluation is None
    editor.type(*source, "Absolute or relative", "Relative, in %")
    assert editor.page.trial.evaluation.u == pytest.approx(hypot(0.3 / sqrt(3) / 4, 0.02 * 2.5))


@pytest.mark.parametrize("typed", ["0,3", "０．３", "3×10⁻¹", "300 mg", " 3e-1 "])
def test_numbers_are_read_as_people_type_them(editor, typed):
    editor.type(*SIZE, typed)
    assert float(editor.budget["quantities"]["m"]["sources"][0]["half_width"]) == 0.3


@pytest.mark.parametrize(
    ("trail", "typed", "cause"),
    [
        (SIZE, "1,234", "could mean"),
        (SIZE, "3 %", "cannot be converted"),
        (SIZE, "-1", "cannot be negative"),
        (SIZE, "/", "not a number"),
        (SIZE, "=nominal", "not defined"),
        ((*TOLERANCE, "Or reliability"), "0.9", "percentage above 1"),
        ((*TOLERANCE, "Unit of this source"), "s", "cannot be converted"),
        (("m", "Unit"), "gramz", "gramz"),
        (("Unit of the result",), "m", "m"),
        (("Formula",), "rho = m + V", "g"),
        (("Coverage factor k",), "0", "greater than 0"),
        (("Try it", "m"), "10 1O.2", "1O.2"),
    ],
)
def test_a_fault_is_shown_at_its_field_and_the_typing_stays(editor, trail, typed, cause):
    editor.type(*trail, typed)
    assert cause in editor.problem_at(*trail)
    assert editor.field(*trail).typed == typed
    assert editor.page.trial.evaluation is None


def test_a_formula_fault_has_its_line_and_character(editor):
    editor.type("Formula", "x = m\n\nrho = x / * V")
    (problem,) = editor.compiled.problems
    assert (problem.equation, problem.position) == (1, 10)
    assert editor.field("m", "Unit").typed == "g"


def test_a_quantity_that_leaves_the_formula_waits_and_can_take_a_new_symbol(editor):
    editor.type("Formula", "rho = mass / V")
    assert "No longer in the formula" in str(editor.card("m").note)
    assert "m" not in editor.compiled.document["items"][0]["budget"]["quantities"]
    editor.press("m", "Use it for mass")
    assert editor.page.trial.evaluation.u == pytest.approx(0.3 / sqrt(3) / 4)
    assert editor.compiled.document["tables"][0]["columns"] == [{"symbol": "mass", "unit": "g"}]


def test_a_result_with_no_source_cannot_be_published(editor):
    act(editor.sheet, f"remove:{editor.card(*TOLERANCE).id}")
    (task,) = editor.page.tasks
    assert "at least one source" in str(task.problem.text)


def test_symbols_passed_while_typing_leave_nothing_behind():
    editor = Editor()
    for formula in ("y = m", "y = ma", "y = mass"):
        editor.type("Formula", formula)
    assert [each["symbol"] for each in editor.sheet.items[0].children("quantities")] == ["mass"]
    assert editor.compiled.document["tables"][0]["columns"] == [{"symbol": "mass"}]


def test_a_value_asked_in_each_run_becomes_a_parameter_until_it_is_fixed_again(editor):
    editor.type("V", "Value", "Asked once")
    editor.type("V", "Name", "Volume")
    editor.type("V", "Usual value, filled in beforehand", "5")
    parameter = {"key": "V", "name": "Volume", "unit": "mL", "default": "5"}
    assert editor.compiled.document["parameters"] == [parameter]
    assert editor.page.trial.evaluation.value == 2
    editor.type("V", "Value", "A fixed value")
    assert "parameters" not in editor.compiled.document
    assert editor.budget["quantities"]["V"] == {"name": "Volume", "unit": "mL", "value": "4"}


def test_an_instrument_is_proposed_from_the_unit_and_used_in_the_trial(editor, certified):
    certified("mass", "g", U="0.4")
    editor.press("m", "From the instrument’s certificate")
    editor.press("m", "From the instrument’s certificate")
    (role,) = editor.compiled.document["roles"]
    assert role["name"]["en"] == "Instrument for mass"
    act(editor.sheet, f"remove:{editor.card('m', 'From the instrument’s certificate').id}")
    assert editor.page.trial.evaluation.u == pytest.approx(hypot(0.3 / sqrt(3), 0.2) / 4)
    editor.type("Instrument for mass", "Name", "Balance")
    assert editor.compiled.document["roles"] == [{"key": role["key"], "name": "Balance"}]


def test_a_study_is_made_in_the_unit_of_its_quantity(editor):
    editor.press("m", "Scatter known from an earlier study")
    assert [study["unit"] for study in editor.compiled.document["studies"]] == ["g"]
    editor.type("Try it", "Repeatability of m", "1 2 3\n5 6 7")
    assert editor.page.trial.evaluation.u == pytest.approx(hypot(0.3 / sqrt(3), 1) / 4)


def test_scatter_on_the_result_calculates_each_row(editor):
    editor.press("Scatter of the readings")
    editor.type("Try it", "m", "8\n12")
    assert editor.budget["paired"] is True
    assert editor.page.trial.evaluation.u == pytest.approx(hypot(0.3 / sqrt(3) / 4, 0.5))


def test_a_source_can_depend_on_the_level(editor):
    editor.type(*TOLERANCE, "Depends on", "The level")
    editor.type(*TOLERANCE, "Applies from", "3")
    assert editor.page.trial.evaluation.u == 0
    editor.type("Try it", "m", "12")
    assert editor.page.trial.evaluation.u == pytest.approx(0.3 / sqrt(3) / 4)


def test_a_calibration_is_built_from_nothing(editor):
    editor.type("Name of the result", "Density")
    editor.press("Readings", "Repeat the table over stations, set points or the like")
    editor.type("Readings", "Unnamed", "Name", "Station")
    editor.type("Readings", "Station", "It runs through", "1, 2, 3")
    assert editor.page.trial.evaluation.value == 2.5
    editor.tab = "settings"
    editor.press("Add a question")
    editor.type("Unnamed", "Name", "Nominal gap")
    editor.press("Readings against limits")
    editor.type("Name", "Gap")
    editor.type("Readings 2", "Repeated for each", "Station")
    editor.type("Limits", "Upper limit", "=nominal_gap + 1")
    editor.press("A yes or no check")
    editor.type("Name", "Appearance")
    editor.press("The largest of a result’s points")
    editor.type("Name", "Largest")
    editor.type("The largest of", "Density")
    editor.tab = "settings"
    editor.type("Nominal gap", "Name", "Gap as designed")  # the formula must go on working
    definition = editor.compiled.definition
    assert [item.kind for item in definition.items] == ["measurand", "reading", "check", "summary"]
    assert [table.over for table in definition.tables] == [("station",), ("station",)]
    assert definition.parameter(definition.condition("station").count).whole
    assert definition.items[1].limits[0].upper == "=nominal_gap + 1"


def test_a_source_whose_setting_is_removed_asks_again(editor):
    editor.tab = "settings"
    editor.press("Add a question")
    editor.type("Unnamed", "Name", "Load")
    question, editor.tab = editor.card("Load").id, ""
    editor.type(*TOLERANCE, "Depends on", "Load")
    editor.type(*TOLERANCE, "Applies from", "3")
    act(editor.sheet, f"remove:{question}")
    assert "no longer in the method" in editor.problem_at(*TOLERANCE, "Depends on")


def test_a_temperature_that_is_multiplied_is_asked_about(editor):
    editor.type("Unit of the result", "")
    editor.type("V", "Unit", "°C")
    assert "temperature, or a difference" in editor.problem_at("V", "Temperature or difference")


@pytest.mark.parametrize(
    ("typed", "cells"),
    [
        ("1.5, 1.6, 1.7", ["1.5", "1.6", "1.7"]),
        ("1,5 1,6", ["1,5", "1,6"]),
        ("1.5，1.6，17", ["1.5", "1.6", "17"]),
        ("15，16，17", ["15", "16", "17"]),
        ("1，5", ["1，5"]),
        ("1.5、1.6；1.7", ["1.5", "1.6", "1.7"]),
        ("100 101\r\n102\t103\n", ["100", "101", "102", "103"]),
        ("5 mg 6 mg", ["5 mg", "6 mg"]),
        ("1\u202f234,5\n2", ["1\u202f234,5", "2"]),
    ],
)
def test_a_list_of_numbers_is_split(typed, cells):
    assert split_numbers(typed) == cells
