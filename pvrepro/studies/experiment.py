"""One algorithm on one problem under one protocol: the unit that is seeded, run and stored."""

import hashlib
import json
import math
import platform
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numba
import numpy as np

from pvrepro._numba.compiling import fingerprint
from pvrepro._typing import Floats, Integers
from pvrepro.optimizers.driver import Optimizer
from pvrepro.problems.problem import CompiledProblem, Problem
from pvrepro.studies.runs import Runs


@dataclass(frozen=True, eq=False)
class Experiment:
    """All that decides a run, apart from its number."""

    problem: Problem
    optimizer: Optimizer
    seed: int
    checkpoints: Integers
    targets: Floats

    @property
    def budget(self) -> int:
        """Evaluations allowed to a run."""
        return int(self.checkpoints[-1])

    @property
    def is_compiled(self) -> bool:
        """Whether no Python runs, so that threads are of use."""
        is_jitted = numba.extending.is_jitted
        return is_jitted(self.optimizer.function) and (
            isinstance(self.problem, CompiledProblem) or is_jitted(self.problem._function)
        )

    @cached_property
    def protocol(self) -> dict[str, Any]:
        """A description for people, fit for JSON."""
        return {
            "algorithm": self.optimizer.name,
            "settings": {name: _for_json(value) for name, value in self.optimizer.given.items()},
            "bounds": [list(pair) for pair in self.problem.bounds],
            "max_evaluations": self.budget,
            "seed": self.seed,
        }

    def key(self) -> str | None:
        """Return a hash of all that can change the results; None if a user's code takes part."""
        problem = self.problem._identity()
        if problem is None or self.optimizer.is_own:
            return None
        return _digest(
            [problem, self.problem.name, self.optimizer.name, self.optimizer.arguments],
            [self.seed, self.checkpoints.tolist(), self.targets.tolist()],
            [fingerprint(self.optimizer.function.__module__), fingerprint(__name__)],
            self.arithmetic(),
        ).hex()

    def arithmetic(self) -> str:
        """Return a hash that differs between machines which would round a run differently.

        A processor's name would not do: most give the same bits, and numba can be told to compile
        for another. So this hashes what the objective and the maths library really return.
        """
        problem, values = self.problem, []
        if isinstance(problem, CompiledProblem):
            shares = np.random.Generator(np.random.SFC64(0)).random((64, problem.dimension))
            values = problem(problem.lower + shares * (problem.upper - problem.lower)).tolist()
        versions = [np.__version__, numba.__version__, platform.machine()]
        return _digest(versions, values, _maths_library()).hex()

    def compute(self, numbers: Sequence[int]) -> Runs:
        """Make the runs with these numbers."""
        order = np.argsort(-self.targets, kind="stable")
        descending = self.targets[order]
        if not self.optimizer.is_own:  # compile on an empty budget, outside the timing
            self.optimizer.run(self.problem, self._stream(0), np.zeros(1, np.int64), descending)
        results, seconds = [], []
        first_hits = np.empty((len(numbers), order.size))
        for row, number in enumerate(numbers):
            start = time.thread_time()
            result, first_hits[row, order] = self.optimizer.run(
                self.problem, self._stream(number), self.checkpoints, descending
            )
            seconds.append(time.thread_time() - start)
            results.append(result)
        found = {
            name: np.array([getattr(result, name) for result in results])
            for name in ("fun", "nfev", "x", "history")
        }
        return Runs(
            run=np.array(numbers, dtype=np.int64),
            seconds=np.array(seconds),
            first_hits=first_hits,
            history_nfev=self.checkpoints,
            targets=self.targets,
            protocol=self.protocol,
            **found,
        )

    def _stream(self, number: int) -> np.random.SeedSequence:
        """Derive a run's seed from what it is, so that order and company change nothing."""
        return np.random.SeedSequence(self.seed, spawn_key=(self._name_hash, number))

    @cached_property
    def _name_hash(self) -> int:
        settings = {} if self.optimizer.is_own else self.optimizer.changed
        return int.from_bytes(_digest(self.problem.name, self.optimizer.name, settings)[:16])


@cache
def _maths_library() -> str:
    arguments = [k / 997 for k in range(1, 4000)]
    functions = (math.exp, math.log, math.sin, math.cos, math.tan, lambda x: x**x)
    values = np.array([list(map(function, arguments)) for function in functions])
    return hashlib.sha256(values.tobytes()).hexdigest()


def _digest(*parts: Any) -> bytes:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).digest()


def _for_json(value: Any) -> Any:
    """Return a plain value as it is, an infinite one as text, and of any other its type."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)
    return value if isinstance(value, str | int | float | None) else type(value).__name__
