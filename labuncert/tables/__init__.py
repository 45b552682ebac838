"""Numbers, dates and tables as people type and save them. Imports no Django."""

from labuncert.tables.dates import DateReading, read_date, read_dates
from labuncert.tables.errors import CellError, Problem, TableError
from labuncert.tables.files import FILE_SUFFIXES, read_file, read_paste
from labuncert.tables.numbers import DecimalMark, Reading, read_number, read_numbers
from labuncert.tables.preview import Column, Field, Matching, Preview, SetAside, Source, Value
from labuncert.tables.readings import ReadingRow, read_readings, readings_by_symbol
from labuncert.tables.records import Record, read_records
from labuncert.tables.sheets import MAX_FILE_SIZE, Cell, Sheet
from labuncert.tables.writing import stream_csv, write_csv

__all__ = [
    "FILE_SUFFIXES",
    "MAX_FILE_SIZE",
    "Cell",
    "CellError",
    "Column",
    "DateReading",
    "DecimalMark",
    "Field",
    "Matching",
    "Preview",
    "Problem",
    "Reading",
    "ReadingRow",
    "Record",
    "SetAside",
    "Sheet",
    "Source",
    "TableError",
    "Value",
    "read_date",
    "read_dates",
    "read_file",
    "read_number",
    "read_numbers",
    "read_paste",
    "read_readings",
    "read_records",
    "readings_by_symbol",
    "stream_csv",
    "write_csv",
]
