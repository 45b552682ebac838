"""Base classes for admin pages: a role opens them, and each change is recorded with its reason."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar, cast

from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.text import capfirst
from django.utils.translation import gettext

from labuncert.lab.fields import reason_field
from labuncert.lab.history import History, recorded
from labuncert.lab.models import User
from labuncert.lab.pagination import paginate
from labuncert.lab.roles import Role

Model = TypeVar("Model", bound=models.Model)
REASON = "change_reason"


class RolePermissions:
    """Gives the holders of `role` every admin permission. Inlines need it too."""

    role: Role

    def has_module_permission(self, request: HttpRequest) -> bool:
        return isinstance(request.user, User) and request.user.has_role(self.role)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_module_permission(request)

    has_add_permission = has_change_permission = has_delete_permission = has_view_permission


class RoleAdmin(RolePermissions, admin.ModelAdmin[Model]):
    """Asks why a record is changed or deleted, and shows its history with old and new values."""

    delete_confirmation_template = "admin/delete_with_reason.html"

    def history_records(self, obj: Model) -> list[Any]:
        """The querysets for the History button; add those of the inlines."""
        return [obj.history.all()]  # type: ignore[attr-defined]

    def get_fieldsets(self, request: HttpRequest, obj: Model | None = None) -> Any:
        fieldsets = list(super().get_fieldsets(request, obj))
        if obj and self.has_change_permission(request, obj):
            fieldsets.append((None, {"fields": [REASON], "classes": ["change-reason"]}))
        return fieldsets

    def get_form(
        self, request: HttpRequest, obj: Model | None = None, change: bool = False, **kwargs: Any
    ) -> Any:
        # Django calls this with fields=None to discover the model's own fields.
        if obj and kwargs.get("fields", True) and self.has_change_permission(request, obj):
            form = kwargs.get("form", self.form)
            kwargs["form"] = type(form.__name__, (form,), {REASON: reason_field()})
        return super().get_form(request, obj, change, **kwargs)

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with _recording(request):
            return super().changeform_view(request, *args, **kwargs)

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        if request.method == "POST" and not request.POST.get(REASON, "").strip():
            self.message_user(request, gettext("Say why it is deleted."), "error")
            return redirect(request.get_full_path())
        with _recording(request):
            return super().delete_view(request, object_id, extra_context)

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        obj = self.get_object(request, unquote(object_id))
        if obj is None:
            raise Http404
        context = {
            **self.admin_site.each_context(request),
            "title": gettext("History of %(name)s") % {"name": obj},
            "opts": self.opts,
            "module_name": capfirst(self.opts.verbose_name_plural),
            "object": obj,
            "page": paginate(request, History(*self.history_records(obj))),
        }
        return TemplateResponse(request, "admin/history.html", context)


def _recording(request: HttpRequest) -> AbstractContextManager[None]:
    if request.method != "POST":
        return nullcontext()  # a transaction would hold SQLite's write lock just to show a page
    return recorded(cast("User", request.user), request.POST.get(REASON, "").strip())
