"""The questions about what items share: tables, settings, instruments and studies."""

from collections.abc import Sequence

from labuncert.methods.editor.cards import (
    Card,
    Choice,
    Field,
    Group,
    Part,
    Section,
    adder,
    by_id,
    name_field,
    named,
    unit_fields,
)
from labuncert.methods.editor.source_cards import option_choices
from labuncert.methods.editor.worksheet import NEW, Node, Worksheet, roles_used, studies_used
from labuncert.text import message

_PARAMETER_KINDS = (
    Choice("number", message("A number")),
    Choice("choice", message("A choice from a list")),
    Choice("text", message("Words")),
)
_CONDITION_KINDS = (
    Choice("listed", message("A fixed list, such as set points")),
    Choice("counted", message("1, 2, 3… up to a number asked in each run")),
)
_UNNAMED = message("Unnamed")


def table_parts(sheet: Worksheet, item: Node) -> list[Part]:
    choices = [*named(sheet.root.children("tables")), Choice(NEW, message("A table of its own…"))]
    if item["kind"] == "measurand" and not item["table"]:
        return [Group(None, "", [], help=message("No quantity is entered, so there is no table."))]
    table = sheet.table_of(item)
    label = message("Readings are entered in")
    meaning = message("Several results can use the same readings.")
    is_written = item["kind"] != "record" and bool(table and table.children("columns"))
    which = Field(item, "table", label, "select", choices=choices, help=meaning, written=is_written)
    return [which, Group(None, "", [table_card(sheet, table)] if table else [])]


def table_card(sheet: Worksheet, node: Node) -> Card:
    conditions = sheet.root.children("conditions")
    held = sheet.holders()
    columns = [_column_card(each, is_held=each.id in held) for each in node.children("columns")]
    parts: list[Part] = [
        name_field(node),
        Field(node, "rows", message("Rows"), "number", default="1"),
        Field(node, "fixed", message("Exactly this many rows"), "flag"),
        Field(node, "optional", message("May be left empty"), "flag"),
        Group(
            "columns", message("Columns"), columns, [adder(node, "column", message("Add a column"))]
        ),
    ]
    if conditions:
        label, choices = message("Repeated for each"), by_id(conditions, "key")
        parts.append(Field(node, "over", label, "several", choices=choices, wide=True))
    own = [condition_card(sheet, each) for each in conditions if each.id in node.lines("over")]
    others = [table for table in sheet.root.children("tables") if table is not node]
    for card in own:  # or it would vanish from tables that are out of sight
        card.removable = not any(card.id in table.lines("over") for table in others)
    label = message("Repeat the table over stations, set points or the like")
    parts.append(Group(None, "", own, [adder(node, "condition", label)]))
    return _keyed(node, parts, removable=False)


def _column_card(node: Node, *, is_held: bool) -> Card:
    symbol = Field(node, "symbol", message("Symbol"), required=True)
    fields = [name_field(node, required=False), symbol, *unit_fields(node)]
    return Card(
        node,
        node.text("name") or ("" if node["symbol"] else _UNNAMED),
        [Section("", fields, folded=False, hidden=is_held)],
        symbol=node["symbol"],
        identity=node["symbol"],
        removable=not is_held,
        movable=True,
    )


def parameter_card(sheet: Worksheet, node: Node) -> Card:
    is_held = node.id in sheet.holders()
    label = message("The answer is")
    kind = Field(node, "kind", label, "select", choices=_PARAMETER_KINDS, default="number")
    parts: list[Part] = [name_field(node, required=not is_held), *([] if is_held else [kind])]
    default = Field(node, "default", message("Usual value, filled in beforehand"))
    rare: list[Part] = [
        Field(node, "help", message("Hint for the technician"), "wording", wide=True),
        Field(node, "optional", message("May be left empty"), "flag"),
    ]
    if node["kind"] != "text":
        parts += [_symbol_field(node), *unit_fields(node)]
    if node["kind"] == "choice":
        default.kind = "select"
        default.choices = [Choice("", "—"), *option_choices(node.children("options"))]
        parts += [_options(node), default]
    else:
        parts.append(default)
    if node["kind"] in ("", "number"):
        unit = default.unit = node["unit"].strip()
        difference = node.holds("difference")
        rare += [
            Field(node, "whole", message("A whole number"), "flag"),
            Field(node, "minimum", message("At least"), "number", unit=unit, difference=difference),
            Field(node, "maximum", message("At most"), "number", unit=unit, difference=difference),
        ]
    parts.append(Section(message("More about this question"), rare))
    return _keyed(node, parts, removable=not is_held, movable=True)


def condition_card(sheet: Worksheet, node: Node) -> Card:
    label = message("It runs through")
    parts: list[Part] = [
        name_field(node),
        Field(node, "kind", label, "select", choices=_CONDITION_KINDS, written=False),
        _symbol_field(node),
        Field(node, "unit", message("Unit")),
    ]
    if node["kind"] == "counted":
        counters = by_id((p for p in sheet.root.children("parameters") if p.holds("whole")), "key")
        label, meaning = (
            message("The number is asked as"),
            message("Its range is under “Settings”."),
        )
        parts.append(
            Field(node, "count", label, "select", choices=counters, help=meaning, required=True)
        )
    else:
        parts.append(_options(node))
    return _keyed(node, parts)


def _symbol_field(node: Node) -> Field:
    return Field(node, "key", message("Symbol in formulas"), required=True)


def _options(owner: Node) -> Group:
    cards = [
        Card(
            node,
            node.text("name") or node["value"] or message("Option"),
            [
                name_field(node, required=not node["value"].strip()),
                Field(
                    node,
                    "value",
                    message("Its number, if it has one"),
                    "number",
                    unit=owner["unit"],
                ),
            ],
            stated={"key": node["key"]},
            identity=node["key"],
            movable=True,
        )
        for node in owner.children("options")
    ]
    return Group("options", "", cards, [adder(owner, "option", message("Add an option"))])


def role_cards(sheet: Worksheet, items: Sequence[Node], *, with_kept: bool) -> list[Card]:
    used = {key for item in items for key in roles_used(item)}
    return [
        _keyed(node, [name_field(node)], removable=node["key"] not in used)
        for node in sheet.root.children("roles")
        if node["key"] in used or (with_kept and node.holds("kept"))
    ]


def study_cards(sheet: Worksheet, items: Sequence[Node], *, with_kept: bool) -> list[Card]:
    used = {key for item in items for key in studies_used(item)}
    return [
        _keyed(
            node,
            [name_field(node), Field(node, "unit", message("Unit"))],
            removable=node["key"] not in used,
        )
        for node in sheet.root.children("studies")
        if node["key"] in used or (with_kept and node.holds("kept"))
    ]


def equipment_group(sheet: Worksheet, item: Node) -> Group:
    cards = role_cards(sheet, [item], with_kept=False) + study_cards(sheet, [item], with_kept=False)
    if not cards:
        return Group(None, "", [])
    meaning = message("Name them as the technician knows them. Each run chooses its instruments.")
    return Group(None, message("Instruments and studies"), cards, help=meaning)


def _keyed(node: Node, parts: list[Part], *, removable: bool = True, movable: bool = False) -> Card:
    return Card(
        node,
        node.text("name") or _UNNAMED,
        parts,
        stated={"key": node["key"].strip(), "name": node["key"]},
        identity=node["key"],
        removable=removable,
        movable=movable,
    )
