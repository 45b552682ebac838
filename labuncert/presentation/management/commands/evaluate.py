import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from labuncert import gum
from labuncert.gum.budget_file import read_json
from labuncert.presentation import terminal
from labuncert.text import RefusalError, message


class Command(BaseCommand):
    help = "Evaluate budget files. No database is needed."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument(
            "--json", action="store_true", help="print a line of JSON for each file"
        )
        parser.add_argument("--monte-carlo", metavar="TRIALS", help="a number, or 'adaptive'")
        parser.add_argument("--seed", metavar="N", help="the simulation's seed")

    def handle(self, *, files: list[str], **options: Any) -> None:
        failures = 0
        for name in files:
            try:
                document = read_json(Path(name).read_bytes())
                budget = gum.parse_budget(document)
                evaluation = gum.evaluate(budget)
                simulation = None
                if options["monte_carlo"]:
                    simulation = gum.simulate(budget, options["monte_carlo"], options["seed"])
            except (RefusalError, OSError) as error:
                failures += 1
                self.stdout.write(json.dumps({"file": name, "error": str(error)}))
                continue
            if options["json"]:
                self.stdout.write(json.dumps({"file": name, **gum.as_json(evaluation, simulation)}))
            else:
                self.stdout.write("\n".join(terminal.describe(evaluation, simulation)))
        if failures:
            raise CommandError(message("Not every file could be evaluated."))
