from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labuncert.instruments import rules
from labuncert.instruments.admin.base import RowFormSet, RuledForm
from labuncert.instruments.forms import fingerprint
from labuncert.instruments.models import Entry, Instrument, Parameter
from labuncert.instruments.pasting import LAYOUTS
from labuncert.instruments.queries import certificate_queries
from labuncert.lab.fields import DateField, StoredFileField
from labuncert.lab.files import SCANS

# What a calibration finds anew. A renewal shows the old figure, and never carries it over.
FINDINGS = ("error", "correction", "U")


class CertificateForm(RuledForm):
    instrument = forms.ModelChoiceField(Instrument.objects.all(), label=_("Instrument"))
    calibrated_on = DateField(label=_("Calibrated on"))
    valid_until = DateField(label=_("Valid until"))
    scan_file = StoredFileField(
        label=_("Scan"),
        required=False,
        help_text=format_lazy(
            _("{types}, up to {limit} MB."), types=SCANS.labels, limit=SCANS.megabytes
        ),
    )

    class Meta:
        widgets = {"notes": forms.Textarea({"rows": 2})}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:  # a correction cannot move it, so the page does not send it
            self.fields.pop("instrument", None)

    def check(self) -> None:
        rules.check_certificate(self.instance)


class EntryFormSet(RowFormSet):
    """`renewed` holds the last certificate's entries, which a renewal starts from."""

    def __init__(self, *args: Any, renewed: list[Entry], **options: Any) -> None:
        super().__init__(*args, **options)
        self.queries: list[str] = []
        if renewed and not self.is_bound:
            self.extra = len(renewed)
            for form, entry in zip(self.forms, renewed, strict=True):
                _start_from(entry, form)

    @property
    def confirmation(self) -> str:
        """A tick confirms the queries that were shown beside it, and no later ones."""
        return fingerprint(self.queries)

    @property
    def is_confirmed(self) -> bool:
        return bool(self.queries) and self.data.get("confirmed") == self.confirmation

    def clean(self) -> None:
        super().clean()
        certificate = self.instance
        if any(self.errors) or not (certificate.instrument_id and certificate.calibrated_on):
            return
        self.queries = list(map(str, certificate_queries(certificate, self.rows)))
        if self.queries and not self.is_confirmed:
            raise forms.ValidationError(
                gettext("Some figures are queried at the top of the page. Correct or confirm them.")
            )


def _start_from(entry: Entry, form: forms.ModelForm[Entry]) -> None:
    for column in ("parameter", "unit", *Entry.figure_columns()):
        value = entry.serializable_value(column)
        if column not in FINDINGS:
            form.initial[column] = value
        elif value:
            hint = gettext("was %(figure)s") % {"figure": value}
            form.fields[column].widget.attrs["placeholder"] = hint


class PasteForm(forms.Form):
    prefix = "paste"
    use_required_attribute = False

    text = forms.CharField(
        label=_("The table"),
        strip=False,
        max_length=100_000,
        widget=forms.Textarea({"rows": 4, "spellcheck": "false"}),
        error_messages={"required": _("Paste the table first.")},
    )
    layout = forms.ChoiceField(
        label=_("Its columns"),
        required=False,
        choices=[("", _("Named in its first line")), *LAYOUTS.items()],
    )
    parameter = forms.ModelChoiceField(
        Parameter.objects.all(),
        label=_("Its parameter"),
        empty_label="",
        error_messages={"required": _("Choose the parameter that the table is about.")},
    )
    unit = forms.CharField(label=_("Unit, where it names none"), required=False, max_length=30)
    k = forms.CharField(label=_("k, where it gives none"), required=False, max_length=30)
