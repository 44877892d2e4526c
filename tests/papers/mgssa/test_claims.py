import numpy as np
import pandas as pd
import pytest

from pvrepro.papers.mgssa import audit, cells, claims, findings, protocol, table_claims
from pvrepro.papers.mgssa.measures import only, runs_of
from pvrepro.papers.mgssa.results import Cell, deepened
from pvrepro.papers.mgssa.rules import Trends, Variance
from pvrepro.papers.mgssa.search import table_3_columns
from pvrepro.replication.claims import CORRECTED, NOT_CHECKABLE, NOT_REPRODUCED, REPRODUCED

MODELS = protocol.cell_models()


def as_claimed(diodes, size, label):
    if label not in protocol.CHAINS:
        return {"PSOTAC": 18.5, "PSOI": 21, "PSOM": 23}.get(label, 34)
    return {"MGSSA1": 7, "MGSSAN": 2.5}.get(label, 3) * (1 + 0.1 * (diodes - 1))


def opposite(diodes, size, label):
    return 10 / as_claimed(diodes, size, label)


def judged(pool, plain, all_lead):
    found = claims.cell_claims(pool, Cell(MODELS, plain), only(all_lead, method=protocol.CHAINS))
    return {claim.id: claim for claim in found}


def test_verdicts_and_sentences_go_both_ways(pool, made_up):
    good, bad = made_up(as_claimed), made_up(opposite)
    holding, failing = judged(pool, good, bad), judged(pool, bad, bad)
    for name in (
        *("halve-rmse", "halve-mae", "chains-iterations", "most-chains-best", "best-settings"),
        *("beats-swarms-error", "swarms-7.4-times", "swarm-order", "one-diode-best-found"),
    ):
        assert holding[name].outcome.verdict == REPRODUCED, name
        found = failing[name].outcome
        assert (found.verdict, found.cause, found.pass_rate) == (NOT_REPRODUCED, "unexplained", 0)
    assert holding["halve-rmse"].why.holds
    assert not failing["halve-rmse"].why.holds
    assert "is unexplained" in str(failing["beats-swarms-error"].why)
    assert "is unexplained" not in str(holding["beats-swarms-error"].why)
    assert str(findings.gist(Cell(MODELS, bad), failing)).endswith("is not reproduced.")


def test_a_trend_that_needs_every_salp_to_lead_is_a_correction(pool, made_up):
    found = judged(pool, made_up(opposite), made_up(as_claimed))["most-chains-best"].outcome
    assert (found.verdict, found.cause) == (CORRECTED, "differs from the text")


def test_a_few_runs_decide_nothing_about_equal_settings(pool, made_up):
    trends = Trends(pool, made_up(lambda *_: 3, scatter=0.2))
    chain = trends.lower("problem", [(1, 5), (5, 2), (2, 3), (3, 4)], "fun")
    assert chain.pass_rate < 0.1  # four tosses of a coin, which refute nothing
    assert chain.verdict == NOT_CHECKABLE


def test_deeper_runs_replace_only_their_own_settings(made_up):
    few, many = made_up(as_claimed, runs=2), made_up(as_claimed, runs=3)
    sizes = deepened(few, runs_of(many, claims.SELECTED)).groupby(level=[0, 1, 2]).size()
    assert sizes[claims.SELECTED] == 3
    assert set(sizes.drop(claims.SELECTED)) == {2}


@pytest.mark.parametrize(("variance", "holds"), [(3e-17, True), (9e-17, False)])
def test_a_printed_variance_is_judged_as_its_root(pool, variance, holds):
    runs = 1e-7 + np.sqrt(variance) * np.random.default_rng(1).standard_normal(1000)
    assert pool.sd(Variance("3E-17"), runs).holds is holds


def test_a_reading_mends_table_3_only_if_it_gives_four_whole_rows(pool, made_up):
    theirs, noise = protocol.printed(3), 1 + 0.01 * np.linspace(-1, 1, 20)
    rows = {
        k: pd.DataFrame(
            {
                name: float(theirs[column][k]) * unit * noise
                for column, (name, unit) in table_3_columns(k).items()
            }
        )
        for k in range(8)
    }
    rows[7]["to 0.02"] /= 2
    closest = pd.concat(rows, names=["row"]).droplevel(-1)
    assert sum(not each.holds for each in cells.of_table_3(pool, closest).values()) == 1
    found = table_claims.table_3_claims(pool, Cell(MODELS, made_up(lambda *_: 9)), closest)
    assert [claim.outcome.verdict for claim in found] == [CORRECTED] * 4 + [NOT_REPRODUCED] * 4


@pytest.mark.parametrize(
    ("largest", "mean", "holds"),
    [
        ((2.0, 2.3), (0.79, 0.85), True),  # 18/21 is 0.857, but may be 17.5/21.5 = 0.814
        ((2.0, 2.3), (0.70, 0.81), False),
        ((2.0, 2.3), (0.86, 0.95), False),  # 28/34 is at most 28.5/33.5 = 0.851
        ((2.2, 2.6), (0.79, 0.85), False),
    ],
)
def test_the_meaning_of_mae_allows_for_the_printed_digits(largest, mean, holds):
    measured = pd.DataFrame({"fun": 1.0, "max_error": largest * 50, "mean_error": mean * 50})
    assert audit.fingerprint(measured).holds == holds


def test_audits_of_the_printed_tables():
    assert audit.of_table_3(MODELS).frame["Audit"].tolist() == ["passes"] * 4 + ["fails"] * 4
    two = audit.of_table_2().frame
    assert two["Audit"].tolist() == ["fails"] * 2 + ["passes"] * 2
    assert two["Implied second level"][1:].tolist() == pytest.approx([0.1] * 3, abs=0.016)
    assert {claim.id: claim.outcome.verdict for claim in table_claims.audit_claims(MODELS)} == {
        "audit-table-2": NOT_REPRODUCED,
        "audit-table-3": CORRECTED,
        "ratios-arithmetic": REPRODUCED,
        "benchmark-minima": CORRECTED,
    }


def test_an_impossible_row_fails_each_test():
    row = {"RMSE (mA)": "0.50", "MAE (mA)": "9.0", "To 0.02 A": "9", "To 0.01 A": "8"}
    expected = ["RMSE below the bound", "MAE too large", "levels out of order"]
    assert audit.faults(row, MODELS[1]) == expected
