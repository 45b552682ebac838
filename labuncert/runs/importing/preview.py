"""An uploaded file as it is understood, given the choices made on its preview page."""

import base64
import binascii
import hashlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from labuncert import tables
from labuncert.methods.definition import Definition, Table
from labuncert.methods.points import largest_counts, points_of
from labuncert.presentation.languages import words
from labuncert.runs.importing import reading
from labuncert.runs.importing.reading import Batch, label_key
from labuncert.text import RefusalError, message

SHOWN_SAMPLES = 10
SHOWN_ROWS = 30


class Choice(NamedTuple):
    name: str
    label: str
    options: list[tuple[str, str]]
    value: str


class Upload(NamedTuple):
    """The file travels in the page between its preview and its import, so nothing is stored."""

    name: str
    content: bytes

    @property
    def encoded(self) -> str:
        return base64.urlsafe_b64encode(self.content).decode()

    @classmethod
    def decoded(cls, name: str, text: str) -> "Upload":
        try:
            return cls(name, base64.urlsafe_b64decode(text))
        except (binascii.Error, ValueError):
            raise RefusalError(message("Choose the file again.")) from None


class FilePreview:
    def __init__(
        self, definition: Definition, upload: Upload, given: Mapping[str, Any], *, one_run: bool
    ) -> None:
        self.upload, self.batch = upload, Batch()
        self.choices: list[Choice] = []
        self.columns: list[Choice] = []
        self.matched_for = ""
        self._definition, self._given = definition, given
        self._sheets = tables.read_file(upload.content, upload.name)
        mark = self._choose("decimal_mark", _("Decimal mark"), _decimal_marks())
        self._options = {"decimal_mark": mark or None}
        named = [(each, reading.sheet_of(each, self._sheets)) for each in definition.tables]
        if sum(sheet is not None for _table, sheet in named) > 1:
            self._read_workbook([(table, sheet) for table, sheet in named if sheet is not None])
        else:
            self._read_one_table()
        if one_run and len(self.batch.samples) > 1:
            self.batch.problems.append(
                message(
                    "This file has several samples. Import it from the method's page, which "
                    "makes a run for each."
                )
            )
        if not self.batch.samples and not self.batch.problems:
            self.batch.problems.append(message("There is nothing to read under the headings."))

    @property
    def seen(self) -> str:
        """Sent back on import, so that what is stored is what was shown."""
        return hashlib.sha256(repr(self.batch.samples).encode()).hexdigest()

    @property
    def shown(self) -> list[tuple[str, list[dict[str, Any]]]]:
        return [
            (" · ".join(filter(None, sample)), [self._shown(*each) for each in points.items()])
            for sample, points in list(self.batch.samples.items())[:SHOWN_SAMPLES]
        ]

    def _shown(self, key: str, rows: list[dict[str, str]]) -> dict[str, Any]:
        point = self.batch.points[key]
        return {
            "point": point,
            "columns": [point.table.by_symbol[symbol] for symbol in rows[0]],
            "rows": [list(row.values()) for row in rows[:SHOWN_ROWS]],
            "more": max(0, len(rows) - SHOWN_ROWS),
        }

    def _choose(self, name: str, label: str, options: list[tuple[str, str]]) -> str:
        """The first option is the default, and a lone one is not asked."""
        value = self._given.get(name, "")
        value = value if value in dict(options) else options[0][0]
        if len(options) > 1:
            self.choices.append(Choice(name, label, options, value))
        return str(value)

    def _read_workbook(self, named: list[tuple[Table, int]]) -> None:
        for table, index in named:
            preview = self._preview(table, sheet=index)
            if _is_unfilled(preview):
                continue
            name = self._sheets[index].name
            problems = (
                tables.Problem(message("%(place)s: %(problem)s", place=name, problem=each.reason))
                for each in preview.problems
            )
            self._sort(table, replace(preview, problems=tuple(problems)))
        read = {index for _table, index in named}
        others = (sheet for index, sheet in enumerate(self._sheets) if index not in read)
        self.batch.set_aside += [
            tables.SetAside("", s.name, message("Another sheet")) for s in others
        ]

    def _read_one_table(self) -> None:
        options = [(each.key, words(each.name)) for each in self._definition.tables]
        table = self._definition.table(self._choose("table", _("Readings of"), options))
        sheets = [(str(index), sheet.name) for index, sheet in enumerate(self._sheets)]
        automatic = [("", _("Whichever fits"))] if len(sheets) > 1 else []
        sheet = self._choose("sheet", _("Sheet"), automatic + sheets)
        self.matched_for = f"{table.key}:{sheet}"
        targets = self._targets(table)
        matching = {}
        if self._given.get("matched_for") == self.matched_for:
            for index in range(tables.sheets.MAX_ROWS):
                if (target := self._given.get(f"column{index}")) in dict(targets):
                    matching[index] = target or None
        preview = self._preview(table, sheet=int(sheet) if sheet else None, matching=matching)
        self.columns = [
            Choice(f"column{each.index}", f"{each.place} {each.heading}", targets, each.key or "")
            for each in preview.sources
        ]
        self._sort(table, preview)

    def _preview(self, table: Table, **choices: Any) -> tables.Preview[tables.ReadingRow]:
        options = self._options | choices
        return reading.preview_table(self._definition, table, self._sheets, **options)

    def _targets(self, table: Table) -> list[tuple[str, str]]:
        details = zip(
            reading.DETAILS,
            (_("Sample"), _("Sample number"), _("Customer"), _("Date")),
            strict=True,
        )
        conditions = map(self._definition.condition, table.over)
        return [
            ("", _("Leave out")),
            *((each.symbol, f"{each.symbol} {words(each.name)}") for each in table.columns),
            *((label_key(name), label) for name, label in details),
            *((label_key(f"of {each.key}"), words(each.name)) for each in conditions),
        ]

    def _sort(self, table: Table, preview: tables.Preview[tables.ReadingRow]) -> None:
        points = points_of(self._definition, table, largest_counts(self._definition))
        chosen = {}
        for index, key in enumerate(table.over):
            if label_key(f"of {key}") in preview.missing:
                options = {each.choices[index][1].key: words(each.labels[index]) for each in points}
                label = words(self._definition.condition(key).name)
                name = f"condition:{table.key}:{key}"
                chosen[key] = self._choose(name, label, [("", _("Choose…")), *options.items()])
        reading.sort_rows(self.batch, self._definition, table, preview, chosen)


def _decimal_marks() -> list[tuple[str, str]]:
    return [("", _("As the numbers show")), (".", _("Point: 1.5")), (",", _("Comma: 1,5"))]


def _is_unfilled(preview: tables.Preview[tables.ReadingRow]) -> bool:
    """A sheet of the template that has its headings and nothing else, which is no fault."""
    has_headings = any(source.key and source.heading for source in preview.sources)
    return has_headings and not preview.rows and not any(each.address for each in preview.problems)
