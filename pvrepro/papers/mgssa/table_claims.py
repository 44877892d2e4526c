"""The paper's claims about its benchmark functions, and the numbers of its three tables."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pvrepro.papers.mgssa import audit, cells, findings
from pvrepro.papers.mgssa.claims import ALL_LEAD
from pvrepro.papers.mgssa.protocol import FUNCTIONS, benchmark_functions, printed
from pvrepro.papers.mgssa.results import Cell, Sphere
from pvrepro.papers.mgssa.rules import Trends
from pvrepro.papers.mgssa.search import SALP_ROWS, SWARM_ROWS
from pvrepro.problems.diode import DiodeProblem
from pvrepro.replication.claims import (
    DIFFERS,
    MISPRINT,
    Claim,
    Outcome,
    corrected,
    every,
    fact,
    tally,
)
from pvrepro.replication.pool import Pool
from pvrepro.replication.printed import Printed

_BENCHMARKS, _TABLES = "The benchmark functions", "The printed tables"
_MISPRINTS = "Table 2's RMSEs are as printed."


def benchmark_claims(pool: Pool, plain: pd.DataFrame, all_lead: pd.DataFrame) -> Iterator[Claim]:
    """Judge the trends on the nine functions, as the text has it and then with all leading."""
    readings = [Trends(pool, runs, geometric=True) for runs in (plain, all_lead)]

    def lower(level: Any, pair: tuple[Any, Any], column: str) -> Outcome:
        first, second = (trends.lower(level, [pair], column) for trends in readings)
        return corrected(first, second, ALL_LEAD, DIFFERS)

    leaders = lower(["population", "method"], ((10, "4"), (40, "1")), "fun")
    yield Claim(
        "benchmark-leaders-matter-most",
        "Abstract",
        "Leaders matter more than followers.",
        leaders,
        note="On the benchmark functions, we set 10 salps in four chains against 40 in one.",
        why=findings.why_leaders(plain, leaders),
        topic=_BENCHMARKS,
    )
    more, four = ("population", (40, 10)), ("method", ("4", "1"))
    for name, text, outcome in (
        ("salps-error", "40 salps reach a lower value than 10", lower(*more, "fun")),
        ("salps-iterations", "40 salps reach 0.01 sooner than 10", lower(*more, "to 0.01")),
        ("chains-error", "four chains reach a lower value than one", lower(*four, "fun")),
    ):
        text = f"On the benchmarks, {text}."
        yield Claim(f"benchmark-{name}", "Section 3", text, outcome, topic=_BENCHMARKS)


def table_2_claims(sphere: Sphere) -> Iterator[Claim]:
    """Judge Table 2 by its columns."""

    def judged(*columns: str) -> Outcome:
        first, second = (
            (every if len(columns) == 1 else tally)(
                {f"{name}, M = {m}": cell for (m, name), cell in found.items() if name in columns}
            )
            for found in (sphere.plain_cells, sphere.all_lead_cells)
        )
        correction = 'every salp leads, chains are equally long, and "RMSE" is the value over √30'
        return corrected(first, second, correction, DIFFERS)

    variances = [f"{name} var." for name in ("RMSE", "MAE", *cells.LEVEL_COLUMNS)]
    for name, what, outcome in (
        ("errors", "mean final values (MAE)", judged("MAE")),
        ("iterations", "mean iterations to both levels", judged(*cells.LEVEL_COLUMNS)),
        ("variances", "variances", judged(*variances)),
    ):
        text = f"With one to four chains, the {what} on the sphere are as printed."
        group = "Table 2's final values, iterations and variances are as printed."
        yield Claim(f"table-2-{name}", "Table 2", text, outcome, topic=_TABLES, group=group)

    ours = {m: cell for (m, name), cell in sphere.all_lead_cells.items() if name == "RMSE"}
    outcome = every({f"M = {m}": cell for m, cell in ours.items()})
    if [cell.holds for cell in ours.values()] == [False, False, True, True]:
        note = "Only the two that fail the audit differ, and their printed variances fit ours."
        outcome = outcome.because(MISPRINT).noting(note)
    text = "With every salp leading, the mean RMSEs on the sphere are as printed."
    yield Claim("table-2-rmse", "Table 2", text, outcome, topic=_TABLES, group=_MISPRINTS)


def table_3_claims(pool: Pool, cell: Cell, closest: pd.DataFrame) -> Iterator[Claim]:
    """Judge each row's RMSE. The ``closest`` readings count if they give four whole rows."""
    plain, found = cells.of_table_3(pool, cell.table_3), cells.of_table_3(pool, closest)
    for k, row in enumerate(printed(3).to_dict("records")):
        half = SALP_ROWS if k in SALP_ROWS else SWARM_ROWS
        parts = {
            f"{column} of row {j + 1}": each for (j, column), each in found.items() if j in half
        }
        outcome = plain[k, "RMSE (mA)"]
        if all(each.holds for each in parts.values()):
            outcome = corrected(outcome, tally(parts), "the box and settings that the search found")
        elif not outcome.holds:
            note = f"The closest reading has {found[k, 'RMSE (mA)'].ours}, but misses other cells."
            outcome = outcome.noting(note)
        text = "{Method} (diodes: {Diodes}, agents: {Agents}, chains: {Chains})".format_map(row)
        yield Claim(
            f"table-3-row-{k + 1}",
            "Table 3",
            f"{text} has the printed RMSE, in mA.",
            outcome,
            topic=_TABLES,
            group="Table 3's RMSEs are as printed.",
        )


def audit_claims(models: Mapping[int, DiodeProblem]) -> Iterator[Claim]:
    """Judge what the printed tables say without any run."""

    def possible(passed: list[bool]) -> Outcome:
        ours = f"{sum(passed)} of {len(passed)} pass"
        return fact(all(passed), f"{len(passed)} rows", ours, "every row passes the audit")

    text = "Each row of Table {} is possible, with MAE as the largest error."
    two = possible(list(audit.of_table_2().frame["Audit"] == "passes")).because(MISPRINT)
    note = "The first row is damaged in our copy, so there the fault may not be the paper's."
    yield Claim(
        "audit-table-2", "Table 2", text.format(2), two, note=note, topic=_TABLES, group=_MISPRINTS
    )
    rows = printed(3).to_dict("records")
    as_printed, mixed = (
        possible(
            [
                not audit.faults(row, models[int(row["Diodes"])], "largest" if k < 4 else last)
                for k, row in enumerate(rows)
            ]
        )
        for last in ("largest", "mean")
    )
    three = corrected(as_printed, mixed, "the last four rows give mean errors", DIFFERS)
    yield Claim("audit-table-3", "Table 3", text.format(3), three, topic=_TABLES, data=models[1])
    text = "The ratios of PSOTAC to MGSSA in RMSE, time and iterations follow from Table 3."
    yield Claim("ratios-arithmetic", "Section 4", text, _ratios(rows[5], rows[0]), topic=_TABLES)
    text = "The nine functions have a minimum of zero."
    yield Claim("benchmark-minima", "Table 1", text, _minima(), topic=_BENCHMARKS)


def _ratios(swarm: Mapping[str, str], salps: Mapping[str, str]) -> Outcome:
    quoted = {"RMSE (mA)": Printed("7.4"), "Time (s)": Printed("8"), "To 0.01 A": Printed("1.5")}
    quotients, agree = [], []
    for column, ratio in quoted.items():
        top, bottom = Printed(swarm[column]), Printed(salps[column])
        quotients.append(f"{top.value / bottom.value:.2f}")
        agree.append(audit.ratio_can_lie_between(top, bottom, ratio.low, ratio.high))
    rule = "each agrees, within the rounding of the printed numbers"
    return fact(all(agree), ", ".join(map(str, quoted.values())), ", ".join(quotients), rule)


def _minima() -> Outcome:
    functions = benchmark_functions()
    largest = max(abs(f(np.full(f.dimension, FUNCTIONS[key][2]))) for key, f in functions.items())
    penalty = -100 * (-50 + 5) ** 4  # f_9's as printed, at the edge of its range
    rule = "under 0.001 at the known minimum, which allows for the rounded constant in f_6"
    return corrected(
        fact(
            penalty >= 0, "0", f"f_9's penalty is {penalty:.1e} at x = -50", "no term is negative"
        ),
        fact(largest < 1e-3, "0", f"at most {largest:.1e}", rule),
        "the usual forms, in which f_9's penalty is positive on both sides",
        MISPRINT,
    )
