"""How readings are laid out on a sheet: down or across, with headings or without."""

from collections.abc import Sequence
from itertools import islice, takewhile

from labuncert.tables.characters import is_blank, tidy
from labuncert.tables.headings import Fit, Heading, Vocabulary, is_remark, is_summary
from labuncert.tables.layout import MAX_TITLE_ROWS, Layout, Line, headed_layouts
from labuncert.tables.numbers import is_failed_number, is_number
from labuncert.tables.preview import Field, Findings
from labuncert.tables.sheets import Cell, Sheet
from labuncert.text import message

_SAMPLED = 50  # the lines and the columns by which a layout is judged


def row_number(cell: Cell) -> int | None:
    """The number in `3`, `3.`, `3#` or `(3)`."""
    text = tidy(cell.shown).strip("#.()")
    return int(text) if text.isdecimal() and len(text) < 10 else None


def find_layout(sheet: Sheet, symbols: Sequence[str], fields: Sequence[Field]) -> Layout:
    """The layout whose headings name the most quantities. It has no headings if none is named."""
    sole = symbols[0] if len(symbols) == 1 else None
    vocabulary = Vocabulary(fields, sole)
    layouts = headed_layouts(sheet.rows, vocabulary)
    layouts += headed_layouts(list(zip(*sheet.rows, strict=True)), vocabulary, across=True)
    for layout in layouts:
        _spread_over_counts(layout, symbols, sole if len(fields) > 1 else None)
    best = max(layouts, key=lambda layout: _promise(layout, symbols), default=None)
    if best and _promise(best, symbols)[0]:
        return best
    top = sheet.rows[: MAX_TITLE_ROWS + 1]
    first = next((at for at, line in enumerate(top) if _has_figures(line)), None)
    header = max((at for at in range(first or 0) if _filled(top[at])), default=None)
    blank = [each for each in layouts if not each.across and (not first or each.header == header)]
    if blank and first != 0:
        return max(blank, key=lambda layout: _promise(layout, symbols))  # a form not filled in
    unheaded = Layout(sheet.rows, header)
    unheaded.keep_best_fits()
    return unheaded


def _filled(line: Line) -> list[Cell]:
    return [cell for cell in line if not is_blank(cell.text)]


def _has_number(line: Line) -> bool:
    return any(is_number(cell) for cell in line if cell.text)


def _has_figures(line: Line) -> bool:
    """Whether a line has readings, sound or not, and so is neither a title nor headings."""
    return _has_number(line) or any(is_failed_number(cell) for cell in line)


def _promise(layout: Layout, symbols: Sequence[str]) -> tuple[int, int, int, int]:
    """Ranks layouts, so that a title which names the quantity loses to the heading below it."""
    quantities = ((index, h.key) for index, h in layout.headings.items() if h.key in symbols)
    columns = dict(islice(quantities, _SAMPLED))
    lines = list(islice((line for line in layout.body if any(c.text for c in line)), _SAMPLED))
    numbers = {
        index: [line[index] for line in lines if is_number(line[index])] for index in columns
    }
    # A lone heading over 1, 2, 3 is a title over the row numbers.
    fed = {
        key
        for index, key in columns.items()
        if numbers[index] and not (_counts(numbers[index]) and _is_alone(layout, index))
    }
    named = {heading.key for heading in layout.headings.values()}
    direct = any(is_number(line[index]) for line in lines[:1] for index in columns)
    return len(fed), len(named), direct * sum(map(len, numbers.values())), layout.header or 0


def _is_alone(layout: Layout, index: int) -> bool:
    alone = len(_filled(layout.lines[layout.header or 0])) == 1
    return alone and any(layout.cells(other) for other in layout.indexes if other != index)


def _counts(cells: Sequence[Cell], start: int = 1) -> bool:
    numbers = [row_number(cell) for cell in cells]
    return len(numbers) > 1 and numbers == list(range(start, start + len(numbers)))


def _run_of_counts(line: Line, start: int) -> range:
    run = takewhile(lambda at: row_number(line[at]) == at - start + 1, range(start, len(line)))
    return range(start, start + len(list(run)))


def _spread_over_counts(layout: Layout, symbols: Sequence[str], sole: str | None) -> None:
    """Read repeats that are headed 1, 2, 3: under their quantity's name, or beside a label."""
    named = {index: h for index, h in layout.headings.items() if h.key in symbols}
    if sole and not named and layout.headings:
        header = layout.lines[layout.header or 0]
        for start in layout.indexes:
            if len(run := _run_of_counts(header, start)) > 1:
                layout.headings |= dict.fromkeys(run, Heading(sole, fit=Fit.REPEAT))
    below = layout.body[:1]
    for start, heading in named.items() if below else ():
        run = _run_of_counts(below[0], start)
        if len(run) > 1 and not any(layout.head(index).text for index in run[1:]):
            layout.headings |= dict.fromkeys(run, Heading(heading.key, heading.unit, Fit.REPEAT))
            layout.subheadings = 1


def fill_by_position(
    sheet: Sheet, symbols: Sequence[str], *, paired: bool, findings: Findings
) -> Layout:
    """The layout of a block with no headings, whose columns feed these symbols in order."""
    layout = Layout(sheet.rows)
    lines = [line for line in sheet.rows if _filled(line)]
    numbered = len(lines) == 2 and len(lines[0]) > 2 and _counts(lines[0])
    too_wide = (len(lines) == 1 or numbered) and len(lines[0]) > len(symbols)
    if too_wide and (len(symbols) == 1 or not paired):
        headings = {lines[-1][0].row: Heading(symbols[0])}
        numbering = [line[0].row for line in lines[:-1]]
        return Layout(list(zip(*sheet.rows, strict=True)), None, headings, numbering, across=True)
    indexes = list(layout.indexes)
    if len(indexes) > len(symbols):
        indexes = _without_margins(layout)
    elif len(indexes) > 1 and len(lines) > 2:
        refuse_row_numbers(layout, 0, findings)
    blocks = max(len(layout.numbering), 1)
    if len(indexes) > len(symbols) * blocks or len(indexes) % blocks:
        cause = message(
            "There are %(found)s columns of numbers and room for %(room)s. Put a row of headings "
            "above the numbers: %(symbols)s.",
            found=len(indexes),
            room=len(symbols),
            symbols=", ".join(symbols),
        )
        findings.refuse(cause)
    else:
        fed = list(symbols[: len(indexes) // blocks]) * blocks
        layout.headings = {index: Heading(key) for index, key in zip(indexes, fed, strict=True)}
    return layout


def refuse_row_numbers(layout: Layout, index: int, findings: Findings) -> None:
    """Refuse to take 1, 2, 3 for readings, where other numbers stand beside them."""
    if _counts(cells := _stubs(layout, index)):
        cause = message(
            "This column could hold row numbers or readings. Leave it out, or put a row of "
            "headings above the numbers."
        )
        findings.refuse(cause, cells[0])


def _stubs(layout: Layout, index: int) -> list[Cell]:
    cells = layout.cells(index)
    return [cell for cell in cells if not is_summary(cell.text) and not is_remark(cell.text)]


def _without_margins(layout: Layout) -> list[int]:
    """The columns left when empty ones, row numbers and leading names are taken away."""
    indexes: list[int] = []
    counted = 0
    for index in layout.indexes:
        cells = _stubs(layout, index)
        if (counted or not indexes) and _counts(cells, counted + 1):
            layout.numbering.append(index)
            counted += len(cells)
        elif cells and (indexes or _has_number(cells)):
            indexes.append(index)
    return indexes
