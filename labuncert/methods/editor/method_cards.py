"""The questions about a method as a whole, and about each kind of item."""

from collections.abc import Sequence

from labuncert.methods.editor.cards import (
    Card,
    Choice,
    Field,
    Group,
    Part,
    adder,
    by_id,
    name_field,
)
from labuncert.methods.editor.measurand_cards import measurand_parts
from labuncert.methods.editor.reporting_cards import LIMIT_FORMULAS, limit_fields
from labuncert.methods.editor.setting_cards import (
    condition_card,
    equipment_group,
    parameter_card,
    role_cards,
    study_cards,
    table_card,
    table_parts,
)
from labuncert.methods.editor.source_cards import instrument_fields, when_fields
from labuncert.methods.editor.worksheet import Node, Worksheet
from labuncert.presentation.languages import Words
from labuncert.text import Text, message

ITEM_KINDS = (
    Choice(
        "measurand",
        message("A result with its uncertainty"),
        message("Calculated by a formula, with a budget."),
    ),
    Choice(
        "reading",
        message("Readings against limits"),
        message("Each reading passes or fails as it stands, with no uncertainty."),
    ),
    Choice("check", message("A yes or no check"), message("Such as the appearance.")),
    Choice(
        "summary",
        message("The largest of a result’s points"),
        message("Such as the largest error over all stations and set points."),
    ),
    Choice(
        "record",
        message("Readings that are only recorded"),
        message("They appear in the raw record, and nothing is calculated from them."),
    ),
)
_METHOD_KINDS = (
    Choice("test", message("A test report")),
    Choice("calibration", message("A calibration certificate")),
)


def method_card(sheet: Worksheet, items: Sequence[Node]) -> Card:
    """All that goes into a method file with these items."""
    keys = {item["table"] for item in items}
    tables = [
        table_card(sheet, table)
        for table in sheet.root.children("tables")
        if table["key"] in keys and table.children("columns")
    ]
    parts = [
        title_field(sheet),
        *about_parts(sheet),
        *settings_parts(sheet, items),
        Group("tables", message("Tables"), tables),
        Group("items", "", [item_card(sheet, item) for item in items]),
    ]
    return Card(sheet.root, "", parts)


def title_field(sheet: Worksheet) -> Field:
    label = message("Title") if sheet.is_quick else message("Name of the method")
    return Field(sheet.root, "name", label, "wording", required=not sheet.is_quick, wide=True)


def about_parts(sheet: Worksheet) -> list[Part]:
    root = sheet.root
    procedure = message("What the technician does. It is shown beside the readings.")
    notes = message("For an assessor: where the evaluation comes from, and what it assumes.")
    return [
        Field(root, "standard", message("Standard followed"), placeholder="ISO 3801:1977"),
        Field(
            root, "kind", message("A run ends in"), "select", choices=_METHOD_KINDS, default="test"
        ),
        Field(root, "procedure", message("Procedure"), "prose", help=procedure),
        Field(root, "notes", message("Notes"), "prose", help=notes),
    ]


def settings_parts(sheet: Worksheet, items: Sequence[Node]) -> list[Part]:
    root = sheet.root
    return [
        Group(
            "parameters",
            message("Asked once for each run"),
            [parameter_card(sheet, node) for node in root.children("parameters")],
            [adder(root, "parameter", message("Add a question"))],
            help=message(
                "Such as a nominal size, or whether a device is new. A fixed value, a source’s "
                "size or a limit can use the answer: type = and its symbol, as in =nominal + 1."
            ),
        ),
        Group(
            "conditions",
            message("Conditions"),
            [condition_card(sheet, node) for node in root.children("conditions")],
            [adder(root, "condition", message("Add a condition"))],
            help=message("Stations, set points and the like, which a table can be repeated over."),
        ),
        Group(
            "roles",
            message("Instruments"),
            role_cards(sheet, items, with_kept=True),
            [adder(root, "role", message("Add an instrument that is only recorded"))],
        ),
        Group(
            "studies", message("Repeatability studies"), study_cards(sheet, items, with_kept=True)
        ),
    ]


def item_name(sheet: Worksheet, item: Node) -> Text:
    """A method's only item needs no name of its own."""
    if item["kind"] == "record":
        table = sheet.table_of(item)
        return table.text("name") if table else ""
    return item.text("name") or (sheet.root.text("name") if len(sheet.items) == 1 else "")


def item_title(sheet: Worksheet, item: Node) -> Words:
    kind = next((each for each in ITEM_KINDS if each.value == item["kind"]), ITEM_KINDS[0])
    return item_name(sheet, item) or kind.label


def item_card(sheet: Worksheet, item: Node) -> Card:
    name = name_field(item, required=len(sheet.items) > 1)
    name.placeholder = item_name(sheet, item)
    requirement = Field(item, "requirement", message("Requirement"), "prose")
    parts: list[Part]
    match item["kind"]:
        case "check":
            parts = [name, requirement]
        case "summary":
            results = [each for each in sheet.items if each["kind"] == "measurand"]
            choices = [Choice(each["key"], item_title(sheet, each)) for each in results]
            label = message("The largest of")
            parts = [name, Field(item, "of", label, "select", choices=choices, required=True)]
        case "reading":
            parts = [
                name,
                *instrument_fields(sheet, item, "instrument."),
                *table_parts(sheet, item),
            ]
            parts += [_limits(sheet, item), requirement, equipment_group(sheet, item)]
        case "record":
            parts = table_parts(sheet, item)
        case _:
            name.label = message("Name of the result")
            parts = measurand_parts(sheet, item, name)
    return Card(
        item,
        item_title(sheet, item),
        parts,
        stated={"kind": item["kind"], "key": item["key"], "name": item_name(sheet, item)},
        shape="unwritten" if item["kind"] == "record" else "object",
        identity=item["key"],
    )


def _limits(sheet: Worksheet, item: Node) -> Group:
    table = sheet.table_of(item)
    columns = table.children("columns") if table else []
    cards = []
    for node in item.children("limits"):
        chosen = [each for each in columns if each.id in node.lines("columns")]
        units = {each["unit"].strip() for each in chosen}
        unit = units.pop() if len(units) == 1 else ""
        ends = limit_fields(node, "", unit, difference=any(c.holds("difference") for c in chosen))
        ends[0].help = LIMIT_FORMULAS
        ends[1].required = not ends[0].is_answered
        label, choices = message("For the columns"), by_id(columns, "symbol")
        parts = [
            Field(node, "columns", label, "several", choices=choices, required=True, wide=True),
            *ends,
            *when_fields(sheet, item, node, with_result=False),
        ]
        cards.append(Card(node, message("Limits"), parts))
    return Group("limits", "", cards, [adder(item, "limit", message("Add limits"))])
