"""The global search of the fit: where descents start, and how diodes are added one by one."""

import math
from itertools import combinations

import numpy as np

from pvrepro._checks import InputError
from pvrepro._typing import Floats
from pvrepro.datasets.curve import Curve
from pvrepro.fitting.box import Box, greatest, least
from pvrepro.fitting.descent import LARGEST_EXPONENT, descend, descend_each, workspace
from pvrepro.fitting.request import MOST_DIODES as MOST_DIODES

_SKETCH_POINTS = 200  # a longer curve is explored on up to this many points, and finished on all
_EXPLORING_STEPS, _FINISHING_STEPS = 40, 400
_RATES = 16  # values of ln b at which a further diode is tried
_KEPT = 3  # distinct minima that are carried forward
_SERIES_FACTORS = (0.6, 1.25, 1.6, 2.2)  # by which a minimum's Rs is changed, to look for another
_SAME = 1e-9  # sums of squares this close count as one minimum

# Starts for one diode, as shares of the ranges of Rs and ln b. Each band of ln b gets a descent.
_SERIES_SHARES = np.array([0.0, 0.03, 0.1, 0.25, 0.5, 0.8])
_GRID = np.array(
    [[(rs, rate) for rate in band for rs in _SERIES_SHARES]
     for band in np.linspace(0.04, 0.96, 8).reshape(4, 2)]
)  # fmt: skip


class Multistart:
    """Minimises one objective on one curve, and counts the evaluations.

    A *minimum* here is a point of a `Box` followed by its sum of squares. Any `weights`
    multiply the residuals, one for each point.
    """

    def __init__(self, curve: Curve, objective: str, weights: Floats | None = None) -> None:
        self.nfev = 0
        self._exact = objective == "exact"
        # Sorted, so that the order of the points cannot change the result.
        order = np.lexsort((curve.current, curve.voltage))
        self._points = np.array([curve.voltage[order], curve.current[order]])
        if weights is not None:
            self._points = np.vstack([self._points, weights[order]])
        self._sketch = self._points
        if len(curve) > _SKETCH_POINTS:
            # Half are spread by voltage, lest a crowd of points elsewhere hide the knee.
            voltage, shares = self._points[0], np.linspace(0, 1, _SKETCH_POINTS // 2)
            spread = np.searchsorted(voltage[:-1], voltage[0] + shares * np.ptp(voltage))
            chosen = np.union1d((shares * (len(curve) - 1)).astype(int), spread)
            self._sketch = np.ascontiguousarray(self._points[:, chosen])
        first, last = self._points.item(0, 0), self._points.item(0, -1)
        low, high = least(curve.current), greatest(curve.current)
        self._voltage = max(last, 0.0) or -first or 1.0
        self._current = max(high, -low) or 1.0
        self._rounding = 1e-13 * (self._current if weights is None else 1.0)  # of one residual
        # The model's slope -dV/dI exceeds Rs everywhere, so the chord's slope is a ceiling.
        self._chord = ((last - first) or self._voltage) / ((high - low) or self._current)

    def best(self, box: Box, explored: Floats | None = None) -> Floats:
        """Return the lowest minimum found in the box, going on from `explore_together` if given."""
        stage = box.first(1)
        if explored is None:
            explored = self._descend(stage, self._grid(stage), self._sketch, _FINISHING_STEPS)
        minima = _distinct(explored)
        if self._sketch is not self._points:
            minima = self.polish(stage, minima[:, 3:-1])
        for diodes in range(2, box.diodes + 1):
            minima = self._add_diode(box.first(diodes), minima)
        if not math.isfinite(minima[0, -1]):
            raise InputError(
                "the diode's exponential overflows everywhere in the box; "
                "check cells_in_series and the limits of the ideality"
            )
        return minima[0] if box.diodes == 1 else _in_order(minima[0], box)

    @staticmethod
    def explore_together(searches: list["Multistart"], boxes: list[Box]) -> Floats:
        """Make the first descents of several searches of one objective, in one compiled call.

        Threads that return to Python after each short descent mostly wait for its lock.
        """
        stages = [(search, box.first(1)) for search, box in zip(searches, boxes, strict=True)]
        found, counts = np.empty((len(stages), len(_GRID), 6)), np.empty(len(stages), np.int64)
        descend_each(
            np.concatenate([search._sketch for search in searches], axis=None),
            np.array([search._sketch.shape[1] for search in searches]),
            searches[0]._exact,
            np.array([search._limits(stage) for search, stage in stages]),
            np.array([search._grid(stage) for search, stage in stages]),
            _FINISHING_STEPS,
            found,
            counts,
        )
        for search, count in zip(searches, counts.tolist(), strict=True):
            search.nfev += count
        return found

    def polish(self, box: Box, starts: Floats) -> Floats:
        """Return the distinct minima reached from rows of [Rs, ln b_1..ln b_m], lowest first."""
        return _distinct(self._descend(box, starts[:, None], self._points, _FINISHING_STEPS))

    def _add_diode(self, box: Box, fewer: Floats) -> Floats:
        """Return the best minima of the box, given those with one diode fewer."""
        m = box.diodes
        low, span = self._starting_range(box)
        rates = low[1:] + np.linspace(0, 1, _RATES)[:, None] * span[1:]
        starts = [[*minimum[m + 1 : -1], rate] for minimum in fewer for rate in rates[:, -1]]
        found = [self._descend(box, np.array(starts)[:, None], self._sketch)]

        # A minimum can lie far from every simpler one, so also spread the diodes afresh.
        spreads = np.array(list(combinations(np.linspace(1, 0, m + 5), m)))
        grid = np.array([[(rs, *shares) for rs in _SERIES_SHARES] for shares in spreads[:: m - 1]])
        found.append(self._descend(box, low + grid * span, self._sketch))
        minima = _distinct(np.vstack(found))

        for _ in range(m):  # rearrange the best minimum, until that gains nothing
            leader = minima[0]
            moves = _rearranged(leader[m + 2 : -1], rates)
            minima = _distinct(
                np.vstack([minima, self._descend(box, moves[:, None], self._sketch)])
            )
            if not minima[0, -1] < leader[-1] * (1 - 1e-6):
                break
        minima = self.polish(box, minima[:, m + 2 : -1])

        if box.lower[m + 1] > 0:
            return minima
        # The simpler fit, with the new diode off, wins unless it is clearly beaten.
        simpler = np.insert(fewer[0], [m + 1, 2 * m + 1], [0.0, low[-1]])
        rounding = self._points.shape[1] * self._rounding**2
        better = minima[:, -1] < simpler[-1] * (1 - _SAME) - rounding
        return minima if better[0] else np.vstack([simpler, minima[: _KEPT - 1]])

    def _starting_range(self, box: Box) -> tuple[Floats, Floats]:
        """Return the low end and the width of the useful range of [Rs, ln b_1..ln b_m]."""
        m = box.diodes
        low, high = box.lower[m + 2 :], box.upper[m + 2 :]
        ceiling = [self._chord] + [math.log(0.9 * LARGEST_EXPONENT / self._voltage)] * m
        return low, np.maximum(np.minimum(high, ceiling) - low, 0.0)

    def _grid(self, box: Box) -> Floats:
        low, span = self._starting_range(box)
        return low + _GRID * span

    def _limits(self, box: Box) -> Floats:
        m = box.diodes
        scales = [10 * self._current] * (2 + m) + [0.2 * self._chord] + [0.5] * m
        return np.array([box.lower, box.upper, scales])

    def _descend(
        self, box: Box, starts: Floats, points: Floats, steps: int = _EXPLORING_STEPS
    ) -> Floats:
        found = np.empty((len(starts), 4 + 2 * box.diodes))
        starts, states = np.ascontiguousarray(starts), workspace(points.shape[1])
        self.nfev += descend(points, self._exact, self._limits(box), starts, steps, found, states)
        return found


def _rearranged(start: Floats, rates: Floats) -> Floats:
    """Return starts near [Rs, ln b_1..ln b_m], given the values of each ln b that are worth trying.

    One diode moves elsewhere, or two swap, or Rs changes. A sharp diode bends the curve's end as
    less series resistance would, so the two trade off, and such minima lie at quite another Rs.
    """
    m = start.size - 1
    moved = np.tile(start, (m, len(rates), 1))
    for k in range(m):
        moved[k, :, 1 + k] = rates[:, k]
    swapped = np.tile(start, (math.comb(m, 2), 1))
    for row, (j, k) in enumerate(combinations(range(1, m + 1), 2)):
        swapped[row, [j, k]] = start[[k, j]]
    sharper = np.vstack([start, *moved[:, [-1, -4, -7]]])
    shifted = [sharper * [factor, *[1] * m] for factor in _SERIES_FACTORS]
    return np.vstack([*moved, swapped, *shifted])


def _in_order(minimum: Floats, box: Box) -> Floats:
    """Sort diodes that share their limits by rising ideality, with those that are off last."""
    m = box.diodes
    currents, rates = np.arange(2, 2 + m), np.arange(3 + m, 3 + 2 * m)
    limits = np.array([box.lower, box.upper])
    if all((limits[:, part] == limits[:, part[:1]]).all() for part in (currents, rates)):
        order = np.lexsort((-minimum[rates], minimum[currents] == 0))
        minimum[currents], minimum[rates] = minimum[currents[order]], minimum[rates[order]]
    return minimum


def _distinct(minima: Floats) -> Floats:
    """Return the lowest few minima that differ, lowest first."""
    costs = minima[:, -1].tolist()
    kept: list[int] = []
    for row in sorted(range(len(costs)), key=costs.__getitem__):
        if not kept or (costs[row] > costs[kept[-1]] * (1 + 1e-7) and len(kept) < _KEPT):
            kept.append(row)
    return minima.take(kept, axis=0)
