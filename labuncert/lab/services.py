"""The rules for accounts and for the laboratory's profile."""

from collections.abc import Collection
from typing import Any

from axes.utils import reset as lift_lockout
from django.db import transaction
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from labuncert.lab.history import recorded
from labuncert.lab.models import Laboratory, StoredFile, User
from labuncert.lab.roles import Role, require_role
from labuncert.text import RefusalError, message


def is_set_up() -> bool:
    return any(user.has_usable_password() for user in User.objects.with_role(Role.ADMINISTRATOR))


def set_up_token() -> str:
    """The secret in the first-account link. Every web process derives the same one."""
    return salted_hmac("labuncert.set-up", "first account", algorithm="sha256").hexdigest()[:32]


def is_set_up_token(token: str) -> bool:
    return constant_time_compare(token, set_up_token())


def laboratory_set_up(
    *, username: str, full_name: str, password: str, profile: dict[str, Any]
) -> User:
    """Make the first account, with every role. Once it exists, this refuses for good."""
    with transaction.atomic():
        _take_turn()
        if is_set_up():
            raise RefusalError(message("The first account has already been made. Sign in."))
        owner = user_create(
            user=None, username=username, full_name=full_name, roles=Role.values, password=password
        )
        laboratory_update(user=owner, profile=profile)
    return owner


def laboratory_update(*, user: User | None, profile: dict[str, Any], reason: str = "") -> None:
    require_role(user, Role.ADMINISTRATOR)
    with recorded(user, reason):
        laboratory = _take_turn()
        for name, value in profile.items():
            setattr(laboratory, name, _saved(value) if name == "logo" else value)
        laboratory.full_clean()
        laboratory.save()


def user_create(
    *,
    user: User | None,
    username: str,
    full_name: str,
    roles: Collection[str],
    password: str,
    email: str = "",
) -> User:
    require_role(user, Role.ADMINISTRATOR)
    with recorded(user):
        _take_turn()
        if User.objects.filter(username__iexact=User.normalize_username(username)).exists():
            raise RefusalError(message("The user name “%(name)s” is taken.", name=username))
        return User.objects.create_user(
            username, email, password, full_name=full_name, roles=_in_order(roles)
        )


def user_update(
    *,
    user: User | None,
    account: User,
    full_name: str,
    email: str,
    roles: Collection[str],
    is_active: bool,
    reason: str,
) -> None:
    require_role(user, Role.ADMINISTRATOR)
    with recorded(user, reason):
        _take_turn()
        _change(
            account, full_name=full_name, email=email, roles=_in_order(roles), is_active=is_active
        )
        if not is_set_up():
            raise RefusalError(
                message(
                    "The laboratory would have no administrator left. "
                    "Give that role to someone else first."
                )
            )


def user_set_password(*, user: User | None, account: User, password: str) -> None:
    """Also signs the account out everywhere, and lifts a lock-out after wrong passwords."""
    if user != account:
        require_role(user, Role.ADMINISTRATOR)
    account.set_password(password)
    with recorded(user, _("A new password was set.")):
        _change(account, password=account.password)
        lift_lockout(username=account.username)


def user_update_own(*, user: User, email: str, signature: StoredFile | None) -> None:
    """Only its owner sets a signature image: not even an administrator can sign as another."""
    with recorded(user):
        _change(user, email=email, signature=_saved(signature))


def administrator_recover(*, account: User, password: str) -> None:
    """For whoever runs commands on the server, and so could read the database anyway."""
    with recorded(None, _("Recovered by a command on the server.")):
        account.set_password(password)
        roles = _in_order([*account.roles, Role.ADMINISTRATOR])
        _change(account, password=account.password, roles=roles, is_active=True)
        lift_lockout(username=account.username)


def _take_turn() -> Laboratory:
    """Lock the laboratory's row, so that two administrators cannot each remove the other."""
    Laboratory.objects.get_or_create(pk=1)
    return Laboratory.objects.select_for_update().get(pk=1)


def _change(account: User, **values: Any) -> None:
    """Change a fresh copy, so that neither the row nor its history gets stale values."""
    current = User.objects.select_for_update().get(pk=account.pk)
    for name, value in values.items():
        setattr(current, name, value)
    current.save()


def _saved(file: StoredFile | None) -> StoredFile | None:
    if file and file.pk is None:
        file.save()
    return file


def _in_order(roles: Collection[str]) -> list[str]:
    return [role.value for role in sorted(set(map(Role, roles)), key=list(Role).index)]
