"""Sheets of cells that remember where they came from, and the limits on their size."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from labuncert.tables.errors import Problem, TableError
from labuncert.text import Message, message

MAX_FILE_SIZE = 5_000_000
MAX_UNPACKED_SIZE = 30_000_000
MAX_SHEETS = 50
MAX_ROWS = 20_000
MAX_COLUMNS = 1_000
MAX_CELLS = 200_000
MAX_CELL_LENGTH = 5_000


class Kind(Enum):
    """What a workbook says that a cell holds. In a text file everything is text."""

    TEXT = auto()
    NUMBER = auto()  # written with a decimal point, so never ambiguous
    DATE = auto()
    ERROR = auto()
    UNCALCULATED = auto()


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell's content. `row` and `column` count from 0.

    A cell hidden under a merged one is empty, and names that one as its `cover`.
    """

    text: str
    row: int = 0
    column: int = 0
    kind: Kind = Kind.TEXT
    cover: "Cell | None" = None

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row + 1}"

    @property
    def shown(self) -> str:
        """The text that a reader sees at this place."""
        return (self.cover or self).text

    @property
    def fault(self) -> Message | None:
        """Why the cell has no value although it is not empty."""
        if self.kind is Kind.ERROR:
            return message("The cell holds the spreadsheet error %(text)s.", text=self.text)
        if self.kind is Kind.UNCALCULATED:
            return message(
                "The formula here has no saved result. Open the workbook, recalculate it and "
                "save it again."
            )
        return None


@dataclass(frozen=True)
class Sheet:
    """A rectangle of cells from A1 on. `delimiter` is that of a text file."""

    rows: tuple[tuple[Cell, ...], ...]
    name: str = ""
    delimiter: str = ""


class Merge(NamedTuple):
    """The rows and columns that one merged cell spans."""

    rows: range
    columns: range


def column_letters(column: int) -> str:
    """A for column 0, AA for column 26."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


class Extent:
    """Measures a file while it is read, and stops at the first cell past a limit."""

    def __init__(self) -> None:
        self._sheets = self._earlier_cells = self.height = self.width = 0

    def start_sheet(self) -> None:
        self._sheets += 1
        self._earlier_cells += self.height * self.width
        self.height = self.width = 0
        if self._sheets > MAX_SHEETS:
            raise TableError(
                message("A workbook may have up to %(limit)s sheets.", limit=MAX_SHEETS)
            )

    def include(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        cells = self._earlier_cells + self.height * self.width
        if self.height > MAX_ROWS or self.width > MAX_COLUMNS or cells > MAX_CELLS:
            cause = message(
                "The table is too large. It may have %(rows)s rows, %(columns)s columns and "
                "%(cells)s cells in all, counted from A1. Copy what is needed to a new file.",
                rows=MAX_ROWS,
                columns=MAX_COLUMNS,
                cells=MAX_CELLS,
            )
            raise TableError([Problem(cause, Cell("", row, column).address)])


def build_sheet(
    cells: Iterable[Cell], *, name: str = "", merges: Iterable[Merge] = (), delimiter: str = ""
) -> Sheet:
    """The sheet that holds these cells, which an `Extent` has measured."""
    filled = {(cell.row, cell.column): cell for cell in cells if cell.text}
    for cell in filled.values():
        if len(cell.text) > MAX_CELL_LENGTH:
            cause = message("This text is longer than %(limit)s characters.", limit=MAX_CELL_LENGTH)
            raise TableError([Problem(cause, cell.address)])
    height = max((row + 1 for row, _ in filled), default=0)
    width = max((column + 1 for _, column in filled), default=0)
    covered = 0
    for rows, columns in merges:
        cover = filled.get((rows.start, columns.start))
        if cover is None:
            continue
        for row in range(rows.start, min(rows.stop, height)):
            for column in range(columns.start, min(columns.stop, width)):
                covered += 1
                if (row, column) != (cover.row, cover.column):
                    filled[row, column] = Cell("", row, column, cover=cover)
        if covered > height * width:  # merged cells cannot overlap
            raise damaged()
    grid = tuple(
        tuple(filled.get((row, column)) or Cell("", row, column) for column in range(width))
        for row in range(height)
    )
    return Sheet(grid, name, delimiter)


def damaged() -> TableError:
    return TableError(
        message(
            "This file cannot be read as a table: it is damaged, protected by a password or of "
            "another kind. Save it as xlsx or CSV and try again."
        )
    )
