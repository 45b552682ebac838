"""Getting in: the first account, and signing in."""

import logging
import re
from http import HTTPStatus
from io import StringIO
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.core.management import call_command
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from labuncert.lab import services
from labuncert.lab.forms import SetUpForm, SignInForm
from labuncert.lab.refusals import refusals_on

logger = logging.getLogger(__name__)


class SignIn(auth_views.LoginView):
    template_name = "lab/sign_in.html"
    form_class = SignInForm
    extra_context = {"is_set_up": services.is_set_up}


def locked_out(request: HttpRequest, *_details: Any) -> HttpResponse:
    """django-axes answers with this after too many wrong passwords."""
    context = {"minutes": int(settings.AXES_COOLOFF_TIME.total_seconds() // 60)}
    return render(request, "lab/locked_out.html", context, status=HTTPStatus.TOO_MANY_REQUESTS)


@login_not_required
@never_cache
def set_up(request: HttpRequest, token: str) -> HttpResponse:
    if not services.is_set_up_token(token):
        raise Http404
    if services.is_set_up():
        messages.info(request, _("The first account has already been made. Sign in."))
        return redirect("lab:sign-in")
    form = SetUpForm(request.POST or None)
    if form.is_valid():
        typed = form.cleaned_data
        name_field = "name_chinese" if re.search("[\u4e00-\u9fff]", typed["name"]) else "name"
        with refusals_on(form):
            owner = services.laboratory_set_up(
                username=typed["username"],
                full_name=typed["full_name"],
                password=typed["password"],
                profile={
                    # Clear both, in case the example laboratory has put its own name there.
                    "name": "",
                    "name_chinese": "",
                    name_field: typed["name"],
                    "time_zone": typed["time_zone"],
                    "allows_own_check": typed["allows_own_check"],
                },
            )
            auth.login(request, owner, backend="django.contrib.auth.backends.ModelBackend")
            if typed["load_example"]:
                _load_example(request)
            return redirect(settings.LOGIN_REDIRECT_URL)
    return render(request, "lab/set_up.html", {"form": form})


def _load_example(request: HttpRequest) -> None:
    try:
        with transaction.atomic():
            call_command("demo", stdout=StringIO())
    except Exception:  # the account exists by now, and its link is spent: let its owner in
        logger.exception("The example laboratory could not be loaded")
        messages.error(
            request,
            _("Your account is ready, but the examples could not be loaded. The log says why."),
        )
