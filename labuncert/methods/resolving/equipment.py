"""The run's instruments by role, with a note of each certificate used and each refusal."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import Any

from labuncert.instruments.models import Certificate
from labuncert.instruments.resolving import InstrumentError, Standing
from labuncert.methods.blanks import Use
from labuncert.methods.definition import Definition
from labuncert.methods.resolving.entries import Entries
from labuncert.methods.resolving.findings import Notice, Readings, Standard
from labuncert.methods.resolving.settings import WaitingError
from labuncert.text import message


class Equipment:
    def __init__(self, definition: Definition, entries: Entries) -> None:
        self._definition = definition
        self._standings = entries.instruments
        self._used: dict[Certificate, dict[str, None]] = {}
        self.notices: list[Notice] = []

    @property
    def standards(self) -> tuple[Standard, ...]:
        return tuple(Standard(each, tuple(keys)) for each, keys in self._used.items())

    @property
    def certificates(self) -> frozenset[Certificate]:
        drifts = (standing.drift_certificates for standing in self._standings.values())
        return frozenset(self._used).union(*drifts)

    def check_chosen(self) -> None:
        """Say at once what is wrong with an instrument, before any reading is taken with it."""
        for role, standing in self._standings.items():
            try:
                for parameter in self._definition.parameters_by_role.get(role, ()):
                    standing.certificate(parameter)
            except InstrumentError as error:
                self._note(Notice(error.reason, is_fault=True, role=role))

    def check_cells(self, use: Use, readings: Readings, symbol: str) -> None:
        """Mark each reading that the certificate does not cover, where it stands."""
        standing, column = self._standings.get(use.role), readings.point.table.by_symbol[symbol]
        if standing is None or column.difference or self._is_unfit(use.role):
            return
        for row, value in readings.values(symbol).items():
            try:
                standing.check(use.parameter, [value] if value else [], column.unit)
            except InstrumentError as error:
                self._note(Notice(error.reason, True, readings.point, row, symbol, role=use.role))

    def check(self, use: Use, readings: Sequence[Decimal], unit: str) -> None:
        with self._using(use) as standing:
            standing.check(use.parameter, readings, unit)

    def correction(self, use: Use, reading: Decimal, unit: str) -> Decimal:
        with self._using(use) as standing:
            return standing.correction(use.parameter, reading, unit)

    def sources(
        self, use: Use, term: str, readings: Sequence[Decimal], unit: str
    ) -> list[dict[str, Any]]:
        """With no readings, the largest anywhere on the certificate."""
        with self._using(use) as standing:
            return standing.sources(use.parameter, term, readings, unit)

    def known_correction(self, use: Use, reading: Decimal, unit: str) -> Decimal:
        with self._using(use) as standing:
            return standing.known_correction(use.parameter, reading, unit)

    def reads_below_zero(self, use: Use) -> bool:
        """False while the instrument is not chosen or not fit, which is said elsewhere."""
        with suppress(InstrumentError, KeyError):
            return self._standings[use.role].reads_below_zero(use.parameter)
        return False

    def beyond_mpe(self, use: Use, readings: Sequence[Decimal], unit: str) -> list[Decimal]:
        with self._using(use) as standing:
            return standing.beyond_mpe(use.parameter, readings, unit)

    @contextmanager
    def _using(self, use: Use) -> Iterator[Standing]:
        standing = self._standings.get(use.role)
        if standing is None:
            name = self._definition.role(use.role).name
            reason = message("Choose the instrument for “%(role)s”.", role=name)
            self._note(Notice(reason, is_fault=False, role=use.role))
            raise WaitingError(reason)
        try:
            self._used.setdefault(standing.certificate(use.parameter), {})[use.parameter] = None
            yield standing
        except InstrumentError as error:
            self._note(Notice(error.reason, is_fault=True, role=use.role))
            raise WaitingError(error.reason) from None

    def _is_unfit(self, role: str) -> bool:
        return any(each.role == role and each.point is None for each in self.notices)

    def _note(self, notice: Notice) -> None:
        """What has been said at a cell is not said again of the instrument."""
        said = (each for each in self.notices if notice.point is None or each == notice)
        if not any(each.message == notice.message for each in said):
            self.notices.append(notice)
