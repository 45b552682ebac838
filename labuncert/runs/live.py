"""The parts of the entry page that follow the typing."""

import time
from datetime import date
from functools import cached_property, lru_cache, partial
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import get_language

from labuncert.instruments.models import Instrument
from labuncert.instruments.resolving import Standing
from labuncert.methods.grids import Grid, sections_of
from labuncert.methods.marks import layout_of, marks_of
from labuncert.methods.resolving.findings import Findings, Measured
from labuncert.methods.resolving.measuring import evaluate_file
from labuncert.presentation.languages import words
from labuncert.runs.content import INSTRUMENT, PARAMETER, Content
from labuncert.runs.details import detail_faults
from labuncert.runs.evaluation import obstacles_of, recalculate
from labuncert.runs.models import Run

REGISTER_SECONDS = 5


def findings_while_typing(content: Content, page: str) -> Findings:
    """A page that is being typed in reads the register only every few seconds.

    What is saved, reviewed or printed always reads it anew.
    """
    burst = page, time.monotonic() // REGISTER_SECONDS
    return recalculate(content, partial(_recent_standing, burst) if page else Standing)


class Live:
    def __init__(self, run: Run, findings: Findings, today: date, focus: str = "") -> None:
        """`focus` is the point being typed in, whose budget a grid of many points shows."""
        self._run, self._findings, self._today, self._focus = run, findings, today, focus
        self.sections = sections_of(self._findings)
        self.layout = layout_of(self.sections)

    @cached_property
    def state(self) -> dict[str, Any]:
        marks = marks_of(self.sections)
        for name, problems in self._field_faults().items():
            marks["outputs"][name] = " ".join(problems)
            marks["states"][name] = "bad"
        return {**marks, "fragments": self._fragments(), "layout": self.layout}

    def _field_faults(self) -> dict[str, list[str]]:
        faults = {name: [text] for name, text in detail_faults(self._run, self._today).items()}
        for fault in self._findings.faults:
            if fault.point is None and (fault.role or fault.parameter):
                name = (
                    f"{INSTRUMENT}{fault.role}" if fault.role else f"{PARAMETER}{fault.parameter}"
                )
                faults.setdefault(name, []).append(words(fault.message))
        return faults

    def _fragments(self) -> dict[str, str]:
        findings = self._findings
        obstacles = obstacles_of(self._run, findings, self._today)
        fragments: dict[str, str] = {
            "obstacles": render_to_string("runs/obstacles.html", {"obstacles": obstacles})
        }
        shown = {"": findings.without_readings}
        for section in self.sections:
            shown |= {grid.key: self._shown(grid) for grid in section.grids if grid.measured}
            if section.largest:
                fragments["largest"] = render_to_string("runs/largest.html", {"section": section})
        for key, results in shown.items():
            drawn = [
                _drawn(each.budget_file, get_language()) for each in results if each.evaluation
            ]
            awaited = [each for each in results if each.waiting]
            context = {"awaited": awaited, "is_empty": bool(results) and not (drawn or awaited)}
            statements = [render_to_string("runs/live_awaited.html", context)]
            fragments[f"results:{key}"] = "".join([*(each[0] for each in drawn), *statements])
            fragments[f"budgets:{key}"] = "".join(each[1] for each in drawn)
        return fragments

    def _shown(self, grid: Grid) -> list[Measured]:
        begun = [each.point_key for each in grid.measured if each.evaluation or each.waiting]
        point = self._focus if self._focus in begun else (begun or [grid.measured[0].point_key])[-1]
        return [each for each in grid.measured if each.point_key == point]


@lru_cache(maxsize=256)
def _recent_standing(_burst: object, instrument: Instrument, on: date) -> Standing:
    return Standing(instrument, on)


@lru_cache(maxsize=256)
def _drawn(budget_file: str, _language: str) -> tuple[str, str]:
    """A result and its budget table. A keystroke leaves all but one of them as they were."""
    context = {"evaluation": evaluate_file(budget_file)}
    result = render_to_string("runs/live_result.html", context)
    return result, render_to_string("runs/live_budget.html", context)
