"""Plain readings against their limits, at one point."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from functools import partial

from labuncert import gum
from labuncert.gum.results import Verdict
from labuncert.methods.cell_names import CellName
from labuncert.methods.definition import Column, Reading
from labuncert.methods.points import Point
from labuncert.methods.resolving.cells import NOT_ENTERED
from labuncert.methods.resolving.entries import Entries
from labuncert.methods.resolving.equipment import Equipment
from labuncert.methods.resolving.filling import is_temperature
from labuncert.methods.resolving.findings import Judged, Notice, Readings
from labuncert.methods.resolving.settings import Settings, WaitingError
from labuncert.text import RefusalError, message

_ENDLESS = Decimal("Infinity")
_UNDECIDED = message("This bound leaves open whether the limit is met. Enter the value.")


def judge(
    item: Reading, readings: Readings, settings: Settings, equipment: Equipment, entries: Entries
) -> tuple[Judged, list[Notice]]:
    """Each reading is judged with its certificate's correction."""
    limits: dict[str, gum.Limits] = {}
    notices, point = [], readings.point
    try:
        with suppress(WaitingError):
            limits = _limits(item, settings)
    except RefusalError as error:
        reason = message("%(item)s: %(problem)s", item=item.name, problem=error.reason)
        notices.append(Notice(reason, is_fault=True, point=point))
    verdicts, deciding = {}, {}
    for symbol in () if readings.is_surplus else item.symbols:
        is_size = _is_size(item, point.table.by_symbol[symbol], equipment)
        if entries.frozen_corrections is None:
            corrections = _corrections(item, readings, symbol, equipment, is_size=is_size)
        else:
            corrections = _thawed(item, readings, symbol, entries.frozen_corrections)
        if symbol not in limits:
            continue
        cells = {line.row: line.cells[symbol] for line in readings.counted}
        if readings.lines and not any(cell.text for cell in cells.values()):
            notices.append(Notice(NOT_ENTERED, is_fault=False, point=point))
        for row, value in readings.values(symbol).items():
            verdict_on = partial(_verdict, value, cells[row].beyond, is_size, limits[symbol])
            verdict = verdict_on(corrections.get(row, Decimal(0)))
            if verdict is None:
                notices.append(Notice(_UNDECIDED, True, point, row, symbol))
                continue
            verdicts[row, symbol] = verdict
            if verdict != verdict_on(Decimal(0)):
                deciding[row, symbol] = corrections[row]
    return Judged(item, readings, limits, verdicts, deciding), notices


def correction_key(item: Reading, point: Point, row: int, symbol: str) -> str:
    """Two items may judge one cell, each with its own instrument or none."""
    return f"{item.key} {CellName(point.key, row, symbol)}"


def _is_size(item: Reading, column: Column, equipment: Equipment) -> bool:
    """A gap or a resistance ends at 0. A temperature or a gauge pressure does not."""
    if column.difference or is_temperature(column.unit):
        return False
    return not (item.instrument and equipment.reads_below_zero(item.instrument))


def _verdict(
    value: Decimal, beyond: str, is_size: bool, limits: gum.Limits, correction: Decimal
) -> Verdict | None:
    """A bound has one only if every value beyond it has the same."""
    value += correction
    floor = Decimal(0) if is_size and value > 0 else -_ENDLESS
    if not beyond:
        return gum.judge(value, limits)
    least, most = (value, _ENDLESS) if beyond == ">" else (floor, value)
    lower = -_ENDLESS if limits.lower is None else limits.lower
    upper = _ENDLESS if limits.upper is None else limits.upper
    if lower <= least and most <= upper:
        return "pass"
    return "fail" if least >= upper or most <= lower else None


def _corrections(
    item: Reading, readings: Readings, symbol: str, equipment: Equipment, *, is_size: bool
) -> dict[int, Decimal]:
    """By row. The certificate must cover the readings, but need not correct them all."""
    use, values = item.instrument, readings.values(symbol)
    if use is None or not values:
        return {}
    equipment.check_cells(use, readings, symbol)
    column = readings.point.table.by_symbol[symbol]
    # Nothing to measure, such as no gap at all, is within any instrument's range.
    shown = {row: at for row, at in values.items() if (at or not is_size) and not column.difference}
    corrections = {}
    with suppress(WaitingError):
        equipment.check(use, list(shown.values()), column.unit)
        for row, at in shown.items():
            correction = equipment.known_correction(use, at, column.unit)
            corrections[row] = max(correction, -at) if is_size and at > 0 else correction
    return corrections


def _thawed(
    item: Reading, readings: Readings, symbol: str, frozen: Mapping[str, str]
) -> dict[int, Decimal]:
    return {
        row: Decimal(frozen.get(correction_key(item, readings.point, row, symbol), 0))
        for row in readings.values(symbol)
    }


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
