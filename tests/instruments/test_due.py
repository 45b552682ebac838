from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.template.loader import render_to_string

from labuncert.instruments import selectors, services
from labuncert.instruments.models import Instrument
from labuncert.lab.roles import Role


@pytest.fixture
def due_in(make_instrument, certify, today):
    def make(days, **fields):
        instrument = make_instrument(number=f"in {days}", **fields)
        until = today + timedelta(days)
        return certify({"U": "1"}, year=2025, instrument=instrument, valid_until=until)

    return make


def test_instruments_are_grouped_by_how_soon_they_are_due(due_in, today):
    for days in (-1, 0, 30, 31, 60, 61):
        due_in(days)
    due_in(-5, status="retired")
    services.certificate_withdraw(user=None, certificate=due_in(200), reason="Recalled")
    due = selectors.calibrations_due(today)
    assert [[each.number for each in group.instruments] for group in due] == [
        ["in 200"],
        ["in -1"],
        ["in 0", "in 30"],
        ["in 31", "in 60"],
    ]
    page = render_to_string("instruments/due.html", {"due": due})
    assert page.index("Overdue") < page.index("2026-06-14") < page.index("Due within 30 days")


def test_a_long_group_lists_its_most_urgent_and_counts_them_all(due_in, make_instrument, today):
    for days in (3, 1, 2):
        due_in(days)
    make_instrument(number="never calibrated")
    (soon,) = due = selectors.calibrations_due(today, listed=2)
    assert (soon.total, [each.number for each in soon.instruments]) == (3, ["in 1", "in 2"])
    assert "See the rest" in render_to_string("instruments/due.html", {"due": due})


def test_an_instrument_is_due_while_any_of_its_parameters_is_not_renewed(certify):
    def due_on():
        return selectors.with_due_dates(Instrument.objects.all()).get().due_on

    time = {"parameter": "time", "unit": "s", "U": "1"}
    certify({"U": "1"}, time, year=2025)
    certify({"U": "1"})
    assert due_on() == date(2026, 2, 28)
    certify(time, number="timer", valid_until=date(2027, 5, 1))
    assert due_on() == date(2027, 2, 28)


def test_the_last_calibration_sets_the_due_date_though_an_earlier_one_outlasts_it(certify, today):
    certify({"U": "1"}, year=2025, valid_until=date(2028, 2, 28))
    certify({"U": "1"}, valid_until=date(2026, 6, 1))
    (overdue,) = selectors.calibrations_due(today)
    assert overdue.urgency == "overdue"
    assert [each.due_on for each in overdue.instruments] == [date(2026, 6, 1)]


def test_one_lapsed_parameter_is_overdue_until_it_is_abandoned(certify, today):
    certify({"U": "1"}, {"parameter": "time", "unit": "s", "U": "1"}, year=2025)
    certify({"U": "1"})
    (overdue,) = selectors.calibrations_due(today)
    assert overdue.urgency == "overdue"
    assert [each.due_on for each in overdue.instruments] == [date(2026, 2, 28)]
    certify({"U": "1"}, year=2027)
    assert not selectors.calibrations_due(date(2027, 6, 15))


@pytest.mark.skipif(connection.vendor != "sqlite", reason="reads SQLite's plan")
def test_due_dates_never_search_all_the_entries_of_a_parameter(db):
    plan = selectors.with_due_dates(Instrument.objects.all()).explain()
    assert "(certificate_id=? AND parameter_id=?)" in plan
    assert "(parameter_id=?)" not in plan


def test_instruments_are_offered_for_what_they_measure(balance, make_instrument, certify):
    certify({"U": "1"}, {"parameter": "time", "unit": "s", "U": "1"})
    uncertified = make_instrument({"resolution": "1"})
    make_instrument({"resolution": "1"}, status="retired")
    assert list(selectors.instruments_for(["mass"])) == [balance, uncertified]
    assert list(selectors.instruments_for(["mass", "time"])) == [balance]


def send(*arguments):
    output = StringIO()
    call_command("send_reminders", *arguments, stdout=output)
    return output.getvalue()


def test_reminders_go_to_the_equipment_managers(due_in, make_user, mailoutbox, settings):
    settings.EMAIL_HOST, settings.SITE_URL = "mail.example.org", "https://lab.example.org"
    make_user(Role.EQUIPMENT_MANAGER, email="equipment@example.org")
    make_user(Role.EQUIPMENT_MANAGER, email="left@example.org", is_active=False)
    make_user(Role.TECHNICIAN, email="bench@example.org")
    due_in(61)
    assert "nothing is sent" in send()
    link = "https://lab.example.org" + due_in(-1, location="Room 2").instrument.get_absolute_url()
    assert "已逾期" in send("--dry-run", "--language", "zh-hans")
    assert not mailoutbox

    send()
    (mail,) = mailoutbox
    assert mail.to == ["equipment@example.org"]
    assert f"Overdue\n  2026-06-14  in -1 Balance  Room 2  {link}\n" in mail.body


def test_a_reminder_that_cannot_go_says_what_to_set(due_in, make_user):
    due_in(3)
    with pytest.raises(CommandError, match="No equipment manager has an e-mail address"):
        send()
    make_user(Role.EQUIPMENT_MANAGER, email="equipment@example.org")
    with pytest.raises(CommandError, match="LABUNCERT_EMAIL_HOST"):
        send()
