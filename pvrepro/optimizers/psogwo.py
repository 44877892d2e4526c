"""Two published hybrids of particle swarm optimisation and the grey wolf optimiser.

Rezk, Arfaoui and Gomaa (2020) give no equation for theirs. PSOGWO is the method that they
describe, that of Şenel et al. (2019). HPSOGWO is the one of Singh and Singh (2017), as in a third
party's program that circulates under the name PSOGWO. Equation numbers are Rezk's.
"""

import numpy as np

from pvrepro._numba.compiling import allocating, compiled, step
from pvrepro._typing import Floats, Integers
from pvrepro.optimizers.algorithm import Algorithm, Count, Number
from pvrepro.optimizers.gwo import hunt, promote
from pvrepro.optimizers.operators import clipped, copy_into, keep_better, start_population
from pvrepro.optimizers.pso import fly
from pvrepro.optimizers.search import Search
from pvrepro.optimizers.stream import Stream, integer, normal, uniform

PACK_SIZE, PACK_ITERATIONS = 10, 10


@compiled
def swarm_with_hunts(
    search: Search, rng: Stream, population: int, hunt_probability: float, velocity_limit: float
) -> None:
    """Şenel: PSO, in which a short run of GWO now and then replaces a particle."""
    points, values = start_population(search, rng, population)
    memories, memory_values = points.copy(), values.copy()
    velocities = np.zeros(points.shape)
    pack = np.empty((min(PACK_SIZE, population), points.shape[1]))
    order = np.empty(population, np.int64)
    while search.running:
        inertia = 0.9 + (0.2 - 0.9) * search.progress
        # Eqs. 7 and 8
        fly(search, rng, points, velocities, memories, inertia, 2.0, 2.0, velocity_limit)
        for i in range(population):
            if uniform(rng) < hunt_probability:
                gather_pack(rng, points, i, order, pack)
                short_hunt(search, rng, pack, points[i])  # its velocity and memory are kept
        search.evaluate_all(points, values)
        keep_better(memories, memory_values, points, values)


@step
def gather_pack(rng: Stream, points: Floats, i: int, order: Integers, pack: Floats) -> None:
    """Fill the pack with copies of particle i and of others, drawn without replacement."""
    for k in range(order.size):
        order[k] = k
    for k in range(len(pack)):
        drawn = k + integer(rng, order.size - k) if k else i
        order[k], order[drawn] = order[drawn], order[k]
        copy_into(pack[k], points[order[k]])


@allocating
def short_hunt(search: Search, rng: Stream, pack: Floats, point: Floats) -> None:
    """Run GWO on the pack, at the search's expense, and move the point to its leaders' mean."""
    lower, upper = search.lower, search.upper
    values = np.empty(len(pack))
    # GWO starts its leaders at the origin, but in so short a run a rank may never be filled.
    leaders, leader_values = np.empty((3, point.size)), np.full(3, np.inf)
    for rank in range(3):
        copy_into(leaders[rank], point)
    for t in range(PACK_ITERATIONS):
        if t:  # Eqs. 9 to 15, with the reach a falling from 2
            hunt(rng, pack, leaders, 2 * (1 - (t - 1) / PACK_ITERATIONS), lower, upper)
        search.evaluate_all(pack, values)
        promote(leaders, leader_values, pack, values)
    for j in range(point.size):
        point[j] = clipped((leaders[0, j] + leaders[1, j] + leaders[2, j]) / 3, lower[j], upper[j])


@compiled
def wolves_with_velocities(search: Search, rng: Stream, population: int) -> None:
    """Singh: GWO, in which the three points near the leaders pull on a wolf's velocity."""
    wolves, values = start_population(search, rng, population)
    leaders, leader_values = np.zeros((3, search.lower.size)), np.full(3, np.inf)
    velocities = np.empty(wolves.shape)
    for i in range(population):
        for j in range(search.lower.size):
            velocities[i, j] = 0.3 * normal(rng)
    inertia = 0.5 + uniform(rng) / 2  # w, drawn once for the whole run
    while search.running:
        promote(leaders, leader_values, wolves, values)
        reach = 2 * (1 - (search.used - population) / search.budget)  # a, from 2 to 0
        chase(rng, wolves, velocities, leaders, reach, inertia, search.lower, search.upper)
        search.evaluate_all(wolves, values)


@step
def chase(
    rng: Stream,
    wolves: Floats,
    velocities: Floats,
    leaders: Floats,
    reach: float,
    inertia: float,
    lower: Floats,
    upper: Floats,
) -> None:
    """Update every wolf's velocity, move the wolf, and clip it to the box."""
    for i in range(len(wolves)):
        for j in range(lower.size):
            x, pull = wolves[i, j], 0.0
            shared = uniform(rng)  # the circulating code uses it twice: alpha's pull, delta's A
            for rank in range(3):
                swing = reach * (2 * (shared if rank == 2 else uniform(rng)) - 1)  # A
                aim = leaders[rank, j] - swing * abs(0.5 * leaders[rank, j] - inertia * x)
                pull += 0.5 * (shared if rank == 0 else uniform(rng)) * (aim - x)
            velocities[i, j] = inertia * (velocities[i, j] + pull)
            wolves[i, j] = clipped(x + velocities[i, j], lower[j], upper[j])


PSOGWO = Algorithm(
    swarm_with_hunts,
    population=Count(30, minimum=3),
    hunt_probability=Number(0.01, maximum=1),
    velocity_limit=Number(6.0, unlimited=True),
)
HPSOGWO = Algorithm(wolves_with_velocities, population=Count(30, minimum=3))
