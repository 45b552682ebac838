"""Evaluations as an Excel workbook whose formulas an assessor can trace and recalculate."""

import re
from collections.abc import Iterable, Sequence
from io import BytesIO
from typing import Any

from django.utils.translation import gettext
from xlsxwriter import Workbook

from labuncert.presentation.budget_sheet import BudgetSheet
from labuncert.presentation.labelled import Labelled
from labuncert.presentation.languages import Words, words
from labuncert.presentation.sheet import Sheet
from labuncert.presentation.statement import statement_of, statement_text

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f\ud800-\udfff\ufffe-\U0010ffff]")
_LONGEST_SHEET_NAME = 31


def make_workbook(facts: Iterable[tuple[Words, object]], evaluations: Iterable[Labelled]) -> bytes:
    """A sheet for each evaluation, each headed by the facts."""
    content, heading = BytesIO(), list(facts)
    with Workbook(content, {"in_memory": True}) as workbook:
        for point in evaluations:
            write_evaluation(workbook, point, heading)
    return content.getvalue()


def write_evaluation(
    workbook: Any, point: Labelled, facts: Sequence[tuple[Words, object]] = ()
) -> None:
    """Add a sheet to an XlsxWriter workbook."""
    evaluation, budget = point.evaluation, point.evaluation.budget
    title = words(point.label or budget.title or budget.result.name or evaluation.symbol)
    # The number keeps the names apart, however they are cut.
    name = f"{len(workbook.worksheets()) + 1} {_NOT_IN_A_SHEET_NAME.sub(' ', title)}"
    sheet = Sheet(workbook, name[:_LONGEST_SHEET_NAME].rstrip())
    sheet.write(title, style="title")
    for label, value in facts:
        sheet.write(label, words(value))
    for equation in budget.model:
        sheet.write(gettext("Measurement model"), equation)
    sheet.write(gettext("Result as reported"), statement_text(evaluation))
    for remark in statement_of(evaluation).remarks:
        sheet.write("", remark)
    for warning in evaluation.warnings:
        sheet.write(gettext("Warning"), warning.message)
    sheet.write(
        gettext(
            "The lines above are fixed. Below, blue numbers are inputs and the others are "
            "formulas, unrounded and to first order."
        ),
        style="note",
    )
    BudgetSheet(sheet, evaluation).write()
