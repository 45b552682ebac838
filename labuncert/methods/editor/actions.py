"""Changing a worksheet: what was typed, and what the buttons do."""

from collections.abc import Mapping

from labuncert.methods.editor.settling import add_column, is_shared_with_holder, settle
from labuncert.methods.editor.worksheet import YES, Node, Worksheet
from labuncert.text import CHINESE, ENGLISH

_BLANKS: Mapping[str, tuple[str, Mapping[str, str]]] = {
    "correlations": ("correlations", {}),
    "cmc": ("cmc", {}),
    "considered": ("considered", {"treatment": "left-out"}),
    "limit": ("limits", {}),
    "influence": ("quantities", {"given": "fixed", "kept": YES, "proportional": YES}),
    "parameter": ("parameters", {"key~": "", "kept": YES}),
}


def blank_worksheet() -> Worksheet:
    root = Node()
    _add_item(root, "measurand")
    return Worksheet(root)


def type_into(sheet: Worksheet, edits: Mapping[str, str]) -> None:
    """By the names of fields. One whose card has been removed has nowhere to go."""
    nodes = sheet.nodes()
    for name, text in edits.items():
        node_id, _, key = name.partition(".")
        if node := nodes.get(node_id):
            holder = nodes.get(node["holder"]) if is_shared_with_holder(key) else None
            for each in filter(None, (node, holder)):
                _set(each, key, text.replace("\0", "\ufffd"))
    settle(sheet)


def _set(node: Node, key: str, text: str) -> None:
    if key == "over":  # the order of ticking is the order of the points
        ticked = text.splitlines()
        text = "\n".join(dict.fromkeys(each for each in node.lines(key) + ticked if each in ticked))
    elif key == "when.of":
        node.values = {
            name: old for name, old in node.values.items() if not name.startswith("when.")
        }
    elif key.startswith("name.") and node.holds("made"):
        # Or the other language would go on showing the name that the editor proposed.
        node.values |= {"made": "", f"name.{ENGLISH}": "", f"name.{CHINESE}": ""}
    node[key] = text


def act(sheet: Worksheet, action: str) -> Node | None:
    """Do `VERB:NODE:ARGUMENT`, and give the node to turn to."""
    verb, node_id, argument = [*action.split(":", 2), "", ""][:3]
    nodes, result = sheet.nodes(), None
    node = nodes.get(node_id)
    if node is None:
        return None
    if verb == "add":
        result = _add(sheet, node, *argument.split(":")[:2])
    elif siblings := _siblings(sheet, node):
        at = siblings.index(node)
        if verb == "remove":
            _remove(sheet, siblings.pop(at))
        elif verb == "up":
            siblings.insert(max(at - 1, 0), siblings.pop(at))
        elif verb == "reuse" and argument in nodes and nodes[argument] in siblings:
            _reuse(sheet, node, nodes[argument], siblings)
    settle(sheet)
    return result


def _siblings(sheet: Worksheet, node: Node) -> list[Node]:
    lists = (each for parent in sheet.root.walk() for each in parent.lists.values())
    return next((each for each in lists if any(child is node for child in each)), [])


def _remove(sheet: Worksheet, removed: Node) -> None:
    """It is unticked everywhere. A source that depends on it says so, and asks again."""
    for node in sheet.root.walk():
        for key in ("over", "columns"):
            if removed.id in node.lines(key):
                node[key] = "\n".join(each for each in node.lines(key) if each != removed.id)


def _reuse(sheet: Worksheet, parked: Node, blank: Node, siblings: list[Node]) -> None:
    """A quantity takes the symbol that has replaced its own in the formula."""
    siblings.remove(blank)
    parked["symbol"], parked["parked"] = blank["symbol"], ""
    if column := sheet.nodes().get(blank["holder"]):
        column.values |= {k: v for k, v in parked.values.items() if is_shared_with_holder(k)}


def _add(sheet: Worksheet, owner: Node, what: str, kind: str = "") -> Node | None:
    match what:
        case "item":
            return _add_item(owner, kind)
        case "source":
            if kind == "scatter" and owner["kind"] == "measurand":  # only rows give it any
                owner["budget.paired"] = YES
            values = {"term": "calibration", "parameter~": ""} if kind == "instrument" else {}
            return owner.add("sources", {"how": kind, **values})
        case "column":
            return add_column(owner)
        case "option":
            return owner.add_keyed("options", "option", {})
        case "role":
            return owner.add_keyed("roles", "instrument", {"kept": YES})
        case "condition":
            condition = sheet.root.add("conditions", {"kind": "listed", "key~": ""})
            condition.add_keyed("options", "option", {})
            if owner is not sheet.root:
                owner["over"] = "\n".join([*owner.lines("over"), condition.id])
            return condition
    return owner.add(_BLANKS[what][0], dict(_BLANKS[what][1])) if what in _BLANKS else None


def _add_item(root: Node, kind: str) -> Node:
    item = root.add_keyed("items", "result" if kind == "measurand" else "item", {"kind": kind})
    if kind == "reading":
        item.add("limits", {})
    return item
