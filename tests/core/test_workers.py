"""The functions that workers run are the standard library's, so that a new process can import them."""

import multiprocessing
import operator
import os
import select
import signal
import subprocess
import sys
import time
from contextlib import closing, suppress
from functools import partial

import pytest

from debugger.core.worker_process import Lost
from debugger.core.workers import map_in_order
from engines.errors import LdbgError

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses pipes and signals as POSIX has them")
FOREVER = partial(time.sleep, 3600)


def negations(count):
    return [partial(operator.neg, number) for number in range(count)]


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("count", [0, 1, 101])
def test_results_come_in_order(jobs, count):
    assert list(map_in_order(operator.neg, range(count), jobs)) == [-number for number in range(count)]


@posix_only
def test_only_the_items_that_dead_workers_held_are_lost():
    # Batches have 6 items here, so these are first, in the middle, side by side and last in theirs.
    killing = {0, 8, 9, 17, 99}
    calls = negations(100)
    for index in killing:
        calls[index] = partial(signal.raise_signal, signal.SIGKILL)
    calls[50] = partial(os._exit, 3)
    expected = [Lost(-9) if index in killing else Lost(3) if index == 50 else -index for index in range(100)]
    assert list(map_in_order(operator.call, calls, 2)) == expected
    assert [Lost(-9).describe(), Lost(3).describe()] == ["was killed by SIGKILL", "ended with status 3"]


def test_a_worker_that_is_killed_between_items_loses_nothing():
    results = map_in_order(operator.call, [os.getpid, *negations(7)], 2)
    idle = next(results)
    worker = next(child for child in multiprocessing.active_children() if child.pid == idle)
    worker.kill()
    worker.join()
    assert list(results) == [0, -1, -2, -3, -4, -5, -6]


class FatalToUnpickle:
    def __reduce__(self):
        return os._exit, (7,)


def test_workers_that_cannot_start_are_not_replaced_for_ever():
    with pytest.raises(LdbgError, match="no worker process starts: the last ended with status 7"):
        list(map_in_order(FatalToUnpickle(), range(10), 2))


def test_an_error_is_raised_in_its_turn():
    results = map_in_order(int, ["1", "2", "three", "4"], 2)
    assert [next(results), next(results)] == [1, 2]
    with pytest.raises(ValueError, match="three"):
        next(results)
    assert not multiprocessing.active_children()


def test_busy_workers_end_when_the_consumer_stops():
    with closing(map_in_order(operator.call, [int, FOREVER, FOREVER], 2)) as results:
        assert (next(results), len(multiprocessing.active_children())) == (0, 2)
    assert not multiprocessing.active_children()


BUSY_PARENT = """
from debugger.core.workers import map_in_order
try:
    list(map_in_order(exec, ["import os, time; os.write(1, b'.'); time.sleep(3600)"] * 2, 2))
except KeyboardInterrupt:
    raise SystemExit(130)
"""


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", -15), ("SIGKILL", -9)])
def test_busy_workers_end_quietly_with_their_parent(name, status):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", BUSY_PARENT], bufsize=0, start_new_session=True, **pipes) as parent:
        try:
            for _ in range(2):
                assert select.select([parent.stdout], [], [], 60)[0]
                assert parent.stdout.read(1) == b"."
            # A terminal sends Ctrl-C to the whole group.
            (os.killpg if name == "SIGINT" else os.kill)(parent.pid, getattr(signal, name))
            # The workers hold both pipes, which therefore end only when every worker has.
            assert (parent.communicate(timeout=60), parent.returncode) == ((b"", b""), status)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(parent.pid, signal.SIGKILL)
