import secrets
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from labuncert.lab.management.failures import explained_failures
from labuncert.lab.models import User
from labuncert.lab.services import administrator_recover


class Command(BaseCommand):
    help = "Make an account an active administrator, lift its lock-out and print a new password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        with explained_failures("Cannot read the accounts"):
            accounts = {account.username: account for account in User.objects.order_by("username")}
        if username not in accounts:
            raise CommandError(
                f"There is no account {username!r}. The accounts: {', '.join(accounts) or 'none'}."
            )
        password = "-".join(secrets.token_hex(2) for _ in range(4))
        administrator_recover(account=accounts[username], password=password)
        self.stdout.write(f"Sign in as {username} with this password, then change it: {password}")
