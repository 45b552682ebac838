from django.apps import AppConfig
from django.contrib import admin
from django.contrib.admin import apps as admin_apps


class LabConfig(AppConfig):
    name = "labuncert.lab"
    default = True

    def ready(self) -> None:
        from simple_history.signals import pre_create_historical_record

        from labuncert.lab.history import sign_record

        pre_create_historical_record.connect(sign_record)


class AdminConfig(admin_apps.AdminConfig):
    default = False
    default_site = "labuncert.lab.admin_site.AdminSite"

    def ready(self) -> None:
        from django.contrib.auth.models import Group

        super().ready()
        admin.site.unregister(Group)
        # Deleting in bulk would skip the reason, and each model's rule on what may be deleted.
        admin.site.disable_action("delete_selected")
