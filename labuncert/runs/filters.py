from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from labuncert.lab.fields import DateField
from labuncert.methods.models import Method
from labuncert.runs.models import Run, State
from labuncert.runs.search import matching


class DateFilter(django_filters.Filter):  # type: ignore[misc]
    field_class = DateField


class RunFilter(django_filters.FilterSet):  # type: ignore[misc]
    q = django_filters.CharFilter(label=_("Sample, customer or number"), method="search")
    method = django_filters.ModelChoiceFilter(
        label=_("Method"), queryset=Method.objects.all(), empty_label=_("All")
    )
    state = django_filters.ChoiceFilter(
        label=_("State"), choices=State.choices, empty_label=_("All")
    )
    first_day = DateFilter("performed_on", "gte", label=_("From this day"))
    last_day = DateFilter("performed_on", "lte", label=_("Up to this day"))

    def search(self, runs: QuerySet[Run], _name: str, query: Any) -> QuerySet[Run]:
        return matching(runs, query)

    def runs(self) -> QuerySet[Run]:
        """None while a filter is wrong, rather than a list that ignores it."""
        if not self.is_valid():
            return Run.objects.none()
        runs: QuerySet[Run] = self.qs.filter(revision__gt=0)
        return runs if self.form.cleaned_data.get("state") else runs.exclude(state=State.CANCELLED)
