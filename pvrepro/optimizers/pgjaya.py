"""Performance-guided JAYA, PGJAYA (Yu and others 2019).

We have seen neither the paper nor its authors' code. The steps are those of two third parties'
programs; where they differ, Wenyin Gong's decides the bound rule and the update in place.
"""

import numpy as np

from pvrepro._numba.compiling import compiled, inlined
from pvrepro._typing import Floats, Integers
from pvrepro.optimizers.algorithm import Algorithm, Count
from pvrepro.optimizers.chaos import challenge_worst
from pvrepro.optimizers.clpso import emigration_sums
from pvrepro.optimizers.ijaya import avoidance_weight
from pvrepro.optimizers.jaya import approach_and_avoid
from pvrepro.optimizers.operators import (
    best_first,
    copy_into,
    keep_if_better,
    logistic,
    redraw,
    start_population,
)
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.stream import Stream, other, roulette, uniform


@compiled
def guided_jaya(search: Search, rng: Stream, population: int) -> None:
    """Poor points mostly make JAYA's move, and good ones mostly learn from another good one."""
    points, values = start_population(search, rng, population)
    lower, upper = search.lower, search.upper
    trial, best, worst = np.empty(lower.size), np.empty(lower.size), np.empty(lower.size)
    order, merits = np.empty(population, np.int64), np.empty(population)
    merit_sums = emigration_sums(population)  # the merit of rank k is (1 - k/N)², as in BLPSO
    chaos = uniform(rng)
    while search.running:
        best_first(values, order)
        for place in range(population):
            merits[order[place]] = (1 - (place + 1) / population) ** 2
        copy_into(best, points[order[0]])
        copy_into(worst, points[order[-1]])
        weight = avoidance_weight(values[order[0]], values[order[-1]])
        for i in range(population):
            if uniform(rng) < merits[i]:
                follow_exemplar(rng, trial, points, i, order, merit_sums)
            else:
                approach_and_avoid(rng, trial, points[i], best, worst, weight)
            redraw(rng, trial, lower, upper)
            keep_if_better(points, values, i, trial, search.evaluate(trial))
        chaos = logistic(chaos)
        challenge_worst(search, rng, points, values, trial, chaos)


@inlined
def follow_exemplar(
    rng: Stream, trial: Floats, points: Floats, i: int, order: Integers, merit_sums: Floats
) -> None:
    """Move point i in the direction from any other point to one that is drawn by merit."""
    a = i
    while a == i:
        a = order[roulette(rng, merit_sums)]
    b = other(rng, len(points), i, a, -1)
    for j in range(trial.size):
        trial[j] = points[i, j] + uniform(rng) * (points[a, j] - points[b, j])


PGJAYA = Algorithm(guided_jaya, population=Count(20, minimum=3))
