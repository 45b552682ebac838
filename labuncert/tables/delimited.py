"""Text files and pasted blocks: their encoding and what separates their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from labuncert.gum.decoding import decode_text
from labuncert.tables.errors import Problem, TableError
from labuncert.tables.numbers import is_bare_number, is_number
from labuncert.tables.sheets import Cell, Extent, Sheet, build_sheet
from labuncert.text import message

_BINARY = re.compile(
    r"[\0-\x08]|\A\s*(?:%PDF|\{\\rtf|<(?:\?xml|!doctype|html|table))", re.IGNORECASE
)
_DELIMITERS = "\t;,；，|"  # where two fit equally well, the earlier is the less likely in a cell
_STATED_DELIMITER = re.compile(r'"?sep=([^\w"\r\n])"?(?=[\r\n])', re.IGNORECASE)
_SAMPLED_LINES = 200


def decode(data: bytes) -> str:
    """The text of a file, unless it is a document or a picture."""
    text = decode_text(data)
    if text is not None and not _BINARY.search(text):
        return text
    raise TableError(
        message(
            "This file cannot be read as a table: it is not a workbook, nor text in UTF-8, UTF-16, "
            "GBK or Windows-1252. Save it as xlsx or as “CSV UTF-8” and try again."
        )
    )


def read_delimited(text: str, *, pasted: bool = False) -> Sheet:
    """The cells of a text, split where its own lines show that they should be."""
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    if stated := _STATED_DELIMITER.match(text):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = "\t" if pasted and "\t" in text else _delimiter(text, pasted)
    return build_sheet(_cells(text, delimiter), delimiter=delimiter)


def _delimiter(text: str, pasted: bool) -> str:
    lines = list(filter(str.strip, text.splitlines()))[:_SAMPLED_LINES]
    best = max(_DELIMITERS, key=lambda delimiter: _fit(lines, delimiter))
    if not _fit(lines, best):
        return " " if _is_spaced(lines) else "\t"
    return "\t" if best in ",，" and _is_one_column(lines, best, pasted) else best


def _fit(lines: list[str], delimiter: str) -> int:
    """How many lines a delimiter splits alike, leaving no likelier one beside a figure."""
    likelier = _DELIMITERS[: _DELIMITERS.index(delimiter)]
    stray = re.compile(rf"\d[\0{likelier}]|[\0{likelier}]-?\d")
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for row in csv.reader(lines, delimiter=delimiter):
            if len(row) > 1 and not any(stray.search(cell.strip()) for cell in row):
                widths[len(row)] += 1
    return max(widths.values(), default=0)


def _is_spaced(lines: list[str]) -> bool:
    """Whether spaces part whole readings, as in `16.9 17.1`, and not thousands, as in `9 438`."""
    words = [word for line in lines for word in line.split()]
    return all("." in word and is_bare_number(word) for word in words)


def _is_one_column(lines: list[str], comma: str, pasted: bool) -> bool:
    """Whether the commas in lines such as `16,9` belong to the numbers."""
    first = next((at for at, line in enumerate(lines) if is_number(line)), None)
    if first is None or (first and comma in lines[first - 1]):
        return False
    figures = [line for line in lines if comma in line and re.match(r"\W*\d", line)]
    if not all(map(is_number, figures)):
        return False
    if figures and not first and not pasted:
        raise TableError(
            message(
                "“%(text)s” could be one number or two. Put a row of headings above the numbers.",
                text=figures[0].strip(),
            )
        )
    return True


def _cells(text: str, delimiter: str) -> Iterator[Cell]:
    extent = Extent()
    for row, texts in enumerate(_rows(text, delimiter)):
        for column, cell in enumerate(map(str.strip, texts)):
            if cell:
                extent.include(row, column)
                yield Cell(cell, row, column)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    # Strictly, or a quotation mark that is never closed would swallow the rows below it.
    padded = re.sub(r'" +(?=[\t;,\r\n]|\Z)', '"', text) if delimiter != " " else text
    lines = io.StringIO(padded, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            yield row
            line = reader.line_num + 1
    except csv.Error:
        cause = message(
            "Line %(line)s cannot be split into cells. Check its quotation marks.", line=line
        )
        raise TableError([Problem(cause)]) from None
