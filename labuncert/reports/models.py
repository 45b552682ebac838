"""Who did what with a run, and the report that was issued. None of these rows ever changes."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from labuncert.instruments.models import Certificate
from labuncert.lab.models import StoredFile, User
from labuncert.runs.models import Run


class Action(models.TextChoices):
    SUBMITTED = "submitted", _("Submitted")
    RETURNED = "returned", _("Returned")
    CHECKED = "checked", _("Checked")
    ISSUED = "issued", _("Issued")


class Step(models.Model):
    run = models.ForeignKey(Run, models.PROTECT, related_name="steps")
    action = models.CharField(max_length=12, choices=Action)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    comment = models.TextField(blank=True)
    basis = models.JSONField(default=dict)  # what a check or an issue vouches for; see `basis`

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.run}: {self.get_action_display()}"


class Acknowledgement(models.Model):
    """Why a warning does not stand in the way of the report."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="acknowledgements")
    key = models.CharField(max_length=64)  # see `concerns`
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.reason


class Report(models.Model):
    """An issued run. Its budget files are frozen on the run's results."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="report")
    number = models.CharField(max_length=100, unique=True)
    series = models.CharField(max_length=100)
    sequence = models.PositiveIntegerField()
    issued_on = models.DateField()
    pdf = models.OneToOneField(StoredFile, models.PROTECT, related_name="+")
    sha256 = models.CharField(max_length=64, db_index=True)
    results = models.JSONField()  # by result, as `evaluate --json` prints them
    software_version = models.CharField(max_length=40)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["series", "sequence"], name="place_in_series_is_unique")
        ]

    def __str__(self) -> str:
        return self.number


class Filing(models.Model):
    """The register's copy of a certificate that the laboratory issued for its own instrument."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="filings")
    certificate = models.OneToOneField(Certificate, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return str(self.report)
