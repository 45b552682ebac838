"""Who may do what. Services call `require_role`, so pages, admin and commands cannot differ."""

from collections.abc import Callable, Collection
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext, gettext_lazy, pgettext

if TYPE_CHECKING:
    from labuncert.lab.models import User

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


class Role(models.TextChoices):
    TECHNICIAN = "technician", gettext_lazy("Technician")
    REVIEWER = "reviewer", gettext_lazy("Reviewer")
    SIGNATORY = "signatory", gettext_lazy("Signatory")
    METHOD_OWNER = "method_owner", gettext_lazy("Method owner")
    EQUIPMENT_MANAGER = "equipment_manager", gettext_lazy("Equipment manager")
    ADMINISTRATOR = "administrator", gettext_lazy("Administrator")


def role_names(roles: Collection[str]) -> str:
    separator = pgettext("between the items of a list", ", ")
    return separator.join(str(role.label) for role in Role if role in roles)


def require_role(user: "User | None", role: Role, *alternatives: Role) -> None:
    """`None` is the program itself: a command run on the server, or an upgrade."""
    roles = (role, *alternatives)
    if user is None or any(map(user.has_role, roles)):
        return
    if alternatives:
        reason = gettext("This needs one of these roles: %(role)s. An administrator can give it.")
    else:
        reason = gettext("This needs the role “%(role)s”. An administrator can give it to you.")
    raise PermissionDenied(reason % {"role": role_names(roles)})


def role_required(role: Role, *alternatives: Role) -> Callable[[View], View]:
    """Keep a page from those who hold none of the roles. Its services check again."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            require_role(cast("User", request.user), role, *alternatives)
            return view(request, *args, **kwargs)

        return cast("View", guarded)

    return decorate
