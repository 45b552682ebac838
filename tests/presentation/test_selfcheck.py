from dataclasses import replace
from io import StringIO

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.urls import reverse

from labuncert import __version__
from labuncert.gum import examples
from labuncert.lab.roles import Role
from labuncert.presentation import renderer
from tests.pdfs import pdf_attachments, pdf_text
from tests.presentation.budgets import EXAMPLES

GAUGE = EXAMPLES["gum-h1-end-gauge"]


@pytest.fixture
def departing(monkeypatch):
    """One example, with a reference that the program cannot reproduce."""
    wrong = replace(GAUGE, reference={**GAUGE.reference, "u": 31.66389})
    monkeypatch.setattr(examples, "load_examples", lambda: (wrong,))


def test_the_record_gives_source_figures_and_version(tmp_path):
    out, path = StringIO(), tmp_path / "record.pdf"
    call_command("selfcheck", "--pdf", path, stdout=out)
    for text in " ".join(out.getvalue().split()), pdf_text(path.read_bytes()):
        assert f"labuncert {__version__}" in text
        assert "JCGM 100:2008 H.1" in text
        assert "Expanded uncertainty 93 92.4833 92.4833 Agrees" in text
        assert "The guide rounds u to 32 nm" in text
        assert f"of the {len(EXAMPLES)} examples agree" in text
    assert len(pdf_attachments(path.read_bytes())) == len(EXAMPLES)


def test_the_command_fails_when_a_figure_departs(departing):
    out = StringIO()
    with pytest.raises(CommandError, match="1 of 5"):
        call_command("selfcheck", stdout=out)
    assert "31.663879111 Departs" in " ".join(out.getvalue().split())


def test_the_page_and_its_pdf_show_a_departure(departing, client_as):
    client = client_as(Role.TECHNICIAN)
    assert "Do not use this installation" in client.get(reverse("presentation:selfcheck")).text
    response = client.get(reverse("presentation:selfcheck-pdf"), {"language": "zh-hans"})
    assert response["Content-Type"] == "application/pdf"
    assert "不一致" in pdf_text(response.content)


def test_an_unknown_language_is_not_found(signed_in_client):
    address = reverse("presentation:selfcheck-pdf")
    assert signed_in_client.get(address, {"language": "fr"}).status_code == 404


@pytest.mark.parametrize("route", ["presentation:selfcheck", "presentation:selfcheck-pdf"])
def test_it_needs_a_sign_in(client, laboratory, user, route):
    assert client.get(reverse(route)).url.startswith(reverse("lab:sign-in"))


def test_warming_up_loads_the_stylesheets_and_no_fonts():
    renderer.stylesheets.cache_clear()
    fonts = renderer._fonts.cache_info()
    apps.get_app_config("presentation").warm_up()
    assert renderer.stylesheets.cache_info().currsize == 1
    assert renderer._fonts.cache_info() == fonts
