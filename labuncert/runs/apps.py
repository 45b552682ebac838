from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "labuncert.runs"

    def ready(self) -> None:
        from labuncert.runs import staleness

        staleness.connect()
