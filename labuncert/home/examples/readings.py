"""The example runs. Each built-in method's notes name the source of its readings."""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from labuncert.methods.resolving.entries import Row

Points = Mapping[str, list[Row]]


class ExampleRun(NamedTuple):
    method: str
    details: Mapping[str, str]
    instruments: Mapping[str, str]
    points: Points
    is_issued: bool = True


def _rows(**columns: str) -> list[Row]:
    cells = zip(*(column.split() for column in columns.values()), strict=True)
    return [Row(dict(zip(columns, row, strict=True))) for row in cells]


# JJF(纺织)029-2012, annexes B and C, at 150 °C.
SCORCH_SERIES = {
    "display_ironing": "150 " * 10,
    "display_sublimation": "151 " * 10,
    "thermometer_ironing": "150.2 149.8 149.5 150.0 149.3 149.7 149.6 149.4 149.9 150.0",
    "thermometer_sublimation": "150.6 150.5 150.9 150.4 150.6 150.7 151.0 151.1 150.9 150.7",
}


def _calibration() -> Points:
    """Station 1 at 150 °C has the first published readings. The rest are made up around them."""
    points = {
        "appearance": _rows(answer="yes"),
        "safety": _rows(R_i="200", R_e="0.2"),
    }
    for index, station in enumerate("123"):
        step = 2 * index
        points |= {
            f"sizes.{station}.upper": _rows(
                L_l=f"100.1{step}", L_r=f"100.0{step}", W_f=f"40.0{step}", W_b="40.06"
            ),
            f"sizes.{station}.lower": _rows(
                L_l=f"100.0{step}", L_r="100.08", W_f="40.04", W_b=f"40.1{step}"
            ),
            f"offsets.{station}": _rows(d_l=f"0.4{step}", d_r="0.38", d_f="0.22", d_b=f"0.2{step}"),
            f"gaps.{station}": _rows(
                g_lf="0.02", g_lm="0.03", g_lb="0.02", g_rf="0.03", g_rm="0.04", g_rb="0.02"
            ),
            f"forces.{station}": _rows(F=f"16.{step + 1}"),
            f"times.{station}.15": _rows(t=f"15.1{step}"),
            f"times.{station}.30": _rows(t=f"30.0{step + 3}"),
            f"heating.{station}": _rows(t_h=f"{8 + index}.5"),
        }
        modes = {"ironing": (0, 2), "sublimation": (1, 6)}  # above the set point: °C, and tenths
        for mode, set_point in product(modes, (110, 150, 180, 210)):
            display, tenths = modes[mode]
            tenths += (150 - set_point) // 15 - step
            points[f"temperatures.{station}.{mode}.{set_point}"] = _rows(
                Tx=str(set_point + display), To=f"{set_point + tenths / 10:.1f}"
            )
    return points


RUNS = [
    ExampleRun(
        "flame-spread",
        {"sample": "Plain cotton fabric", "sample_number": "EX-S1"},
        {"tester": "EX-01"},
        {
            "specimens.before": _rows(t="16.8 17.2 16.4 17.3 16.5 17.5 16.0 16.9 16.9 17.6"),
            "specimens.after": _rows(t="16.5 16.0 15.8 17.1 16.9 17.3 16.6 15.7 16.4 15.9"),
        },
    ),
    ExampleRun(
        "ash-content",
        {"sample": "Carbon fibre, high ash", "sample_number": "EX-S2"},
        {"balance": "EX-02"},
        {
            "specimens": _rows(
                m0="48.9010 70.3608 49.0854",
                m1="55.0230 75.9066 54.7658",
                m2="48.9312 70.3888 49.1114",
            )
        },
    ),
    ExampleRun(
        "ash-content",
        {"sample": "Carbon fibre, low ash", "sample_number": "EX-S3"},
        {"balance": "EX-02"},
        {"specimens": _rows(m0="96.9906 95.2274", m1="103.264 100.3367", m2="96.9933 95.2317")},
        is_issued=False,
    ),
    ExampleRun(
        "water-vapour",
        {"sample": "保暖袜 Thermal socks", "sample_number": "EX-S4", "language": "both"},
        {"balance": "EX-03", "stopwatch": "EX-04"},
        {
            "specimens": _rows(
                m1="208.371 207.963 207.608 206.342 205.189 "
                "208.143 204.689 207.984 206.324 204.523",
                m2="209.484 209.110 208.756 207.456 206.296 "
                "209.289 205.804 209.104 207.456 205.663",
            )
        },
    ),
    ExampleRun(
        "scorch-temperature",
        {"sample": "Scorch tester at 150 °C", "sample_number": "EX-S5"},
        {"thermometer": "EX-05"},
        {
            f"temperatures.{mode}": _rows(
                Tx=SCORCH_SERIES[f"display_{mode}"], To=SCORCH_SERIES[f"thermometer_{mode}"]
            )
            for mode in ("ironing", "sublimation")
        },
    ),
    ExampleRun(
        "scorch-calibration",
        {
            "sample": "熨烫升华色牢度仪",
            "sample_number": "EX-12",
            "customer": "示例委托方",
            "temperature": "21.5",
            "humidity": "55",
            "language": "zh-hans",
            "parameter:stations": "3",
            "parameter:age": "in_use",
            "parameter:nominal_length": "100",
            "parameter:nominal_width": "40",
        },
        {
            "megohmmeter": "EX-06",
            "multimeter": "EX-07",
            "calliper": "EX-08",
            "rule": "EX-08",
            "feeler_gauge": "EX-09",
            "force_gauge": "EX-10",
            "stopwatch": "EX-11",
            "thermometer": "EX-05",
        },
        _calibration(),
    ),
]
