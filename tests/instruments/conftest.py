import itertools
from datetime import date

import pytest

from labuncert.instruments import services
from labuncert.lab.models import Laboratory
from labuncert.lab.roles import Role


@pytest.fixture(autouse=True)
def today(monkeypatch):
    day = date(2026, 6, 15)
    monkeypatch.setattr(Laboratory, "today", lambda self: day)
    return day


@pytest.fixture
def manager(client_as):
    return client_as(Role.EQUIPMENT_MANAGER)


@pytest.fixture
def make_instrument(db):
    """`make_instrument({"resolution": "0.1 mg"})`: characteristics are of mass in g by default."""
    numbers = itertools.count(1)

    def make(*characteristics, **fields):
        return services.instrument_create(
            user=None,
            characteristics=[{"parameter": "mass", "unit": "g", **row} for row in characteristics],
            **{"number": f"B-{next(numbers)}", "name": "Balance", **fields},
        )

    return make


@pytest.fixture
def balance(make_instrument):
    return make_instrument()


@pytest.fixture
def certify(balance):
    """`certify({"U": "0.2 mg"}, year=2025)`: of the balance, from 1 March, with k = 2."""

    def make(*entries, year=2026, **fields):
        defaults = {
            "instrument": balance,
            "number": f"C-{year}",
            "calibrated_on": date(year, 3, 1),
            "valid_until": date(year + 1, 2, 28),
            "confirmed": True,
        }
        rows = [
            {"parameter": "mass", "unit": "g", "k": "2" if "U" in row else "", **row}
            for row in entries
        ]
        return services.certificate_create(user=None, entries=rows, **defaults | fields)

    return make
