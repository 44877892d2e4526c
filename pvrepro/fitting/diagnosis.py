"""Saying what is wrong with a curve that no diode model describes.

Whatever its parameters, a diode model's current falls with the voltage, and ever more steeply:
it is concave. Steps, an S shape and a plateau each break that rule in their own way.
"""

import numpy as np
from numpy.typing import NDArray

from pvrepro._typing import Floats, Integers
from pvrepro.datasets.curve import Curve
from pvrepro.fitting.key_points import has_knee
from pvrepro.fitting.screening import current_unit, scatter

_BINS = 200  # a longer curve is averaged down to this many points
_SHALLOWEST_DENT = 0.015  # with the generating part of the curve scaled to a unit square
_POOR_FIT = 0.02  # RMSE, as a share of the short-circuit current
_POOR_DARK_FIT = 0.1  # relative RMSE


def diagnose(curve: Curve, residuals: Floats) -> list[str]:
    """Return one sentence for each fault of the curve, given the exact residuals [A] of its fit."""
    _, voltage, current, i_sc = _in_sweep_order(curve)
    noise = scatter(voltage, current)

    faults = []
    if clipped := _plateau_length(voltage, current, i_sc):
        faults.append(
            f"compliance plateau: the current stays at {current[-1]:.3g} {current_unit(curve)} "
            f"from {voltage[-clipped]:.4g} V up, which is the instrument's limit and not the "
            f"device; remove those {clipped} points and fit again"
        )
    kept = slice(len(curve) - clipped)
    if 2 * np.abs(residuals).max() > _SHALLOWEST_DENT * i_sc:  # else it is too near a concave one
        faults += _dents(*binned(voltage[kept], current[kept]), i_sc)
    if faults:
        return faults

    rmse = float(np.sqrt(np.mean(residuals**2)))
    if rmse > _POOR_FIT * i_sc:
        size = f"{rmse / i_sc:.1%} of the short-circuit current"
        if rmse > 2 * noise:
            return [f"poor fit: the model misses the curve by {size}, which noise cannot explain"]
        return [f"scatter: the points spread by {size}; is it noise, or two sweeps in one curve?"]
    if not has_knee(curve):
        return ["no knee: the sweep ends before the current falls, so it says little of the diode"]
    return []


def diagnose_dark(relative_rmse: float) -> list[str]:
    """As `diagnose`, for a dark curve."""
    if relative_rmse <= _POOR_DARK_FIT:
        return []
    return [
        f"poor fit: the model misses the dark current by {relative_rmse:.0%} of itself; "
        "try more --diodes, or a --voltage-range without breakdown or noise"
    ]


def on_plateau(curve: Curve, dark: bool = False) -> NDArray[np.bool_]:
    """Say which points are held at the instrument's current limit, at the top of the sweep."""
    order, voltage, current, i_sc = _in_sweep_order(curve)
    if dark:  # it has no short-circuit current to measure a fall against
        i_sc = -0.2 * float(current.min())
    held = np.zeros(len(curve), bool)
    held[order[len(curve) - _plateau_length(voltage, current, i_sc) :]] = True
    return held


def _in_sweep_order(curve: Curve) -> tuple[Integers, Floats, Floats, float]:
    """Return the order of rising voltage, the points in it, and the short-circuit current."""
    order = np.lexsort((-curve.current, curve.voltage))
    voltage, current = curve.voltage[order], curve.current[order]
    return order, voltage, current, float(current[voltage >= 0].max(initial=0.0))


def _plateau_length(voltage: Floats, current: Floats, i_sc: float) -> int:
    """Return how many points at the top of the sweep are held at one current."""
    if current[-1] > 0.1 * i_sc:
        return 0
    level = np.abs(current - current[-1]) <= 0.002 * np.ptp(current)
    length = int(np.argmin(level[::-1]))
    if length < 2 or length > current.size - 3:
        return 0
    # A sweep that lingers at open circuit is level too, but there the voltage stops as well.
    width = voltage[-1] - voltage[-length]
    before = np.interp(voltage[-length] - width, voltage, current)
    fall = before - current[-length]
    is_wide = width > 0.005 * np.ptp(voltage)
    is_abrupt = fall > max(10 * np.ptp(current[-length:]), 0.05 * i_sc)
    return length if is_wide and is_abrupt else 0


def binned(voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """Average sorted points in narrow bins of voltage, which also merges repeated voltages."""
    bins = np.round((voltage - voltage[0]) / np.ptp(voltage) * _BINS)
    _, index, counts = np.unique(bins, return_inverse=True, return_counts=True)
    return np.bincount(index, voltage) / counts, np.bincount(index, current) / counts


def concave_envelope(x: Floats, y: Floats) -> Floats:
    """Return the lowest concave curve on or above the points, at their rising ``x``.

    scipy's isotonic regression of the slopes gives the same, but is slow to import.
    """
    corners: list[tuple[float, float]] = []
    for right, height in zip(x.tolist(), y.tolist(), strict=True):
        while len(corners) > 1:
            (left, base), (middle, top) = corners[-2:]
            if (top - base) * (right - left) > (height - base) * (middle - left):
                break
            corners.pop()
        corners.append((right, height))
    return np.interp(x, *np.transpose(corners))


def _dents(voltage: Floats, current: Floats, i_sc: float) -> list[str]:
    """Describe the places where the curve sags below its concave envelope."""
    delivering = (voltage > 0) & (current > 0)
    if voltage.size < 6 or not delivering.any():
        return []
    x, y = voltage / voltage[delivering][-1], current / i_sc
    envelope = concave_envelope(x, y)
    slopes = np.diff(envelope) / np.diff(x)
    # Measured at right angles, or an error of voltage on the steep part would look deep.
    depth = (envelope - y) / np.hypot(1.0, np.append(slopes, slopes[-1]))
    flicker = np.max(y - np.minimum.accumulate(y))
    threshold = _SHALLOWEST_DENT + max(1.2 * flicker, 5 * scatter(x, y))

    touching = np.flatnonzero(depth < 1e-9)
    deepest = [part[np.argmax(depth[part])] for part in np.split(np.arange(x.size), touching[1:])]
    steps: list[str] = []
    kinks: list[str] = []
    rises: list[str] = []
    for point in (point for point in deepest if depth[point] > threshold):
        # After a step the curve is level again while it still delivers, then has another knee.
        later = (x >= x[point]) & (y > 0)
        fall = -np.diff(y[later]) / np.diff(x[later])
        second_knee = fall.size > 1 and fall[-1] > max(2 * fall.min(), 0.5 * y[point])
        kind = rises if x[point] <= 0 else steps if y[point] > 0.05 and second_knee else kinks
        kind.append(f"{voltage[point]:.3g} V")

    descriptions = (
        (steps, "steps: the current drops and levels off near {}, as when bypass diodes conduct "
                "under partial shade or mismatch"),
        (kinks, "S shape: the curve bends the wrong way near {}, as with a barrier at a contact "
                "or a device that drifts during the sweep"),
        (rises, "reverse breakdown: the current climbs steeply below {}"),
    )  # fmt: skip
    return [
        text.format(" and ".join(places)) + "; no diode model has this shape"
        for places, text in descriptions
        if places
    ]
