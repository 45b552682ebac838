"""A certificate's page and its scan."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from labuncert.instruments import selectors
from labuncert.instruments.models import Certificate
from labuncert.lab.files import file_response
from labuncert.lab.history import History
from labuncert.lab.pagination import paginate
from labuncert.lab.requests import SignedInRequest


def certificate_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    certificates = Certificate.objects.select_related("instrument", "scan").defer("scan__content")
    certificate = get_object_or_404(certificates, pk=pk)
    context = {
        "certificate": certificate,
        "entries": list(certificate.entries.select_related("parameter")),
        "today": request.laboratory.today(),
        "page": paginate(
            request, History(*selectors.certificate_history(certificate)), per_page=10
        ),
    }
    return render(request, "instruments/certificate.html", context)


def scan(request: SignedInRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    if certificate.scan is None:
        raise Http404
    return file_response(certificate.scan)
