"""An evaluation as plain text, for the command line."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext

from labuncert import gum
from labuncert.presentation import figures
from labuncert.presentation.charts.drawing import columns_of
from labuncert.presentation.figures import figure, with_unit
from labuncert.presentation.languages import words
from labuncert.presentation.names import RULE_NAMES, VERDICT_NAMES
from labuncert.presentation.notes import budget_notes
from labuncert.presentation.simulation import (
    simulation_facts,
    validation_sentence,
    validation_verdict,
)
from labuncert.presentation.statement import statement_of, statement_text


def table(rows: Sequence[Sequence[str]], *, numbers_from: int) -> Iterator[str]:
    """Lines with the cells padded into columns; numbers stand to the right."""
    widths = [max(map(columns_of, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = []
        for index, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - columns_of(cell))
            cells.append(cell + padding if index < numbers_from else padding + cell)
        yield "  ".join(cells).rstrip()


def describe(evaluation: gum.Evaluation, simulation: gum.Simulation | None) -> Iterator[str]:
    """The model, the budget, the result and the warnings, line by line."""
    if evaluation.budget.title:
        yield words(evaluation.budget.title)
    yield from evaluation.budget.model
    yield ""
    yield from _budget(evaluation)
    yield ""
    yield statement_text(evaluation)
    yield from map(str, statement_of(evaluation).remarks)
    if conformity := evaluation.conformity:
        yield gettext("%(verdict)s (%(rule)s); probability of conformity %(probability)s") % {
            "verdict": VERDICT_NAMES[conformity.verdict],
            "rule": RULE_NAMES[conformity.limits.rule],
            "probability": figures.percentage(conformity.probability),
        }
    warnings = list(evaluation.warnings)
    if simulation:
        yield ""
        yield gettext("Monte Carlo simulation")
        facts = [(str(name), value) for name, value in simulation_facts(evaluation, simulation)]
        yield from table(facts, numbers_from=2)
        yield str(validation_verdict(simulation))
        yield str(validation_sentence(evaluation, simulation))
        warnings += [note for note in simulation.notes if note not in warnings]
    for warning in warnings:
        yield gettext("Warning: %(message)s") % {"message": warning.message}


def _budget(evaluation: gum.Evaluation) -> Iterator[str]:
    notes = budget_notes([evaluation])
    rows = [
        [
            row.quantity,
            " ".join([words(gum.source_label(row.source)), *notes.marks(row, "[{}]")]),
            with_unit(figure(row.u), row.unit),
            figure(row.sensitivity),
            with_unit(figure(row.contribution), evaluation.unit),
            figures.dof(row.dof),
            figures.percentage(row.share) if row.counted else gettext("not counted"),
        ]
        for row in evaluation.rows
    ]
    header = [gettext("Quantity"), gettext("Source"), "u", "c", "|c|·u", "ν", gettext("Share")]
    combined = with_unit(figure(evaluation.u), evaluation.unit)
    name = gettext("Combined standard uncertainty")
    total = [evaluation.symbol, name, "", "", combined, figures.dof(evaluation.dof), ""]
    yield from table([header, *rows, total], numbers_from=2)
    for note in notes.notes:
        yield f"[{note.mark}] {note.text}"
