from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from labuncert.instruments import services
from labuncert.instruments.resolving import Standing
from tests.instruments.dcc_files import certificate as digital_certificate


@pytest.fixture
def today(laboratory):
    return laboratory.today()


@pytest.fixture
def last(transactional_db, today):
    """A balance's certificate that is nearly due, with one more before it."""
    balance = services.instrument_create(
        user=None,
        number="B-1",
        name="Balance",
        name_chinese="电子天平",
        characteristics=[{"parameter": "mass", "unit": "g", "resolution": "0.1 mg"}],
    )
    for number, age, error in (("C-1", 720, "0.1 mg"), ("C-2", 355, "0.3 mg")):
        points = [{"span": at, "error": error, "U": "0.2 mg", "k": "2"} for at in (50, 100, 150)]
        certificate = services.certificate_create(
            user=None,
            instrument=balance,
            number=number,
            issuer="Example calibration",
            calibrated_on=today - timedelta(age),
            valid_until=today - timedelta(age - 365),
            entries=[
                {"parameter": "mass", "unit": "g", **row}
                for row in (*points, {"span": "0 ~ 220", "mpe": "1 mg"})
            ],
        )
    return certificate


def expanded_uncertainty(instrument, on):
    return Standing(instrument, on).sources("mass", "calibration", [Decimal(100)], "g")[0]["U"]


def test_a_renewal_with_a_pasted_table(page, last, today, check_accessibility):
    page.goto(last.instrument.get_absolute_url())
    page.get_by_role("link", name="Renew the certificate").click()
    page.locator("#id_number").fill("C-3")
    page.locator("#id_calibrated_on").fill(str(today))
    page.locator("#id_valid_until").fill(str(today + timedelta(364)))

    page.get_by_label("The table").fill("Point\tU (mg)\n50\t0,2,")
    page.get_by_role("button", name="Fill the rows").click()
    expect(page.locator(".paste-remarks")).to_contain_text("Line 2")
    table = "Point (g)\tError (mg)\tU (mg)\n50\t0.2\t0.25\n100.0\t-0.4\t3\n200\t0.6\t0.35"
    page.get_by_label("The table").fill(table)
    page.get_by_role("button", name="Fill the rows").click()
    expect(page.locator(".paste-remarks")).to_contain_text("Rows filled: 3")
    check_accessibility(page)

    page.get_by_role("button", name="Save").click()
    expect(page.locator(".queries")).to_contain_text("ten times off")
    check_accessibility(page)
    page.locator("#id_entries-1-U").fill("0.3 mg")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="Calibration certificate C-3")).to_be_visible()

    entries = last.instrument.certificates.get(number="C-3").entries
    assert list(entries.values_list("span", "error", "U", "k", "mpe")) == [
        ("50", "0.2 mg", "0.25 mg", "2", ""),
        ("100.0", "-0.4 mg", "0.3 mg", "2", ""),
        ("0 … 220", "", "", "", "1 mg"),
        ("200", "0.6 mg", "0.35 mg", "2", ""),
    ]
    assert expanded_uncertainty(last.instrument, today) == "0.3"
    assert expanded_uncertainty(last.instrument, today - timedelta(1)) == "0.2"


def test_a_correction(page, last, today):
    page.goto(last.get_absolute_url())
    page.get_by_role("link", name="Correct", exact=True).click()
    page.locator("#id_entries-1-U").fill("0.4 mg")
    page.get_by_label("Reason for the change").fill("Misread")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("was changed successfully")).to_be_visible()
    assert expanded_uncertainty(last.instrument, today) == "0.4"


@pytest.mark.parametrize(
    ("kind", "name", "content", "heading"),
    [
        ("list", "list.csv", b"ID,Name,Keeper\nR-1,Rule,Workshop", "Instruments"),
        ("certificate", "d.xml", digital_certificate(), "Calibration certificate D-17"),
    ],
    ids=["list", "certificate"],
)
def test_an_import(page, check_accessibility, kind, name, content, heading):
    page.goto(reverse("instruments:import"))
    file = {"name": name, "mimeType": "text/plain", "buffer": content}
    page.locator(f"#id_{kind}-file").set_input_files(file)
    page.get_by_role("button", name=f"Preview the {kind}").click()
    expect(page.get_by_text("Nothing is stored yet")).to_be_visible()
    check_accessibility(page)
    page.get_by_role("button", name="Store in the register").click()
    expect(page.get_by_role("heading", name=heading, exact=True)).to_be_visible()


def test_pages_are_accessible_and_fit(open_page, user, last, check_accessibility):
    page = open_page(user, language="zh-CN", width=768)
    for url in (
        reverse("instruments:list"),
        reverse("instruments:import"),
        last.instrument.get_absolute_url(),
        last.get_absolute_url(),
        reverse("admin:instruments_instrument_change", args=[last.instrument_id]),
        reverse("admin:instruments_certificate_changelist"),
        reverse("admin:instruments_certificate_change", args=[last.pk]),
        reverse("admin:instruments_certificate_withdraw", args=[last.pk]),
    ):
        page.goto(url)
        check_accessibility(page)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), url
