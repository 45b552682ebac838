"""Reading a method file, or a budget file, that someone has uploaded."""

from collections.abc import Mapping

from labuncert.gum.budget_file import read_json
from labuncert.methods.editor.budgets import budget_worksheet
from labuncert.methods.editor.loading import load
from labuncert.methods.editor.worksheet import Worksheet, instrument_uses
from labuncert.methods.method_file import parse_method
from labuncert.text import RefusalError, message

MEGABYTES = 1


def read_worksheet(content: bytes, *, as_budget: bool = False) -> Worksheet:
    """Raises `RefusalError`, with the place in the file."""
    document = read_json(content)
    if not isinstance(document, Mapping) or not document.keys() & {"items", "model", "quantities"}:
        raise RefusalError(
            message(
                "This is neither a method file (with “items”) nor a budget file (with “model”)."
            )
        )
    if "items" not in document:
        return budget_worksheet(document)
    if as_budget:
        raise RefusalError(message("This is a method file. Import it under “Methods”."))
    parse_method(document)
    return load(document)


def unknown_parameters(sheet: Worksheet) -> list[str]:
    """What the method's instruments must measure, and this laboratory's register does not know."""
    keys = {
        node[f"{prefix}parameter"]
        for item in sheet.items
        for node, prefix, _ in instrument_uses(item)
    }
    return sorted(keys - sheet.measured_parameters.keys())
