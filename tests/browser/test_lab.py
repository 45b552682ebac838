import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from labuncert.lab.models import Laboratory, User
from labuncert.lab.services import set_up_token


def sign_in(page, username, password):
    page.get_by_label("User name").fill(username)
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Tools")).to_be_visible()


def test_the_first_account_takes_the_browsers_time_zone(open_page, password, check_accessibility):
    page = open_page(timezone_id="America/Chicago")
    page.goto(reverse("lab:set-up", args=[set_up_token()]))
    check_accessibility(page)
    page.get_by_label("Full name").fill("Example owner")
    page.get_by_label("User name").fill("owner")
    page.get_by_label("New password").fill(password)
    page.get_by_label("The same password again").fill(password)
    page.get_by_label("Name of the laboratory").fill("Textile lab")
    page.get_by_label("I work alone").check()
    page.get_by_role("button", name="Make the account").click()

    page.get_by_role("button", name="Example owner").click()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_text("Textile lab")).to_be_visible()
    check_accessibility(page)
    sign_in(page, "owner", password)
    assert Laboratory.current().time_zone == "America/Chicago"
    assert Laboratory.current().allows_own_check


@pytest.mark.parametrize(("language", "width"), [("en-GB", 1280), ("zh-CN", 768)])
def test_pages_are_accessible_and_fit(open_page, user, check_accessibility, language, width):
    page = open_page(user, language=language, width=width)
    names = ("account", "password", "history", "profile", "people", "add-person", "backup")
    urls = [reverse(f"lab:{name}") for name in names]
    for url in *urls, reverse("lab:person", args=[user.pk]), reverse("admin:index"):
        page.goto(url)
        check_accessibility(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, url


def test_a_failed_background_request_is_said_until_one_succeeds(page, password, console_errors):
    page.goto(reverse("lab:profile"))
    pattern, preview = page.get_by_label("Report numbers"), page.locator("#number-preview")
    notice = page.locator("#request-failed")
    pattern.fill("A")
    expect(preview).to_contain_text("Put the counter")

    page.context.set_offline(True)
    pattern.fill("B{number}")
    expect(notice.get_by_text("cannot be reached")).to_be_visible()
    page.context.set_offline(False)

    Session.objects.all().delete()
    pattern.fill("C{number}")
    expect(notice.get_by_text("sign-in has ended")).to_be_visible()
    expect(preview).to_contain_text("Put the counter")
    with page.context.expect_page() as tab:
        notice.get_by_role("link").click()
    sign_in(tab.value, "owner", password)

    pattern.fill("D{number:02}")
    expect(preview).to_contain_text("D01, then D02")
    expect(notice).to_be_hidden()
    page.get_by_role("button", name="Save").click()  # with the token of the new sign-in
    expect(page.get_by_text("details are saved")).to_be_visible()
    assert any("401" in error for error in console_errors)
    console_errors.clear()


def test_htmx_posts_carry_the_token_and_a_refusal_gives_its_reason(page, user, console_errors):
    page.goto(reverse("lab:account"))
    User.objects.filter(pk=user.pk).update(roles=[])
    page.evaluate("url => htmx.ajax('POST', url, 'main')", reverse("lab:backup"))
    expect(page.locator("#request-failed")).to_contain_text("needs the role “Administrator”")
    console_errors.clear()


def test_a_form_on_its_way_is_not_sent_again(page):
    page.goto(reverse("lab:account"))
    stopped = page.evaluate("""() => {
      const stopped = [];
      window.addEventListener("submit", (event) => {
        stopped.push(event.defaultPrevented);
        event.preventDefault();
      });
      const button = document.querySelector("main form button");
      button.click();
      button.click();
      return stopped;
    }""")
    assert stopped == [False, True]


def test_a_file_that_is_too_large_is_refused_before_it_is_sent(page):
    page.goto(reverse("lab:account"))
    field = page.get_by_label("Signature image")
    field.set_input_files({"name": "a.png", "mimeType": "image/png", "buffer": bytes(3_000_000)})
    assert field.evaluate("field => field.validationMessage") == "Choose a file of at most 2 MB."
