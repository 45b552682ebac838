"""Who may do what. Services call `require_role`, so pages, admin and commands cannot differ."""

from typing import TYPE_CHECKING

from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils.translation import gettext, gettext_lazy

if TYPE_CHECKING:
    from labuncert.lab.models import User


class Role(models.TextChoices):
    TECHNICIAN = "technician", gettext_lazy("Technician")
    REVIEWER = "reviewer", gettext_lazy("Reviewer")
    SIGNATORY = "signatory", gettext_lazy("Signatory")
    METHOD_OWNER = "method_owner", gettext_lazy("Method owner")
    EQUIPMENT_MANAGER = "equipment_manager", gettext_lazy("Equipment manager")
    ADMINISTRATOR = "administrator", gettext_lazy("Administrator")


def require_role(user: "User | None", role: Role) -> None:
    """`None` is the program itself: a command run on the server, or an upgrade."""
    if user is not None and not user.has_role(role):
        raise PermissionDenied(
            gettext("This needs the role “%(role)s”. An administrator can give it to you.")
            % {"role": role.label}
        )
