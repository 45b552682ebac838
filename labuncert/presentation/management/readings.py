"""A budget file completed with the readings of a table."""

from typing import Any

from labuncert import gum, tables
from labuncert.text import Message, RefusalError, message


def with_readings(document: Any, sheets: list[tables.Sheet]) -> tuple[Any, list[Message]]:
    """The document with the table's readings in place of its own, and what was set aside.

    A quantity with a `value` keeps it. Any other takes its column, and needs one unless the file
    gives it readings.
    """
    blank = _without_estimate(document)
    budget = gum.parse_budget(_filled(document, dict.fromkeys(blank, ("0",))))
    columns = [
        tables.Column(
            symbol,
            names=_names(quantity),
            unit=quantity.unit,
            difference=bool(quantity.difference),
        )
        for symbol, quantity in budget.quantities.items()
        if quantity.value is None
    ]
    if not columns:
        raise RefusalError(message("Every quantity has a value, so none can take readings."))
    preview = tables.read_readings(sheets, columns, paired=budget.paired)
    found = {
        symbol: [gum.plain(reading) for reading in readings]
        for symbol, readings in tables.readings_by_symbol(preview.require()).items()
        if readings
    }
    # Rows from two places would pair one specimen's readings with another's.
    needed = [column.symbol for column in columns] if budget.paired else blank
    if missing := [symbol for symbol in needed if symbol not in found]:
        reason = message("The table has no readings of %(symbols)s.", symbols=", ".join(missing))
        raise RefusalError(reason)
    remarks = [
        message("%(cell)s is not read: %(cause)s", cell=each.address, cause=each.reason)
        for each in preview.set_aside
    ]
    remarks += [
        message("%(symbol)s keeps the budget file's readings.", symbol=column.symbol)
        for column in columns
        if column.symbol not in found
    ]
    return _filled(document, found), remarks


def _without_estimate(document: Any) -> list[str]:
    """A document of the wrong shape has none, and is refused when it is parsed."""
    quantities = document.get("quantities") if isinstance(document, dict) else None
    return [
        symbol
        for symbol, quantity in (quantities.items() if isinstance(quantities, dict) else ())
        if isinstance(quantity, dict)
        and quantity.get("value") is None
        and not quantity.get("readings")
    ]


def _filled(document: Any, readings: dict[str, Any]) -> Any:
    if not readings:
        return document
    quantities = {
        symbol: {**quantity, "readings": readings[symbol]} if symbol in readings else quantity
        for symbol, quantity in document["quantities"].items()
    }
    return {**document, "quantities": quantities}


def _names(quantity: gum.Quantity) -> tuple[str, ...]:
    name = quantity.name or {}
    return (name,) if isinstance(name, str) else tuple(name.values())
