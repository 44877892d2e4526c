"""The paper's problems, algorithms and printed numbers.

A case is a model, by the paper's abbreviation, and a box. The *printed* box is Table I's. The
*implied* box is the one in which the printed results lie: its limits on I0 are amperes.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from pvrepro.papers.lhssa import PAPER_ALPHA
from pvrepro.problems.catalogue import load_problem
from pvrepro.problems.diode import DiodeProblem
from pvrepro.problems.fuzzy import FuzzyProblem
from pvrepro.replication.printed import Printed, published_table, unpadded
from pvrepro.report.style import label_of

Algorithms = Mapping[str, tuple[str, dict[str, Any]]]
Value = TypeVar("Value")

PROBLEMS = {
    "SD": load_problem("rtc_france_single"),
    "DD": load_problem("rtc_france_double"),
    "Module": load_problem("pwp201_single"),
}
CELLS = {"SD": 1, "DD": 1, "Module": 36}
BOXES = ("printed", "implied")
SUBJECTS = {
    "SD": "the cell with one diode",
    "DD": "the cell with two diodes",
    "Module": "the module",
}
TITLES = {"SD": "Cell, one diode", "DD": "Cell, two diodes", "Module": "Module"}

# Table II. Its firefly has neither the fading nor the floor that the author's program adds.
SIX: Algorithms = {
    "lhssa": ("lhssa", {"population": 20}),
    "pso": ("pso", {"population": 20}),
    "ffa": ("ffa", {"population": 20, "randomness": 0.2, "fading": 1.0, "least_attraction": 0.0}),
    "gwo": ("gwo", {"population": 20}),
    "da": ("da", {"population": 20, "weights": "fixed"}),
    "ssa": ("ssa", {"population": 20}),
}
LHSSA: Algorithms = {"lhssa": SIX["lhssa"]}
BASELINES = list(SIX)[1:]
OWN = [label_of(name) for name in SIX]  # the rows that the paper does not quote
PROGRAM = "ffa, its author's program"
FIREFLY_PROGRAM: Algorithms = {PROGRAM: ("ffa", {"population": 20, "randomness": 0.2})}
# In a contest, LHSSA meets the stronger firefly.
RIVALS: Algorithms = {name: SIX[name] for name in BASELINES if name != "ffa"} | {**FIREFLY_PROGRAM}
QUOTED: Algorithms = {
    name: (name, {}) for name in ("ijaya", "jaya", "gotlbo", "clpso", "blpso", "debbo", "cmmdebbo")
}
ITERATION_COST = 2.5  # LHSSA's evaluations an iteration, over a baseline's

PRINTED = {number: published_table("lhssa", number) for number in range(1, 14)}
IN_TEXT = published_table("lhssa", "text").set_index("Model")
BEST_TABLE = {"SD": 3, "DD": 5, "Module": 7}
POINTS_TABLE = {"SD": 4, "DD": 6, "Module": 8}
FUZZY_TABLE = {"SD": 10, "DD": 11, "Module": 12}
STATISTICS = ["Min", "Mean", "Max", "SD"]
_NUMERALS = "I II III IV V VI VII VIII IX X XI XII XIII"
ROMAN = dict(enumerate(_NUMERALS.split(), 1))
# Cells of Table XIII that contradict their own row until the decimal point is moved.
MISPRINTS = {
    (13, "SD", "FFA", "SD"): "14.671",
    (13, "DD", "LHSSA", "Max"): "0.39131",
    (13, "Module", "PSO", "SD"): "72.069",
}


def one_cell(model: str, **changes: Any) -> DiodeProblem:
    """Return a problem whose parameters and limits are one cell's, as in the paper's Eq. 6."""
    curve = PROBLEMS[model].curve
    cell = replace(curve, voltage=curve.voltage / CELLS[model])
    return PROBLEMS[model].replace(curve=cell, **changes)


def implied(model: str) -> DiodeProblem:
    """Return a problem in the box that the printed results imply."""
    problem, tiny = PROBLEMS[model], np.finfo(float).eps
    photocurrent, *saturation, series, shunt = problem.upper[: -problem.diodes]
    return one_cell(
        model,
        photocurrent=(tiny, photocurrent),
        saturation_current=(tiny, 1e6 * saturation[0]),
        resistance_series=(tiny, series),
        resistance_shunt=(tiny, shunt),
        name=f"{problem.name}_implied",
    )


CRISP = {(model, "printed"): problem for model, problem in PROBLEMS.items()}
CRISP |= {(model, "implied"): implied(model) for model in PROBLEMS}
FUZZY = {case: FuzzyProblem(problem, PAPER_ALPHA) for case, problem in CRISP.items()}


def only(cases: Mapping[tuple[str, str], Value], *words: str) -> dict[tuple[str, str], Value]:
    """Return the cases of one model, of one box, or of both."""
    return {case: value for case, value in cases.items() if set(words) <= set(case)}


def milliamperes(text: str) -> Printed:
    """Return a current printed in mA, without the zeros that align its column."""
    return Printed(unpadded(text), 1e-3)


@cache
def published(number: int, model: str, name: str, column: str) -> Printed:
    """Return a statistic of Table IX or XIII, with its decimal point put right if need be."""
    table, label = PRINTED[number], label_of(name)
    text = table.loc[(table["Model"] == model) & (table["Algorithm"] == label), column].item()
    return milliamperes(MISPRINTS.get((number, model, label, column), text))
