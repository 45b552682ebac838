"""A replacement on a newer version takes over only what that version reads alike."""

import copy

import pytest
from django.urls import reverse

from labuncert.methods import services as methods
from labuncert.methods.method_file import write_method
from labuncert.methods.models import MethodDraft
from labuncert.reports import issuing
from labuncert.runs import services
from tests.running import fields, fresh

SOURCES = [{"kind": "standard", "u": "0.1", "unit": "mg"}]
FIRST = {
    "name": "Residue",
    "parameters": [{"key": "blank", "name": "Blank", "unit": "g"}],
    "conditions": [
        {"key": "dried", "name": "Dried", "unit": "°C", "options": [{"key": "hot", "value": "105"}]}
    ],
    "tables": [
        {
            "key": "t",
            "name": "T",
            "over": ["dried"],
            "columns": [{"symbol": "m", "name": "Mass", "unit": "g"}],
        }
    ],
    "items": [
        {
            "kind": "measurand",
            "key": "y",
            "name": "Y",
            "table": "t",
            "budget": {"model": "y = m", "quantities": {"m": {"sources": SOURCES}}},
        }
    ],
}
TYPED = {"sample": "Filter", "parameter:blank": "0.0001", "cell:t.hot:0:m": "0.0124"}


@pytest.fixture
def replace_on(bench, user, signed_in_client, monkeypatch):
    monkeypatch.setattr(issuing, "report_pdf", lambda _, issue: f"%PDF-{issue.number}".encode())
    method = methods.method_create(user=user, document=FIRST)
    methods.method_publish(user=user, method=method)
    run = services.run_create(user=bench.technician, version=method.versions.get())
    bench.issue(bench.change(run, TYPED))

    def replace(change):
        second = copy.deepcopy(FIRST)
        change(second)
        MethodDraft.objects.create(method=method, text=write_method(second))
        methods.method_publish(user=user, method=method, note="Revised")
        form = {"reason": "Misspelt", "newest_version": "on"}
        page = signed_in_client.post(reverse("reports:replace", args=[run.pk]), form, follow=True)
        return fields(fresh(run).replacement), page.text

    return replace


@pytest.mark.parametrize(
    ("change", "field", "name"),
    [
        (lambda new: new["tables"][0]["columns"][0].update(unit="mg"), "cell:t.hot:0:m", "Mass"),
        (
            lambda new: new["conditions"][0]["options"][0].update(value="150"),
            "cell:t.hot:0:m",
            "Mass",
        ),
        (lambda new: new["parameters"][0].update(unit="mg"), "parameter:blank", "Blank"),
        (lambda new: new["parameters"].clear(), "parameter:blank", "Blank"),
    ],
)
def test_what_would_be_read_differently_is_left_behind_and_named(replace_on, change, field, name):
    carried, page = replace_on(change)
    assert {key for key in TYPED if carried.get(key) != TYPED[key]} == {field}
    assert field not in carried
    assert f"were not copied: {name}." in page


def test_a_new_parameter_takes_its_default(replace_on):
    limit = {"key": "limit", "name": "Limit", "default": "10", "optional": True}
    carried, page = replace_on(lambda new: new["parameters"].append(limit))
    assert carried.items() >= (TYPED | {"parameter:limit": "10"}).items()
    assert "were not copied" not in page
