from argparse import ArgumentTypeError
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser

from labuncert.instruments import rules
from labuncert.instruments.dcc.document import MAXIMUM_MEGABYTES
from labuncert.instruments.dcc.importing import Proposal, certificate_import, propose
from labuncert.instruments.list_import import list_import, propose_list
from labuncert.instruments.models import Instrument
from labuncert.instruments.summaries import row_cells
from labuncert.lab.backup.schema import applied_migrations
from labuncert.lab.files import MEGABYTE
from labuncert.lab.management.failures import explained_failures
from labuncert.text import RefusalError


class Command(BaseCommand):
    help = (
        "Import Digital Calibration Certificates (.xml) and lists of instruments (CSV or Excel), "
        "and print what was read. Each file is stored whole, or not at all."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", type=Path, metavar="FILE")
        add("--dry-run", action="store_true", help="print what is read, and store nothing")
        add("--instrument", metavar="NUMBER", help="default: the one that the certificate names")
        add("--valid-until", type=date.fromisoformat, metavar="YYYY-MM-DD")
        add("--confirm", action="store_true", help="store figures that are queried")
        add(
            "--answer",
            action="append",
            default=[],
            type=_answer,
            metavar="QUESTION=CHOICE",
            help="answer a question that was printed; for a list, sheet=NAME or a column: B=number",
        )

    def handle(self, *args: Any, files: list[Path], **options: Any) -> None:
        self.options = options
        with explained_failures("Cannot use the database"):
            if not applied_migrations():
                call_command("migrate", interactive=False, verbosity=0)
            self.instrument = _instrument(options["instrument"])
            failures = sum(not self._import(file) for file in files)
        if failures:
            raise CommandError(f"{failures} of {len(files)} files cannot be stored as they are.")

    def _import(self, file: Path) -> bool:
        self.stdout.write(str(file))
        try:
            with file.open("rb") as opened:  # one byte too many is enough to be refused
                content = opened.read(MAXIMUM_MEGABYTES * MEGABYTE + 1)
            read = self._certificate if file.suffix.lower() == ".xml" else self._list
            obstacles = read(file.name, content)
        except OSError as error:
            obstacles = [f"It cannot be read: {error.strerror}."]
        except RefusalError as error:
            obstacles = [str(error.reason)]
        for obstacle in obstacles:
            self._say(f"Not stored: {obstacle}")
        if not obstacles:
            self._say("Ready to be stored (dry run)." if self.options["dry_run"] else "Stored.")
        return not obstacles

    def _list(self, name: str, content: bytes) -> list[str]:
        proposal = propose_list(
            file_name=name, content=content, answers=dict(self.options["answer"])
        )
        self._say(
            "Columns: " + ", ".join(f"{s.place}={use}" for s, use in proposal.columns.items())
        )
        for row in proposal.rows:
            each = row.instrument
            facts = [each, each.maker, each.model, each.serial_number, each.location]
            facts += [each.get_status_display(), "" if row.is_new else "already listed"]
            if new := row.certificate:
                facts.append(f"certificate {new}, {new.calibrated_on} to {new.valid_until}")
            self._say("; ".join(str(fact) for fact in facts if fact))
        for aside in proposal.set_aside:
            self._say(f"Not read: {aside.text} ({aside.reason})")
        self._say(proposal.counts)
        if not proposal.problems and not self.options["dry_run"]:
            list_import(user=None, proposal=proposal)
        return list(map(str, proposal.problems))

    def _certificate(self, name: str, content: bytes) -> list[str]:
        proposal = propose(
            file_name=name,
            content=content,
            answers=dict(self.options["answer"]),
            instrument=self.instrument,
            valid_until=self.options["valid_until"],
        )
        self._describe(proposal)
        obstacles = []
        if proposal.dialogue.open_questions:
            obstacles.append("Answer the questions. The figures shown follow the suggestions.")
        if proposal.valid_until is None:
            obstacles.append("The file does not say until when it holds. Give --valid-until.")
        if not obstacles and (queries := proposal.check()) and not self.options["confirm"]:
            obstacles = [f"{query} If it is right, add --confirm." for query in queries]
        if not obstacles and not self.options["dry_run"]:
            certificate_import(user=None, proposal=proposal, confirmed=self.options["confirm"])
        return obstacles

    def _describe(self, proposal: Proposal) -> None:
        document, instrument = proposal.document, proposal.instrument
        self._say(f"Certificate {document.number}, {document.issuer}")
        self._say(f"Calibrated {document.calibrated_on}, valid until {proposal.valid_until or '?'}")
        self._say(f"Instrument {instrument}{'' if instrument.pk else ' (new)'}")
        for question in proposal.dialogue.open_questions:
            self._say(f"Question: {question.text}")
            for key, label in question.options.items():
                mark = "  (suggested)" if key == question.suggested else ""
                self._say(f"  --answer {question.key}={key}  {label}{mark}")
        for results in proposal.results:
            self._say(f"{results.title}: {results.parameter}")
            for entry in results.entries:
                rules.tidy_row(entry)
                cells = row_cells(entry)
                error = cells["error"].replace("−", "-") or "not stated"
                U = f"U = {cells['U']} ({cells['coverage']})" if entry.U else "U not stated"
                self._say(f"  {entry.where}: error {error}, {U}")
        for entry in proposal.entries:
            if not entry.covers.is_point:
                self._say(f"Measuring range {entry.where}")
        for note in proposal.dialogue.notes:
            self._say(f"Note: {note}")

    def _say(self, line: object) -> None:
        self.stdout.write(f"  {line}")


def _answer(text: str) -> tuple[str, str]:
    question, equals, choice = text.partition("=")
    if not equals:
        raise ArgumentTypeError("write it as QUESTION=CHOICE")
    return question, choice


def _instrument(number: str | None) -> Instrument | None:
    instrument = Instrument.objects.filter(number__iexact=number).first() if number else None
    if number and not instrument:
        raise CommandError(f"No instrument has the number {number}.")
    return instrument
