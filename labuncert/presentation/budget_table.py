"""The budget table's cells, for one evaluation or for two side by side."""

from collections.abc import Sequence
from typing import Any

from django.urls import NoReverseMatch, reverse

from labuncert import gum
from labuncert.presentation import figures
from labuncert.presentation.figures import figure, with_unit
from labuncert.presentation.labelled import Labelled, Line, line_up
from labuncert.presentation.languages import in_report, words
from labuncert.presentation.names import DISTRIBUTION_NAMES
from labuncert.presentation.notes import Notes, budget_notes
from labuncert.presentation.statement import coverage_factor


def budget_table(points: Sequence[Labelled]) -> dict[str, Any]:
    evaluations = [point.evaluation for point in points]
    notes = budget_notes(evaluations)
    warnings = {key: found for each in evaluations for key, found in _by_row(each).items()}
    lines = [_line(line, notes, warnings) for line in line_up(points)]
    return {
        "points": points,
        "single": len(points) == 1,
        "kind_column": len(points) == 1 and in_report(),  # a page may be too narrow for it
        "unit": evaluations[0].unit,
        "lines": lines,
        "totals": [_totals(evaluation) for evaluation in evaluations],
        "second_order": any(each.second_order_u is not None for each in evaluations),
        "simulated": any(each.simulation for each in evaluations),
        "notes": notes.notes,
        "in_report": in_report(),
    }


def _line(line: Line, notes: Notes, warnings: dict[int, list[gum.BudgetWarning]]) -> dict[str, Any]:
    first, origin = line.first, line.first.source.origin
    return {
        "quantity": first.quantity,
        "label": words(gum.source_label(first.source)),
        "marks": ",".join(dict.fromkeys(mark for row in line.rows for mark in notes.marks(row))),
        "type": first.component.evaluation_type,
        "distribution": str(DISTRIBUTION_NAMES[first.component.distribution]),
        "counted": any(row and row.counted for row in line.rows),
        "certificate": origin and origin.certificate,
        "certificate_url": _certificate_url(origin.certificate_id if origin else None),
        "warnings": [warning for row in line.rows for warning in warnings.get(id(row), ())],
        "cells": [row and _cells(row) for row in line.rows],
    }


def _cells(row: gum.Row) -> dict[str, str]:
    return {
        "u": with_unit(figure(row.u), row.unit),
        "sensitivity": figure(row.sensitivity),
        "contribution": figure(row.contribution),
        "dof": figures.dof(row.dof),
        "share": figures.percentage(row.share) if row.counted else "",
    }


def _totals(evaluation: gum.Evaluation) -> dict[str, str]:
    second_order = evaluation.second_order_u
    return {
        "u": figure(evaluation.u),
        "second_order_u": "" if second_order is None else figure(second_order),
        "dof": figures.dof(evaluation.dof),
        "k": coverage_factor(evaluation),
        "U": figure(evaluation.U),
    }


def _by_row(evaluation: gum.Evaluation) -> dict[int, list[gum.BudgetWarning]]:
    """The warnings by their row's `id`. One about a whole quantity goes to its first row."""
    found: dict[int, list[gum.BudgetWarning]] = {}
    for warning in evaluation.warnings:
        for row in evaluation.rows:
            if row.place == warning.source if warning.source else row.quantity == warning.quantity:
                found.setdefault(id(row), []).append(warning)
                break
    return found


def _certificate_url(certificate_id: int | None) -> str:
    """This layer cannot know the register, so it links only where the route exists."""
    if certificate_id is None or in_report():
        return ""
    try:
        return reverse("instruments:certificate", args=[certificate_id])
    except NoReverseMatch:
        return ""
