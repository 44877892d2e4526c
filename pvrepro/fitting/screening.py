"""Refusing curves that cannot be fitted, with the reason."""

import numpy as np

from pvrepro._checks import InputError
from pvrepro._typing import Floats
from pvrepro.datasets.curve import Curve
from pvrepro.fitting.box import Box, greatest, least
from pvrepro.fitting.multistart import Multistart

_FAINT = 0.01  # of the largest current: less may be a meter's offset, or stray light
_LOWEST_VOC = 0.02  # of the highest voltage: less is an offset on a resistor
_SCALES = (1e-30, 1e30)  # of volts and amperes; far enough inside the range of floats


def current_unit(curve: Curve) -> str:
    """Return "A", or "A/cm2" for a curve read from a file of current densities."""
    return getattr(curve, "current_unit", "A")


def resistance_unit(curve: Curve) -> str:
    """Return the unit of a voltage divided by the curve's current."""
    return "Ω" if current_unit(curve) == "A" else "Ω cm2"


def scatter(voltage: Floats, current: Floats) -> float:
    """Return a robust estimate of the noise [A], from points sorted by voltage.

    It is the median distance of a point from the chord between its neighbours, scaled to be the
    standard deviation of independent Gaussian noise.
    """
    span = voltage[2:] - voltage[:-2]
    share = (voltage[1:-1] - voltage[:-2]) / np.where(span > 0, span, 1.0)
    misses = np.abs(current[1:-1] - current[:-2] - share * (current[2:] - current[:-2]))
    return 1.21 * _lower_median(misses)


def sorted_points(curve: Curve, parameters: int) -> tuple[Floats, Floats]:
    """Return the points by rising voltage, if they are enough and of a size to be fitted."""
    order = curve.voltage.argsort(kind="stable")
    voltage, current = curve.voltage[order], curve.current[order]
    distinct = 1 + np.count_nonzero(voltage[1:] > voltage[:-1])
    if distinct <= parameters:
        raise InputError(
            f"too few points: {parameters} parameters need at least {parameters + 1} different "
            f"voltages, and there are {distinct}"
        )
    largest = max(greatest(current), -least(current))
    if largest == 0:
        raise InputError("dead curve: the current is zero at every voltage")
    for name, size in (("voltage", max(voltage.item(-1), -voltage.item(0))), ("current", largest)):
        if not _SCALES[0] < size < _SCALES[1]:
            raise InputError(f"the largest {name} is {size:g}: give it in volts and amperes")
    return voltage, current


def require_fittable(curve: Curve, diodes: int) -> None:
    """Raise `InputError` unless the curve is long enough and delivers power."""
    if (status := getattr(curve, "status", "ok")) != "ok":  # a file can say that a sweep is dark
        raise InputError(status)
    voltage, current = sorted_points(curve, parameters=2 * diodes + 3)
    largest = max(greatest(current), -least(current))
    # Most curves are plainly lit: over half their points lie on a plateau that reaches past 0 V.
    half = current.size // 2
    if least(current[: half + 1]) > 0.5 * largest and voltage[half] > _LOWEST_VOC * voltage[-1] > 0:
        return

    noise = scatter(voltage, current)
    if current[-1] - current[0] > max(0.5 * largest, 10 * noise):
        raise InputError(
            "reversed sign: the current rises with the voltage, but must be positive where the "
            "device delivers power; change its sign"
        )

    forward = current[voltage > 0]
    delivering = forward[forward > 0]
    if delivering.size:
        photocurrent = _lower_median(forward[: (delivering.size + 1) // 2])
        # The knee of a coarse sweep is not noise, so noise alone cannot outvote a steady sign.
        steady = delivering.size >= 0.9 * forward.size or photocurrent > 3 * noise
        reach = voltage[-forward.size :][forward > 0][-1] / voltage[-1]
        if steady and reach > _LOWEST_VOC and _is_resolved(curve, photocurrent, largest):
            return

    middle = np.interp(voltage[-1] / 2, voltage, current)
    if voltage[-1] > 0 and -current[-1] > max(-3 * middle, 10 * noise):
        raise InputError(
            "dark curve: the diode conducts but next to no power is delivered, "
            "so the device is unlit or dead; --dark fits such a curve"
        )
    raise InputError(
        "dead curve: no power is delivered above the noise, "
        "so the device is dark, shorted or not in contact"
    )


def _is_resolved(curve: Curve, photocurrent: float, largest: float) -> bool:
    """Say whether the photocurrent is large, or at least stands well clear of a fit's error."""
    if photocurrent > _FAINT * largest:
        return True
    if photocurrent < 1e-6 * largest:
        return False
    squares = Multistart(curve, "exact").best(Box.of_curve(curve, 1))[-1]
    return photocurrent > 20 * np.sqrt(squares / len(curve))


def _lower_median(values: Floats) -> float:
    middle = (values.size - 1) // 2
    return float(np.partition(values, middle)[middle])
