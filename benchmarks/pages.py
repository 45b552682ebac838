"""Lists, search, an instrument's page and the home page, at 10,000 runs and at 100,000."""

import copy
import random
from datetime import timedelta
from functools import partial

from django.db import connection, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks.server import median_times
from labuncert.instruments.models import Certificate, Entry, Instrument, Parameter
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role
from labuncert.runs.models import InstrumentUse, Result, Run, SearchTerm, State
from labuncert.runs.search import terms_of

SIZES = {10_000: 200, 100_000: 2_000}  # runs, and instruments
SAMPLES = [
    "Cotton twill",
    "Wool blend",
    "Polyester fleece",
    "全棉平纹织物",
    "涤纶针织物",
    "Carbon fibre",
]
chance = random.Random(1)


def add_instruments(total: int) -> None:
    """Each with three yearly certificates, due evenly over the coming year."""
    today, mass = Laboratory.current().today(), Parameter.objects.get(key="mass")
    numbers = range(Instrument.objects.count(), total)
    instruments = Instrument.objects.bulk_create(
        Instrument(number=f"B-{n}", name="Balance") for n in numbers
    )
    certificates = Certificate.objects.bulk_create(
        Certificate(
            instrument=each,
            number=f"C-{each.pk}-{age}",
            calibrated_on=today + timedelta(each.pk % 365 - 365 * (age + 1)),
            valid_until=today + timedelta(each.pk % 365 - 365 * age),
        )
        for each in instruments
        for age in range(3)
    )
    Entry.objects.bulk_create(
        Entry(certificate=each, parameter=mass, unit="g", U="0.001", k="2") for each in certificates
    )


def add_runs(total: int) -> None:
    """Copies of an example in all that these pages read. One in twenty is still a draft."""
    example = (
        Run.objects.filter(method__built_in="flame-spread").select_related("version").earliest("pk")
    )
    results, tester = list(example.results.all()), example.uses.get()
    while (count := Run.objects.count()) < total:
        runs = [copy.copy(example) for _ in range(min(5000, total - count))]
        for number, run in enumerate(runs, count):
            run.pk, run.sample, run.sample_number = None, chance.choice(SAMPLES), f"S{number:06}"
            run.customer = f"Mill {chance.randrange(500)}"
            run.performed_on = example.performed_on - timedelta((100_000 - number) // 50)
            run.state = State.ISSUED if number % 20 else State.DRAFT
            run.report_number = f"R-{number}" if number % 20 else ""
        Run.objects.bulk_create(runs)
        SearchTerm.objects.bulk_create(
            SearchTerm(run=run, term=term) for run in runs for term in terms_of(run)
        )
        InstrumentUse.objects.bulk_create(
            InstrumentUse(run=run, role=tester.role, instrument_id=tester.instrument_id)
            for run in runs
        )
        figures = ("key", "position", "title", "value", "U", "statement")
        Result.objects.bulk_create(
            Result(run=run, **{name: getattr(each, name) for name in figures})
            for run in runs
            for each in results
        )


def filled_copy(runs: int, instruments: int) -> BaseDatabaseWrapper:
    """A database for each size, so that the sizes can take turns: a machine's pace drifts."""
    connection.close()
    connection.creation.clone_test_db(str(runs), verbosity=0, autoclobber=True)
    settings = connection.creation.get_test_db_clone_settings(str(runs))
    database = connections["default"] = type(connections["default"])(settings)
    with transaction.atomic():
        add_instruments(instruments)
        add_runs(runs)
    if connection.vendor == "postgresql":  # as its autovacuum would have by now
        connection.cursor().execute("ANALYZE")
    return database


def measure() -> None:
    client = Client(headers={"host": "localhost"})
    user = User.objects.earliest("pk")
    user.roles = Role.values
    user.save()
    client.force_login(user)
    pages = {
        "home": "/",
        "runs": "/runs/",
        "runs, far back": "/runs/?before=500",
        "search, common word": "/runs/?q=cotton",
        "search, Chinese": "/runs/?q=平纹",
        "search, one sample": "/runs/?q=S004321",
        "search, no match": "/runs/?q=zzz",
        "reports": "/reports/",
        "instruments": "/instruments/",
        "the busiest instrument": Instrument.objects.get(number="EX-01").get_absolute_url(),
    }

    def fetch(database: BaseDatabaseWrapper, address: str) -> int:
        connections["default"] = database
        return client.get(address).content.index(b"</html>")

    def queries(database: BaseDatabaseWrapper, address: str) -> int:
        with CaptureQueriesContext(database) as made:
            fetch(database, address)
        return len(made)

    databases = [filled_copy(runs, instruments) for runs, instruments in SIZES.items()]
    print(f"{'':24}" + "".join(f"{runs:>19,} runs" for runs in SIZES))
    for name, address in pages.items():
        work = {each: partial(fetch, each, address) for each in databases}
        small, large = (times := median_times(work, rounds=25)).values()
        cells = "".join(f"{times[each]:9.1f} ms{queries(each, address):4} queries" for each in work)
        print(f"{name:24}{cells}{large / small:7.2f} ×")
