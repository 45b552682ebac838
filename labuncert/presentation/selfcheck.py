"""The software validation record: the published examples, recomputed here and now."""

import platform
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from typing import NamedTuple, Self

from django.utils import timezone

from labuncert import __version__
from labuncert.gum.examples import Check, Figure, check_examples
from labuncert.presentation.figures import figure, signed
from labuncert.presentation.pdf import budget_attachment, render_pdf
from labuncert.text import Message, message

_DIGITS = 6


class Comparison(NamedTuple):
    label: Message
    published: str
    reference: str
    obtained: str
    agrees: bool


@dataclass(frozen=True)
class Record:
    checks: tuple[Check, ...]
    made_at: datetime

    @classmethod
    def make(cls) -> Self:
        return cls(check_examples(), timezone.localtime())

    @property
    def agrees(self) -> bool:
        return all(check.agrees for check in self.checks)

    @property
    def conclusion(self) -> Message:
        found = [each for check in self.checks for each in check.figures]
        if self.agrees:
            return message(
                "All %(figures)s figures of the %(examples)s examples agree with their references.",
                figures=len(found),
                examples=len(self.checks),
            )
        return message(
            "Figures that depart from their references: %(departing)s of %(figures)s. "
            "Do not use this installation for reports until the cause is found.",
            departing=sum(not each.agrees for each in found),
            figures=len(found),
        )

    @property
    def facts(self) -> list[tuple[Message, str]]:
        libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Pint"))
        return [
            (message("Software"), f"labuncert {__version__}"),
            (message("Runs on"), f"Python {platform.python_version()}, {libraries}"),
            (message("Operating system"), f"{platform.system()} {platform.machine()}"),
            (message("Recomputed at"), self.made_at.isoformat(" ", "minutes")),
        ]

    @property
    def examples(self) -> list[tuple[Check, list[Comparison]]]:
        return [(check, [_compare(each) for each in check.figures]) for check in self.checks]

    def as_pdf(self, language: str) -> bytes:
        budgets = {check.example.name: check.example.budget for check in self.checks}
        return render_pdf(
            "presentation/selfcheck_report.html",
            {"record": self, "number": f"{__version__}-{self.made_at:%Y%m%d-%H%M%S}"},
            language=language,
            attachments=[budget_attachment(f"{name}.json", each) for name, each in budgets.items()],
        )


def _compare(each: Figure) -> Comparison:
    published = each.published or ""
    # Enough digits to go beyond the printed ones, as a value such as 50000838 needs.
    digits = max(_DIGITS, len(published.lstrip("-0.").replace(".", "")) + 2)
    return Comparison(
        each.label,
        signed(published) or "—",
        figure(each.reference, digits),
        figure(each.obtained, digits if each.agrees else 12),
        each.agrees,
    )
