from django.http import HttpRequest
from django_htmx.middleware import HtmxDetails

from labuncert.lab.models import Laboratory, User


class SignedInRequest(HttpRequest):
    """The type of a request once the middleware has let it through to a view."""

    user: User
    laboratory: Laboratory
    htmx: HtmxDetails


def posted_text(request: HttpRequest, name: str) -> str:
    """A field that needs no form of its own, without the null that PostgreSQL cannot store."""
    return request.POST.get(name, "").replace("\0", "\ufffd").strip()


def posted_number(request: HttpRequest, name: str) -> int:
    """A count that a page sends back, such as a revision; −1, which matches none, if it is not."""
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 10 else -1
