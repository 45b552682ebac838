from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db.models import ProtectedError
from django.urls import reverse

from labuncert.lab.history import History
from labuncert.lab.roles import Role
from labuncert.methods.models import Method
from labuncert.runs import services
from labuncert.runs.models import Point, Run, State
from labuncert.runs.services import ConflictError, Edit
from labuncert.text import RefusalError
from tests.running import fields, fresh, obstacles

FIRST = "cell:specimens.before:0:t"


def save(bench, run, changes, revision, edit=None, user=None):
    return services.run_save(
        user=user or bench.technician,
        run=run,
        fields=fields(run) | changes,
        revision=revision,
        edit=edit,
    )


def test_a_double_click_begins_one_run(bench):
    method = Method.objects.get(built_in="flame-spread")
    first, second = (services.run_begin(user=bench.technician, method=method) for _ in range(2))
    assert first == second
    assert fields(first)["instrument:tester"] == str(bench.instruments["EX-01"].pk)
    bench.change(first, {"sample": "Cotton"})
    assert services.run_begin(user=bench.technician, method=method) != first


def test_an_instrument_is_not_chosen_for_the_technician_where_there_are_two(bench):
    run = services.run_begin(
        user=bench.technician, method=Method.objects.get(built_in="ash-content")
    )
    assert not run.uses.exists()


def test_a_retired_method_begins_no_run(bench):
    Method.objects.update(retired=True)
    with pytest.raises(RefusalError) as refusal:
        services.run_begin(user=bench.technician, method=Method.objects.first())
    assert "retired" in str(refusal.value.reason)


def test_everything_is_stored_as_typed_right_or_wrong(bench):
    typed = {
        FIRST: "１６．８0",
        "cell:specimens.after:14:t": "1.2.3",
        "received_on": "03/04/2026",
        "customer": "x" * 300,
        "remarks": "two\nlines",
    }
    run = bench.enter("flame", typed)
    assert fields(run).items() >= typed.items()
    places = [text.partition(":")[0] for text in obstacles(run)]
    assert places == [
        "Customer",
        "Date received",
        "Specimens, After washing, Row 15, Timer reading",
    ]


def test_dates_that_cannot_be(bench, laboratory):
    tomorrow = (laboratory.today() + timedelta(days=1)).isoformat()
    assert "in the future" in obstacles(bench.enter("flame", {"performed_on": tomorrow}))[0]
    assert "after the date" in obstacles(bench.enter("flame", {"received_on": tomorrow}))[0]
    assert "required" in obstacles(bench.enter("flame", {"performed_on": ""}))[0]


@pytest.mark.parametrize(
    "name", ["cell:nowhere:0:t", "cell:specimens.before:0:x", "cell:specimens.before:1000:t"]
)
def test_a_cell_that_the_method_lacks_is_refused_not_dropped(bench, name):
    run = bench.enter()
    with pytest.raises(RefusalError):
        bench.change(run, {name: "1"})
    assert fresh(run).revision == run.revision


def test_the_second_of_two_editors_gets_a_conflict(bench, make_user):
    run = bench.enter()
    save(bench, run, {FIRST: "16.1"}, run.revision, Edit("one", 1))
    with pytest.raises(ConflictError) as conflict:
        save(bench, run, {FIRST: "16.2"}, run.revision, Edit("two", 1), make_user(Role.TECHNICIAN))
    assert "Test technician changed this run" in str(conflict.value.reason)
    assert fields(run)[FIRST] == "16.1"


def test_a_page_does_not_conflict_with_its_own_unanswered_save(bench):
    run = bench.enter()
    save(bench, run, {FIRST: "16.1"}, run.revision, Edit("one", 1))
    save(bench, run, {FIRST: "16.3"}, run.revision, Edit("one", 3))
    save(bench, run, {FIRST: "16.2"}, run.revision, Edit("one", 2))  # overtaken on the way
    assert fields(run)[FIRST] == "16.3"


def test_only_a_technician_changes_only_a_draft(bench):
    run = bench.enter()
    with pytest.raises(PermissionDenied):
        bench.change(run, {FIRST: "1"}, user=bench.reviewer)
    with pytest.raises(ConflictError):
        bench.change(bench.check(run), {FIRST: "1"})


def test_the_history_has_old_new_who_and_why(bench):
    run = bench.change(bench.enter(), {FIRST: "16.7"}, reason="Misread the timer")
    entry = next(iter(History(Point.history.filter(run=run))))
    assert (entry.who, entry.why) == (bench.technician, "Misread the timer")
    assert [(each.what, each.old, each.new) for each in entry.changes] == [
        ("Row 1, Timer reading", "16.8", "16.7")
    ]


def test_a_cancelled_run_keeps_its_readings(bench):
    run = bench.enter()
    with pytest.raises(RefusalError):
        services.run_cancel(user=bench.technician, run=run, reason=" ")
    services.run_cancel(user=bench.technician, run=run, reason="Wrong sample")
    assert (fresh(run).state, fields(run)[FIRST]) == (State.CANCELLED, "16.8")


def test_a_certificate_in_use_cannot_be_deleted(bench):
    bench.enter()
    with pytest.raises(ProtectedError):
        bench.instruments["EX-01"].certificates.get().delete()


def test_the_preview_stores_nothing_and_trusts_no_number_from_the_browser(bench, client_for):
    run = bench.enter()
    form = fields(run) | {FIRST: "17.8", "U": "0", "revision": run.revision}
    answer = client_for(bench.technician).post(reverse("runs:preview", args=[run.pk]), form).json()
    assert "17.01 s" in answer["fragments"]["results:specimens.before"]
    assert fields(run)[FIRST] == "16.8"


def test_the_form_works_without_its_script_and_a_conflict_can_be_settled(bench, client_for):
    run, client = bench.enter(), client_for(bench.technician)
    address, mine = reverse("runs:edit", args=[run.pk]), fields(run) | {FIRST: "16.2"}
    bench.change(run, {FIRST: "16.1", "customer": "<b>Theirs</b>"})
    page = client.post(address, mine | {"revision": run.revision, "changed": FIRST})
    assert page.status_code == 409
    shown = {each.name: (each.mine, each.theirs) for each in page.context["differences"]}
    assert shown == {FIRST: ("16.2", "16.1"), "customer": ("", "<b>Theirs</b>")}
    assert "<b>Theirs" not in page.text
    chosen = {FIRST: "16.2", "customer": "Theirs", "revision": fresh(run).revision, "then": "done"}
    assert client.post(address, page.context["agreed"] | chosen).url == run.get_absolute_url()
    assert (fields(run)[FIRST], Run.objects.get().customer) == ("16.2", "Theirs")


@pytest.mark.parametrize(
    ("text", "is_queried"),
    [("６５０", True), ("201 ℃", True), ("55~60", False), ("20.125 ± 2", False)],
)
def test_impossible_room_conditions_stop_the_report(bench, text, is_queried):
    run = bench.enter("flame", {"humidity": text})
    assert any("above 100" in each for each in obstacles(run)) == is_queried


def test_a_warning_about_the_whole_result_shows_while_typing(bench, signed_in_client):
    blank = {f"cell:specimens.before:{row}:t": "" for row in range(3, 10)}
    run = bench.enter("flame", blank | {"coverage": "k=2"})
    answer = signed_in_client.post(f"/runs/{run.pk}/preview/", fields(run)).json()
    assert "Take more readings" in answer["fragments"]["results:specimens.before"]
