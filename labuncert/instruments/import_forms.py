"""The forms of an import. The file travels with its preview, so the server keeps nothing."""

import base64
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from labuncert import tables
from labuncert.instruments import list_import
from labuncert.instruments.dcc import document
from labuncert.instruments.dcc.questions import Question
from labuncert.instruments.models import Instrument
from labuncert.lab.fields import DateField
from labuncert.lab.files import MEGABYTE, read_upload
from labuncert.text import RefusalError, message

ANSWER = "answer"


class FileForm(forms.Form):
    megabytes: int
    suffixes: tuple[str, ...]

    file = forms.FileField(label=_("File"), required=False)
    name = forms.CharField(widget=forms.HiddenInput, required=False, max_length=255)
    content = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        limit = {"limit": self.megabytes}
        self.fields["file"].help_text = _("Up to %(limit)s MB.") % limit
        self.fields["file"].widget.attrs.update(
            {
                "accept": ",".join(self.suffixes),
                "required": True,
                "data-maximum-bytes": self.megabytes * MEGABYTE,
                "data-too-large": self.fields["file"].help_text,
            }
        )

    def read(self) -> tuple[str, bytes]:
        """The file that is uploaded now, or the one that came back with its preview."""
        self.is_valid()
        if upload := self.cleaned_data.get("file"):
            return upload.name, read_upload(upload, megabytes=self.megabytes)
        try:
            content = base64.urlsafe_b64decode(self.cleaned_data.get("content", ""))
        except ValueError:
            content = b""
        if not content:
            raise RefusalError(message("Choose a file that is not empty."))
        return self.cleaned_data.get("name", ""), content

    @staticmethod
    def carried(name: str, content: bytes) -> dict[str, str]:
        return {"name": name, "content": base64.urlsafe_b64encode(content).decode()}


class ListFileForm(FileForm):
    prefix = "list"
    megabytes, suffixes = list_import.MAXIMUM_MEGABYTES, tables.FILE_SUFFIXES


class CertificateFileForm(FileForm):
    prefix = "certificate"
    megabytes, suffixes = document.MAXIMUM_MEGABYTES, (".xml",)


class CertificateChoices(forms.Form):
    instrument = forms.ModelChoiceField(
        Instrument.objects.all(),
        label=_("Instrument"),
        required=False,
        empty_label=_("The one that the file names"),
    )
    valid_until = DateField(
        label=_("Valid until"),
        required=False,
        help_text=_("Leave it blank to take the file’s own date, if it gives one."),
    )


def answers_in(data: QueryDict) -> dict[str, str]:
    prefix = f"{ANSWER}-"
    return {
        name.removeprefix(prefix): text
        for name, text in data.dict().items()
        if name.startswith(prefix) and isinstance(text, str)
    }


def question_form(questions: list[Question]) -> forms.Form:
    """Each shows the answer that the preview was made with."""
    form = forms.Form(prefix=ANSWER)
    for question in questions:
        form.fields[question.key] = forms.ChoiceField(
            label=str(question.text),
            choices=[(key, str(label)) for key, label in question.options.items()],
            initial=question.answer or question.suggested,
        )
    return form


def column_form(proposal: list_import.ListProposal) -> forms.Form:
    form, table = forms.Form(prefix=ANSWER, use_required_attribute=False), proposal.table
    if len(table.sheet_names) > 1:
        form.fields[list_import.SHEET] = forms.ChoiceField(
            label=_("Sheet"),
            choices=[(name, name) for name in table.sheet_names],
            initial=table.sheet_names[table.sheet],
        )
    uses = [
        *((field.key, field.names[0]) for field in list_import.list_fields()),
        (list_import.INTO_NOTES, _("Add to the notes, with its heading")),
        (list_import.LEFT_OUT, _("Leave out")),
    ]
    for source, use in proposal.columns.items():
        form.fields[source.place] = forms.ChoiceField(
            label=f"{source.place}: {source.heading}", choices=uses, initial=use
        )
    for field in form.fields.values():
        field.required = False
    return form
