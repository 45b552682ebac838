"""The entry point behind `manage.py` and the installed `labuncert` command."""

import os
import sys
from io import TextIOWrapper

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from labuncert import __version__


def main() -> None:
    if sys.argv[1:] in (["--version"], ["version"]):
        sys.stdout.write(f"{__version__}\n")
        return
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):  # a console that lacks °C or 纺织 must not stop us
            stream.reconfigure(errors="backslashreplace")
    os.environ["DJANGO_SETTINGS_MODULE"] = "labuncert.settings"
    try:
        settings.INSTALLED_APPS  # noqa: B018  # Django would hide a bad variable as "Unknown command"
        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(f"labuncert: {error}")
