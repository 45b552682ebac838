"""The admin's base class, tried on a site of its own."""

import pytest
from django.contrib import admin
from django.urls import path, reverse

from labuncert import urls
from labuncert.lab.admin import RoleAdmin
from labuncert.lab.admin_site import AdminSite
from labuncert.lab.models import Laboratory
from labuncert.lab.roles import Role

site = AdminSite()


@admin.register(Laboratory, site=site)
class LaboratoryAdmin(RoleAdmin):
    role = Role.METHOD_OWNER
    fields = ["name"]


urlpatterns = [path("trial/", site.urls), *urls.urlpatterns[:-1]]


@pytest.fixture(autouse=True)
def _trial_site(settings):
    settings.ROOT_URLCONF = tuple(urlpatterns)


def url(view):
    return reverse(f"admin:lab_laboratory_{view}", args=[1])


def test_the_role_opens_the_admin_through_our_sign_in_page(client, client_as):
    assert client.get(url("change"), follow=True).resolver_match.view_name == "lab:sign-in"
    assert client.get(reverse("admin:login"), follow=True).resolver_match.url_name == "sign-in"
    for address in reverse("admin:index"), url("change"), url("history"), url("delete"):
        assert client_as(Role.ADMINISTRATOR).get(address).status_code == 403
        assert client_as(Role.METHOD_OWNER).get(address).status_code == 200


def test_a_change_needs_a_reason_and_the_history_shows_it(signed_in_client):
    refused = signed_in_client.post(url("change"), {"name": "Renamed"})
    assert list(refused.context["adminform"].form.errors) == ["change_reason"]

    signed_in_client.post(url("change"), {"name": "Renamed", "change_reason": "A merger"})

    text = signed_in_client.get(url("history")).text
    assert "Reason: A merger" in text
    assert "<td>Example laboratory</td><td>Renamed</td>" in text


def test_deleting_needs_a_reason(signed_in_client, user):
    signed_in_client.post(url("delete"), {"post": "yes", "change_reason": " "})
    assert Laboratory.objects.exists()
    signed_in_client.post(url("delete"), {"post": "yes", "change_reason": "Closed"})
    latest = Laboratory.history.latest()
    assert (latest.history_type, latest.history_user) == ("-", user)
    assert latest.history_change_reason == "Closed"
