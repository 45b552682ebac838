import json
import os
import subprocess
import sys
from io import BytesIO, StringIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from pypdf import PdfReader

from labuncert import gum
from tests.pdfs import pdf_attachments, pdf_text
from tests.presentation.budgets import EXAMPLES, document

MANAGE = Path(__file__).parents[2] / "manage.py"


@pytest.fixture
def write(tmp_path):
    def save(name, content):
        path = tmp_path / name
        path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
        return str(path)

    return save


def evaluate(*arguments, fails=False):
    out = StringIO()
    if fails:
        with pytest.raises(CommandError) as raised:
            call_command("evaluate", *arguments, stdout=out, stderr=out)
        assert raised.value.returncode == 1
    else:
        call_command("evaluate", *arguments, stdout=out, stderr=StringIO())
    text = out.getvalue()
    return [json.loads(line) for line in text.splitlines()] if "--json" in arguments else text


def without_readings(name):
    budget = document(name)
    for quantity in budget["quantities"].values():
        quantity.pop("readings", None)
    return budget


def test_a_budget_is_printed_readably(write):
    text = evaluate(write("flame.json", document("flame-before-wash", limits={"lower": "7"})))
    assert "T = 16.91 s ± 0.38 s, k = 2.20, p = 95 %" in text
    assert "Timer calibration" in text
    assert "Pass (Simple acceptance)" in text


def test_a_bad_file_does_not_stop_the_others(write, tmp_path):
    files = [
        write("broken.json", "{"),
        str(tmp_path / "absent.json"),
        write("gauge.json", document("gum-h1-end-gauge")),
    ]
    broken, absent, gauge = lines = evaluate(*files, "--json", fails=True)
    assert [line["file"] for line in lines] == files
    assert "line 1, column 2" in broken["error"]
    assert "cannot be read" in absent["error"]
    assert gauge["u"] == pytest.approx(EXAMPLES["gum-h1-end-gauge"].reference["u"])


def test_a_simulation_repeats_with_its_seed(write):
    file = write("sum.json", document("jcgm101-923-rectangular"))
    first, again, other = (
        evaluate(file, "--json", "--monte-carlo", "100000", "--seed", seed)[0]["monte_carlo"]
        for seed in "001"
    )
    assert first == again != other
    assert first["symmetric"] == pytest.approx([-3.88, 3.88], abs=0.05)  # JCGM 101, table 3


@pytest.mark.parametrize("trials", ["0", "many"])
def test_an_impossible_number_of_trials_is_refused(write, trials):
    file = write("sum.json", document("jcgm101-923-rectangular"))
    assert "number of trials" in evaluate(file, "--monte-carlo", trials, fails=True)


def test_readings_come_from_a_table(write):
    table = "No.,Crucible (g),m1/g,m2/mg\n1,96.9906,103.264,96993.3\n2,95.2274,100.3367,95231.7\n"
    budget = write("ash.json", without_readings("ash-low"))
    [result] = evaluate(budget, "--json", "--readings", write("ash.csv", table))
    assert result["value"] == pytest.approx(EXAMPLES["ash-low"].reference["value"])
    assert result["u"] == pytest.approx(EXAMPLES["ash-low"].reference["u"])


def test_a_tables_readings_replace_the_files(write):
    budget = write("flame.json", document("flame-before-wash"))
    [result] = evaluate(budget, "--json", "--readings", write("t.csv", "t\n10.0\n11.0\n"))
    assert result["value"] == 10.5


@pytest.mark.parametrize(
    ("table", "fault"),
    [("m0,m1\n1.0,2.0\n1.1,2.2\n", "no readings of m2"), ("m0,m1,m2\n1.0,OL,1.1\n", "B2")],
)
def test_a_faulty_table_is_refused(write, table, fault):
    budget = write("ash.json", document("ash-low"))
    assert fault in evaluate(budget, "--readings", write("ash.csv", table), fails=True)


def test_a_report_that_cannot_be_written_is_an_error(write, tmp_path):
    budget = write("sum.json", document("jcgm101-923-rectangular"))
    with pytest.raises(CommandError, match="cannot be written"):
        evaluate(budget, "--pdf", str(tmp_path / "absent" / "out.pdf"))


def test_a_chinese_report_needs_no_fonts_and_leaves_nothing_behind(write, tmp_path):
    budget = write("flame.json", document("flame-before-wash"))
    fonts = write("fonts.conf", "<fontconfig></fontconfig>")
    home, out = tmp_path / "home", tmp_path / "out.pdf"
    home.mkdir()
    places = dict.fromkeys(["HOME", "TMPDIR", "XDG_CACHE_HOME", "LABUNCERT_DATA_DIR"], str(home))
    options = ["--pdf", out, "--language", "zh-hans", "--monte-carlo", "5000", "--seed", "3"]
    done = subprocess.run(
        [sys.executable, MANAGE, "evaluate", budget, *options],
        env=os.environ | places | {"FONTCONFIG_FILE": fonts},
        capture_output=True,
        check=True,
    )
    assert done.stderr == b""  # a character without a glyph would be logged
    assert not list(home.iterdir())
    content = out.read_bytes()
    for words in "测量不确定度评定报告", "θ", "T = 16.91 s ± 0.38 s", "蒙特卡洛法及其":
        assert words in pdf_text(content)
    used = PdfReader(BytesIO(content)).pages[0]["/Resources"]["/Font"].values()
    assert {font["/BaseFont"].partition("+")[2][:9] for font in used} == {"Fira-Sans", "Noto-Sans"}
    assert gum.read_budget(pdf_attachments(content)["flame.json"]).monte_carlo.seed == 3
