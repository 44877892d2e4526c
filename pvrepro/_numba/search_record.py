"""The compiled side of an optimiser's `Search`: its record, its accounts and its methods."""

from typing import Any

import numpy as np
from numba.extending import overload_attribute, overload_method, register_model

from pvrepro._numba.compiling import compiled, inlined, step
from pvrepro._numba.kernel import call_kernel, floats_at
from pvrepro._numba.lanes import stack_slots
from pvrepro._numba.records import HeldRecord, Unaliased
from pvrepro._typing import Floats

# Compiled code sees a search as this record. It holds its arrays by address and length, so that
# using it counts no references.
_ARRAYS = ("data", "lower", "upper", "best", "checkpoints", "history", "targets", "first_hits")
_COUNTS = ("kernel", "used", "budget", "checkpoints_passed", "targets_hit")
RECORD = np.dtype(
    [
        *((f"{name}_{part}", np.int64) for name in _ARRAYS for part in ("at", "size")),
        *((name, np.int64) for name in _COUNTS),
        ("best_value", np.float64),
    ]
)


class SearchType(HeldRecord):
    def __init__(self) -> None:
        super().__init__("Search", RECORD)


@compiled
def evaluate_from_python(search: Any, points: Floats, values: Floats) -> None:
    _evaluate_all(search, points, values)


@step
def _evaluate_all(search: Any, points: Floats, values: Floats) -> None:
    if points.shape[1] != search.lower_size or values.size < len(points):
        raise ValueError("points need one column a coordinate, and values one place a point")
    used = search.used
    count = min(len(points), search.budget - used)
    call_kernel(search.kernel, floats_at(search.data_at, search.data_size), points, count, values)
    best_value, gains = search.best_value, 0
    for i in range(count):  # most generations gain nothing, and need only this vectorised pass
        values[i] = _finite_or_worst(values[i])
        gains += values[i] < best_value
    for i in range(count if gains or used == 0 else 0):
        if values[i] < search.best_value or used + i == 0:
            _record(search, points[i], values[i], used + i + 1)
    search.used += count
    for i in range(count, len(points)):
        values[i] = np.inf


@step
def _evaluate(search: Any, point: Floats) -> float:
    if point.size != search.lower_size:
        raise ValueError("the point does not have the problem's number of coordinates")
    if search.used >= search.budget:
        return np.inf
    values = stack_slots(1)
    call_kernel(search.kernel, floats_at(search.data_at, search.data_size), point, 1, values)
    search.used += 1
    value = _finite_or_worst(values[0])
    if value < search.best_value or search.used == 1:
        _record(search, point, value, search.used)
    return value


@inlined
def _finite_or_worst(value: float) -> float:
    return value if abs(value) < np.inf else np.inf


@step
def _record(search: Any, point: Floats, value: float, evaluation: int) -> None:
    lower, upper, best = search.lower, search.upper, search.best
    for j in range(point.size):
        if not lower[j] <= point[j] <= upper[j]:
            return
    checkpoints = floats_at(search.checkpoints_at, search.checkpoints_size)
    history = floats_at(search.history_at, search.history_size)
    while checkpoints[search.checkpoints_passed] < evaluation:  # the last is the budget
        history[search.checkpoints_passed] = search.best_value
        search.checkpoints_passed += 1
    targets = floats_at(search.targets_at, search.targets_size)
    first_hits = floats_at(search.first_hits_at, search.first_hits_size)
    while search.targets_hit < targets.size and value <= targets[search.targets_hit]:
        first_hits[search.targets_hit] = evaluation
        search.targets_hit += 1
    for j in range(point.size):
        best[j] = point[j]
    search.best_value = value


register_model(SearchType)(Unaliased)

_INLINE = {"forceinline": True, "error_model": "numpy", "_nrt": True}
_PROPERTIES = {
    "lower": lambda search: floats_at(search.lower_at, search.lower_size),
    "upper": lambda search: floats_at(search.upper_at, search.upper_size),
    "best": lambda search: floats_at(search.best_at, search.best_size),
    "running": lambda search: search.used < search.budget,
    "progress": lambda search: search.used / search.budget,
}


def _add_property(name: str) -> None:
    overload_attribute(SearchType, name, jit_options=_INLINE)(lambda search: _PROPERTIES[name])


for _name in _PROPERTIES:
    _add_property(_name)
overload_method(SearchType, "evaluate", jit_options=_INLINE)(
    lambda search, point: lambda search, point: _evaluate(search, point)
)
overload_method(SearchType, "evaluate_all", jit_options=_INLINE)(
    lambda search, points, values: (
        lambda search, points, values: _evaluate_all(search, points, values)
    )
)
