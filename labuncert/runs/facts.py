"""What a run's page, its report and its workbook say about it, besides its results."""

from collections.abc import Iterator
from dataclasses import dataclass
from unicodedata import normalize

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labuncert import gum
from labuncert.instruments.models import Certificate, Parameter
from labuncert.instruments.summaries import certificate_summary
from labuncert.methods.points import option_label
from labuncert.methods.resolving.findings import Findings
from labuncert.methods.resolving.settings import read_parameter
from labuncert.presentation.figures import signed, with_unit
from labuncert.presentation.languages import words
from labuncert.runs.details import COVERAGES, detail_label, typed_details
from labuncert.runs.models import Run
from labuncert.text import RefusalError

Fact = tuple[str, str]
_ABOUT_THE_ITEM = (
    *("sample", "sample_number", "maker", "model", "serial_number"),
    *("customer", "customer_address", "received_on", "performed_on", "place"),
    *("temperature", "humidity", "agreed_interval"),
)


def facts_of(run: Run, *, with_blanks: bool = False) -> list[Fact]:
    """The details and settings that were given; with blanks, those that were not as well."""
    typed = typed_details(run)
    typed |= {name: normalize("NFKC", typed[name]) for name in ("temperature", "humidity")}
    facts = [(detail_label(run, name), typed[name]) for name in _ABOUT_THE_ITEM if name in typed]
    return [(label, text) for label, text in (*facts, *_settings(run)) if text or with_blanks]


def method_fact(run: Run) -> Fact:
    name = _("%(method)s, version %(number)s") % {
        "method": words(run.definition.name),
        "number": run.version.number,
    }
    standard = run.definition.standard
    return capfirst(_("method")), f"{standard} · {name}" if standard else name


def departures_of(run: Run) -> list[str]:
    """Where the run chose otherwise than its method."""
    departures = []
    if run.coverage:
        text = _("This run states its uncertainty for %(coverage)s, by its own choice of coverage.")
        departures.append(text % {"coverage": COVERAGES[run.coverage]})
    if run.rule:
        departures.append(_("This run uses its own choice of decision rule."))
    return departures


def _settings(run: Run) -> Iterator[Fact]:
    for parameter in run.definition.parameters:
        text, unit = run.parameters.get(parameter.key, ""), gum.display_unit(parameter.unit)
        try:
            setting = read_parameter(parameter, text)
        except RefusalError:
            setting = None  # shown as typed
        if setting and setting.option:
            (option,) = (each for each in parameter.options if each.key == setting.option)
            text = words(option_label(option, unit))
        elif setting and setting.number is not None:
            text = with_unit(signed(setting.number), unit)
        yield words(parameter.name), text


@dataclass(frozen=True)
class Traceability:
    certificate: Certificate
    accuracy: list[str]  # a line for each parameter


def traceability_of(findings: Findings) -> list[Traceability]:
    names = Parameter.objects.in_bulk(field_name="key") if findings.standards else {}
    return [
        Traceability(
            certificate,
            [
                (f"{names[key]} " if len(keys) > 1 else "") + certificate_summary(certificate, key)
                for key in keys
            ],
        )
        for certificate, keys in findings.standards
    ]
