"""Reading a block that is pasted into a grid."""

from django.http import HttpResponse, HttpResponseBadRequest, JsonResponse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST
from pydantic import TypeAdapter

from labuncert import gum, tables
from labuncert.lab.requests import SignedInRequest
from labuncert.methods.definition import Column, Several

_COLUMNS: TypeAdapter[tuple[Column, ...]] = TypeAdapter(Several[Column])


@require_POST
def paste(request: SignedInRequest) -> HttpResponse:
    """The rows to fill in, or why there are none. It stores nothing."""
    try:
        columns = _COLUMNS.validate_json(request.POST.get("columns", ""))
        start = range(len(columns)).index(int(request.POST.get("start", "")))
    except ValueError:
        return HttpResponseBadRequest()
    try:
        preview = tables.read_readings(
            tables.read_paste(request.POST.get("text", "")),
            [column.for_reading() for column in columns],
            start=start,
            keep_gaps=True,
        )
        rows = preview.require()
    except tables.TableError as error:
        problem = _("Nothing was pasted. %(reason)s") % {"reason": error.reason}
        return JsonResponse({"problem": problem})
    note = ngettext("Pasted %(count)s row.", "Pasted %(count)s rows.", len(rows))
    note %= {"count": len(rows)}
    left = [f"{each.address} ({each.reason})" for each in preview.set_aside]
    if left:
        note += " " + _("Not taken as readings: %(cells)s") % {"cells": "; ".join(left)}
    return JsonResponse(
        {
            "rows": [
                {key: "" if value is None else gum.plain(value) for key, value in readings.items()}
                for readings in (row.readings for row in rows)
            ],
            "note": note,
        }
    )
