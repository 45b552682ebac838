"""From typed readings to the PDF, with the published figures of each built-in method."""

import pytest
from playwright.sync_api import expect

from labuncert.runs.models import Run
from tests.browser.entering import (
    begin,
    cell,
    choose,
    download_text,
    paste,
    type_rows,
    wait_until_saved,
)
from tests.running import EXAMPLES, fields

VAPOUR = "9568 g/(m²·24h) ± 89 g/(m²·24h)"


@pytest.mark.parametrize(
    ("name", "method", "roles", "statements"),
    [
        (
            "flame",
            "Flame spread time",
            ["Flammability tester"],
            ["16.91 s ± 0.38 s", "16.42 s ± 0.42 s"],
        ),
        ("ash-high", "Ash content", ["Balance"], ["0.485 % ± 0.030 %"]),
        ("vapour", "Water vapour", ["Balance", "Stopwatch"], [VAPOUR]),
        (
            "scorch",
            "temperature and indication error",
            ["Surface thermometer"],
            ["149.74 °C ± 0.96 °C", "150.74 °C ± 0.89 °C", "0.3 °C ± 1.1 °C"],
        ),
    ],
)
def test_the_published_readings(page, bench, name, method, roles, statements):
    example = EXAMPLES[name]
    begin(page, method)
    for label, number in zip(roles, example.instruments.values(), strict=True):
        choose(page, label, bench.instruments[number])
    for point, rows in example.points.items():
        type_rows(page, point, rows)
    for statement in statements:
        expect(page.locator("#sections")).to_contain_text(statement)
    expect(page.locator("[data-state=bad]")).to_have_count(0)
    text = download_text(page, page.get_by_role("button", name="Draft PDF"))
    assert [each for each in statements if each not in text] == []


def test_marks_paste_and_leaving_out(page, bench, check_accessibility):
    begin(page, "Ash content")
    choose(page, "Balance", bench.instruments["EX-02"])
    first = cell(page, "specimens", 0, "m0")
    paste(first, "96.9906\t103.264\tOL\n")
    expect(page.locator(".paste-status")).to_contain_text("Nothing was pasted. Cell C1")
    expect(first).to_have_value("")

    block = (
        "序号\tm2 (g)\tm0 (g)\tm1 (g)\n1\t96.9933\t96.9906\t103.264\n2\t95.2317\t95.2274\t100.3367"
    )
    paste(first, block + "\n平均值\t96.1125\t96.1090\t101.80035\n")
    expect(page.locator(".statement")).to_contain_text("0.064 % ± 0.014 %")
    expect(page.locator(".readings td.computed").first).to_have_text("0.0430")
    expect(page.locator(".budget-warnings")).to_contain_text("scatter more than the method allows")

    cell(page, "specimens", 2, "m0").fill("9.6.1")
    page.keyboard.press("Enter")
    expect(cell(page, "specimens", 2, "m0")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".statement")).to_have_count(0)
    check_accessibility(page)
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    page.keyboard.type("Crucible cracked")
    expect(page.locator(".statement")).to_contain_text("0.064 % ± 0.014 %")
    page.get_by_role("button", name="Done").click()
    expect(page.locator(".as-entered")).to_contain_text("Left out: Crucible cracked")
    check_accessibility(page)


def test_readings_from_a_file(page, bench, check_accessibility):
    begin(page, "Flame spread time")
    page.get_by_role("button", name="Readings from a file").click()
    content = "No.;t (s)\n1;16,8\n2;17,2\n3;16,4\n".encode("utf-16")
    page.locator("#file").set_input_files(
        {"name": "t.csv", "mimeType": "text/csv", "buffer": content}
    )
    page.get_by_role("button", name="Show what it holds").click()
    page.get_by_label("Washing").select_option("after")
    expect(page.get_by_role("heading", name="After washing")).to_be_visible()
    check_accessibility(page)
    page.get_by_role("button", name="Put them in the run").click()
    expect(cell(page, "specimens.after", 2, "t")).to_have_value("16.4")
    expect(page.locator(".statement")).to_contain_text("16.8")


def test_a_three_station_calibration_with_one_failing_cell(
    open_page, user, bench, check_accessibility
):
    page, example = open_page(user, language="zh-CN", width=768), EXAMPLES["calibration"]
    begin(page, "熨烫升华色牢度仪校准")
    for name in ("customer", "temperature", "parameter:nominal_length", "parameter:nominal_width"):
        page.locator(f"[name='{name}']").fill(example.details[name])
    page.get_by_label("仪器状态").select_option("in_use")
    choose(page, "秒表", bench.instruments["EX-11"])
    page.get_by_label("工位数").fill("3")
    expect(cell(page, "heating.3", 0, "t_h")).to_be_visible()
    page.get_by_label("符合要求", exact=True).check()
    for point, rows in example.points.items():
        if point != "appearance":
            for symbol, text in rows[0].cells.items():
                cell(page, point, 0, symbol).fill(text)
    failing = cell(page, "temperatures.2.sublimation.180", 0, "To")
    failing.fill("178.6")
    expect(page.locator("td[data-state=fail]")).to_have_text("2.4 ± 1.1")
    wait_until_saved(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 768
    check_accessibility(page)
    page.get_by_role("button", name="完成").click()

    text = "".join(download_text(page, page.get_by_role("link", name="草稿 PDF")).split())
    assert "校准证书" in text
    assert "不合格示值误差：工位2，升华，180°C" in text
    assert "181178.602.41.1" in text  # Tx, To, its correction, the error and U
    assert fields(Run.objects.get())["parameter:stations"] == "3"
