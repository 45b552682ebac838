"""The entry point behind `manage.py` and the installed `labuncert` command."""

import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labuncert.settings")
    execute_from_command_line(sys.argv)
