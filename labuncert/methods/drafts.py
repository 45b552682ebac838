"""Reading a method's draft."""

from typing import Any

from labuncert.gum.budget_file import read_json
from labuncert.methods.editor.compiling import compile_method
from labuncert.methods.editor.loading import load
from labuncert.methods.editor.worksheet import Worksheet
from labuncert.methods.models import Method, MethodDraft
from labuncert.text import RefusalError


def draft_of(method: Method) -> MethodDraft | None:
    return MethodDraft.objects.filter(method=method).select_related("saved_by").first()


def stamp_of(method: Method) -> str:
    """It changes whenever the draft is saved, published or discarded."""
    draft = MethodDraft.objects.filter(method=method).values_list("pk", "revision").first()
    return ".".join(map(str, (method.versions.count(), *(draft or ()))))


def worksheet_of(method: Method) -> Worksheet:
    """The draft, or else the current version as the start of one."""
    draft = draft_of(method)
    if draft and draft.typed:
        return Worksheet.read(draft.typed)
    start = draft or method.current
    return load(read_json(start.text) if start else {})


def document_of(draft: MethodDraft) -> dict[str, Any]:
    """The method file. Refused while the editor has anything left to ask."""
    if not draft.typed:
        return dict(read_json(draft.text))
    compiled = compile_method(Worksheet.read(draft.typed))
    if compiled.problems:
        raise RefusalError(compiled.problems[0].text)
    return compiled.document
