"""The equivalent circuit of a cell or module, with any number of diodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pvrepro._checks import InputError, require_celsius, require_integer, require_number
from pvrepro._typing import Floats
from pvrepro.models.constants import CODATA_2018

PerDiode = float | Sequence[float] | Floats
_GRID = np.linspace(0, 1, 65)


@dataclass(frozen=True)
class KeyPoints:
    """Short circuit, open circuit and the maximum power point, in A, V and W."""

    i_sc: float
    v_oc: float
    i_mp: float
    v_mp: float
    p_mp: float


@dataclass(frozen=True)
class DiodeModel:
    r"""A current source, diodes and a shunt in parallel, behind a series resistance.

    .. math::

        I = I_{ph} - \sum_j I_{0,j} \left(e^{U/a_j} - 1\right) - \frac{U}{R_{sh}},
        \qquad U = V + I R_s

    Parameters
    ----------
    photocurrent : float
        :math:`I_{ph}` [A], at least 0.
    saturation_current : float or sequence of float
        :math:`I_0` [A] of each diode, at least 0.
    resistance_series : float
        :math:`R_s` [Ω], at least 0.
    resistance_shunt : float
        :math:`R_{sh}` [Ω], above 0. It may be infinite.
    nNsVth : float or sequence of float
        :math:`a` [V] of each diode: ideality times cells in series times thermal voltage.
    """

    photocurrent: float
    saturation_current: PerDiode
    resistance_series: float
    resistance_shunt: float
    nNsVth: PerDiode

    def __post_init__(self) -> None:
        for name in ("photocurrent", "resistance_series"):
            object.__setattr__(self, name, require_number(name, getattr(self, name), minimum=0))
        for name in ("saturation_current", "nNsVth"):
            given = np.ravel(getattr(self, name)).tolist()
            values = tuple(require_number(name, value, minimum=0) for value in given)
            object.__setattr__(self, name, values[0] if len(values) == 1 else values)
        if self.resistance_shunt != np.inf:
            shunt = require_number("resistance_shunt", self.resistance_shunt, minimum=0)
            object.__setattr__(self, "resistance_shunt", shunt)
        for name in ("resistance_shunt", "nNsVth"):
            if not np.all(getattr(self, name)):
                raise InputError(f"{name} must be above 0, not {getattr(self, name)}")
        if self.diodes == 0 or self.diodes != self.diode_voltages.size:
            raise InputError(
                "saturation_current and nNsVth need one value for each diode, "
                f"but have {self.diodes} and {self.diode_voltages.size}"
            )

    @classmethod
    def from_cell(
        cls,
        photocurrent: float,
        saturation_current: PerDiode,
        resistance_series: float,
        resistance_shunt: float,
        ideality: PerDiode,
        *,
        temperature: float = 25.0,
        cells_in_series: int = 1,
        cells_in_parallel: int = 1,
    ) -> "DiodeModel":
        """Return the model of an array of equal cells, from one cell's parameters.

        Currents are in A, resistances in Ω and the temperature in °C.
        """
        series = require_integer("cells_in_series", cells_in_series, minimum=1)
        parallel = require_integer("cells_in_parallel", cells_in_parallel, minimum=1)
        celsius = require_celsius(temperature)
        return cls(
            photocurrent * parallel,
            np.multiply(saturation_current, parallel),
            resistance_series * series / parallel,
            resistance_shunt * series / parallel,
            np.multiply(ideality, series * CODATA_2018.thermal_voltage(celsius)),
        )

    @property
    def diodes(self) -> int:
        """The number of diodes."""
        return self.saturation_currents.size

    @property
    def saturation_currents(self) -> Floats:
        """``saturation_current`` [A] as an array, also for one diode."""
        return np.array(self.saturation_current, dtype=float, ndmin=1)

    @property
    def diode_voltages(self) -> Floats:
        """``nNsVth`` [V] as an array, also for one diode."""
        return np.array(self.nNsVth, dtype=float, ndmin=1)

    def current(self, voltage: ArrayLike) -> Any:
        """Return the current [A] that solves the circuit's equation at each voltage [V]."""
        if voltage is None:  # NumPy would make it NaN
            raise InputError("voltage must be a number or an array of numbers, not None")
        voltage = np.asarray(voltage, dtype=float)
        series = self.resistance_series
        if series == 0:
            return self._junction(voltage)[0][()]
        junction = self._solve(series, 1.0, voltage)
        current, conductance = self._junction(junction)
        # A last Newton step, taken in the current, cancels the rounding error of the voltage.
        return ((current + conductance * (junction - voltage)) / (1 + conductance * series))[()]

    def implicit_current(self, voltage: ArrayLike, current: ArrayLike) -> Any:
        """Return the equation's right-hand side [A] at measured voltages [V] and currents [A].

        Many papers call this the calculated current. It solves the equation only where it
        equals ``current``.
        """
        junction = np.add(voltage, np.multiply(current, self.resistance_series))
        return self._junction(junction)[0][()]

    def key_points(self) -> KeyPoints:
        """Return ``i_sc``, ``v_oc``, ``i_mp``, ``v_mp`` and ``p_mp``, in A, V and W."""
        if self.photocurrent == 0:
            return KeyPoints(0.0, 0.0, 0.0, 0.0, 0.0)
        if not self._live_diodes and self.resistance_shunt == np.inf:
            raise InputError("with no saturation current and no shunt, Voc is infinite")
        v_oc = float(self._solve(1.0, 0.0, np.zeros(())))

        # Find the junction voltage at which the power stops rising, on ever finer grids. scipy's
        # root finders are slow to import, and every `pvrepro fit` comes here.
        low, high, series = 0.0, v_oc, self.resistance_series
        for _ in range(9):  # 64**9 parts of Voc are below rounding
            junction = low + (high - low) * _GRID
            current, conductance = self._junction(junction)
            voltage = junction - current * series
            rising = current * (1 + conductance * series) > voltage * conductance
            last = max(int(rising[:-1].sum()) - 1, 0)
            low, high = junction[last : last + 2]
        v_mp = float(voltage[last])
        i_sc, i_mp = self.current([0.0, v_mp]).tolist()
        return KeyPoints(i_sc, v_oc, i_mp, v_mp, i_mp * v_mp)

    def to_pvlib(self) -> dict[str, Any]:
        """Return the keywords of pvlib's ``singlediode`` and ``i_from_v``. One diode only."""
        if self.diodes != 1:
            raise InputError(f"pvlib models one diode, and this model has {self.diodes}")
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def _live_diodes(self) -> list[tuple[float, float]]:
        pairs = zip(self.saturation_currents, self.diode_voltages, strict=True)
        return [(saturation, scale) for saturation, scale in pairs if saturation > 0]

    def _junction(self, voltage: Any) -> tuple[Any, Any]:
        """Return the current [A] that leaves the junction at a voltage, and its -dI/dU [S]."""
        with np.errstate(over="ignore", invalid="ignore"):
            current = self.photocurrent - voltage / self.resistance_shunt
            conductance = 1 / self.resistance_shunt
            for saturation, scale in self._live_diodes:
                exponent = voltage / scale
                diode = np.where(
                    exponent < 700,
                    saturation * np.expm1(exponent),
                    np.exp(exponent + np.log(saturation)),  # exp alone would overflow
                )
                current = current - diode
                conductance = conductance + (diode + saturation) / scale
        return np.asarray(current), conductance

    def _solve(self, resistance: float, coupling: float, voltage: Floats) -> Floats:
        """Solve ``coupling * (U - voltage) = resistance * I(U)`` for the junction voltage U.

        The equation is convex in U, so Newton's method descends to the root from any point
        above it. Letting each branch in turn carry the whole current gives such points, the
        lowest of them close to the root. Unlike Lambert W's argument, nothing here overflows.
        """
        drive = np.maximum(coupling * voltage + resistance * self.photocurrent, 0.0)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            junction = drive / (coupling + resistance / self.resistance_shunt)
            for saturation, scale in self._live_diodes:
                log_ratio = np.log(drive) - np.log(resistance) - np.log(saturation)
                junction = np.minimum(junction, scale * np.logaddexp(0.0, log_ratio))
            for _ in range(100):
                current, conductance = self._junction(junction)
                excess = coupling * (junction - voltage) - resistance * current
                change = excess / (coupling + resistance * conductance)
                junction = junction - change
                if not np.any(np.abs(change) > 1e-13 * np.abs(junction)):
                    break
        return junction
