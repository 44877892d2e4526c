"""The lean pipeline against numba's own."""

import numba
import numpy as np
import pytest

from pvrepro._numba.pipeline import Lean


def in_a_loop(x):
    total = 0.0
    for k in range(x.size):
        total += max(x[k], 0.1) ** 2 / (k + 1)
    return total


def with_arrays(x):
    return (x * x + 1.0)[3]


def with_a_comprehension(x):
    return max([value * value for value in x])


@pytest.mark.parametrize("function", [in_a_loop, with_arrays, with_a_comprehension])
def test_it_gives_the_same_bits(function):
    x = np.random.default_rng(1).normal(size=50)
    lean = numba.njit(pipeline_class=Lean)(function)(x)
    assert lean == numba.njit(function)(x)
    assert lean == pytest.approx(function(x), rel=1e-14)


def test_what_was_compiled_under_one_option_is_not_used_under_another():
    def divide(a, b):
        """Only its overload runs."""

    @numba.extending.overload(divide)
    def _(a, b):
        return lambda a, b: a / b

    def caller(**options):
        return numba.njit(pipeline_class=Lean, **options)(lambda a, b: divide(a, b))

    plain, fast = caller(), caller(fastmath=True)
    assert plain(1.0, 4.0) == fast(1.0, 4.0) == 0.25
    assert "fdiv fast" not in plain.inspect_llvm(plain.signatures[0])
    assert "fdiv fast" in fast.inspect_llvm(fast.signatures[0])
