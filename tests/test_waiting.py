"""Ctrl-C on Windows only sets a flag, and wakes no thread. So does ``interrupt_main`` anywhere."""

import _thread
import signal
import threading
from types import SimpleNamespace

import pytest

from pvrepro._waiting import map_on_threads
from pvrepro.publishing.execution import Kernels
from pvrepro.studies.threads import Threads


class Job(SimpleNamespace):
    __hash__ = object.__hash__


WAITS = {
    "map": lambda work: list(map_on_threads(work, [0], 2)),
    "chapters": lambda work: Kernels().each(work, [None]),
    "study": lambda work: Threads(2).compute([(Job(is_compiled=True, compute=work), [0])], print),
}


@pytest.mark.parametrize("wait", WAITS)
def test_an_interrupt_is_noticed_while_the_work_goes_on(wait):
    noticed, in_time = threading.Event(), []

    def on_interrupt(*_):
        noticed.set()
        raise KeyboardInterrupt

    def work(_):
        noticed.wait(0.2)  # until the main thread is asleep
        _thread.interrupt_main()
        in_time.append(noticed.wait(30))

    handler = signal.signal(signal.SIGINT, on_interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            WAITS[wait](work)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert in_time == [True]


def test_results_keep_their_order_and_an_error_is_raised_in_its_place():
    results = map_on_threads(lambda x: 6 // x, [1, 2, 3, 0, 6], 2)
    assert [next(results) for _ in range(3)] == [6, 3, 2]
    with pytest.raises(ZeroDivisionError):
        next(results)
