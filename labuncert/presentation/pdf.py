"""Reports as PDF/A-3, in Chinese, English or both."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from django.template.loader import render_to_string

from labuncert import __version__, gum
from labuncert.presentation.languages import REPORT_LANGUAGES, in_each_language, report_in
from labuncert.presentation.layout_process import layout_process

__all__ = ["REPORT_LANGUAGES", "Attachment", "budget_attachment", "render_pdf"]


class Attachment(NamedTuple):
    """A file inside the PDF. Its media type follows from its name."""

    name: str
    content: bytes
    description: str = ""


def budget_attachment(name: str, budget: gum.Budget) -> Attachment:
    return Attachment(name, gum.write_budget(budget).encode(), "Budget file")


def render_pdf(
    template: str,
    context: Mapping[str, Any] | Callable[[], Mapping[str, Any]],
    *,
    language: str,
    attachments: Iterable[Attachment] = (),
    images: Mapping[str, bytes] | None = None,
) -> bytes:
    """A template that extends presentation/print.html. It shows an image as `image:NAME`.

    The template is rendered once for each language, and a context that is a function is called as
    often, so that whatever it translates is in the report's language and not the reader's.
    """
    from labuncert.presentation import renderer  # slow to import, and it needs Pango

    def html() -> str:
        values = context() if callable(context) else context
        return render_to_string(template, {"software_version": __version__, **values})

    with report_in(language):
        versions = in_each_language(html)
    return layout_process.call(renderer.write_pdf, versions, list(attachments), dict(images or {}))
