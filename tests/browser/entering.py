"""What a technician does on the entry page."""

from pathlib import Path

from playwright.sync_api import expect

from tests.pdfs import pdf_text


def begin(page, method, sample="Test sample"):
    page.goto("/runs/new/")
    page.get_by_role("button", name=method).click()
    page.wait_for_url("**/edit/")
    page.locator("[name=sample]").fill(sample)


def choose(page, label, instrument):
    page.get_by_label(label, exact=True).select_option(str(instrument.pk))


def cell(page, point, row, symbol):
    return page.locator(f"[name='cell:{point}:{row}:{symbol}']")


def type_rows(page, point, rows):
    """By the keyboard alone, from the point's first cell."""
    cell(page, point, 0, next(iter(rows[0].cells))).focus()
    for row in rows:
        for text in row.cells.values():
            page.keyboard.type(text)
            page.keyboard.press("Enter")


def paste(target, text):
    target.focus()
    target.evaluate(
        """(input, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          const options = { clipboardData, bubbles: true, cancelable: true };
          input.dispatchEvent(new ClipboardEvent("paste", options));
        }""",
        text,
    )


def wait_until_saved(page):
    expect(page.locator("[data-status=saved]")).to_be_visible()


def download_text(page, control):
    with page.expect_download(timeout=60_000) as download:
        control.click()
    return pdf_text(Path(download.value.path()).read_bytes())
