"""The improved JAYA algorithm, IJAYA (Yu and others 2017)."""

import numpy as np

from pvrepro._numba.compiling import compiled, inlined
from pvrepro._typing import Floats
from pvrepro.optimizers.algorithm import Algorithm, Count
from pvrepro.optimizers.bound_rules import BoundRule, repair
from pvrepro.optimizers.jaya import approach_and_avoid
from pvrepro.optimizers.operators import (
    best_index,
    copy_into,
    keep_if_better,
    logistic,
    start_population,
    worst_index,
)
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.stream import Stream, other, uniform


@compiled
def improved_jaya(search: Search, rng: Stream, population: int, bound_rule: int) -> None:
    """Points move towards the best and away from the worst, or learn from two others."""
    points, values = start_population(search, rng, population)
    lower, upper = search.lower, search.upper
    trial, best, worst = np.empty(lower.size), np.empty(lower.size), np.empty(lower.size)
    chaos = uniform(rng)
    while search.running:
        first, last = best_index(values), worst_index(values)
        copy_into(best, points[first])
        copy_into(worst, points[last])
        weight = avoidance_weight(values[first], values[last])
        for i in range(population):
            if i == first:  # a chaotic step, in absolute units
                chaos = logistic(chaos)
                for j in range(trial.size):
                    trial[j] = best[j] + uniform(rng) * (2 * chaos - 1)
            elif uniform(rng) < 0.5:
                approach_and_avoid(rng, trial, points[i], best, worst, weight)
            else:
                learn_from_two(rng, trial, points, values, i)
            repair(rng, trial, lower, upper, bound_rule)
            keep_if_better(points, values, i, trial, search.evaluate(trial))


@inlined
def avoidance_weight(best_value: float, worst_value: float) -> float:
    """Return the weight of the flight from the worst point, which nears 1 as values converge."""
    if worst_value == 0 or best_value == worst_value:
        return 1.0
    return (best_value / worst_value) ** 2


@inlined
def learn_from_two(rng: Stream, trial: Floats, points: Floats, values: Floats, i: int) -> None:
    """Move point i in the direction from the worse of two other points to the better."""
    a = other(rng, len(points), i, -1, -1)
    b = other(rng, len(points), i, a, -1)
    sign = 1.0 if values[a] < values[b] else -1.0
    for j in range(trial.size):
        trial[j] = points[i, j] + sign * uniform(rng) * (points[a, j] - points[b, j])


IJAYA = Algorithm(improved_jaya, population=Count(20, minimum=3), bound_rule=BoundRule("clip"))
