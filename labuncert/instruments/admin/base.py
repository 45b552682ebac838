"""What the register's admin pages share."""

from typing import Any, TypeVar, cast

from django import forms
from django.contrib import admin
from django.forms.models import BaseInlineFormSet, construct_instance
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from labuncert.instruments import rules, services
from labuncert.instruments.models import Certificate, Instrument, Parameter, Row
from labuncert.lab.admin import REASON, RoleAdmin, RolePermissions
from labuncert.lab.models import User
from labuncert.lab.refusals import refusals_as_messages
from labuncert.lab.roles import Role
from labuncert.text import RefusalError

Record = TypeVar("Record", bound=Instrument | Certificate | Parameter)


class RuledForm(forms.ModelForm[Any]):
    """Checked by the register's rules, which word a refusal better than a constraint does."""

    def check(self) -> None:
        raise NotImplementedError

    def _post_clean(self) -> None:
        if set(self.errors) - {REASON}:
            return
        construct_instance(self, self.instance, self._meta.fields)
        try:
            self.check()
        except rules.FieldRefusalError as error:
            self.add_error(error.field if error.field in self.fields else None, str(error.reason))


class RowForm(RuledForm):
    parameter = forms.ModelChoiceField(Parameter.objects.all(), label=_("Parameter"))

    def __init__(self, *args: Any, parameters: list[tuple[Any, str]], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["parameter"].widget.choices = parameters

    def check(self) -> None:
        rules.tidy_row(self.instance)


class RowFormSet(BaseInlineFormSet[Any, Any, Any]):
    @cached_property
    def parameters(self) -> list[tuple[Any, str]]:
        return [("", ""), *((each.pk, str(each)) for each in Parameter.objects.all())]

    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        return {"parameters": self.parameters}

    def add_fields(self, form: forms.Form, index: int | None) -> None:
        super().add_fields(form, index)
        for field in form.fields.values():  # the table's headings label nothing for a screen reader
            if not field.widget.is_hidden:
                field.widget.attrs.update({"aria-label": field.label, "autocomplete": "off"})

    @property
    def rows(self) -> list[Any]:
        """All that the record is to have: the untouched, the changed and the new."""
        return [
            form.instance
            for form in self.forms
            if (form.instance.pk or form.has_changed()) and not form.cleaned_data.get("DELETE")
        ]

    def clean(self) -> None:
        if any(self.errors):
            return
        try:
            rules.tidy_rows(self.rows)
        except RefusalError as error:
            raise forms.ValidationError(str(error.reason)) from error


class RowInline(RolePermissions, admin.TabularInline[Row, Any]):
    role = Role.EQUIPMENT_MANAGER
    form = RowForm
    formset: Any = RowFormSet
    extra = 1
    max_num = rules.MAXIMUM_ROWS
    classes = ["figure-rows"]


class RegisterAdmin(RoleAdmin[Record]):
    role = Role.EQUIPMENT_MANAGER
    view_on_site = False
    list_per_page = 50
    actions = None

    class Media:
        css = {"all": ["labuncert/instruments.css"]}
        js = ["labuncert/instruments.js"]

    def store(self, request: HttpRequest, form: Any, formsets: Any) -> None:
        raise NotImplementedError

    def destination(self, record: Record, *, is_new: bool) -> str | None:
        """Where to go after saving, if not to the admin's list."""
        return None

    def save_model(self, request: HttpRequest, obj: Record, form: Any, change: bool) -> None:
        """Nothing yet: a service stores the record together with its rows."""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        self.store(request, form, formsets)

    def construct_change_message(self, *args: Any, **options: Any) -> list[Any]:
        """The history holds the old and new values, so the admin's own log needs no words."""
        return []

    def delete_model(self, request: HttpRequest, obj: Record) -> None:
        services.record_delete(user=author(request), record=obj, reason=request.POST[REASON])

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # The forms have checked the same rules, so only someone else's change is refused here.
        with refusals_as_messages(request):
            return super().changeform_view(request, *args, **kwargs)
        return redirect(request.get_full_path())

    def response_post_save_add(self, request: HttpRequest, obj: Record) -> Any:
        url = self.destination(obj, is_new=True)
        return redirect(url) if url else super().response_post_save_add(request, obj)

    def response_post_save_change(self, request: HttpRequest, obj: Record) -> Any:
        url = self.destination(obj, is_new=False)
        return redirect(url) if url else super().response_post_save_change(request, obj)


def author(request: HttpRequest) -> User:
    return cast("User", request.user)
