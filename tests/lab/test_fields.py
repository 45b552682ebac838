from datetime import date
from decimal import Decimal

import pytest
from django import forms
from django.utils import translation
from django.utils.translation import gettext_lazy

from labuncert.lab.downloads import csv_response
from labuncert.lab.fields import DateField, NumberField


class Weighing(forms.Form):
    mass = NumberField(min_value=0, required=False)
    day = DateField(required=False)


def test_numbers_and_dates_are_read_as_people_type_them():
    form = Weighing({"mass": "１６．９０", "day": "2026年3月4日"})
    assert form.is_valid()
    assert (str(form.cleaned_data["mass"]), form.cleaned_data["day"]) == ("16.90", date(2026, 3, 4))
    assert Weighing({}).is_valid()


@pytest.mark.parametrize(
    ("field", "typed"), [("mass", "1,234"), ("mass", "NaN"), ("mass", "−1"), ("day", "03/04/2026")]
)
def test_what_is_refused_stays_in_its_box(field, typed):
    form = Weighing({field: typed})
    assert list(form.errors) == [field]
    assert f'type="text" name="{field}" value="{typed}"' in str(form[field])


@pytest.mark.parametrize("language", ["en", "zh-hans"])
@pytest.mark.parametrize("mass", ["1.234", "1.0E-7"])
def test_stored_values_come_back_unchanged(language, mass):
    initial = {"mass": Decimal(mass), "day": date(2026, 3, 4)}
    with translation.override(language):
        shown = {
            field.name: field.field.widget.format_value(field.value())
            for field in Weighing(initial=initial)
        }
        assert shown["day"] == "2026-03-04"
        assert not Weighing(shown, initial=initial).has_changed()


def test_a_list_downloads_as_csv():
    response = csv_response("runs.csv", [gettext_lazy("Roles"), "U"], [["灰分", Decimal("-0.50")]])
    assert response.content.decode() == "\ufeffRoles,U\r\n灰分,-0.50\r\n"
    assert response["Content-Disposition"] == 'attachment; filename="runs.csv"'
