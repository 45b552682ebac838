"""Certificates and their rows as people read them. Symbols only, so they suit any language."""

from dataclasses import replace

from labuncert.instruments.lookup import Figure, Lookup
from labuncert.instruments.models import Certificate, Entry, Row
from labuncert.instruments.notation import Amount, Span, with_unit


def certificate_summary(certificate: Certificate, parameter_key: str) -> str:
    """Such as `110 … 210 °C: U = 0.5 °C (k = 2)`, or `> 200 g: MPE ±0.0015 g`."""
    entries = certificate.entries_for(parameter_key)
    if not entries:
        return ""
    lookup = Lookup(entries, entries[0].unit)
    parts = [(entry.where, [entry]) for _, entry in lookup.ranges]
    if lookup.points:
        interval = Span(lookup.points[0][0], lookup.points[-1][0]).describe(lookup.unit)
        parts.insert(0, (interval, [entry for _, entry in lookup.points]))
    lines = (": ".join(filter(None, (where, _accuracy(group)))) for where, group in parts)
    return "; ".join(filter(None, lines))


def describe_coverage(entry: Entry) -> str:
    stated = [f"k = {entry.k}" if entry.k else f"p = {entry.p} %"]
    return ", ".join([*stated, f"ν = {entry.dof}"] if entry.dof else stated)


def row_cells(row: Row) -> dict[str, str]:
    """Each figure with its unit. An entry gives both the error and the correction, with signs."""
    cells = dict.fromkeys(row.AMOUNTS, "") | {
        column: amount.describe() for column, amount in row.amounts.items()
    }
    if isinstance(row, Entry):
        if stated := row.amount("error") or row.amount("correction"):
            sign = 1 if row.error else -1
            cells["error"], cells["correction"] = _signed(stated, sign), _signed(stated, -sign)
        cells["coverage"] = describe_coverage(row) if row.U else ""
        cells["mpe"] = cells.pop("mpe")
        cells["resolution"] = digit.describe() if (digit := row.amount("resolution")) else ""
    cells["full_scale"] = row.full_scale and with_unit(row.full_scale, row.unit)
    return cells


def _signed(amount: Amount, sign: int) -> str:
    (term,) = amount.terms
    size = replace(amount, terms=(replace(term, number=term.number.copy_abs()),)).describe()
    if not term.number:
        return size
    return f"+{size}" if sign * term.number > 0 else f"−{size}"


def _accuracy(entries: list[Entry]) -> str:
    parts = []
    if uncertainties := _extremes(entries, "U"):
        coverages = dict.fromkeys(describe_coverage(entry) for entry in entries if entry.U)
        parts.append(f"U = {' … '.join(uncertainties)} ({'; '.join(coverages)})")
    if limits := _extremes(entries, "mpe"):
        signed = (f"±({limit})" if " + " in limit else f"±{limit}" for limit in limits)
        parts.append(f"MPE {' … '.join(signed)}")
    return ", ".join(parts)


def _extremes(entries: list[Entry], column: str) -> list[str]:
    figures = [
        Figure(entry, amount, entry.covers.lower)
        for entry in entries
        if (amount := entry.amount(column))
    ]
    if len(figures) > 1:
        if all(figure.is_relative for figure in figures):
            figures.sort(key=lambda figure: figure.amount.part_of_reading)
        else:
            figures.sort(key=lambda figure: figure.size(entries[0].unit))
    return list(dict.fromkeys(figure.amount.describe() for figure in figures[:1] + figures[-1:]))
