"""Making what a worksheet's answers call for: quantities, columns, questions, roles and studies."""

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import count

from labuncert import gum
from labuncert.gum.formula import symbol_key
from labuncert.methods.blanks import RESULT
from labuncert.methods.editor.measurand_cards import is_blank
from labuncert.methods.editor.worksheet import (
    NEW,
    YES,
    Node,
    Worksheet,
    instrument_uses,
    quantities_of,
    sources_of,
    symbols_in_formulas,
    unit_of,
)
from labuncert.presentation.languages import BOTH, in_each_language, report_in
from labuncert.text import CHINESE, ENGLISH, Message, Text, localize, message

_REFERENCES = ("when.of", "count", "columns", "table", "study")
_REFERENCES_TO_ROLES = ("role", "correction.role", "instrument.role")
_WITH_HOLDER = ("name.", "unit", "difference", "trial", "default")


def is_shared_with_holder(key: str) -> bool:
    return key.startswith(_WITH_HOLDER)


def settle(sheet: Worksheet) -> None:
    for item in sheet.items:
        if item["kind"] == "measurand":
            _follow_formula(item)
        _settle_table(sheet, item)
        for quantity in quantities_of(item):
            _link(sheet, item, quantity)
        for node, prefix, unit in instrument_uses(item):
            _settle_instrument(sheet, node, prefix, unit)
        for owner, source in sources_of(item):
            if source["how"] == "study":
                _settle_study(sheet, item, owner, source)
    for node in sheet.root.children("conditions"):
        if node["kind"] == "counted" and not node["count"]:
            node["count"] = _add_counter(sheet, node).id
    _drop_the_unused(sheet)
    _propose_symbols(sheet)


def unused(stem: str, taken: Iterable[str], separator: str = "_") -> str:
    keys = set(map(symbol_key, taken))
    names = (stem if number == 1 else f"{stem}{separator}{number}" for number in count(1))
    return next(name for name in names if symbol_key(name) not in keys)


def _follow_formula(item: Node) -> None:
    try:
        needed = {symbol_key(each): each for each in gum.input_symbols(item.lines("budget.model"))}
    except gum.BudgetError:  # half typed: the quantities stay as they are
        return
    kept = []
    for quantity in item.children("quantities"):
        is_needed = needed.pop(symbol_key(quantity["symbol"]), None) or quantity.holds("kept")
        quantity["parked"] = "" if is_needed else YES
        if is_needed or not is_blank(quantity):
            kept.append(quantity)
    item.lists["quantities"] = kept
    for symbol in needed.values():
        item.add("quantities", {"symbol": symbol, "given": "entered", "parked": ""})


def _settle_table(sheet: Worksheet, item: Node) -> None:
    is_needed = item["kind"] in ("reading", "record") or any(
        quantity["given"] == "entered" for quantity in quantities_of(item)
    )
    if item["table"] == NEW or (is_needed and not sheet.table_of(item)):
        table = sheet.root.add_keyed("tables", "table", {"rows": "3", "made": YES})
        table.set_text("name", _new_name(sheet, "tables", message("Readings")))
        item["table"] = table["key"]
        if item["kind"] != "measurand":
            table.values |= {"rows": "1", "fixed": YES}
            column = add_column(table)
            for limit in item.children("limits"):
                limit["columns"] = column.id


def add_column(table: Node) -> Node:
    symbol = unused("x", (each["symbol"] for each in table.children("columns")), "")
    return table.add("columns", {"symbol": symbol, "kept": YES})


def _link(sheet: Worksheet, item: Node, quantity: Node) -> None:
    """An entered quantity is a column of its table, and an asked one is a parameter."""
    symbol, table = quantity["symbol"].strip(), sheet.table_of(item)
    shared = {key: value for key, value in quantity.values.items() if is_shared_with_holder(key)}
    holder = None
    if symbol and table and quantity["given"] == "entered":
        found = [each for each in table.children("columns") if each["symbol"] == symbol]
        holder = found[0] if found else table.add("columns", {"symbol": symbol, **shared})
    elif symbol and quantity["given"] == "asked":
        numbers = [p for p in sheet.root.children("parameters") if p["kind"] in ("", "number")]
        found = [each for each in numbers if each.id == quantity["holder"]]
        found += [each for each in numbers if each["key"] == symbol]
        key = _free_symbol(sheet, symbol)
        holder = found[0] if found else sheet.root.add("parameters", {"key": key, **shared})
    quantity["holder"] = holder.id if holder else ""
    if holder:
        keys = filter(is_shared_with_holder, [*shared, *holder.values])
        quantity.values |= {key: holder[key] for key in keys}


def _settle_instrument(sheet: Worksheet, node: Node, prefix: str, unit: str) -> None:
    root, parameter, role = sheet.root, f"{prefix}parameter", f"{prefix}role"
    if unit:
        node.propose(parameter, _parameter_in(sheet, unit))
    if not node[parameter]:
        return
    if node[role] == NEW:
        node[role] = _add_role(sheet, node[parameter])["key"]
    elif not node[role] or node[role] == node[f"{role}~"]:
        fitting = [each for each in root.children("roles") if each["for"] == node[parameter]]
        key = (fitting[0] if fitting else _add_role(sheet, node[parameter]))["key"]
        node[role] = node[f"{role}~"] = key


def _parameter_in(sheet: Worksheet, unit: str) -> str:
    for key, parameter in sheet.measured_parameters.items():
        with suppress(gum.BudgetError):
            # Any pure number is of an angle's kind, which says nothing about the instrument.
            is_pure = gum.same_kind(unit, "") and gum.display_unit(unit) != parameter.unit
            if gum.same_kind(unit, parameter.unit) and not is_pure:
                return key
    return ""


def _add_role(sheet: Worksheet, key: str) -> Node:
    parameter = sheet.measured_parameters.get(key)
    measured = (
        {ENGLISH: parameter.name.lower(), CHINESE: parameter.name_chinese} if parameter else key
    )
    name = _new_name(sheet, "roles", message("Instrument for %(parameter)s", parameter=measured))
    role = sheet.root.add_keyed("roles", "instrument", {"for": key, "made": YES})
    role.set_text("name", name)
    return role


def _settle_study(sheet: Worksheet, item: Node, owner: Node | None, source: Node) -> None:
    study = sheet.root.find("studies", source["study"])
    if source["study"] in ("", NEW):
        symbol = owner["symbol"] if owner else message("the result")
        name = _new_name(sheet, "studies", message("Repeatability of %(symbol)s", symbol=symbol))
        study = sheet.root.add_keyed(
            "studies", "study", {"unit~": "", "made": YES, "for": source.id}
        )
        study.set_text("name", name)
        source["study"] = study["key"]
    if study and study["for"] == source.id:
        study.propose("unit", unit_of(item, owner))


def _add_counter(sheet: Worksheet, condition: Node) -> Node:
    values = {
        "key~": "",
        "whole": YES,
        "minimum": "1",
        "maximum": "10",
        "default": "1",
        "kept": YES,
    }
    counter = sheet.root.add("parameters", values)
    name = message("How many: %(name)s", name=condition.text("name") or message("Unnamed"))
    counter.set_text("name", _new_name(sheet, "parameters", name))
    return counter


def _new_name(sheet: Worksheet, among: str, name: Message) -> Text:
    with report_in(BOTH):
        names = dict(zip((CHINESE, ENGLISH), in_each_language(name.__str__), strict=True))
    others = sheet.root.children(among)
    return {
        language: unused(text, (each[f"name.{language}"] for each in others), " ")
        for language, text in names.items()
    }


def _drop_the_unused(sheet: Worksheet) -> None:
    """Only what the editor made for an answer that has since changed."""
    root, held = sheet.root, sheet.holders()
    referred = {
        line
        for node in root.walk()
        for key in (*_REFERENCES, *_REFERENCES_TO_ROLES)
        for line in node.lines(key)
    }
    for table in root.children("tables"):
        table.lists["columns"] = [
            each
            for each in table.children("columns")
            if each.holds("kept") or each.id in held or each.id in referred
        ]
    in_formulas = symbols_in_formulas(sheet.root)
    root.lists["parameters"] = [
        each
        for each in root.children("parameters")
        if each.holds("kept") or each.id in held | referred or each["key"] in in_formulas
    ]
    for name in ("tables", "roles", "studies"):
        root.lists[name] = [
            each
            for each in root.children(name)
            if each["key"] in referred or not each.holds("made")
        ]


def _propose_symbols(sheet: Worksheet) -> None:
    """A setting's symbol follows its name until a formula uses it."""
    in_formulas = symbols_in_formulas(sheet.root)
    for node in sheet.variables:
        if node["key"] not in in_formulas:
            name = node["name.en"] or localize(node.text("name"))
            node.propose("key", _free_symbol(sheet, name.lower(), but=node))


def _free_symbol(sheet: Worksheet, name: str, but: Node | None = None) -> str:
    stem = "_".join(re.findall(r"\w+", name))[:30].lstrip("0123456789_") or "setting"
    return unused(
        stem, [RESULT, "pi", *(each["key"] for each in sheet.variables if each is not but)]
    )
