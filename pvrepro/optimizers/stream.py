"""Random numbers for compiled optimisers.

A stream is NumPy's SFC64 generator, bit for bit, written out so that it can be inlined. A draw
through ``numpy.random.Generator`` is a call through a pointer, and an optimiser makes up to
thirty draws for each evaluation of an objective that takes a few dozen nanoseconds.
"""

import math
from typing import Any

import numpy as np

from pvrepro._numba.compiling import inlined, step
from pvrepro._numba.records import HeldRecord, lone_record
from pvrepro._typing import Floats, Integers

Stream = Any  # to compiled code a record, which it changes in place

_STATE = np.dtype([(word, np.uint64) for word in ("a", "b", "c", "counter")])


class _Stream:
    _numba_type_ = HeldRecord("Stream", _STATE)

    def __init__(self, words: tuple[Any, ...]) -> None:
        self._record = lone_record(words, _STATE)


def new_stream(seed: int | np.random.SeedSequence | None) -> Stream:
    """Return a stream whose uniforms are those of ``Generator(SFC64(seed)).random()``."""
    return _Stream(tuple(np.random.SFC64(seed).state["state"]["state"]))


@inlined
def _bits(rng: Stream) -> np.uint64:
    a, b, c = rng.a, rng.b, rng.c
    result = a + b + rng.counter
    rng.counter += np.uint64(1)
    rng.a = b ^ (b >> np.uint64(11))
    rng.b = c + (c << np.uint64(3))
    rng.c = ((c << np.uint64(24)) | (c >> np.uint64(40))) + result
    return result


@inlined
def uniform(rng: Stream) -> float:
    """Draw from [0, 1)."""
    return np.int64(_bits(rng) >> np.uint64(11)) * 2.0**-53


@inlined
def integer(rng: Stream, count: int) -> int:
    """Draw one of 0, 1, ..., count - 1, using one uniform."""
    return int(uniform(rng) * count)


@inlined
def other(rng: Stream, count: int, first: int, second: int, third: int) -> int:
    """Draw an `integer` until it is none of three. Pass -1 for those not needed."""
    while True:
        drawn = integer(rng, count)
        if (drawn != first) & (drawn != second) & (drawn != third):
            return drawn


@step
def permute(rng: Stream, order: Integers) -> None:
    """Fill ``order`` with a random permutation of 0, 1, ..., using one uniform for each."""
    for i in range(order.size):
        j = integer(rng, i + 1)
        order[i] = order[j]
        order[j] = i


@step
def roulette(rng: Stream, cumulative: Floats) -> int:
    """Draw an index in proportion to its weight, given the weights' running sums."""
    mark = uniform(rng) * cumulative[-1]
    passed = 0
    for i in range(cumulative.size - 1):
        passed += cumulative[i] <= mark
    return passed


# Marsaglia and Tsang's ziggurat: 256 layers of equal area cover the half bell curve.
_TAIL, _LAYER_AREA = 3.654152885361009, 0.004928673233974655


def _layer_edges() -> Floats:
    edges = [_LAYER_AREA / math.exp(-(_TAIL**2) / 2), _TAIL]
    while len(edges) < 256:
        height = _LAYER_AREA / edges[-1] + math.exp(-(edges[-1] ** 2) / 2)
        edges.append(math.sqrt(-2 * math.log(height)))
    return np.array([*edges, 0.0])


_EDGES = _layer_edges()
_HEIGHTS = np.exp(-(_EDGES**2) / 2)


@inlined
def _in_a_layer(rng: Stream) -> tuple[Any, Any]:
    bits = np.int64(_bits(rng))
    layer = bits & 255
    return layer, (bits >> 11) * 2.0**-52 * _EDGES[layer]


@inlined
def normal(rng: Stream) -> float:
    """Draw from the standard normal distribution."""
    layer, x = _in_a_layer(rng)
    return x if abs(x) < _EDGES[layer + 1] else _normal_from_the_edge(rng, layer, x)


@step
def _normal_from_the_edge(rng: Stream, layer: int, x: float) -> float:
    while abs(x) >= _EDGES[layer + 1]:
        while layer == 0:
            beyond = -math.log(1 - uniform(rng)) / _TAIL
            if -2 * math.log(1 - uniform(rng)) > beyond * beyond:
                return math.copysign(_TAIL + beyond, x)
        height = _HEIGHTS[layer] + uniform(rng) * (_HEIGHTS[layer + 1] - _HEIGHTS[layer])
        if height < math.exp(-x * x / 2):
            break
        layer, x = _in_a_layer(rng)
    return x


@inlined
def cauchy(rng: Stream) -> float:
    """Draw from the standard Cauchy distribution, using one uniform."""
    return math.tan(math.pi * (uniform(rng) - 0.5))


_LEVY_SCALE = (math.gamma(2.5) * math.sin(0.75 * math.pi) / math.gamma(1.25) / 1.5 / 2**0.25) ** (
    2 / 3
)


@inlined
def levy(rng: Stream) -> float:
    """Draw a Lévy step of index 1.5 by Mantegna's method, using two normals."""
    return _LEVY_SCALE * normal(rng) * math.exp(-2 / 3 * math.log(abs(normal(rng))))
