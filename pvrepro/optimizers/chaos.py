"""The chaotic step that pSFS, PGJAYA and MLBSA share: a neighbour of the best meets the worst."""

from pvrepro._numba.compiling import step
from pvrepro._typing import Floats
from pvrepro.optimizers.operators import keep_if_better, redraw, worst_index
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.stream import Stream, uniform


@step
def perturb(rng: Stream, trial: Floats, best: Floats, chaos: float, progress: float) -> None:
    """pSFS's Eq. 18. The step is in each coordinate's own unit, whatever its bounds."""
    for j in range(trial.size):
        trial[j] = best[j]
        if uniform(rng) < 1 - progress:
            trial[j] += uniform(rng) * (2 * chaos - 1)


@step
def challenge_worst(
    search: Search, rng: Stream, points: Floats, values: Floats, trial: Floats, chaos: float
) -> None:
    """Perturb the best point, and let the result replace the worst if it is better."""
    perturb(rng, trial, search.best, chaos, search.progress)
    redraw(rng, trial, search.lower, search.upper)
    keep_if_better(points, values, worst_index(values), trial, search.evaluate(trial))
