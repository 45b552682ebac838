import os
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from playwright.sync_api import expect, sync_playwright

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
# Preloading copies imported stylesheets into inline ones, which our policy refuses.
AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}
TIMEOUT_MS = 15_000
REPORT_POLICY_VIOLATIONS = """
document.addEventListener("securitypolicyviolation", (event) =>
  console.error(`CSP: ${event.violatedDirective} at ${event.sourceFile}:${event.lineNumber}`));
"""


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        pytest.fail("No Chromium on PATH. Install it, or leave these out: -m 'not browser'.")
    expect.set_options(timeout=TIMEOUT_MS)
    # Playwright runs an event loop in this thread, which Django would take for asynchronous code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setitem(os.environ, "DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        chromium = playwright.chromium.launch(executable_path=executable, args=["--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture
def console_errors():
    """What the pages have logged. A test that provokes an error checks it and clears the list."""
    errors = []
    yield errors
    assert not errors, "The browser reported errors:\n" + "\n".join(errors)


@pytest.fixture
def open_page(live_server, transactional_db, browser, client_for, console_errors):
    """`open_page(person, language="zh-CN", width=768)`: a tab in a browser profile of its own."""
    contexts = []

    def note(message):
        if message.type == "error":
            console_errors.append(f"{message.text} ({message.location['url']})")

    def open_(person=None, *, language="en-GB", width=1280, **options):
        context = browser.new_context(
            base_url=live_server.url,
            locale=language,
            viewport={"width": width, "height": 900},
            **options,
        )
        contexts.append(context)
        context.set_default_timeout(TIMEOUT_MS)
        context.add_init_script(REPORT_POLICY_VIOLATIONS)
        context.on("console", note)
        context.on("weberror", lambda failure: console_errors.append(str(failure.error)))
        if person:
            name = settings.SESSION_COOKIE_NAME
            session = client_for(person).cookies[name].value
            context.add_cookies([{"name": name, "value": session, "url": live_server.url}])
        return context.new_page()

    yield open_
    for context in contexts:
        context.close()


@pytest.fixture
def page(open_page, user):
    """A tab signed in with every role."""
    return open_page(user)


@pytest.fixture
def check_accessibility():
    """`check_accessibility(page)` fails on any serious or critical axe-core finding."""

    def check(page):
        findings = [
            f"{violation['id']}: {violation['help']}: {node['html'][:200]}"
            for violation in Axe().run(page, options=AXE_OPTIONS).response["violations"]
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"]
        ]
        assert not findings, f"{page.url}\n" + "\n".join(findings)

    return check
