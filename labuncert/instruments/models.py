"""Instruments, what their makers state about them, their certificates and their lives."""

from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from simple_history.models import HistoricalRecords

from labuncert.instruments.notation import Amount, Span, read_amount, read_span
from labuncert.lab.models import StoredFile
from labuncert.text import CHINESE, ENGLISH, Text, localize


class Labelled(models.Model):
    class Meta:
        abstract = True

    @classmethod
    def label_of(cls, field: str) -> str:
        return str(next(each for each in cls._meta.fields if each.name == field).verbose_name)


class Named(Labelled):
    name = models.CharField(_("name"), max_length=200)
    name_chinese = models.CharField(_("name in Chinese"), max_length=200, blank=True)

    class Meta:
        abstract = True

    @property
    def name_text(self) -> Text:
        return {ENGLISH: self.name, CHINESE: self.name_chinese}

    @property
    def local_name(self) -> str:
        return localize(self.name_text)


class Parameter(Named):
    """Something that instruments measure. Methods ask for it by its key."""

    key = models.SlugField(
        pgettext_lazy("identifier", "key"),
        unique=True,
        help_text=_("Methods find the parameter by this word, so it cannot be changed later."),
    )
    unit = models.CharField(
        _("unit"),
        max_length=30,
        help_text=_("Any unit of the right kind. Certificates may use any other of that kind."),
    )
    history = HistoricalRecords()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("measured parameter")
        verbose_name_plural = _("measured parameters")

    def __str__(self) -> str:
        return self.local_name


class Status(models.TextChoices):
    IN_SERVICE = "in_service", _("In service")
    OUT_OF_SERVICE = "out_of_service", _("Out of service")
    RETIRED = "retired", pgettext_lazy("instrument", "Retired")


class Instrument(Named):
    number = models.CharField(
        _("instrument number"), max_length=60, help_text=_("Your laboratory's own number for it.")
    )
    maker = models.CharField(_("maker"), max_length=200, blank=True)
    model = models.CharField(pgettext_lazy("of an instrument", "model"), max_length=200, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=100, blank=True)
    location = models.CharField(_("location"), max_length=200, blank=True)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.IN_SERVICE)
    notes = models.TextField(_("notes"), blank=True)
    is_example = models.BooleanField(_("example"), default=False)
    history = HistoricalRecords()

    due_on: date | None  # set by `selectors.with_due_dates`

    class Meta:
        ordering = ["number"]
        verbose_name = _("instrument")
        verbose_name_plural = _("instruments")
        constraints = [
            models.UniqueConstraint(
                Lower("number"),
                name="instrument_number_is_unique",
                violation_error_message=_("Another instrument already has this number."),
            ),
            models.CheckConstraint(
                condition=Q(status__in=Status.values), name="instrument_status_is_known"
            ),
        ]

    def __str__(self) -> str:
        return localize(self.label)

    def get_absolute_url(self) -> str:
        return reverse("instruments:detail", args=[self.pk])

    @property
    def label(self) -> Text:
        """The number and the name, in each language that has a name."""
        if not self.name_chinese:
            return f"{self.number} {self.name}"
        return {
            ENGLISH: f"{self.number} {self.name}",
            CHINESE: f"{self.number} {self.name_chinese}",
        }

    def status_on(self, day: date) -> Status:
        changes = [event for event in self.events.all() if event.status]
        later = [event for event in changes if event.on > day]
        earlier = [event for event in changes if event.on <= day]
        if not later:
            return Status(self.status)
        return Status(earlier[-1].status if earlier else later[0].previous_status)


def _figure(label: Any, max_length: int = 100, **options: Any) -> "models.CharField[str, str]":
    """A number, range or amount in its tidy spelling. Blank is unknown, never zero.

    Text keeps trailing zeros, which SQLite's decimal columns would lose.
    """
    return models.CharField(label, max_length=max_length, blank=True, **options)


class Row(Labelled):
    """What is stated about one parameter, at a point or over a range."""

    AMOUNTS: ClassVar[tuple[str, ...]]

    parameter = models.ForeignKey(
        Parameter, models.PROTECT, related_name="+", verbose_name=_("parameter")
    )
    span = _figure(_("point or range"))
    unit = models.CharField(_("unit"), max_length=30)
    mpe = _figure(_("MPE (±)"))
    resolution = _figure(_("resolution"))
    full_scale = _figure(_("full scale"))

    class Meta:
        abstract = True

    @classmethod
    def figure_columns(cls) -> list[str]:
        return [field.name for field in cls._meta.fields if field.blank and not field.primary_key]

    @property
    def covers(self) -> Span:
        return read_span(self.span, self.unit)

    def amount(self, column: str) -> Amount | None:
        text = getattr(self, column)
        return read_amount(text, self.unit) if text else None

    @property
    def amounts(self) -> dict[str, Amount]:
        return {column: amount for column in self.AMOUNTS if (amount := self.amount(column))}

    @property
    def where(self) -> str:
        """Empty for the whole range."""
        return self.covers.describe(self.unit)

    @property
    def place(self) -> str:
        return f"{self.parameter} {self.where}".strip()


class Characteristic(Row):
    """What the maker, or the laboratory's own study, states about an instrument."""

    AMOUNTS = ("resolution", "repeatability", "stability", "mpe")

    instrument = models.ForeignKey(
        Instrument, models.CASCADE, related_name="characteristics", verbose_name=_("instrument")
    )
    repeatability = _figure(_("repeatability (s)"))
    stability = _figure(_("stability (±)"))
    history = HistoricalRecords()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("characteristic")
        verbose_name_plural = _("characteristics")

    def __str__(self) -> str:
        return f"{self.instrument.number}: {self.place}"


class Certificate(Labelled):
    class Kind(models.TextChoices):
        CALIBRATION = "calibration", _("Calibration certificate")
        VERIFICATION = "verification", _("Verification certificate")

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="certificates", verbose_name=_("instrument")
    )
    number = models.CharField(_("certificate number"), max_length=100)
    issuer = models.CharField(_("issued by"), max_length=200, blank=True)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.CALIBRATION)
    calibrated_on = models.DateField(_("calibrated on"))
    valid_until = models.DateField(_("valid until"))
    scan = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("scan")
    )
    notes = models.TextField(_("notes"), blank=True)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)
    withdrawal_reason = models.CharField(_("reason for withdrawal"), max_length=500, blank=True)
    # Its calibration still took place, so what was in the register before it stays outdated.
    is_reissued = models.BooleanField(_("withdrawn to be issued again"), default=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["-calibrated_on", "-pk"]
        verbose_name = _("certificate")
        verbose_name_plural = _("certificates")
        constraints = [
            models.UniqueConstraint(
                fields=["instrument", "number"],
                condition=Q(withdrawn=False),
                name="certificate_number_is_unique",
            ),
            models.CheckConstraint(
                condition=Q(valid_until__gte=F("calibrated_on")), name="certificate_dates_in_order"
            ),
            models.CheckConstraint(
                condition=Q(withdrawn=False) | ~Q(withdrawal_reason=""),
                name="certificate_withdrawal_has_reason",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("instruments:certificate", args=[self.pk])

    def is_valid_on(self, day: date) -> bool:
        return not self.withdrawn and self.calibrated_on <= day <= self.valid_until

    def entries_for(self, parameter_key: str) -> list["Entry"]:
        return [entry for entry in self.entries.all() if entry.parameter.key == parameter_key]


class Entry(Row):
    """One line of a certificate's results."""

    AMOUNTS = ("error", "correction", "U", "mpe")

    certificate = models.ForeignKey(
        Certificate, models.CASCADE, related_name="entries", verbose_name=_("certificate")
    )
    error = _figure(_("error of indication"))
    correction = _figure(pgettext_lazy("of a reading", "correction"))
    U = _figure("U")
    k = _figure("k", 30)
    p = _figure("p (%)", 30)
    dof = _figure(_("degrees of freedom"), 30)
    history = HistoricalRecords()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("certificate entry")
        verbose_name_plural = _("certificate entries")
        indexes = [models.Index(fields=["certificate", "parameter"], name="entry_by_parameter")]
        constraints = [
            models.CheckConstraint(
                condition=Q(U="") | ~Q(k="") | ~Q(p=""), name="entry_uncertainty_has_coverage"
            ),
            models.CheckConstraint(
                condition=Q(k="") | Q(k__regex=r"^[0-9.]*[1-9][0-9.]*$"),
                name="entry_coverage_factor_is_positive",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.certificate}: {self.place}"

    @property
    def probability(self) -> Decimal:
        return Decimal(self.p).scaleb(-2)


class Event(models.Model):
    """Something that happened to an instrument. A mistake is put right by a further event."""

    class Kind(models.TextChoices):
        CHECK_PASSED = "check_passed", _("Intermediate check passed")
        CHECK_FAILED = "check_failed", _("Intermediate check failed")
        REPAIR = "repair", _("Repair or maintenance")
        MOVE = "move", _("Moved")
        STATUS = "status", _("Status changed")

    instrument = models.ForeignKey(
        Instrument, models.CASCADE, related_name="events", verbose_name=_("instrument")
    )
    kind = models.CharField(_("what happened"), max_length=20, choices=Kind)
    on = models.DateField(_("date"))
    details = models.TextField(_("details"), blank=True)
    location = models.CharField(_("new location"), max_length=200, blank=True)
    status = models.CharField(_("new status"), max_length=20, choices=Status, blank=True)
    previous_status = models.CharField(
        _("status before"), max_length=20, choices=Status, blank=True
    )
    history = HistoricalRecords()

    class Meta:
        ordering = ["on", "pk"]
        verbose_name = _("instrument event")
        verbose_name_plural = _("instrument events")
        constraints = [
            models.CheckConstraint(
                condition=Q(status="") | ~Q(previous_status=""), name="event_keeps_previous_status"
            )
        ]

    def __str__(self) -> str:
        return f"{self.instrument.number}: {self.get_kind_display()}"
