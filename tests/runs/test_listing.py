import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from labuncert.runs import paging, search, services
from labuncert.runs.models import Run


@pytest.fixture
def listed(signed_in_client):
    def get(**query):
        return signed_in_client.get(reverse("runs:list"), query).context["page"]

    return get


@pytest.mark.parametrize("common", [0, 500])
def test_search(bench, listed, monkeypatch, common):
    monkeypatch.setattr(search, "COMMON", common)
    cotton = bench.enter("flame", {"sample": "Cotton 全棉平纹织物", "sample_number": "S2026-0042"})
    fibre = bench.enter("ash-high", {"customer": "Ünal & Co"})
    found = {
        "cott": [cotton],
        "ＣＯＴＴＯＮ flame": [cotton],
        "平纹": [cotton],
        "全棉平纹织物": [cotton],
        "s2026-0042": [cotton],
        "42": [cotton],
        "灰分": [fibre],
        "ünal": [fibre],
        "cotton ash": [],
        "%": [],
        "' OR 1=1 --x": [],
    }
    assert {query: listed(q=query).runs for query in found} == found
    bench.change(cotton, {"sample": "Wool"})
    assert listed(q="cotton").runs == []


def test_filters(bench, listed, laboratory):
    flame, ash = bench.enter(), bench.enter("ash-high")
    cancelled = bench.enter()
    services.run_cancel(user=bench.technician, run=cancelled, reason="Twice")
    assert listed().runs == [ash, flame]
    assert listed(method=ash.method_id).runs == [ash]
    assert listed(state="cancelled").runs == [cancelled]
    assert listed(first_day=f"{laboratory.today():%Y年%m月%d日}").runs == [ash, flame]
    assert listed(last_day="2000-01-01").runs == listed(last_day="no date").runs == []


def test_pages_reach_every_run_once(bench, rf):
    runs = [bench.enter("ash-low") for _ in range(5)]
    seen, before = [], ""
    while before is not None:
        page = paging.page_of(rf.get("/", {"before": before}), Run.objects.all(), size=2)
        seen, before = seen + page.runs, page.before
    assert seen == runs[::-1]


@pytest.mark.parametrize("route", ["runs:list", "home:home", "reports:queue"])
def test_more_runs_take_no_more_queries(bench, signed_in_client, user, route):
    counts = []
    for _ in range(2):
        for _ in range(2):
            bench.enter(user=user)
            bench.check(bench.enter())
        with CaptureQueriesContext(connection) as queries:
            signed_in_client.get(reverse(route))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_drafts_figures_follow_a_corrected_certificate(bench, listed):
    bench.enter()
    bench.correct("EX-01", U="2 %")
    # u² = 0.1609² + 0.1691² + 0.0211² + 0.0038² + 0.0289², with 41 degrees of freedom
    assert listed().runs[0].results.all()[0].statement == "T = 16.91 s ± 0.48 s"


def test_csv_opens_in_chinese_excel_and_holds_no_formula(bench, signed_in_client):
    bench.enter("flame", {"sample": "=1+1", "customer": "委托方"})
    content = signed_in_client.get(reverse("runs:csv")).content
    assert content.startswith(b"\xef\xbb\xbf")
    before, after = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert (before["Sample"], before["Customer"]) == ("'=1+1", "委托方")
    assert (before["Result"], after["U"]) == ("T = 16.91 s ± 0.38 s", "0.42")


def test_the_trend_has_results_scatter_and_expanded_uncertainty(bench, signed_in_client):
    run = bench.enter()
    page = signed_in_client.get(reverse("runs:trend", args=[run.method_id]))
    (plot,) = page.context["plots"]
    assert plot["values"] == [(run.performed_on, pytest.approx(16.91), 0.38)]
    assert plot["scatter"][0][1] == pytest.approx(0.5087, abs=1e-4)
    assert page.text.count("<svg") == 3
