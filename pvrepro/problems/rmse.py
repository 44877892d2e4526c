"""The two objectives, compiled: the RMSE of the implicit residual and of the exact current.

The lanes hold eight candidates at one point of the curve. A lone candidate, which an algorithm
that updates in place must evaluate by itself, has eight points in the lanes instead. Both ways
do the same arithmetic in the same order, and give the same bits.
"""

import math

import numpy as np

from pvrepro._numba.compiling import inlined, step
from pvrepro._numba.elementary import (
    GREATEST_POWER,
    LEAST_POWER,
    exp,
    exp2_of_product,
    maximum,
    rough_exp,
    rough_log,
    rough_omega,
)
from pvrepro._numba.kernel import Kernel
from pvrepro._numba.lanes import (
    WIDTH,
    Lanes,
    any_less,
    column,
    load,
    rounded_square,
    spread,
    stack_slots,
    store,
    where_less,
)
from pvrepro._typing import Floats

# The slots of a circuit. Each diode's follow those that all share.
_SOURCE, _SERIES, _SHUNT_CONDUCTANCE, _FIRST_DIODE = range(4)
_SATURATION, _STEEPNESS, _DOUBLINGS, _SCALE, _LOG_WEIGHT, _PER_DIODE = range(6)
# The numbers in the data before the curve.
_SIZE, _THERMAL_VOLTAGE, _UNIT, _LARGEST_VOLTAGE, _LARGEST_CURRENT, _HEADER = range(6)
_TILE = 32  # slots of the curve worked on at a time
_TOLERANCE = 3e-5  # on a step, in units of nNsVth. What it leaves is of the order of its cube.


def pack(voltage: Floats, current: Floats, thermal_voltage: float, current_unit: float) -> Floats:
    """Lay out a curve for the kernels, given Ns·kT/q [V] and the unit of I0 in x [A]."""
    padded = np.pad([voltage, current], [(0, 0), (0, -voltage.size % WIDTH)], mode="edge")
    header = [voltage.size, thermal_voltage, current_unit, *np.abs(padded).max(axis=1)]
    return np.concatenate([header, padded.ravel()])


@Kernel
def implicit_rmse(data: Floats, points: Floats, values: Floats) -> None:
    """The RMSE [A] with the measured current on the equation's right-hand side."""
    _rmse(data, points, values, False)


@Kernel
def exact_rmse(data: Floats, points: Floats, values: Floats) -> None:
    """The RMSE [A] of the current that solves the equation."""
    _rmse(data, points, values, True)


@inlined
def _rmse(data: Floats, points: Floats, values: Floats, exact: bool) -> None:
    size, padded = int(data[_SIZE]), (data.size - _HEADER) // 2
    slots = _FIRST_DIODE + _PER_DIODE * ((points.shape[1] - 3) // 2)
    circuit = stack_slots(slots)
    residuals = stack_slots(_TILE)
    junction = stack_slots(_TILE)
    first = 0
    while first < len(points):
        lone = len(points) - first <= 2  # too few to be worth a set of lanes
        last = first if lone else min(first + WIDTH, len(points)) - 1
        _set_circuit(circuit, points, first, last, data[_THERMAL_VOLTAGE], data[_UNIT])
        extreme = _may_leave_range(circuit, data[_LARGEST_VOLTAGE], data[_LARGEST_CURRENT])
        start, total, totals = 0, 0.0, spread(0.0)
        while start < size:
            taken = min(size - start, _TILE * WIDTH if lone else _TILE)
            count = (taken + WIDTH - 1) // WIDTH if lone else taken
            voltage, current = data[_HEADER + start :], data[_HEADER + padded + start :]
            if exact:
                _exact_residuals(circuit, voltage, current, count, lone, junction, residuals)
            else:
                _implicit_residuals(
                    circuit, voltage, current, count, lone, extreme, junction, residuals
                )
            if lone:
                for k in range(taken):
                    total += residuals[k] * residuals[k]
            else:
                for k in range(taken):
                    totals = totals + rounded_square(load(residuals, k))
            start += taken
        store(residuals, 0, spread(total) if lone else totals)
        for lane in range(last + 1 - first):
            values[first + lane] = math.sqrt(residuals[lane] / size)
        first = last + 1


@inlined
def _set_circuit(
    circuit: Floats, points: Floats, first: int, last: int, thermal_voltage: float, unit: float
) -> None:
    """Unpack x = [Iph, each I0, Rs, Rsh, each ideality] of the candidates first to last."""
    diodes = (points.shape[1] - 3) // 2
    source = column(points, first, last, 0)
    for j in range(diodes):
        saturation = column(points, first, last, 1 + j) * unit
        scale = column(points, first, last, diodes + 3 + j) * thermal_voltage
        source = source + saturation  # the "- 1" of the diode's law
        slot = _FIRST_DIODE + _PER_DIODE * j
        store(circuit, slot + _SATURATION, saturation)
        store(circuit, slot + _SCALE, scale)
        # A diode with no saturation current must not turn an overflow into 0 * inf.
        steepness = where_less(0.0, saturation, 1.0 / scale, 0.0)
        store(circuit, slot + _STEEPNESS, steepness)
        store(circuit, slot + _DOUBLINGS, steepness * (1 / math.log(2)))  # of its current, a volt
    store(circuit, _SOURCE, source)
    store(circuit, _SERIES, column(points, first, last, diodes + 1))
    store(circuit, _SHUNT_CONDUCTANCE, 1.0 / column(points, first, last, diodes + 2))


@inlined
def _may_leave_range(circuit: Floats, largest_voltage: float, largest_current: float) -> bool:
    """Say whether a diode's exponential can overflow or underflow at some measured point."""
    series, found = load(circuit, _SERIES), False
    farthest = largest_voltage + largest_current * maximum(0.0 - series, series)
    for slot in range(_FIRST_DIODE, circuit.size // WIDTH, _PER_DIODE):
        power = farthest * load(circuit, slot + _DOUBLINGS)
        found |= any_less(LEAST_POWER**2, power * power)
    return found


@inlined
def _measured(values: Floats, k: int, lone: bool) -> Lanes:
    return load(values, k) if lone else spread(values[k])


@step
def _implicit_residuals(
    circuit: Floats,
    voltage: Floats,
    current: Floats,
    count: int,
    lone: bool,
    extreme: bool,
    junction: Floats,
    residuals: Floats,
) -> None:
    source, series = load(circuit, _SOURCE), load(circuit, _SERIES)
    shunt = load(circuit, _SHUNT_CONDUCTANCE)
    for k in range(count):
        measured = _measured(current, k, lone)
        u = _measured(voltage, k, lone) + measured * series
        store(junction, k, u)
        store(residuals, k, source - measured - u * shunt)
    for slot in range(_FIRST_DIODE, circuit.size // WIDTH, _PER_DIODE):
        for k in range(count):
            u, doublings = load(junction, k), load(circuit, slot + _DOUBLINGS)
            growth = exp2_of_product(u, doublings)
            if extreme:
                growth = where_less(u * doublings, LEAST_POWER, 0.0, growth)
                growth = where_less(GREATEST_POWER, u * doublings, math.inf, growth)
            store(residuals, k, load(residuals, k) - load(circuit, slot + _SATURATION) * growth)


@step
def _exact_residuals(
    circuit: Floats,
    voltage: Floats,
    current: Floats,
    count: int,
    lone: bool,
    junction: Floats,
    residuals: Floats,
) -> None:
    """Solve U + R·D(U) = E for the junction voltage U, where D is the diodes' current.

    E and R are the Thévenin equivalent of all that is linear in the circuit. Newton's method
    gains only one nNsVth a step from far above the root, and overflows from far below it, so
    two safeguards make it converge anywhere: it starts from the one-diode closed form, which is
    within about ln(diodes) such units of the root, and Halley's correction for curvature may
    at most double a step.
    """
    source, series = load(circuit, _SOURCE), load(circuit, _SERIES)
    shunt = load(circuit, _SHUNT_CONDUCTANCE)
    divider = 1.0 / (1.0 + series * shunt)
    resistance, offset = series * divider, source * series * divider
    steepest = spread(0.0)
    for slot in range(_FIRST_DIODE, circuit.size // WIDTH, _PER_DIODE):
        steepness = load(circuit, slot + _STEEPNESS)
        weight = resistance * load(circuit, slot + _SATURATION) * steepness
        store(circuit, slot + _LOG_WEIGHT, rough_log(weight))
        steepest = maximum(steepest, steepness)
    tolerance = _TOLERANCE**2 / (steepest * steepest)

    for k in range(count):
        thevenin = _measured(voltage, k, lone) * divider + offset
        drop = spread(0.0)
        for slot in range(_FIRST_DIODE, circuit.size // WIDTH, _PER_DIODE):
            z = load(circuit, slot + _LOG_WEIGHT) + thevenin * load(circuit, slot + _STEEPNESS)
            drop = maximum(drop, load(circuit, slot + _SCALE) * rough_omega(z))
        store(junction, k, thevenin - drop)

    # Steps that are sure to be needed can use a cheaper exponential.
    for _ in range(1 if circuit.size == (_FIRST_DIODE + _PER_DIODE) * WIDTH else 2):
        for k in range(count):
            u, thevenin = load(junction, k), _measured(voltage, k, lone) * divider + offset
            store(junction, k, u + _newton_step(circuit, u, thevenin, resistance, True)[0])

    for _ in range(50):
        largest = spread(0.0)
        for k in range(count):
            u, thevenin = load(junction, k), _measured(voltage, k, lone) * divider + offset
            change, diode = _newton_step(circuit, u, thevenin, resistance, False)
            residual = source - (u + change) * shunt - diode - _measured(current, k, lone)
            store(residuals, k, residual)
            # A lane that has converged stays put, so its value does not depend on its neighbours.
            store(junction, k, where_less(tolerance, change * change, u + change, u))
            largest = maximum(change * change, largest)
        if not any_less(tolerance, largest):
            break


@inlined
def _newton_step(
    circuit: Floats, u: Lanes, thevenin: Lanes, resistance: Lanes, rough: bool
) -> tuple[Lanes, Lanes]:
    """Return the step [V] from a junction voltage, and the diodes' current [A] after it."""
    diode = slope = bend = spread(0.0)
    for slot in range(_FIRST_DIODE, circuit.size // WIDTH, _PER_DIODE):
        steepness = load(circuit, slot + _STEEPNESS)
        growth = rough_exp(u * steepness) if rough else exp(u * steepness)
        term = load(circuit, slot + _SATURATION) * growth
        diode, slope, bend = (
            diode + term,
            slope + term * steepness,
            bend + term * steepness * steepness,
        )
    shortfall, gain = thevenin - u - resistance * diode, 1.0 + resistance * slope
    halley = maximum(0.5 * gain * gain, gain * gain + shortfall * (0.5 * resistance) * bend)
    change = shortfall * gain / halley
    return change, diode + change * (slope + 0.5 * change * bend)
