from collections.abc import Callable
from http import HTTPStatus
from typing import Any, cast
from zoneinfo import ZoneInfo

from django.contrib.auth import middleware as auth_middleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from labuncert.lab.models import Laboratory
from labuncert.lab.requests import SignedInRequest

Handler = Callable[[HttpRequest], HttpResponse]


def laboratory(get_response: Handler) -> Handler:
    """Give each request the laboratory, and show its times by the laboratory's clock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        current = cast("SignedInRequest", request).laboratory = Laboratory.current()
        with timezone.override(ZoneInfo(current.time_zone)):
            return get_response(request)

    return middleware


class SignInRequired(auth_middleware.LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        # A script would follow a redirect, and put the sign-in page where its answer belongs.
        if is_from_script(request):
            return HttpResponse(status=HTTPStatus.UNAUTHORIZED)
        return redirect_to_login(request.get_full_path())


def is_from_script(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers
