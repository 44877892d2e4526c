"""JAYA (Rao 2016). We follow third parties' programs, and have not seen the author's."""

import numpy as np

from pvrepro._numba.compiling import compiled, inlined
from pvrepro._typing import Floats
from pvrepro.optimizers.algorithm import Algorithm, Count
from pvrepro.optimizers.bound_rules import BoundRule, repair
from pvrepro.optimizers.operators import best_index, keep_better, start_population, worst_index
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.stream import Stream, uniform


@compiled
def jaya(search: Search, rng: Stream, population: int, bound_rule: int) -> None:
    """Each point moves towards the best and away from the worst, if that is an improvement."""
    points, values = start_population(search, rng, population)
    trials, trial_values = np.empty(points.shape), np.empty(population)
    while search.running:
        best, worst = points[best_index(values)], points[worst_index(values)]
        for i in range(population):
            approach_and_avoid(rng, trials[i], points[i], best, worst, 1.0)
            repair(rng, trials[i], search.lower, search.upper, bound_rule)
        search.evaluate_all(trials, trial_values)
        keep_better(points, values, trials, trial_values)


@inlined
def approach_and_avoid(
    rng: Stream, trial: Floats, point: Floats, best: Floats, worst: Floats, weight: float
) -> None:
    """JAYA's move. Its successors put a weight on the second term."""
    for j in range(trial.size):
        towards = uniform(rng) * (best[j] - abs(point[j]))
        trial[j] = point[j] + towards - weight * uniform(rng) * (worst[j] - abs(point[j]))


JAYA = Algorithm(jaya, population=Count(20, minimum=2), bound_rule=BoundRule("clip"))
