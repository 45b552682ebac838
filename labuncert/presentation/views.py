from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from labuncert import __version__
from labuncert.presentation.languages import REPORT_LANGUAGES
from labuncert.presentation.selfcheck import Record


@require_safe
def selfcheck(request: HttpRequest) -> HttpResponse:
    context = {"record": Record.make(), "report_languages": REPORT_LANGUAGES}
    return render(request, "presentation/selfcheck.html", context)


@require_safe
def selfcheck_pdf(request: HttpRequest) -> HttpResponse:
    language = request.GET.get("language") or get_language()
    if language not in dict(REPORT_LANGUAGES):
        raise Http404
    disposition = content_disposition_header(True, f"labuncert-{__version__}-selfcheck.pdf")
    return HttpResponse(
        Record.make().as_pdf(language),
        content_type="application/pdf",
        headers={"Content-Disposition": disposition},
    )
