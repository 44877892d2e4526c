"""What must be true of the printed rows, whatever the optimiser did."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from pvrepro.fitting.optimum import optimum
from pvrepro.papers.mgssa.protocol import PAPER_ITERATIONS, printed
from pvrepro.problems.diode import DiodeProblem
from pvrepro.replication.findings import Finding
from pvrepro.replication.printed import Printed
from pvrepro.report.exhibits import Table


def faults(row: Mapping[str, str], problem: DiodeProblem, mae: str = "largest") -> list[str]:
    """Return the tests that a row of Table 3 fails, if its MAE is the largest or the mean error."""
    rmse, error = (Printed(row[name], 1e-3).or_cut for name in ("RMSE (mA)", "MAE (mA)"))
    root = math.sqrt(len(problem.curve))
    least, most = (1, root) if mae == "largest" else (1 / root, 1)
    tests = {
        "RMSE below the bound": rmse.high < optimum(problem).lower,
        "MAE below RMSE": error.high < least * rmse.low,
        "MAE too large": error.low > most * rmse.high,
        "levels out of order": int(row["To 0.02 A"]) > int(row["To 0.01 A"]),
    }
    return [name for name, failed in tests.items() if failed]


def of_table_3(models: Mapping[int, DiodeProblem]) -> Table:
    """Test each row of Table 3, with MAE as the largest error."""
    rows = []
    for row in printed(3).to_dict("records"):
        problem = models[int(row["Diodes"])]
        failed, evaluations = faults(row, problem), int(row["Agents"]) * PAPER_ITERATIONS
        rows.append(
            {
                "Row": "{Method}, {Diodes}, {Agents}, {Chains}".format_map(row),
                "RMSE / optimum": 1e-3 * float(row["RMSE (mA)"]) / optimum(problem).fun,
                "MAE / RMSE": float(row["MAE (mA)"]) / float(row["RMSE (mA)"]),
                "µs an evaluation": 1e6 * float(row["Time (s)"]) / evaluations,
                "Audit": "fails" if failed else "passes",
                "Remarks": "; ".join(failed),
            }
        )
    frame = pd.DataFrame(rows)
    return Table(
        "audit-table-3",
        frame,
        "The audit of Table 3. A row is named by its method, diodes, agents and chains.",
        formats={"RMSE / optimum": ".1f", "MAE / RMSE": ".2f", "µs an evaluation": ".1f"},
        reading=_reading("audit-3", frame, 4, "The last four rows cannot hold largest errors."),
        lead=["Audit"],
        data=models[1],
        evidence=True,
    )


def of_table_2() -> Table:
    """Test each row of Table 2, and work out its second level from the schedule."""
    two = printed(2).replace("", np.nan).astype(float)
    passing = [
        Printed(row["MAE"]).or_cut.high >= Printed(row["RMSE"]).low
        for row in printed(2).to_dict("records")
    ]
    squares = (two["First level"] ** 2 - two["Second level"] ** 2) / PAPER_ITERATIONS**2
    frame = pd.DataFrame(
        {
            "Chains": printed(2)["Chains"],
            "MAE / RMSE": two["MAE"] / two["RMSE"],
            "Ratio of their SDs": np.sqrt(two["MAE var."] / two["RMSE var."]),
            "Implied second level": 0.01 * np.exp(32 * squares),
            "Audit": np.where(passing, "passes", "fails"),
            "Remarks": np.where(passing, "", "MAE below RMSE"),
        }
    )
    text = "The first two RMSEs exceed their MAEs, and break the ratio near √30 = 5.5 of all else."
    return Table(
        "audit-table-2",
        frame,
        "The audit of Table 2. The second level is implied by taking the first to be 0.01.",
        formats={"MAE / RMSE": ".1f", "Ratio of their SDs": ".1f", "Implied second level": ".2f"},
        reading=_reading("audit-2", frame, 2, text),
        lead=["Audit"],
        evidence=True,
    )


def ratio_can_lie_between(top: Printed, bottom: Printed, low: float, high: float) -> bool:
    """Say whether some values that round to two positive printed numbers have such a ratio."""
    return top.low / bottom.high <= high and low <= top.high / bottom.low


def fingerprint(measured: pd.DataFrame) -> Finding:
    """Say which meaning of MAE fits each half of Table 3, by its ratio to the RMSE."""
    shapes = measured[["max_error", "mean_error"]].div(measured["fun"], axis=0)
    largest, mean = (shapes[name].quantile([0.05, 0.95]).to_numpy() for name in shapes)
    theirs = printed(3)[["MAE (mA)", "RMSE (mA)"]].map(Printed).to_numpy()
    rows = zip(theirs, [largest] * 4 + [mean] * 4, strict=True)
    ranges = (
        f"In nine tenths of our fits the largest error is {largest[0]:.2f} to {largest[1]:.2f} "
        f"times the RMSE, and the mean error {mean[0]:.2f} to {mean[1]:.2f} times."
    )
    return Finding(
        "fingerprint",
        all(ratio_can_lie_between(error, rmse, *ours) for (error, rmse), ours in rows),
        f"{ranges} So the table seems to give largest errors in its first four rows and mean "
        "errors in the others, as if two programs had made it.",
        ranges,
    )


def _reading(key: str, frame: pd.DataFrame, failing: int, text: str) -> Finding:
    count = int((frame["Audit"] == "fails").sum())
    return Finding(key, count == failing, text, f"{count} rows fail.", stochastic=False)
