"""How a point's rows are named as the fields of a form."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from labuncert.methods.definition import MAX_ROWS, Check, Definition
from labuncert.methods.points import largest_counts, points_of
from labuncert.methods.resolving.entries import Row
from labuncert.text import RefusalError, message

CHECK_CELLS = ("answer", "remark")
_NAME = re.compile(r"cell:([^:]+):([0-9]{1,9}):(.*)", re.DOTALL)


class CellName(NamedTuple):
    point: str
    row: int
    symbol: str = ""  # none for the reason why the row is left out

    def __str__(self) -> str:
        return f"cell:{self.point}:{self.row}:{self.symbol}"

    @classmethod
    def read(cls, name: str) -> "CellName | None":
        match = _NAME.fullmatch(name)
        return cls(match[1], int(match[2]), match[3]) if match else None


def as_fields(points: Mapping[str, Sequence[Row]]) -> dict[str, str]:
    """The cells that hold anything."""
    return {
        str(CellName(key, index, symbol)): text
        for key, rows in points.items()
        for index, row in enumerate(rows)
        for symbol, text in {**row.cells, "": row.excluded}.items()
        if text
    }


def as_points(definition: Definition, fields: Mapping[str, str]) -> dict[str, list[Row]]:
    """The rows of each point that holds anything. Empty rows between others keep their place."""
    symbols = symbols_by_point(definition)
    cells: dict[str, dict[int, dict[str, str]]] = {}
    for name, text in fields.items():
        cell = CellName.read(name)
        if cell is None or not text.strip():
            continue
        if cell.point not in symbols or cell.symbol not in ("", *symbols[cell.point]):
            raise RefusalError(message("“%(key)s” is not defined in this method.", key=name[:80]))
        if cell.row >= MAX_ROWS:
            raise RefusalError(message("A point may have up to %(limit)s rows.", limit=MAX_ROWS))
        cells.setdefault(cell.point, {}).setdefault(cell.row, {})[cell.symbol] = text.strip()
    return {
        key: [_row(rows.get(index, {})) for index in range(max(rows) + 1)]
        for key, rows in cells.items()
    }


def symbols_by_point(definition: Definition) -> dict[str, Sequence[str]]:
    counts = largest_counts(definition)
    symbols: dict[str, Sequence[str]] = {
        point.key: list(table.by_symbol)
        for table in definition.tables
        for point in points_of(definition, table, counts)
    }
    return symbols | {item.key: CHECK_CELLS for item in definition.items if isinstance(item, Check)}


def _row(cells: Mapping[str, str]) -> Row:
    return Row({symbol: text for symbol, text in cells.items() if symbol}, cells.get("", ""))
