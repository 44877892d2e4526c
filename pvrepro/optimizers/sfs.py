"""Stochastic fractal search (Salimi 2015) and its perturbed form (Chen, Yue and Yu 2019).

Equation numbers are those of Chen, Yue and Yu.
"""

import math

import numpy as np

from pvrepro._numba.compiling import compiled, inlined, step
from pvrepro._typing import Floats, Integers
from pvrepro.optimizers.algorithm import Algorithm, Choice, Count
from pvrepro.optimizers.bound_rules import BoundRule, repair
from pvrepro.optimizers.chaos import perturb
from pvrepro.optimizers.operators import (
    best_first,
    best_index,
    copy_into,
    keep_better,
    keep_if_better,
    logistic,
    start_population,
    worst_index,
)
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.stream import Stream, integer, normal, other, permute, uniform

# The first option of each choice, which is the reading that the book takes.
_AROUND_THE_BEST = _UNIFORM = _PER_POINT = _AS_PRINTED = 0
_CHAOS, _NOISE, _COPY, _NONE = range(4)  # the perturbations


@compiled
def fractal_search(
    search: Search,
    rng: Stream,
    population: int,
    diffusions: int,
    walk: int,
    multipliers: int,
    second_update: int,
    bound_rule: int,
    update_chance: int,
    perturbation: int,
) -> None:
    """Algorithm 1. Without its last stage it is plain SFS."""
    points, values = start_population(search, rng, population)
    lower, upper = search.lower, search.upper
    trials = np.empty((population * diffusions, lower.size))
    trial_values, best, trial = np.empty(len(trials)), np.empty(lower.size), np.empty(lower.size)
    order, partners = np.empty(population, np.int64), np.empty((2, population), np.int64)
    chaos, generation = uniform(rng), 0
    first_rank = 1 if update_chance == _AS_PRINTED else 0  # Salimi's code spares the best
    while search.running:
        generation += 1

        # Diffusion: each particle keeps the best of itself and its Gaussian walks.
        copy_into(best, points[best_index(values)])
        for k in range(len(trials)):
            diffuse(rng, trials[k], points[k % population], best, generation, walk, multipliers)
            repair(rng, trials[k], lower, upper, bound_rule)
        search.evaluate_all(trials, trial_values)
        for k in range(0, len(trials), population):
            keep_better(points, values, trials[k:], trial_values[k:])

        # First update: the worse a particle, the more of its coordinates move.
        best_first(values, order)
        mix_coordinates(rng, trials, points, order, partners, first_rank)
        for i in range(population):
            repair(rng, trials[i], lower, upper, bound_rule)
        search.evaluate_all(trials[:population], trial_values)
        keep_better(points, values, trials, trial_values)

        # Second update: the worse a particle, the likelier it is to move as a whole.
        best_first(values, order)
        copy_into(best, points[order[0]])
        for place in range(population):
            if uniform(rng) < (place + first_rank) / population:  # Eq. 16
                i = order[place]
                shift(rng, trial, points, i, best, second_update)
                repair(rng, trial, lower, upper, bound_rule)
                keep_if_better(points, values, i, trial, search.evaluate(trial))

        # Chaotic elitist perturbation: a neighbour of the best challenges the worst.
        if perturbation in (_CHAOS, _NOISE):
            chaos = logistic(chaos) if perturbation == _CHAOS else uniform(rng)
            perturb(rng, trial, points[best_index(values)], chaos, search.progress)  # Eq. 18
            repair(rng, trial, lower, upper, bound_rule)
            keep_if_better(points, values, worst_index(values), trial, search.evaluate(trial))
        # A control: only the plain copies of the best that Eq. 18 makes when it moves nothing.
        elif perturbation == _COPY and uniform(rng) < search.progress**trial.size:
            copy_into(trial, points[best_index(values)])
            keep_if_better(points, values, worst_index(values), trial, search.evaluate(trial))


@inlined
def diffuse(
    rng: Stream,
    trial: Floats,
    point: Floats,
    best: Floats,
    generation: int,
    walk: int,
    multipliers: int,
) -> None:
    """Take a Gaussian walk, whose spread shrinks as the generations pass."""
    shrink = math.log(generation) / generation  # Eq. 14
    if walk == _AROUND_THE_BEST:  # Eq. 12
        if multipliers == _UNIFORM:
            pull, push = uniform(rng), uniform(rng)
        else:
            pull, push = normal(rng), normal(rng)
        for j in range(trial.size):
            spread = shrink * abs(point[j] - best[j])
            trial[j] = best[j] + spread * normal(rng) + (pull * best[j] - push * point[j])
    else:  # Eq. 13
        for j in range(trial.size):
            trial[j] = point[j] + shrink * abs(point[j] - best[j]) * normal(rng)


@step
def mix_coordinates(
    rng: Stream,
    trials: Floats,
    points: Floats,
    order: Integers,
    partners: Integers,
    first_rank: int,
) -> None:
    """Eq. 15, for every particle. ``order`` lists them best first."""
    permute(rng, partners[0])
    permute(rng, partners[1])
    for place in range(len(points)):
        i = order[place]
        a, b = partners[0, i], partners[1, i]
        chance = (place + first_rank) / len(points)  # Eq. 16
        for j in range(points.shape[1]):
            kept = points[i, j]
            moved = points[a, j] - uniform(rng) * (points[b, j] - kept)
            trials[i, j] = moved if uniform(rng) < chance else kept


@inlined
def shift(rng: Stream, trial: Floats, points: Floats, i: int, best: Floats, draws: int) -> None:
    """Eq. 17: move along the difference of two particles, one of which may be the best."""
    a = integer(rng, len(points))
    b = other(rng, len(points), a, -1, -1)
    coin = factor = 0.0
    for j in range(trial.size):
        if j == 0 or draws != _PER_POINT:
            coin, factor = uniform(rng), uniform(rng)
        if coin < 0.5:
            trial[j] = points[i, j] - factor * (points[a, j] - best[j])
        else:
            trial[j] = points[i, j] + factor * (points[a, j] - points[b, j])


_SETTINGS = {
    "population": Count(30, minimum=2),
    "diffusions": Count(1),
    "walk": Choice(1, 2),
    "multipliers": Choice("uniform", "normal"),
    "second_update": Choice("per_point", "per_coordinate"),
    "bound_rule": BoundRule("redraw"),
    "update_chance": Choice("printed", "salimi"),
}
SFS = Algorithm(fractal_search, **_SETTINGS, perturbation=_NONE)
PSFS = Algorithm(fractal_search, **_SETTINGS, perturbation=Choice("chaos", "noise", "copy"))
