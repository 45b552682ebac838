"""Setting one person's unsaved form beside what another has saved."""

from dataclasses import dataclass

from labuncert.methods.cell_names import CellName
from labuncert.runs.content import Content
from labuncert.runs.forms import RunForm
from labuncert.runs.labels import cell_label, point_label


@dataclass(frozen=True)
class Difference:
    name: str
    label: str
    mine: str
    theirs: str
    mine_shown: str
    theirs_shown: str


def compare(mine: Content, theirs: Content) -> tuple[dict[str, str], list[Difference]]:
    """The fields on which the two agree, and those on which they differ."""
    definition = theirs.run.definition
    own, other = mine.fields, theirs.fields
    forms = RunForm(definition, own), RunForm(definition, other)
    agreed, differences = {}, []
    for name in {**other, **own}:
        values = own.get(name, ""), other.get(name, "")
        if values[0] == values[1]:
            agreed[name] = values[0]
        elif cell := CellName.read(name):
            label = f"{point_label(definition, cell.point)}, {cell_label(definition, name)}"
            differences.append(Difference(name, label, *values, *values))
        else:
            shown = (_shown(form, name, text) for form, text in zip(forms, values, strict=True))
            differences.append(Difference(name, str(forms[0][name].label), *values, *shown))
    return agreed, differences


def _shown(form: RunForm, name: str, text: str) -> str:
    choices = getattr(form.fields[name], "choices", ())
    return next((str(label) for value, label in choices if text and str(value) == text), text)
