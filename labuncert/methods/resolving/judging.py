"""Plain readings against their limits, at one point."""

from contextlib import suppress
from decimal import Decimal
from functools import partial

from labuncert import gum
from labuncert.gum.results import Verdict
from labuncert.methods.cell_names import CellName
from labuncert.methods.definition import Column, Reading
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
        corrections = _corrections(item, readings, symbol, equipment, entries)
        if symbol not in limits:
            continue
        column = point.table.by_symbol[symbol]
        cells = {line.row: line.cells[symbol] for line in readings.counted}
        if readings.lines and not any(cell.text for cell in cells.values()):
            notices.append(Notice(NOT_ENTERED, is_fault=False, point=point))
        for row, value in readings.values(symbol).items():
            verdict_on = partial(_verdict, value, cells[row].beyond, column, limits[symbol])
            verdict = verdict_on(corrections.get(row, Decimal(0)))
            if verdict is None:
                notices.append(Notice(_UNDECIDED, True, point, row, symbol))
                continue
            verdicts[row, symbol] = verdict
            if verdict != verdict_on(Decimal(0)):
                deciding[row, symbol] = corrections[row]
    return Judged(item, readings, limits, verdicts, deciding), notices


def _verdict(
    value: Decimal, beyond: str, column: Column, limits: gum.Limits, correction: Decimal
) -> Verdict | None:
    """A bound has one only if every value beyond it has the same."""
    # A gap or a resistance ends at 0, whatever the correction. A temperature does not.
    is_size = value > 0 and not is_temperature(column.unit)
    floor = Decimal(0) if is_size and limits.lower == 0 else -_ENDLESS
    value = max(value + correction, floor)
    if not beyond:
        return gum.judge(value, limits)
    least, most = (value, _ENDLESS) if beyond == ">" else (floor, value)
    lower = -_ENDLESS if limits.lower is None else limits.lower
    upper = _ENDLESS if limits.upper is None else limits.upper
    if lower <= least and most <= upper:
        return "pass"
    return "fail" if least >= upper or most <= lower else None


def _corrections(
    item: Reading, readings: Readings, symbol: str, equipment: Equipment, entries: Entries
) -> dict[int, Decimal]:
    """By row. The certificate must cover the readings, but need not correct them all."""
    use, values, point = item.instrument, readings.values(symbol), readings.point
    if entries.frozen_corrections is not None:
        names = {row: str(CellName(point.key, row, symbol)) for row in values}
        return {row: Decimal(entries.frozen_corrections.get(names[row], 0)) for row in values}
    if use is None or not values:
        return {}
    equipment.check_cells(use, readings, symbol)
    column = point.table.by_symbol[symbol]
    # Nothing to measure, such as no gap at all, is within any instrument's range.
    shown = {row: value for row, value in values.items() if value and not column.difference}
    with suppress(WaitingError):
        equipment.check(use, list(shown.values()), column.unit)
        return {row: equipment.known_correction(use, at, column.unit) for row, at in shown.items()}
    return {}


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
