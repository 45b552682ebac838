"""What the editor's page and the quick budget's page send as someone types."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import BadRequest
from pydantic import TypeAdapter

from labuncert.lab.requests import SignedInRequest
from labuncert.methods.editor.actions import act, type_into
from labuncert.methods.editor.page import page_of
from labuncert.methods.editor.worksheet import Worksheet
from labuncert.methods.resolving.entries import StudyReadings

_EDITS = TypeAdapter(dict[str, str])


def posted_worksheet(request: SignedInRequest) -> Worksheet:
    try:
        return Worksheet.read(request.POST.get("worksheet", ""))
    except ValueError:
        raise BadRequest from None


class Editing:
    """A worksheet after the edits and the action that came with it."""

    def __init__(self, request: SignedInRequest, sheet: Worksheet | None = None) -> None:
        self.request = request
        self.sheet = sheet or posted_worksheet(request)
        self.action = request.POST.get("action", "")
        self.tab = request.POST.get("tab") or request.GET.get("tab", "")
        try:
            edits = _EDITS.validate_json(request.POST.get("edits", "{}"))
        except ValueError:
            raise BadRequest from None
        self.is_changed = bool(edits) or not self.action.startswith("open:")
        type_into(self.sheet, edits)
        self.added = act(self.sheet, self.action)
        if self.action.startswith("open:"):
            self.tab = self.action.removeprefix("open:")
        elif self.added and self.added in self.sheet.items:
            self.tab = self.added.id

    def context(self, studies: Mapping[str, StudyReadings]) -> dict[str, Any]:
        page = page_of(self.sheet, self.tab, self.request.laboratory.today(), studies)
        return {
            "page": page,
            "problems": page.problems,
            "added": self.added.id if self.added else "",
        }
