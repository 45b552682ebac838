from datetime import date
from io import StringIO

from django.core.management import call_command

from labuncert.instruments.models import Certificate, Instrument
from labuncert.lab import services
from labuncert.lab.models import Laboratory
from labuncert.reports.models import Report
from labuncert.runs.models import Run
from tests.pdfs import pdf_text


def test_the_examples_load_once_on_any_day(db, monkeypatch):
    today = date(2040, 2, 29)
    monkeypatch.setattr(Laboratory, "today", lambda _: today)
    output = StringIO()
    for command in ("demo", "demo", "verify"):
        call_command(command, stdout=output)
    assert output.getvalue().splitlines()[1:] == [
        "The examples are already here.",
        "Reports checked: 5. All are as they were issued.",
    ]
    assert all(certificate.is_valid_on(today) for certificate in Certificate.objects.all())
    assert all(each.is_example for each in (*Instrument.objects.all(), *Run.objects.all()))
    assert not services.is_set_up()
    texts = {
        each.run.method.built_in: pdf_text(bytes(each.pdf.content)) for each in Report.objects.all()
    }
    assert "16.91 s ± 0.38 s" in texts["flame-spread"]
    assert "0.485 % ± 0.030 %" in texts["ash-content"]
    assert "± 89 g/(m²·24h)" in texts["water-vapour"]
    assert "149.74 °C ± 0.96 °C" in texts["scorch-temperature"]
    assert "校准证书" in texts["scorch-calibration"]
