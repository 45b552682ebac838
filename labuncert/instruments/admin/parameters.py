from typing import Any

from django.http import HttpRequest

from labuncert.instruments import rules, services
from labuncert.instruments.admin.base import RegisterAdmin, RuledForm, author
from labuncert.instruments.models import Parameter
from labuncert.instruments.parameters import COMMON_KEYS


class ParameterForm(RuledForm):
    def check(self) -> None:
        rules.check_parameter(self.instance)


class ParameterAdmin(RegisterAdmin[Parameter]):
    form = ParameterForm
    fields = list_display = ("name", "name_chinese", "key", "unit")
    search_fields = ("name", "name_chinese", "key")

    def get_readonly_fields(self, request: HttpRequest, obj: Parameter | None = None) -> list[str]:
        return ["key"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """The built-in ones would come back at the next start."""
        return self.has_module_permission(request) and not (obj and obj.key in COMMON_KEYS)

    def store(self, request: HttpRequest, form: Any, formsets: Any) -> None:
        services.parameter_save(user=author(request), parameter=form.instance)
