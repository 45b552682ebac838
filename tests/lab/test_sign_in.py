from io import StringIO

import pytest
from django.contrib.auth import get_user
from django.core.management import CommandError, call_command
from django.urls import reverse

from labuncert.lab import services
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role
from labuncert.lab.views import sign_in as sign_in_views
from labuncert.text import RefusalError

pytestmark = pytest.mark.django_db


@pytest.fixture
def set_up(client, password):
    def post(token=None, **changes):
        typed = {"full_name": "Example owner", "username": "first", "name": "纺织实验室"}
        typed |= {"password": password, "password_again": password, "time_zone": "Asia/Shanghai"}
        url = reverse("lab:set-up", args=[token or services.set_up_token()])
        return client.post(url, typed | changes)

    return post


@pytest.fixture
def sign_in(client):
    def post(password, username="owner", **headers):
        typed = {"username": username, "password": password}
        return client.post(reverse("lab:sign-in"), typed, **headers).status_code

    return post


def test_the_link_makes_one_account_with_every_role(set_up, client):
    assert "no account yet" in client.get(reverse("lab:sign-in")).text
    assert set_up("0" * 32).status_code == 404
    assert set_up(password="12345678", password_again="12345678").context["form"].errors

    set_up(allows_own_check="on")
    assert set_up(username="second").url == reverse("lab:sign-in")

    owner, laboratory = User.objects.get(), Laboratory.current()
    assert get_user(client) == owner
    assert owner.roles == Role.values
    assert (laboratory.name_chinese, laboratory.time_zone) == ("纺织实验室", "Asia/Shanghai")
    assert laboratory.allows_own_check


def test_the_service_refuses_a_second_first_account(user):
    with pytest.raises(RefusalError):
        services.laboratory_set_up(username="second", full_name="", password="x", profile={})


def test_examples_that_fail_to_load_leave_nothing_but_the_account(set_up, client, monkeypatch):
    def fail(*_, **__):
        User.objects.create_user("half an example")
        raise RuntimeError

    monkeypatch.setattr(sign_in_views, "call_command", fail)
    set_up(load_example="on")
    assert get_user(client) == User.objects.get()
    assert "could not be loaded" in client.get(reverse("lab:account")).text


def test_five_wrong_passwords_lock_one_name_out_at_one_computer(sign_in, user, password, make_user):
    assert [sign_in("wrong") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert sign_in(password) == 429
    assert sign_in(password, HTTP_X_FORWARDED_FOR="192.0.2.9") == 429  # no proxy, so not believed
    assert sign_in(password, make_user().username) == 302
    assert sign_in(password, REMOTE_ADDR="192.0.2.1") == 302


def test_behind_a_proxy_only_the_address_that_it_added_counts(sign_in, user, password, settings):
    settings.PROXY_COUNT = 1
    for attempt in range(5):
        sign_in("wrong", HTTP_X_FORWARDED_FOR=f"198.51.100.{attempt}, 192.0.2.1")
    assert sign_in(password, HTTP_X_FORWARDED_FOR="198.51.100.99, 192.0.2.1") == 429
    assert sign_in(password, HTTP_X_FORWARDED_FOR="192.0.2.2") == 302


@pytest.mark.parametrize("username", ["x" * 300, "a\0b", ""])
def test_a_name_that_cannot_exist_is_only_refused(sign_in, username):
    assert sign_in("wrong", username) == 200


def test_a_command_recovers_a_locked_out_administrator(sign_in, make_user):
    account = make_user(Role.TECHNICIAN, username="owner", is_active=False)
    for _ in range(5):
        sign_in("wrong")
    with pytest.raises(CommandError, match="The accounts: owner"):
        call_command("recover_administrator", "onwer")

    call_command("recover_administrator", "owner", stdout=(output := StringIO()))

    assert sign_in(output.getvalue().split()[-1]) == 302
    latest = account.history.latest()
    assert latest.roles == ["technician", "administrator"]
    assert "command" in latest.history_change_reason


def test_signing_in_and_out_adds_nothing_to_the_history(sign_in, client, user, password):
    sign_in(password)
    assert get_user(client).last_login
    client.post(reverse("lab:sign-out"))
    assert get_user(client).is_anonymous
    assert user.history.count() == 1
