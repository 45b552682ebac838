"""LibreOffice recalculates the workbook, and the engine checks it again after a changed reading."""

import json
import math
import re
import shutil
import subprocess
from io import BytesIO
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

from labuncert import gum
from labuncert.presentation.labelled import Labelled
from labuncert.presentation.workbook import make_workbook
from tests.presentation.budgets import EXAMPLES, direct, document, hostile_document

FIGURES = "value", "u", "dof", "k", "U"
# A reading that occurs in no other place, and what it is changed to.
READING, CHANGED = "0.4173", "0.4891"
X = {"readings": ["0.41", READING, "0.42", "0.415"], "sources": [{"kind": "repeatability"}]}
Z = {"value": "0.7", "sources": [{"kind": "standard", "u": "0.001", "dof": "12"}]}
SHARED = {"kind": "rectangular", "half_width": "0.5", "relative": "%", "shared": "gauge"}


def budget(model, x=X, z=Z, **keys):
    return {"model": model, "quantities": {"x": x, "z": z}, "coverage": {"p": "0.95"}, **keys}


def with_sources(quantity, *sources):
    return quantity | {"sources": list(sources)}


FUNCTIONS = ["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "abs"]
CHANGING = {
    **{name: budget(f"y = z * {name}(x * z)") for name in FUNCTIONS},
    "atan2": budget("y = atan2(x, z)"),
    "signs": budget(["w = -x^2 - (z - x)", "y = -w^3 / (x / z) + z^x - abs(-x) + (-x)^2 - 1/w"]),
    "range": budget("y = x / z", with_sources(X, {"kind": "repeatability", "by": "range"})),
    "pooled": budget(
        "y = x - z",
        with_sources(X, {"kind": "repeatability", "groups": [["1", "1.2"], [READING, "0.5", "1"]]}),
    ),
    "under one dof": budget(
        "y = x", with_sources(X, {"kind": "standard", "u": "1", "relative": "%", "dof": "0.8"})
    ),
    "the larger changes": budget(
        "y = x + z",
        with_sources(
            X,
            {"kind": "repeatability", "larger_of": "a"},
            SHARED | {"half_width": "2", "larger_of": "a"},
        ),
        with_sources(Z, SHARED),
    ),
    "correlated and shared": budget(
        "y = x / z",
        with_sources(X, *X["sources"], SHARED),
        with_sources(Z, *Z["sources"], SHARED),
        correlations=[["x", "z", "0.4"]],
    ),
    "paired, with units and an influence": {
        "model": "y = x * t / z",
        "paired": True,
        "result": {"unit": "um*K/s", "sources": [{"kind": "repeatability"}]},
        "quantities": {
            "x": with_sources(X, {"kind": "resolution", "step": "9", "unit": "um"})
            | {"unit": "mm"},
            "t": Z | {"unit": "°C", "difference": False},
            "z": {"readings": ["1", "2", "3", "2"], "unit": "min", "sources": [SHARED]},
            "h": {"readings": ["5", "6"] * 2, "proportional": True, "sources": X["sources"]},
        },
    },
    "no sources": budget("y = x * z", with_sources(X), with_sources(Z)),
}
DOCUMENTS = {name: document(name) for name in EXAMPLES} | CHANGING


def evaluated(mapping):
    return gum.evaluate(gum.parse_budget(mapping))


def sheets(content):
    workbook = CalamineWorkbook.from_filelike(BytesIO(content))
    return [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]


def result_of(rows):
    start = [row[0] for row in rows].index("Measurement result") + 2
    found = dict(zip(FIGURES, (row[1] for row in rows[start:]), strict=False))
    return found | {"dof": found["dof"] if found["dof"] < 1e90 else math.inf}


def numbers_of(rows):
    return [min(cell, 1e90) for row in rows for cell in row if isinstance(cell, float)]


def without_results(content, change):
    """A workbook that has to be recalculated, since its formulas' stored values are gone."""
    copy = BytesIO()
    with ZipFile(BytesIO(content)) as source, ZipFile(copy, "w") as target:
        for name in source.namelist():
            text = re.sub("</f><v>[^<]*</v>", "</f>", source.read(name).decode())
            target.writestr(name, text.replace(f"<v>{READING}<", f"<v>{change}<"))
    return copy.getvalue()


@pytest.fixture(scope="module")
def content():
    return make_workbook([], [Labelled(name, evaluated(each)) for name, each in DOCUMENTS.items()])


@pytest.fixture(scope="module")
def recalculated(content, tmp_path_factory):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("workbooks")
    paths = {reading: folder / f"{reading}.xlsx" for reading in (READING, CHANGED)}
    for reading, path in paths.items():
        path.write_bytes(without_results(content, reading))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *paths.values()], check=True, capture_output=True, timeout=180)
    return {
        reading: dict(
            zip(DOCUMENTS, sheets((folder / "out" / path.name).read_bytes()), strict=True)
        )
        for reading, path in paths.items()
    }


def test_the_formulas_give_the_published_examples_references(recalculated):
    for name, example in EXAMPLES.items():
        found = result_of(recalculated[READING][name])
        assert found == pytest.approx({**found, **example.reference}, rel=1e-7, abs=0), name


def test_every_stored_value_is_what_its_formula_gives(content, recalculated):
    for name, stored in zip(DOCUMENTS, sheets(content), strict=True):
        again = numbers_of(recalculated[READING][name])
        assert numbers_of(stored) == pytest.approx(again, rel=1e-7, abs=1e-14), name


def test_a_changed_reading_is_carried_through(recalculated):
    for name, mapping in CHANGING.items():
        changed = evaluated(json.loads(json.dumps(mapping).replace(READING, CHANGED)))
        expected = {figure: getattr(changed, figure) for figure in FIGURES}
        assert result_of(recalculated[CHANGED][name]) == pytest.approx(expected, rel=1e-7), name
        assert changed.value != evaluated(mapping).value


@pytest.mark.parametrize("text", ["=1+1", "{=1+1}", "<r><t>a</t></r>", "'[a]:/*?\\'" * 9])
def test_users_text_stays_text(text):
    point = Labelled(text, evaluated(hostile_document(text)))
    content = make_workbook([(text, text)], [point, point])
    for rows in sheets(content):
        assert [cell.strip() for cell in rows[1][:2]] == [text, text]
    assert "1+1" not in ZipFile(BytesIO(content)).read("xl/worksheets/sheet1.xml").decode()


def test_a_formula_that_is_too_long_becomes_a_marked_number():
    model = ["w0 = x", *(f"w{n + 1} = (w{n} + w{n}) / 2" for n in range(60))]
    content = make_workbook([], [Labelled("", direct(*Z["sources"], model=model))])
    assert result_of(sheets(content)[0])["value"] == 10
    assert b"too long" in ZipFile(BytesIO(content)).read("xl/comments1.xml")
