"""The exponential and its relatives on lanes, with no branch to stop vectorisation."""

import math

import numpy as np

from pvrepro._numba.compiling import inlined
from pvrepro._numba.lanes import Lanes, high_bits, low_bits_as_exponent, multiply_add, where_less

_LN2 = math.log(2)
# ln 2 in two parts. The first has few bits, so its product with a whole number is exact.
_LN2_HIGH, _LN2_LOW = 0.693145751953125, 1.4286068203094173e-06
# Adding this rounds to a whole number n, and leaves the exponent field of 2**(n - 1) in the
# lowest bits. Half the power stays finite up to where exp itself overflows.
_ROUNDER = 1.5 * 2.0**52 + 1022
_SERIES = tuple(2 / math.factorial(power) for power in range(13))
# 2**(r + 1) for |r| <= 1/2, to 2.2e-16: its Chebyshev interpolant, by mpmath's chebyfit.
_POWER = tuple(2 * c for c in (
    1.0, 0.69314718055995, 0.24022650695910097, 0.05550410866444772, 0.009618129107606888,
    0.0013333558230164974, 0.0001540353044173605, 1.5252657260200837e-05, 1.321544258792169e-06,
    1.0208690299958306e-07, 7.072585949269223e-09,
))  # fmt: skip
LEAST_POWER, GREATEST_POWER = -1000.0, 1024.0


@inlined
def maximum(floor: Lanes, value: Lanes) -> Lanes:
    """Return the greater of two values; NaN where ``value`` is."""
    return where_less(value, floor, floor, value)


@inlined
def minimum(ceiling: Lanes, value: Lanes) -> Lanes:
    """Return the lesser of two values; NaN where ``value`` is."""
    return where_less(ceiling, value, ceiling, value)


@inlined
def exp(x: Lanes) -> Lanes:
    """Return e**x to about 2 units in the last place. Below x = -700 it returns e**-700."""
    x = minimum(710.0, maximum(-700.0, x))
    rounded = x * (1 / _LN2) + _ROUNDER
    n = rounded - _ROUNDER
    r = x - n * _LN2_HIGH - n * _LN2_LOW  # e**x = 2**n e**r, with |r| <= ln(2) / 2
    # Odd and even powers apart: two short chains that the processor runs side by side.
    c, s = _SERIES, r * r
    even = c[2] + s * (c[4] + s * (c[6] + s * (c[8] + s * (c[10] + s * c[12]))))
    odd = c[1] + s * (c[3] + s * (c[5] + s * (c[7] + s * (c[9] + s * c[11]))))
    return (c[0] + r * (odd + r * even)) * low_bits_as_exponent(rounded)


@inlined
def exp2_of_product(left: Lanes, right: Lanes) -> Lanes:
    """Return 2**(left * right), as closely as `exp` and in two thirds of its instructions.

    The result means nothing unless the product is from `LEAST_POWER` to `GREATEST_POWER`.
    """
    rounded = multiply_add(left, right, _ROUNDER)
    r = multiply_add(left, right, _ROUNDER - rounded)
    c, s = _POWER, r * r
    even = c[2] + s * (c[4] + s * (c[6] + s * (c[8] + s * c[10])))
    odd = c[1] + s * (c[3] + s * (c[5] + s * (c[7] + s * c[9])))
    return (c[0] + r * (odd + r * even)) * low_bits_as_exponent(rounded)


@inlined
def rough_exp(x: Lanes) -> Lanes:
    """As `exp`, to a relative 4e-6."""
    x = minimum(710.0, maximum(-700.0, x))
    rounded = x * (1 / _LN2) + _ROUNDER
    c, r = _SERIES, x - (rounded - _ROUNDER) * _LN2
    series = c[0] + r * (c[1] + r * (c[2] + r * (c[3] + r * (c[4] + r * c[5]))))
    return series * low_bits_as_exponent(rounded)


@inlined
def rough_log(x: Lanes) -> Lanes:
    """Return ln x to within 0.03: a float's bits, read as an integer, are nearly its logarithm."""
    return high_bits(x) * (_LN2 / 2**20) - (1023 - 0.043) * _LN2


def _fit_omega(low: float, high: float) -> tuple[float, ...]:
    log_omega = np.linspace(low, high, 100)
    omega = np.exp(log_omega)
    return tuple(np.polynomial.polynomial.polyfit(omega + log_omega, omega, 5).tolist())


_OMEGA = _fit_omega(-4.0, 2.3)  # z from -4 to 12


@inlined
def rough_omega(z: Lanes) -> Lanes:
    """Return Wright's omega, which is Lambert's W(e**z) without the overflow, to within 0.06."""
    c = _OMEGA
    middle = c[0] + z * (c[1] + z * (c[2] + z * (c[3] + z * (c[4] + z * c[5]))))
    high = z - rough_log(z - rough_log(z))  # two turns of omega = z - ln(omega)
    return where_less(z, -4.0, 0.0, where_less(z, 12.0, middle, high))
