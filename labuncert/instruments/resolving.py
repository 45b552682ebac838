"""What an instrument contributes to a budget on a given day."""

import math
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Prefetch, prefetch_related_objects

from labuncert import gum
from labuncert.instruments import problems
from labuncert.instruments.drift import Track, track_at
from labuncert.instruments.lookup import Corrections, Lookup
from labuncert.instruments.models import Certificate, Characteristic, Entry, Instrument, Status
from labuncert.instruments.notation import Basis, trimmed, with_unit
from labuncert.instruments.problems import InstrumentError
from labuncert.instruments.sources import Candidate, candidate_from, largest
from labuncert.instruments.terms import TERM_NAMES, TERMS
from labuncert.text import message

__all__ = ["TERMS", "TERM_NAMES", "InstrumentError", "Standing"]

# How far inside a range its excluded end is probed. `trimmed` takes the step away again.
_JUST_INSIDE = Decimal("1e-20")


class Standing:
    """An instrument's records, read once in four queries, as they stand for one day.

    `drift_certificates` gathers the certificates that the drifts given so far rest on.
    """

    def __init__(self, instrument: Instrument, on: date) -> None:
        # A copy, so that neither an earlier nor a later reader is served stale records.
        self.instrument = Instrument(
            **{
                field.attname: getattr(instrument, field.attname)
                for field in Instrument._meta.fields
            }
        )
        self.on = on
        self.drift_certificates: set[Certificate] = set()
        prefetch_related_objects(
            [self.instrument],
            "events",
            Prefetch("characteristics", Characteristic.objects.select_related("parameter")),
            Prefetch("certificates__entries", Entry.objects.select_related("parameter")),
        )
        self._status = self.instrument.status_on(on)
        self._certificates = list(self.instrument.certificates.all())
        self._characteristics = list(self.instrument.characteristics.all())
        self._covering: dict[str, list[Certificate]] = {}
        self._lookups: dict[tuple[int, str, str], Corrections] = {}
        self._candidates: dict[tuple[str, ...], list[Candidate]] = {}

    def certificate(self, parameter_key: str) -> Certificate:
        """That of the parameter's last calibration. An earlier one never comes back into force."""
        if self._status != Status.IN_SERVICE:
            raise problems.not_in_service(self.instrument, self.on)
        found = self._certificates_for(parameter_key)
        begun = [each for each in found if each.calibrated_on <= self.on]
        last = next((each for each in begun if not each.withdrawn), None)
        if last and last.is_valid_on(self.on):
            later = begun[: begun.index(last)]
            if not any(each.is_reissued and each.pk > last.pk for each in later):
                self._refuse_if_recalibrated(last, parameter_key)
                return last
        raise problems.no_certificate(self.instrument, parameter_key, self.on)

    def check(self, parameter_key: str, readings: Sequence[Decimal], unit: str) -> Certificate:
        """The valid certificate, provided that it covers every reading."""
        certificate = self.certificate(parameter_key)
        if readings:
            entries = self._entries(certificate, parameter_key, unit)
            for reading in readings:
                if not entries.covers(reading):
                    raise problems.out_of_range(certificate, reading, entries)
        return certificate

    def reads_below_zero(self, parameter_key: str) -> bool:
        spans = (each.covers for each in self.certificate(parameter_key).entries_for(parameter_key))
        return any(
            end.is_finite() and end < 0 for span in spans for end in (span.lower, span.upper)
        )

    def states_corrections(self, parameter_key: str) -> bool:
        entries = self.certificate(parameter_key).entries_for(parameter_key)
        return any(entry.correction or entry.error for entry in entries)

    def correction(self, parameter_key: str, reading: Decimal, unit: str) -> Decimal:
        """What to add to the reading; 0 where the certificate states no corrections at all."""
        certificate = self.check(parameter_key, [reading], unit)
        entries = self._entries(certificate, parameter_key, unit)
        if not entries.are_stated:
            return Decimal(0)
        correction = entries.at(reading)
        if correction is None:
            raise problems.no_correction(certificate, reading, unit)
        return correction

    def known_correction(self, parameter_key: str, reading: Decimal, unit: str) -> Decimal:
        """The same, but 0 also where the certificate gives corrections only elsewhere."""
        entries = self._entries(self.certificate(parameter_key), parameter_key, unit)
        return entries.at(reading) or Decimal(0)

    def beyond_mpe(
        self, parameter_key: str, readings: Sequence[Decimal], unit: str
    ) -> list[Decimal]:
        """Where the certificate shows an error above the MPE; with no readings, anywhere."""
        certificate = self.certificate(parameter_key)
        entries = self._entries(certificate, parameter_key, unit)
        if not entries.are_stated:
            return []
        lookups: list[Lookup[Any]] = [entries, self._stated(parameter_key, unit)]
        beyond = []
        for reading in readings or _probes(entries, lookups):
            limits = next(filter(None, (each.figures(reading, "mpe") for each in lookups)), [])
            error = gum.settle(abs(entries.at(reading) or Decimal(0)))
            if limits and error > gum.settle(max(limit.size(unit) for limit in limits)):
                beyond.append(reading)
        return beyond

    def sources(
        self,
        parameter_key: str,
        term: str,
        readings: Sequence[Decimal],
        unit: str,
        difference: bool = False,
    ) -> list[dict[str, Any]]:
        """The budget-file sources of one term: the largest that holds at any of the readings.

        A `difference` does not tell what the instrument showed, and neither do no readings at
        all. The largest anywhere on the certificate is then taken.
        """
        if term not in TERMS:
            raise ValueError(term)
        certificate = self.check(parameter_key, () if difference else readings, unit)
        is_anywhere = difference or not readings
        if is_anywhere:
            candidates = self._anywhere(certificate, parameter_key, term, unit)
        else:
            candidates = [
                candidate
                for reading in dict.fromkeys(readings)
                for candidate in self._at(certificate, parameter_key, term, reading, unit)
            ]
        if not candidates:
            return []
        # A part of the mean would understate where readings of both signs cancel.
        follows_mean = not is_anywhere and not min(readings) < 0 < max(readings)
        chosen = largest(candidates, may_be_relative=follows_mean)
        origin = {
            "instrument": self.instrument.label,
            "certificate": certificate.number,
            "certificate_id": certificate.pk,
            "term": chosen.term,
            "detail": chosen.detail,
        }
        return [{**chosen.source, "origin": origin}]

    def _refuse_if_recalibrated(self, last: Certificate, key: str) -> None:
        """A later certificate with no entries at all has figures that are still to be typed."""
        for each in self._certificates:
            is_later = last.calibrated_on < each.calibrated_on
            if is_later and each.is_valid_on(self.on) and not each.entries.all():
                raise problems.no_entry(each, key)

    def _certificates_for(self, key: str) -> list[Certificate]:
        """Newest first."""
        if key not in self._covering:
            self._covering[key] = [each for each in self._certificates if each.entries_for(key)]
        return self._covering[key]

    def _entries(self, certificate: Certificate, key: str, unit: str) -> Corrections:
        if (certificate.pk, key, unit) not in self._lookups:
            entries = certificate.entries_for(key)
            try:
                gum.convert(Decimal(1), entries[0].unit, unit)
            except gum.BudgetError:
                raise problems.wrong_unit(self.instrument, entries[0], unit) from None
            self._lookups[certificate.pk, key, unit] = Corrections(entries, unit)
        return self._lookups[certificate.pk, key, unit]

    def _stated(self, key: str, unit: str) -> Lookup[Characteristic]:
        return Lookup((row for row in self._characteristics if row.parameter.key == key), unit)

    def _at(
        self, certificate: Certificate, key: str, term: str, reading: Decimal, unit: str
    ) -> list[Candidate]:
        asked = key, term, str(reading), unit  # as text, since the working shows 1.0 as 1.0
        if asked not in self._candidates:
            self._candidates[asked] = self._look_up(certificate, key, term, reading, unit)
        return self._candidates[asked]

    def _look_up(
        self, certificate: Certificate, key: str, term: str, reading: Decimal, unit: str
    ) -> list[Candidate]:
        if term == "uncorrected":
            return _uncorrected(self.correction(key, reading, unit), reading, unit)
        if term == "drift" and (steps := self._drift(certificate, key, reading, unit)):
            return steps
        places = self._places(certificate, key, term, unit)
        for lookup, column, used in places:
            if figures := lookup.figures(reading, column):
                return [candidate_from(figure, column, used, unit) for figure in figures]
        is_stated_elsewhere = any(lookup.states(column) for lookup, column, _ in places)
        at = with_unit(reading, unit) if is_stated_elsewhere else message("any reading")
        raise problems.not_stated(certificate, key, term, at)

    def _places(
        self, certificate: Certificate, key: str, term: str, unit: str
    ) -> list[tuple[Lookup[Any], str, str]]:
        """Where to look for a term, best first: the rows, their column, and the term's name."""
        entries = self._entries(certificate, key, unit)
        if term == "calibration":
            places: list[tuple[Lookup[Any], str, str]]
            places = [(entries, "U", "calibration"), (entries, "mpe", "mpe")]
            # A verified instrument is used uncorrected, and all that is certified is its MPE.
            return places[::-1] if certificate.kind == Certificate.Kind.VERIFICATION else places
        if term == "mpe":
            return [(entries, "mpe", "mpe"), (self._stated(key, unit), "mpe", "maker-mpe")]
        column = "stability" if term == "drift" else term
        return [(self._stated(key, unit), column, column)]

    def _anywhere(
        self, certificate: Certificate, key: str, term: str, unit: str
    ) -> list[Candidate]:
        entries = self._entries(certificate, key, unit)
        lookups = [entries, *(each for each, _, _ in self._places(certificate, key, term, unit))]
        candidates, refusal = [], None
        for reading in _probes(entries, lookups):
            try:
                candidates += self._at(certificate, key, term, reading, unit)
            except InstrumentError as error:
                refusal = error
        if refusal and not candidates:
            raise refusal
        if _grows_without_limit(entries, lookups, term):
            raise problems.needs_reading(certificate, key, term)
        return candidates

    def _drift(
        self, current: Certificate, key: str, reading: Decimal, unit: str
    ) -> list[Candidate]:
        """The steps of the correction between successive certificates, at the nearest points."""
        series = [
            (certificate, self._entries(certificate, key, unit))
            for certificate in reversed(self._certificates_for(key))
            if not certificate.withdrawn and certificate.calibrated_on <= current.calibrated_on
        ]
        points = [point for point, _ in self._entries(current, key, unit).neighbours(reading)]
        tracks = [track_at(point, series) for point in points or [reading]]
        tracks = [track for track in tracks if len(track.findings) > 1]
        self.drift_certificates.update(
            finding.certificate for track in tracks for finding in track.findings
        )
        return [_step(track) for track in tracks]


def _step(track: Track) -> Candidate:
    step, *findings = track.largest_step
    before, after = (
        f"{with_unit(finding.correction, track.unit)} ({finding.certificate.calibrated_on})"
        for finding in findings
    )
    source = {"kind": "rectangular", "half_width": gum.plain(step), "unit": track.unit}
    detail = f"{with_unit(trimmed(track.point), track.unit)}: {before} → {after}"
    return Candidate("drift", source, detail, float(step) / math.sqrt(3))


def _uncorrected(correction: Decimal, reading: Decimal, unit: str) -> list[Candidate]:
    if not correction:
        return []
    source = {"kind": "standard", "u": gum.plain(abs(correction)), "unit": unit}
    shown = trimmed(gum.rounding.round_significant(correction, 6))
    detail = f"|{with_unit(shown, unit)}| ({with_unit(trimmed(reading), unit)})"
    return [Candidate("uncorrected", source, detail, float(abs(correction)))]


def _probes(entries: Corrections, lookups: list[Lookup[Any]]) -> list[Decimal]:
    """Readings that between them meet every row at its largest: its point or its ends."""
    ends = {point for lookup in lookups for point, _ in lookup.points}
    for lookup in lookups:
        ends.update(end for span, _ in lookup.ranges for end in (span.lower, span.upper))
    finite = sorted(end for end in ends if end.is_finite()) or [Decimal(0)]
    beside = [
        reading
        for end in finite
        for step in [(abs(end) or 1) * _JUST_INSIDE]
        for reading in (end - step, end + step)
    ]
    return [reading for reading in (*finite, *beside) if entries.covers(reading)]


def _grows_without_limit(entries: Corrections, lookups: list[Lookup[Any]], term: str) -> bool:
    columns = {
        "calibration": ("U", "mpe"),
        "uncorrected": Corrections.COLUMNS,
        "drift": ("stability", *Corrections.COLUMNS),
    }.get(term, (term,))
    return any(span.upper.is_infinite() for span in entries.extent) and any(
        span.upper.is_infinite() and column in columns and amount.term(Basis.READING)
        for lookup in lookups
        for span, row in lookup.ranges
        for column, amount in row.amounts.items()
    )
