"""Keeping a run's results, so that lists and trends need not calculate them."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction

from labuncert.gum import Evaluation
from labuncert.gum.type_a import series_of
from labuncert.methods.resolving.findings import Findings, Measured
from labuncert.methods.resolving.judging import correction_key
from labuncert.presentation.statement import result_text
from labuncert.runs.content import Content
from labuncert.runs.evaluation import recalculate
from labuncert.runs.models import CertificateUse, Result, Run


def results_store(run: Run, findings: Findings, *, freeze: bool = False) -> None:
    """For a run that has just been saved or issued. The caller holds its lock."""
    run.earlier_results = []
    run.frozen_corrections = {
        correction_key(each.item, each.readings.point, *place): str(correction)
        for each in findings.judged
        for place, correction in each.corrections.items()
    }
    _store(run, findings, freeze=freeze)
    if unused := _link_certificates(run, findings):
        run.certificate_uses.filter(certificate__in=unused).delete()


def results_refresh(runs: Iterable[Run]) -> None:
    """Calculate anew those whose instruments or studies have changed.

    The earlier figures and certificates stay on record, to show what the change did.
    """
    for run in runs:
        if run.is_stale:
            with transaction.atomic():
                run.refresh_from_db(from_queryset=Run.objects.select_for_update())
                if run.is_stale:
                    findings = recalculate(Content.stored(run))
                    run.earlier_results = run.earlier_results or statements_of(run)
                    _store(run, findings, freeze=False)
                    _link_certificates(run, findings)


def statements_of(run: Run) -> list[dict[str, Any]]:
    return [dict(each) for each in run.results.values("key", "title", "statement", "verdict")]


def _store(run: Run, findings: Findings, *, freeze: bool) -> None:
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
    run.verdict, run.is_stale = findings.verdict or "", False
    Run.objects.filter(pk=run.pk).update(
        verdict=run.verdict,
        is_stale=False,
        earlier_results=run.earlier_results,
        frozen_corrections=run.frozen_corrections,
    )


def _link_certificates(run: Run, findings: Findings) -> set[int]:
    """Gives the linked certificates that the findings no longer rest on."""
    used = {certificate.pk for certificate in findings.certificates}
    linked = set(run.certificate_uses.values_list("certificate", flat=True))
    CertificateUse.objects.bulk_create(
        CertificateUse(run=run, certificate_id=key) for key in used - linked
    )
    return linked - used


def _figures(
    measured: Measured, evaluation: Evaluation, position: int, freeze: bool
) -> dict[str, Any]:
    rows = list(measured.row_results.values())
    return {
        "key": measured.key,
        "position": position,
        "title": measured.title,
        "unit": evaluation.unit[:200],
        "value": evaluation.claimed_value,
        "U": float(evaluation.reported.U),
        "s": series_of(rows).s if len(rows) > 1 else None,
        "statement": result_text(evaluation),
        "verdict": measured.verdict or "",
        "budget_file": measured.budget_file if freeze else "",
    }
