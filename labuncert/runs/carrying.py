"""Taking a run's entries over to another version of its method."""

from typing import NamedTuple

from labuncert.methods.cell_names import CHECK_CELLS, CellName
from labuncert.methods.definition import Check, Definition
from labuncert.methods.points import largest_counts, points_of
from labuncert.runs.content import INSTRUMENT, PARAMETER, Content
from labuncert.text import Text

_Place = str | tuple[str, str]  # a field's name, or a point and a symbol


class _Meaning(NamedTuple):
    name: Text
    read_as: object  # the same text means the same thing wherever this is equal


class Carried(NamedTuple):
    fields: dict[str, str]
    left_behind: list[Text]


def carry_over(content: Content, definition: Definition) -> Carried:
    """What the other version would read differently, or has no place for, is left behind."""
    old, new = _meanings(content.run.definition), _meanings(definition)
    fields = {
        PARAMETER + each.key: each.default
        for each in definition.parameters
        if PARAMETER + each.key not in old
    }
    left_behind = []
    for name, text in content.fields.items():
        cell = CellName.read(name)
        place = (cell.point, cell.symbol) if cell else name
        if place not in old or (place in new and new[place].read_as == old[place].read_as):
            fields[name] = text
        elif old[place].name not in left_behind:
            left_behind.append(old[place].name)
    return Carried(fields, left_behind)


def _meanings(definition: Definition) -> dict[_Place, _Meaning]:
    meanings: dict[_Place, _Meaning] = {
        INSTRUMENT + role.key: _Meaning(role.name, None) for role in definition.roles
    }
    for each in definition.parameters:
        values = {option.key: option.value for option in each.options if option.value is not None}
        read_as = each.kind, each.unit, each.difference, values
        meanings[PARAMETER + each.key] = _Meaning(each.name, read_as)
    for item in definition.items:
        if isinstance(item, Check):
            meanings |= {(item.key, cell): _Meaning(item.name, None) for cell in CHECK_CELLS}
    counts = largest_counts(definition)
    for table in definition.tables:
        for point in points_of(definition, table, counts):
            levels = [(condition.unit, option.value) for condition, option in point.choices]
            meanings[point.key, ""] = _Meaning(table.name, levels)
            for column in table.columns:
                unit = column.unit, bool(column.difference)
                name = column.name or column.symbol
                meanings[point.key, column.symbol] = _Meaning(name, (unit, levels))
    return meanings
