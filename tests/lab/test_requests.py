"""What happens to any request, whichever page it is for."""

import pytest
from django.db import OperationalError
from django.test import Client
from django.urls import reverse

from labuncert.lab.models import Laboratory, User

pytestmark = pytest.mark.django_db


def fail(*_):
    raise OperationalError("gone")


def test_health_needs_no_sign_in_host_or_https_but_does_need_the_database(
    client, settings, monkeypatch
):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get("/healthz", HTTP_HOST="unknown.example").status_code == 200
    monkeypatch.setattr(Laboratory.objects, "exists", fail)
    assert client.get("/healthz").status_code == 503


def test_nobody_is_sent_to_sign_in_and_htmx_is_told_so(client):
    url = reverse("lab:history")
    assert client.get(url).url == f"/sign-in/?next={url}"
    assert client.post(url, HTTP_REFERER="/form/").url == "/sign-in/?next=/form/"
    assert client.get(url, HTTP_HX_REQUEST="true").status_code == 401


def test_the_policy_allows_nothing_inline_or_foreign(signed_in_client):
    for url in reverse("lab:account"), reverse("admin:index"), "/no/such/page/":
        policy = signed_in_client.get(url)["Content-Security-Policy"]
        assert "default-src 'self'" in policy
        assert not any(word in policy for word in ("unsafe", "*", "http"))


def test_a_grid_of_thousands_of_cells_is_accepted_but_not_any_size(signed_in_client):
    url = reverse("lab:account")
    cells = {f"cell-{number}": "16.91" for number in range(10_000)}
    assert signed_in_client.post(url, cells).status_code == 302
    response = signed_in_client.post(url, CONTENT_LENGTH=str(65 * 1024 * 1024))
    assert response.status_code == 413
    assert "64 MB" in response.text


def test_errors_are_explained(client, signed_in_client, monkeypatch, caplog):
    url = reverse("lab:sign-in")
    assert "There is no such page" in client.get("/no/such/page/").text
    assert "LABUNCERT_URL" in client.get(url, HTTP_HOST="unknown.example").text
    assert "reload the page" in Client(enforce_csrf_checks=True).post(url).text

    monkeypatch.setattr(User.objects, "order_by", fail)
    signed_in_client.raise_request_exception = False
    response = signed_in_client.get(reverse("lab:people"))
    assert (response.status_code, "Something went wrong" in response.text) == (500, True)
    assert "gone" not in response.text
    assert "OperationalError: gone" in caplog.text


def test_the_language_follows_the_browser_until_it_is_switched(client):
    url = reverse("lab:sign-in")
    assert '<html lang="zh-hans">' in client.get(url, HTTP_ACCEPT_LANGUAGE="zh-CN").text
    assert client.post(reverse("lab:language"), {"language": "en", "next": url}).url == url
    assert '<html lang="en">' in client.get(url, HTTP_ACCEPT_LANGUAGE="zh-CN").text


def test_the_current_section_is_marked(signed_in_client):
    text = signed_in_client.get(reverse("lab:add-person")).text
    assert text.count("aria-current") == 1
    assert f'aria-current="true" href="{reverse("lab:people")}"' in text
