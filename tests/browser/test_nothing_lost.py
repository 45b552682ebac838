"""Typing survives a closed tab, an ended sign-in, an absent server and another editor."""

from contextlib import contextmanager

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from labuncert.lab.roles import Role
from labuncert.methods.models import Method
from labuncert.runs.models import Run
from tests.browser.entering import cell, paste, wait_until_saved
from tests.running import fields

FIRST, SECOND = "cell:specimens.before:0:t", "cell:specimens.before:1:t"


@pytest.fixture
def run(transactional_db, bench):
    return bench.enter()


@pytest.fixture
def provoked(console_errors):
    """The browser logs each request that fails, as these tests mean them to."""
    yield
    console_errors[:] = [each for each in console_errors if "Failed to load resource" not in each]


def edit(page, run):
    page.goto(f"/runs/{run.pk}/edit/")
    return page


def retype(page, row, text):
    cell(page, "specimens.before", row, "t").fill(text)
    page.keyboard.press("Enter")


@contextmanager
def script_held_back(page, address):
    """The page is there, but the module that its own script imports is still on its way."""
    held = []
    page.route("**/grid*.js", lambda route: held.append(route))
    with page.expect_request("**/grid*.js"):
        page.goto(address, wait_until="commit")
    page.wait_for_selector(".save-bar", state="attached")
    yield
    held[0].continue_()


def test_a_tab_closed_while_the_server_was_away(page, run, provoked):
    edit(page, run).route("**/preview/", lambda route: route.abort())
    page.get_by_role("button", name="Add a row").first.click()
    page.keyboard.type("17.1")
    expect(page.locator("[data-status=unreachable]")).to_be_visible()
    context = page.context
    page.close()
    assert "cell:specimens.before:10:t" not in fields(run)

    page = edit(context.new_page(), run)
    expect(page.get_by_text("What you typed last time had not been saved")).to_be_visible()
    expect(cell(page, "specimens.before", 10, "t")).to_have_value("17.1")
    assert fields(run)["cell:specimens.before:10:t"] == "17.1"
    page.wait_for_function("() => localStorage.length === 0")


def test_the_server_comes_back(page, run, provoked):
    edit(page, run).route("**/preview/", lambda route: route.abort())
    retype(page, 0, "16.1")
    expect(page.locator("[data-status=unreachable]")).to_be_visible()
    page.unroute("**/preview/")
    wait_until_saved(page)
    assert fields(run)[FIRST] == "16.1"


def test_a_save_whose_answer_is_lost_is_no_conflict(page, run, provoked):
    def lose_answer(route):
        route.fetch()
        route.abort()

    edit(page, run).route("**/preview/", lose_answer)
    retype(page, 0, "16.1")
    expect(page.locator("[data-status=unreachable]")).to_be_visible()
    retype(page, 1, "16.2")
    page.unroute_all(behavior="wait")
    wait_until_saved(page)
    assert (fields(run)[FIRST], fields(run)[SECOND]) == ("16.1", "16.2")


def test_an_ended_sign_in(page, run, user, password, provoked):
    edit(page, run)
    Session.objects.all().delete()
    retype(page, 0, "16.1")
    with page.expect_popup() as popup:
        page.locator("[data-status=signed-out] a").click()
    popup.value.locator("[name=username]").fill(user.username)
    popup.value.locator("[name=password]").fill(password)
    popup.value.keyboard.press("Enter")
    wait_until_saved(page)
    assert fields(run)[FIRST] == "16.1"


def test_two_people_settle_a_conflict(
    page, open_page, run, make_user, provoked, check_accessibility
):
    other = edit(open_page(make_user(Role.TECHNICIAN)), run)
    retype(edit(page, run), 0, "16.1")
    expect(page.locator(".statement").first).to_contain_text("16.84")
    wait_until_saved(page)

    retype(other, 1, "16.2")
    other.get_by_role("button", name="Compare and choose").click()
    expect(other.locator(".choices tbody tr")).to_have_count(2)
    assert fields(run)[SECOND] == "17.2"
    check_accessibility(other)
    other.get_by_role("button", name="Save the chosen values").click()

    expect(cell(other, "specimens.before", 0, "t")).to_have_value("16.1")
    assert (fields(run)[FIRST], fields(run)[SECOND]) == ("16.1", "16.2")
    other.wait_for_function("() => localStorage.length === 0")


def test_a_double_click_begins_one_run(page, bench):
    page.goto("/")
    page.get_by_role("button", name="Flame spread time").dblclick()
    page.wait_for_url("**/edit/")
    assert Run.objects.count() == 1


def test_what_is_typed_before_the_script_arrives(page, run):
    with script_held_back(page, f"/runs/{run.pk}/edit/"):
        page.locator("[name=sample]").fill("Typed early")
        retype(page, 0, "16.1")
    # (169.1 − 16.8 + 16.1) / 10
    expect(page.locator(".statement").first).to_contain_text("16.84")
    wait_until_saved(page)
    assert (fields(run)["sample"], fields(run)[FIRST]) == ("Typed early", "16.1")


def test_opening_a_run_saves_nothing(page, run):
    sent = []
    page.on("request", lambda request: sent.append(request.method))
    edit(page, run).get_by_role("button", name="Done").click()
    page.wait_for_url(f"**/runs/{run.pk}/")
    assert "POST" in sent
    assert Run.objects.get().revision == run.revision


def test_the_editor_takes_nothing_before_its_script_arrives(page, bench):
    name = page.get_by_role("textbox", name="Formula")
    with script_held_back(page, "/methods/quick-budget/"):
        expect(name).to_be_disabled()
    expect(name).to_be_enabled()


def test_a_paste_can_be_undone_and_says_if_a_row_is_still_left_out(page, run):
    edit(page, run)
    cell(page, "specimens.before", 0, "t").focus()
    page.get_by_role("button", name="Leave out").first.click()
    page.keyboard.type("Draught")
    first = cell(page, "specimens.before", 0, "t")
    paste(first, "1.1\n2.2\n")
    expect(page.get_by_text("still left out")).to_be_visible()
    expect(first).to_have_value("1.1")
    page.keyboard.press("Control+z")
    expect(first).to_have_value("16.8")
    wait_until_saved(page)
    stored = fields(run)
    assert (stored[SECOND], stored["cell:specimens.before:0:"]) == ("17.2", "Draught")


@pytest.mark.parametrize("form", ["study", "certificate"])
def test_a_long_form_asks_before_it_is_left(page, bench, form):
    if form == "study":
        page.goto(Method.objects.get(built_in="starter-calliper").get_absolute_url())
        page.get_by_role("link", name="Enter a study").click()
        box = page.locator(".cell").first
    else:
        page.goto(bench.instruments["EX-01"].get_absolute_url())
        page.get_by_role("link", name="Renew the certificate").click()
        box = page.locator("[name=number]")
    box.wait_for()
    page.wait_for_load_state()
    may_leave = "() => dispatchEvent(new Event('beforeunload', { cancelable: true }))"
    assert page.evaluate(may_leave)
    box.fill("12")
    assert not page.evaluate(may_leave)
