from django.apps import AppConfig
from django.db.models import Q


class SpecimensConfig(AppConfig):
    name = "tests.lab.specimens"
    seeded_rows = {"Tag": Q(name="built in")}
