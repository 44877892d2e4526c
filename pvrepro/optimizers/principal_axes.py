"""The eigenvectors of a population's covariance matrix, by Jacobi's method.

LAPACK chooses its code by the processor, so a seed would give other runs on another machine.
"""

import math

import numpy as np

from pvrepro._numba.compiling import allocating, inlined, step
from pvrepro._typing import Floats

_MOST_SWEEPS = 30  # convergence is quadratic, and takes about six
_NEGLIGIBLE = 1e-15  # a correlation that counts as none


@allocating
def principal_axes(points: Floats, axes: Floats) -> None:
    """Fill the columns of ``axes`` with orthonormal, uncorrelated directions of the points."""
    size = points.shape[1]
    mean, scatter = np.zeros(size), np.zeros((size, size))
    for i in range(len(points)):
        for j in range(size):
            mean[j] += points[i, j] / len(points)
    for j in range(size):
        for k in range(j + 1):
            total = 0.0
            for i in range(len(points)):
                total += (points[i, j] - mean[j]) * (points[i, k] - mean[k])
            scatter[j, k] = scatter[k, j] = total
            axes[j, k] = axes[k, j] = j == k
    for _ in range(_MOST_SWEEPS):
        done = True
        for p in range(size):
            for q in range(p):
                if scatter[p, q] ** 2 > _NEGLIGIBLE**2 * abs(scatter[p, p] * scatter[q, q]):
                    _rotate(scatter, axes, p, q)
                    done = False
        if done:
            break


@step
def _rotate(scatter: Floats, axes: Floats, p: int, q: int) -> None:
    """Turn axes p and q in their plane until their covariance is zero."""
    ratio = (scatter[q, q] - scatter[p, p]) / (
        2 * scatter[p, q]
    )  # the cotangent of twice the angle
    tangent = math.copysign(1.0, ratio) / (abs(ratio) + math.sqrt(1 + ratio * ratio))
    cosine = 1 / math.sqrt(1 + tangent * tangent)
    sine = tangent * cosine
    for k in range(len(axes)):
        scatter[k, p], scatter[k, q] = _turned(scatter[k, p], scatter[k, q], cosine, sine)
        axes[k, p], axes[k, q] = _turned(axes[k, p], axes[k, q], cosine, sine)
    for k in range(len(axes)):
        scatter[p, k], scatter[q, k] = _turned(scatter[p, k], scatter[q, k], cosine, sine)
    scatter[p, q] = scatter[q, p] = 0.0


@inlined
def _turned(x: float, y: float, cosine: float, sine: float) -> tuple[float, float]:
    return cosine * x - sine * y, sine * x + cosine * y


@step
def onto_axes(points: Floats, axes: Floats, turned: Floats) -> None:
    """Write each point's coordinates along the axes: Z = XQ."""
    for i in range(len(points)):
        for k in range(len(axes)):
            total = 0.0
            for j in range(len(axes)):
                total += points[i, j] * axes[j, k]
            turned[i, k] = total


@step
def from_axes(turned: Floats, axes: Floats, point: Floats) -> None:
    """Undo `onto_axes` for one point."""
    for j in range(len(axes)):
        total = 0.0
        for k in range(len(axes)):
            total += turned[k] * axes[j, k]
        point[j] = total
