"""Differential evolution with biogeography's migration, DE/BBO (Gong, Cai and Ling 2010), and its
form with covariance matrix based migration, CMM-DE/BBO (Chen, Tianfield, Du and Liu 2016).

The default follows Xu Chen's code, which is a third party's for DE/BBO and the authors' own for
CMM-DE/BBO. It fits the results that PV papers quote better than Gong's paper does.
"""

import numpy as np

from pvrepro._numba.compiling import allocating, compiled, inlined
from pvrepro._typing import Floats, Integers
from pvrepro.optimizers.algorithm import Algorithm, Choice, Count, Number
from pvrepro.optimizers.bound_rules import REDRAW, REFLECT, repair
from pvrepro.optimizers.de import three_others
from pvrepro.optimizers.operators import between, keep_better, start_population
from pvrepro.optimizers.principal_axes import from_axes, onto_axes, principal_axes
from pvrepro.optimizers.ranking import rank_many
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.stream import Stream, integer, roulette, uniform

CHEN, GONG = range(2)  # the variants: they differ in F, the bound rule and the migration rates


@compiled
def migrating_evolution(
    search: Search, rng: Stream, population: int, crossover: float, variant: int, rotation: float
) -> None:
    """The worse a point ranks, the more of its coordinates it takes from others.

    With the chance ``rotation``, it does so along the population's principal axes.
    """
    points, values = start_population(search, rng, population)
    lower, upper = search.lower, search.upper
    trials, trial_values = np.empty(points.shape), np.empty(population)
    turned, turned_trial = np.empty(points.shape), np.empty(lower.size)
    axes, order = np.empty((lower.size, lower.size)), np.empty(population, np.int64)
    immigration, emigration = migration_rates(population, variant)
    while search.running:
        rank_many(values, order)
        if rotation:
            principal_axes(points, axes)
            onto_axes(points, axes, turned)
        for place in range(population):
            i, rate, turning = order[place], immigration[place], uniform(rng) < rotation
            trial, sources = (turned_trial, turned) if turning else (trials[i], points)
            migrate(rng, trial, sources, i, rate, order, emigration, crossover, variant)
            if turning:
                from_axes(trial, axes, trials[i])
            repair(rng, trials[i], lower, upper, REFLECT if variant == CHEN else REDRAW)
        search.evaluate_all(trials, trial_values)
        keep_better(points, values, trials, trial_values)


@allocating
def migration_rates(size: int, variant: int) -> tuple[Floats, Floats]:
    """Return, best first, the immigration rates λ and the running sums of μ = 1 - λ."""
    immigration, emigration, total = np.empty(size), np.empty(size), 0.0
    for place in range(size):
        immigration[place] = (place + (variant == CHEN)) / size
        total += 1 - immigration[place]
        emigration[place] = total
    return immigration, emigration


@inlined
def migrate(
    rng: Stream,
    trial: Floats,
    points: Floats,
    i: int,
    immigration: float,
    order: Integers,
    emigration: Floats,
    crossover: float,
    variant: int,
) -> None:
    """Keep each coordinate of point i, or take a mutant's, or copy a good point's."""
    a, b, c = three_others(rng, len(points), i)
    forced = integer(rng, trial.size)
    factor = between(rng, 0.1, 1.0) if variant == GONG else 0.0
    for j in range(trial.size):
        if uniform(rng) >= immigration:
            trial[j] = points[i, j]
        elif uniform(rng) < crossover or j == forced:
            factor = uniform(rng) if variant == CHEN else factor
            trial[j] = points[a, j] + factor * (points[b, j] - points[c, j])
        else:
            trial[j] = points[order[roulette(rng, emigration)], j]


_SETTINGS = {"population": Count(100, minimum=4), "crossover": Number(0.9, maximum=1)}
DEBBO = Algorithm(migrating_evolution, **_SETTINGS, variant=Choice("chen", "gong"), rotation=0.0)
CMMDEBBO = Algorithm(
    migrating_evolution, **_SETTINGS, variant=CHEN, rotation=Number(0.5, maximum=1)
)
