"""Methods, their published versions, the draft of the next one, and repeatability studies."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from simple_history.models import HistoricalRecords

from labuncert.gum.budget_file import read_json
from labuncert.gum.type_a import pool
from labuncert.lab.changes import Change
from labuncert.lab.models import User
from labuncert.methods.definition import Definition
from labuncert.methods.differences import differences
from labuncert.methods.method_file import published_method
from labuncert.text import Text, localize


class Method(models.Model):
    name = models.JSONField(_("name"))  # a `Text`: that of the newest version, for lists
    built_in = models.SlugField(_("built in"), null=True, blank=True, unique=True)
    retired = models.BooleanField(pgettext_lazy("method", "retired"), default=False)
    # The digest of the newest built-in file that the laboratory has taken up or declined.
    built_in_seen = models.CharField(max_length=64, blank=True, default="")
    history = HistoricalRecords(excluded_fields=["built_in_seen"])

    class Meta:
        ordering = ["pk"]
        verbose_name = _("method")

    def __str__(self) -> str:
        return localize(self.name) or str(_("Unnamed method"))

    def get_absolute_url(self) -> str:
        return reverse("methods:detail", args=[self.pk])

    def describe_change(self, field: str, old: Any, new: Any) -> list[Change] | None:
        return [] if field == "name" else None  # the version that changed the name says so

    @property
    def current(self) -> "MethodVersion | None":
        """The version that new runs use."""
        return max(self.versions.all(), key=lambda version: version.number, default=None)


class MethodVersion(models.Model):
    """A published method file. It never changes."""

    method = models.ForeignKey(
        Method, models.PROTECT, related_name="versions", verbose_name=_("method")
    )
    number = models.PositiveIntegerField(_("version"))
    # Text, because PostgreSQL's JSON would reorder the quantities, and so the budget's rows.
    text = models.TextField(_("method file"))
    note = models.CharField(_("what changed"), max_length=500, blank=True)
    shipped = models.BooleanField(_("built in"), default=False)
    published_at = models.DateTimeField(auto_now_add=True)
    published_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=_("published by")
    )
    history = HistoricalRecords()

    class Meta:
        ordering = ["-number"]
        verbose_name = _("method version")
        constraints = [
            models.UniqueConstraint(fields=["method", "number"], name="version_number_is_unique")
        ]

    def __str__(self) -> str:
        return _("%(method)s, version %(number)s") % {
            "method": localize(self.definition.name),
            "number": self.number,
        }

    @property
    def definition(self) -> Definition:
        return published_method(self.text)

    def describe_change(self, field: str, old: Any, new: Any) -> list[Change] | None:
        if field != "text":
            return None
        earlier = self.method.versions.filter(number__lt=self.number).first()
        return differences(read_json(earlier.text), read_json(new)) if earlier and new else []


class MethodDraft(models.Model):
    """The next version while it is being edited. It may be incomplete or wrong."""

    method = models.OneToOneField(Method, models.CASCADE, related_name="draft")
    text = models.TextField()  # the method file that it began as
    typed = models.TextField(blank=True, default="")  # the editor's worksheet, which supersedes it
    built_in_seen = models.CharField(max_length=64, blank=True, default="")
    revision = models.PositiveIntegerField(default=0)
    saved_at = models.DateTimeField(auto_now=True)
    saved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return str(self.method)


class Study(models.Model):
    """Repeated readings taken once, whose pooled s serves the runs from its date on."""

    method = models.ForeignKey(
        Method, models.PROTECT, related_name="studies", verbose_name=_("method")
    )
    key = models.CharField(pgettext_lazy("identifier", "key"), max_length=40)
    performed_on = models.DateField(_("date"))
    unit = models.CharField(_("unit"), max_length=100, blank=True)
    series = models.JSONField(_("readings"))  # lists of decimals, as text
    note = models.CharField(_("notes"), max_length=500, blank=True)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)
    is_example = models.BooleanField(_("example"), default=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["-performed_on", "-pk"]
        verbose_name = _("repeatability study")

    def __str__(self) -> str:
        return f"{self.method}: {localize(self.name)}, {self.performed_on}"

    @property
    def name(self) -> Text:
        """As the newest version that has this study names it."""
        versions = self.method.versions.all()
        studies = (study for version in versions for study in version.definition.studies)
        return next((study.name for study in studies if study.key == self.key), self.key)

    @property
    def pooled(self) -> tuple[float, int]:
        """s and its degrees of freedom."""
        return pool([[*map(Decimal, readings)] for readings in self.series])
