"""The region that a fit searches, in the fit's own coordinates."""

import math
from dataclasses import dataclass

import numpy as np

from pvrepro._checks import InputError
from pvrepro._typing import Floats
from pvrepro.datasets.curve import Curve
from pvrepro.models.constants import CODATA_2018
from pvrepro.models.diode import DiodeModel
from pvrepro.problems.diode import DiodeProblem

# Limits of (highest voltage) / nNsVth. Silicon at open circuit has about 20, GaAs about 40.
_SOFTEST_KNEE, _SHARPEST_KNEE = 0.5, 200.0


@dataclass(frozen=True, eq=False)
class Box:
    """Limits of the point [Iph, G, I0_1..I0_m, Rs, ln b_1..ln b_m]; G = 1/Rsh, b = 1/nNsVth."""

    lower: Floats
    upper: Floats

    @classmethod
    def of_curve(cls, curve: Curve, diodes: int, dark: bool = False) -> "Box":
        """Return a box made from the curve's own scales, wider than any real device needs."""
        voltage = greatest(curve.voltage)
        current = -least(curve.current) if dark else greatest(curve.current)
        softest, sharpest = math.log(_SOFTEST_KNEE / voltage), math.log(_SHARPEST_KNEE / voltage)
        lower = [0.0] * (3 + diodes) + [softest] * diodes
        upper = [math.inf] * (2 + diodes) + [2 * voltage / current] + [sharpest] * diodes
        upper[0] = 0.0 if dark else upper[0]
        return cls(np.array(lower), np.array(upper))

    @classmethod
    def of_problem(cls, problem: DiodeProblem) -> "Box":
        """Return the problem's box."""
        m, low, high = problem.diodes, problem.lower, problem.upper
        if (low[1:] < 0).any() or high[m + 2] <= 0 or (high[m + 3 :] <= 0).any():
            raise InputError(
                "the box must have no negative saturation current, resistance or ideality, "
                "and must allow a positive shunt resistance and ideality"
            )

        def corner(direct: Floats, inverse: Floats) -> Floats:
            with np.errstate(divide="ignore"):
                rates = -np.log(inverse[m + 3 :] * problem.series_thermal_voltage)
                return np.array([direct[0], 1 / inverse[m + 2], *direct[1 : m + 2], *rates])

        return cls(corner(low, high), corner(high, low))

    @property
    def diodes(self) -> int:
        return (self.lower.size - 3) // 2

    def with_diode_voltages(self, nNsVth: Floats) -> "Box":
        """Return the box with each diode's nNsVth [V] fixed."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[-self.diodes :] = upper[-self.diodes :] = -np.log(nNsVth)
        return Box(lower, upper)

    def first(self, diodes: int) -> "Box":
        """Return the box of the first few diodes."""
        if diodes == self.diodes:
            return self
        rs = 2 + self.diodes
        kept = [*range(2 + diodes), *range(rs, rs + 1 + diodes)]
        return Box(self.lower[kept], self.upper[kept])


def least(values: Floats) -> float:
    """Return ``values.min()``, but sooner on a short curve."""
    return values.item(values.argmin())


def greatest(values: Floats) -> float:
    """Return ``values.max()``, likewise."""
    return values.item(values.argmax())


def series_thermal_voltage(curve: Curve) -> float | None:
    """Return kT/q [V] times the cells in series, if the curve has both."""
    if curve.cells_in_series is None or curve.temperature is None:
        return None
    return curve.cells_in_series * CODATA_2018.thermal_voltage(curve.temperature)


def model_at(point: Floats) -> DiodeModel:
    """Return the circuit at a point of a box."""
    photocurrent, conductance, *rest = point.tolist()
    m = len(rest) // 2
    saturation, voltages = rest[:m], [math.exp(-rate) for rate in rest[m + 1 :]]
    return DiodeModel(
        photocurrent=photocurrent,
        saturation_current=saturation[0] if m == 1 else tuple(saturation),
        resistance_series=rest[m],
        resistance_shunt=1 / conductance if conductance else math.inf,
        nNsVth=voltages[0] if m == 1 else tuple(voltages),
    )


def problem_vector(problem: DiodeProblem, point: Floats) -> Floats:
    """Return a point of the problem's box in the problem's own order and units."""
    m = problem.diodes
    shunt = 1 / point[1] if point[1] else math.inf
    ideality = np.exp(-point[m + 3 :]) / problem.series_thermal_voltage
    x = np.array([point[0], *point[2 : m + 3], shunt, *ideality])
    for limit in (problem.lower, problem.upper):  # undo the rounding of 1/x and exp(ln x)
        x = np.where(np.isclose(x, limit, rtol=1e-14, atol=0), limit, x)
    return np.clip(x, problem.lower, problem.upper)
