"""The two rivals of Table 2 that we can rerun: as their own papers ran them, and as EMPA is run."""

import numpy as np
import pandas as pd

from pvrepro.papers.empa.protocol import MODELS
from pvrepro.papers.empa.results import PARAMETERS, Results
from pvrepro.problems.catalogue import load_problem
from pvrepro.problems.diode import DiodeProblem
from pvrepro.replication.comparisons import compare, count_signs
from pvrepro.replication.findings import Finding
from pvrepro.replication.printed import published_table
from pvrepro.report.exhibits import Table
from pvrepro.report.style import label_of

RIVALS = {"pgjaya": "pgjaya", "mlbsa": "mlbsa"}
OWN_BUDGET = 50_000  # evaluations; the usual number on this benchmark


def own_problems() -> dict[str, DiodeProblem]:
    """Return the cell as the rivals' papers pose it: the implicit RMSE, in the usual box."""
    return {"SDM": load_problem("rtc_france_single"), "DDM": load_problem("rtc_france_double")}


def best_fits(as_published: Results) -> pd.DataFrame:
    """Return the rivals' best runs, as rows of Table 2."""
    return pd.DataFrame(
        {
            "Model": model,
            "Algorithm": label_of(name),
            "RMSE": as_published[model, name].fun.min(),
            **dict(zip(PARAMETERS[problem.diodes], as_published[model, name].best_x, strict=True)),
        }
        for model, problem in as_published.problems.items()
        for name in RIVALS
    )


def table(as_published: Results, like_empa: Results) -> Table:
    """Set the rivals beside their quoted RMSEs, and against EMPA on its own problem and budget."""
    printed = published_table("empa", 2).set_index(["Model", "Algorithm"])["RMSE"]
    cases = [(model, name) for model in MODELS for name in RIVALS]
    tests = compare({case: (like_empa[case[0], "empa"].fun, like_empa[case].fun) for case in cases})
    frame = pd.DataFrame(
        {
            "Model": model,
            "Rival": label_of(name),
            "Quoted best": 1e3 * float(printed[model, label_of(name)]),
            "Our best": 1e3 * as_published[model, name].fun.min(),
            "Exact, median": 1e3 * np.median(like_empa[model, name].fun),
            "EMPA's median": 1e3 * np.median(like_empa[model, "empa"].fun),
            "Test": tests[model, name].brief,
        }
        for model, name in cases
    )
    apart = (frame["Our best"] / frame["Quoted best"] - 1).abs().max()
    signs = count_signs(tests.values())
    margin = (frame["Exact, median"] / frame["EMPA's median"] - 1).abs().max()
    tally = (
        f"EMPA wins {signs['+'] or 'none'} of the {len(cases)} tests and loses "
        f"{signs['-'] or 'none'}; the medians differ by at most {100 * margin:.1f} %."
    )
    return Table(
        "rivals",
        frame,
        "Two quoted rivals, rerun (mA): first with the implicit RMSE, as they were published, and "
        "then with EMPA's exact RMSE and budget.",
        reading=Finding(
            "rivals",
            apart < 1e-3,
            f"Their quoted best runs recur, to 0.1 %. On equal terms {tally}",
            f"Our best runs are up to {100 * apart:.2g} % from the quoted ones. On equal terms "
            f"{tally}",
        ),
        formats=dict.fromkeys(frame.columns[2:6], ".5f"),
        note="Both follow third parties' programs, not their authors'. All runs are in the usual "
        "box. The test is ours: + means that EMPA is better by the rank-sum test after Holm's "
        "correction, and - that it is worse, with the chance that its run wins in brackets.",
        data=as_published.data,
    )
