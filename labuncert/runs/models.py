"""A run as it was typed, and what is kept of its results."""

import secrets
from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from labuncert.instruments.models import Certificate, Instrument
from labuncert.lab.changes import Change
from labuncert.lab.models import User
from labuncert.methods.cell_names import as_fields
from labuncert.methods.definition import Definition
from labuncert.methods.models import Method, MethodVersion
from labuncert.methods.resolving.entries import Row
from labuncert.presentation.languages import words
from labuncert.presentation.names import VERDICT_NAMES
from labuncert.runs.labels import cell_label, point_label
from labuncert.text import Message


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Submitted")
    CHECKED = "checked", _("Checked")
    ISSUED = "issued", _("Issued")
    CANCELLED = "cancelled", _("Cancelled")


def new_seed() -> int:
    return secrets.randbelow(1_000_000) + 1


def _line(label: Any, length: int = 200) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=length, blank=True)


class Run(models.Model):
    method = models.ForeignKey(Method, models.PROTECT, db_index=False, verbose_name=_("method"))
    version = models.ForeignKey(MethodVersion, models.PROTECT, verbose_name=_("method version"))
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.DRAFT)

    sample = _line(_("sample"))
    sample_number = _line(_("sample number"), 100)
    maker = _line(_("maker"))
    model = _line(pgettext_lazy("of an instrument", "model"))
    serial_number = _line(_("serial number"), 100)
    own_instrument = models.ForeignKey(
        Instrument,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="calibrations",
        verbose_name=_("our own instrument"),
    )
    customer = _line(_("customer"))
    customer_address = _line(_("customer’s address"), 300)
    received_on = models.DateField(_("date received"), null=True, blank=True)
    performed_on = models.DateField(_("date of measurement"), db_index=True)
    place = _line(_("place, if not the laboratory"))
    temperature = _line(_("temperature (°C)"), 40)
    humidity = _line(_("relative humidity (%)"), 40)
    agreed_interval = _line(_("calibration interval agreed with the customer"), 100)
    deviations = models.TextField(_("deviations from the method"), max_length=5000, blank=True)
    remarks = models.TextField(_("remarks"), max_length=5000, blank=True)

    parameters = models.JSONField(_("settings"), default=dict)  # as typed
    coverage = _line(_("coverage"), 20)  # such as k=2 or p=0.95; blank for the method's
    rule = _line(_("decision rule"), 20)  # blank for the method's
    language = models.CharField(_("language of the report"), max_length=10)
    has_annex = models.BooleanField(_("uncertainty evaluation as an annex"), default=False)
    seed = models.PositiveIntegerField(_("Monte Carlo seed"), default=new_seed)
    simulations = models.JSONField(_("Monte Carlo trials"), default=dict)  # by result
    # What was typed for a detail and could not be stored in it, such as a date of 2026-13-01.
    unreadable = models.JSONField(_("text that could not be read"), default=dict)

    replaces = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="replacements", verbose_name=_("replaces")
    )
    replacement_reason = _line(_("reason for the replacement"), 500)
    report_number = _line(_("report number"), 100)
    is_example = models.BooleanField(_("example"), default=False)
    created_by = models.ForeignKey(
        User, models.PROTECT, db_index=False, related_name="+", verbose_name=_("begun by")
    )
    created_at = models.DateTimeField(auto_now_add=True)

    revision = models.PositiveIntegerField(default=0)  # 0 until something is entered
    last_edit = models.CharField(max_length=60, blank=True)  # see `services.Edit`
    saved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    saved_at = models.DateTimeField(null=True)
    verdict = models.CharField(max_length=20, blank=True)
    is_stale = models.BooleanField(default=False)  # see `staleness`
    # The results as last saved, where the register or a study has changed them since.
    earlier_results = models.JSONField(default=list)
    # The corrections that plain readings were judged with, as issued or last saved.
    frozen_corrections = models.JSONField(default=dict)

    history = HistoricalRecords(
        excluded_fields=[
            *("revision", "last_edit", "saved_by", "saved_at"),
            *("verdict", "is_stale", "earlier_results", "frozen_corrections"),
        ]
    )

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("run")
        indexes = [
            models.Index(fields=["state", "-id"]),
            models.Index(fields=["method", "-id"]),
            models.Index(fields=["created_by", "state", "-id"]),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(state__in=State.values), name="run_state_is_known"),
            models.CheckConstraint(
                condition=(Q(state=State.ISSUED) & ~Q(report_number=""))
                | (~Q(state=State.ISSUED) & Q(report_number="")),
                name="run_has_number_when_issued",
            ),
            models.UniqueConstraint(
                fields=["replaces"], condition=~Q(state=State.CANCELLED), name="one_replacement"
            ),
        ]

    def __str__(self) -> str:
        return " · ".join(filter(None, (self.title, self.sample)))

    def get_absolute_url(self) -> str:
        return reverse("runs:detail", args=[self.pk])

    @property
    def title(self) -> str:
        return gettext("Run %(number)s") % {"number": self.pk}

    @property
    def replacement(self) -> "Run | None":
        """The run that replaces this one's report, or is being prepared to."""
        standing = (each for each in self.replacements.all() if each.state != State.CANCELLED)
        return next(standing, None)

    @property
    def is_replaced(self) -> bool:
        return bool(self.replacement and self.replacement.state == State.ISSUED)

    @property
    def file_stem(self) -> str:
        return self.report_number or f"run-{self.pk}"

    @property
    def definition(self) -> Definition:
        return self.version.definition

    def describe_change(self, field: str, old: Any, new: Any) -> list[Change] | None:
        if field != "parameters":
            return None
        old, new = old or {}, new or {}
        return [
            Change(words(each.name), old.get(each.key, ""), new.get(each.key, ""))
            for each in self.definition.parameters
            if old.get(each.key) != new.get(each.key)
        ]


class InstrumentUse(models.Model):
    """The instrument chosen for one of the method's roles."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="uses", verbose_name=_("run"))
    role = models.CharField(_("used as"), max_length=40)
    instrument = models.ForeignKey(
        Instrument,
        models.PROTECT,
        db_index=False,
        related_name="uses",
        verbose_name=_("instrument"),
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("instrument used")
        indexes = [models.Index(fields=["instrument", "-run"])]
        constraints = [models.UniqueConstraint(fields=["run", "role"], name="one_for_each_role")]

    def __str__(self) -> str:
        return f"{self.run.title}: {words(self.run.definition.role(self.role).name)}"

    def describe_change(self, field: str, old: Any, new: Any) -> list[Change] | None:
        return None if field == "instrument" else []


class Point(models.Model):
    """The readings under one condition, such as before washing, exactly as they were typed."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="points", verbose_name=_("run"))
    key = models.CharField(max_length=500)
    rows = models.JSONField(_("readings"))  # [{"cells": {symbol: text}, "excluded": reason}]
    history = HistoricalRecords()

    class Meta:
        verbose_name = pgettext_lazy("of a run", "point")
        constraints = [models.UniqueConstraint(fields=["run", "key"], name="point_key_is_unique")]

    def __str__(self) -> str:
        return f"{self.run.title}: {point_label(self.run.definition, self.key)}"

    def describe_change(self, field: str, old: Any, new: Any) -> list[Change]:
        if field != "rows":
            return []
        before, after = (as_fields({self.key: read_rows(rows or [])}) for rows in (old, new))
        return [
            Change(cell_label(self.run.definition, name), before.get(name, ""), after.get(name, ""))
            for name in {**before, **after}
            if before.get(name) != after.get(name)
        ]


def read_rows(stored: list[dict[str, Any]]) -> list[Row]:
    return [Row(row["cells"], row["excluded"]) for row in stored]


class Result(models.Model):
    """A result as last calculated, for lists and trends. Issue freezes it with its budget file."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="results")
    key = models.CharField(max_length=550)
    position = models.PositiveIntegerField()
    title = models.JSONField()  # a `Text`
    unit = models.CharField(max_length=200, blank=True)
    value = models.FloatField()
    U = models.FloatField()
    s = models.FloatField(null=True)  # of the rows' results, if there are several
    statement = models.TextField()
    verdict = models.CharField(max_length=20, blank=True)
    budget_file = models.TextField(blank=True)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["run", "key"], name="result_key_is_unique")]

    def __str__(self) -> str:
        return self.statement

    @property
    def verdict_name(self) -> Message | None:
        return next((name for key, name in VERDICT_NAMES.items() if key == self.verdict), None)


class CertificateUse(models.Model):
    """A certificate that a run's results rest on, which therefore cannot be deleted."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="certificate_uses")
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="uses")

    class Meta:
        verbose_name = _("use in a run")
        verbose_name_plural = _("uses in runs")
        constraints = [
            models.UniqueConstraint(fields=["run", "certificate"], name="certificate_used_once")
        ]

    def __str__(self) -> str:
        return str(self.run)


class SearchTerm(models.Model):
    """A word by which a run is found; see `search`."""

    run = models.ForeignKey(Run, models.CASCADE, db_index=False, related_name="terms")
    term = models.CharField(max_length=24, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "term"], name="term_listed_once")]

    def __str__(self) -> str:
        return self.term


class Import(models.Model):
    """A confirmed import, so that confirming it twice makes its runs once."""

    token = models.UUIDField(unique=True)

    def __str__(self) -> str:
        return str(self.token)
