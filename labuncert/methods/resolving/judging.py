"""Plain readings against their limits, at one point."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from labuncert import gum
from labuncert.gum.results import Verdict
from labuncert.gum.wording import with_unit
from labuncert.methods.definition import Reading
from labuncert.methods.resolving.cells import NOT_ENTERED
from labuncert.methods.resolving.equipment import Equipment
from labuncert.methods.resolving.findings import Cell, Judged, Notice, Readings
from labuncert.methods.resolving.settings import Settings, WaitingError
from labuncert.text import RefusalError, message

_UNDECIDED = message("This bound leaves open whether the limit is met. Enter the value.")


def judge(
    item: Reading, readings: Readings, settings: Settings, equipment: Equipment | None
) -> tuple[Judged, list[Notice]]:
    """With no equipment, as for an issued run, the register is not consulted."""
    limits: dict[str, gum.Limits] = {}
    notices, point = [], readings.point
    try:
        with suppress(WaitingError):
            limits = _limits(item, settings)
    except RefusalError as error:
        reason = message("%(item)s: %(problem)s", item=item.name, problem=error.reason)
        notices.append(Notice(reason, is_fault=True, point=point))
    verdicts = {}
    for symbol in () if readings.is_surplus else item.symbols:
        if equipment:
            notices += _check_instrument(item, readings, symbol, limits.get(symbol), equipment)
        if symbol not in limits:
            continue
        cells = {line.row: line.cells[symbol] for line in readings.counted}
        if readings.lines and not any(cell.text for cell in cells.values()):
            notices.append(Notice(NOT_ENTERED, is_fault=False, point=point))
        for row, value in readings.values(symbol).items():
            if verdict := _verdict(value, cells[row], limits[symbol]):
                verdicts[row, symbol] = verdict
            else:
                notices.append(Notice(_UNDECIDED, True, point, row, symbol))
    return Judged(item, readings, limits, verdicts), notices


def _verdict(value: Decimal, cell: Cell, limits: gum.Limits) -> Verdict | None:
    """A bound has one only if every value beyond it has the same. It is a size, so not negative."""
    if not cell.beyond:
        return gum.judge(value, limits)
    endless = Decimal("Infinity")
    least, most = (value, endless) if cell.beyond == ">" else (Decimal(0), value)
    lower = -endless if limits.lower is None else limits.lower
    upper = endless if limits.upper is None else limits.upper
    if lower <= least and most <= upper:
        return "pass"
    return "fail" if least >= upper or most <= lower else None


def _check_instrument(
    item: Reading, readings: Readings, symbol: str, limits: gum.Limits | None, equipment: Equipment
) -> Iterator[Notice]:
    """It must cover the readings, and its known error must not decide a verdict."""
    use, values = item.instrument, readings.values(symbol)
    column = readings.point.table.by_symbol[symbol]
    if use is None or not values:
        return
    equipment.check_cells(use, readings, symbol)
    # Nothing to measure, such as no gap at all, is within any instrument's range.
    shown = {row: value for row, value in values.items() if value and not column.difference}
    bounds = {line.row for line in readings.counted if line.cells[symbol].beyond}
    with suppress(WaitingError):
        equipment.check(use, list(shown.values()), column.unit)
        for row, value in shown.items():
            if limits is None or row in bounds:
                continue
            corrected = value + equipment.correction(use, value, column.unit)
            if gum.judge(corrected, limits) != gum.judge(value, limits):
                reason = message(
                    "With the certificate's correction this is %(value)s, which reverses the "
                    "verdict. Enter that value and say so in the remarks, or use another "
                    "instrument.",
                    value=with_unit(gum.plain(corrected), gum.display_unit(column.unit)),
                )
                yield Notice(reason, True, readings.point, row, symbol)


def _limits(item: Reading, settings: Settings) -> dict[str, gum.Limits]:
    """Where several limits hold for one column, a reading must meet them all."""
    holding = [limit for limit in item.limits if settings.holds(limit.when)]
    limits = {}
    for symbol in item.symbols:
        own = [limit for limit in holding if symbol in limit.columns]
        lowers = [end for limit in own if (end := settings.fill(limit.lower)) is not None]
        uppers = [end for limit in own if (end := settings.fill(limit.upper)) is not None]
        if lowers and uppers and max(lowers) > min(uppers):
            raise RefusalError(message("The lower limit is above the upper one."))
        if lowers or uppers:
            lower, upper = max(lowers, default=None), min(uppers, default=None)
            limits[symbol] = gum.Limits.model_construct(lower=lower, upper=upper)
    return limits
