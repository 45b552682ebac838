from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from labuncert.lab.fields import DateField
from labuncert.lab.files import MEGABYTE, read_upload
from labuncert.methods.editor.worksheet import Worksheet
from labuncert.methods.importing import MEGABYTES, read_worksheet
from labuncert.methods.study_entry import MAX_SERIES


class FileForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        widget=forms.FileInput(
            {
                "accept": ".json",
                "data-maximum-bytes": MEGABYTES * MEGABYTE,
                "data-too-large": format_lazy(
                    _("Choose a file of at most {limit} MB."), limit=MEGABYTES
                ),
            }
        ),
    )

    def worksheet(self, *, as_budget: bool = False) -> Worksheet:
        """Raises `RefusalError`. What has no name of its own takes the file's."""
        upload = self.cleaned_data["file"]
        sheet = read_worksheet(read_upload(upload, megabytes=MEGABYTES), as_budget=as_budget)
        if not sheet.root.text("name"):
            sheet.root.set_text("name", upload.name.removesuffix(".json"))
        return sheet


class PublishForm(forms.Form):
    stamp = forms.CharField(widget=forms.HiddenInput)
    note = forms.CharField(
        label=_("What changed, and why"),
        help_text=_("Kept with the version, for colleagues and assessors."),
        max_length=500,
        required=False,
    )


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=500)


class StudyForm(forms.Form):
    performed_on = DateField(
        label=_("Date"), help_text=_("Runs from this date on use it, until a later study.")
    )
    count = forms.IntegerField(
        label=_("Number of series"),
        help_text=_("Several series, from different days or samples, are pooled into one s."),
        min_value=1,
        max_value=MAX_SERIES,
        initial=1,
    )
    note = forms.CharField(label=_("Notes"), max_length=250, required=False)
