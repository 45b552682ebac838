"""Form fields for what people type and upload."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy

from labuncert import tables
from labuncert.lab.files import MEGABYTE, SCANS, Accepted, file_prepare, read_upload
from labuncert.lab.models import StoredFile
from labuncert.text import RefusalError


class NumberField(forms.DecimalField):
    """A number however it is typed (`１６．９`, `1.2×10⁻³`), with its digits kept."""

    # A browser's own number box would drop what it cannot read, before we could say why.
    widget = forms.TextInput({"autocomplete": "off"})

    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        with _as_field_error():
            return tables.read_number("" if value is None else str(value))


class DateField(forms.DateField):
    """A date in any usual spelling; one that could be read two ways is refused."""

    widget = forms.DateInput(
        {"autocomplete": "off", "placeholder": gettext_lazy("YYYY-MM-DD")}, format="%Y-%m-%d"
    )

    def to_python(self, value: Any) -> date | None:
        with _as_field_error():
            return tables.read_date("" if value is None else str(value))


class StoredFileField(forms.FileField):
    """Cleans to a checked `StoredFile` that is not saved yet, or to `None`."""

    widget = forms.FileInput

    def __init__(self, *, accepted: Accepted = SCANS, **options: Any) -> None:
        self.accepted = accepted
        super().__init__(**options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {
            "accept": ",".join(
                extension for kind in self.accepted.types for extension in kind.extensions
            ),
            "data-maximum-bytes": self.accepted.megabytes * MEGABYTE,
            "data-too-large": format_lazy(
                gettext_lazy("Choose a file of at most {limit} MB."), limit=self.accepted.megabytes
            ),
        }

    def clean(self, data: Any, initial: Any = None) -> StoredFile | None:
        upload = super().clean(data)
        if not upload:
            return None
        with _as_field_error():
            content = read_upload(upload, megabytes=self.accepted.megabytes)
            return file_prepare(name=upload.name, content=content, accepted=self.accepted)


def reason_field(*, required: bool = True) -> forms.CharField:
    return forms.CharField(
        label=gettext_lazy("Reason for the change"),
        help_text=gettext_lazy("Kept in the history with the old and new values."),
        max_length=500,
        required=required,
    )


@contextmanager
def _as_field_error() -> Iterator[None]:
    try:
        yield
    except RefusalError as error:
        raise forms.ValidationError(str(error.reason), code="invalid") from error
