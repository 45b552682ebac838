"""Entering and releasing runs in tests, as the services let people do."""

from labuncert.home.examples.loading import enter_example
from labuncert.home.examples.readings import RUNS
from labuncert.instruments.services import certificate_save
from labuncert.lab.models import Laboratory
from labuncert.lab.roles import Role
from labuncert.reports import issuing, review
from labuncert.reports.dossier import Dossier
from labuncert.runs import services
from labuncert.runs.content import Content
from labuncert.runs.models import Run

EXAMPLES = dict(
    zip(("flame", "ash-high", "ash-low", "vapour", "scorch", "calibration"), RUNS, strict=True)
)


class Bench:
    """The example instruments, and a person in each of a report's three roles."""

    def __init__(self, instruments, make_user):
        self.instruments = instruments
        self.technician = make_user(Role.TECHNICIAN, full_name="Test technician")
        self.reviewer = make_user(Role.REVIEWER, full_name="Test reviewer")
        self.signatory = make_user(Role.SIGNATORY, full_name="Test signatory")

    def enter(self, name="flame", changes=None, *, user=None):
        today = Laboratory.current().today()
        run = enter_example(EXAMPLES[name], user or self.technician, self.instruments, today)
        return self.change(run, changes, user=user) if changes else fresh(run)

    def change(self, run, changes, *, user=None, **options):
        run = fresh(run)
        services.run_save(
            user=user or self.technician,
            run=run,
            fields=Content.stored(run).fields | changes,
            revision=run.revision,
            **options,
        )
        return fresh(run)

    def check(self, run):
        for concern in Dossier.of(fresh(run)).concerns:
            review.warning_acknowledge(
                user=self.technician, run=run, key=concern.key, reason="As the method has it"
            )
        review.run_submit(user=self.technician, run=run)
        review.run_check(user=self.reviewer, run=run)
        return fresh(run)

    def issue(self, run):
        return issuing.report_issue(user=self.signatory, run=self.check(run))

    def make_real(self):
        """Runs on real instruments take the laboratory's own report numbers."""
        for instrument in self.instruments.values():
            instrument.is_example = False
            instrument.save()

    def correct(self, number, **figures):
        """Correct the first entry of an instrument's certificate."""
        certificate = self.instruments[number].certificates.get()
        entries = list(certificate.entries.all())
        for name, text in figures.items():
            setattr(entries[0], name, text)
        certificate_save(
            user=None, certificate=certificate, entries=entries, reason="Misread", confirmed=True
        )
        return certificate


def fresh(run):
    return Run.objects.get(pk=run.pk)


def findings(run):
    return Dossier.of(fresh(run)).findings


def result(run, key=None):
    results = findings(run).results
    return (results[key] if key else next(iter(results.values()))).evaluation


def obstacles(run):
    return [obstacle.text for obstacle in Dossier.of(fresh(run)).obstacles]


def fields(run):
    return Content.stored(fresh(run)).fields
