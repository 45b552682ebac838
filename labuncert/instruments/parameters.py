"""The parameters that every installation starts with."""

from typing import Any

from django.apps import apps as installed_apps
from django.db import DEFAULT_DB_ALIAS

COMMON_PARAMETERS = (
    ("mass", "Mass", "质量", "g"),
    ("time", "Time", "时间", "s"),
    ("length", "Length", "长度", "mm"),
    ("temperature", "Temperature", "温度", "°C"),
    ("humidity", "Relative humidity", "相对湿度", "%RH"),
    ("force", "Force", "力值", "N"),
    ("pressure", "Pressure", "压力", "kPa"),
    ("volume", "Volume", "容量", "mL"),
    ("angle", "Angle", "角度", "°"),
    ("area", "Area", "面积", "cm²"),
    ("voltage", "Voltage", "电压", "V"),
    ("current", "Current", "电流", "A"),
    ("resistance", "Resistance", "电阻", "Ω"),
    ("insulation-resistance", "Insulation resistance", "绝缘电阻", "MΩ"),
    ("frequency", "Frequency", "频率", "Hz"),
    ("torque", "Torque", "扭矩", "N·m"),
    ("speed", "Speed", "速度", "m/s"),
    ("flow", "Flow rate", "流量", "L/min"),
    ("flame-height", "Flame height", "火焰高度", "mm"),
    ("gap", "Gap", "间隙", "mm"),
)
COMMON_KEYS = [key for key, *_ in COMMON_PARAMETERS]


def seed_parameters(apps: Any = installed_apps, using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    """Receives `post_migrate`. It adds what is missing, and leaves a laboratory's changes alone."""
    try:
        model = apps.get_model("instruments", "Parameter")
    except LookupError:  # migrated to a state before this table
        return
    present = set(model.objects.using(using).values_list("key", flat=True))
    model.objects.using(using).bulk_create(
        model(key=key, name=name, name_chinese=name_chinese, unit=unit)
        for key, name, name_chinese, unit in COMMON_PARAMETERS
        if key not in present
    )
