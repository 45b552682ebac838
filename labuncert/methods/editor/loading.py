"""From a method file to a worksheet."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from labuncert import gum
from labuncert.methods.blanks import expression_of
from labuncert.methods.editor.worksheet import (
    YES,
    Node,
    Worksheet,
    instrument_uses,
    quantities_of,
    roles_used,
    studies_used,
)

Document = Mapping[str, Any]

_WORDINGS = {"name", "procedure", "notes", "help", "requirement", "reason", "note"}
_WORDINGS |= {"budget.result.name", "origin.instrument", "origin.term", "origin.detail"}
_PERCENTAGES = {"p", "reliability", "budget.coverage.p"}
# A certificate's id means nothing in another laboratory, and each run gives the title.
_SKIPPED = {"format", "budget.format", "budget.title", "budget.quantities", "origin.certificate_id"}
_LISTS = {
    **{key: key for key in ("parameters", "roles", "studies", "conditions", "tables", "items")},
    **{key: key for key in ("options", "sources", "limits")},
    "budget.result.sources": "sources",
    "budget.cmc": "cmc",
    "budget.considered": "considered",
}


def load(document: Document) -> Worksheet:
    """Of a file that has the shape of a method."""
    sheet = Worksheet(_node(document))
    root = sheet.root
    for item, stated in zip(sheet.items, document.get("items", ()), strict=True):
        if item["kind"] == "measurand":
            _load_budget(sheet, item, stated["budget"])
    for node in root.children("conditions"):
        node["kind"] = "counted" if node["count"] else "listed"
    for variable in sheet.variables:
        for option in variable.children("options"):
            if not (option.text("name") or option["value"]):
                option.set_text("name", option["key"])
    _refer_by_id(sheet)
    _keep_the_unused(sheet)
    return sheet


def _node(document: Document) -> Node:
    node = Node()
    _fill(node, document, "")
    return node


def _fill(node: Node, document: Document, prefix: str) -> None:
    for name, value in document.items():
        key = prefix + name
        if value is None or key in _SKIPPED:
            continue
        if key in _WORDINGS:
            node.set_text(key, value)
        elif key in _LISTS or (key == "columns" and isinstance(value[0], Mapping)):
            node.lists[_LISTS.get(key, key)] = [*map(_node, value)]
        elif key == "budget.correlations":
            rows = (dict(zip("012", row, strict=True)) for row in value)
            node.lists["correlations"] = [*map(_node, rows)]
        elif isinstance(value, Mapping):
            _fill(node, value, f"{key}.")
        else:
            node[key] = _typed(key, value)


def _typed(key: str, value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if key in _PERCENTAGES:
        return gum.plain(gum.fields.read_number(value).scaleb(2) + Decimal(0))
    if key == "groups":
        return "\n".join(_typed("readings", group) for group in value)
    if key == "budget.model":
        return "\n".join(" ".join(line.splitlines()) for line in _as_list(value))
    return (" " if key == "readings" else "\n").join(map(str, _as_list(value)))


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _load_budget(sheet: Worksheet, item: Node, budget: Document) -> None:
    item["coverage"] = "p" if item["budget.coverage.p"] else "k"
    needed = set(map(gum.formula.symbol_key, gum.input_symbols(item.lines("budget.model"))))
    for symbol, stated in budget["quantities"].items():
        quantity = item.add("quantities", {"symbol": symbol})
        _fill(quantity, stated, "")
        if gum.formula.symbol_key(symbol) not in needed:
            quantity["kept"] = YES
        _load_value(sheet, item, quantity)
    for owner in (item, *quantities_of(item)):
        for source in owner.children("sources"):
            source["how"] = _how(source)
        for node in (*owner.children("sources"), *owner.children("cmc")):
            node["basis"] = node["relative"] or "absolute"
            if node["relative"]:
                node["unit"] = ""


def _load_value(sheet: Worksheet, item: Node, quantity: Node) -> None:
    key = expression_of(quantity["value"])
    if quantity["correction.of"]:
        quantity["given"] = "correction"
    elif quantity["readings"]:
        quantity["given"] = "listed"
    elif key is not None:
        parameter = sheet.root.find("parameters", key.strip())
        quantity["given"] = "setting"
        if parameter and _is_same(parameter, quantity):
            quantity.values |= {"given": "asked", "holder": parameter.id, "value": ""}
            quantity["default"] = parameter["default"]
    elif quantity["value"]:
        quantity["given"] = "fixed"
    else:
        _load_column(sheet, item, quantity)


def _load_column(sheet: Worksheet, item: Node, quantity: Node) -> None:
    quantity["given"] = "entered"
    table = sheet.table_of(item)
    for column in table.children("columns") if table else ():
        if column["symbol"] == quantity["symbol"]:
            if quantity.text("name") != column.text("name"):
                quantity.set_text("own_name", quantity.text("name"))
            own = {k: v for k, v in quantity.values.items() if not k.startswith("name.")}
            quantity.values = own | column.values | {"holder": column.id}


def _is_same(parameter: Node, quantity: Node) -> bool:
    return parameter["kind"] in ("", "number") and all(
        (parameter.text(key), parameter[key]) == (quantity.text(key), quantity[key])
        for key in ("name", "unit", "difference")
    )


def _how(source: Node) -> str:
    if source["half_width"]:
        return "tolerance"
    if source["kind"] != "repeatability":
        return source["kind"]
    ways = {"study": "study", "s": "known", "groups": "groups"}
    return next((how for key, how in ways.items() if source[key]), "scatter")


def _refer_by_id(sheet: Worksheet) -> None:
    def convert(node: Node, key: str, ids: Mapping[str, str]) -> None:
        if node[key]:
            node[key] = "\n".join(ids.get(each, each) for each in node[key].split("\n"))

    variables = {each["key"]: each.id for each in sheet.variables}
    for node in sheet.root.walk():
        for key in ("when.of", "count", "over"):
            convert(node, key, variables)
    for item in sheet.items:
        if table := sheet.table_of(item):
            columns = {each["symbol"]: each.id for each in table.children("columns")}
            for limit in item.children("limits"):
                convert(limit, "columns", columns)


def _keep_the_unused(sheet: Worksheet) -> None:
    root, held = sheet.root, sheet.holders()
    for item in sheet.items:
        for node, prefix, _ in instrument_uses(item):
            if role := root.find("roles", node[f"{prefix}role"]):
                role["for"] = node[f"{prefix}parameter"]
    for name, used in (("roles", roles_used), ("studies", studies_used)):
        keys = {key for item in sheet.items for key in used(item)}
        for node in root.children(name):
            node["kept"] = "" if node["key"] in keys else YES
    columns = [each for table in root.children("tables") for each in table.children("columns")]
    for node in (*columns, *root.children("parameters")):
        node["kept"] = "" if node.id in held else YES
    for table in root.children("tables"):
        if all(item["table"] != table["key"] for item in sheet.items):
            root.add("items", {"kind": "record", "key": f".{table['key']}", "table": table["key"]})
