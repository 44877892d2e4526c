"""The rivals that LHSSA's and EMPA's papers quote: their steps, and the results that are quoted."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

import pvrepro as pv
from pvrepro.optimizers import chaos, clpso, debbo, jaya, mlbsa, pgjaya, principal_axes
from pvrepro.optimizers.catalogue import LABELS, load_algorithm
from pvrepro.optimizers.stream import new_stream
from pvrepro.replication.printed import published_table

POINTS = np.array([[1.0], [10.0], [100.0], [1000.0]])


def test_jayas_first_trials_are_those_of_its_equation(recording_search):
    run = recording_search(lambda x: x @ x, [(-5, 5)] * 2, budget=8)
    jaya.JAYA.function(run.search, new_stream(3), **jaya.JAYA.arguments("jaya", {"population": 4}))
    rng = np.random.Generator(np.random.SFC64(3))
    x, u = -5 + 10 * rng.random((4, 2)), rng.random((4, 2, 2))
    best, *_, worst = sorted(x, key=lambda point: point @ point)
    trials = x + u[..., 0] * (best - abs(x)) - u[..., 1] * (worst - abs(x))
    np.testing.assert_allclose(run.points[4:], np.clip(trials, -5, 5))


def test_a_chaotic_neighbour_of_the_best_replaces_the_worst(draws, recording_search):
    rng, (_, u) = draws("uu")
    search = recording_search(lambda x: abs(x[0]), [(-1e4, 1e4)], budget=10**6).search
    points, values = POINTS.copy(), np.empty(4)
    search.evaluate_all(points, values)
    chaos.challenge_worst(search, rng, points, values, np.empty(1), 0.75)
    assert points.ravel() == pytest.approx([1, 10, 100, 1 + u / 2])
    assert values == pytest.approx(points.ravel())


def test_pgjaya_draws_its_exemplar_by_merit_and_never_the_point_itself():
    rng, trial, points = new_stream(0), np.empty(4), np.eye(4)
    order, exemplars = np.array([2, 0, 3, 1]), Counter()
    for _ in range(3000):
        pgjaya.follow_exemplar(rng, trial, points, 0, order, clpso.emigration_sums(4))
        move = trial - points[0]
        assert (move[0], np.count_nonzero(move)) == (0, 2)
        exemplars[move.argmax()] += 1
    assert set(exemplars) == {2, 3}  # the worst has no merit
    assert stats.binomtest(exemplars[2], 3000, 9 / (9 + 1)).pvalue > 1e-3


def test_mlbsa_learns_from_the_past_or_from_the_best_equally_often():
    rng, trial, trials = new_stream(0), np.empty(1), []
    for _ in range(1000):
        mlbsa.learn(rng, trial, POINTS, 0, np.array([7.0]), np.array([-1.0]), 2.0)
        trials.append(trial[0])
    towards_best = [value for value in trials if value <= 1]
    assert set(trials) - set(towards_best) == {1 + 2 * (7 + a - 2) for a in (10, 100, 1000)}
    assert stats.binomtest(len(towards_best), 1000).pvalue > 1e-3
    assert stats.kstest(towards_best, stats.uniform(-1, 2).cdf).pvalue > 1e-3


@pytest.mark.parametrize(("name", "size"), [("pgjaya", 20), ("mlbsa", 50)])
def test_a_sweep_ends_with_one_chaotic_step(recording_search, name, size):
    run = recording_search(lambda x: x @ x, [(-1e6, 1e6)] * 3, budget=2 * size + 1)
    algorithm = load_algorithm(name)
    algorithm.function(run.search, new_stream(0), **algorithm.arguments(name, {}))
    *earlier, last = run.points
    assert abs(last - min(earlier, key=lambda x: x @ x)).max() < 1


@pytest.mark.parametrize(
    ("variant", "rates"), [(debbo.CHEN, [1, 2, 3, 4]), (debbo.GONG, [0, 1, 2, 3])]
)
def test_worse_points_take_more_and_give_less(variant, rates):
    immigration, emigration = debbo.migration_rates(4, variant)
    assert 4 * immigration == pytest.approx(rates)
    assert np.diff(emigration, prepend=0) == pytest.approx(1 - immigration)


def test_a_coordinate_is_kept_or_mutated_or_copied_as_often_as_the_rates_say():
    rng, points, trial = new_stream(0), np.tile(POINTS, 5), np.empty(5)
    emigration, order, kinds = debbo.migration_rates(4, debbo.CHEN)[1], np.arange(4), Counter()
    for _ in range(2000):
        debbo.migrate(rng, trial, points, 3, 0.6, order, emigration, 0.5, debbo.CHEN)
        kinds.update(value if value in POINTS else "mutant" for value in trial)
    copied = 0.6 * (4 / 5) * 0.5  # one coordinate in five is never copied
    shares = {1000: 0.4, "mutant": 0.6 - copied, 1: copied / 2, 10: copied / 3, 100: copied / 6}
    expected = 10_000 * np.array(list(shares.values()))
    assert stats.chisquare([kinds[kind] for kind in shares], expected).pvalue > 1e-3


@pytest.mark.parametrize("seed", range(10))
def test_the_principal_axes_are_lapacks_and_turning_can_be_undone(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 12)
    points = rng.normal(size=(40, size)) @ rng.normal(size=(size, size)) + 100
    axes, turned, back = np.empty((size, size)), np.empty_like(points), np.empty(size)
    principal_axes.principal_axes(points, axes)
    principal_axes.onto_axes(points, axes, turned)
    theirs = np.linalg.eigh(np.cov(points.T))[1]
    overlaps = theirs.T @ axes[:, turned.var(axis=0).argsort()]
    np.testing.assert_allclose(abs(overlaps), np.eye(size), atol=1e-7)
    principal_axes.from_axes(turned[0], axes, back)
    np.testing.assert_allclose(back, points[0], rtol=1e-12)


def test_turning_helps_in_a_slanting_valley():
    valley = pv.Problem(lambda x: 1e4 * np.ptp(x) ** 2 + x.sum() ** 2, [(-5, 5)] * 3)
    entries = {name: (name, {"population": 20}) for name in ("debbo", "cmmdebbo")}
    medians = pv.run_study(valley, entries, runs=5, max_evaluations=3000).summary()["median"]
    assert medians.iloc[1] < medians.iloc[0] / 100


@pytest.mark.parametrize("name", ["jaya", "debbo", "cmmdebbo"])
def test_the_mean_with_two_diodes_is_the_one_that_lhssas_paper_quotes(name):
    row = published_table("lhssa", 9).set_index(["Model", "Algorithm"]).loc["DD", LABELS[name]]
    ours = 1e3 * pv.run_study(pv.load_problem("rtc_france_double"), name).runs.fun
    theirs = float(row["Mean"]), float(row["SD"]), 30
    assert stats.ttest_ind_from_stats(ours.mean(), ours.std(), 30, *theirs, False).pvalue > 0.01


@pytest.mark.parametrize("name", ["pgjaya", "mlbsa"])
def test_the_best_run_with_one_diode_is_the_one_that_empas_paper_quotes(name):
    row = published_table("empa", 2).set_index(["Model", "Algorithm"]).loc["SDM", LABELS[name]]
    ours = pv.run_study(pv.load_problem("rtc_france_single"), name, runs=10).runs.fun
    assert f"{ours.min():.4e}" == row["RMSE"]
