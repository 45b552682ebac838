from datetime import date
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from django.contrib.auth import models as auth_models
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from labuncert.lab.changes import Change
from labuncert.lab.numbering import NumberPattern, validate_number_pattern
from labuncert.lab.roles import Role, role_names
from labuncert.text import CHINESE, ENGLISH, Text, localize


class StoredFile(models.Model):
    """A scan, image or PDF. Files live in the database, so that one backup is whole."""

    name = models.CharField(max_length=255)
    media_type = models.CharField(max_length=100)
    sha256 = models.CharField(max_length=64, db_index=True)
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class UserManager(auth_models.UserManager["User"]):
    def create_superuser(self, *args: Any, **fields: Any) -> "User":
        """Roles decide everything here, so Django's `createsuperuser` gives all of them."""
        return self.create_user(*args, **{"roles": Role.values, **fields})

    def with_role(self, role: Role) -> list["User"]:
        # SQLite cannot search inside JSON lists, and a laboratory has few people.
        return [user for user in self.order_by("username") if user.has_role(role)]


class User(auth_models.AbstractUser):
    first_name = last_name = None  # type: ignore[assignment]  # not every name splits in two
    full_name = models.CharField(_("name on reports"), max_length=150, blank=True)
    roles = models.JSONField(_("roles"), default=list, blank=True)
    signature = models.ForeignKey(
        StoredFile,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("signature image"),
    )
    objects: ClassVar[UserManager] = UserManager()
    history = HistoricalRecords(
        excluded_fields=["password", "last_login", "date_joined", "is_staff", "is_superuser"]
    )

    class Meta:
        verbose_name = _("account")

    def __str__(self) -> str:
        return self.full_name or self.username

    def save(self, *args: Any, **options: Any) -> None:
        if options.get("update_fields") == ["last_login"]:  # signing in is no change to record
            User.objects.filter(pk=self.pk).update(last_login=self.last_login)
        else:
            super().save(*args, **options)

    get_full_name = get_short_name = __str__

    def has_role(self, role: Role) -> bool:
        return self.is_active and role in self.roles

    @property
    def holds(self) -> dict[str, bool]:
        """For templates: `{% if user.holds.signatory %}`."""
        return {role.value: self.has_role(role) for role in Role}

    @property
    def role_names(self) -> str:
        return role_names(self.roles)

    def describe_change(self, field: str, old: Any, new: Any) -> list[Change] | None:
        if field == "roles":
            return [Change(_("Roles"), role_names(old or []), role_names(new or []))]
        return None


class Laboratory(models.Model):
    """The one laboratory that this installation serves."""

    name = models.CharField(_("name"), max_length=200, blank=True)
    name_chinese = models.CharField(_("name in Chinese"), max_length=200, blank=True)
    address = models.CharField(_("address"), max_length=300, blank=True)
    address_chinese = models.CharField(_("address in Chinese"), max_length=300, blank=True)
    logo = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("logo")
    )
    time_zone = models.CharField(_("time zone"), max_length=64, default="UTC")
    number_pattern = models.CharField(
        _("report numbers"),
        max_length=60,
        default="R-{year}-{number:04}",
        validators=[validate_number_pattern],
    )
    allows_own_check = models.BooleanField(_("people may check their own runs"), default=False)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("laboratory")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_laboratory")]

    def __str__(self) -> str:
        return localize(self.name_text)

    @classmethod
    def current(cls) -> "Laboratory":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    @property
    def name_text(self) -> Text:
        return {ENGLISH: self.name, CHINESE: self.name_chinese}

    @property
    def address_text(self) -> Text:
        return {ENGLISH: self.address, CHINESE: self.address_chinese}

    @property
    def numbering(self) -> NumberPattern:
        return NumberPattern(self.number_pattern)

    def today(self) -> date:
        """The date on the lab's wall, by which certificates expire."""
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))
