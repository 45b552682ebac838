"""What is asked of a table, and what was found in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Generic, Literal, TypeAlias, TypeVar

from labuncert.gum.errors import quote
from labuncert.tables.errors import Problem, TableError
from labuncert.tables.sheets import Cell, Sheet
from labuncert.text import Message, message

Value: TypeAlias = str | Decimal | date | None
# A person's choices: the key that the source column with each index feeds, or None for none.
Matching: TypeAlias = Mapping[int, str | None]
RowT = TypeVar("RowT")


@dataclass(frozen=True)
class Column:
    """A quantity whose readings are wanted, in `unit`."""

    symbol: str
    names: Sequence[str] = ()
    unit: str | None = None
    difference: bool = False


@dataclass(frozen=True)
class Field:
    """A column of a list, headed by its key or any of its names. Messages use the first name."""

    key: str
    names: Sequence[str] = ()
    kind: Literal["text", "number", "date"] = "text"
    required: bool = False
    unit: str | None = None
    difference: bool = False


@dataclass(frozen=True)
class Source:
    """A column of the table (a row, where readings run across) and the key that it feeds."""

    index: int
    place: str
    heading: str
    key: str | None = None
    unit: str | None = None


@dataclass(frozen=True)
class SetAside:
    """A row or column that was not read, known by its first cell."""

    address: str
    text: str
    reason: Message


@dataclass(frozen=True)
class Preview(Generic[RowT]):
    """A table as it was understood, for showing. Only `require` gives rows fit to import."""

    rows: tuple[RowT, ...]
    sources: tuple[Source, ...]
    set_aside: tuple[SetAside, ...]
    problems: tuple[Problem, ...]
    missing: tuple[str, ...]
    sheet: int = 0
    sheet_names: tuple[str, ...] = ()

    def require(self) -> tuple[RowT, ...]:
        """The rows, if the whole table was understood. Raises `TableError`."""
        if self.problems:
            raise TableError(self.problems)
        return self.rows


@dataclass
class Findings:
    """Collects what a reader sets aside and what it cannot accept."""

    set_aside: list[SetAside] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def skip(self, cells: Sequence[Cell], reason: Message) -> None:
        if filled := [cell for cell in cells if cell.text]:
            text = quote("  ".join(cell.text for cell in filled[:30]))
            self.set_aside.append(SetAside(filled[0].address, text, reason))

    def refuse(self, cause: Message, cell: Cell | None = None) -> None:
        self.problems.append(Problem(cause, cell.address if cell else ""))

    def preview(
        self, rows: Sequence[RowT], sources: Sequence[Source], keys: Sequence[str]
    ) -> Preview[RowT]:
        fed = {source.key for source in sources}
        if not rows and not self.problems:
            self.refuse(message("There is nothing to read under the headings."))
        return Preview(
            tuple(rows),
            tuple(sources),
            tuple({(s.address, s.reason.template): s for s in self.set_aside}.values()),
            tuple({repr(each): each for each in self.problems}.values()),
            tuple(key for key in keys if key not in fed),
        )


def from_best_sheet(
    sheets: Sequence[Sheet], chosen: int | str | None, read: Callable[[Sheet], Preview[RowT]]
) -> Preview[RowT]:
    """The chosen sheet's preview, or else that of the only sheet that has the most to give."""
    names = tuple(sheet.name for sheet in sheets)
    previews = [
        replace(read(sheet), sheet=index, sheet_names=names)
        for index, sheet in enumerate(sheets)
        if chosen in (None, index, sheet.name)
    ]
    if not previews:
        raise TableError(message("There is no sheet “%(name)s”.", name=quote(chosen)))
    best = max(previews, key=_promise)
    rivals = [names[preview.sheet] for preview in previews if _promise(preview) == _promise(best)]
    if len(rivals) > 1 and best.rows:
        cause = message("Several sheets fit: %(names)s. Choose one.", names=", ".join(rivals))
        return replace(best, problems=(Problem(cause), *best.problems))
    others = tuple(
        SetAside("", names[preview.sheet], message("Another sheet"))
        for preview in previews
        if preview is not best
    )
    return replace(best, set_aside=best.set_aside + others)


def _promise(preview: Preview[RowT]) -> tuple[bool, bool, int]:
    headed = any(source.key and source.heading for source in preview.sources)
    return bool(preview.rows), headed, -len(preview.missing)
