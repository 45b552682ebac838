"""What changes in the grids of an entry page as someone types, for its script to put in place."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from labuncert import gum
from labuncert.methods.grids import Grid, Section
from labuncert.presentation.languages import words


def marks_of(sections: list[Section]) -> dict[str, Any]:
    """Texts and states by the `data-output` and `data-mark` names in methods/grid.html."""
    outputs: dict[str, str] = {}
    states: dict[str, str] = {}
    for grid in _grids(sections):
        for index, requirement in enumerate(grid.requirements):
            outputs[f"{grid.key}#requirement{index}"] = requirement
        for index, (_, unit) in enumerate(grid.measurands):
            outputs[f"{grid.key}#unit{index}"] = gum.display_unit(unit)
        for line in grid.lines:
            states |= {str(cell.name): cell.state for cell in line.cells}
            for index, result in enumerate(line.results):
                outputs[f"{line.name}#result{index}"] = result.text
                states[f"{line.name}#result{index}"] = result.verdict or ""
            outputs[f"{line.name}#requirement"] = line.requirement
            outputs[f"{line.name}#note"] = " ".join(map(words, line.notes))
            outputs[f"{line.name}#verdict"] = words(line.verdict_name)
            states[f"{line.name}#verdict"] = line.verdict or ""
    return {
        "outputs": {name: text for name, text in outputs.items() if text},
        "states": {name: state for name, state in states.items() if state},
    }


def layout_of(sections: list[Section]) -> str:
    """Changes when the grids must be drawn anew, as they must for another number of stations."""
    shape = [
        (grid.key, grid.varies_in_requirement, [] if grid.point else [*map(str, grid.line_names)])
        for grid in _grids(sections)
    ]
    return hashlib.sha256(json.dumps(shape).encode()).hexdigest()[:16]


def _grids(sections: list[Section]) -> Iterator[Grid]:
    return (grid for section in sections for grid in section.grids)
