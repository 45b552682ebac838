"""A run with everything that its review and its documents look at."""

from dataclasses import dataclass
from functools import cached_property

from labuncert.instruments.models import Certificate
from labuncert.lab.models import Laboratory
from labuncert.methods.resolving.findings import Findings
from labuncert.reports.basis import Basis, basis_of, changed_certificates, changes_between, digest
from labuncert.reports.concerns import Concern, concerns_of
from labuncert.reports.models import Action, Step
from labuncert.runs.content import Content
from labuncert.runs.evaluation import Obstacle, findings_of, obstacles_of
from labuncert.runs.models import Run, State
from labuncert.text import Message


@dataclass(frozen=True)
class Dossier:
    content: Content
    findings: Findings
    laboratory: Laboratory

    @classmethod
    def of(cls, run: Run) -> "Dossier":
        content = Content.stored(run)
        return cls(content, findings_of(content), Laboratory.current())

    @property
    def run(self) -> Run:
        return self.content.run

    @cached_property
    def steps(self) -> list[Step]:
        return list(self.run.steps.select_related("by"))

    @cached_property
    def standing_steps(self) -> dict[str, Step]:
        """By action, those that no return has undone."""
        standing: dict[str, Step] = {}
        for step in self.steps:
            standing = {} if step.action == Action.RETURNED else {**standing, step.action: step}
        return standing

    @cached_property
    def obstacles(self) -> list[Obstacle]:
        return obstacles_of(self.run, self.findings, self.laboratory.today())

    @cached_property
    def concerns(self) -> list[Concern]:
        return concerns_of(self.run, self.findings)

    @property
    def open_concerns(self) -> list[Concern]:
        return [concern for concern in self.concerns if concern.acknowledgement is None]

    @cached_property
    def basis(self) -> Basis:
        return basis_of(self.content, self.findings)

    @property
    def seen(self) -> str:
        """Sent back with a page's buttons, so that nobody signs for what they were not shown."""
        return digest(self.basis)

    @cached_property
    def changes_since_check(self) -> list[Message]:
        if self.run.state != State.CHECKED:
            return []
        return changes_between(self.standing_steps[Action.CHECKED].basis, self.basis)

    @property
    def certificates_changed_since_issue(self) -> list[Certificate]:
        issued = self.standing_steps.get(Action.ISSUED)
        return changed_certificates(issued.basis) if issued else []
