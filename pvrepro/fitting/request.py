"""What a caller asks of a fit, checked once for a whole batch."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, TypeVar

from pvrepro._checks import InputError, require_choice, require_integer, require_number
from pvrepro.datasets.curve import Curve

MOST_DIODES = 5

_Curve = TypeVar("_Curve", bound=Curve)


@dataclass(frozen=True)
class Request:
    """The arguments of `fit`, in one form each. Make one with `checked`."""

    diodes: int = 1
    objective: str = "exact"
    voltage_range: tuple[float, float] | None = None
    ideality: tuple[float, ...] | None = None
    irradiance: float | None = None
    area: float | None = None
    dark: bool = False

    @classmethod
    def checked(
        cls,
        diodes: Any = None,
        objective: Any = None,
        *,
        voltage_range: Any = None,
        ideality: Any = None,
        irradiance: Any = None,
        area: Any = None,
        dark: Any = False,
    ) -> "Request":
        """Return the request, or raise `InputError` for the first argument that is wrong."""
        if diodes is objective is voltage_range is ideality is irradiance is area is None and (
            dark is False
        ):
            return _USUAL  # nothing to check, and a fit is short enough for it to show
        if ideality is not None:
            ideality = _idealities(ideality)
            diodes = len(ideality) if diodes is None else diodes
        diodes = require_integer("diodes", 1 if diodes is None else diodes, 1, MOST_DIODES)
        if ideality is not None and len(ideality) != diodes:
            raise InputError(
                f"give one ideality for each diode: there are {len(ideality)} for {diodes}"
            )
        objective = "exact" if objective is None else objective
        require_choice("objective", objective, ("exact", "implicit"))
        require_choice("value of dark", dark, (False, True))
        if dark and irradiance is not None:
            raise InputError("a dark curve has no efficiency: give --dark or --irradiance")
        return cls(
            diodes,
            objective,
            None if voltage_range is None else _limits(voltage_range),
            ideality,
            _positive("the irradiance in W/m²", irradiance),
            _positive("the area in cm²", area),
            bool(dark),
        )

    def within_range(self, curve: _Curve) -> _Curve:
        """Return the curve's points from the lowest voltage asked for to the highest."""
        if self.voltage_range is None:
            return curve
        low, high = self.voltage_range
        kept = (low <= curve.voltage) & (curve.voltage <= high)
        if not kept.any():
            raise InputError(
                f"too few points: none lies in --voltage-range {low:g} {high:g}, as the sweep "
                f"goes from {curve.voltage.min():.4g} to {curve.voltage.max():.4g} V"
            )
        return replace(curve, voltage=curve.voltage[kept], current=curve.current[kept])


_USUAL = Request()


def _items(given: Any) -> list[Any]:
    """Return the items of a sequence, or of a text such as "1,2", which a notebook may be given."""
    if isinstance(given, str):
        try:
            return [float(item) for item in given.strip("()[] ").replace(",", " ").split()]
        except ValueError:
            return [given]
    return list(given) if isinstance(given, Iterable) else [given]


def _idealities(given: Any) -> tuple[float, ...]:
    values = tuple(require_number("an ideality", n, 0.1, 100) for n in _items(given))
    if not values or len(set(values)) < len(values):
        raise InputError(f"give a different ideality for each diode, such as 1,2, not {given!r}")
    return values


def _limits(given: Any) -> tuple[float, float]:
    items = _items(given)
    if len(items) == 2 and all(item is None or isinstance(item, Real) for item in items):
        low = -math.inf if items[0] is None else float(items[0])
        high = math.inf if items[1] is None else float(items[1])
        if low < high:
            return low, high
    raise InputError(f"the voltage range must be two numbers in V, the lower first, not {given!r}")


def _positive(name: str, value: Any) -> float | None:
    if value is not None and not require_number(name, value) > 0:
        raise InputError(f"{name} must be above 0, not {value!r}")
    return None if value is None else float(value)
