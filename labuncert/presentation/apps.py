from django.apps import AppConfig
from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation

from labuncert.presentation.layout_process import layout_process
from labuncert.text import use_translator


class PresentationConfig(AppConfig):
    name = "labuncert.presentation"

    def ready(self) -> None:
        use_translator(translation.gettext, translation.get_language)

    def start_worker(self) -> None:
        layout_process.start()

    def warm_up(self) -> None:
        """Load units, SciPy, templates and WeasyPrint; not fonts, which do not survive a fork."""
        from labuncert import gum
        from labuncert.gum.examples import load_examples
        from labuncert.presentation import renderer
        from labuncert.presentation.labelled import Labelled

        renderer.stylesheets()
        evaluations = [("", [Labelled("", gum.evaluate(each.budget))]) for each in load_examples()]
        for language, _ in settings.LANGUAGES:
            with translation.override(language):
                render_to_string("presentation/budget_files.html", {"evaluations": evaluations[:1]})
