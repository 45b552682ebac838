"""Each script runs in a new interpreter, since a fork is safe only where there are no threads."""

import subprocess
import sys
import textwrap

import pytest

from tests.installation import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only gunicorn's workers fork")

OPENING = """
import os, signal, time
import labuncert.presentation.layout_process as module
from labuncert.presentation.layout_process import layout_process

module.PATIENCE_SECONDS = 50  # the other tests may leave it no spare time

def where(job=b""):
    return (b"here" if os.getpid() == caller else b"there") + job

def fail():
    raise ValueError("no such font")

caller = os.getpid()
layout_process.start()
"""


def printed(script):
    # The output ends only when both processes have closed it, so an orphan would time out.
    command = [sys.executable, "-u", "-c", OPENING + textwrap.dedent(script)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60).stdout


def test_work_is_done_elsewhere_until_that_process_dies():
    script = """
        print(layout_process.call(where).decode())
        layout_process.process.kill()
        print(layout_process.call(where).decode(), layout_process.call(where).decode())
    """
    first, later = printed(script).splitlines()
    assert first.startswith("there")
    assert later == "here here"


def test_a_failure_reaches_the_caller_and_the_process_goes_on():
    script = """
        try:
            layout_process.call(fail)
        except ValueError as error:
            print(error, layout_process.call(where).decode())
    """
    assert printed(script).startswith("no such font there")


def test_it_ends_with_a_worker_that_is_killed():
    script = """
        print(layout_process.call(where).decode())
        os.kill(caller, signal.SIGKILL)
    """
    assert printed(script).startswith("there")


def test_a_process_that_gets_no_time_is_not_waited_for_and_its_late_answer_is_dropped():
    script = """
        patience, module.PATIENCE_SECONDS = module.PATIENCE_SECONDS, 0.05
        os.kill(layout_process.process.pid, signal.SIGSTOP)
        print(*(layout_process.call(where, name).decode() for name in (b"1", b"2")))
        module.PATIENCE_SECONDS = patience
        os.kill(layout_process.process.pid, signal.SIGCONT)
        while (answer := layout_process.call(where, b"3")) == b"here3":
            time.sleep(0.01)
        print(answer.decode())
    """
    assert printed(script).splitlines() == ["here1 here2", "there3"]
