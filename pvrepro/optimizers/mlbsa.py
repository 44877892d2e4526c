"""The multiple learning backtracking search algorithm, MLBSA (Yu and others 2018).

We have seen neither the paper nor its authors' code. The steps are those of one third party's
program, Wenyin Gong's, which never applies the crossover of backtracking search.
"""

import numpy as np

from pvrepro._numba.compiling import compiled, inlined
from pvrepro._typing import Floats
from pvrepro.optimizers.algorithm import Algorithm, Count
from pvrepro.optimizers.chaos import challenge_worst
from pvrepro.optimizers.operators import (
    copy_into,
    keep_if_better,
    logistic,
    redraw,
    scatter,
    start_population,
)
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.stream import Stream, normal, other, permute, uniform

SCALE_SD = 3.0


@compiled
def backtracking_search(search: Search, rng: Stream, population: int) -> None:
    """Each point learns from an earlier population and a present member, or from the best."""
    points, values = start_population(search, rng, population)
    lower, upper = search.lower, search.upper
    history, trial = np.empty(points.shape), np.empty(lower.size)
    for i in range(population):
        scatter(rng, history[i], lower, upper)
    shuffled, chaos = np.empty(population, np.int64), uniform(rng)
    while search.running:
        if uniform(rng) < 0.5:
            for i in range(population):
                copy_into(history[i], points[i])
        permute(rng, shuffled)
        scale = SCALE_SD * normal(rng)  # F, one for the whole sweep
        for i in range(population):
            learn(rng, trial, points, i, history[shuffled[i]], search.best, scale)
            redraw(rng, trial, lower, upper)
            keep_if_better(points, values, i, trial, search.evaluate(trial))
        chaos = logistic(chaos)
        challenge_worst(search, rng, points, values, trial, chaos)


@inlined
def learn(
    rng: Stream, trial: Floats, points: Floats, i: int, past: Floats, best: Floats, scale: float
) -> None:
    """Make the trial of point i, by one of the two rules that a coin chooses."""
    if uniform(rng) < 0.5:
        a = other(rng, len(points), i, -1, -1)
        for j in range(trial.size):
            trial[j] = points[i, j] + scale * (past[j] + points[a, j] - 2 * points[i, j])
    else:
        for j in range(trial.size):
            trial[j] = points[i, j] + uniform(rng) * (best[j] - points[i, j])


MLBSA = Algorithm(backtracking_search, population=Count(50, minimum=2))
