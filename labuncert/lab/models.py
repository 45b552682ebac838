from datetime import date
from zoneinfo import ZoneInfo

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from labuncert.lab.roles import Role


class StoredFile(models.Model):
    """A scan, image or PDF. Files live in the database, so that one backup is whole."""

    name = models.CharField(max_length=255)
    media_type = models.CharField(max_length=100)
    sha256 = models.CharField(max_length=64, db_index=True)
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class User(AbstractUser):
    full_name = models.CharField(_("name on reports"), max_length=150, blank=True)
    roles = models.JSONField(_("roles"), default=list, blank=True)
    signature = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+"
    )
    history = HistoricalRecords(excluded_fields=["password", "last_login"])

    def __str__(self) -> str:
        return self.full_name or self.username

    def has_role(self, role: Role) -> bool:
        return self.is_active and role in self.roles


class Laboratory(models.Model):
    """The one laboratory that this installation serves."""

    name = models.CharField(_("name"), max_length=200, blank=True)
    name_chinese = models.CharField(_("name in Chinese"), max_length=200, blank=True)
    address = models.CharField(_("address"), max_length=300, blank=True)
    address_chinese = models.CharField(_("address in Chinese"), max_length=300, blank=True)
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    time_zone = models.CharField(_("time zone"), max_length=64, default="UTC")
    number_pattern = models.CharField(
        _("report numbers"), max_length=60, default="R-{year}-{number:04}"
    )
    allows_own_check = models.BooleanField(_("people may check their own runs"), default=False)
    history = HistoricalRecords()

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Laboratory":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    def today(self) -> date:
        """The date on the lab's wall, by which certificates expire."""
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))
