"""Where in a run something is, in the method's own words."""

from django.utils.translation import gettext as _

from labuncert.methods.cell_names import CellName
from labuncert.methods.definition import Definition
from labuncert.methods.points import Point, largest_counts, points_of
from labuncert.methods.resolving.findings import Notice
from labuncert.presentation.languages import words


def point_label(definition: Definition, key: str) -> str:
    if point := _point(definition, key):
        return _place(point)
    return words(next(item.name for item in definition.items if item.key == key))


def cell_label(definition: Definition, name: str) -> str:
    """A cell's place within its point, such as “Row 3, Timer reading”."""
    cell = CellName.read(name)
    if cell is None:
        return name
    point = _point(definition, cell.point)
    if point is None:
        return _("Answer") if cell.symbol == "answer" else _("Remarks")
    what = _("Reason for leaving out")
    if column := point.table.by_symbol.get(cell.symbol):
        what = words(column.name) or column.symbol
    return ", ".join(filter(None, (_row(point, cell.row), what)))


def notice_text(definition: Definition, notice: Notice) -> str:
    """A notice with its place, for a list that stands apart from the form."""
    places = []
    if notice.parameter and notice.is_fault:
        places.append(words(definition.parameter(notice.parameter).name))
    if notice.point:
        places += [_place(notice.point), _row(notice.point, notice.row)]
        if column := notice.point.table.by_symbol.get(notice.symbol or ""):
            places.append(words(column.name) or column.symbol)
    place = ", ".join(filter(None, places))
    problem = words(notice.message)
    return _("%(place)s: %(problem)s") % {"place": place, "problem": problem} if place else problem


def _point(definition: Definition, key: str) -> Point | None:
    tables = (table for table in definition.tables if table.key == key.partition(".")[0])
    counts = largest_counts(definition)
    points = (point for table in tables for point in points_of(definition, table, counts))
    return next((point for point in points if point.key == key), None)


def _place(point: Point) -> str:
    return ", ".join(filter(None, (words(point.table.name), words(point.label))))


def _row(point: Point, row: int | None) -> str:
    if row is None or point.table.is_single_row:
        return ""
    return _("Row %(number)s") % {"number": row + 1}
