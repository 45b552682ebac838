import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from xlsxwriter import Workbook

from labuncert import tables
from labuncert.methods.models import Method
from labuncert.runs.models import Point, Run
from tests.running import fields, fresh, obstacles, result

ASH = """碳纤维灰分原始记录
样品,序号,m0/g,m1/g,m2/g
高灰分,1,48.9010,55.0230,48.9312
,2,70.3608,75.9066,70.3888
,3,49.0854,54.7658,49.1114
低灰分,1,96.9906,103.264,96.9933
,2,95.2274,100.3367,95.2317
"""


class Uploader:
    def __init__(self, client, address, content, name="readings.csv"):
        self.client, self.address = client, address
        self.page = client.post(address, {"file": SimpleUploadedFile(name, content)})

    @property
    def problems(self):
        return [str(each) for each in self.page.context["preview"].batch.problems]

    def send(self, **choices):
        context = self.page.context
        preview = context["preview"]
        form = {each.name: each.value for each in (*preview.columns, *preview.choices)}
        form |= {
            "name": preview.upload.name,
            "content": preview.upload.encoded,
            "seen": preview.seen,
            "matched_for": preview.matched_for,
            "token": context.get("token", ""),
            "revision": context["run"].revision if "run" in context else "",
        }
        response = self.client.post(self.address, form | choices)
        if response.status_code == 200:
            self.page = response
        return response


@pytest.fixture
def upload(bench, client_for):
    def begin(target, content, **options):
        address = reverse("runs:import-into", args=[getattr(target, "pk", 0)])
        if isinstance(target, str):
            address = reverse("runs:import", args=[Method.objects.get(built_in=target).pk])
        return Uploader(client_for(bench.technician), address, content, **options)

    return begin


def test_a_sample_column_makes_a_run_for_each_once(bench, upload):
    uploader = upload("ash-content", ASH.encode("gbk"))
    assert (uploader.problems, Run.objects.count()) == ([], 0)
    for _ in range(2):
        uploader.send(confirm="1", **{"instrument:balance": bench.instruments["EX-02"].pk})
    values = {run.sample: result(run).value for run in Run.objects.all()}
    assert (values, Run.objects.count()) == (
        pytest.approx({"高灰分": 0.4853, "低灰分": 0.0636}, abs=1e-4),
        2,
    )
    assert Point.history.first().history_change_reason == "Imported from readings.csv"


def test_one_bad_cell_imports_nothing(upload):
    uploader = upload("ash-content", ASH.replace("95.2317", "95.23.17").encode())
    assert uploader.problems[0].startswith("Cell E7: ")
    assert "Nothing was imported" in uploader.send(confirm="1").text
    assert not Run.objects.exists()


def test_a_condition_with_no_column_is_asked_for(bench, upload):
    run = bench.enter("flame", {"cell:specimens.after:0:": "Torn"})
    uploader = upload(run, b"Timer reading (ms)\n15000\n15200\n")
    assert uploader.problems == ["No column gives “Washing”. Choose it below."]
    uploader.send(**{"condition:specimens:washing": "after"})
    uploader.send(confirm="1")
    assert result(run, "spread.specimens.after").value == pytest.approx(15.1)
    assert result(run, "spread.specimens.before").value == pytest.approx(16.91)


def test_what_is_stored_is_what_was_shown(bench, upload):
    run = bench.enter()
    uploader = upload(run, "洗涤状态,t\n洗涤前,15.0\n洗涤前,15.2\n".encode())
    changed = {"column0": "", "condition:specimens:washing": "after"}
    assert uploader.send(confirm="1", **changed).status_code == 200
    assert fresh(run).revision == run.revision


def test_a_column_can_be_matched_by_hand_and_the_others_stay(bench, upload):
    run = bench.enter("scorch")
    uploader = upload(run, b"Mode,Probe 2\nIroning,149.0\nironing,149.2\n")
    assert uploader.problems
    uploader.send(column1="To")
    uploader.send(confirm="1")
    typed = fields(run)
    assert typed["cell:temperatures.ironing:9:Tx"] == "150"
    assert [typed.get(f"cell:temperatures.ironing:{row}:To") for row in range(3)] == [
        "149.0",
        "149.2",
        None,
    ]


def test_an_unknown_condition_names_its_cell(upload):
    (problem,) = upload("flame-spread", b"Washing,t\nBefore washing,16\nBoiled,17\n").problems
    assert problem == "Cell A3: “Boiled” is not one of: Before washing, After washing."


def test_one_column_joins_the_others_by_row_number_and_leaves_a_row_left_out(bench, upload):
    run = bench.enter("ash-high", {"cell:specimens:1:": "m1 spilled"})
    before = fields(run)
    upload(run, b"No.,m0,m2\n1,,48.9313\n3,,49.1115\n2,,70.3889\n").send(confirm="1")
    new = zip(range(3), ("48.9313", "70.3889", "49.1115"), strict=True)
    assert fields(run) == before | {f"cell:specimens:{row}:m2": text for row, text in new}


def test_one_column_with_a_gap_is_not_paired_with_the_wrong_rows(bench, upload):
    run = bench.enter("ash-high")
    before, uploader = fields(run), upload(run, b"No.,m2\n1,48.9313\n3,49.1115\n")
    uploader.send(confirm="1")
    assert "cannot be paired" in uploader.page.text
    assert fields(run) == before
    upload(run, b"No.,m2\n1,48.9313\n2,/\n3,49.1115\n").send(confirm="1")
    column = {name[-4:]: text for name, text in fields(run).items() if name.endswith(":m2")}
    assert column == {"0:m2": "48.9313", "2:m2": "49.1115"}


def test_a_gap_does_not_move_an_exclusion_to_another_reading(bench, upload):
    run = bench.enter("scorch", {"cell:temperatures.ironing:2:": "Probe slipped"})
    readings = ["150.2", "/", "148.9", *["150.0"] * 7]
    rows = "".join(f"{number},Ironing,{each}\n" for number, each in enumerate(readings, 1))
    upload(run, f"No.,Mode,To\n{rows}".encode()).send(confirm="1")
    assert fields(run)["cell:temperatures.ironing:2:To"] == "148.9"


def test_each_samples_rows_follow_their_numbers_and_a_gap_may_name_the_sample(upload):
    text = b"Sample,No.,m1,m2\nA,2,3,4\n,1,1,2\nB,1,/,/\n,2,5,6\n,3,,\nC,1,7,8\n"
    page = upload("water-vapour", text).page
    assert page.text.count('<td class="number">—</td>') == 2
    samples = page.context["preview"].batch.samples
    read = {key.sample: [row["m1"] for row in each["specimens"]] for key, each in samples.items()}
    assert read == {"A": ["1", "3"], "B": ["", "5"], "C": ["7"]}


@pytest.mark.parametrize(
    ("title", "length"),
    [
        ("(cm),(cm),(g)", 100),
        ("Length (cm),Width (cm),Mass (g)\n,,", 100),
        ("Specimens of 10 cm × 10 cm,,", 10),
        ("mm,mm,g", 10),
        ("cm,cm,g", None),
        ("Length in cm,Width in cm,Mass in g", None),
        ('"Length, cm","Width, cm","Mass, g"', None),
        ("长度cm,宽度cm,质量g", None),
        ("单位：cm、g,,", None),
        ("单位：cm  日期：2026-12-01,,", None),
        ("单位：,cm,", None),
    ],
)
def test_no_unit_in_the_titles_is_passed_over(upload, title, length):
    uploader = upload("starter-mass-per-area", f"{title}\nl,w,m\n10.0,10.1,1.5\n".encode())
    if length is None:
        assert "Is “l” in cm?" in uploader.problems[0]
    else:
        ((row,),) = next(iter(uploader.page.context["preview"].batch.samples.values())).values()
        assert (float(row["l"]), uploader.problems) == (length, [])


def test_a_unit_above_the_heading_is_used_or_asked_about(upload):
    asked = upload("starter-mass-per-area", b"Size (cm),,\nl,w,m\n10.0,10.1,1.5\n")
    assert "Is “w” in cm?" in asked.problems[0]
    file = io.BytesIO()
    with Workbook(file) as workbook:
        sheet = workbook.add_worksheet()
        sheet.merge_range(0, 0, 0, 1, "Size (cm)")
        sheet.write_row(1, 0, ["l", "w", "m"])
        sheet.write_row(2, 0, [10, 10.1, 1.5])
    merged = upload("starter-mass-per-area", file.getvalue(), name="a.xlsx")
    ((row,),) = next(iter(merged.page.context["preview"].batch.samples.values())).values()
    assert [float(row[symbol]) for symbol in "lwm"] == [100, 101, 1.5]


def test_several_samples_do_not_go_into_one_run(bench, upload):
    assert "several samples" in upload(bench.enter("ash-low"), ASH.encode()).problems[0]


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", b"PK\x03\x04 cut short"])
def test_a_file_that_is_no_table(upload, content):
    assert "Nothing was imported" in upload("ash-content", content, name="a.xlsx").page.text


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_the_calibrations_template_reads_back_whole(bench, upload, client_for, language):
    model = bench.enter("calibration")
    typed, definition = fields(model), model.definition
    address = reverse("runs:template", args=[model.method_id])
    template = client_for(bench.technician).get(address, headers={"Accept-Language": language})
    sheets = tables.read_file(template.content, "template.xlsx")
    points = {name.split(":")[1] for name in typed if name.startswith("cell:")}
    file = io.BytesIO()
    with Workbook(file) as workbook:
        for table, sheet in zip(definition.tables, sheets, strict=True):
            written = workbook.add_worksheet(sheet.name)
            for row, cells in enumerate(sheet.rows):
                written.write_row(row, 0, [cell.text for cell in cells])
            for row, key in enumerate(sorted(p for p in points if p.split(".")[0] == table.key), 1):
                if table.key == "sizes":  # the template lists the upper block first
                    row += 1 if key.endswith("lower") else -1
                readings = [typed[f"cell:{key}:0:{symbol}"] for symbol in table.by_symbol]
                written.write_row(row, 4 + len(table.over), readings)
    cleared = {name: "" for name in typed if name.startswith("cell:") and "appearance" not in name}
    run = bench.enter("calibration", cleared)
    uploader = upload(run, file.getvalue(), name="filled.xlsx")
    assert uploader.problems == []
    uploader.send(confirm="1")
    assert (fields(run), obstacles(run)) == (typed, [])


@pytest.mark.parametrize("size", ["50×100 mm", "2*10 mm", "50 x 10 mm"])
def test_a_specimens_size_in_a_heading_does_not_scale_the_readings(upload, size):
    uploader = upload("starter-mass-per-area", f"l ({size}),w,m\n10.0,10.1,1.5\n".encode())
    assert "is an amount, not a unit" in uploader.problems[0]
