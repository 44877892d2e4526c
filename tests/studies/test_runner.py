import numpy as np
import pandas as pd
import pytest

import pvrepro as pv

PROBLEMS = [pv.load_problem("rtc_france_single"), pv.load_problem("pwp201_single", "exact")]
SMALL = {"runs": 6, "max_evaluations": 2000, "store": False}


def test_results_do_not_depend_on_the_number_of_threads():
    one, *more = (pv.run_study(PROBLEMS, ["psfs", "de"], jobs=n, **SMALL) for n in (1, 2, 5))
    assert list(one.runs) == ["problem", "algorithm", "run", "fun", "nfev"]
    assert one.runs.fun.nunique() == 24
    for study in more:
        pd.testing.assert_frame_equal(study.runs, one.runs, check_exact=True)
        ours, expected = study[PROBLEMS[1], "de"], one[PROBLEMS[1], "de"]
        np.testing.assert_array_equal(ours.history, expected.history)


def test_a_run_does_not_depend_on_its_company_its_label_or_spelt_out_defaults():
    alone = pv.run_study(PROBLEMS[0], "de", **SMALL | {"runs": 3})[PROBLEMS[0], "de"]
    entries = {"other": "psfs", "same": ("de", {"population": 50})}
    among = pv.run_study(PROBLEMS[::-1], entries, **SMALL)[PROBLEMS[0], "same"]
    np.testing.assert_array_equal(alone.x, among.x[:3])
    np.testing.assert_array_equal(PROBLEMS[0](among.x), among.fun)


def test_seed_zero_is_a_seed_like_any_other():
    first, again, other = (pv.run_study(PROBLEMS[0], "de", seed=s, **SMALL) for s in (0, 0, 1))
    assert first.runs.equals(again.runs)
    assert not set(first.runs.fun) & set(other.runs.fun)


def test_first_hits_are_exact_for_targets_in_any_order():
    def descend(search, rng):
        for x in (9.0, 7.0, 8.0, 3.0, 2.0):
            search.evaluate([x])

    problem = pv.Problem(lambda x: x[0], [(0, 10)], name="line")
    study = pv.run_study(problem, descend, runs=1, max_evaluations=4, targets=[3, 2, 7.5, 5])
    assert study["line", "descend"].first_hits.tolist() == [[4, np.inf, 2, 4]]


def test_a_users_objective_sees_exactly_the_budget_and_is_never_stored():
    calls = []
    problem = pv.Problem(lambda x: calls.append(1) or x @ x, [(-1, 1)] * 2)
    for _ in range(2):
        pv.run_study(problem, "de", runs=3, max_evaluations=70)
    assert len(calls) == 2 * 3 * 70


def test_the_summary_agrees_with_pandas():
    study = pv.run_study(PROBLEMS, "de", **SMALL) | pv.run_study(PROBLEMS, "ssa", **SMALL)
    grouped = study.runs.groupby(["problem", "algorithm"], sort=False).fun
    expected = grouped.agg(["min", "max", "median", "mean", "std"])
    np.testing.assert_allclose(study.summary().iloc[:, :5], expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"runs": 0}, "runs must be"),
        ({"jobs": 0}, "jobs must be"),
        ({"seed": 1.5}, "seed must be"),
        ({"algorithms": []}, "at least one algorithm"),
        ({"algorithms": ["de", "ed"]}, "unknown algorithm 'ed'"),
        ({"algorithms": ["de", ("de", {"population": 9})]}, "more than one algorithm called 'de'"),
        ({"problems": PROBLEMS * 2}, "more than one problem"),
        ({"targets": {"rtc": [1]}}, "unknown problem in targets 'rtc'"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        pv.run_study(**{"problems": PROBLEMS, "algorithms": "de"} | arguments)


def test_a_study_too_large_for_the_memory_is_refused_at_once():
    many = {str(size): ("de", {"population": size}) for size in range(4, 1004)}
    with pytest.raises(
        pv.InputError, match=r"10,000,000,000 runs would need at least 2\d,\d{3} GB"
    ):
        pv.run_study(pv.load_problem("rtc_france_single"), many, runs=10**7)
