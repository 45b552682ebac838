from django.apps import AppConfig
from django.db.models import Q
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy

from labuncert.instruments.parameters import COMMON_KEYS, seed_parameters


class InstrumentsConfig(AppConfig):
    name = "labuncert.instruments"
    verbose_name = gettext_lazy("Instruments")
    seeded_rows = {"Parameter": Q(key__in=COMMON_KEYS)}

    def ready(self) -> None:
        post_migrate.connect(seed_parameters, sender=self)
