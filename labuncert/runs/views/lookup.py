from django.http import Http404
from django.shortcuts import get_object_or_404

from labuncert.gum import Evaluation
from labuncert.methods.resolving.findings import Findings, Measured
from labuncert.runs.models import Run


def run_or_404(pk: int) -> Run:
    return get_object_or_404(Run.objects.select_related("version"), pk=pk)


def result_or_404(findings: Findings, key: str) -> tuple[Measured, Evaluation]:
    measured = findings.results.get(key)
    if measured is None or measured.evaluation is None:
        raise Http404
    return measured, measured.evaluation
