"""The real server, killed at random moments while people save and issue."""

import json
import random
import re
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from itertools import count

from tests.installation import Visitor

PREPARE = """
import json
from labuncert.home.examples.register import create_instruments
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role
from labuncert.reports.dossier import Dossier
from tests.running import Bench, fields

def make_user(role, full_name):
    return User.objects.create_user(role.value, password="secret", roles=Role.values)

bench = Bench(create_instruments(Laboratory.current().today()), make_user)
drafts = {run.pk: fields(run) for run in (bench.enter(), bench.enter())}
checked = {run.pk: Dossier.of(run).seen for run in (bench.check(bench.enter()) for _ in range(6))}
print(json.dumps([drafts, checked]))
"""
EXAMINE = """
import json
from labuncert.lab.models import StoredFile
from labuncert.runs.models import Run
from tests.running import fields

runs = {run.pk: [run.state, run.report_number, fields(run)] for run in Run.objects.all()}
print(json.dumps([runs, StoredFile.objects.count()]))
"""
LOST = (OSError, HTTPException)


def shell(installation, program):
    return json.loads(installation.run("shell", "--verbosity", 0, "--command", program))


def test_acknowledged_saves_are_kept_and_no_report_is_half_issued(installation):
    installation.run("migrate")
    drafts, checked = shell(installation, PREPARE)
    visitor, numbers, chance = Visitor(), count(1), random.Random(1)
    saved, issued = dict.fromkeys(drafts, 0), {}

    def keep_saving(url, key):
        while True:
            number = next(numbers)
            # A detail and a reading change together, so half a save would show.
            changes = {"customer": number, "cell:specimens.after:10:t": f"16.{number}"}
            form = drafts[key] | changes | {"save": 1, "revision": 1, "edit": f"page:{number}"}
            response = visitor.open(f"{url}/runs/{key}/preview/", form)
            assert response.status == 200
            saved[key] = number

    def keep_issuing(url, keys):
        for key in keys:
            page = visitor.open(f"{url}/reports/run/{key}/issue/", {"seen": checked[key]})
            issued[key] = re.search(r"Report (EXAMPLE-\d+)", page.content.decode())[1]

    for cut in range(3):
        server = installation.serve()
        if not cut:
            visitor.open(f"{server.url}/sign-in/")
            visitor.open(f"{server.url}/sign-in/", {"username": "signatory", "password": "secret"})
        waiting = [key for key in checked if key not in issued]
        with ThreadPoolExecutor(4) as pool:
            work = [pool.submit(keep_saving, server.url, key) for key in drafts]
            work += [pool.submit(keep_issuing, server.url, waiting[n::2]) for n in (0, 1)]
            deadline = time.monotonic() + 120
            while len(issued) <= cut and time.monotonic() < deadline:
                time.sleep(0.02)
            time.sleep(chance.uniform(0.05, 0.6))
            server.kill()
        assert all(each.exception() is None or isinstance(each.exception(), LOST) for each in work)

    runs, files = shell(installation, EXAMINE)
    for key, number in saved.items():
        stored = runs[key][2]
        assert int(stored["customer"]) >= number > 0
        assert stored["cell:specimens.after:10:t"] == f"16.{stored['customer']}"
    reports = {key: number for key, (state, number, _) in runs.items() if state == "issued"}
    assert len(issued) >= 3
    assert issued.items() <= reports.items()
    assert sorted(reports.values()) == [f"EXAMPLE-{n:03}" for n in range(1, files + 1)]
    assert f"Reports checked: {files}. All are" in installation.run("verify")
