"""The method editor and the quick budget, used as a method owner would."""

import re

from playwright.sync_api import expect

from labuncert.methods.drafts import worksheet_of
from labuncert.methods.models import Method

STANDARD, TOLERANCE = "A standard uncertainty already worked out", "A tolerance ±"
# JCGM 100:2008, H.1: each quantity's unit and value, and its sources with their degrees of freedom.
END_GAUGE = {
    "l_s": ("mm", "50.000623", [(STANDARD, "25 nm", "18")]),
    "d": ("nm", None, [(STANDARD, "5.8", "24"), (STANDARD, "3.9", "5"), (STANDARD, "6.7", "8")]),
    "δα": ("1/K", "0", [(TOLERANCE, "1×10⁻⁶", "50")]),
    "θ": ("K", "−0.1", [(STANDARD, "0.2", ""), (TOLERANCE, "0.5", "")]),
    "α_s": ("1/K", "11.5e-6", [(TOLERANCE, "2e-6", "")]),
    "δθ": ("K", "0", [(TOLERANCE, "0.05", "2")]),
}


def box(within, label):
    return within.get_by_role("textbox", name=re.compile(rf"^{label}( \/.*| \(English\))?$"))


def card(page, name):
    return page.get_by_role("group", name=name, exact=True)


def settled(page):
    expect(page.locator("[data-status=saved]")).to_be_visible()


def add_source(page, quantity, how):
    quantity.get_by_text("Add a source of uncertainty").click()
    quantity.get_by_role("button", name=how).click()
    settled(page)
    return quantity.locator(".part").last


def edit(page, key):
    method = Method.objects.get(built_in=key)
    page.goto(f"/methods/{method.pk}/edit/")
    return method


def test_the_end_gauge_is_built_published_and_run(page, check_accessibility):
    page.goto("/methods/")
    page.get_by_role("button", name="New method").click()
    box(page, "Name of the method").fill("End gauge")
    box(page, "Formula").fill("l = l_s + d - l_s*(δα*θ + α_s*δθ)")
    box(page, "Unit of the result").fill("nm")
    for symbol, (unit, value, sources) in END_GAUGE.items():
        quantity = card(page, symbol)
        box(quantity, "Unit").fill(unit)
        if value:
            quantity.get_by_label("Value", exact=True).select_option("A fixed value")
            box(quantity, "Fixed value").fill(value)
        for how, size, dof in sources:
            source = add_source(page, quantity, how)
            source.get_by_role("radio", name="Absolute").check()
            box(source, "(Standard uncertainty u|Half-width.*)").fill(size)
            if dof:
                source.get_by_text("More about this source").click()
                box(source, "Degrees of freedom").fill(dof)
    cycling = card(page, "θ").get_by_label("Where the error lies")
    cycling.select_option("Mostly near the limits")
    page.get_by_text("Coverage and rounding").click()
    page.get_by_label("Coverage", exact=True).select_option("A probability p")
    box(page, "Coverage probability p").fill("99")
    box(page.locator("#trial"), "d").fill("215")
    expect(page.locator("#trial .statement")).to_contain_text("92 nm")
    check_accessibility(page)

    page.get_by_role("link", name="Review and publish").click()
    page.get_by_role("button", name="Publish").click()
    check_accessibility(page)
    page.get_by_role("main").get_by_role("button", name="New run").click()
    page.locator(".cell").first.fill("215")
    budget = page.locator(".budget-table .totals", has_text="31.7")
    expect(budget.first).to_contain_text("16.")
    # With t at 16 degrees of freedom, where 17 would give 2.90.
    expect(page.locator(".statement")).to_contain_text("2.92")
    expect(page.locator(".statement")).to_contain_text("838 nm")


def test_typing_outlasts_a_slow_answer_and_a_lost_connection(page, console_errors):
    method = edit(page, "flame-spread")
    name, held = box(page, "Name of the method"), []
    page.route("**/edit/", lambda route: held.append(route))
    with page.expect_request("**/edit/"):
        name.fill("Fla")
    name.press_sequentially("me")
    with page.expect_request("**/edit/"):
        held[0].continue_()
    name.press_sequentially(" test")
    held[1].abort()
    expect(page.get_by_text("the server does not answer. Keep")).to_be_visible()
    page.unroute("**/edit/")
    settled(page)
    expect(name).to_have_value("Flame test")
    expect(name).to_be_focused()
    assert worksheet_of(method).root.text("name") == {"en": "Flame test", "zh-hans": "火焰蔓延时间"}
    assert len(console_errors) == 1
    console_errors.clear()


def test_a_fault_is_marked_in_the_formula_and_found_from_another_tab(page):
    edit(page, "flame-spread")
    box(page, "Formula").fill("T = t + * 2")
    expect(page.locator(".typeset mark")).to_have_text("*")
    page.get_by_role("button", name="Settings").click()
    page.locator("#tasks").get_by_role("button", name="is expected here").click()
    expect(box(page, "Formula")).to_be_focused()


def test_a_conflict_is_shown_and_settled(page, open_page, user):
    other = open_page(user)
    method = edit(page, "flame-spread")
    edit(other, "flame-spread")
    box(other, "Name of the method").fill("Theirs")
    settled(other)
    box(page, "Name of the method").fill("Mine")
    expect(page.locator("#conflict")).to_contain_text("Theirs")
    page.get_by_role("button", name="Save mine over it").click()
    expect(page.locator("#conflict")).to_have_count(0)
    assert worksheet_of(method).root["name.en"] == "Mine"


def test_a_quick_budget_in_chinese_on_a_tablet(open_page, make_user, check_accessibility):
    page = open_page(make_user(), language="zh-CN", width=768)
    page.goto("/methods/quick-budget/")
    box(page, "公式").fill("y = 2*x")
    box(card(page, "x"), "读数").fill("1 2 3 4")
    page.get_by_text("添加不确定度来源").first.click()
    card(page, "x").get_by_role("button", name="读数的分散性").click()
    expect(page.locator("#trial .statement")).to_contain_text("5.0 ± 2.6")  # 2·2·1.291/√4
    page.reload()
    expect(box(card(page, "x"), "读数")).to_have_value("1 2 3 4")
    check_accessibility(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 768
    with page.expect_download() as download:
        page.get_by_role("button", name="PDF · 中文").first.click()
    assert download.value.path().read_bytes().startswith(b"%PDF")


def test_a_study_is_pasted_from_a_spreadsheet(page, check_accessibility):
    page.goto(Method.objects.get(built_in="starter-calliper").get_absolute_url())
    page.get_by_role("link", name="Enter a study").click()
    page.get_by_label("Number of series").fill("2")
    page.get_by_role("button", name="Update the columns").click()
    expect(page.locator(".cell")).to_have_count(20)
    page.wait_for_load_state()
    page.locator(".cell").first.evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        "1.5\t5\n2.5\t7\n3.5\t9\n",
    )
    expect(page.get_by_text("Pasted 3 rows")).to_be_visible()
    check_accessibility(page)
    page.get_by_role("button", name="Save the study").click()
    expect(page.locator("#studies")).to_contain_text("1.58 mm · 4 degrees")  # √((2 + 8) / 4)
