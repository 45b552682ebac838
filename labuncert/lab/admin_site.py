"""The Django admin, opened by our roles and our sign-in page."""

from functools import wraps
from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext, gettext_lazy, gettext_noop

# Django's own Chinese catalogue lacks these, so ours must hold them.
gettext_noop("Add link")
gettext_noop("Change or view list link")
gettext_noop("Model name")


class AdminSite(admin.AdminSite):
    site_header = site_title = "labuncert"
    index_title = gettext_lazy("Register")
    enable_nav_sidebar = False

    def __init__(self, name: str = "admin") -> None:
        super().__init__(name)
        # Deleting in bulk would skip the reason, and each model's rule on what may be deleted.
        self.disable_action("delete_selected")

    def has_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active and any(
            model_admin.has_module_permission(request) for model_admin in self._registry.values()
        )

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        guarded = super().admin_view(view, cacheable)

        @wraps(guarded)
        def refusing(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            # Django would send someone who is already signed in to sign in again.
            if not self.has_permission(request):
                raise PermissionDenied(
                    gettext("None of your roles opens these pages. An administrator can add one.")
                )
            return guarded(request, *args, **kwargs)

        return refusing

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("lab:password")
