"""Twenty people typing into the real server, alone and while another downloads draft PDFs.

Each sends the whole form twice a second, and every third request is a save. Requests keep to
their timetable and are timed from it, so that a slow answer cannot hide those behind it.
"""

import os
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

from django.conf import settings
from django.db import connection
from django.test import Client

from benchmarks.pdf import chinese_draft
from labuncert.runs.content import Content
from labuncert.runs.evaluation import recalculate
from labuncert.runs.live import Live
from labuncert.runs.models import Run
from tests.installation import Installation

PEOPLE = 20
SECONDS = 20
INTERVAL = 0.5
TOKEN = "t" * 32


class Person:
    def __init__(self, port: int, run: Run) -> None:
        client = Client()
        client.force_login(run.created_by)
        session = client.cookies[settings.SESSION_COOKIE_NAME].value
        self.headers = {
            "Cookie": f"{settings.SESSION_COOKIE_NAME}={session}; csrftoken={TOKEN}",
            "X-CSRFToken": TOKEN,
            "Content-Type": "application/x-www-form-urlencoded",
        }
        content = Content.stored(run)
        self.form = content.fields | {
            "layout": Live(run, recalculate(content), run.performed_on).layout,
            "page": run.pk,
        }
        self.port, self.run, self.errors = port, run, 0
        self.edits = run.pk  # so that people do not all save at the same moment

    def request(self, server: HTTPConnection, path: str, form: dict | None = None) -> None:
        server.request("POST" if form else "GET", path, form and urlencode(form), self.headers)
        response = server.getresponse()
        response.read()
        self.errors += response.status != 200

    def type(self, start: float) -> list[float]:
        server, chance, waits = HTTPConnection("127.0.0.1", self.port), random.Random(), []
        start += chance.random() * INTERVAL
        for step in range(int(SECONDS / INTERVAL)):
            self.edits += 1
            # Always a new reading, so that no cached budget answers.
            self.form[f"cell:specimens.before:{step % 10}:t"] = f"{chance.uniform(16, 18):.2f}"
            edit = {"revision": 1, "edit": f"page:{self.edits}"}
            due = start + step * INTERVAL
            time.sleep(max(0, due - time.perf_counter()))
            form = self.form | edit | ({"save": 1} if self.edits % 3 == 0 else {})
            self.request(server, f"/runs/{self.run.pk}/preview/", form)
            waits.append(1000 * (time.perf_counter() - due))
        return waits

    def download_drafts(self, start: float) -> int:
        count = 0
        while time.perf_counter() < start + SECONDS:
            server = HTTPConnection("127.0.0.1", self.port)
            self.request(server, f"/reports/run/{self.run.pk}/draft.pdf")
            count += 1
        return count


def measure(folder: Path) -> None:
    installation = Installation(folder, os.environ.get("DATABASE_URL", ""))
    installation.environment["LABUNCERT_WORKERS"] = str(settings.WORKERS)
    server = installation.serve()
    try:
        printer, *people = (
            Person(server.port, chinese_draft("flame-spread")) for _ in range(PEOPLE + 1)
        )
        connection.close()
        for name, with_pdfs in ("typing alone", False), ("while PDFs render", True):
            start = time.perf_counter()
            with ThreadPoolExecutor(PEOPLE + 1) as pool:
                printing = pool.submit(printer.download_drafts, start) if with_pdfs else None
                waits = [
                    wait
                    for each in pool.map(Person.type, people, [start] * PEOPLE)
                    for wait in each
                ]
            errors = sum(person.errors for person in (printer, *people))
            print(
                f"{name:20}{len(waits)} requests, median {statistics.median(waits):.0f} ms, "
                f"p95 {statistics.quantiles(waits, n=20)[-1]:.0f} ms, {errors} errors, "
                f"{printing.result() if printing else 0} PDFs"
            )
    finally:
        server.kill()
