from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.urls import reverse

from labuncert import __version__
from labuncert.lab import server, services
from labuncert.lab.backup.schema import applied_migrations
from labuncert.lab.checks import START_UP
from labuncert.lab.management.failures import explained_failures

UPGRADE_LOCK = int.from_bytes(b"labu")  # any number that other programs are unlikely to choose
LOOPBACK = ("127.0.0.1", "localhost", "::1")


class Command(BaseCommand):
    help = "Bring the database up to date and serve the application."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument(
            "--host",
            default="127.0.0.1",
            help="the address to listen on (default: this computer only; 0.0.0.0 for the network)",
        )

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        if not 1 <= port <= 65535:
            raise CommandError("Give a port from 1 to 65535.")
        # Before upgrading, since what holds the port may be the earlier release, still at work.
        with explained_failures(f"Cannot listen on {host}, port {port} (--port chooses another)"):
            server.try_address(host, port)
        self.check(tags=[START_UP], include_deployment_checks=True)
        with explained_failures("Cannot prepare the database"):
            self._upgrade()
            greeting = self._greeting(host, port)
        server.run(host, port, on_ready=lambda: self._say(greeting))

    def _upgrade(self) -> None:
        if connection.vendor == "postgresql":
            # Servers that start together take turns. Closing the connection ends the turn.
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_lock(%s)", [UPGRADE_LOCK])
        if not applied_migrations():
            self._say("Preparing the database. This takes longest the first time.")
        call_command("migrate", interactive=False, verbosity=0)
        call_command("clearsessions")
        connection.close()

    def _greeting(self, host: str, port: int) -> str:
        address = (
            settings.SITE_URL or f"http://{'localhost' if ':' in host else '127.0.0.1'}:{port}"
        )
        store = settings.DATA_DIR if connection.vendor == "sqlite" else "PostgreSQL"
        lines = [f"labuncert {__version__} is at {address}/ (Ctrl+C stops it).", f"Data: {store}"]
        if host not in LOOPBACK and not settings.SITE_URL:
            lines.append(
                "Other computers are refused until LABUNCERT_URL holds the address they use."
            )
        if not services.is_set_up():
            link = address + reverse("lab:set-up", args=[services.set_up_token()])
            lines += ["", "Open this link to make the first account. It works once.", f"    {link}"]
        return "\n".join(["", *lines, ""]) + "\n"

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()
