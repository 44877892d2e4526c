"""What the benchmarks share: a row of the table, and fair timing."""

import statistics
import time
from collections.abc import Callable
from typing import NamedTuple

BUDGET = 50_000
TOGETHER = 8  # runs that evosax makes at a time


class Row(NamedTuple):
    """One measurement. The measure names the unit of ours and the peer's."""

    measure: str
    ours: float | None = None
    peer: float | None = None
    ratio: float | None = None

    def __str__(self) -> str:
        numbers = (self.ours, self.peer, self.ratio)
        cells = ["" if number is None else f"{float(f'{number:.3g}'):g}" for number in numbers]
        return f"| {' | '.join([self.measure, *cells])} |"


def seconds(*works: Callable[[], object], repeats: int = 9) -> list[float]:
    """Return each work's median wall-clock time, after one run that compiles and warms it.

    The works take turns, so that a change in the machine's speed falls on all alike.
    """
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats + 1):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]
