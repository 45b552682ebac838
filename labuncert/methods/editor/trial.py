"""Trying an item with readings, instruments and settings, as a run would."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import zip_longest

from labuncert import gum
from labuncert.instruments.models import Instrument
from labuncert.instruments.resolving import Standing
from labuncert.instruments.selectors import instruments_for
from labuncert.methods.editor.answers import written_answer
from labuncert.methods.editor.cards import Choice, Field
from labuncert.methods.editor.compiling import Problem, compile_item
from labuncert.methods.editor.measurand_cards import readings_field
from labuncert.methods.editor.source_cards import option_choices, options_of
from labuncert.methods.editor.worksheet import (
    Node,
    Worksheet,
    instrument_uses,
    quantities_of,
    studies_used,
    symbols_in_formulas,
)
from labuncert.methods.resolving.entries import Entries, Row, StudyReadings
from labuncert.methods.resolving.findings import Measured
from labuncert.methods.resolving.resolve import resolve
from labuncert.presentation.languages import words
from labuncert.text import Message, RefusalError, message

_NO_INSTRUMENT = message(
    "No instrument in the register measures this yet. Add one under “Instruments” to see the "
    "budget. The method can be published without."
)


@dataclass
class Trial:
    fields: list[Field]
    problems: list[Problem] = field(default_factory=list)
    measured: Measured | None = None
    waiting: Message | None = None

    @property
    def evaluation(self) -> gum.Evaluation | None:
        return self.measured.evaluation if self.measured else None


def try_item(
    sheet: Worksheet, item: Node, today: date, recorded: Mapping[str, StudyReadings]
) -> Trial:
    """A study that has no trial readings falls back on the one that is recorded."""
    bench = _Bench(sheet, item, recorded)
    compiled = compile_item(sheet, item)
    trial = Trial(bench.fields, compiled.problems)
    entries = bench.entries(today, trial.problems)
    if compiled.definition is None or trial.problems:
        return trial
    findings = resolve(compiled.definition, entries)
    at_point = [each for each in findings.measured if each.point_key in ("", bench.point)]
    trial.measured = at_point[0] if at_point else None
    if trial.evaluation is None:
        faults = [notice.message for notice in findings.faults]
        waiting = trial.measured and trial.measured.waiting
        trial.waiting = faults[0] if faults else waiting or message("Enter the readings.")
    return trial


class _Bench:
    def __init__(self, sheet: Worksheet, item: Node, recorded: Mapping[str, StudyReadings]) -> None:
        root, self.recorded = sheet.root, recorded
        self.readings = [
            readings_field(each, _label(each, each["symbol"]))
            for each in quantities_of(item)
            if each["given"] == "entered"
        ]
        self.settings = [_setting(each) for each in _parameters_used(sheet, item)]
        conditions = {each.id: each for each in sheet.conditions_of(item)}
        table = sheet.table_of(item)
        over = [
            conditions[key] for key in (table.lines("over") if table else ()) if key in conditions
        ]
        points = [_setting(each) for each in over]
        chosen = [each.chosen[0].value if each.chosen else each.default for each in points]
        self.point = ".".join([item["table"], *chosen])
        self.roles = _role_fields(sheet, item)
        self.studies = [
            _study_field(each, recorded)
            for each in root.children("studies")
            if each["key"] in studies_used(item)
        ]
        self.fields = [
            *([] if sheet.is_quick else self.readings),
            *self.settings,
            *(each for each in points if each.choices),
            *self.roles,
            *self.studies,
        ]

    def entries(self, today: date, problems: list[Problem]) -> Entries:
        numbers = {}
        for each in (*self.readings, *self.studies):
            try:
                numbers[each.name] = written_answer(each)
            except RefusalError as error:
                problems.append(Problem(each.name, error.reason))
        symbols = [each.node["symbol"].strip() for each in self.readings]
        columns = [map(_plain, numbers.get(each.name, ())) for each in self.readings]
        rows = zip_longest(*columns, fillvalue="")
        studies = dict(self.recorded)
        for each in self.studies:
            if series := numbers.get(each.name):
                studies[each.node["key"]] = StudyReadings(today, each.unit, series)
        return Entries(
            points={self.point: [Row(dict(zip(symbols, row, strict=True))) for row in rows]},
            parameters={
                each.node["key"].strip(): each.typed.strip() or each.default
                for each in self.settings
            },
            instruments={
                each.node["key"]: Standing(Instrument.objects.get(pk=each.chosen[0].value), today)
                for each in self.roles
                if each.chosen and each.chosen[0].value
            },
            studies=studies,
        )


def _parameters_used(sheet: Worksheet, item: Node) -> list[Node]:
    ids = {node[key] for node in item.walk() for key in ("holder", "when.of")}
    symbols = symbols_in_formulas(item)
    parameters = sheet.root.children("parameters")
    return [each for each in parameters if each.id in ids or each["key"].strip() in symbols]


def _plain(number: str) -> str:
    return gum.plain(Decimal(number))


def _label(node: Node, symbol: str) -> str:
    return f"{words(node.text('name'))} {symbol}".strip()


def _setting(node: Node) -> Field:
    label = node.text("name") or node["key"]
    field = Field(node, "trial", label, unit=node["unit"].strip(), default=node["default"])
    if options := options_of(node):
        field.kind, field.choices = "select", option_choices(options)
        field.default = field.default or options[0]["key"]
    elif node["kind"] == "counted":
        field.default = "1"
    return field


def _role_fields(sheet: Worksheet, item: Node) -> list[Field]:
    parameters: dict[str, set[str]] = {}
    for node, prefix, _ in instrument_uses(item):
        parameters.setdefault(node[f"{prefix}role"], set()).add(node[f"{prefix}parameter"])
    fields = []
    for role in sheet.root.children("roles"):
        if role["key"] in parameters:
            found = instruments_for(parameters[role["key"]])
            choices = [Choice(str(each.pk), str(each)) for each in found]
            field = Field(role, "trial", role.text("name"), "select", choices=choices, wide=True)
            field.default = choices[0].value if len(choices) == 1 else ""
            field.help = "" if choices else _NO_INSTRUMENT
            fields.append(field)
    return fields


def _study_field(study: Node, recorded: Mapping[str, StudyReadings]) -> Field:
    hint = message("The study’s readings, one line for each series.")
    if study["key"] in recorded:
        hint = message("Leave it empty to use the recorded study.")
    return Field(
        study, "trial", study.text("name"), "series", unit=study["unit"].strip(), help=hint
    )
