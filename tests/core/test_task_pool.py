"""The functions that workers run are the standard library's, so that a new process can import them."""

import multiprocessing
import operator
import os
import time
from contextlib import closing
from functools import partial
from itertools import count, takewhile

import pytest

from debugger.core import task_pool
from debugger.core.errors import Interrupt
from debugger.core.task_pool import TaskPool
from debugger.core.worker_process import Lost


@pytest.fixture
def pool(monkeypatch):
    """One whose workers have taken over."""
    monkeypatch.setattr(task_pool, "_SECONDS_ALONE", 0)
    alarms = []

    def poll():
        if alarms and time.monotonic() > alarms[0]:
            raise Interrupt

    with closing(TaskPool(operator.call, 2, poll)) as started:
        seen = {os.getpid()}
        for _, process in started.run(os.getpid for _ in takewhile(lambda _: len(seen) < 3, count())):
            seen.add(process)
            time.sleep(0.01)
        started.alarms = alarms
        yield started
    assert not multiprocessing.active_children()


def test_one_job_is_done_in_this_process():
    assert list(TaskPool(operator.call, 1, lambda: None).run([os.getpid])) == [(os.getpid, os.getpid())]


def test_each_item_gets_its_result_even_when_workers_die(pool):
    calls = [partial(operator.neg, number) for number in range(30)]
    calls[5], calls[9] = partial(os._exit, 3), partial(os._exit, 4)
    results = dict(pool.run(calls))
    assert [results[call] for call in calls] == [{5: Lost(3), 9: Lost(4)}.get(number, -number) for number in range(30)]


def test_a_slow_item_holds_up_neither_the_others_nor_polling(pool):
    results = pool.run([partial(time.sleep, 3600), partial(operator.neg, 1)])
    assert next(results)[1] == -1
    pool.alarms.append(0)
    with pytest.raises(Interrupt):
        next(results)


def test_what_a_worker_raises_is_raised(pool):
    with pytest.raises(ZeroDivisionError):
        list(pool.run([partial(operator.floordiv, 1, 0)]))
