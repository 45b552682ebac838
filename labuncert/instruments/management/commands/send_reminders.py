from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation

from labuncert.instruments.reminders import reminder
from labuncert.lab.management.failures import explained_failures


class Command(BaseCommand):
    help = "Mail the equipment managers the calibrations that are overdue or due within 60 days."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="print it, and send nothing")
        parser.add_argument(
            "--language", choices=dict(settings.LANGUAGES), default=settings.LANGUAGE_CODE
        )

    def handle(self, *args: Any, dry_run: bool, language: str, **options: Any) -> None:
        with explained_failures("Cannot read the register"), translation.override(language):
            mail = reminder()
        if mail is None:
            self.stdout.write("No calibration is due within 60 days, so nothing is sent.")
            return
        recipients = ", ".join(mail.to)
        if dry_run:
            self.stdout.write(f"To: {recipients}\nSubject: {mail.subject}\n\n{mail.body}")
            return
        if not recipients:
            raise CommandError(
                "No equipment manager has an e-mail address. Add one under “People and roles”."
            )
        if not settings.EMAIL_HOST:
            raise CommandError("Set LABUNCERT_EMAIL_HOST to the server that sends your e-mail.")
        with explained_failures(f"Cannot send through {settings.EMAIL_HOST}"):
            mail.send()
        self.stdout.write(f"Sent to {recipients}.")
