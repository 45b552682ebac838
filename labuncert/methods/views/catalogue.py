"""The list of methods, and each method's page."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from labuncert.lab.requests import SignedInRequest
from labuncert.methods.models import Method


def method_list(request: SignedInRequest) -> HttpResponse:
    return render(request, "methods/list.html", {"methods": Method.objects.all()})


def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    return render(request, "methods/detail.html", {"method": get_object_or_404(Method, pk=pk)})
