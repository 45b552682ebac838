from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from labuncert.lab.backup.restore import restore_backup
from labuncert.lab.management.failures import explained_failures


class Command(BaseCommand):
    help = "Load a backup, from this or any earlier release, into a database that has no data."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a file made by the backup command")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with explained_failures(f"Cannot restore {file}"):
            manifest = restore_backup(file)
        self.stdout.write(
            f"Restored {manifest.rows} records as they stood on "
            f"{manifest.created:%Y-%m-%d at %H:%M} UTC."
        )
