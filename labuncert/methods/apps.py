from django.apps import AppConfig
from django.db.models import Q
from django.db.models.signals import post_migrate


class MethodsConfig(AppConfig):
    name = "labuncert.methods"
    seeded_rows = {
        "Method": Q(built_in__isnull=False, retired=False),
        "MethodVersion": Q(shipped=True),
    }

    def ready(self) -> None:
        from labuncert.methods.installing import install_built_in_methods

        post_migrate.connect(install_built_in_methods, sender=self)
