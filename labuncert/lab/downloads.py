from collections.abc import Iterable
from itertools import chain

from django.http import HttpResponse

from labuncert import tables
from labuncert.lab.files import content_response


def csv_response(
    name: str, header: Iterable[object], rows: Iterable[Iterable[object]]
) -> HttpResponse:
    """Not streamed: the rows are worded while the request's language and time zone still hold."""
    content = tables.write_csv(chain([header], rows))
    return content_response(content, name, "text/csv; charset=utf-8")
