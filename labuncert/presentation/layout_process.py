"""A process beside each web worker that lays out its PDFs, in spare processor time.

A layout holds the interpreter's lock for about half a second. In the worker itself, that would
delay the live preview of everyone who is typing there.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

_NICENESS = 10
PATIENCE_SECONDS = 5.0


class LayoutProcess:
    """The calling process does the work itself if this one is not started, dead or too slow.

    It is too slow when the machine has no time to spare.
    """

    def __init__(self) -> None:
        self.process: BaseProcess | None = None
        self._pipe: Connection | None = None
        self._turn = threading.Lock()
        self._is_late = False

    def start(self) -> None:
        """Forks, so it must be called before any thread starts or any font is loaded."""
        self._pipe, far_end = multiprocessing.Pipe()
        self.process = multiprocessing.get_context("fork").Process(
            target=_serve, args=(far_end, self._pipe), daemon=True
        )
        self.process.start()
        far_end.close()

    def call(self, work: Callable[..., bytes], *arguments: Any) -> bytes:
        result: bytes | None = None
        with self._turn:
            if self._pipe is not None:
                try:
                    result = self._ask(self._pipe, (work, arguments))
                except (OSError, EOFError):
                    self._pipe = None
        # Work that failed there fails again here, where its traceback reaches the log.
        return work(*arguments) if result is None else result

    def _ask(self, pipe: Connection, job: object) -> bytes | None:
        if self._is_late:
            if not pipe.poll():
                return None
            pipe.recv()  # it answers an earlier job
        pipe.send(job)
        self._is_late = not pipe.poll(PATIENCE_SECONDS)
        return None if self._is_late else pipe.recv()


def _serve(pipe: Connection, workers_end: Connection) -> None:
    workers_end.close()  # or the worker's death would not close the pipe
    os.nice(_NICENESS)
    # Only under this policy does Linux count our core as free when it wakes a web worker.
    with suppress(AttributeError, OSError):
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    signal.set_wakeup_fd(-1)
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGQUIT:
        signal.signal(number, signal.SIG_DFL)
    with suppress(OSError, EOFError):
        while True:
            work, arguments = pipe.recv()
            try:
                result = work(*arguments)
            except Exception:
                result = None
            pipe.send(result)


layout_process = LayoutProcess()
