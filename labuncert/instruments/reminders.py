"""The e-mail that tells equipment managers what needs calibrating."""

from django.conf import settings
from django.core.mail import EmailMessage
from django.utils.translation import gettext as _

from labuncert.instruments.selectors import calibrations_due
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role


def reminder() -> EmailMessage | None:
    """In the active language; `None` while nothing is due."""
    laboratory = Laboratory.current()
    due = calibrations_due(laboratory.today())
    if not due:
        return None
    lines = [f"{laboratory} {laboratory.today()}".strip()]
    for group in due:
        lines += ["", str(group.heading)]
        for each in group.instruments:
            link = settings.SITE_URL and settings.SITE_URL + each.get_absolute_url()
            facts = (each.due_on, each, each.location, link)
            lines.append("  " + "  ".join(str(fact) for fact in facts if fact))
    count = sum(group.total for group in due)
    managers = User.objects.with_role(Role.EQUIPMENT_MANAGER)
    return EmailMessage(
        subject=_("Instruments that need calibrating: %(count)s") % {"count": count},
        body="\n".join(lines) + "\n",
        to=list(dict.fromkeys(manager.email for manager in managers if manager.email)),
    )
