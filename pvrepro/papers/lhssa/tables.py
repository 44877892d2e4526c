"""The paper's thirteen tables, with our rows under its own."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pvrepro._typing import Floats
from pvrepro.fitting.optimum import optimum
from pvrepro.papers.lhssa import PAPER_ALPHA, captions
from pvrepro.papers.lhssa.protocol import (
    BEST_TABLE,
    BOXES,
    CELLS,
    CRISP,
    FUZZY,
    FUZZY_TABLE,
    IN_TEXT,
    OWN,
    POINTS_TABLE,
    PRINTED,
    PROBLEMS,
    QUOTED,
    ROMAN,
    SIX,
    SUBJECTS,
    published,
)
from pvrepro.papers.lhssa.results import Found, Key, Results, statistics
from pvrepro.replication.claims import Outcome
from pvrepro.replication.printed import Printed, unpadded
from pvrepro.report import cells, tables
from pvrepro.report.cells import Shown
from pvrepro.report.exhibits import Table
from pvrepro.report.style import label_of
from pvrepro.studies.runs import Runs

_IN_PAPER = {*SIX, *QUOTED}
_RMSE = "RMSE (mA)"
_LONG = "ours, long runs"
_NOTES = {
    "SD": "",
    "DD": "The diodes can trade places, so we put the one of higher ideality first. ABSO's row is "
    "pieced together from scattered cells of our copy.",
    "Module": "The paper's own rows, and ours below them, are for one cell. The others are for the "
    "whole module, whose resistances and ideality are 36 times larger. The text gives LHSSA's "
    f"RMSE as {IN_TEXT['RMSE (mA)']['Module']} mA.",
}


def boxes_table() -> Table:
    """Return Table I."""

    def limits(box: str) -> pd.DataFrame:
        rows = []
        for model in PROBLEMS:
            problem = CRISP[model, box]
            for bound, corner in (("Lower", problem.lower), ("Upper", problem.upper)):
                numbers = [corner[0], 1e6 * corner[1], *corner[problem.diodes + 1 :][:3]]
                rows.append([model, bound, *map("{:.5g}".format, numbers)])
        return pd.DataFrame(rows, columns=PRINTED[1].columns)

    ours = {f"ours, {box} box": limits(box) for box in BOXES}
    return _table(
        1,
        tables.side_by_side(PRINTED[1], ours, ["Model", "Bound"]),
        "The search boxes.",
        reading="The implied box lets the saturation current be a million times larger.",
        note="In the printed box the module's limits are those of the whole module, as in the "
        "table's source. In the implied box they are one cell's, as in the paper's own rows of "
        "Table VII. Its lower limits are the computer's rounding unit, which recurs in Table V.",
    )


def settings_table() -> Table:
    """Return Table II."""
    used = pd.DataFrame(
        {"Algorithm": label_of(name), "Settings": ", ".join(f"{k} = {v}" for k, v in given.items())}
        for name, (_, given) in SIX.items()
    )
    return _table(
        2,
        tables.side_by_side(PRINTED[2], used, on=["Algorithm"]),
        "The algorithms' settings. PS is the population.",
        reading="We use the printed values; those not listed as ours are part of the code.",
        note="FFA's α is its randomness, and DA's fixed weights are the printed ones.",
        collapsed=True,
    )


def best_table(results: Results, model: str) -> Table:
    """Return Table III, V or VII."""
    best, number = optimum(PROBLEMS[model]), BEST_TABLE[model]
    return _table(
        number,
        _best_rows(results, model, fuzzy=False),
        f"Each algorithm's best run on {SUBJECTS[model]}.",
        reading=captions.best_fit(results, model),
        note=f"Long runs are in the printed box. The {best.label} is {1e3 * best.fun:.7f} mA. "
        "Where a failing run stops is chance, so only LHSSA's parameters are marked. "
        f"{_NOTES[model]}",
        data=PROBLEMS[model],
    )


def points_table(results: Results, model: str) -> Table:
    """Return Table IV, VI or VIII."""
    problem, theirs = PROBLEMS[model], PRINTED[POINTS_TABLE[model]]
    errors = -problem.residuals(results.best_x(model))
    calculated = map(_compared, problem.curve.current - errors, theirs["Calculated (A)"])
    columns: dict[str, Any] = {
        "Calculated, published (A)": theirs["Calculated (A)"],
        "Calculated, ours (A)": list(calculated),
        "IAE, published (A)": theirs["IAE (A)"],
        "Signed error, ours (A)": errors,
        "IAE, ours (A)": np.abs(errors),
    }
    return _table(
        POINTS_TABLE[model],
        theirs.iloc[:, :3].assign(**columns),
        f"The error at each point of LHSSA's best long run on {SUBJECTS[model]}.",
        reading=captions.point_errors(model, errors),
        formats=dict.fromkeys(list(columns)[-2:], ".7f"),
        lead=list(columns)[:2],
        note="IAE is the individual absolute error, but the published column keeps the sign: "
        "measured less calculated. The calculated current is the measured one plus the residual.",
        data=problem,
    )


def statistics_table(results: Results) -> Table:
    """Return Table IX."""
    return _table(
        9,
        _statistics(results, 9, results.crisp, results.long, results.most),
        "The final RMSE (mA) over all runs.",
        reading=captions.statistics(results),
        note="Long runs are in the printed box. Only means are marked. We leave out CLPSO's "
        "published minimum on the module: our copy has 2.42320 in a damaged row, which is below "
        "the optimum and unlike Table VII's value.",
        lead=["Mean"],
        data=PROBLEMS,
    )


def fuzzy_best_table(results: Results, model: str) -> Table:
    """Return Table X, XI or XII."""
    return _table(
        FUZZY_TABLE[model],
        _best_rows(results, model, fuzzy=True),
        f"Each algorithm's best run on {SUBJECTS[model]}, at α = {PAPER_ALPHA}.",
        reading=captions.fuzzy_best_fit(results, model),
        note=f"A run has {FUZZY[model, 'printed'].dimension} unknowns. As in the paper, the moved "
        "voltages and currents are not shown. Many sets of parameters fit equally well, so only "
        "the "
        "RMSE is marked." + " Parameters are one cell's." * (CELLS[model] > 1),
        collapsed=True,
        data=PROBLEMS[model],
    )


def fuzzy_statistics_table(results: Results) -> Table:
    """Return Table XIII."""
    return _table(
        13,
        _statistics(results, 13, results.fuzzy, {}, results.most_fuzzy),
        f"The final RMSE (mA) over all runs, at α = {PAPER_ALPHA}.",
        reading=captions.fuzzy_statistics(results),
        note="Only means are marked.",
        lead=["Mean"],
        data=PROBLEMS,
    )


def _table(number: int, frame: pd.DataFrame, caption: str, **options: Any) -> Table:
    return Table(number, frame, caption, label=f"Table {ROMAN[number]}", **options)


def _compared(value: float, text: str) -> Shown:
    theirs = Printed(text)
    near = cells.CLOSE if abs(value / theirs.value - 1) <= 0.01 else cells.DIFFERS
    return Shown(value, f"{value:.5f}", cells.AGREES if theirs.or_cut.matches(value) else near)


def _as_printed(key: Key, x: Floats) -> dict[str, float]:
    """Return a point's parameters as table cells: one cell's, but the module's in a quoted row."""
    model, box, name = key
    problem = PROBLEMS[model]
    parameters, m = np.array(x[: problem.dimension]), problem.diodes
    if box == "printed" and name not in QUOTED:
        parameters[m + 1 :] /= CELLS[model]
    order = np.argsort(-parameters[-m:], kind="stable")
    parameters[1 : m + 1], parameters[-m:] = parameters[1 : m + 1][order], parameters[-m:][order]
    return tables.parameter_columns(problem, parameters)


def _best_rows(results: Results, model: str, fuzzy: bool) -> pd.DataFrame:
    short, long = (results.fuzzy, {}) if fuzzy else (results.crisp, results.long)
    most = results.most_fuzzy if fuzzy else results.most

    def row_of(key: Key, runs: Runs) -> dict[str, Any]:
        row = _as_printed(key, runs.best_x) | {_RMSE: 1e3 * runs.fun.min()}
        return row if key[0] == model and key[2] in _IN_PAPER else {}

    judged = {
        (f"ours, {box} box", label_of(name), _RMSE): results.pool.best(
            published(13 if fuzzy else 9, model, name, "Min"), runs.fun
        )
        for (of, box, name), runs in most.items()
        if of == model and name in SIX and len(runs) >= results.pool.batch
    }
    number = (FUZZY_TABLE if fuzzy else BEST_TABLE)[model]
    frame = _beside(number, short, long, row_of, ["Algorithm"], judged)
    rows, parameters = fuzzy | (frame["Algorithm"] != "LHSSA"), frame.columns[2:-1]
    frame.loc[rows, parameters] = frame.loc[rows, parameters].map(_unmarked)
    return frame


def _statistics(
    results: Results, number: int, short: Found, long: Found, most: Found
) -> pd.DataFrame:
    def row_of(key: Key, runs: Runs) -> dict[str, Any]:
        row = {"Model": key[0], **statistics(runs), "Runs": len(runs)}
        return row if key[2] in _IN_PAPER else {}  # variants have their own table

    judged = {
        (f"ours, {key[1]} box", key[0], label_of(key[2]), "Mean"): results.mean(number, key, r.fun)
        for key, r in most.items()
        if key[2] in _IN_PAPER and len(r) >= results.pool.batch
    }
    frame = _beside(number, short, long, row_of, ["Model", "Algorithm"], judged)
    others = ["Min", "Max", "SD"]
    frame[others] = frame[others].map(_unmarked)
    return frame.astype({"Runs": "Int64"})


def _beside(
    number: int,
    short: Found,
    long: Found,
    row_of: Callable[[Key, Runs], dict[str, Any]],
    on: list[str],
    judged: Mapping[Any, Outcome],
) -> pd.DataFrame:
    """Put our rows, to five digits, under a printed table's, and label those that it quotes."""
    rows: dict[str, list[dict[str, Any]]] = {f"ours, {box} box": [] for box in BOXES}
    for found in (short, long):
        for key, runs in found.items():
            if row := row_of(key, runs):
                source = _LONG if found is long else f"ours, {key[1]} box"
                rows.setdefault(source, []).append({"Algorithm": label_of(key[2])} | row)
    ours = {source: pd.DataFrame(listed) for source, listed in rows.items()}
    if number == BEST_TABLE["Module"]:  # which shortens one name
        ours = {source: each.replace("CMM-DE/BBO", "CMM-DE") for source, each in ours.items()}
    frame = tables.side_by_side(PRINTED[number].map(unpadded), ours, on, judged=judged)
    frame.loc[~frame["Algorithm"].isin(OWN) & (frame["Source"] == "published"), "Source"] = "quoted"
    return frame.map(
        lambda x: replace(x, text=f"{x.value:#.5G}".rstrip(".")) if isinstance(x, Shown) else x
    )


def _unmarked(cell: Any) -> Any:
    return replace(cell, mark="") if isinstance(cell, Shown) else cell
