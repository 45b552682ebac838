"""The pages about methods, for each role: files, studies and the quick budget."""

import json
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labuncert import gum
from labuncert.gum.budget_file import read_json
from labuncert.lab.roles import Role
from labuncert.methods import services
from labuncert.methods.differences import differences
from labuncert.methods.installing import built_in_methods
from labuncert.methods.models import Method
from labuncert.methods.selectors import studies_on
from labuncert.text import localize
from tests.methods.editing import Tab, density_editor
from tests.pdfs import pdf_attachments, pdf_text

END_GAUGE = Path(gum.__file__).parent / "examples/budgets/gum-h1-end-gauge.json"


@pytest.fixture
def method(db):
    return Method.objects.get(built_in="starter-calliper")


def upload(client, route, content):
    file = SimpleUploadedFile(
        "sent.json", content.encode() if isinstance(content, str) else content
    )
    return client.post(reverse(f"methods:{route}"), {"file": file})


def adopt(client, sheet_text):
    client.post(reverse("methods:adopt"), {"worksheet": sheet_text})
    return services.method_publish(user=None, method=Method.objects.last())


@pytest.mark.parametrize("role", Role)
def test_everyone_reads_and_only_the_method_owner_changes(client_as, method, role):
    client, pk = client_as(role), method.pk
    open_to_all = {"list": [], "detail": [pk], "version": [pk, 1], "export": [pk, 1]}
    open_to_all |= {"history": [pk], "compare": [pk], "quick-budget": [], "open-budget": []}
    for route, args in open_to_all.items():
        response = client.get(reverse(f"methods:{route}", args=args), {"old": 1, "new": 1})
        assert response.status_code == 200, route
    page = client.get(method.get_absolute_url()).text
    assert (reverse("runs:begin", args=[pk]) in page) == (role == Role.TECHNICIAN)
    assert (reverse("methods:edit", args=[pk]) in page) == (role == Role.METHOD_OWNER)
    owned = {"new": [], "import": [], "adopt": [], "copy": [pk, 1], "withdraw-study": [0]}
    owned |= {"study": [pk, "repeatability"], "edit": [pk], "publish": [pk], "discard": [pk]}
    owned |= {"retire": [pk], "bring-back": [pk], "built-in": [pk]}
    for route, args in owned.items():
        status = client.post(reverse(f"methods:{route}", args=args)).status_code
        assert (status == 403) == (role != Role.METHOD_OWNER), route


@pytest.mark.parametrize("key", built_in_methods())
def test_every_built_in_method_is_explained_and_opens_in_the_editor(signed_in_client, key):
    method = Method.objects.get(built_in=key)
    definition = method.current.definition
    page = signed_in_client.get(method.get_absolute_url()).text
    assert all(item.name["en"] in page for item in definition.items)
    for item in definition.measurands:
        assert all(source.stated["name"]["en"] in page for *_, source in item.budget.sources())
    editor = signed_in_client.get(reverse("methods:edit", args=[method.pk]))
    assert editor.context["page"].tasks == []


def test_a_name_stays_text(signed_in_client):
    editor = density_editor()
    for trail in (["Name of the method"], ["m", "Name"], ["Formula"]):
        editor.type(*trail, "<img src=x>")
    method = services.method_begin(user=None, sheet=editor.sheet)
    for route in ("edit", "publish", "detail", "history"):
        page = signed_in_client.get(reverse(f"methods:{route}", args=[method.pk])).text
        assert "&lt;img" in page
        assert "<img src=x" not in page


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gb18030"])
def test_an_exported_method_imports_after_a_preview(signed_in_client, method, encoding):
    count = Method.objects.count()
    exported = signed_in_client.get(reverse("methods:export", args=[method.pk, 1])).text
    preview = upload(signed_in_client, "import", exported.encode(encoding))
    assert "Gauge block correction" in preview.text
    assert Method.objects.count() == count
    version = adopt(signed_in_client, preview.context["worksheet"])
    assert differences(read_json(exported), read_json(version.text)) == []


def test_a_budget_file_imports_with_a_column_for_its_readings(signed_in_client):
    quantities = {"x": {"unit": "g", "readings": [1, 2], "sources": [{"kind": "repeatability"}]}}
    content = json.dumps({"model": "y = x", "quantities": quantities})
    preview = upload(signed_in_client, "import", content)
    definition = adopt(signed_in_client, preview.context["worksheet"]).definition
    assert definition.name == "sent"
    assert [(each.symbol, each.unit) for each in definition.tables[0].columns] == [("x", "g")]


def test_the_preview_names_a_parameter_that_the_register_lacks(signed_in_client, method):
    content = method.current.text.replace('"length"', '"gauge-length"')
    assert "parameters: gauge-length" in upload(signed_in_client, "import", content).text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"{\n,", "line 2"),
        (b"[1]", "neither a method file"),
        (b'{"name": "A", "items": [{"kind": "chek"}]}', "items[0].kind"),
        (b'{"model": "y = x", "quantities": {}}', "model[0]"),
        (b" " * 1_100_000, "1 MB"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_refused_with_its_cause(signed_in_client, content, cause):
    assert cause in str(upload(signed_in_client, "import", content).context["form"].errors)


def enter_study(client, method, *series, **more):
    cells = {
        f"cell:study:{row}:x{number}": text
        for number, readings in enumerate(series, start=1)
        for row, text in enumerate(readings.split())
    }
    address = reverse("methods:study", args=[method.pk, "repeatability"])
    sent = {"performed_on": "2020-01-02", "count": "1", "save": ""}
    return client.post(address, sent | cells | more)


def test_series_are_pooled_and_a_study_can_be_withdrawn(signed_in_client, method, laboratory):
    def in_use():
        return studies_on(method.pk, laboratory.today(), with_examples=False)

    enter_study(signed_in_client, method, "1.0 2.0 3.0 9", "5 8", **{"cell:study:3:": "Dropped"})
    assert in_use()["repeatability"].series == [["1.0", "2.0", "3.0"], ["5", "8"]]
    page = signed_in_client.get(method.get_absolute_url()).text
    assert "1.47 mm · 3 degrees of freedom" in page  # √((2 + 4.5) / 3)
    assert "(Dropped)" in page
    address = reverse("methods:withdraw-study", args=[method.studies.get().pk])
    signed_in_client.post(address, {"reason": ""})
    assert in_use()
    signed_in_client.post(address, {"reason": "Wrong calliper"})
    assert not in_use()
    history = signed_in_client.get(reverse("methods:history", args=[method.pk]))
    assert "Wrong calliper" in history.text


def test_an_outlier_in_a_study_is_stored_only_once_checked(signed_in_client, method):
    readings = "149.2 149.1 149.3 194.2 149.2 149.0"
    (doubt,) = enter_study(signed_in_client, method, readings).context["doubts"]
    assert "194.2" in doubt
    enter_study(signed_in_client, method, readings.replace("194", "914"), checked=doubt)
    assert not method.studies.exists()
    enter_study(signed_in_client, method, readings, checked=doubt)
    assert method.studies.exists()


@pytest.mark.parametrize(
    ("series", "more", "cause"),
    [
        (["7.25 2 x"], {}, "Correct the marked cells"),
        (["7.25 2", "3"], {}, "at least two readings"),
        (["7.25 2"], {"performed_on": "2090-01-01"}, "in the future"),
    ],
)
def test_a_refused_study_keeps_its_readings(signed_in_client, method, series, more, cause):
    page = enter_study(signed_in_client, method, *series, **more).text
    assert cause in page
    assert 'value="7.25"' in page
    assert not method.studies.exists()


def test_a_quick_budget_survives_a_reload_and_downloads(client_as):
    client = client_as()
    upload(client, "open-budget", END_GAUGE.read_bytes())
    Tab(client, reverse("methods:quick-budget")).type("name.en", "End gauge")
    tab = Tab(client, reverse("methods:quick-budget"))
    assert tab.context["page"].trial.evaluation.u == pytest.approx(31.7, abs=0.05)
    address, sent = reverse("methods:download-budget"), {"worksheet": tab.sheet.write()}
    budget = gum.read_budget(client.post(address, sent).content)
    assert (localize(budget.title), int(gum.evaluate(budget).dof)) == ("End gauge", 16)
    pdf = client.post(address, sent | {"as": "en"}).content
    assert "End gauge" in pdf_text(pdf)
    assert gum.read_budget(pdf_attachments(pdf)["budget.json"]) == budget
    client.post(reverse("methods:clear-budget"))
    assert Tab(client, tab.address).sheet.root.text("name") == ""


def test_a_quick_budget_becomes_a_method(signed_in_client):
    sheet = density_editor().sheet
    sheet.root["quick"] = "true"
    assert adopt(signed_in_client, sheet.write()).definition.measurands[0].budget.entered == ["m"]


def test_a_quick_budget_refuses_a_method_file(signed_in_client, method):
    assert "Import it under" in upload(signed_in_client, "open-budget", method.current.text).text
