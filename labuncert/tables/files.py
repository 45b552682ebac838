"""An uploaded file or a pasted block as sheets of cells."""

from pathlib import PurePath

from labuncert.tables.archives import open_archive
from labuncert.tables.delimited import decode, read_delimited
from labuncert.tables.errors import TableError
from labuncert.tables.ods import read_ods
from labuncert.tables.sheets import MAX_FILE_SIZE, Sheet, damaged
from labuncert.tables.xls import read_xls
from labuncert.tables.xlsx import WORKBOOK_PART, read_xlsx
from labuncert.text import message

FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_file(data: bytes, name: str) -> list[Sheet]:
    """The sheets that hold anything. Raises `TableError`.

    The content decides how a file is read, since instruments often save text as `.xls`.
    """
    suffix = PurePath(name).suffix.lower()
    if suffix and suffix not in FILE_SUFFIXES:
        raise TableError(
            message(
                "Choose a file of one of these kinds: %(kinds)s.", kinds=" ".join(FILE_SUFFIXES)
            )
        )
    _check_size(len(data))
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        return _filled(_read_workbook(data))
    return _filled([read_delimited(decode(data))])


def read_paste(text: str) -> list[Sheet]:
    """The one sheet of a block copied from a spreadsheet or a text. Raises `TableError`."""
    _check_size(len(text))
    return _filled([read_delimited(text.replace("\0", "\ufffd"), pasted=True)])


def _check_size(size: int) -> None:
    if size > MAX_FILE_SIZE:
        raise TableError(
            message(
                "A table may be up to %(limit)s MB. Copy what is needed to a new file.",
                limit=MAX_FILE_SIZE // 10**6,
            )
        )


def _read_workbook(data: bytes) -> list[Sheet]:
    try:
        if data.startswith(_COMPOUND_FILE):
            return read_xls(data)
        with open_archive(data) as archive:
            return read_xlsx(archive) if WORKBOOK_PART in archive.namelist() else read_ods(archive)
    except TableError:
        raise
    except Exception as error:  # zipfile, expat and xlrd each fail in many ways on a damaged file
        raise damaged() from error


def _filled(sheets: list[Sheet]) -> list[Sheet]:
    if filled := [sheet for sheet in sheets if sheet.rows]:
        return filled
    raise TableError(message("The table is empty."))
