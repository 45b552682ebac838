from django.apps import AppConfig
from django.contrib import admin
from django.contrib.admin import apps as admin_apps
from django.db.models import Q
from django.db.models.signals import pre_migrate


class LabConfig(AppConfig):
    name = "labuncert.lab"
    default = True
    seeded_rows = {"Laboratory": Q(name="", name_chinese="")}

    def ready(self) -> None:
        from simple_history.signals import pre_create_historical_record

        from labuncert.lab import checks  # noqa: F401  # importing registers them
        from labuncert.lab.backup.write import back_up_before_migrating
        from labuncert.lab.history import sign_record

        pre_create_historical_record.connect(sign_record)
        pre_migrate.connect(back_up_before_migrating, sender=self)


class AdminConfig(admin_apps.AdminConfig):
    default = False
    default_site = "labuncert.lab.admin_site.AdminSite"

    def ready(self) -> None:
        from django.contrib.auth.models import Group

        super().ready()
        if admin.site.is_registered(Group):  # roles take the place of groups
            admin.site.unregister(Group)
