"""Many seeded runs, in parallel."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from tqdm import tqdm

from pvrepro._checks import InputError, require_choice, require_integer, require_number
from pvrepro._resources import available_cores, cache_folder, require_memory
from pvrepro._typing import Floats
from pvrepro.optimizers.driver import HISTORY_POINTS, Optimizer, history_grid, require_problem
from pvrepro.problems.problem import Problem
from pvrepro.studies.cluster import Cluster, connect
from pvrepro.studies.experiment import Experiment
from pvrepro.studies.runs import PER_RUN, Runs, gather
from pvrepro.studies.store import Store, size_limit
from pvrepro.studies.study import Study
from pvrepro.studies.threads import Batch, Threads

Entry = str | Callable[..., Any] | tuple[str | Callable[..., Any], Mapping[str, Any]]
Targets = Sequence[float] | Mapping[str, Sequence[float]]


def run_study(
    problems: Problem | Sequence[Problem],
    algorithms: Entry | Sequence[Entry] | Mapping[str, Entry],
    *,
    runs: int = 30,
    max_evaluations: int = 50_000,
    seed: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    targets: Targets = (),
    history_points: int = HISTORY_POINTS,
    store: bool = True,
) -> Study:
    """Run every algorithm on every problem, several times.

    A run's random numbers come from the seed, the problem's name, the algorithm with its
    settings, and the run's number. So the results do not depend on ``jobs``, on ``scheduler``,
    or on what else is in the study. A terminal shows a progress bar.

    Parameters
    ----------
    problems : sequence of Problem
        Their names must differ.
    algorithms : sequence or dict
        Names or functions, as for `minimize`, or pairs of one and its settings. A dict gives
        each a label: ``{"small": ("psfs", {"population": 10}), "sfs": "sfs"}``.
    runs : int
        Runs of each algorithm on each problem.
    max_evaluations : int
        The budget of a run.
    seed : int
        The seed of the whole study.
    jobs : int, optional
        Threads to use. The default is one for each core.
    scheduler : str, optional
        The address of a dask.distributed scheduler, whose workers then make the runs.
    targets : sequence of float, or a dict of them by problem name
        Values of the objective for which to note the first evaluation that reaches them.
    history_points : int
        The most points to keep of each run's history.
    store : bool
        Whether to reuse finished runs from disk, and to keep new ones there.

    Returns
    -------
    Study
    """
    runs, seed = require_integer("runs", runs, 1, 10**7), require_integer("seed", seed)
    jobs = available_cores() if jobs is None else require_integer("jobs", jobs, minimum=1)
    checkpoints = history_grid(max_evaluations, history_points)
    named, optimizers = _by_name(problems), _by_label(algorithms)
    levels = _targets_by_problem(targets, list(named))
    experiments = {
        (name, label): Experiment(problem, optimizer, seed, checkpoints, levels[name])
        for name, problem in named.items()
        for label, optimizer in optimizers.items()
    }
    needed = runs * sum(map(_bytes_a_run, experiments.values()))
    require_memory(f"{runs * len(experiments):,} runs", needed)
    with nullcontext(Threads(jobs)) if scheduler is None else connect(scheduler) as computer:
        found = _complete(list(experiments.values()), runs, computer, store)
    return Study(dict(zip(experiments, found, strict=True)))


def _bytes_a_run(experiment: Experiment) -> int:
    arrays = (experiment.problem.lower, experiment.checkpoints, experiment.targets)
    return 8 * (len(PER_RUN) + sum(array.size for array in arrays))


def _complete(
    experiments: list[Experiment], runs: int, computer: Threads | Cluster, use_store: bool
) -> list[Runs]:
    """Load the runs that are stored, and compute and store the rest."""
    store = Store(cache_folder() / "studies", size_limit())
    keys = {experiment: experiment.key() if use_store else None for experiment in experiments}
    parts = {experiment: store.load(key) if key else [] for experiment, key in keys.items()}
    missing = {
        experiment: sorted(set(range(runs)).difference(*(part.run.tolist() for part in found)))
        for experiment, found in parts.items()
    }
    total = sum(map(len, missing.values()))
    with tqdm(total=total, unit="run", leave=False, delay=0.5, disable=None) as bar:

        def collect(experiment: Experiment, batch: Runs) -> None:
            if key := keys[experiment]:
                store.save(key, batch)
            parts[experiment].append(batch)
            bar.update(len(batch))

        computer.compute(_batches(missing, total, computer), collect)
    return [replace(gather(parts.pop(each), runs), protocol=each.protocol) for each in experiments]


def _batches(
    missing: Mapping[Experiment, list[int]], remaining: int, computer: Threads | Cluster
) -> list[Batch]:
    """Split the work into batches that shrink towards the end, so that workers finish together."""
    batches = []
    for experiment, numbers in missing.items():
        largest = max(1, computer.batch_evaluations // experiment.budget)
        start = 0
        while start < len(numbers):
            size = min(largest, math.ceil(remaining / (2 * max(computer.workers, 2))))
            batches.append((experiment, numbers[start : start + size]))
            start, remaining = start + size, remaining - len(batches[-1][1])
    return batches


def _by_name(problems: Problem | Sequence[Problem]) -> dict[str, Problem]:
    listed = [problems] if isinstance(problems, Problem | str) else list(problems)
    names = [require_problem(problem).name for problem in listed]
    _require_distinct("problem", names, "give each its own name")
    return dict(zip(names, listed, strict=True))


def _by_label(algorithms: Any) -> dict[str, Optimizer]:
    if isinstance(algorithms, Mapping):
        labels, optimizers = list(map(str, algorithms)), list(map(_optimizer, algorithms.values()))
    else:
        single = isinstance(algorithms, str) or callable(algorithms) or _has_settings(algorithms)
        optimizers = [_optimizer(entry) for entry in ([algorithms] if single else algorithms)]
        labels = [optimizer.name for optimizer in optimizers]
    _require_distinct("algorithm", labels, "pass a dict that gives each a label")
    return dict(zip(labels, optimizers, strict=True))


def _has_settings(entry: Any) -> bool:
    return isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], Mapping)


def _optimizer(entry: Any) -> Optimizer:
    return Optimizer(*entry) if _has_settings(entry) else Optimizer(entry, {})


def _require_distinct(kind: str, names: list[str], remedy: str) -> None:
    if not names:
        raise InputError(f"a study needs at least one {kind}")
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"the study has more than one {kind} called {name!r}; {remedy}")


def _targets_by_problem(targets: Targets, names: list[str]) -> dict[str, Floats]:
    given = targets if isinstance(targets, Mapping) else dict.fromkeys(names, targets)
    for name in given:
        require_choice("problem in targets", name, names)
    return {
        name: np.array([require_number("a target", t) for t in np.ravel(given.get(name, ()))])
        for name in names
    }
