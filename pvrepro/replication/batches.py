"""Statistics and tests of many batches of runs at once. A batch is a row, and less is better."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from pvrepro._typing import Floats, Integers
from pvrepro.replication.printed import Printed

MEAN_TOLERANCE = 1e-3
WELCH_LEVEL = 0.01
RANK_LEVEL = 0.05
_TAIL_RUNS = 10
_FARTHEST = 2.0  # the factor by which a tail may reach beyond the pool's extreme


def statistic(name: str, batches: Floats) -> Floats:
    """Return the ``best``, ``mean``, ``median``, ``worst`` or ``sd`` along the last axis."""
    with np.errstate(invalid="ignore", over="ignore"):
        if name == "sd":
            return np.nan_to_num(batches.std(axis=-1, ddof=1), nan=np.inf, posinf=np.inf)
        functions = {"best": np.min, "mean": np.mean, "median": np.median, "worst": np.max}
        return functions[name](batches, axis=-1)  # type: ignore[operator]


def means_agree(
    low: float, high: float, sd: Printed | None, count: int, batches: Floats
) -> NDArray[np.bool_]:
    """Return which batches could share their mean with ``count`` runs whose mean is in a range.

    A batch can if it is within 0.1 %, or if Welch's test does not reject at 1 %. Where the paper
    prints no SD, its mean is taken as exact, which makes that the one-sample t-test.
    """
    mean, ours = statistic("mean", batches), statistic("sd", batches)
    nearest = np.clip(mean, low, high)
    with np.errstate(all="ignore"):
        summaries = (nearest, sd.value if sd else 0.0, count, mean, ours, batches.shape[1])
        p = stats.ttest_ind_from_stats(*summaries, equal_var=False).pvalue
    close = np.abs(mean - nearest) <= MEAN_TOLERANCE * np.abs(nearest)
    return np.isfinite(mean) & (close | (p >= WELCH_LEVEL))


def rank_signs(first: Floats, second: Floats, paired: bool) -> Integers:
    """Return 1 where Wilcoxon's test at 5 % favours ``first``, -1 where ``second``, else 0."""
    with np.errstate(all="ignore"):
        if paired:
            gains = np.where(first == second, 0.0, second - first)
            ranks = stats.rankdata(np.abs(gains), axis=1)
            ranks = np.sign(gains) * (ranks - (gains == 0).sum(axis=1, keepdims=True))
            lead, variance = ranks.sum(axis=1), (ranks**2).sum(axis=1)
        else:
            size, both = first.shape[1], first.shape[1] + second.shape[1]
            ranks = stats.rankdata(np.hstack([first, second]), axis=1) - (both + 1) / 2
            lead = ranks[:, size:].sum(axis=1)
            variance = size * (both - size) * (ranks**2).sum(axis=1) / (both * (both - 1))
        # The normal approximation, with the variance of the ranks as they are tied.
        z = (np.abs(lead) - 0.5 * (not paired)) / np.sqrt(variance)
    return np.where(z > stats.norm.isf(RANK_LEVEL / 2), np.sign(lead), 0).astype(np.int64)


def draw_with_tails(
    values: Floats, shape: tuple[int, int], rng: np.random.Generator, floor: float = -math.inf
) -> Floats:
    """Resample a pool, with an exponential tail fitted to its ten best and its ten worst runs.

    Plain resampling never goes beyond the pool's extremes. Yet the best of 30 new runs beats all
    of 150 old ones one time in six, so it would fail one true claim in six. The tails are
    of the logarithm of the distance above ``floor``, if one is known, or else above zero.
    """
    ordered = np.sort(values)
    picks = rng.integers(ordered.size, size=shape)
    drawn, count = ordered[picks], min(_TAIL_RUNS, ordered.size // 4)
    if not count or not (ordered[0] > 0 and np.isfinite(ordered[-1])):
        return drawn
    origin = max(0.0, min(floor, ordered[0]) * (1 - 1e-9))
    logs = np.log(ordered - origin)
    for edge, tail, chosen in (
        (logs[count], logs[:count], picks < count),
        (logs[-count - 1], logs[-count:], picks >= ordered.size - count),
    ):
        if scale := (tail - edge).mean():
            # Ten runs give the scale only roughly, so each batch has a plausible one of its own.
            scales = scale * count / rng.gamma(count, size=shape[0])
            places = np.flatnonzero(chosen)
            farther = edge + scales[places // shape[1]] * rng.exponential(size=places.size)
            farther = np.minimum(farther, math.log(_FARTHEST * ordered[-1]))
            drawn.ravel()[places] = origin + np.exp(farther)
    return np.clip(drawn, ordered[0] / _FARTHEST, ordered[-1] * _FARTHEST)
