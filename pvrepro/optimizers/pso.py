"""Particle swarm optimisation (Kennedy and Eberhart 1995), and three time-varying forms.

The schedules are those that Mirjalili, Lewis and Sadiq (2014) compare.
"""

import math

import numpy as np

from pvrepro._numba.compiling import compiled, step
from pvrepro._typing import Floats
from pvrepro.optimizers.algorithm import Algorithm, Count, Number
from pvrepro.optimizers.operators import clipped, keep_better, start_population
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.stream import Stream, uniform

CONSTANT, TAC, MODIFIED, IMPROVED = range(4)


@compiled
def particle_swarm(
    search: Search,
    rng: Stream,
    population: int,
    final_inertia: float,
    velocity_limit: float,
    initial_velocity: float,
    schedule: int,
) -> None:
    """Each particle is pulled towards its own best point and the swarm's.

    Velocities are in absolute units. They start uniform between 0 and ``initial_velocity``, which
    is 0.3 in some copies of Mirjalili's programs.
    """
    points, values = start_population(search, rng, population)
    memories, memory_values = points.copy(), values.copy()
    velocities = np.zeros(points.shape)
    if initial_velocity:
        for i in range(population):
            for j in range(points.shape[1]):
                velocities[i, j] = initial_velocity * uniform(rng)
    while search.running:
        inertia = 0.9 + (final_inertia - 0.9) * search.progress
        own, social = accelerations(schedule, search.progress)
        fly(search, rng, points, velocities, memories, inertia, own, social, velocity_limit)
        search.evaluate_all(points, values)
        keep_better(memories, memory_values, points, values)


@step
def fly(
    search: Search,
    rng: Stream,
    points: Floats,
    velocities: Floats,
    memories: Floats,
    inertia: float,
    own: float,
    social: float,
    limit: float,
) -> None:
    """Update each particle's velocity, limit it in absolute units, move, and clip to the box."""
    lower, upper, best = search.lower, search.upper, search.best
    for i in range(len(points)):
        for j in range(points.shape[1]):
            x = points[i, j]
            pull = own * uniform(rng) * (memories[i, j] - x)
            pull += social * uniform(rng) * (best[j] - x)
            velocity = clipped(inertia * velocities[i, j] + pull, -limit, limit)
            velocities[i, j], points[i, j] = velocity, clipped(x + velocity, lower[j], upper[j])


@step
def accelerations(schedule: int, progress: float) -> tuple[float, float]:
    """Return the weights c1 of a particle's own best and c2 of the swarm's."""
    if schedule == TAC:
        fading = 2 * math.exp(-16 * progress * progress)
        return 0.5 + fading, 2.2 - fading
    if schedule == MODIFIED:
        return 2.55 - 2.05 * progress, 1.25 + progress
    if schedule == IMPROVED:
        own = 2.5 - 4 * progress + 2 * progress * progress
        return own, 3 - own
    return 2.0, 2.0


def _swarm(schedule: int, final_inertia: float, velocity_limit: float) -> Algorithm:
    return Algorithm(
        particle_swarm,
        population=Count(30),
        final_inertia=Number(final_inertia, maximum=1),
        velocity_limit=Number(velocity_limit, unlimited=True),
        initial_velocity=Number(0.0),
        schedule=schedule,
    )


PSO = _swarm(CONSTANT, 0.2, 6.0)
PSOTAC = _swarm(TAC, 0.4, math.inf)
PSOM = _swarm(MODIFIED, 0.4, math.inf)
PSOI = _swarm(IMPROVED, 0.4, math.inf)
