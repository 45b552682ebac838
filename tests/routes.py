"""Every route of the program, with an address at which it has something to show."""

from django.contrib import admin
from django.urls import URLResolver, get_resolver, reverse

from labuncert.instruments.models import Parameter
from labuncert.lab.files import file_store
from labuncert.methods.models import MethodDraft, Study
from labuncert.presentation import renderer
from labuncert.reports import review
from tests.running import fresh


def route_names(patterns=None, namespace=""):
    """Each name with the names of its arguments."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{pattern.namespace}:" if pattern.namespace else namespace
            yield from route_names(pattern.url_patterns, inner)
        elif pattern.name:
            yield namespace + pattern.name, list(pattern.pattern.regex.groupindex)


def addresses(bench, monkeypatch):
    """PDFs go as far as their HTML. Laying them out is slow, and is tested elsewhere."""
    monkeypatch.setattr(renderer, "write_pdf", lambda *_: b"%PDF-")
    draft, issued = bench.enter("ash-low"), bench.issue(bench.enter("calibration")).run
    submitted = bench.enter("scorch")
    review.run_submit(user=bench.technician, run=submitted)
    certificate = bench.instruments["EX-02"].certificates.get()
    certificate.scan = file_store(name="scan.pdf", content=b"%PDF-")
    certificate.save()
    study, instrument = Study.objects.first(), certificate.instrument
    MethodDraft.objects.create(method=study.method, text=study.method.current.text)
    keys = {
        "lab:": bench.reviewer,
        "instruments:": instrument,
        "instruments:certificate": certificate,
        "instruments:scan": certificate,
        "methods:": study.method,
        "methods:withdraw-study": study,
        "runs:": fresh(draft),
        **dict.fromkeys(("runs:begin", "runs:trend", "runs:template", "runs:import"), draft.method),
        "reports:": draft,
        "reports:return": submitted,
        **dict.fromkeys(("reports:pdf", "reports:file", "reports:replace"), issued),
        "reports:certificate-impact": certificate,
        "reports:instrument-impact": instrument,
        "reports:blank-record": draft.method,
    }
    in_admin = {"instrument": instrument, "certificate": certificate}
    in_admin["parameter"] = Parameter.objects.create(key="own", name="Own", unit="g")
    assert {model._meta.model_name for model in admin.site._registry} == set(in_admin)
    found = {}
    for name, arguments in route_names():
        namespace, _, rest = name.partition(":")
        subject = keys.get(name) or keys.get(f"{namespace}:")
        if namespace == "admin":
            subject = in_admin.get([*rest.split("_"), ""][1], instrument)
        values = {
            "pk": subject and subject.pk,
            "object_id": subject and subject.pk,
            "number": 1,
            "key": study.key if namespace == "methods" else "ash.specimens",
            "token": "wrong",
            "app_label": "instruments",
            "content_type_id": 0,
        }
        found[name] = reverse(name, kwargs={each: values[each] for each in arguments})
    found["admin:autocomplete"] += (
        "?app_label=instruments&model_name=certificate&field_name=instrument"
    )
    return found
