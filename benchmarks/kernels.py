"""The bare objectives: against scalar code, against each other, and against whole runs."""

import inspect
import re
from collections.abc import Callable, Iterator
from functools import partial

import numba
import numpy as np

import pvrepro as pv
from benchmarks import peer_objective
from benchmarks.timing import BUDGET, Row, seconds
from pvrepro._numba.kernel import call_kernel
from pvrepro._typing import Floats
from pvrepro.optimizers.catalogue import load_algorithm
from pvrepro.problems import rmse

_NANOSECONDS = 1e9 / BUDGET  # from seconds a run to nanoseconds an evaluation


@numba.njit
def _in_generations(address: int, data: Floats, points: Floats, population: int) -> None:
    values = np.empty(population)
    for first in range(0, len(points), population):
        generation = points[first : first + population]
        call_kernel(address, data, generation, len(generation), values)


@numba.njit
def _one_by_one(points: Floats) -> float:
    total = 0.0
    for i in range(len(points)):
        total += peer_objective.rmse(points[i])
    return total


def _bare(problem: pv.DiodeProblem, points: Floats, population: int = 30) -> Callable[[], None]:
    return partial(_in_generations, problem._kernel.address, problem._data, points, population)


def _anywhere(problem: pv.DiodeProblem) -> Floats:
    shape = (BUDGET, problem.dimension)
    return np.random.default_rng(1).uniform(problem.lower, problem.upper, shape)


def _arithmetic_instructions(function: numba.core.dispatcher.Dispatcher) -> tuple[int, int]:
    """Count the packed and the scalar floating-point instructions in x86 assembly."""
    vector = numba.float64[::1]
    kinds = {int: numba.int64, bool: numba.boolean}
    parameters = inspect.signature(function.py_func).parameters.values()
    signature = tuple(kinds.get(each.annotation, vector) for each in parameters)
    function.compile(signature)
    found = re.findall(r"(?:add|sub|mul|div)\d*([ps])d\s", function.inspect_asm(signature))
    return found.count("p"), found.count("s")


def measure() -> Iterator[Row]:
    problem = pv.load_problem("rtc_france_single")
    points = _anywhere(problem)
    ours, peer = seconds(_bare(problem, points), partial(_one_by_one, points))
    label = "Implicit objective against plain numba (ns an evaluation)"
    yield Row(label, ours * _NANOSECONDS, peer * _NANOSECONDS, peer / ours)

    for name in ("de", "pso", "ssa"):
        run = partial(pv.minimize, problem, name, rng=np.random.default_rng(1))
        population = load_algorithm(name).defaults["population"]
        whole, bare = seconds(run, _bare(problem, points, population), repeats=41)
        label = f"A whole {name.upper()} run against our bare objective (ns an evaluation)"
        yield Row(label, whole * _NANOSECONDS, bare * _NANOSECONDS, whole / bare)

    for name in ("rtc_france_single", "rtc_france_double", "pwp201_single", "pwp201_double"):
        problems = [pv.load_problem(name, objective) for objective in ("exact", "implicit")]
        points = _anywhere(problems[0])
        exact, implicit = seconds(*(_bare(each, points) for each in problems), repeats=21)
        label = f"Exact against implicit, all over the box of `{name}` (ns an evaluation)"
        yield Row(label, exact * _NANOSECONDS, implicit * _NANOSECONDS, exact / implicit)

    for name, function in ("implicit", rmse._implicit_residuals), ("exact", rmse._exact_residuals):
        packed, scalar = _arithmetic_instructions(function)
        yield Row(f"Assembly of the {name} kernel (vector, scalar instructions)", packed, scalar)
