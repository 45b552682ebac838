from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from labuncert.lab.files import safe_file_name
from labuncert.lab.management.failures import explained_failures
from labuncert.reports.models import Report
from labuncert.tables import write_csv

INDEX = ["number", "issued", "sample", "customer", "replaces", "file", "sha256"]


class Command(BaseCommand):
    help = "Write every issued report into a folder: its PDF, its budget files and its method."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        index: list[list[object]] = []
        taken: set[str] = set()
        with explained_failures(f"Cannot export to {folder}"):
            folder.mkdir(parents=True, exist_ok=True)
            reports = Report.objects.select_related("pdf", "run__version", "run__replaces")
            for report in reports.iterator(chunk_size=10):
                name = safe_file_name(report.number)
                if name.casefold() in taken:  # as A/1 and A_1 would be
                    name = f"{name}-run-{report.run_id}"
                taken.add(name.casefold())
                _export(report, folder, name)
                run = report.run
                replaced = run.replaces.report_number if run.replaces else ""
                facts = [report.number, report.issued_on, run.sample, run.customer, replaced]
                index.append([*facts, f"{name}.pdf", report.sha256])
            (folder / "index.csv").write_bytes(write_csv([INDEX, *index]))
        self.stdout.write(f"Reports written to {folder}: {len(index)}.")


def _export(report: Report, folder: Path, name: str) -> None:
    _write(folder / f"{name}.pdf", bytes(report.pdf.content))
    _write(folder / f"{name}.method.json", report.run.version.text.encode())
    for key, text in report.run.results.values_list("key", "budget_file"):
        _write(folder / name / f"{key}.json", text.encode())


def _write(path: Path, content: bytes) -> None:
    if path.exists() and path.read_bytes() != content:
        raise CommandError(f"{path} exists and differs. Export into an empty folder.")
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content)
