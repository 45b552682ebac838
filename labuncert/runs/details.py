"""The details at the head of a run: reading them as typed, and what a report still lacks."""

import re
from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import Any
from unicodedata import normalize

from django import forms
from django.utils.text import capfirst
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from labuncert.instruments.models import Instrument
from labuncert.lab.fields import DateField
from labuncert.methods.definition import Definition
from labuncert.presentation.languages import REPORT_LANGUAGES, words
from labuncert.presentation.names import RULE_NAMES
from labuncert.runs.models import Run

COVERAGES = {"k=2": "k = 2", "k=3": "k = 3", "p=0.95": "p = 95 %", "p=0.99": "p = 99 %"}
_COMMON = (
    "sample",
    "sample_number",
    "customer",
    "customer_address",
    "received_on",
    "performed_on",
    "place",
    "temperature",
    "humidity",
    "deviations",
    "remarks",
    "coverage",
    "rule",
    "language",
)
_OF_CALIBRATIONS = (
    "maker",
    "model",
    "serial_number",
    "own_instrument",
    "agreed_interval",
    "has_annex",
)
_CALIBRATION_LABELS = {
    "sample": gettext_lazy("Item calibrated"),
    "sample_number": gettext_lazy("Item number"),
    "performed_on": gettext_lazy("Date of calibration"),
}
_HIGHEST_CONDITION = 100
_REQUIRED = {"test": ("sample",), "calibration": ("sample", "customer", "temperature")}


def detail_fields(definition: Definition) -> dict[str, forms.Field]:
    """Shared between requests, so a form that changes them must copy them."""
    has_limits = any(item.budget.limits for item in definition.measurands)
    return _fields(definition.kind == "calibration", has_limits, get_language())


@cache
def _fields(is_calibration: bool, has_limits: bool, _language: str) -> dict[str, forms.Field]:
    """None is required, since a draft is saved however little it holds."""
    names = [*_COMMON, *(_OF_CALIBRATIONS if is_calibration else ())]
    fields: dict[str, Any] = forms.fields_for_model(Run, names)
    as_method = ("", _("As the method says"))
    choices: dict[str, Any] = {
        "coverage": [as_method, *COVERAGES.items()],
        "rule": [as_method, *((rule, words(name)) for rule, name in RULE_NAMES.items())],
        "language": REPORT_LANGUAGES,
    }
    for name, options in choices.items():
        fields[name] = forms.ChoiceField(label=fields[name].label, choices=options)
    for name in ("received_on", "performed_on"):
        fields[name] = DateField(label=fields[name].label)
    for name in ("deviations", "remarks"):
        fields[name].widget.attrs["rows"] = 2
    if not has_limits:
        del fields["rule"]
    if is_calibration:
        for name, label in _CALIBRATION_LABELS.items():
            fields[name].label = label
        fields["has_annex"].widget = forms.Select(choices=[("", _("No")), ("True", _("Yes"))])
        fields["own_instrument"].queryset = Instrument.objects.all()
        fields["own_instrument"].empty_label = _("No, it is a customer’s")
    for name, field in fields.items():
        field.required = name in ("performed_on", "language")
    return fields


def read_details(run: Run, typed: Mapping[str, str]) -> None:
    """Set the details on the run. A text that cannot be read is kept beside the earlier value."""
    run.unreadable = {}
    for name, field in detail_fields(run.definition).items():
        text = typed.get(name, "")
        try:
            setattr(run, name, field.clean(text))
        except forms.ValidationError:
            run.unreadable[name] = text


def typed_details(run: Run) -> dict[str, str]:
    typed = {}
    for name in detail_fields(run.definition):
        value = run.serializable_value(name)
        typed[name] = run.unreadable.get(name, str(value) if value else "")
    return typed


def detail_faults(run: Run, today: date) -> dict[str, str]:
    faults = {}
    if run.performed_on > today:
        faults["performed_on"] = _("This date is in the future.")
    if run.received_on and run.received_on > run.performed_on:
        faults["received_on"] = _("This is after the date of measurement.")
    for name in ("temperature", "humidity"):  # free text, since labs write 20 ± 2 or 55~60
        numbers = re.findall(r"(?<![\d.,])\d+", normalize("NFKC", getattr(run, name)))
        if any(int(number) > _HIGHEST_CONDITION for number in numbers):
            faults[name] = _("This is above 100. Check the decimal point.")
    fields = detail_fields(run.definition) if run.unreadable else {}
    for name, text in run.unreadable.items():
        try:
            fields[name].clean(text)
        except forms.ValidationError as error:
            faults[name] = " ".join(error.messages)
        else:
            faults[name] = _("Enter this again.")
    return faults


def missing_details(run: Run) -> list[str]:
    return [name for name in _REQUIRED[run.definition.kind] if not getattr(run, name)]


def detail_label(run: Run, name: str) -> str:
    if run.definition.kind == "calibration" and name in _CALIBRATION_LABELS:
        return str(_CALIBRATION_LABELS[name])
    return str(capfirst(Run._meta.get_field(name).verbose_name))  # type: ignore[union-attr]
