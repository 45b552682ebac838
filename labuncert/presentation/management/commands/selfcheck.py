from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext

from labuncert.presentation.languages import words
from labuncert.presentation.management.files import add_report_arguments, speaking, write_file
from labuncert.presentation.selfcheck import Record
from labuncert.presentation.terminal import table


class Command(BaseCommand):
    help = "Recompute the published examples, and fail if a figure departs from its reference."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_report_arguments(parser)

    def handle(self, *, pdf: str | None, language: str, **options: Any) -> None:
        record = Record.make()
        with speaking(language):
            self.stdout.write("\n".join(_lines(record)))
            if pdf:
                write_file(pdf, record.as_pdf(language))
            if not record.agrees:
                raise CommandError(str(record.conclusion))
            self.stdout.write(str(record.conclusion))


def _lines(record: Record) -> Iterator[str]:
    yield from table([(str(name), value) for name, value in record.facts], numbers_from=2)
    header = ["", gettext("Published"), gettext("Reference value"), gettext("Obtained"), ""]
    outcomes = {True: gettext("Agrees"), False: gettext("Departs")}
    for check, comparisons in record.examples:
        yield ""
        yield from dict.fromkeys([check.example.source, words(check.example.budget.title)])
        rows = [
            [str(each.label), each.published, each.reference, each.obtained, outcomes[each.agrees]]
            for each in comparisons
        ]
        yield from (f"  {line}" for line in table([header, *rows], numbers_from=1))
        if check.example.remark:
            yield f"  {check.example.remark}"
    yield "\n"
