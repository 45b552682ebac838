"""What the name of a single unit means.

Pint supplies the definitions, but only for the units listed here: left to itself it reads %RH as
per cent times ronnahenry, Nm as a yarn count and Pas as pascals.
"""

import re
import unicodedata
from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from labuncert.gum.errors import BudgetError, quote
from labuncert.text import message

if TYPE_CHECKING:
    from pint import UnitRegistry

Dimension: TypeAlias = frozenset[tuple[str, Fraction]]

PI = Fraction("3.14159265358979323846264338327950288419716939937510")


def dimension_of(name: str) -> Dimension:
    """One base dimension. Physical ones are in square brackets, as Pint writes them."""
    return frozenset({(name, Fraction(1))})


NONE: Dimension = frozenset()
ANGLE = dimension_of("angle")
TEMPERATURE = dimension_of("[temperature]")


class Name(NamedTuple):
    """A named unit: its tidy symbol, and its size in coherent SI units."""

    symbol: str
    scale: Fraction
    dimension: Dimension


def own_kind(symbol: str) -> Name:
    """A scale or a count that converts to no other unit."""
    return Name(symbol, Fraction(1), dimension_of(symbol))


# The kelvin temperature at which each scale reads zero.
ZEROS = {"°C": Fraction("273.15"), "°F": Fraction("459.67") * Fraction(5, 9)}

# Scales and counts that convert to nothing else. A formula may still treat them as numbers.
LEVELS = ("dBA", "dBm", "dBW", "dBV", "dBμV", "dBμA", "dBi", "dBc")
_OWN_KINDS = """dB pH HRA HRB HRBW HRC HV HB HBW HK HA HD HL HS NTU FTU FNU CFU MPN IU U °Bx GU phr
    Abs sr clo px count copies 级 根 次 个 只 件 捻 圈 粒 滴"""
_OWN = [
    Name("1", Fraction(1), NONE),
    Name("%", Fraction(1, 100), NONE),
    Name("%RH", Fraction(1, 100), NONE),
    Name("‰", Fraction(1, 1000), NONE),
    Name("ppm", Fraction(1, 10**6), NONE),
    Name("με", Fraction(1, 10**6), NONE),
    Name("ppb", Fraction(1, 10**9), NONE),
    Name("r", Fraction(1), NONE),  # so that 60 r/min is 1 Hz
    Name("rad", Fraction(1), ANGLE),
    Name("mrad", Fraction(1, 1000), ANGLE),
    Name("μrad", Fraction(1, 10**6), ANGLE),
    Name("°", PI / 180, ANGLE),
    Name("′", PI / 180 / 60, ANGLE),
    Name("″", PI / 180 / 3600, ANGLE),
    Name("°C", Fraction(1), TEMPERATURE),
    Name("m°C", Fraction(1, 1000), TEMPERATURE),
    Name("°F", Fraction(5, 9), TEMPERATURE),
    *(own_kind(symbol) for symbol in (*LEVELS, *_OWN_KINDS.split())),
]
_OWN_BY_SYMBOL = {name.symbol: name for name in _OWN}

# Other spellings of a symbol, or of a product or quotient of symbols.
_SPELLINGS = {
    "°C": "degC degc °c oC celsius Celsius degree_Celsius delta_degC 摄氏度",
    "°F": "degF degf °f fahrenheit Fahrenheit degree_Fahrenheit delta_degF 华氏度",
    "°": "deg degree degrees 度",
    "′": "' ’ arcmin arcminute 角分",
    "″": "\" ” '' ′′ arcsec arcsecond 角秒",
    "rad": "radian radians 弧度",
    "μrad": "urad",
    "%": "percent pct wt% vol% %vol %wt 百分比",
    "%RH": "%rh %Rh RH% rh%",
    "‰": "permille",
    "r": "rev 转",
    "r/min": "rpm RPM",
    "CFU": "cfu",
    "dB": "分贝",
    "dBμV": "dBuV",
    "dBμA": "dBuA",
    "ppm": "ppmv",
    "ppb": "ppbv",
    "°Bx": "°Brix Brix",
    "count": "counts",
    "Ω": "Ohm Ohms",
    "mΩ": "mOhm",
    "MΩ": "MOhm",
    "s": "Sec secs",
    "G": "Gs gauss 高斯",
    "N·m": "Nm 牛米 牛顿米",
    "kN·m": "kNm",
    "mN·m": "mNm",
    "cN·m": "cNm",
    "N·cm": "Ncm",
    "N·mm": "Nmm",
    "Pa·s": "Pas 帕秒",
    "mPa·s": "mPas 毫帕秒",
    "g/m²": "gsm",
    "kg": "Kg KG 公斤",
    "km": "Km 公里",
    "kN": "KN",
    "kPa": "KPa Kpa kpa",
    "MPa": "Mpa",
    "Pa": "pa",
    "torr": "Torr",
    "mtorr": "mTorr",
    "kV": "KV kv",
    "kW": "KW kw",
    "kJ": "KJ",
    "kΩ": "KΩ kOhm KOhm",
    "Hz": "HZ hz",
    "kHz": "KHz",
    "kWh": "千瓦时",
    "kgf": "千克力 公斤力",
    "mmHg": "毫米汞柱",
    "L": "l",
    "mL": "ml",
    "μL": "μl ul",
    "μg": "mcg",
    "min": "Min mins 分 分钟",
    "h": "hr hrs 时 小时",
    "d": "days 天 日",
    "a": "年",
    "t": "吨",
    "in": "英寸",
    "lb": "lbs 磅",
    "den": "旦 旦尼尔",
    "dtex": "分特",
}
_RESPELT = {other: symbol for symbol, others in _SPELLINGS.items() for other in others.split()}

_CHINESE_POWERS = {"平方": "²", "立方": "³"}
_CHINESE_PREFIXES = dict(zip("吉兆千百分厘毫微纳皮", "GMkhdcmμnp", strict=True))
_CHINESE_UNITS = {
    name: symbol
    for symbol, names in {
        "m": "米",
        "g": "克",
        "s": "秒",
        "L": "升",
        "N": "牛 牛顿",
        "Pa": "帕 帕斯卡",
        "bar": "巴",
        "V": "伏 伏特",
        "A": "安 安培",
        "Ω": "欧 欧姆",
        "S": "西 西门子",
        "F": "法 法拉",
        "H": "亨 亨利",
        "W": "瓦 瓦特",
        "J": "焦 焦耳",
        "Hz": "赫 赫兹",
        "K": "开 开尔文",
        "mol": "摩 摩尔",
        "lx": "勒 勒克斯",
        "tex": "特克斯",
    }.items()
    for name in names.split()
}
_CHINESE = re.compile(
    f"({'|'.join(_CHINESE_POWERS)})?([{''.join(_CHINESE_PREFIXES)}])?({'|'.join(_CHINESE_UNITS)})"
)

_PREFIXES = "femto pico nano micro milli centi deci deca hecto kilo mega giga tera"
_PREFIXED = """meter gram second ampere kelvin mole candela hertz newton pascal joule watt coulomb
    volt farad ohm siemens weber tesla henry lumen lux becquerel gray sievert katal liter bar tex
    watt_hour ampere_hour volt_ampere electron_volt calorie poise stokes molar dalton torr curie
    force_gram meter_Hg meter_H2O"""
_UNPREFIXED = """minute hour day week month year metric_ton inch foot yard mile thou angstrom micron
    pound ounce carat force_pound force_kilogram force_ounce force_metric_ton dyne denier hectare
    pound_force_per_square_inch kip_per_square_inch standard_atmosphere millimeter_Hg inch_Hg
    centimeter_Hg centimeter_H2O cubic_centimeter kilometer_per_hour mile_per_hour knot
    british_thermal_unit degree_Rankine"""
# Where laboratories write another symbol than Pint.
_SYMBOLS = {"liter": "L", "tex": "tex", "torr": "Torr"}


def respell(word: str) -> str:
    """A word of a unit in international symbols, which may be more than one: Nm is N·m."""
    if word in _RESPELT:
        return _RESPELT[word]
    if chinese := _CHINESE.fullmatch(word):
        power, prefix, name = chinese.groups()
        return (
            _CHINESE_PREFIXES.get(prefix, "")
            + _CHINESE_UNITS[name]
            + _CHINESE_POWERS.get(power, "")
        )
    return word


@lru_cache(maxsize=1024)
def look_up(word: str) -> Name:
    """The unit that a symbol or an English name stands for."""
    if word in _OWN_BY_SYMBOL:
        return _OWN_BY_SYMBOL[word]
    if word == "G":  # Pint's gauss is of the Gaussian system, and does not convert to tesla.
        tesla = look_up("T")
        return Name(word, tesla.scale / 10_000, tesla.dimension)
    registry = _registry()
    for prefix, name, _ in _meanings(word):
        if _is_listed(prefix, name):
            unit = registry.Quantity(Fraction(1), prefix + name).to_base_units()
            powers = frozenset((base, Fraction(str(n))) for base, n in unit.dimensionality.items())
            symbol = registry.get_symbol(prefix + name)
            if name in _SYMBOLS:
                symbol = symbol.removesuffix(registry.get_symbol(name)) + _SYMBOLS[name]
            return Name(unicodedata.normalize("NFKC", symbol), Fraction(unit.magnitude), powers)
    raise BudgetError(
        message(
            "The unit “%(unit)s” is not known. Check its capitals, and write · between two units.",
            unit=quote(word),
        )
    )


def _meanings(word: str) -> tuple[tuple[str, str, str], ...]:
    meanings = _registry().parse_unit_name(word)
    if len(word) > 4 or not word.endswith("s"):
        return meanings
    # A symbol has no plural: kWs is not kW.
    return tuple(m for m in meanings if m not in _registry().parse_unit_name(word[:-1]))


def _is_listed(prefix: str, name: str) -> bool:
    if prefix:
        return prefix in _PREFIXES.split() and name in _PREFIXED.split()
    return name in _PREFIXED.split() or name in _UNPREFIXED.split()


@cache
def _registry() -> "UnitRegistry[Any]":
    import pint  # Building the registry takes most of a second, which many budgets never need.

    return pint.UnitRegistry(non_int_type=Fraction)
