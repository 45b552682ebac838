"""Which lines of a table hold readings, and in what order. A mean or a remark holds none."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from labuncert.tables.arrangement import row_number
from labuncert.tables.characters import is_blank
from labuncert.tables.headings import Fit, fold, is_remark, is_summary
from labuncert.tables.layout import Layout, Line
from labuncert.tables.numbers import is_number
from labuncert.tables.preview import Findings
from labuncert.tables.sheets import Cell
from labuncert.text import Message, message

# After a mean, these name statistics too; before one, they could name a sample.
_STATISTIC = re.compile(r"(?:[sunrσ]|u[ac]|s\(?[a-z]\u0304?\)?)(?:/.+|\(.+)?")
_SUMMARY = message("A mean or another statistic")
_NOTHING = message("Nothing to read")
_MARGIN_WIDTH = 8  # the columns in which a line may be named as a mean
MAX_BLOCKS = 100


@dataclass(frozen=True)
class Block:
    """One set of the columns; a printed table has two side by side."""

    columns: Mapping[str, int]
    numbering: int | None


@dataclass(frozen=True)
class Specimen:
    """A line of one block. A gap has no readings, but holds a specimen's place."""

    line: Line
    block: Block
    is_gap: bool = False

    @property
    def number(self) -> Cell | None:
        return None if self.block.numbering is None else self.line[self.block.numbering]

    @property
    def position(self) -> int | None:
        return row_number(self.number) if self.number else None


def find_specimens(
    layout: Layout, symbols: Sequence[str], labels: Sequence[str], findings: Findings
) -> list[Specimen]:
    """In the order of their lines, or of their numbers where numbered blocks stand side by side."""
    blocks = _blocks(layout, symbols, labels)
    if len(blocks) > MAX_BLOCKS:
        cause = message(
            "Up to %(limit)s columns may hold one quantity. Put its readings in one column.",
            limit=MAX_BLOCKS,
        )
        findings.refuse(cause)
    if not 0 < len(blocks) <= MAX_BLOCKS:
        return []
    labelled = any(label in blocks[0].columns for label in labels)
    found = [_scan(layout, block, symbols, labelled, findings) for block in blocks]
    specimens = [specimen for block in found for specimen in block]
    distinct = _are_numbered(specimens)
    if not distinct and not labelled:
        _refuse_second_table(layout, [each for each in found[0] if not each.is_gap], findings)
    are_numbered_blocks = len(blocks) > 1 and len({b.numbering for b in blocks}) == len(blocks)
    if not (are_numbered_blocks and distinct):
        _refuse_twins(layout, symbols, findings)
    if are_numbered_blocks:
        return [specimens[at] for at in order_by_number(specimens)]
    return sorted(specimens, key=lambda each: (each.line[0].row, each.line[0].column))


def order_by_number(specimens: Sequence[Specimen]) -> list[int]:
    """Their indexes by row number, or as they stand where the numbers do not tell them apart."""
    if not _are_numbered(specimens):
        return list(range(len(specimens)))
    taken = {None, *(each.position for each in specimens if not each.is_gap)}
    placed = (
        at for at, each in enumerate(specimens) if not (each.is_gap and each.position in taken)
    )
    return sorted(placed, key=lambda at: specimens[at].position or 0)


def _are_numbered(specimens: Sequence[Specimen]) -> bool:
    numbers = [each.position for each in specimens if not each.is_gap]
    return None not in numbers and len(set(numbers)) == len(numbers)


def _blocks(layout: Layout, symbols: Sequence[str], labels: Sequence[str]) -> list[Block]:
    feeding = {key: layout.feeding(key) for key in (*symbols, *labels)}
    blocks = []
    for at in range(max(len(feeding[symbol]) for symbol in symbols)):
        columns = {symbol: feeding[symbol][at] for symbol in symbols if at < len(feeding[symbol])}
        first = min(columns.values())
        for label in filter(feeding.get, labels):
            before = [index for index in feeding[label] if index < first]
            columns[label] = before[-1] if before else feeding[label][0]
        numbering = max((index for index in layout.numbering if index < first), default=None)
        blocks.append(Block(columns, numbering))
    return blocks


def _refuse_twins(layout: Layout, symbols: Sequence[str], findings: Findings) -> None:
    """Two columns of one quantity may be two conditions, which must not be pooled unasked."""
    for symbol in symbols:
        indexes = layout.feeding(symbol)
        for index in indexes[1:]:
            repeat = layout.headings[index].fit is Fit.REPEAT or layout.head(index).cover
            if not repeat and not layout.chosen.issuperset(indexes):
                layout.refuse_twins(indexes[0], index, findings)


def _refuse_second_table(layout: Layout, specimens: Sequence[Specimen], findings: Findings) -> None:
    """Headings or row numbers that start again open another sample or condition."""
    starts = [line[min(layout.headings)] for line in filter(layout.repeats_headings, layout.body)]
    numbers = [cell for each in specimens if (cell := each.number)]
    starts += (b for a, b in pairwise(numbers) if row_number(b) == 1 < (row_number(a) or 0))
    for cell in starts[:1]:
        findings.refuse(message("A second table starts here. Read one table at a time."), cell)


def _scan(
    layout: Layout, block: Block, symbols: Sequence[str], labelled: bool, findings: Findings
) -> list[Specimen]:
    indexes = [index for key, index in block.columns.items() if key in symbols]
    start = block.numbering if block.numbering in layout.numbering[1:] else 0
    margin = range(start or 0, min(max(indexes), (start or 0) + _MARGIN_WIDTH))
    shown = sorted({*margin, *indexes})
    body = layout.body
    numeric = (
        at for at in reversed(range(len(body))) if any(is_number(body[at][i]) for i in indexes)
    )
    last = next(numeric, -1)
    specimens, closed = [], False
    for at, line in enumerate(body):
        part, cells = [line[index] for index in shown], [line[index] for index in indexes]
        if reason := _why_no_readings(layout, line, part, cells, closed=closed, ended=at > last):
            # Another block's readings in this line show that it was not passed over.
            if reason != _NOTHING or not any(is_number(line[i]) for i in layout.headings):
                findings.skip(part, reason)
            closed |= reason == _SUMMARY
            gap = Specimen(line, block, is_gap=True)
            is_marked = gap.position is not None or any(cell.text for cell in cells)
            if reason == _NOTHING and (is_marked or layout.header is None):
                specimens.append(gap)
            continue
        specimen = Specimen(line, block)
        if closed and not labelled and not specimen.position:
            _refuse_stray(cells, findings)
        closed = closed and not labelled
        specimens.append(specimen)
    _refuse_unnumbered_tail([each for each in specimens if not each.is_gap], indexes, findings)
    return specimens


def _why_no_readings(
    layout: Layout, line: Line, part: Line, cells: Line, *, closed: bool, ended: bool
) -> Message | None:
    """`closed` is whether a mean has come before, and `ended` whether the last number has."""
    texts = [cell.shown for cell in part if not is_blank(cell.shown)]
    opening = next((cell for cell in (*line[:_MARGIN_WIDTH], *part) if cell.shown), cells[0])
    if layout.repeats_headings(line):
        return message("The headings again")
    # Beside a row number, “Max” is more likely whoever took the reading.
    numbered = bool(texts) and texts[0].isdecimal()
    if is_summary(opening.shown) or (not numbered and any(map(is_summary, texts))):
        return _SUMMARY
    if closed and texts and _STATISTIC.fullmatch(fold(texts[0])):
        return _SUMMARY
    if all(is_blank(cell.text) and not _hides_number(cell) for cell in cells):
        return _NOTHING
    # Among the readings, “Error: timeout” stands for one that failed.
    if is_remark(opening.shown) and (ended or opening not in cells):
        return None if any(map(is_number, cells)) else message("A remark")
    return None


def _hides_number(cell: Cell) -> bool:
    return cell.cover is not None and is_number(cell.cover)


def _refuse_unnumbered_tail(
    specimens: Sequence[Specimen], indexes: Sequence[int], findings: Findings
) -> None:
    """Below rows that are all numbered, one that is not may be a mean under another name."""
    numbered = [
        bool(each.number and re.match(r"[^:：]*?\d", each.number.shown)) for each in specimens
    ]
    count = sum(numbered)
    if count > 1 and all(numbered[:count]):
        for specimen in specimens[count:]:
            _refuse_stray([specimen.line[index] for index in indexes], findings)


def _refuse_stray(cells: Line, findings: Findings) -> None:
    cause = message(
        "This stands after the last reading. Give it a row number if it is a reading, or else "
        "remove it."
    )
    findings.refuse(cause, next((cell for cell in cells if cell.text), cells[0]))
