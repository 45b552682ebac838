"""The parts of the entry page that follow the typing."""

from datetime import date
from functools import cached_property
from typing import Any

from django.template.loader import render_to_string

from labuncert.methods.grids import Grid, sections_of
from labuncert.methods.marks import layout_of, marks_of
from labuncert.methods.resolving.findings import Measured
from labuncert.presentation.languages import words
from labuncert.runs.content import INSTRUMENT, PARAMETER, Content
from labuncert.runs.details import detail_faults
from labuncert.runs.evaluation import findings_of, obstacles_of


class Live:
    def __init__(self, content: Content, today: date, focus: str = "") -> None:
        """`focus` is the point being typed in, whose budget a grid of many points shows."""
        self._run, self._today, self._focus = content.run, today, focus
        self._findings = findings_of(content)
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
            for part in ("results", "budgets") if results else ():
                context = {"results": results, "is_alone": len(findings.measured) == 1}
                fragments[f"{part}:{key}"] = render_to_string(f"runs/live_{part}.html", context)
        return fragments

    def _shown(self, grid: Grid) -> list[Measured]:
        begun = [each.point_key for each in grid.measured if each.evaluation or each.waiting]
        point = self._focus if self._focus in begun else (begun or [grid.measured[0].point_key])[-1]
        return [each for each in grid.measured if each.point_key == point]
