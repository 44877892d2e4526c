"""The objective of `peer_problem` in plain numba. It does not need pvrepro."""

import math

import numba
import numpy as np

from benchmarks.peer_problem import CURRENT, THERMAL_VOLTAGE, VOLTAGE


@numba.njit("float64(float64[::1])", error_model="numpy")
def rmse(x: np.ndarray) -> float:
    """Return the implicit RMSE [A], or a large number in place of one that is not finite."""
    steepness, conductance, total = 1 / (x[4] * THERMAL_VOLTAGE), 1 / x[3], 0.0
    for k in range(VOLTAGE.size):
        junction = VOLTAGE[k] + CURRENT[k] * x[2]
        model = x[0] - x[1] * (math.exp(junction * steepness) - 1) - junction * conductance
        total += (model - CURRENT[k]) ** 2
    return math.sqrt(total / VOLTAGE.size) if total < math.inf else 1e100
