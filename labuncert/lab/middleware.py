import logging
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from ipaddress import ip_address
from typing import Any, cast
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.db import Error as DatabaseFailure
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from labuncert.lab.files import MEGABYTE
from labuncert.lab.models import Laboratory
from labuncert.lab.requests import SignedInRequest

Handler = Callable[[HttpRequest], HttpResponse]
logger = logging.getLogger(__name__)


def health(get_response: Handler) -> Handler:
    """Answer `/healthz` first, since a probe knows neither our host name nor HTTPS."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path != "/healthz":
            return get_response(request)
        try:
            Laboratory.objects.exists()
        except DatabaseFailure as error:
            logger.error("The database does not answer: %s", error)
            return HttpResponse("no database\n", "text/plain", HTTPStatus.SERVICE_UNAVAILABLE)
        return HttpResponse("ok\n", "text/plain")

    return middleware


def size_limit(get_response: Handler) -> Handler:
    """Django limits a form's text, but would copy files of any size to the disk."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length, limit = request.headers.get("Content-Length", ""), settings.REQUEST_MEGABYTES
        if length.isdecimal() and int(length) > limit * MEGABYTE:
            status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
            return render(request, "413.html", {"limit": limit}, status=status)
        return get_response(request)

    return middleware


def laboratory(get_response: Handler) -> Handler:
    """Give each request the laboratory, and show its times by the laboratory's clock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        current = cast("SignedInRequest", request).laboratory = Laboratory.current()
        with timezone.override(ZoneInfo(current.time_zone)):
            return get_response(request)

    return middleware


class SignInRequired(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        # htmx would follow a redirect, and put the sign-in page where its answer belongs.
        if "HX-Request" in request.headers:
            return HttpResponse(status=HTTPStatus.UNAUTHORIZED)
        if request.method == "POST":  # come back to the form, since its target may show nothing
            return redirect_to_login(request.headers.get("Referer", ""))
        return redirect_to_login(request.get_full_path())


def client_address(request: HttpRequest) -> str | None:
    """Whose wrong passwords these are.

    Each of our proxies adds one address to the end of X-Forwarded-For. What stands before those
    is whatever the visitor chose to send.
    """
    if settings.PROXY_COUNT:
        hops = request.headers.get("X-Forwarded-For", "").split(",")
        with suppress(IndexError, ValueError):
            return str(ip_address(hops[-settings.PROXY_COUNT].strip()))
    address: str | None = request.META.get("REMOTE_ADDR")
    return address
