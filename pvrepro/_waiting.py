"""Waiting for threads so that Ctrl-C can end it. On Windows it cannot end a wait for a lock."""

from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_SECONDS_ASLEEP = 0.1


def as_finished(futures: Collection[Future[_Result]]) -> Iterator[Future[_Result]]:
    """Do what ``concurrent.futures.as_completed`` does, but wake now and then."""
    finished: SimpleQueue[Future[_Result]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    for _ in range(len(futures)):
        found = None
        while found is None:
            with suppress(Empty):
                found = finished.get(timeout=_SECONDS_ASLEEP)
        yield found


def map_on_threads(
    function: Callable[[_Item], _Result], items: Iterable[_Item], threads: int
) -> Iterator[_Result]:
    """Yield the results in order. An error or an interrupt cancels what has not begun."""
    pool = ThreadPoolExecutor(threads)
    try:
        waiting = [pool.submit(function, item) for item in items][::-1]
        while waiting:
            yield next(as_finished([waiting.pop()])).result()
    finally:
        pool.shutdown(cancel_futures=True)
