"""The list of methods, and each method's page."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from labuncert.gum.budget_file import read_json
from labuncert.lab.files import content_response
from labuncert.lab.history import History
from labuncert.lab.pagination import paginate
from labuncert.lab.requests import SignedInRequest
from labuncert.methods.differences import differences
from labuncert.methods.drafts import draft_of, stamp_of
from labuncert.methods.editor.loading import load
from labuncert.methods.explanation import explain
from labuncert.methods.installing import newer_built_in
from labuncert.methods.models import Method, MethodVersion, Study
from labuncert.text import localize


def method_list(request: SignedInRequest) -> HttpResponse:
    methods = Method.objects.select_related("draft").prefetch_related("versions")
    listed = methods.defer("draft__text", "draft__typed").order_by("retired", "pk")
    return render(request, "methods/list.html", {"methods": listed})


def detail(request: SignedInRequest, pk: int, number: int | None = None) -> HttpResponse:
    method = get_object_or_404(Method.objects.prefetch_related("versions__published_by"), pk=pk)
    version = method.current if number is None else _version(pk, number)
    studies = list(method.studies.all())
    context: dict[str, object] = {
        "method": method,
        "version": version,
        "is_current": version == method.current,
        "draft": draft_of(method),
        "stamp": stamp_of(method),
        "has_newer": newer_built_in(method) is not None,
    }
    if version:
        context["explained"] = explain(load(read_json(version.text)))
        context["studies"] = [
            (declared, [study for study in studies if study.key == declared.key])
            for declared in version.definition.studies
        ]
    return render(request, "methods/detail.html", context)


def compare(request: SignedInRequest, pk: int) -> HttpResponse:
    """`?old=1&new=3`."""
    try:
        old, new = (_version(pk, int(request.GET.get(name, ""))) for name in ("old", "new"))
    except ValueError:
        raise Http404 from None
    changes = differences(read_json(old.text), read_json(new.text))
    context = {"method": new.method, "old": old, "new": new, "changes": changes}
    return render(request, "methods/compare.html", context)


def export(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    version = _version(pk, number)
    name = f"{localize(version.definition.name)[:100]} v{number}.json"
    return content_response(version.text.encode(), name, "application/json")


def history(request: SignedInRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    parts = (model.history.filter(method_id=pk) for model in (MethodVersion, Study))
    page = paginate(request, History(method.history.all(), *parts))
    return render(request, "methods/history.html", {"method": method, "page": page})


def _version(pk: int, number: int) -> MethodVersion:
    return get_object_or_404(MethodVersion, method=pk, number=number)
