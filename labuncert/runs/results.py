"""Keeping a run's results, so that lists and trends need not calculate them."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction

from labuncert.gum import Evaluation
from labuncert.gum.type_a import series_of
from labuncert.methods.resolving.findings import Findings, Measured
from labuncert.presentation.statement import result_text
from labuncert.runs.content import Content
from labuncert.runs.evaluation import recalculate
from labuncert.runs.models import CertificateUse, Result, Run


def results_store(run: Run, findings: Findings, *, freeze: bool = False) -> None:
    """The caller holds the run's lock."""
    wanted = [
        _figures(measured, measured.evaluation, position, freeze)
        for position, measured in enumerate(findings.measured)
        if measured.evaluation
    ]
    stored = {each["key"]: each for each in run.results.values(*wanted[0])} if wanted else {}
    unchanged = [each["key"] for each in wanted if stored.get(each["key"]) == each]
    run.results.exclude(key__in=unchanged).delete()
    Result.objects.bulk_create(
        Result(run=run, **each) for each in wanted if each["key"] not in unchanged
    )
    used = {standard.certificate.pk for standard in findings.standards}
    linked = set(run.certificate_uses.values_list("certificate", flat=True))
    if linked - used:
        run.certificate_uses.filter(certificate__in=linked - used).delete()
    CertificateUse.objects.bulk_create(
        CertificateUse(run=run, certificate_id=key) for key in used - linked
    )
    run.verdict, run.is_stale = findings.verdict or "", False
    Run.objects.filter(pk=run.pk).update(verdict=run.verdict, is_stale=False)


def results_refresh(runs: Iterable[Run]) -> None:
    """Calculate anew those whose instruments or studies have changed."""
    for run in runs:
        if run.is_stale:
            with transaction.atomic():
                locked = Run.objects.select_for_update().get(pk=run.pk)
                if locked.is_stale:
                    results_store(locked, recalculate(Content.stored(locked)))
            run.verdict, run.is_stale = locked.verdict, False


def _figures(
    measured: Measured, evaluation: Evaluation, position: int, freeze: bool
) -> dict[str, Any]:
    rows = list(measured.row_results.values())
    return {
        "key": measured.key,
        "position": position,
        "title": measured.title,
        "unit": evaluation.unit[:200],
        "value": evaluation.value,
        "U": float(evaluation.reported.U),
        "s": series_of(rows).s if len(rows) > 1 else None,
        "statement": result_text(evaluation),
        "verdict": measured.verdict or "",
        "budget_file": measured.budget_file if freeze else "",
    }
