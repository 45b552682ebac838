"""A result's own page: “what if”, Monte Carlo and the downloads."""

import json
import math

import pytest
from django.urls import reverse

from labuncert import gum, tables
from labuncert.instruments.services import certificate_create, instrument_create
from tests.running import fields, fresh

BEFORE = "spread.specimens.before"
# The flame example's s, and its other contributions together: timer, height, angle and rounding.
S = 0.50870
OTHERS = math.hypot(16.91 * 0.0025, 16.91 * 0.02 / 16, 16.91 * 0.01 / 45, 0.1 / math.sqrt(12))


@pytest.fixture
def ask(signed_in_client):
    def what_if(run, key, **query):
        return signed_in_client.get(reverse("runs:what-if", args=[run.pk, key]), query).context

    return what_if


def test_larger_ash_specimens_shrink_the_weighing_part(bench, ask):
    run = bench.enter("ash-low")
    before = fields(run)
    now, _, ten, fifteen = ask(run, "ash.specimens", specimens="5 10 15")["trials"]
    assert round(now.inputs_part, 4) == 0.0058
    assert (round(ten.inputs_part, 3), round(fifteen.inputs_part, 3)) == (0.003, 0.002)
    assert fifteen.evaluation.value == pytest.approx(now.evaluation.value)
    assert fields(run) == before


def test_more_repeats(bench, ask):
    tried = ask(bench.enter(), BEFORE, repeats=40)["trials"][1]
    assert tried.evaluation.u == pytest.approx(math.hypot(S / math.sqrt(40), OTHERS), rel=1e-4)


def test_another_size_of_a_source(bench, ask):
    tried = ask(bench.enter(), BEFORE, figure="source1", number="2")["trials"][1]
    assert tried.evaluation.rows[1].u == pytest.approx(16.91 * 0.01)


def test_another_instrument(bench, ask, laboratory):
    today = laboratory.today()
    better = instrument_create(user=None, number="B", name="Better balance")
    entry = {"parameter": "mass", "span": "0 … 300", "unit": "g", "mpe": "0.3 mg"}
    certificate_create(
        user=None,
        instrument=better,
        number="C",
        calibrated_on=today,
        valid_until=today,
        entries=[entry],
    )
    run = bench.enter("vapour")
    tried = ask(run, "rate.specimens", **{"instrument:balance": better.pk})["trials"][1]
    assert tried.evaluation.rows[0].u == pytest.approx(0.0003 / math.sqrt(3))
    too_small = {"instrument:balance": bench.instruments["EX-02"].pk}
    assert (
        "outside what certificate"
        in ask(run, "rate.specimens", **too_small)["form"].errors["__all__"][0]
    )


def test_repeats_for_a_target(bench, ask):
    run = bench.enter("flame", {"coverage": "k=2"})
    needed = math.ceil(S**2 / (0.1**2 - OTHERS**2))
    assert f"U ≤ 0.2 s: {needed}," in ask(run, BEFORE, target="0.2")["answer"]
    assert "No number of repeats" in ask(run, BEFORE, target="0.1")["answer"]


@pytest.mark.parametrize(
    "query", [{"repeats": "0"}, {"target": "-1"}, {"figure": "source0"}, {"specimens": "5 x"}]
)
def test_a_senseless_question_is_refused(bench, ask, query):
    assert ask(bench.enter("ash-low"), "ash.specimens", **query)["form"].errors


def test_a_technicians_simulation_is_kept_with_its_seed(bench, client_for):
    run, client = bench.enter(), client_for(bench.technician)
    address = reverse("runs:monte-carlo", args=[run.pk, BEFORE])
    first = client.post(address, {"trials": "100000"}).context["simulation"]
    assert (first.seed, fresh(run).simulations) == (run.seed, {BEFORE: 100_000})
    assert client.get(address).context["simulation"].symmetric == first.symmetric
    file = client.get(reverse("runs:budget-file", args=[run.pk, BEFORE])).content
    assert gum.simulate(gum.read_budget(file)).symmetric == first.symmetric
    client.post(address, {"remove": "1"})
    assert fresh(run).simulations == {}


def test_a_reviewers_simulation_changes_nothing(bench, client_for):
    run = bench.check(bench.enter())
    address = reverse("runs:monte-carlo", args=[run.pk, BEFORE])
    assert client_for(bench.reviewer).post(address, {"trials": "100000"}).context["simulation"]
    assert fresh(run).simulations == {}


def test_the_budget_file_names_its_certificates(bench, signed_in_client):
    address = reverse("runs:budget-file", args=[bench.enter().pk, BEFORE])
    timer = json.loads(signed_in_client.get(address).content)["quantities"]["t"]["sources"][1]
    assert (timer["U"], timer["k"], timer["origin"]["certificate"]) == ("0.5", "2", "CERT-EX-01")


def test_the_workbook_has_a_sheet_for_each_result(bench, signed_in_client):
    response = signed_in_client.get(reverse("runs:workbook", args=[bench.enter("scorch").pk]))
    assert len(tables.read_file(response.content, "run.xlsx")) >= 4
