"""Numbers, dates and tables as people type and save them. Imports no Django."""

from labuncert.tables.dates import DateReading, read_date, read_dates
from labuncert.tables.errors import CellError, Problem, TableError
from labuncert.tables.numbers import DecimalMark, Reading, read_number, read_numbers
from labuncert.tables.sheets import MAX_FILE_SIZE, Cell, Sheet
from labuncert.tables.writing import stream_csv, write_csv

__all__ = [
    "MAX_FILE_SIZE",
    "Cell",
    "CellError",
    "DateReading",
    "DecimalMark",
    "Problem",
    "Reading",
    "Sheet",
    "TableError",
    "read_date",
    "read_dates",
    "read_number",
    "read_numbers",
    "stream_csv",
    "write_csv",
]
