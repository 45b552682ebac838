"""Pieces of the register's pages."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django import template
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labuncert.instruments import selectors
from labuncert.instruments.drift import Track
from labuncert.instruments.models import Certificate, Instrument, Row, Status
from labuncert.instruments.summaries import certificate_summary, row_cells

register = template.Library()


@register.inclusion_tag("instruments/tag.html")
def due_tag(instrument: Instrument, today: date) -> dict[str, str]:
    if instrument.status == Status.RETIRED:
        return {}
    if instrument.due_on is None:
        return {"label": _("No certificate"), "tone": "caution"}
    if instrument.due_on < today:
        return {"label": _("Overdue"), "tone": "bad"}
    if instrument.due_on <= today + selectors.SOON:
        return {"label": _("Due within 30 days"), "tone": "caution"}
    if instrument.due_on <= today + selectors.UPCOMING:
        return {"label": _("Due within 60 days"), "tone": "info"}
    return {}


@register.inclusion_tag("instruments/tag.html")
def status_tag(instrument: Instrument) -> dict[str, str]:
    tones: dict[str, str] = {Status.IN_SERVICE: "good", Status.OUT_OF_SERVICE: "bad"}
    return {"label": instrument.get_status_display(), "tone": tones.get(instrument.status, "")}


@register.inclusion_tag("instruments/tag.html")
def validity_tag(certificate: Certificate, today: date) -> dict[str, str]:
    if certificate.withdrawn:
        return {"label": _("Withdrawn"), "tone": "bad"}
    if certificate.is_valid_on(today):
        return {"label": _("Valid today"), "tone": "good"}
    return {"label": _("Expired") if certificate.valid_until < today else _("Not yet valid")}


@register.inclusion_tag("instruments/rows.html")
def rows_table(rows: Iterable[Row]) -> dict[str, Any]:
    """Entries or characteristics, without the columns that all of them leave blank."""
    described = [(row, row_cells(row)) for row in rows]
    first, columns = described[0]
    shown = [column for column in columns if any(cells[column] for _, cells in described)]
    return {
        "headings": [_heading(first, column) for column in shown],
        "rows": [(row, [cells[column] for column in shown]) for row, cells in described],
        "has_corrections": "correction" in shown,
    }


def _heading(row: Row, column: str) -> str:
    special = {
        "error": _("Error of indication (reading − reference)"),
        "correction": _("Correction (add to the reading)"),
        "U": _("Expanded uncertainty U"),
        "coverage": _("Coverage"),
    }
    return special.get(column) or str(capfirst(row.label_of(column)))


@register.filter
def summaries(certificate: Certificate) -> list[tuple[str, str]]:
    parameters = dict.fromkeys(entry.parameter for entry in certificate.entries.all())
    return [(str(each), certificate_summary(certificate, each.key)) for each in parameters]


@register.filter
def trend_points(track: Track) -> list[tuple[date, Decimal, Decimal | None]]:
    return [(each.certificate.calibrated_on, each.correction, each.U) for each in track.findings]
