import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext

from labuncert import gum, tables
from labuncert.gum.budget import MonteCarlo
from labuncert.gum.budget_file import MAX_FILE_SIZE, read_json
from labuncert.presentation import terminal
from labuncert.presentation.labelled import Labelled
from labuncert.presentation.management.files import (
    add_report_arguments,
    read_file,
    speaking,
    write_file,
)
from labuncert.presentation.management.readings import with_readings
from labuncert.presentation.pdf import budget_attachment, render_pdf
from labuncert.text import RefusalError


class Command(BaseCommand):
    help = "Evaluate budget files. No database is needed."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--json", action="store_true", help="a line of JSON for each file")
        parser.add_argument("--monte-carlo", metavar="TRIALS", help="a number, or 'adaptive'")
        parser.add_argument("--seed", metavar="N", help="the simulation's seed")
        parser.add_argument("--readings", metavar="TABLE", help="a CSV file or a workbook")
        add_report_arguments(parser)

    def handle(self, *, files: list[str], **options: Any) -> None:
        evaluated = []
        with speaking(options["language"]):
            for index, name in enumerate(files):
                if index and not options["json"]:
                    self.stdout.write("\n")
                try:
                    point = self._evaluate(name, options)
                except RefusalError as error:
                    self._print_refusal(name, error, as_json=options["json"])
                else:
                    evaluated.append(point)
                    self._print(name, point, as_json=options["json"])
            if options["pdf"] and evaluated:
                write_file(options["pdf"], _report(evaluated, options["language"]))
            if len(evaluated) < len(files):
                raise CommandError(gettext("Not every file could be evaluated."))

    def _evaluate(self, name: str, options: dict[str, Any]) -> Labelled:
        document = read_json(read_file(name, MAX_FILE_SIZE))
        if table := options["readings"]:
            sheets = tables.read_file(read_file(table, tables.MAX_FILE_SIZE), Path(table).name)
            document, set_aside = with_readings(document, sheets)
            for remark in set_aside:
                self.stderr.write(f"{table}: {remark}", style_func=str)
        budget = _with_settings(gum.parse_budget(document), options["monte_carlo"], options["seed"])
        evaluation = gum.evaluate(budget)
        simulation = evaluation.simulation
        if simulation is None and options["monte_carlo"] is not None:
            simulation = gum.simulate(budget)
        return Labelled(Path(name).stem, evaluation, simulation)

    def _print(self, name: str, point: Labelled, *, as_json: bool) -> None:
        if as_json:
            summary = gum.as_json(point.evaluation, point.simulation)
            self.stdout.write(json.dumps({"file": name, **summary}))
        else:
            self.stdout.write(
                "\n".join([name, *terminal.describe(point.evaluation, point.simulation)])
            )

    def _print_refusal(self, name: str, error: RefusalError, *, as_json: bool) -> None:
        if as_json:
            self.stdout.write(json.dumps({"file": name, "error": str(error.reason)}))
        else:
            self.stderr.write(f"{name}: {error.reason}")


def _with_settings(budget: gum.Budget, trials: str | None, seed: str | None) -> gum.Budget:
    """The options go into the budget, so that the attached file repeats the simulation."""
    given = {key: value for key, value in (("trials", trials), ("seed", seed)) if value is not None}
    if not given:
        return budget
    settings = (budget.monte_carlo or MonteCarlo()).model_dump() | given
    return gum.parse_budget(gum.budget_as_mapping(budget) | {"monte_carlo": settings})


def _report(files: list[Labelled], language: str) -> bytes:
    evaluations = [
        (
            each.evaluation.budget.title or each.label,
            [Labelled("", each.evaluation, each.simulation)],
        )
        for each in files
    ]
    names = [each.label for each in files]
    if len(set(map(str, names))) < len(names):
        names = [f"{number}-{name}" for number, name in enumerate(names, start=1)]
    return render_pdf(
        "presentation/budget_files.html",
        {"evaluations": evaluations},
        language=language,
        attachments=[
            budget_attachment(f"{name}.json", each.evaluation.budget)
            for name, each in zip(names, files, strict=True)
        ],
    )
