"""What `serve` looks at before it starts; `check --deploy` runs the same checks."""

import os
from contextlib import redirect_stdout
from io import StringIO
from typing import Any

from django.conf import settings
from django.core import checks

from labuncert import environment

START_UP = "start_up"
MINIMUM_KEY_LENGTH = 50


@checks.register(START_UP, deploy=True)
def check_pdf_libraries(**_: Any) -> list[checks.CheckMessage]:
    try:
        with redirect_stdout(StringIO()):  # WeasyPrint prints advice of its own
            from weasyprint.text import ffi
    except OSError as error:
        return [
            checks.Error(
                f"Reports cannot be printed without the Pango library: {error}",
                hint="Debian or Ubuntu: sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 "
                "libharfbuzz-subset0. macOS: brew install pango.",
                id="lab.E001",
            )
        ]
    if ffi.harfbuzz_subset:
        return []
    return [
        checks.Warning(
            "Chinese reports will print slowly without HarfBuzz's subsetting library.",
            hint="Debian or Ubuntu: sudo apt-get install libharfbuzz-subset0.",
            id="lab.W001",
        )
    ]


@checks.register(START_UP, deploy=True)
def check_data_folder(**_: Any) -> list[checks.CheckMessage]:
    folder = settings.DATA_DIR
    if not folder.exists() or (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
        return []
    return [
        checks.Error(
            f"{folder} is not a folder that this user may write in.",
            hint="Change its owner, or set LABUNCERT_DATA_DIR to another folder.",
            id="lab.E002",
        )
    ]


@checks.register(START_UP, deploy=True)
def check_secret_key(**_: Any) -> list[checks.CheckMessage]:
    given = environment.text("LABUNCERT_SECRET_KEY")
    if not given or len(given) >= MINIMUM_KEY_LENGTH:
        return []
    return [
        checks.Error(
            f"The secret key has fewer than {MINIMUM_KEY_LENGTH} characters.",
            hint="Give a longer LABUNCERT_SECRET_KEY, or leave it unset to have one generated.",
            id="lab.E003",
        )
    ]
