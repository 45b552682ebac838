"""The head of the entry page. It only shows what was typed; `content` reads it back."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Div, Field, Layout
from django import forms
from django.utils.translation import gettext as _

from labuncert import gum
from labuncert.instruments.models import Instrument
from labuncert.instruments.selectors import instruments_for
from labuncert.methods.definition import Definition, Parameter
from labuncert.methods.points import option_label
from labuncert.presentation.languages import words
from labuncert.runs.content import INSTRUMENT, PARAMETER
from labuncert.runs.details import detail_fields

_FIRST = {
    "test": ["sample", "sample_number", "customer", "performed_on"],
    "calibration": [
        *["sample", "model", "maker", "serial_number"],
        *["customer", "performed_on", "temperature", "humidity"],
    ],
}
_WIDE = ("deviations", "remarks")


class SetUpForm(forms.Form):
    """A method's instruments and parameters."""

    def __init__(self, definition: Definition, typed: dict[str, str]) -> None:
        super().__init__(initial=typed, use_required_attribute=False)
        for role in definition.roles:
            name = INSTRUMENT + role.key
            parameters = definition.parameters_by_role[role.key]
            self.fields[name] = _instrument_field(words(role.name), parameters, typed.get(name))
        for parameter in definition.parameters:
            self.fields[PARAMETER + parameter.key] = _parameter_field(parameter)
        self.set_up = _helper(self.fields)
        _make_markable(self.fields)


class RunForm(SetUpForm):
    def __init__(self, definition: Definition, typed: dict[str, str]) -> None:
        super().__init__(definition, typed)
        self.has_set_up = bool(self.fields)
        details = deepcopy(detail_fields(definition))
        self.fields |= details
        first = _FIRST[definition.kind]
        further = [name for name in details if name not in first]
        self.first_details = _helper(first)
        self.further_details = _helper(sorted(further, key=lambda name: name in _WIDE))
        _make_markable(details)


def _make_markable(fields: dict[str, forms.Field]) -> None:
    for name, field in fields.items():
        field.widget.attrs["data-mark"] = name


def _instrument_field(label: str, parameters: list[str], chosen: str | None) -> forms.Field:
    instruments = instruments_for(parameters)
    if chosen and chosen.isdecimal():  # it may have been retired since
        instruments |= Instrument.objects.filter(pk=int(chosen[:18]))
    choices = [
        (each.pk, f"{each} ({_('example')})" if each.is_example else str(each))
        for each in instruments
    ]
    remedy = _("None in the register measures this. Ask the equipment manager to add one.")
    return forms.ChoiceField(
        label=label,
        choices=[("", _("Choose…")), *choices],
        required=False,
        help_text="" if choices else remedy,
    )


def _parameter_field(parameter: Parameter) -> forms.Field:
    unit = gum.display_unit(parameter.unit)
    label = words(parameter.name)
    options: dict[str, Any] = {"required": False, "help_text": words(parameter.help)}
    if parameter.kind == "choice":
        choices = [(each.key, words(option_label(each, unit))) for each in parameter.options]
        return forms.ChoiceField(label=label, choices=[("", _("Choose…")), *choices], **options)
    widget = forms.TextInput({"autocomplete": "off"})
    label = f"{label} ({unit})" if unit else label
    return forms.CharField(label=label, max_length=200, widget=widget, **options)


def _helper(names: Iterable[str]) -> FormHelper:
    helper = FormHelper()
    helper.form_tag, helper.disable_csrf, helper.include_media = False, True, False
    fields = (
        Field(name, template="runs/field.html", wrapper_class="wide" if name in _WIDE else "")
        for name in names
    )
    helper.layout = Layout(Div(*fields, css_class="field-grid"))
    return helper
