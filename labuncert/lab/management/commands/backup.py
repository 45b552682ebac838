from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from labuncert.lab.backup.write import save_backup
from labuncert.lab.management.failures import explained_failures


class Command(BaseCommand):
    help = "Write every record and file to one backup file. The server may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="for example labuncert-backup.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with explained_failures(f"Cannot write {file}"):
            manifest = save_backup(file)
        self.stdout.write(f"Backed up {manifest.rows} records to {file}, and read them back.")
