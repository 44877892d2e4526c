"""Our own tables on the crisp problems: the boxes, the contest, the budgets and the optima."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from pvrepro.papers.lhssa.captions import counted, guarded, nearer_in_implied_box
from pvrepro.papers.lhssa.protocol import (
    BASELINES,
    BOXES,
    CRISP,
    PROBLEMS,
    PROGRAM,
    QUOTED,
    SIX,
    STATISTICS,
    published,
)
from pvrepro.papers.lhssa.results import (
    CLOSE,
    Found,
    Results,
    gaps,
    on_the_line,
    reached,
    share_reached,
    statistics,
)
from pvrepro.replication.comparisons import Comparison, compare, count_signs
from pvrepro.report import tables
from pvrepro.report.exhibits import Table
from pvrepro.report.style import label_of


def duels(found: Found, box: str, rivals: Iterable[str]) -> dict[tuple[str, str], Comparison]:
    """Test LHSSA against each rival on each model, with Holm's correction for them all."""
    return compare(
        {
            (model, name): (found[model, box, "lhssa"].fun, found[model, box, name].fun)
            for name in rivals
            for model in PROBLEMS
        }
    )


def boxes_table(results: Results) -> Table:
    """Set the baselines' published means beside ours in each box."""
    rows = []
    for model in PROBLEMS:
        for name in BASELINES:
            row: dict[str, Any] = {"Model": model, "Algorithm": label_of(name)}
            row["Published mean"] = published(9, model, name, "Mean").text
            for box in BOXES:
                runs = results.crisp[model, box, name]
                row[f"Mean, {box}"] = 1e3 * runs.fun.mean()
                row[f"Median, {box}"] = 1e3 * np.median(runs.fun)
                row[f"Lines, {box}"] = on_the_line(model, runs)
            rows.append(row)
    nearer, cases = nearer_in_implied_box(results.crisp)
    said = (
        f"The median is nearer the published mean in the implied box in {nearer} of {cases} rows."
    )
    return Table(
        "boxes",
        pd.DataFrame(rows),
        "The baselines' final RMSE (mA) in each box.",
        reading=counted("boxes", said),
        formats={name: ".4g" for name in rows[0] if name.startswith(("Mean", "Median"))},
        note=f"Lines counts the runs, of {len(runs)}, that end within 0.1 % of the straight "
        "line's RMSE.",
        collapsed=True,
        data=PROBLEMS,
    )


def fireflies_table(results: Results) -> Table:
    """Compare Table II's firefly with that of its author's program."""
    rows: list[list[Any]] = []
    for model in PROBLEMS:
        rows.append([model, "published", *(published(9, model, "ffa", s) for s in STATISTICS)])
        for source, name in (("ours, the program", PROGRAM), ("ours, without them", "ffa")):
            rows.append(
                [model, source, *statistics(results.crisp[model, "implied", name]).values()]
            )
    theirs = published(9, "SD", "ffa", "Mean").value
    plain, program = (results.crisp["SD", "implied", name].fun.mean() for name in ("ffa", PROGRAM))
    return Table(
        "fireflies",
        pd.DataFrame(rows, columns=["Model", "Source", *STATISTICS]),
        "The final RMSE (mA) of FFA in the implied box, with and without its program's additions.",
        reading=guarded(
            "fireflies",
            abs(plain - theirs) < abs(program - theirs),
            "On the cell, the published rows are those of FFA without them.",
            "On the cell, the program comes nearer to the published mean.",
        ),
        formats=dict.fromkeys(STATISTICS, ".2f"),
        note="The program lets the randomness fade, and gives attraction a floor. Table II has "
        "neither.",
        collapsed=True,
        data=PROBLEMS,
    )


def tests_table(results: Results) -> Table:
    """Test LHSSA against every rival at equal evaluations, which the paper does not do."""
    found, rows = results.crisp, []
    tests: list[Comparison] = []
    families = [
        ("printed", [*BASELINES, PROGRAM]),
        ("printed", list(QUOTED)),
        ("implied", BASELINES),
    ]
    for box, rivals in families:
        family = duels(found, box, rivals)
        tests += family.values()
        for name in rivals:
            row = {"Box": box, "Algorithm": label_of(name) + " (quoted)" * (name in QUOTED)}
            for model in PROBLEMS:
                ours, theirs = (np.median(found[model, box, n].fun) for n in ("lhssa", name))
                row[model] = f"{family[model, name].brief}, ×{theirs / ours:.2f}"
            rows.append(row)
    signs = count_signs(tests)
    said = f"LHSSA wins {signs['+']} of these {len(tests)} tests, and loses {signs['-'] or 'none'}."
    return Table(
        "tests",
        pd.DataFrame(rows),
        "LHSSA against each rival: the rank-sum test, its effect size, and the ratio of the "
        "medians.",
        reading=counted("tests", said),
        note="+ means that LHSSA is significantly better after Holm's correction, and - that it "
        "is worse. The effect size is the chance that a run of LHSSA beats a run of the rival. A "
        "ratio above 1 favours LHSSA. The paper makes no such test.",
        collapsed=True,
        data=PROBLEMS,
    )


def optima_table() -> Table:
    """Give each problem's optimum and its proven lower bound."""
    frame = pd.DataFrame(
        {
            "Model": model,
            "Box": box,
            **tables.optimum_columns(CRISP[model, box], "mA"),
            "LHSSA, published (mA)": published(9, model, "lhssa", "Min").text,
        }
        for model in PROBLEMS
        for box in BOXES
    )
    apart = (frame["Optimum (mA)"] / frame["LHSSA, published (mA)"].astype(float) - 1).abs().max()
    return Table(
        "optima",
        frame,
        "The optimum of each problem, found without random numbers.",
        reading=guarded(
            "optima",
            apart < 1e-4,
            "Both boxes have the same optimum, and it is the paper's best fit.",
            f"The paper's best fits are up to {100 * apart:.2g} % from the optimum.",
            stochastic=False,
        ),
        formats={"Optimum (mA)": ".7f", "Proven lower bound (mA)": ".7f"},
        collapsed=True,
        data=PROBLEMS,
    )


def budgets_table(results: Results) -> Table:
    """Give LHSSA's statistics at each budget."""
    rows: list[dict[str, Any]] = []
    for model in PROBLEMS:
        theirs = {name: published(9, model, "lhssa", name).text for name in STATISTICS}
        rows.append({"Model": model, "Box": "published", "Evaluations": "not given"} | theirs)
        for box in BOXES:
            for budget, found in sorted(results.ladder.items()):
                if runs := found.get((model, box, "lhssa")):
                    row = {"Model": model, "Box": box, "Evaluations": f"{budget:,}"}
                    rows.append(row | statistics(runs) | {"At the optimum": reached(model, runs)})
    long = results.ladder[max(results.ladder)]
    wide = np.mean([share_reached(model, long[model, "implied", "lhssa"]) for model in PROBLEMS])
    return Table(
        "budgets",
        pd.DataFrame(rows),
        "LHSSA's final RMSE (mA) at several budgets.",
        reading=guarded(
            "budgets",
            wide < 0.75,
            "In the implied box, even the longest runs often miss the optimum.",
            f"In the implied box, {100 * wide:.0f} % of the longest runs reach the optimum.",
        ),
        formats={"Min": ".5f", "Mean": ".5f", "Max": ".5f", "SD": ".1E"},
        note=f"A run is at the optimum if it ends within a relative {CLOSE:g} of it, about one "
        "unit in the paper's last digit. The reach and the inertia follow the share of the budget "
        "that is spent, so a longer run is a different run, not a shorter one continued.",
        data=PROBLEMS,
    )


def gaps_table(results: Results) -> Table:
    """Give every algorithm's distance from the optimum."""
    rows: list[list[Any]] = [
        [model, box, label_of(name), *np.percentile(gaps(model, runs), [0, 50, 100])]
        for model in PROBLEMS
        for box in BOXES
        for name in (*SIX, *QUOTED)
        if (runs := results.crisp.get((model, box, name)))
    ]
    there = dict.fromkeys(row[2] for row in rows if row[4] <= CLOSE)
    return Table(
        "gaps",
        pd.DataFrame(rows, columns=["Model", "Box", "Algorithm", "Best", "Median", "Worst"]),
        f"How far each algorithm ends above the optimum after {results.budget:,} evaluations, as a "
        "fraction of it.",
        reading=guarded(
            "gaps",
            list(there) == ["LHSSA", "CMM-DE/BBO"],
            "Only two algorithms' median runs ever end at an optimum: LHSSA's and CMM-DE/BBO's.",
            f"The median run ends at an optimum for: {', '.join(there) or 'none'}.",
        ),
        formats=dict.fromkeys(["Best", "Median", "Worst"], ".1e"),
        data=PROBLEMS,
    )
