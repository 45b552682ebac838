"""An evaluation as plain JSON: what the `evaluate` command prints and an issued report keeps."""

import math
from decimal import Decimal
from typing import Any

from labuncert.gum.components import source_label
from labuncert.gum.errors import spell_place
from labuncert.gum.results import BudgetWarning, Evaluation, Row, Simulation
from labuncert.gum.rounding import plain
from labuncert.text import Message, localize


def as_json(evaluation: Evaluation, simulation: Simulation | None = None) -> dict[str, Any]:
    """The figures of an evaluation, with its messages in the reader's language."""
    reported = evaluation.reported
    summary: dict[str, Any] = {
        "symbol": evaluation.symbol,
        "unit": evaluation.unit,
        "value": evaluation.value,
        "u": evaluation.u,
        "dof": _finite(evaluation.dof),
        "k": evaluation.k,
        "p": evaluation.p,
        "U": evaluation.U,
        "reported": _given(
            value=reported.value,
            U=reported.U,
            method_value=reported.method_value,
            interval=list(reported.interval) if reported.interval else None,
        ),
        "budget": [_row(row) for row in evaluation.rows],
        "warnings": [_warning(warning) for warning in evaluation.warnings],
    }
    if evaluation.second_order_u is not None:
        summary["second_order_u"] = evaluation.second_order_u
    if floor := evaluation.floor:
        summary["cmc"] = {"U": _plain(floor.U), "applied": floor.applied}
    if conformity := evaluation.conformity:
        summary["conformity"] = {
            "rule": conformity.limits.rule,
            "verdict": conformity.verdict,
            "probability": conformity.probability,
        }
    if simulation := simulation or evaluation.simulation:
        summary["monte_carlo"] = _simulation(simulation)
    return summary


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None


def _plain(number: Decimal | None) -> str | None:
    return None if number is None else plain(number)


def _given(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def _row(row: Row) -> dict[str, object]:
    label = source_label(row.source)
    return {
        "quantity": row.quantity,
        "source": str(label) if isinstance(label, Message) else localize(label),
        "u": row.u,
        "sensitivity": row.sensitivity,
        "contribution": row.contribution,
        "dof": _finite(row.dof),
        "share": row.share,
        "counted": row.counted,
    }


def _warning(warning: BudgetWarning) -> dict[str, object]:
    return _given(
        code=warning.code,
        message=str(warning.message),
        quantity=warning.quantity,
        source=spell_place(warning.source) if warning.source else None,
        row=warning.row,
    )


def _simulation(simulation: Simulation) -> dict[str, object]:
    return {
        "trials": simulation.trials,
        "seed": simulation.seed,
        "outside_domain": simulation.outside_domain,
        "p": simulation.p,
        "mean": simulation.mean,
        "u": simulation.u,
        "symmetric": list(simulation.symmetric),
        "shortest": list(simulation.shortest),
        "validated": simulation.validated,
        "notes": [_warning(note) for note in simulation.notes],
    }
