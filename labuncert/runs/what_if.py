"""“What if”: one result calculated again with something changed. The run is not touched."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from labuncert import gum, tables
from labuncert.gum import what_if
from labuncert.gum.type_a import series_of
from labuncert.instruments.selectors import instruments_for
from labuncert.lab.fields import NumberField
from labuncert.methods.definition import Specimen
from labuncert.methods.resolving.findings import Measured
from labuncert.presentation.figures import figure, signed, with_unit
from labuncert.presentation.languages import words
from labuncert.runs.content import INSTRUMENT, Content
from labuncert.runs.evaluation import recalculate
from labuncert.text import RefusalError, message

MAX_SPECIMENS = 6


@dataclass(frozen=True)
class Trial:
    label: str
    evaluation: gum.Evaluation
    change: float | None = None  # of U, as a part of the run's

    @property
    def change_text(self) -> str:
        return "" if self.change is None else signed(f"{100 * self.change:+.1f} %")

    @property
    def inputs_part(self) -> float:
        """What the input quantities give to u, without the sources that act on the result."""
        rows = self.evaluation.rows
        return self.evaluation.u * math.sqrt(sum(row.share for row in rows if not row.on_result))


class WhatIfForm(forms.Form):
    def __init__(
        self, data: Any, content: Content, measured: Measured, now: gum.Evaluation
    ) -> None:
        super().__init__(data)
        self.content, self.measured = content, measured
        # The trials are first order, so they are compared with that.
        self.budget = now.budget.model_copy(update={"monte_carlo": None})
        self.now = gum.evaluate(self.budget) if now.simulation else now
        self._now_label = _("As measured, to first order") if now.simulation else _("As measured")
        if any(source.kind == "repeatability" for _place, source in self.budget.sources()):
            self.fields["repeats"] = forms.IntegerField(
                label=_("Number of repeats"), min_value=1, max_value=what_if.MAX_REPEATS
            )
            self.fields["target"] = NumberField(
                label=_labelled(_("Target U"), now.unit),
                help_text=_("Finds how many repeats would reach it."),
            )
        if specimen := measured.item.specimen:
            self.fields["specimens"] = forms.CharField(
                label=_labelled(_("Specimen sizes"), self._unit_of(specimen)),
                help_text=_("One or several, with spaces between: 5 10 15"),
                max_length=200,
            )
        self._add_instruments()
        sources = [(f"source{index}", _source_label(row)) for index, row in enumerate(now.rows)]
        values = [
            (f"value{index}", _value_label(symbol, estimate))
            for index, (symbol, estimate) in enumerate(now.estimates.items())
        ]
        self.fields["figure"] = forms.ChoiceField(
            label=_("Change this figure"),
            choices=[("", "—"), (_("Size of a source"), sources), (_("Value of an input"), values)],
        )
        self.fields["number"] = NumberField(label=_("To this, in the same unit"))
        for field in self.fields.values():
            field.required = False

    def trials(self) -> list[Trial]:
        """The run as it is, then as the form has it."""
        budgets = self._variants
        if repeats := self.cleaned_data.get("repeats"):
            budgets = [(label, what_if.with_repeats(each, repeats)) for label, each in budgets]
        tried = [(label, gum.evaluate(each)) for label, each in budgets if each != self.budget]
        return [
            Trial(self._now_label, self.now),
            *(Trial(label, each, self._change(each)) for label, each in tried),
        ]

    def answer_to_target(self) -> str:
        target = self.cleaned_data.get("target")
        if target is None:
            return ""
        needed = what_if.repeats_needed(self._variants[-1][1], target)
        sizes = {"target": target, "U": needed.U, "floor": needed.floor}
        values: dict[str, object] = {
            name: with_unit(figure(size), self.now.unit) for name, size in sizes.items()
        }
        values |= {"count": needed.repeats or what_if.MAX_REPEATS}
        if needed.repeats:
            return _("Repeats needed for U ≤ %(target)s: %(count)s, giving U = %(U)s.") % values
        if needed.floor < target:
            return _("Even %(count)s repeats give U = %(U)s.") % values
        return (
            _(
                "No number of repeats reaches %(target)s: the other sources alone give "
                "U = %(floor)s. Reduce the largest of those."
            )
            % values
        )

    def _add_instruments(self) -> None:
        definition = self.content.run.definition
        for role in dict.fromkeys(use.role for use in self.measured.item.budget.uses()):
            self.fields[INSTRUMENT + role] = forms.ModelChoiceField(
                instruments_for(definition.parameters_by_role[role]),
                label=words(definition.role(role).name),
                empty_label=_("As measured"),
            )

    def _change(self, tried: gum.Evaluation) -> float | None:
        return (
            tried.claimed_expanded / self.now.claimed_expanded - 1
            if self.now.claimed_expanded
            else None
        )

    @cached_property
    def _variants(self) -> list[tuple[str, gum.Budget]]:
        """With every change but the number of repeats."""
        specimen, sizes = self.measured.item.specimen, self.cleaned_data.get("specimens")
        if specimen and sizes:
            return list(self._sized(self._changed(), specimen, sizes.split()))
        return [(_("With these changes"), self._changed())]

    def _changed(self) -> gum.Budget:
        chosen, budget = self.cleaned_data, self._with_instruments()
        if bool(chosen["figure"]) != (chosen["number"] is not None):
            raise RefusalError(message("Choose a figure and give its new size, or do neither."))
        if chosen["figure"].startswith("value"):
            symbol = list(self.now.estimates)[int(chosen["figure"].removeprefix("value"))]
            return what_if.with_value(budget, symbol, chosen["number"])
        if chosen["figure"]:
            row = self.now.rows[int(chosen["figure"].removeprefix("source"))]
            if dict(budget.sources()).get(row.place) != row.source:
                raise RefusalError(message("Change either the instrument or this source's size."))
            return what_if.with_source_size(budget, row.place, chosen["number"])
        return budget

    def _with_instruments(self) -> gum.Budget:
        others = {
            name.removeprefix(INSTRUMENT): instrument
            for name, instrument in self.cleaned_data.items()
            if name.startswith(INSTRUMENT) and instrument
        }
        if not others:
            return self.budget
        content = replace(self.content, instruments={**self.content.instruments, **others})
        (tried,) = (each for each in recalculate(content).measured if each.key == self.measured.key)
        if tried.evaluation is None:
            raise RefusalError(tried.waiting or message("Enter the readings."))
        return tried.evaluation.budget.model_copy(update={"monte_carlo": None})

    def _unit_of(self, specimen: Specimen) -> str:
        return self.now.estimates[specimen.scaled[0]].unit

    def _sized(
        self, budget: gum.Budget, specimen: Specimen, typed: list[str]
    ) -> Iterator[tuple[str, gum.Budget]]:
        unit = self._unit_of(specimen)
        if len(typed) > MAX_SPECIMENS:
            raise RefusalError(
                message("At most %(limit)s entries are allowed.", limit=MAX_SPECIMENS)
            )
        size_now = _mean(budget, specimen.scaled[0])
        if specimen.base:
            base = _mean(budget, specimen.base)
            size_now -= gum.convert(base, self.now.estimates[specimen.base].unit, unit)
        for text in typed:
            size = tables.read_number(text, unit=unit or None)
            if size is None or size <= 0 or size_now <= 0:
                raise RefusalError(message("This must be greater than 0."))
            scaled = what_if.with_scaled(budget, specimen.scaled, size / size_now, specimen.base)
            yield _("Specimens of %(size)s") % {"size": with_unit(gum.plain(size), unit)}, scaled


def _mean(budget: gum.Budget, symbol: str) -> Decimal:
    quantity = budget.quantities[symbol]
    return series_of(quantity.readings or ()).mean if quantity.value is None else quantity.value


def _labelled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def _source_label(row: gum.Row) -> str:
    size = with_unit(figure(row.component.stated_size), row.component.stated_unit)
    return f"{row.quantity} · {words(gum.source_label(row.source))} ({size})"


def _value_label(symbol: str, estimate: gum.results.Estimate) -> str:
    return f"{symbol} ({with_unit(figure(estimate.value, 7), estimate.unit)})"
