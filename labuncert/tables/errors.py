"""Refusals of a single cell and of a whole table."""

from collections.abc import Sequence
from dataclasses import dataclass

from labuncert.text import Message, RefusalError, message


class CellError(RefusalError):
    """Text that is not the number or date it should be. The caller knows where it stands."""


@dataclass(frozen=True)
class Problem:
    """A fault in a table, with the address of its cell if it has one."""

    cause: Message
    address: str = ""

    @property
    def reason(self) -> Message:
        if not self.address:
            return self.cause
        return message("Cell %(address)s: %(cause)s", address=self.address, cause=self.cause)

    def __str__(self) -> str:
        return str(self.reason)


class TableError(RefusalError):
    """A file or pasted block that is refused. `reason` gives the first of its `problems`."""

    def __init__(self, problems: Message | Sequence[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, Message) else tuple(problems)
        reason = self.problems[0].reason
        if len(self.problems) > 1:
            reason = message(
                "%(first)s (Further problems: %(count)s.)",
                first=reason,
                count=len(self.problems) - 1,
            )
        super().__init__(reason)
