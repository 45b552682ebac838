import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth import get_user
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse

from labuncert.lab import services
from labuncert.lab.models import User
from labuncert.lab.roles import Role, require_role
from labuncert.text import RefusalError

NEW_PASSWORD = {"password": "another long one", "password_again": "another long one"}
ALL_BUT_ADMINISTRATOR = [role for role in Role if role != Role.ADMINISTRATOR]


def test_any_one_of_the_roles_is_enough(make_user):
    reviewer = make_user(Role.REVIEWER)
    require_role(reviewer, Role.SIGNATORY, Role.REVIEWER)
    with pytest.raises(PermissionDenied, match="Technician, Signatory"):
        require_role(reviewer, Role.SIGNATORY, Role.TECHNICIAN)
    with pytest.raises(PermissionDenied, match="Reviewer"):
        require_role(make_user(Role.REVIEWER, is_active=False), Role.REVIEWER)


def test_only_administrators_manage_the_laboratory(client_as, signed_in_client, make_user):
    client, colleague = client_as(*ALL_BUT_ADMINISTRATOR), make_user()
    urls = [reverse(f"lab:{name}") for name in ("people", "add-person", "profile", "backup")]
    urls += [reverse(f"lab:{name}", args=[colleague.pk]) for name in ("person", "reset-password")]
    for url in urls:
        assert signed_in_client.get(url).status_code == 200
        assert client.post(url).status_code == 403
        assert "needs the role “Administrator”" in client.get(url).text
    assert reverse("lab:people") not in client.get(reverse("lab:account")).text


def test_the_services_check_the_role_themselves(make_user, user):
    asker = make_user(*ALL_BUT_ADMINISTRATOR)
    values = {"user": asker, "full_name": "", "email": "", "roles": Role.values}
    for attempt in (
        lambda: services.user_create(username="new", password="x", **values),
        lambda: services.user_update(account=asker, is_active=True, reason="", **values),
        lambda: services.user_set_password(user=asker, account=user, password="x"),
        lambda: services.laboratory_update(user=asker, profile={"allows_own_check": True}),
    ):
        with pytest.raises(PermissionDenied):
            attempt()


def test_a_person_is_added_once_whatever_the_letter_case(signed_in_client, user):
    typed = {"full_name": "Example reviewer", "roles": ["reviewer", "technician"], **NEW_PASSWORD}
    signed_in_client.post(reverse("lab:add-person"), {**typed, "username": "li"})
    again = signed_in_client.post(reverse("lab:add-person"), {**typed, "username": "LI"})

    added = User.objects.exclude(pk=user.pk).get()
    assert added.roles == ["technician", "reviewer"]
    assert added.check_password("another long one")
    assert added.history.get().history_user == user
    assert "is taken" in again.text


def test_a_change_of_roles_needs_a_reason_and_shows_in_the_history(signed_in_client, make_user):
    url = reverse("lab:person", args=[make_user(Role.TECHNICIAN, full_name="A").pk])
    typed = {"full_name": "A", "roles": ["technician", "signatory"], "is_active": "on"}
    assert list(signed_in_client.post(url, typed).context["form"].errors) == ["reason"]

    signed_in_client.post(url, {**typed, "reason": "Authorised"})

    entry = signed_in_client.get(url).context["page"][0]
    assert (str(entry.who), entry.why) == ("Example owner", "Authorised")
    assert [(c.old, c.new) for c in entry.changes] == [("Technician", "Technician, Signatory")]


def test_deactivating_or_resetting_signs_a_person_out(signed_in_client, make_user, client_for):
    leaver, forgetful = make_user(Role.TECHNICIAN), make_user(Role.TECHNICIAN)
    clients = [client_for(leaver), client_for(forgetful)]
    typed = {"full_name": "A", "reason": "Left"}
    signed_in_client.post(reverse("lab:person", args=[leaver.pk]), typed)
    signed_in_client.post(reverse("lab:reset-password", args=[forgetful.pk]), NEW_PASSWORD)
    assert [client.get(reverse("lab:account")).status_code for client in clients] == [302, 302]
    assert User.objects.get(pk=forgetful.pk).check_password("another long one")


@pytest.mark.parametrize("change", [{"roles": ["administrator"]}, {"is_active": "on"}])
def test_the_last_administrator_stays(signed_in_client, user, change):
    User.objects.create_user("example", roles=Role.values)  # no password, so no way in
    typed = {"full_name": "A", "reason": "Trying", **change}
    response = signed_in_client.post(reverse("lab:person", args=[user.pk]), typed)
    assert "no administrator left" in response.text
    assert User.objects.get(pk=user.pk).has_role(Role.ADMINISTRATOR)


def test_two_administrators_cannot_both_step_down_at_once(transactional_db, laboratory, make_user):
    together = threading.Barrier(2)

    def step_down(account):
        together.wait()
        try:
            values = {"full_name": "", "email": "", "roles": [], "is_active": True, "reason": ""}
            services.user_update(user=account, account=account, **values)
        except RefusalError:
            return "refused"
        finally:
            connection.close()
        return "done"

    with ThreadPoolExecutor(2) as pool:
        outcomes = pool.map(step_down, [make_user(Role.ADMINISTRATOR) for _ in range(2)])
    assert sorted(outcomes) == ["done", "refused"]


def test_changing_ones_own_password_needs_the_current_one(client_as, password):
    client, url = client_as(), reverse("lab:password")
    assert "not your current" in client.post(url, {"current_password": "x", **NEW_PASSWORD}).text
    mistyped = {"current_password": password, **NEW_PASSWORD, "password_again": "other"}
    assert "differ" in client.post(url, mistyped).text

    client.post(url, {"current_password": password, **NEW_PASSWORD})

    assert get_user(client).check_password("another long one")  # and is still signed in


def test_a_signature_is_its_owners_alone(client_as, signed_in_client, picture):
    client = client_as(Role.SIGNATORY)
    client.post(reverse("lab:account"), {"signature": SimpleUploadedFile("me.png", picture())})
    assert client.get(reverse("lab:signature")).content == picture()
    assert signed_in_client.get(reverse("lab:signature")).status_code == 404
    client.post(reverse("lab:account"), {"remove_signature": "on"})
    assert get_user(client).signature is None
