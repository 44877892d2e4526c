"""The locomotion-based hybrid salp swarm algorithm (Rizk-Allah and Hassanien 2020).

The paper's text leaves room for several algorithms. The defaults are the reading that gives its
Table IX, and each setting's other options are the alternatives. The plain reading, a textbook PSO
step from each salp, is ``particles="salps", draws="coordinate", updating="deferred"``.
Equation numbers are the paper's.
"""

import math

import numpy as np

from pvrepro._numba.compiling import compiled, inlined, step
from pvrepro._typing import Floats
from pvrepro.optimizers.algorithm import Algorithm, Choice, Count
from pvrepro.optimizers.operators import (
    clip,
    copy_into,
    extremes,
    keep_better,
    redraw,
    start_population,
)
from pvrepro.optimizers.pso import fly
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.ssa import leader_reach, move_chain
from pvrepro.optimizers.stream import Stream, uniform

SEPARATE, SALPS, LEADERS, MEMORIES = range(4)  # where the particles of the PSO step start
PER_PARTICLE, PER_COORDINATE = range(2)  # how often r1 and r2 are drawn
IMMEDIATE, DEFERRED = range(2)  # the global best is updated after each particle, or after all
GREEDY, ALWAYS = range(2)  # when a particle or an opposite replaces its salp
OF_FOLLOWERS, OF_LEADERS, PLAIN, PERIODIC, NONE = range(5)  # the opposition
PERIOD = 50  # iterations between updates of the dynamic bounds


@compiled
def hybrid_salp_swarm(
    search: Search,
    rng: Stream,
    population: int,
    leaders: int,
    particles: int,
    selection: int,
    opposition: int,
    draws: int,
    updating: int,
) -> None:
    """Alternate a salp move, a particle move, and a jump to the opposite side of the chain."""
    salps, values = start_population(search, rng, population)
    lower, upper, best = search.lower, search.upper, search.best
    leaders = leaders or population // 2
    memories, memory_values = salps.copy(), values.copy()  # the "personal leaders"
    flying = leaders if particles == LEADERS else population
    swarm, velocities = salps[:flying].copy(), np.zeros((flying, lower.size))
    first, last = (0, leaders) if opposition == OF_LEADERS else (leaders, population)
    opposites, found = salps[first:last].copy(), np.empty(population)
    least, greatest = lower.copy(), upper.copy()
    iteration = 0
    while search.running:
        due = iteration % PERIOD == 0
        if due:
            extremes(salps, least, greatest)  # Eq. 23
        iteration += 1

        move_chain(rng, salps, leaders, best, leader_reach(search.progress), lower, upper)  # 15-17
        search.evaluate_all(salps, values)
        keep_better(memories, memory_values, salps, values)

        inertia = 0.9 - 0.7 * search.progress
        for i in range(flying):  # Eqs. 20 and 21
            if particles != SEPARATE:
                copy_into(swarm[i], memories[i] if particles == MEMORIES else salps[i])
            if draws == PER_PARTICLE:
                glide(rng, swarm[i], velocities[i], memories[i], best, inertia)
                clip(swarm[i], lower, upper)
            else:
                alone = swarm[i : i + 1]
                fly(search, rng, alone, velocities[i:], memories[i:], inertia, 2.0, 2.0, math.inf)
            if updating == IMMEDIATE:
                found[i] = search.evaluate(swarm[i])
        if updating == DEFERRED:
            search.evaluate_all(swarm, found)
        keep_better(memories[:flying], memory_values, swarm, found)
        _select(salps, values, swarm, found, selection)

        if opposition != NONE and (due or opposition != PERIODIC):
            for i in range(first, last):
                factor = 1.0 if opposition == PLAIN else uniform(rng)
                oppose(rng, opposites[i - first], salps[i], factor, least, greatest)
            search.evaluate_all(opposites, found)
            keep_better(memories[first:last], memory_values[first:], opposites, found)
            _select(salps[first:], values[first:], opposites, found, selection)


@inlined
def glide(
    rng: Stream, point: Floats, velocity: Floats, memory: Floats, best: Floats, inertia: float
) -> None:
    """Eqs. 20 and 21, with one r1 and one r2 for all coordinates.

    Each pull then points straight at its target, and so can follow a narrow, slanting valley.
    """
    own, social = 2 * uniform(rng), 2 * uniform(rng)
    for j in range(point.size):
        pull = own * (memory[j] - point[j]) + social * (best[j] - point[j])
        velocity[j] = inertia * velocity[j] + pull
        point[j] += velocity[j]


@step
def oppose(
    rng: Stream, opposite: Floats, salp: Floats, factor: float, least: Floats, greatest: Floats
) -> None:
    """Eq. 22: mirror a salp, and draw afresh each coordinate that leaves the dynamic bounds."""
    for j in range(salp.size):
        opposite[j] = factor * (least[j] + greatest[j]) - salp[j]
    redraw(rng, opposite, least, greatest)


@step
def _select(salps: Floats, values: Floats, trials: Floats, found: Floats, selection: int) -> None:
    for i in range(len(trials)):
        if selection == ALWAYS or found[i] < values[i]:
            copy_into(salps[i], trials[i])
            values[i] = found[i]


LHSSA = Algorithm(
    hybrid_salp_swarm,
    population=Count(20, minimum=2),
    leaders=Count(None, at_most="population"),
    particles=Choice("separate", "salps", "leaders", "memories"),
    selection=Choice("greedy", "always"),
    opposition=Choice("followers", "leaders", "plain", "periodic", "none"),
    draws=Choice("particle", "coordinate"),
    updating=Choice("immediate", "deferred"),
)
