"""D-SI's spelling of units, such as `\\milli\\metre\\per\\second`, in ordinary symbols."""

import re
from decimal import Decimal

from labuncert import gum
from labuncert.text import RefusalError, message


def _table(pairs: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in pairs.split())


_PREFIXES = _table(
    "femto=f pico=p nano=n micro=μ milli=m centi=c deci=d deca=da hecto=h kilo=k mega=M giga=G "
    "tera=T"
)
_UNITS = _table(
    "metre=m kilogram=kg gram=g tonne=t second=s minute=min hour=h day=d ampere=A kelvin=K "
    "degreecelsius=°C mole=mol candela=cd one=1 percent=% ppm=ppm degree=° arcminute=′ "
    "arcsecond=″ radian=rad hertz=Hz newton=N pascal=Pa bar=bar mmhg=mmHg joule=J watt=W "
    "coulomb=C volt=V farad=F ohm=Ω siemens=S weber=Wb tesla=T henry=H lumen=lm lux=lx "
    "becquerel=Bq gray=Gy sievert=Sv litre=L decibel=dB"
)
# Units that files spell in base units, and that nobody would recognise so.
_NAMED = ("Pa", "N", "V", "Ω", "W", "F", "H", "S")
_FACTOR = re.compile(
    rf"(\\per)?(?:\\({'|'.join(_PREFIXES)}))?\\({'|'.join(_UNITS)})(?![a-z])"
    r"(?:\\tothe\{([+-]?\d\d?)\})?"
)


def read_unit(text: str) -> str:
    if text.startswith("|"):  # D-SI's mark for a unit outside the SI
        return str(gum.parse_unit(text[1:]))
    spelt = "".join(text.lower().split())
    factors = list(_FACTOR.finditer(spelt))
    if not factors or "".join(factor[0] for factor in factors) != spelt:
        raise RefusalError(message("The unit “%(unit)s” in the file is not known.", unit=text[:80]))
    symbols, sign = [], 1
    for per, prefix, name, power in (factor.groups() for factor in factors):
        sign = -1 if per else sign
        if name != "one":
            symbols.append(f"{_PREFIXES.get(prefix, '')}{_UNITS[name]}^{sign * int(power or 1)}")
    unit = str(gum.parse_unit("·".join(symbols))) or "1"
    one = Decimal(1)
    named = (each for each in _NAMED if gum.same_kind(each, unit))
    return next((each for each in named if gum.convert(one, unit, each) == one), unit)
