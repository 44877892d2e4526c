"""The local search of the fit: variable projection with a trust region, in compiled code.

With u = V + I Rs, the circuit of m diodes obeys

    F = Iph - G u - sum_k I0_k (exp(b_k u) - 1) - I = 0,

where G = 1/Rsh and b = 1/nNsVth. A *point* here is [Iph, G, I0_1..I0_m, Rs, ln b_1..ln b_m].
F is linear in its first 2 + m entries, so only the last 1 + m are searched.

The implicit residual is F at the measured current. The exact one is, to first order about an
*anchor* current, (anchor - measured) + F(anchor) * weight, with weight = -1 / (dF/dI). With the
measured current as anchor and a weight of one, the same lines serve both.
"""

import numpy as np

from pvrepro._numba.compiling import allocating, compiled, compiled_step, step
from pvrepro._numba.elementary import exp, maximum, rough_log
from pvrepro._numba.lanes import (
    WIDTH,
    any_less,
    load,
    spread,
    stack_slots,
    stack_zeros,
    store,
    total,
    where_less,
)
from pvrepro._typing import Floats, Integers
from pvrepro.fitting.linear import solve_normal

LARGEST_EXPONENT = 690.0  # beyond it, a saturation current that fits is not a normal float
_TOLERANCE = 1e-13  # stop when a step promises less than this share of the sum of squares
_NEAR = 0.02  # of the scales of Rs and ln b, and of the sum of squares: two aims are then one

# Rows of the array that holds a curve and the model's state on it. Points are worked on eight
# at a time, so the last is repeated to fill the lanes; a repeat is not *present*.
# Presence multiplies a point's residual, so it is also how a point is given more or less say.
_VOLTAGE, _MEASURED, _PRESENT, _ANCHOR, _WEIGHT = range(5)


@step
def _linear_step(
    state: Floats, point: Floats, limits: Floats, radius: float, share: float, moved: Floats
) -> float:
    """Write to `moved` the point that minimises the linearised residual.

    With a `radius` of zero only the linear parameters move (the projection), and `share` is
    the part of the anchor's error that they try to remove. Otherwise Rs and each ln b move too,
    by at most `radius` times their scale (the Gauss-Newton step). Returns the promised fall in
    the sum of squares, or -1 where the exponentials are out of range.
    """
    diodes = (point.size - 3) // 2
    linear = 2 + diodes
    size = point.size if radius > 0.0 else linear
    series = point[linear]
    tops, top = stack_slots(1), 0.0
    store(tops, 0, spread(0.0))
    for i in range(state.shape[1] // WIDTH):
        junction = load(state[_VOLTAGE], i) + load(state[_ANCHOR], i) * series
        store(tops, 0, maximum(junction, load(tops, 0)))
    for lane in range(WIDTH):
        top = max(top, tops[lane])

    work = stack_zeros(5, point.size)
    lower, upper, x, unit, rate = work[0], work[1], work[2], work[3], work[4]
    for j in range(point.size):
        unit[j] = 1.0
    for k in range(diodes):
        rate[k] = np.exp(point[linear + 1 + k])
        if rate[k] * top > LARGEST_EXPONENT:
            return -1.0
        unit[2 + k] = np.exp(-rate[k] * top)  # so that the unknown is the diode's largest current

    gram = stack_zeros(size + 1, size + 1)
    _normal_equations(state, point, rate, unit, top, share, gram)

    for j in range(size):
        low, high = limits[0, j], limits[1, j]
        if radius == 0.0:
            lower[j], upper[j], x[j] = low / unit[j], high / unit[j], point[j] / unit[j]
            x[j] = min(x[j], max(lower[j], limits[2, 0]))  # a moved exponent can inflate it
        elif j >= linear:
            reach = radius * limits[2, j]
            lower[j], upper[j] = max(low - point[j], -reach), min(high - point[j], reach)
        elif j >= 2 and point[j] > 0.0:  # along the valley it is ln I0 that moves steadily
            lower[j] = point[j] / unit[j] * np.log(low / point[j])
            upper[j] = point[j] / unit[j] * np.log(high / point[j])
        else:
            lower[j], upper[j] = (low - point[j]) / unit[j], (high - point[j]) / unit[j]
    promise = solve_normal(gram, lower, upper, x)

    for j in range(point.size):
        value = point[j]
        if radius > 0.0 and j >= linear:
            value += x[j]
        elif radius == 0.0 and j < linear:
            value = x[j] * unit[j]
            if x[j] <= lower[j] or x[j] >= upper[j]:
                value = limits[0, j] if x[j] <= lower[j] else limits[1, j]
        moved[j] = min(max(value, limits[0, j]), limits[1, j])
    return max(promise, 0.0)


@step
def _normal_equations(
    state: Floats, point: Floats, rate: Floats, unit: Floats, top: float, share: float, gram: Floats
) -> None:
    """Multiply each two columns of the linearised problem. The last column is its target."""
    diodes, size = (point.size - 3) // 2, len(gram) - 1
    linear = 2 + diodes
    row, sums = stack_slots(size + 1), stack_slots(gram.size)
    for j in range(size + 1):
        for k in range(j + 1):
            store(sums, j * size + k, spread(0.0))
    for i in range(state.shape[1] // WIDTH):
        anchor, weight = load(state[_ANCHOR], i), load(state[_WEIGHT], i)
        junction = load(state[_VOLTAGE], i) + anchor * point[linear]
        store(row, 0, weight)
        store(row, 1, 0.0 - weight * junction)
        circuit = point[0] - point[1] * junction - anchor
        conductance = spread(point[1])
        for k in range(diodes):
            growth = exp(rate[k] * (junction - top))
            store(row, 2 + k, weight * (unit[2 + k] - growth))
            if size > linear:
                diode = point[2 + k] / unit[2 + k] * growth
                circuit = circuit - (diode - point[2 + k])
                conductance = conductance + diode * rate[k]
                store(row, linear + 1 + k, -rate[k] * weight * diode * junction)
        error = share * (anchor - load(state[_MEASURED], i)) * load(state[_PRESENT], i)
        if size > linear:
            store(row, linear, 0.0 - weight * anchor * conductance)
            store(row, size, 0.0 - error - weight * circuit)
        else:
            store(row, size, weight * anchor - error)
        for j in range(size + 1):
            for k in range(j + 1):
                store(sums, j * size + k, load(sums, j * size + k) + load(row, j) * load(row, k))
    for j in range(size + 1):
        for k in range(j + 1):
            gram[j, k] = gram[k, j] = total(load(sums, j * size + k))


@step
def _sum_of_squares(
    state: Floats, point: Floats, exact: bool, solved: Floats, to_beat: float
) -> float:
    """Return the objective, and write the anchors and weights of `point` to `solved`.

    It gives up, and returns inf, as soon as the sum passes `to_beat`.
    """
    diodes = (point.size - 3) // 2
    series = point[2 + diodes]
    rate, fastest = stack_zeros(1, diodes)[0], 0.0
    for k in range(diodes):
        if point[2 + k] > 0.0:
            rate[k] = np.exp(point[3 + diodes + k])
            fastest = max(fastest, rate[k])
    squares = 0.0
    for i in range(state.shape[1] // WIDTH - 1, -1, -1):  # from the knee, where errors are largest
        current, change, slope = load(state[_ANCHOR], i), spread(0.0), spread(1.0)
        for _ in range(200):  # Newton's method on F, which is concave and falls with I
            junction = load(state[_VOLTAGE], i) + current * series
            change = point[0] - point[1] * junction - current
            conductance = spread(point[1])
            for k in range(diodes):
                diode = point[2 + k] * exp(rate[k] * junction)
                change = change - (diode - point[2 + k])
                conductance = conductance + diode * rate[k]
            if not exact:
                break
            slope = 1.0 + series * conductance
            change = change / slope
            climb = fastest * series * change
            if not any_less(1e-16, climb * climb):  # what this step leaves is below rounding
                break
            damped = rough_log(1.0 + climb) / (fastest * series)  # lest a long climb overflow
            current = current + where_less(1.0, climb, damped, change)
        else:
            return np.inf
        present = load(state[_PRESENT], i)
        store(solved[_ANCHOR], i, current + change if exact else current)
        store(solved[_WEIGHT], i, present / slope)
        residual = (current - load(state[_MEASURED], i) + change) * present
        squares += total(residual * residual)
        if not squares < to_beat:
            return np.inf
    return squares


@step
def _same_minimum(found: Floats, group: int, aim: Floats, limits: Floats, expected: float) -> int:
    """Return the first group whose minimum a step aims at, in place and in value, or else `group`.

    Minima of several diodes can lie close together, so they are never taken for the same.
    """
    for k in range(group if aim.size == 5 else 0):
        if (
            abs(aim[3] - found[k, 3]) < _NEAR * limits[2, 3]
            and abs(aim[4] - found[k, 4]) < _NEAR * limits[2, 4]
            and abs(expected - found[k, 5]) < _NEAR * found[k, 5]
        ):
            return k
    return group


def workspace(points: int) -> Floats:
    """Return the room that `descend` needs for a curve: two states, padded to whole lanes."""
    return np.empty((2, 5, points + -points % WIDTH))


_workspace = allocating(workspace)


@compiled_step
def descend(
    curve: Floats,
    exact: bool,
    limits: Floats,
    starts: Floats,
    steps: int,
    found: Floats,
    states: Floats,
) -> int:
    """Descend to a local minimum from the best start of each group.

    With one diode, a descent ends as soon as it heads for a minimum that an earlier one found.

    Parameters
    ----------
    curve : ndarray, shape (2 or 3, points)
        Voltages [V], currents [A], and optionally a factor for each point's residual.
    exact : bool
        Whether the objective is the exact one.
    limits : ndarray, shape (3, 3 + 2 m)
        The lowest point, the highest point, and the scale of each entry.
    starts : ndarray, shape (groups, members, 1 + m)
        Values of Rs and each ln b.
    steps : int
        The most Gauss-Newton steps of one descent.
    found : ndarray, shape (groups, 4 + 2 m)
        Receives each group's minimum, followed by its sum of squares [A²].
    states : ndarray
        The curve's `workspace`.

    Returns
    -------
    int
        Evaluations used: one for each pass of the model over the curve, and one for each
        column of derivatives.
    """
    size, points = limits.shape[1], curve.shape[1]
    linear = size - starts.shape[2]
    state, other = states[0], states[1]
    work = stack_zeros(3, size)
    point, stepped, trial = work[0], work[1], work[2]
    members = starts.shape[1]
    evaluations = 0
    for group in range(starts.shape[0]):
        for i in range(state.shape[1]):
            source = i if i < points else points - 1
            state[_VOLTAGE, i] = other[_VOLTAGE, i] = curve[0, source]
            state[_MEASURED, i] = other[_MEASURED, i] = state[_ANCHOR, i] = curve[1, source]
            present = (i < points) * (curve[2, source] if len(curve) > 2 else 1.0)
            state[_PRESENT, i] = other[_PRESENT, i] = state[_WEIGHT, i] = present
        for j in range(size):
            trial[j] = limits[0, j]
        best, radius, share, promise, same = np.inf, 1.0, 1.0, 0.0, group

        for turn in range(members + steps):
            starting = turn < members
            if starting:
                for j in range(size):
                    value = trial[j] if j < linear else starts[group, turn, j - linear]
                    stepped[j] = min(max(value, limits[0, j]), limits[1, j])
            else:
                if best == np.inf or radius < 1e-13 or share < 1e-4:
                    break
                if turn == members:
                    best = _sum_of_squares(state, point, exact, state, np.inf)
                    evaluations += 1
                promise = _linear_step(state, point, limits, radius, 1.0, stepped)
                evaluations += size + 1
                if not promise > _TOLERANCE * best:
                    break
                same = _same_minimum(found, group, stepped, limits, best - promise)
                if same < group:
                    break

            cost = np.inf
            if _linear_step(state, stepped, limits, 0.0, share, trial) >= 0.0:
                cost = _sum_of_squares(state, trial, exact, other, best)
            evaluations += linear + 1

            if not starting:
                length = 0.0
                for j in range(linear, size):
                    length = max(length, abs(stepped[j] - point[j]) / limits[2, j])
                if best - cost > 0.7 * promise:
                    radius = min(max(radius, 2.0 * length), 2.0)
                elif best - cost < 0.25 * promise:
                    radius = 0.4 * length if length > 0.0 else radius
                # The exact objective is not quite linear in the linear parameters, so if
                # short steps fail too, the projection is what overshoots.
                if cost < best:
                    share = min(2.0 * share, 1.0)
                elif length < 1e-4:
                    share *= 0.25
            if cost < best:
                best = cost
                for j in range(size):
                    point[j] = trial[j]
                if not starting:
                    state, other = other, state

        for j in range(size):
            found[group, j] = point[j] if same == group else found[same, j]
        found[group, size] = best if same == group else found[same, size]
    return evaluations


@compiled
def descend_each(
    curves: Floats,
    sizes: Integers,
    exact: bool,
    limits: Floats,
    starts: Floats,
    steps: int,
    found: Floats,
    evaluations: Integers,
) -> None:
    """`descend` on curves that are flattened and laid end to end. Other arrays gain an axis."""
    first = 0
    for k in range(sizes.size):
        curve = curves[first : first + 2 * sizes[k]].reshape(2, sizes[k])
        states = _workspace(sizes[k])
        evaluations[k] = descend(curve, exact, limits[k], starts[k], steps, found[k], states)
        first += curve.size
