from contextlib import contextmanager

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from labuncert.instruments.services import certificate_withdraw
from labuncert.lab.roles import Role
from labuncert.reports import issuing, review
from labuncert.reports.dossier import Dossier
from labuncert.reports.models import Report
from labuncert.reports.queues import queues_of
from labuncert.runs.models import Point, State
from labuncert.text import RefusalError
from tests.running import fresh


@contextmanager
def refused(*phrases):
    with pytest.raises(RefusalError) as refusal:
        yield
    assert all(phrase in str(refusal.value.reason) for phrase in phrases), str(refusal.value.reason)


def waiting(user):
    return {queue.title: queue.runs for queue in queues_of(user, 5) if queue.runs}


def test_a_run_goes_from_queue_to_queue(bench):
    run, people = bench.enter(), (bench.technician, bench.reviewer, bench.signatory)
    assert list(map(waiting, people)) == [{"Your drafts": [run]}, {}, {}]
    review.run_submit(user=bench.technician, run=run)
    assert list(map(waiting, people)) == [{}, {"To check": [run]}, {}]
    review.run_return(user=bench.reviewer, run=run, comment="Give the customer")
    assert list(map(waiting, people)) == [{"Returned to you": [run]}, {}, {}]
    bench.check(run)
    assert list(map(waiting, people)) == [{}, {}, {"To issue": [run]}]
    bench.correct("EX-01", U="1 %")
    for _ in ("stale", "refreshed"):
        assert list(map(waiting, people)) == [{}, {"To check": [run]}, {}]
    review.run_check(user=bench.reviewer, run=run)
    assert list(map(waiting, people)) == [{}, {}, {"To issue": [run]}]


def test_each_step_needs_its_role_and_its_turn(bench, make_user):
    run = bench.enter()
    steps = [
        (review.run_submit, Role.TECHNICIAN),
        (review.run_check, Role.REVIEWER),
        (issuing.report_issue, Role.SIGNATORY),
    ]
    for step, role in steps:
        with pytest.raises(PermissionDenied):
            step(user=make_user(*set(Role) - {role}), run=run)
        for other, _ in steps:
            if other is not step:
                with refused("cannot be done now"):
                    other(user=make_user(*Role), run=run)
        step(user=make_user(role), run=run)
    assert fresh(run).state == State.ISSUED


def test_an_incomplete_run_is_not_submitted(bench):
    with refused("Fill in “Sample”"):
        review.run_submit(user=bench.technician, run=bench.enter("flame", {"sample": ""}))


@pytest.mark.parametrize(
    "part", [{"cell:specimens.before:0:t": "16.7"}, {"customer": "Another"}, None]
)
def test_nobody_checks_a_run_they_worked_on(bench, user, laboratory, part):
    run = bench.enter()
    if part:
        bench.change(run, part, user=user)
    review.run_submit(user=bench.technician if part else user, run=run)
    with refused("someone else must check it"):
        review.run_check(user=user, run=run)
    laboratory.allows_own_check = True
    laboratory.save()
    review.run_check(user=user, run=run)
    assert fresh(run).state == State.CHECKED


def test_a_return_needs_a_comment_and_undoes_the_check(bench, make_user, client_for):
    run = bench.check(bench.enter())
    with refused("Say what"):
        review.run_return(user=bench.signatory, run=run, comment=" ")
    with pytest.raises(PermissionDenied):
        review.run_return(user=make_user(Role.TECHNICIAN), run=run, comment="Mine now")
    review.run_return(user=bench.reviewer, run=run, comment="Row 3 <i>looks</i> wrong")
    assert Dossier.of(fresh(run)).standing_steps == {}
    page = client_for(bench.technician).get(reverse("runs:edit", args=[run.pk]))
    assert "Row 3 &lt;i&gt;looks&lt;/i&gt; wrong" in page.text
    assert bench.check(run).state == State.CHECKED  # returning it was no work on it


def test_a_warning_needs_a_reason_and_new_data_needs_a_new_one(bench):
    run = bench.enter("ash-low")
    (concern,) = Dossier.of(run).concerns
    with refused("Say why"):
        review.warning_acknowledge(user=bench.technician, run=run, key=concern.key, reason="")
    review.warning_acknowledge(user=bench.technician, run=run, key=concern.key, reason="Uneven")
    assert not Dossier.of(run).open_concerns
    run = bench.change(run, {"cell:specimens:1:m2": "95.2417"})
    review.run_submit(user=bench.technician, run=run)
    review.run_check(user=bench.reviewer, run=run)
    with refused("Acknowledge each warning"):
        issuing.report_issue(user=bench.signatory, run=run)


def test_a_certificate_corrected_after_the_check_stops_the_issue(bench):
    run = bench.check(bench.enter())
    bench.correct("EX-01", U="2 %")
    with refused(
        "CERT-EX-01 was corrected", "was T = 16.91 s ± 0.38 s", "now T = 16.91 s ± 0.48 s"
    ):
        issuing.report_issue(user=bench.signatory, run=run)
    review.run_check(user=bench.reviewer, run=run)
    report = issuing.report_issue(user=bench.signatory, run=run)
    assert report.results["spread.specimens.before"]["reported"]["U"] == "0.48"


def test_a_certificate_withdrawn_after_the_check_stops_the_issue(bench):
    run = bench.check(bench.enter("calibration"))
    gauge = bench.instruments["EX-09"].certificates.get()
    certificate_withdraw(user=None, certificate=gauge, reason="Wrong instrument")
    with refused("CERT-EX-09 no longer applies"):
        issuing.report_issue(user=bench.signatory, run=run)
    with refused("was withdrawn"):
        review.run_check(user=bench.reviewer, run=run)


def test_readings_changed_behind_the_program_stop_the_issue(bench):
    run = bench.check(bench.enter())
    point = Point.objects.get(key="specimens.before")
    point.rows[0]["cells"]["t"] = "16.80"
    Point.objects.filter(pk=point.pk).update(rows=point.rows)
    with refused("readings or details were changed"):
        issuing.report_issue(user=bench.signatory, run=run)
    assert not Report.objects.exists()


def test_nobody_signs_for_what_they_were_not_shown(bench, client_for):
    run, client = bench.enter(), client_for(bench.reviewer)
    review.run_submit(user=bench.technician, run=run)
    seen = Dossier.of(fresh(run)).seen
    assert seen in client.get(run.get_absolute_url()).text
    bench.correct("EX-01", U="2 %")
    page = client.post(reverse("reports:check", args=[run.pk]), {"seen": seen}, follow=True)
    assert "has changed since this page was shown" in page.text
    assert fresh(run).state == State.SUBMITTED
