"""Drafts, versions, their differences, and upgrades."""

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from labuncert.gum.budget_file import read_json
from labuncert.lab.roles import Role
from labuncert.methods import installing, services
from labuncert.methods.differences import differences
from labuncert.methods.drafts import draft_of, stamp_of, worksheet_of
from labuncert.methods.method_file import write_method
from labuncert.methods.models import Method
from labuncert.methods.selectors import current_versions
from labuncert.text import RefusalError
from tests.methods.editing import Editor, Tab, density_editor


@pytest.fixture
def method(db):
    return Method.objects.get(built_in="flame-spread")


@pytest.fixture
def open_tab(client_for, make_user, method):
    def open_(name):
        client = client_for(make_user(Role.METHOD_OWNER, full_name=name))
        return Tab(client, reverse("methods:edit", args=[method.pk]))

    return open_


@pytest.fixture
def upgrade(monkeypatch):
    def install(standard):
        files = installing.built_in_methods()
        newer = write_method(read_json(files["flame-spread"]) | {"standard": standard})
        monkeypatch.setattr(installing, "built_in_methods", lambda: files | {"flame-spread": newer})
        installing.install_built_in_methods()

    return install


def draft(method, **values):
    sheet = worksheet_of(method)
    sheet.root.values |= values
    services.draft_save(user=None, method=method, sheet=sheet, stamp=None)


def test_looking_makes_no_draft(open_tab, method):
    open_tab("A").send(action="open:settings")
    assert draft_of(method) is None


def test_what_is_wrong_is_saved_too_but_cannot_be_published(open_tab, method):
    tab = open_tab("A")
    tab.send({f"{tab.sheet.items[0].id}.budget.model": "T = t +"})
    assert open_tab("B").sheet.items[0]["budget.model"] == "T = t +"
    with pytest.raises(RefusalError, match="expected"):
        services.method_publish(user=None, method=method, note="Broken")


def test_two_people_do_not_overwrite_each_other_in_silence(open_tab, method):
    first, second = open_tab("First owner"), open_tab("Second owner")
    first.type("standard", "One")
    page = second.type("standard", "Two")
    assert "First owner has changed this draft" in page
    assert second.sheet.root["standard"] == "Two"
    assert [(each.old, each.new) for each in second.context["changes"]] == [("One", "Two")]
    second.type("standard", "Two again")
    assert worksheet_of(method).root["standard"] == "One"
    second.send(action=f"overwrite:{second.context['their_stamp']}")
    assert worksheet_of(method).root["standard"] == "Two again"
    assert "Second owner has changed this draft" in first.type("standard", "Three")


def test_a_page_whose_answer_was_lost_is_not_in_conflict_with_itself(open_tab, method):
    tab = open_tab("A")
    tab.type("standard", "One", is_answered=False)
    assert "has changed this draft" not in tab.type("standard", "One more")
    assert worksheet_of(method).root["standard"] == "One more"


def test_an_edit_after_someone_published_is_a_conflict(open_tab, method):
    tab = open_tab("A")
    draft(method, standard="Theirs")
    services.method_publish(user=None, method=method, note="Theirs")
    assert "published or discarded" in tab.type("standard", "Mine")
    assert draft_of(method) is None


def test_only_the_draft_that_was_reviewed_is_published_or_discarded(signed_in_client, method):
    draft(method, standard="Reviewed")
    sent = {"stamp": stamp_of(method), "note": "New standard"}
    draft(method, standard="Slipped in")
    signed_in_client.post(reverse("methods:discard", args=[method.pk]), sent)
    address = reverse("methods:publish", args=[method.pk])
    page = signed_in_client.post(address, sent)
    assert "Slipped in" in page.text
    assert method.current.number == 1
    signed_in_client.post(address, page.context["form"].data)
    assert (method.current.definition.standard, method.current.note) == ("Slipped in", sent["note"])
    assert method.versions.get(number=1).definition.standard == "GB/T 14644-2014"
    history = signed_in_client.get(reverse("methods:history", args=[method.pk])).text
    assert "Standard followed" in history


def test_a_later_version_must_say_what_changed(method):
    draft(method, standard="New")
    with pytest.raises(RefusalError, match="what changed"):
        services.method_publish(user=None, method=method)


def test_discarding_removes_a_method_only_if_it_was_never_published(method):
    new = services.method_begin(user=None, sheet=density_editor().sheet)
    draft(method, standard="New")
    for each in (new, method):
        services.draft_discard(user=None, method=each)
    assert not Method.objects.filter(pk=new.pk).exists()
    assert draft_of(method) is None
    assert method.current.number == 1


def test_a_copy_differs_only_in_its_name(method):
    copy = services.method_copy(user=None, version=method.current)
    version = services.method_publish(user=None, method=copy)
    changes = differences(read_json(method.current.text), read_json(version.text))
    assert [each.new for each in changes] == ["Flame spread time (copy)", "火焰蔓延时间（副本）"]


def test_retiring_and_bringing_back(signed_in_client, method):
    address = reverse("methods:retire", args=[method.pk])
    signed_in_client.post(address, {"reason": " "})
    assert method.current in current_versions()
    signed_in_client.post(address, {"reason": "Standard withdrawn"})
    assert method.current not in current_versions()
    assert "New run" not in signed_in_client.get(method.get_absolute_url()).text.split("<main")[1]
    signed_in_client.post(reverse("methods:bring-back", args=[method.pk]))
    assert method.current in current_versions()


def test_differences_are_in_the_words_of_the_editor(method):
    editor = Editor(worksheet_of(method))
    editor.type("Rounding of the mean", "Step", "0.5")
    editor.type("t", "Name", "计时读数", language="zh-hans")
    editor.type("Coverage probability p", "99")
    editor.sheet.items[0].children("considered").pop(0)
    editor.press("t", "A stated U and k")
    for label, text in (("Absolute or relative", "Abs"), ("Expanded uncertainty U", "0.2")):
        editor.type("t", "A stated U and k", label, text)
    editor.type("t", "A stated U and k", "Coverage factor k", "2")
    changes = differences(read_json(method.current.text), editor.compiled.document)
    found = {c.what.removeprefix("Flame spread time › "): (c.old, c.new) for c in changes}
    assert found.pop("Rounding of the mean › Step") == ("0.1 s", "0.5 s")
    assert found.pop("Coverage probability p") == ("95 %", "99 %")
    assert found.pop("t › Name (简体中文)") == ("计时器读数", "计时读数")
    assert found.pop("Specimen size")[1] == "Removed"
    assert "Expanded uncertainty U: 0.2 s" in found.pop("t › A stated U and k")[1]
    assert not found


def test_an_upgrade_updates_an_untouched_method(method, upgrade):
    installing.install_built_in_methods()
    assert method.current.number == 1
    upgrade("Newer")
    assert (method.current.number, method.current.definition.standard) == (2, "Newer")
    assert installing.newer_built_in(method) is None


def test_an_upgrade_leaves_a_draft_and_its_version_alone(method, upgrade):
    draft(method, standard="Ours")
    upgrade("Newer")
    assert (method.current.number, worksheet_of(method).root["standard"]) == (1, "Ours")
    with pytest.raises(RefusalError, match="has a draft"):
        services.built_in_take(user=None, method=method)


@pytest.mark.parametrize("answer", ["take", "decline"])
def test_an_upgrade_offers_what_it_does_not_overwrite(signed_in_client, method, upgrade, answer):
    def is_offered():
        return "newer built-in version" in signed_in_client.get(method.get_absolute_url()).text

    draft(method, standard="Ours")
    services.method_publish(user=None, method=method, note="Ours")
    assert not is_offered()
    upgrade("Newer")
    assert method.current.definition.standard == "Ours"
    assert is_offered()
    address = reverse("methods:built-in", args=[method.pk])
    (change,) = signed_in_client.get(address).context["changes"]
    assert (change.old, change.new) == ("Ours", "Newer")
    signed_in_client.post(address, {answer: ""})
    if answer == "take":
        assert worksheet_of(method).root["standard"] == "Newer"
        draft(method, standard="Newer, and ours")
        services.method_publish(user=None, method=method, note="Merged")
    assert not is_offered()
    upgrade("Newest")
    assert is_offered()


def test_the_services_need_the_method_owner(method, make_user):
    person = make_user(*set(Role) - {Role.METHOD_OWNER})
    sheet = worksheet_of(method)
    calls = {
        services.method_begin: {"sheet": sheet},
        services.method_copy: {"version": method.current},
        services.method_publish: {"method": method},
        services.method_retire: {"method": method, "retired": True, "reason": "Why"},
        services.draft_save: {"method": method, "sheet": sheet, "stamp": None},
        services.draft_discard: {"method": method},
        services.built_in_take: {"method": method},
        services.built_in_decline: {"method": method},
        services.study_withdraw: {"study": None, "reason": "Why"},
    }
    for service, arguments in calls.items():
        with pytest.raises(PermissionDenied):
            service(user=person, **arguments)
