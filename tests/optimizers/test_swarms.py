"""The defining steps of PSO, SSA and GWO."""

import math

import numpy as np
import pytest

from pvrepro.optimizers import gwo, pso, ssa
from pvrepro.optimizers.stream import new_stream


def test_a_particle_keeps_some_speed_and_is_pulled_to_both_bests(draws, recording_search):
    rng, u = draws("uuuu")
    search = recording_search(lambda x: 0.0, [(-9, 9), (-1e4, 1e4)]).search
    search.evaluate([0.0, 1e4])
    point, velocity = np.array([[1.0, 0.0]]), np.array([[0.5, 0.0]])
    pso.fly(search, rng, point, velocity, np.array([[2.0, 1e4]]), 0.8, 2.0, 1.5, 6.0)
    speed = 0.4 + 2 * u[0] - 1.5 * u[1]
    assert velocity[0] == pytest.approx([speed, 6])
    assert point[0] == pytest.approx([1 + speed, 6])


@pytest.mark.parametrize(
    ("schedule", "start", "middle"),
    [
        (pso.CONSTANT, (2, 2), (2, 2)),
        (pso.TAC, (2.5, 0.2), (0.5 + 2 * math.exp(-4), 2.2 - 2 * math.exp(-4))),
        (pso.MODIFIED, (2.55, 1.25), (1.525, 1.75)),
        (pso.IMPROVED, (2.5, 0.5), (1, 2)),
    ],
)
def test_acceleration_schedules(schedule, start, middle):
    assert pso.accelerations(schedule, 0.0) == pytest.approx(start)
    assert pso.accelerations(schedule, 0.5) == pytest.approx(middle)


def test_followers_trail_the_leader_before_it_is_clipped(draws):
    rng, (u, coin) = draws("uu")
    salps, lower, upper = np.array([[3.0], [4.0], [5.0]]), np.array([2.0]), np.array([6.0])
    ssa.move_chain(rng, salps, 1, np.array([4.0]), 1.2, lower, upper)
    leader = 4 + math.copysign(1.2 * (2 + 4 * u), 0.5 - coin)
    second = (4 + leader) / 2
    assert not 2 <= leader <= 6
    assert salps.ravel() == pytest.approx(np.clip([leader, second, (5 + second) / 2], 2, 6))
    assert ssa.leader_reach(0.25) == pytest.approx(2 / math.e)


def test_a_displaced_wolf_is_dropped_not_demoted():
    leaders, values = np.zeros((3, 1)), np.full(3, np.inf)
    wolves = np.arange(1.0, 6.0).reshape(5, 1)
    gwo.promote(leaders, values, wolves, np.array([5.0, 7.0, 3.0, 8.0, 3.0]))
    assert values.tolist() == [3, 7, 8]
    assert leaders.ravel().tolist() == [3, 2, 4]


def test_a_wolf_moves_to_the_mean_of_three_points(draws):
    rng, u = draws("u" * 6)
    wolf, leaders = np.array([[1.0]]), np.array([2.0, 3.0, 5.0])
    gwo.hunt(rng, wolf, leaders.reshape(3, 1), 0.5, np.array([-99.0]), np.array([99.0]))
    near = leaders - 0.5 * (2 * u[::2] - 1) * abs(2 * u[1::2] * leaders - 1)
    assert wolf[0, 0] == pytest.approx(near.mean())


@pytest.mark.parametrize("speed", [0.0, 0.3])
def test_a_lone_particle_first_moves_by_its_initial_velocity(recording_search, speed):
    run = recording_search(lambda x: 0.0, [(-100, 100)] * 3, budget=2)
    given = {"population": 1, "initial_velocity": speed}
    pso.PSOTAC.function(run.search, new_stream(4), **pso.PSOTAC.arguments("psotac", given))
    draws = np.random.Generator(np.random.SFC64(4)).random(6)
    inertia = (0.9 + 0.4) / 2  # half of the budget is spent
    assert run.points[1] - run.points[0] == pytest.approx(inertia * speed * draws[3:])
