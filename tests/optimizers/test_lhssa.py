"""LHSSA: its opposition by hand, and whole iterations against a plain NumPy version."""

import math

import numpy as np
import pytest

import pvrepro as pv
from pvrepro.optimizers import lhssa
from pvrepro.optimizers.stream import new_stream, uniform

LOWER, UPPER = np.array([-1.0, 2.0]), np.array([3.0, 5.0])
PLAIN = {"particles": "salps", "draws": "coordinate", "updating": "deferred"}


def bowl(x):
    return (x[0] - 1) ** 2 + abs(x[1] - 4)


def seen(recording_search, budget, **settings):
    run = recording_search(bowl, np.column_stack([LOWER, UPPER]), budget)
    arguments = lhssa.LHSSA.arguments("lhssa", {"population": 4} | settings)
    lhssa.hybrid_salp_swarm(run.search, new_stream(3), **arguments)
    return np.array(run.points)


def test_an_opposite_is_mirrored_and_redrawn_where_it_leaves_the_dynamic_bounds(draws):
    rng, (u,) = draws("u")
    opposite, least, greatest = np.empty(2), np.array([1.0, 10.0]), np.array([5.0, 20.0])
    lhssa.oppose(rng, opposite, np.array([2.0, 19.0]), 0.75, least, greatest)
    assert opposite == pytest.approx([0.75 * 6 - 2, 10 + 10 * u])  # 0.75 * 30 - 19 is below 10


def by_the_text(
    budget, particles="separate", selection="greedy", draws="particle", updating="immediate"
):
    """Four salps, of which two lead, written from the equations."""
    rng, points = new_stream(3), []

    def u():
        return uniform(rng)

    def best():
        return min(points, key=bowl)

    def offer(i, trial, always):
        points.append(trial.copy())
        if bowl(trial) < bowl(memory[i]):
            memory[i] = trial
        if always or bowl(trial) < bowl(x[i]):
            x[i] = trial

    x = LOWER + np.array([[u(), u()] for _ in range(4)]) * (UPPER - LOWER)
    points.extend(x.copy())
    memory, swarm, v = x.copy(), x.copy(), np.zeros((4, 2))
    for t in range(budget):
        if len(points) >= budget:
            break
        if t % 50 == 0:
            low, high = x.min(axis=0), x.max(axis=0)
        h1 = 2 * math.exp(-((4 * len(points) / budget) ** 2))
        for i, j in np.ndindex(2, 2):
            leap = h1 * ((UPPER[j] - LOWER[j]) * u() + LOWER[j])
            x[i, j] = best()[j] + (leap if u() < 0.5 else -leap)
        for i in (2, 3):
            x[i] = (x[i] + x[i - 1]) / 2
        for i in range(4):
            offer(i, np.clip(x[i], LOWER, UPPER), True)
        w, food = 0.9 - 0.7 * len(points) / budget, best()
        for i in range(2 if particles == "leaders" else 4):
            start = {"memories": memory, "separate": swarm}.get(particles, x)[i]
            r = np.array([[u(), u()] for _ in range(1 if draws == "particle" else 2)])
            food = best() if updating == "immediate" else food
            v[i] = w * v[i] + 2 * r[:, 0] * (memory[i] - start) + 2 * r[:, 1] * (food - start)
            swarm[i] = np.clip(start + v[i], LOWER, UPPER)
            offer(i, swarm[i], selection == "always")
        for i in (2, 3):
            y = u() * (low + high) - x[i]
            for j in np.flatnonzero((y < low) | (y > high)):
                y[j] = low[j] + u() * (high[j] - low[j])
            offer(i, y, selection == "always")
    return np.array(points[:budget])


@pytest.mark.parametrize(
    "settings",
    [
        *({}, PLAIN, {"selection": "always"}, {"draws": "coordinate"}, {"updating": "deferred"}),
        *({"particles": p} for p in ("salps", "leaders", "memories")),
    ],
    ids=str,
)
def test_a_run_evaluates_the_points_that_the_equations_give(recording_search, settings):
    budget = 4 + 10 * 53  # past the first update of the dynamic bounds
    expected = by_the_text(budget, **settings)
    assert seen(recording_search, budget, **settings) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("opposition", "opposed"), [("plain", 2), ("leaders", 0)])
def test_who_is_opposed_and_how(recording_search, opposition, opposed):
    points = seen(recording_search, 4 + 11, opposition=opposition, leaders=2, selection="always")
    low, high, opposites = points[:4].min(axis=0), points[:4].max(axis=0), points[12:14]
    assert ((low <= opposites) & (opposites <= high)).all()
    salps = points[8 + opposed : 10 + opposed]
    inside = (low <= salps) & (salps <= high)
    mirrored = np.isclose(opposites, low + high - salps)
    assert (mirrored == (inside & (opposition == "plain"))).all()


@pytest.mark.parametrize(
    ("opposition", "opposites"), [("followers", 104), ("periodic", 4), ("none", 0)]
)
def test_how_often_opposites_are_evaluated(opposition, opposites):
    """In 52 iterations, each batch of two points is of opposites."""
    batches = []

    class Counting:
        lower, upper, best, progress = LOWER, UPPER, LOWER, 0.5

        @property
        def running(self):
            return batches.count(4) < 2 * 52

        def evaluate_all(self, points, values):
            batches.append(len(points))
            values[:] = 1.0

    def start(search, rng, size):
        return np.linspace(LOWER, UPPER, size), np.ones(size)

    arguments = lhssa.LHSSA.arguments("lhssa", PLAIN | {"population": 4, "opposition": opposition})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lhssa, "start_population", start)
        patch.setattr(lhssa, "fly", lhssa.fly.py_func)
        lhssa.hybrid_salp_swarm.py_func(Counting(), new_stream(0), **arguments)
    assert 2 * batches.count(2) == opposites


def test_the_default_reaches_the_published_rmse_where_the_plain_reading_stalls():
    problem = pv.load_problem("rtc_france_single")

    def reached(**settings):
        ends = [pv.minimize(problem, "lhssa", rng=run, **settings).fun for run in range(10)]
        return np.isclose(ends, 0.98602e-3, rtol=0, atol=5e-9).sum()

    assert reached() >= 8
    assert reached(**PLAIN) <= 1
