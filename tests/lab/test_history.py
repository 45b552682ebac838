from datetime import UTC, datetime

import pytest
from django.urls import reverse

from labuncert.lab.changes import compare_json
from labuncert.lab.history import History, recorded
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role


def triples(changes):
    return [(str(change.what), change.old, change.new) for change in changes]


def rows(*values):
    return [{"t": value} for value in values]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (rows("1", "2", "3"), rows("1", "2.0", "3"), [("R › 2 › t", "2", "2.0")]),
        (rows("1", "2", "3"), rows("2", "3"), [("R › 1", "t: 1", "")]),
        (rows("1", "3"), rows("1", "2", "3"), [("R › 2", "", "t: 2")]),
        (rows("7", "7", "8", "8"), rows("7", "8", "8", "8"), [("R › 2 › t", "7", "8")]),
        (None, {"a": 0, "b": {"c": False}}, [("R › a", "", "0"), ("R › b › c", "", "No")]),
        ({"a": 1, "b": 2}, {"b": 2, "a": 1}, []),
        ({"a": [1, 2]}, {"a": "x"}, [("R › a", "1, 2", "x")]),
    ],
)
def test_json_is_compared_value_by_value(old, new, expected):
    assert triples(compare_json("R", old, new)) == expected


def test_an_entry_has_old_new_who_and_why(laboratory, user):
    with recorded(user, "Moved"), recorded(None):
        laboratory.address, laboratory.allows_own_check = "2 New Road", True
        laboratory.save()
    laboratory.save()  # no change, so no entry

    changed, created = History(laboratory.history)

    assert (changed.who, changed.why, changed.subject) == (user, "Moved", "Example laboratory")
    assert triples(changed.changes) == [
        ("Address", "1 Example Road", "2 New Road"),
        ("People may check their own runs", "No", "Yes"),
    ]
    assert (created.who, created.why, created.action) == (None, "", "+")


def test_a_deleted_record_keeps_its_values(make_user):
    make_user(Role.REVIEWER, full_name="Gone").delete()
    deleted, _ = History(User.history)
    assert (deleted.action, deleted.subject) == ("-", "Gone")
    assert ("Roles", "Reviewer", "") in triples(deleted.changes)


def test_a_failure_undoes_the_change_and_its_record(laboratory, user):
    def fail():
        with recorded(user, "Never"):
            laboratory.save()
            raise RuntimeError

    with pytest.raises(RuntimeError):
        fail()
    laboratory.save()
    assert [record.history_change_reason for record in laboratory.history.all()] == [None, None]


def test_several_kinds_merge_by_date_and_page(laboratory, make_user):
    for name in "abc":
        make_user(username=name)
        laboratory.name = name.upper()
        laboratory.save()
    history = History(User.history, Laboratory.history)
    assert len(history) == 7
    assert [entry.subject for entry in history[1:5]] == ["c", "B", "b", "A"]


def test_the_page_filters_and_shows_by_the_laboratorys_clock(signed_in_client, laboratory):
    laboratory.name = "<b>Renamed</b>"
    laboratory._history_date = datetime(2024, 12, 31, 16, 30, tzinfo=UTC)
    laboratory.save()

    def page(day):
        return signed_in_client.get(reverse("lab:history"), {"first_day": day, "last_day": day})

    assert "2025-01-01 00:30:00" in page("2025-01-01").text
    assert "&lt;b&gt;Renamed" in page("2025-01-01").text
    assert "No changes to show" in page("2024-12-31").text
    assert page("0001-01-01").status_code == page("9999-12-31").status_code == 200
    assert page("nonsense").context["form"].errors


def test_only_administrators_see_the_history_of_accounts(client_as):
    def kinds(role):
        return {entry.kind for entry in client_as(role).get(reverse("lab:history")).context["page"]}

    assert kinds(Role.ADMINISTRATOR) - kinds(Role.TECHNICIAN) == {"Account"}


def test_page_links_keep_the_filter(signed_in_client, make_user):
    for _ in range(31):
        make_user()
    text = signed_in_client.get(reverse("lab:history"), {"kind": "lab.user"}).text
    assert "1–30 of 32" in text
    assert 'href="?kind=lab.user&amp;page=2"' in text
