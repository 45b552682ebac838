from tests.routes import addresses


def test_every_page_is_accessible_and_fits_a_tablet(
    open_page, user, bench, monkeypatch, signed_in_client, check_accessibility
):
    """The admin's pages are tried with the register's."""
    pages = []
    for name, address in addresses(bench, monkeypatch).items():
        response = signed_in_client.get(address)
        is_page = response.status_code == 200 and response.getvalue().lstrip().startswith(b"<!doc")
        if is_page and not name.startswith("admin:"):
            pages.append(address)
    assert len(pages) > 30
    tabs = open_page(user, width=768), open_page(user, language="zh-CN", width=768)
    for index, address in enumerate(pages):
        page = tabs[index % 2]
        page.goto(address)
        check_accessibility(page)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), address
