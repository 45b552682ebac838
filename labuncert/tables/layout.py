"""Where a table's headings are, and which source column feeds which field."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from labuncert.gum.errors import quote
from labuncert.tables.characters import is_blank, tidy
from labuncert.tables.headings import Fit, Heading, Vocabulary, is_numbering, unit_in
from labuncert.tables.preview import Findings, Matching, Source
from labuncert.tables.sheets import Cell, column_letters
from labuncert.text import message

Line: TypeAlias = Sequence[Cell]

MAX_TITLE_ROWS = 50


@dataclass
class Layout:
    """A sheet's rows (its columns if it reads `across`), parted into title, headings and body."""

    lines: Sequence[Line]
    header: int | None = None
    headings: dict[int, Heading] = field(default_factory=dict)
    numbering: list[int] = field(default_factory=list)
    across: bool = False
    subheadings: int = 0
    chosen: set[int] = field(default_factory=set)

    @property
    def titles(self) -> Sequence[Line]:
        return self.lines[: self.header or 0]

    @property
    def body(self) -> Sequence[Line]:
        return self.lines[0 if self.header is None else self.header + 1 + self.subheadings :]

    @property
    def indexes(self) -> range:
        return range(len(self.lines[0]))

    def head(self, index: int) -> Cell:
        """A column's heading, or its first cell if the table has no headings."""
        return self.lines[self.header or 0][index]

    def heading(self, index: int) -> str:
        return "" if self.header is None else self.head(index).shown

    def cells(self, index: int) -> list[Cell]:
        """The cells of a column's body that hold anything."""
        return [line[index] for line in self.body if not is_blank(line[index].text)]

    def feeding(self, key: str) -> list[int]:
        return sorted(index for index, heading in self.headings.items() if heading.key == key)

    def sources(self) -> list[Source]:
        sources = []
        for index in self.indexes:
            heading = self.headings.get(index)
            if heading or self.heading(index) or self.cells(index):
                place = str(index + 1) if self.across else column_letters(index)
                fed = (heading.key, heading.unit) if heading else ()
                sources.append(Source(index, place, self.heading(index), *fed))
        return sources

    def keep_best_fits(self) -> None:
        """Where `t` heads one column, `T` or `Value` over another is something else."""
        if self.header is None:
            return
        self.numbering = [
            index
            for index in self.indexes
            if index not in self.headings and is_numbering(self.heading(index))
        ]
        best: dict[str, Fit] = {}
        for heading in self.headings.values():
            best[heading.key] = min(heading.fit, best.get(heading.key, heading.fit))
        self.headings = {
            index: heading
            for index, heading in self.headings.items()
            if heading.fit == best[heading.key] or index - 1 in self.numbering[1:]
        }

    def choose(self, matching: Matching, keys: Sequence[str]) -> None:
        """Let a person's choices replace what the headings suggest."""
        choices = {index: key for index, key in matching.items() if index in self.indexes}
        self.chosen = set(choices)
        self.numbering = [index for index in self.numbering if not choices.get(index)]
        for index, key in choices.items():
            found = self.headings.pop(index, None)
            if key is None or key not in keys:
                continue
            if found and found.fit is not Fit.ODD_UNIT:
                self.headings[index] = replace(found, key=key)
            else:
                self.headings[index] = Heading(key, unit_in(self.heading(index)))

    def note_unread(self, findings: Findings, used: Sequence[int] = ()) -> None:
        """Record the titles, and the columns that feed nothing."""
        for line in self.titles:
            findings.skip(line, message("Comes before the headings"))
        for index in self.indexes:
            if index not in self.headings and index not in used and (cells := self.cells(index)):
                numbers = index in self.numbering
                reason = message("Row numbers") if numbers else message("Not asked for")
                findings.skip([self.head(index)] if self.heading(index) else cells, reason)

    def repeats_headings(self, line: Line) -> bool:
        """Whether a line is the headings again, as at the top of a further page."""
        return self.header is not None and all(
            tidy(line[index].shown) == tidy(self.heading(index)) for index in self.headings
        )

    def refuse_twins(self, first: int, second: int, findings: Findings) -> None:
        cause = message(
            "“%(heading)s” names the same thing as cell %(other)s. Choose the one to read.",
            heading=quote(self.heading(second)),
            other=self.head(first).address,
        )
        findings.refuse(cause, self.head(second))


def headed_layouts(
    lines: Sequence[Line], vocabulary: Vocabulary, *, across: bool = False
) -> list[Layout]:
    """A layout for each of the first lines that names any field."""
    layouts = []
    for at, line in enumerate(lines[: MAX_TITLE_ROWS + 1]):
        if headings := vocabulary.read([cell.shown for cell in line]):
            layouts.append(Layout(lines, at, headings, across=across))
            layouts[-1].keep_best_fits()
    return layouts
