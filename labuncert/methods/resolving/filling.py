"""Filling the blanks of a measurand's budget at one point."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils import translation

from labuncert import gum
from labuncert.gum.budget import KIND_KEYS, PARTS
from labuncert.gum.type_a import series_of
from labuncert.instruments.notation import trimmed, with_unit
from labuncert.instruments.terms import TERM_NAMES
from labuncert.methods.blanks import RESULT, SIZE_KEYS, BudgetBlank, SourceBlank, Use
from labuncert.methods.definition import Column
from labuncert.methods.resolving.entries import Entries
from labuncert.methods.resolving.equipment import Equipment
from labuncert.methods.resolving.settings import Settings, WaitingError
from labuncert.text import CHINESE, ENGLISH, Message, Text, message

Document = dict[str, Any]
_Applying = Sequence[tuple[str | None, SourceBlank]]  # each source with its quantity


class IncompleteError(WaitingError):
    """Something that this result alone lacks, so that no other notice mentions it."""


def declared(blank: BudgetBlank, columns: Mapping[str, Column], symbol: str) -> Document:
    """A quantity's own keys, with what it takes from its column or from what it corrects."""
    quantity = blank.quantities[symbol]
    inherited: Document = {}
    if quantity.correction:
        unit = declared(blank, columns, quantity.correction.of).get("unit")
        inherited = {"unit": unit, "difference": True if is_temperature(unit) else None}
    elif quantity.is_entered:
        column = columns[symbol]
        inherited = {"name": column.name, "unit": column.unit, "difference": column.difference}
    given = {key: value for key, value in inherited.items() if value not in (None, "")}
    return given | quantity.stated


def is_temperature(unit: Any) -> bool:
    try:
        return isinstance(unit, str) and gum.same_kind(unit, "K")
    except gum.BudgetError:  # a label, or a fault that compiling will name
        return False


@dataclass(frozen=True)
class Filler:
    blank: BudgetBlank
    columns: Mapping[str, Column]
    settings: Settings
    equipment: Equipment
    entries: Entries

    def estimates(self, readings: Mapping[str, Sequence[Decimal]], *, paired: bool) -> Document:
        """The budget with its values and no sources, which is enough to give the result."""
        blank = self.blank
        quantities = {symbol: declared(blank, self.columns, symbol) for symbol in blank.quantities}
        for symbol, quantity in quantities.items():
            if symbol in readings:
                quantity["readings"] = readings[symbol]
            elif "value" in quantity:
                quantity["value"] = self.settings.fill(quantity["value"])
        for symbol, each in blank.quantities.items():
            if each.correction:
                read = quantities[each.correction.of]
                quantities[symbol] |= self._correction(each.correction, read, paired=paired)
        document = {"model": blank.model, RESULT: blank.result.stated, "quantities": quantities}
        return document | {"paired": paired, "units": blank.stated.get("units", "convert")}

    def complete(self, estimates: Document, level: Decimal) -> Document:
        """The whole budget, for a result at this level."""
        quantities = estimates["quantities"]
        sources: dict[str | None, list[Document]] = {}
        applying = [each[1:] for each in self.blank.sources() if self._applies(each[2], level)]
        lacks = []  # every source is tried, so that all that an instrument lacks is said at once
        for symbol, source in applying:
            try:
                if use := source.use:
                    filled = self._from_instrument(source, use, symbol, quantities, applying)
                else:
                    filled = [self._source(source, symbol, quantities)]
                sources.setdefault(symbol, []).extend(filled)
            except WaitingError as error:
                lacks.append(error)
        if lacks:
            raise next((each for each in lacks if isinstance(each, IncompleteError)), lacks[0])
        document = {**self.blank.stated, **estimates, "limits": self._limits()}
        document[RESULT] = {**estimates[RESULT], "sources": sources.get(None, [])}
        document["quantities"] = {
            symbol: {**quantity, "sources": sources.get(symbol, [])}
            for symbol, quantity in quantities.items()
        }
        if self.entries.coverage:
            if "k" in self.entries.coverage and (document.get("monte_carlo") or {}).get("reported"):
                problem = message(
                    "A Monte Carlo result has no k. Under “More details”, choose a coverage "
                    "probability p."
                )
                raise gum.BudgetError(problem)
            document["coverage"] = self.entries.coverage
        return document

    def _correction(self, use: Use, read: Document, *, paired: bool) -> Document:
        numbers, unit = _numbers(read), read.get("unit", "")
        if paired and "readings" in read:
            return {"readings": [self.equipment.correction(use, each, unit) for each in numbers]}
        self.equipment.check(use, numbers, unit)
        return {"value": self.equipment.correction(use, series_of(numbers).mean, unit)}

    def _applies(self, source: SourceBlank, level: Decimal) -> bool:
        if source.when and source.when.of == RESULT:
            return source.when.holds(level, None)
        return self.settings.holds(source.when)

    def _source(
        self, source: SourceBlank, symbol: str | None, quantities: Mapping[str, Document]
    ) -> Document:
        stated = {**source.stated, "kind": source.kind}
        if source.study:
            return stated | self._from_study(source.study)
        if source.uses_own_scatter:
            owners = quantities.values() if symbol is None else [quantities[symbol]]
            if max(len(owner.get("readings", ())) for owner in owners) < 2:
                raise IncompleteError(message("Enter at least two rows, to find their scatter."))
        return stated | {k: self.settings.fill(stated[k]) for k in SIZE_KEYS if k in stated}

    def _from_study(self, key: str) -> Document:
        name = self.settings.definition.study(key).name
        study = self.entries.studies.get(key)
        if study is None:
            reason = message(
                "The repeatability study “%(name)s” has not been entered for this date. "
                "Ask the method owner to enter it on the method's page.",
                name=name,
            )
            raise IncompleteError(reason)
        origin = {"term": "study", "detail": study.performed_on.isoformat()}
        return {"groups": study.series, "unit": study.unit or None, "origin": origin}

    def _from_instrument(
        self,
        source: SourceBlank,
        use: Use,
        symbol: str | None,
        quantities: Mapping[str, Document],
        applying: _Applying,
    ) -> list[Document]:
        read = source.at or symbol or ""
        numbers, unit = _numbers(quantities[read]), quantities[read].get("unit", "")
        # Neither an interval nor a fixed 0 says what the instrument showed.
        if quantities[read].get("difference") or ("value" in quantities[read] and not numbers[0]):
            numbers = []
        filled = []
        for found in self.equipment.sources(use, source.term or "", numbers, unit):
            own = source.stated
            if "dof" in found:  # the certificate knows better than the method
                own = {key: own[key] for key in own if key not in ("dof", "reliability")}
            if source.term == "uncorrected":
                own |= self._shared_error(source, use, numbers, unit, found)
            filled.append({"name": _term_name(found), **found, **own})
        if not self._is_accounted_for(source, use, read, applying):
            for found in self._uncorrected(source, use, numbers, unit):
                shared = self._shared_error(source, use, numbers, unit, found)
                filled.append({"name": _term_name(found), **found, **shared})
        return filled if read == symbol else [_absolute(each, numbers, unit) for each in filled]

    def _uncorrected(
        self, source: SourceBlank, use: Use, numbers: list[Decimal], unit: str
    ) -> list[Document]:
        """The known error that the source's own figure does not cover."""
        if source.term == "calibration":
            return self.equipment.sources(use, "uncorrected", numbers, unit)
        if source.term != "mpe":
            return []
        if source.stated.get("shared") and numbers:  # it may cancel, and then covers nothing
            at = [each for each in numbers if self.equipment.known_correction(use, each, unit)]
        else:
            at = self.equipment.beyond_mpe(use, numbers, unit)
        return self.equipment.sources(use, "uncorrected", at, unit) if at else []

    def _shared_error(
        self, source: SourceBlank, use: Use, numbers: list[Decimal], unit: str, found: Document
    ) -> Document:
        """Known errors of one sign add in a product and cancel in a difference, as one error.

        Each is its readings' mean error, since two largest errors may cancel where these do not.
        """
        name = source.stated.get("shared")
        if not name:
            return {}
        corrections = [self.equipment.known_correction(use, each, unit) for each in numbers]
        signs = {"+" if each > 0 else "−" for each in corrections if each}
        if len(signs) != 1:
            return {"shared": None}
        shared = {"shared": f"{name} ({signs.pop()})"}
        if len(set(corrections)) == 1:
            return shared
        total = gum.settle(sum(corrections, Decimal(0)))
        shown = with_unit(trimmed(gum.rounding.round_significant(total, 6)), unit)
        origin = {**found["origin"], "detail": f"|Σ = {shown}|/{len(numbers)}"}
        return shared | {"u": gum.plain(gum.settle(abs(total) / len(numbers))), "origin": origin}

    def _is_accounted_for(
        self, source: SourceBlank, use: Use, read: str, applying: _Applying
    ) -> bool:
        """Whether the budget applies the correction, or another source brings its row."""
        others = ("uncorrected", "calibration") if source.term == "mpe" else ("uncorrected",)
        return any(
            (each.use, each.of) == (use, read) for each in self.blank.corrections.values()
        ) or any(
            each.term in others and (each.use, each.at or symbol) == (use, read)
            for symbol, each in applying
        )

    def _limits(self) -> Document | None:
        limits = {key: self.settings.fill(each) for key, each in (self.blank.limits or {}).items()}
        if limits.get("lower") is None and limits.get("upper") is None:
            return None
        return limits | ({"rule": self.entries.rule} if self.entries.rule else {})


def _numbers(quantity: Document) -> list[Decimal]:
    given = quantity["readings"] if "readings" in quantity else [quantity["value"]]
    return [gum.fields.read_number(number) for number in given]


def _absolute(source: Document, readings: Sequence[Decimal], unit: str) -> Document:
    """A part of one quantity's readings, stated for use on another."""
    if "relative" not in source:
        return source
    key = KIND_KEYS[source["kind"]][0]
    size = Decimal(source[key]) * PARTS[source["relative"]] * max(map(abs, readings))
    return {**source, key: gum.settle(size), "relative": None, "unit": unit}


def _term_name(source: Document) -> Text:
    return _in_every_language(TERM_NAMES[source["origin"]["term"]])


def _in_every_language(text: Message) -> Text:
    spoken = {}
    for language in (ENGLISH, CHINESE):
        with translation.override(language):
            spoken[language] = str(text)
    return spoken
