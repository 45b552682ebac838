"""The web application with many runs, with many people typing, and making PDFs.

    .venv/bin/python -m benchmarks.server [pages] [typing] [pdf]

It works in a temporary folder on SQLite, or on the empty database that DATABASE_URL names.
There `pages` leaves two copies of it, with the number of runs after its name.
"""

import gc
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import django


def median_times(work: dict[Any, Callable[[], object]], rounds: int) -> dict[Any, float]:
    """In milliseconds, after one round to warm up. They take turns, to meet the same load."""
    times: dict[Any, list[float]] = {name: [] for name in work}
    for index in range(rounds + 1):
        if index == 1:
            gc.freeze()  # as the server does once it has started
        for name, action in work.items():
            start = time.perf_counter()
            action()
            gc.collect()  # so that each pays for its own garbage
            times[name].append(1000 * (time.perf_counter() - start))
    return {name: statistics.median(each[1:]) for name, each in times.items()}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LABUNCERT_DATA_DIR"] = str(Path(folder) / "data")
        os.environ["DJANGO_SETTINGS_MODULE"] = "labuncert.settings"
        django.setup()
        from django.core.management import call_command

        from benchmarks import crowd, pages, pdf

        call_command("demo")
        parts = {
            "pdf": pdf.measure,
            "typing": lambda: crowd.measure(Path(folder)),
            "pages": pages.measure,
        }
        for name, measure in parts.items():
            if name in (sys.argv[1:] or parts):
                print(f"\n== {name}")
                measure()


if __name__ == "__main__":
    main()
