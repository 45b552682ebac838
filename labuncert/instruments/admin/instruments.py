from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from labuncert.instruments import rules, selectors, services
from labuncert.instruments.admin.base import RegisterAdmin, RowInline, RuledForm, author
from labuncert.instruments.models import Characteristic, Instrument


class InstrumentForm(RuledForm):
    class Meta:
        widgets = {"notes": forms.Textarea({"rows": 2})}
        help_texts = {"status": _("A change holds from today; earlier runs are left alone.")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "name" in self.fields:  # it is not, for someone who may only look
            self.fields["name"].required = False

    def clean(self) -> None:
        given = self.cleaned_data
        given["name"] = given.get("name") or given.get("name_chinese", "")

    def check(self) -> None:
        rules.check_instrument(self.instance)


class CharacteristicInline(RowInline):
    model = Characteristic
    fields = (
        *("parameter", "span", "unit"),
        *("resolution", "repeatability", "stability", "mpe", "full_scale"),
    )


class InstrumentAdmin(RegisterAdmin[Instrument]):
    form = InstrumentForm
    inlines = [CharacteristicInline]
    fields = (
        ("number", "status"),
        ("name", "name_chinese"),
        ("maker", "model"),
        ("serial_number", "location"),
        "notes",
    )
    list_display = ("number", "name", "name_chinese", "model", "location", "status", "due")
    list_filter = ("status", "location")
    search_fields = selectors.SEARCHED_FIELDS

    def get_queryset(self, request: HttpRequest) -> QuerySet[Instrument]:
        return selectors.with_due_dates(super().get_queryset(request))

    @admin.display(description=_("Calibration due"), ordering="due_on")
    def due(self, instrument: Instrument) -> str | None:
        return instrument.due_on.isoformat() if instrument.due_on else None

    def history_records(self, obj: Instrument) -> list[Any]:
        return selectors.instrument_history(obj)

    def destination(self, record: Instrument, *, is_new: bool) -> str:
        return record.get_absolute_url()

    def store(self, request: HttpRequest, form: Any, formsets: Any) -> None:
        services.instrument_save(
            user=author(request), instrument=form.instance, characteristics=formsets[0].rows
        )
