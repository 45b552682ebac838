from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from labuncert.home.examples.loading import load_examples
from labuncert.lab.management.failures import explained_failures
from labuncert.text import RefusalError


class Command(BaseCommand):
    help = "Load an example laboratory: instruments, certificates, runs and issued reports."

    def handle(self, *args: Any, **options: Any) -> None:
        with explained_failures("Cannot load the examples"):
            if not connection.in_atomic_block:  # as it is when the first account loads them
                call_command("migrate", interactive=False, verbosity=0)
            try:
                loaded = load_examples()
            except RefusalError as error:
                raise CommandError(f"No examples were loaded. {error.reason}") from error
        self.stdout.write(
            "The examples are loaded." if loaded else "The examples are already here."
        )
