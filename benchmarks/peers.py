"""Whole runs on RTC France against other libraries': equal evaluations, one thread each."""

import os
import statistics
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pygmo

import pvrepro as pv
from benchmarks import peer_objective, peer_problem
from benchmarks.timing import BUDGET, TOGETHER, Row, seconds

_ROOT = Path(__file__).parents[1]
_POPULATION = 50  # for pygmo, evosax and us alike; it divides the budget


class _PygmoProblem:
    def fitness(self, x: np.ndarray) -> tuple[float]:
        return (peer_objective.rmse(x),)

    def get_bounds(self) -> tuple[list[float], list[float]]:
        return peer_problem.LOWER, peer_problem.UPPER


def _run_pygmo(name: str) -> None:
    generations = BUDGET // _POPULATION - 1
    algorithm = {
        # DE/rand/1/bin with our settings, and no early stop.
        "de": partial(pygmo.de, F=0.5, CR=0.9, variant=7, ftol=0, xtol=0),
        "pso": pygmo.pso,
        "gwo": pygmo.gwo,
    }[name](gen=generations, seed=1)
    population = pygmo.population(_PygmoProblem(), _POPULATION, seed=1)
    made = pygmo.algorithm(algorithm).evolve(population).problem.get_fevals()
    if made != BUDGET:
        raise RuntimeError(f"pygmo's {name} made {made} evaluations, not {BUDGET}")


def _python_of(peer: str) -> Path:
    """Return the interpreter of the environment that ``make bench`` makes for a peer."""
    if not (path := _ROOT / f".venv-{peer}" / "bin" / "python").exists():
        raise ModuleNotFoundError(name=peer)
    return path


def _against_evosax(run: Callable[[], object]) -> Row:
    """Take turns on one core, since JAX would otherwise use them all."""
    if not hasattr(os, "sched_setaffinity"):
        return Row("PSO against evosax's: skipped, because this system cannot keep JAX to one core")
    command, cores = [_python_of("evosax"), "-m", "benchmarks.with_evosax"], os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "ascii"}
    try:
        with subprocess.Popen(command, cwd=_ROOT, **pipes) as evosax:

            def their_runs() -> None:
                print(file=evosax.stdin, flush=True)
                if not 9.86e-4 < float(evosax.stdout.readline()) < 2e-3:
                    raise RuntimeError("evosax did not fit the curve")

            ours, peer = seconds(lambda: [run() for _ in range(TOGETHER)], their_runs, repeats=41)
    finally:
        os.sched_setaffinity(0, cores)
    to_ms = 1e3 / TOGETHER
    return Row("PSO against evosax's (ms a run)", to_ms * ours, to_ms * peer, peer / ours)


def measure() -> Iterator[Row]:
    problem = pv.load_problem("rtc_france_single")
    if not np.isclose(peer_objective.rmse(problem.upper), problem(problem.upper), rtol=1e-12):
        raise RuntimeError("the peers' objective is not ours")
    run = partial(pv.minimize, problem, max_evaluations=BUDGET, rng=np.random.default_rng(1))

    ours, peer = seconds(partial(run, "psfs"), partial(_run_pygmo, "de"))
    yield Row("pSFS against pygmo's DE (ms a run)", 1e3 * ours, 1e3 * peer, peer / ours)
    ratios = []
    for name in ("de", "pso", "gwo"):
        ours, peer = seconds(partial(run, name, population=_POPULATION), partial(_run_pygmo, name))
        ratios.append(peer / ours)
        yield Row(f"{name.upper()} against pygmo's (ms a run)", 1e3 * ours, 1e3 * peer, peer / ours)
    yield Row("Geometric mean of the three", ratio=statistics.geometric_mean(ratios))

    yield _against_evosax(partial(run, "pso", population=_POPULATION))

    for name in ("pso", "gwo", "ssa", "mpa"):
        command = [_python_of("mealpy"), "-W", "ignore", "-m", "benchmarks.with_mealpy", name]
        work = partial(run, name, population=30)
        turns = [
            (*seconds(work), float(subprocess.check_output(command, cwd=_ROOT))) for _ in range(5)
        ]
        ours, peer = np.median(turns, axis=0)
        label = f"{name.upper()} against mealpy's (ms a run)"
        yield Row(label, 1e3 * ours, 1e3 * peer, peer / ours)
