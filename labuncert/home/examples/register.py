"""The example instruments.

The figures of the tester, the balances, the stopwatch and the thermometer are those that the
published evaluations use. The other standards have what JJF(纺织)029-2012 asks of them.
"""

from datetime import date, timedelta
from typing import NamedTuple

from labuncert.instruments.models import Certificate, Instrument
from labuncert.instruments.services import certificate_create, instrument_create

Row = dict[str, str]


class Example(NamedTuple):
    name: str
    name_chinese: str
    entries: list[Row]
    characteristics: tuple[Row, ...] = ()
    model: str = ""
    days_left: int = 245


def _row(parameter: str, span: str, unit: str, **figures: str) -> Row:
    return {"parameter": parameter, "span": span, "unit": unit, **figures}


EXAMPLES = {
    "EX-01": Example(
        "Flammability tester",
        "燃烧性能测试仪",
        [
            _row("time", "", "s", U="0.5 %", k="2"),
            _row("flame-height", "16", "mm", U="0.04", k="2"),
            _row("angle", "45", "°", U="0.02", k="2"),
        ],
        model="YG(B)815D-IV",
    ),
    "EX-02": Example(
        "Analytical balance",
        "分析天平",
        [_row("mass", "0 … 200", "g", mpe="0.5 mg")],
        (_row("mass", "", "g", resolution="0.1 mg", repeatability="0.1 mg"),),
    ),
    "EX-03": Example(
        "Electronic balance",
        "电子天平",
        [_row("mass", "> 200 … 220", "g", mpe="0.0015")],
        model="TLE 204",
    ),
    "EX-04": Example("Stopwatch", "秒表", [_row("time", "0 … 7200", "s", mpe="1")], days_left=50),
    "EX-05": Example(
        "Surface thermometer",
        "表面温度计",
        [_row("temperature", "0 … 250", "°C", correction="0.0", U="0.5", k="2")],
        (_row("temperature", "", "°C", resolution="0.1", stability="0.5"),),
    ),
    "EX-06": Example(
        "Megohmmeter, 500 V",
        "兆欧表（500 V）",
        [_row("insulation-resistance", "0 … 500", "MΩ", mpe="10 %")],
    ),
    "EX-07": Example("Multimeter", "万用表", [_row("resistance", "0 … 200", "Ω", mpe="2.5 %")]),
    "EX-08": Example(
        "Calliper",
        "游标卡尺",
        [_row("length", "0 … 150", "mm", mpe="0.02")],
        (_row("length", "", "mm", resolution="0.02"),),
    ),
    "EX-09": Example("Feeler gauge", "塞尺", [_row("gap", "0.02 … 1", "mm", U="0.002", k="2")]),
    "EX-10": Example(
        "Force gauge",
        "测力计",
        [_row("force", "0 … 50", "N", mpe="1 %")],
        (_row("force", "", "N", resolution="0.1"),),
        days_left=25,
    ),
    "EX-11": Example(
        "Electronic stopwatch",
        "电子秒表",
        [_row("time", "0 … 3600", "s", mpe="0.10")],
        (_row("time", "", "s", resolution="0.01"),),
    ),
    "EX-12": Example("Scorch and sublimation tester", "熨烫升华色牢度仪", []),
}


def create_instruments(today: date) -> dict[str, Instrument]:
    instruments = {}
    for number, example in EXAMPLES.items():
        instrument = instruments[number] = instrument_create(
            user=None,
            number=number,
            name=example.name,
            name_chinese=example.name_chinese,
            model=example.model,
            characteristics=example.characteristics,
            is_example=True,
        )
        if example.entries:
            valid_until = today + timedelta(days=example.days_left)
            states_u = any("U" in entry for entry in example.entries)
            certificate_create(
                user=None,
                instrument=instrument,
                number=f"CERT-{number}",
                kind=Certificate.Kind.CALIBRATION if states_u else Certificate.Kind.VERIFICATION,
                calibrated_on=valid_until - timedelta(days=364),
                valid_until=valid_until,
                entries=example.entries,
            )
    return instruments
