"""Showing a service's refusal to the person who asked."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest

from labuncert.text import RefusalError


@contextmanager
def refusals_on(form: BaseForm) -> Iterator[None]:
    try:
        yield
    except RefusalError as error:
        form.add_error(None, str(error.reason))


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except RefusalError as error:
        messages.error(request, str(error.reason))
