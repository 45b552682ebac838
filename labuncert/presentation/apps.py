from django.apps import AppConfig
from django.utils import translation

from labuncert.text import use_translator


class PresentationConfig(AppConfig):
    name = "labuncert.presentation"

    def ready(self) -> None:
        use_translator(translation.gettext, translation.get_language)
