import pytest

from labuncert.instruments import services
from tests.methods.editing import TODAY


@pytest.fixture
def certified(db):
    """`certified("mass", "g", U="0.002", resolution="0.001")`: an instrument valid on `TODAY`."""

    def make(parameter, unit, *, resolution="", **figures):
        row = {"parameter": parameter, "unit": unit}
        instrument = services.instrument_create(
            user=None,
            number=parameter,
            name=parameter,
            characteristics=[row | {"resolution": resolution}] if resolution else [],
        )
        services.certificate_create(
            user=None,
            instrument=instrument,
            number=f"C-{parameter}",
            calibrated_on=TODAY.replace(month=1),
            valid_until=TODAY.replace(month=12),
            confirmed=True,
            entries=[row | {"k": "2", **figures}],
        )
        return instrument

    return make
