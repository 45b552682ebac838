"""Questions that runs ask about methods."""

from datetime import date

from django.db.models import OuterRef, QuerySet, Subquery

from labuncert.methods.models import MethodVersion, Study
from labuncert.methods.resolving.entries import StudyReadings


def current_versions() -> QuerySet[MethodVersion]:
    """The version that a new run would use, of every method that is not retired."""
    newest = MethodVersion.objects.filter(method=OuterRef("method")).values("pk")[:1]
    versions = MethodVersion.objects.filter(pk=Subquery(newest), method__retired=False)
    return versions.select_related("method").order_by("method")


def studies_on(method_id: int, on: date, *, with_examples: bool) -> dict[str, StudyReadings]:
    """The latest of each study on or before a day. Examples never serve a real run."""
    studies = Study.objects.filter(method=method_id, performed_on__lte=on, withdrawn=False)
    if not with_examples:
        studies = studies.filter(is_example=False)
    return {
        study.key: StudyReadings(study.performed_on, study.unit, study.series)
        for study in studies.reverse()
    }
