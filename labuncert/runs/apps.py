from django.apps import AppConfig
from django.template.loader import get_template


class RunsConfig(AppConfig):
    name = "labuncert.runs"

    def ready(self) -> None:
        from labuncert.runs import staleness

        staleness.connect()

    def warm_up(self) -> None:
        """Compile what the first keystroke in each web process would otherwise wait for."""
        for name in ("edit", "sections", "obstacles", "live_result", "live_budget", "live_awaited"):
            get_template(f"runs/{name}.html")
