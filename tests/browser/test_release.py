"""A run through review to its report, and what a change in the register then shows."""

from datetime import timedelta

from playwright.sync_api import expect

from tests.browser.entering import download_text
from tests.running import result


def test_submit_return_check_and_issue(open_page, bench, check_accessibility):
    run = bench.enter("ash-low")
    technician, reviewer, signatory = (
        open_page(person) for person in (bench.technician, bench.reviewer, bench.signatory)
    )

    def open_from_queue(page):
        page.goto("/reports/queue/")
        page.get_by_role("link", name=run.sample).click()

    open_from_queue(technician)
    technician.get_by_role("button", name="Check by Monte Carlo").click()
    expect(technician.get_by_text("This check is on the report")).to_be_visible()
    technician.reload()
    technician.get_by_role("button", name="Submit for review").click()
    expect(technician.get_by_text("Waiting for a reviewer")).to_be_visible()

    open_from_queue(reviewer)
    reviewer.get_by_text("Return it for changes").click()
    reviewer.get_by_label("What needs to be changed?").fill("Answer the warning")
    reviewer.get_by_role("button", name="Return", exact=True).click()
    expect(reviewer.get_by_text("It is a draft again")).to_be_visible()

    open_from_queue(technician)
    expect(technician.get_by_text("Answer the warning")).to_be_visible()
    technician.get_by_label("Why the result stands").fill("The fibre is uneven")
    technician.get_by_role("button", name="Acknowledge").click()
    technician.get_by_role("button", name="Submit for review").click()
    expect(technician.get_by_text("Waiting for a reviewer")).to_be_visible()

    open_from_queue(reviewer)
    reviewer.get_by_role("button", name="I have checked this run").click()
    expect(reviewer.get_by_text("Waiting for a signatory")).to_be_visible()
    open_from_queue(signatory)
    check_accessibility(signatory)
    signatory.get_by_role("button", name="Issue the report").click()

    text = download_text(signatory, signatory.get_by_role("link", name="Report EXAMPLE-001"))
    wanted = ["0.064 % ± 0.014 %", "The fibre is uneven", "Monte Carlo", "Test reviewer"]
    assert [each for each in wanted if each not in text] == []


def test_what_if_shows_the_ash_finding(page, bench, check_accessibility):
    page.goto(bench.enter("ash-low").get_absolute_url())
    page.get_by_role("link", name="what if").click()
    page.get_by_label("Specimen sizes").fill("5 10 15")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row", name="As measured")).to_contain_text("0.0058 %")
    expect(page.get_by_role("row", name="Specimens of 15 g")).to_contain_text("0.0022 %")
    check_accessibility(page)


def test_a_renewal_serves_later_runs_and_a_correction_lists_earlier_ones(page, bench, laboratory):
    today, balance = laboratory.today(), bench.instruments["EX-03"]
    earlier = bench.enter("vapour", {"performed_on": str(today - timedelta(10))})
    old = balance.certificates.get()

    page.goto(balance.get_absolute_url())
    page.get_by_role("link", name="Renew the certificate").click()
    page.locator("#id_number").fill("CERT-NEW")
    page.locator("#id_calibrated_on").fill(str(today - timedelta(1)))
    page.locator("#id_valid_until").fill(str(today + timedelta(363)))
    page.locator("#id_entries-0-mpe").fill("0.006")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="CERT-NEW")).to_be_visible()

    # The rows' s/√10 is 43.2 and the stopwatch adds 1.5; the balance adds 10.4 at 1.5 mg.
    later = bench.enter("vapour")
    assert (result(earlier).reported.U, result(later).reported.U) == ("89", "120")
    bench.issue(earlier)

    page.goto(old.get_absolute_url())
    page.get_by_role("link", name="Correct").click()
    page.locator("#id_entries-0-mpe").fill("0.003")
    page.get_by_label("Reason for the change").fill("Copied from the wrong line")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("tbody")).to_have_count(1)
    expect(page.locator("tbody")).to_contain_text("EXAMPLE-001")
    expect(page.locator("tbody td").nth(3)).to_contain_text("± 89 g")
    expect(page.locator("tbody td").nth(4)).to_contain_text("± 96 g")
