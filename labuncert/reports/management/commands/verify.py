from typing import Any

from django.core.management.base import BaseCommand, CommandError

from labuncert.lab.management.failures import explained_failures
from labuncert.reports.integrity import faults_of, faults_of_numbering
from labuncert.reports.models import Report


class Command(BaseCommand):
    help = "Check every issued report against its hash, and recompute its results."

    def handle(self, *args: Any, **options: Any) -> None:
        with explained_failures("Cannot read the reports"):
            faults, count = list(faults_of_numbering()), Report.objects.count()
            reports = Report.objects.select_related("pdf", "run__version")
            for report in reports.iterator(chunk_size=10):
                faults += [f"{report.number}: {fault}" for fault in faults_of(report)]
        for fault in faults:
            self.stdout.write(fault)
        if faults:
            raise CommandError(f"Reports checked: {count}. Faults found: {len(faults)}.")
        self.stdout.write(f"Reports checked: {count}. All are as they were issued.")
