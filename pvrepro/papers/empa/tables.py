"""The paper's seven tables, each beside ours."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pvrepro.datasets.catalogue import Transient
from pvrepro.fitting.optimum import optimum
from pvrepro.papers.empa import rivals, rules
from pvrepro.papers.empa.protocol import (
    DYNAMIC_BOX,
    ITERATIONS,
    MODULE_BOX,
    PREDATORS,
    STATISTICS,
    Problems,
    printed_rows,
)
from pvrepro.papers.empa.results import (
    MEASURES,
    PARAMETERS,
    Boxes,
    Lengths,
    Results,
    dynamic_row,
    measures,
)
from pvrepro.problems.diode import DiodeProblem
from pvrepro.replication.claims import NOT_CHECKABLE, NOT_REPRODUCED, REPRODUCED, Outcome
from pvrepro.replication.findings import Finding
from pvrepro.replication.pool import Pool
from pvrepro.replication.printed import Printed, published_table
from pvrepro.report.exhibits import Table
from pvrepro.report.style import label_of
from pvrepro.report.tables import parameter_scales, side_by_side, with_five_digits
from pvrepro.studies.statistics import signed_rank

_MODEL, _CASE = ["Model", "Algorithm"], ["Case", "Algorithm"]
_BOXES = ("usual", "stated")  # the pool marks the cells of the first
_MEASURES = (
    "MSAE is the mean absolute error. AE at MPP is the error of the power at the maximum power "
    "point, in W. Difference is the Lambert RMSE less the RMSE."
)


def table_1(boxes: Mapping[str, Problems]) -> Table:
    """Return the search boxes."""
    stated = [
        _diode_limits("RTC France", boxes["stated"]["DDM"]),
        _diode_limits("CS6P-240P", boxes["stated"]["DDM"].replace(**MODULE_BOX)),
        _limits("Dynamic model", DYNAMIC_BOX, DYNAMIC_BOX.values()),
    ]
    frames = {
        "Published": published_table("empa", 1),
        "Ours, stated box": pd.concat(stated),
        "Ours, usual box": _diode_limits("RTC France", boxes["usual"]["DDM"]),
    }
    ranges = {
        name: frame.set_index(["Device", "Parameter"]).apply(" to ".join, axis=1)
        for name, frame in frames.items()
    }
    caption = "The search boxes. A model with one diode has the first diode's limits."
    reading = "The usual box is narrower in I_ph, I_0 and R_sh."
    return Table(1, pd.concat(ranges, axis=1), caption, reading=reading)


def table_2(cell: Boxes, quoted: Results) -> Table:
    """Return the cell's best fits."""
    names = [*PREDATORS, "hclpso"]
    ours = {f"ours, {box} box": _best_fits(cell[box].sample, "Model", names) for box in _BOXES}
    ours["ours, implicit RMSE"] = rivals.best_fits(quoted)
    theirs = published_table("empa", 2)[[*_MODEL, "Reference", *MEASURES, *PARAMETERS[2]]]
    one, two = (cell["usual"].sample[model, "empa"].fun.min() for model in ("SDM", "DDM"))
    first, second = map(Printed, theirs.query("Algorithm == 'EMPA'")["RMSE"])
    return Table(
        2,
        with_five_digits(side_by_side(theirs, ours, _MODEL, unmarked=["Difference"])),
        "The best fits of the cell, with one diode (SDM) and with two (DDM). Errors are in A.",
        reading=Finding(
            "table-2",
            first.matches(one) and abs(two / second.value - 1) < 0.02,
            "With one diode our EMPA has the printed RMSE, and with two it is within 2 %. Very "
            "different pairs of diodes fit almost equally well, so their parameters need not "
            "agree.",
            f"Our EMPA's best runs in the usual box reach {1e3 * one:.4f} and {1e3 * two:.4f} mA.",
        ),
        formats=dict.fromkeys(MEASURES, ".4e"),
        note="A row with a reference is quoted from that entry of the paper's bibliography. Its "
        f"HCLPSO is a chaotic variant, and ours is the plain one. Our PGJAYA and MLBSA "
        f"follow third parties' programs. {_MEASURES}",
        data=cell["stated"].data,
    )


def table_3(pool: Pool, cell: Boxes) -> Table:
    """Return the statistics of the cell's runs."""
    ours = {f"ours, {box} box": _statistics(cell[box].sample, "Model") for box in _BOXES}
    judged: dict[tuple[str, ...], Outcome] = {
        (row["Model"], row["Algorithm"], c): rules.statistic(
            pool, c, row, cell["usual"], row["Model"]
        )
        for row in printed_rows(3)
        for c in STATISTICS
    }
    agree = sum(each.holds for each in judged.values())
    return Table(
        3,
        side_by_side(published_table("empa", 3), ours, _MODEL, judged=judged),
        "The final RMSE (A) of the runs on the cell, and the signed-rank test of EMPA against MPA.",
        reading=Finding(
            "table-3",
            agree >= 0.75 * len(judged),
            f"In the usual box, {agree} of the {len(judged)} printed statistics are within the "
            "scatter of our runs.",
            f"Even in the usual box, only {agree} of {len(judged)} are within our runs' scatter.",
        ),
        lead=["Mean"],
        note="The test pairs the runs, ranks the differences by size, and adds the ranks that "
        "favour EMPA (R+) and MPA (R−). Three cells of the last published row are illegible in our "
        "copy: its best and mean are from Table 7, and R+ is missing.",
        data=cell["stated"].data,
    )


def table_4(module: Results, own_curves: bool) -> Table:
    """Return the module's best fits."""
    theirs = published_table("empa", 4)[[*_CASE, *MEASURES, *PARAMETERS[2]]]
    ours = _best_fits(module.sample, "Case")
    caption = "The best fits of the module with two diodes. Errors are in A."
    return _module_table(4, theirs, ours, caption, own_curves, note=_MEASURES, data=module.data)


def table_5(module: Results, own_curves: bool) -> Table:
    """Return the statistics of the module's runs."""
    theirs, ours = published_table("empa", 5), _statistics(module.sample, "Case")
    caption = "The final RMSE (A) of the runs on the module, and the test of EMPA against MPA."
    return _module_table(5, theirs, ours, caption, own_curves, lead=["Mean"], data=module.data)


def table_6(dynamic: Results, direct: Mapping[str, float], samples: Transient) -> Table:
    """Return the fits of the dynamic model, with the ``direct`` one by least squares."""
    rows = []
    for name in dynamic.study.algorithms:
        runs = dynamic.sample["dynamic", name]
        fit = dynamic_row(runs.best_x, runs.fun.min())
        rows.append({"Algorithm": label_of(name), **fit, "SD": runs.fun.std(ddof=1)})
    ours = pd.DataFrame([*rows, {"Algorithm": "Least squares", **direct}])
    theirs = published_table("empa", 6).drop(columns="Reference")
    agree = sum(Printed(theirs[name][0]).matches(ours[name][0]) for name in direct)
    return Table(
        6,
        side_by_side(theirs, ours, ["Algorithm"], unmarked=["SD"]),
        "The best fit of the dynamic model, its RMSE (A), and the SD of all runs' RMSEs.",
        reading=Finding(
            "table-6",
            agree == len(direct),
            "Our EMPA has every printed digit of the fit. The SDs mostly tell how long a run was.",
            f"Our EMPA has the printed digits of {agree} of the fit's {len(direct)} numbers.",
            data=samples,
        ),
        note="The paper quotes its HCLPSO row. Ours has as many iterations as EMPA, and ×2 as many "
        f"evaluations. Near this RMSE, floating-point numbers are {np.spacing(direct['RMSE']):.1e} "
        "A apart, so an SD of that order is rounding.",
        data=samples,
    )


def table_7(pool: Pool, lengths: Lengths) -> Table:
    """Return the statistics of runs of each length."""
    ours = {}
    for box in _BOXES:
        rows = [
            {"Iterations": str(n), **row, "Time (s)": f"{found.sample[box, a].seconds.mean():.2g}"}
            for n, found in rules.run_in(lengths, box).items()
            for a, row in zip(PREDATORS, _spreads(found.sample, box), strict=True)
        ]
        ours[f"ours, {box} box"] = pd.DataFrame(rows).drop(columns=["R+", "R−"])
    judged: dict[tuple[str, ...], Outcome] = {
        (str(n), row["Algorithm"], c): rules.statistic(pool, c, row, lengths[n], "usual")
        for row in printed_rows(7)
        if (n := int(row["Iterations"])) in lengths
        for c in STATISTICS
        if c != "Mean"
    }
    for name in PREDATORS:
        for n, outcome in rules.means_by_length(pool, lengths, "usual", name).items():
            judged[str(n), name.upper(), "Mean"] = outcome
    means = Counter(each.verdict for key, each in judged.items() if key[-1] == "Mean")
    counted = (
        f"Of {means.total()} printed means, our runs in the usual box agree with "
        f"{means[REPRODUCED]}, differ from {means[NOT_REPRODUCED]}, and cannot decide "
        f"{means[NOT_CHECKABLE]}."
    )
    floors = [
        f"The {optimum(p).label} of the {box} box is {optimum(p).fun:.8f} A."
        for box, p in lengths[ITERATIONS].problems.items()
    ]
    keys = ["Iterations", "Algorithm"]
    return Table(
        7,
        with_five_digits(side_by_side(published_table("empa", 7), ours, keys, judged=judged)),
        "The final RMSE (A) of the cell with two diodes, by the length of the run.",
        reading=Finding(
            "table-7", 2 * means[REPRODUCED] > means.total(), f"Most rows recur. {counted}", counted
        ),
        lead=["Mean"],
        note=f"{' '.join(floors)} The published times are of another computer; ours are processor "
        "time of compiled code. The p is of the signed-rank test of EMPA against MPA.",
        data=lengths[ITERATIONS].data,
    )


def _limits(device: str, names: Iterable[str], bounds: Iterable[Sequence[float]]) -> pd.DataFrame:
    return pd.DataFrame(
        {"Device": device, "Parameter": name, "Lower": f"{low:g}", "Upper": f"{high:g}"}
        for name, (low, high) in zip(names, bounds, strict=True)
    )


def _diode_limits(device: str, problem: DiodeProblem) -> pd.DataFrame:
    units = parameter_scales(2)
    return _limits(device, units, np.array(problem.bounds) / np.c_[list(units.values())])


def _best_fits(found: Results, heading: str, algorithms: Sequence[str] = PREDATORS) -> pd.DataFrame:
    rows = []
    for key, problem in found.problems.items():
        for name in algorithms:
            x = found[key, name].best_x
            parameters = dict(zip(PARAMETERS[problem.diodes], x, strict=True))
            labels = {heading: key, "Algorithm": label_of(name)}
            rows.append({**labels, **measures(problem, x), **parameters})
    return pd.DataFrame(rows)


def _spreads(found: Results, key: str) -> list[dict[str, object]]:
    """Return two rows of Table 3, 5 or 7, with the test in MPA's row as in the paper."""
    rows: list[dict[str, object]] = []
    for name, runs in zip(PREDATORS, found.pair(key), strict=True):
        spread = {"Best": runs.min(), "Worst": runs.max(), "Mean": runs.mean()}
        rows.append({"Algorithm": name.upper(), **spread, "SD": runs.std(ddof=1)})
    test = signed_rank(*found.pair(key))
    rows[-1] |= {"R+": f"{test.r_plus:g}", "R−": f"{test.r_minus:g}", "p": f"{test.p:.2g}"}
    return rows


def _statistics(found: Results, heading: str) -> pd.DataFrame:
    return pd.DataFrame(
        {heading: key, **row} for key in found.problems for row in _spreads(found, key)
    )


def _module_table(
    key: int, theirs: pd.DataFrame, ours: pd.DataFrame, caption: str, own: bool, **options: Any
) -> Table:
    source, unmarked = ("ours", ["Difference"]) if own else ("ours, other module", list(ours))
    frame = with_five_digits(side_by_side(theirs, {source: ours}, _CASE, unmarked=unmarked))
    other = "**Ours are of another module, so the values are not meant to agree.**"
    return Table(
        key, frame, caption, reading="Ours are of your curves." if own else other, **options
    )
