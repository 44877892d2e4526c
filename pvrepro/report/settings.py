"""A chapter's parameters: checked before any work starts, and recorded with its results."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pvrepro._checks import InputError, require_choice, require_integer
from pvrepro._resources import require_memory

if TYPE_CHECKING:
    from pvrepro.replication.pool import Pool

PROFILES = ("quick", "standard", "full")
_BYTES_A_RUN = 2_000

Value = TypeVar("Value")


class Settings:
    """The parameters that all chapters have, and checks for a chapter's own."""

    def __init__(
        self,
        *,
        seed: int = 1,
        profile: str = "standard",
        jobs: int | None = None,
        scheduler: str | None = None,
        output_dir: str | os.PathLike[str] | None = None,
    ) -> None:
        self.seed = require_integer("seed", seed)
        self.profile: str = require_choice("profile", profile, PROFILES)
        self.jobs = None if jobs is None else require_integer("jobs", jobs, minimum=1)
        if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
            raise InputError(f"scheduler must be the address of a Dask scheduler: {scheduler!r}")
        self.scheduler = scheduler
        self.output_dir = None if output_dir is None else _usable_folder(output_dir)
        # Where the work is done, and where it is put, change no result and are not recorded.
        self.parameters: dict[str, Any] = {"seed": self.seed, "profile": self.profile}

    @property
    def quick(self) -> bool:
        """Whether this is a smoke run, which judges no statistics."""
        return self.profile == "quick"

    def pick(self, *, quick: Value, standard: Value, full: Value | None = None) -> Value:
        """Return the value for this profile. ``full`` defaults to ``standard``."""
        if self.profile == "full" and full is not None:
            return full
        return quick if self.quick else standard

    def count(
        self,
        name: str,
        value: int | None,
        *,
        quick: int,
        standard: int,
        full: int | None = None,
        minimum: int = 1,
        bytes_each: int = 0,
    ) -> int:
        """Check and record a whole-number parameter, for which None means the profile's.

        Of a count of things other than ``runs``, ``bytes_each`` is the least memory that one takes.
        """
        if value is None:
            value = self.pick(quick=quick, standard=standard, full=full)
        value = self.parameters[name] = require_integer(name, value, minimum=minimum)
        bytes_each = bytes_each or _BYTES_A_RUN * (name == "runs")
        require_memory(f"{value:,} {name}", value * bytes_each)
        return value

    def names(self, name: str, value: Any, choices: Sequence[str]) -> list[str]:
        """Check and record a list of names, or names between commas. None means all."""
        if value is None:
            value = list(choices)
        elif isinstance(value, str):
            value = value.replace(",", " ").split()
        if not isinstance(value, list | tuple) or not value:
            raise InputError(f"{name} must list some of {', '.join(choices)}, not {value!r}")
        kind = name.removesuffix("s")
        chosen = list(dict.fromkeys(require_choice(kind, item, choices) for item in value))
        self.parameters[name] = chosen
        return list(chosen)

    def pool(self, paper_runs: int, runs: int, *, most: int = 20) -> "Pool":
        """Return the pool that judges a paper of ``paper_runs`` runs, whose tables get ``runs``.

        A headline claim in doubt may take ``most`` times those, and four times more if full.
        """
        from pvrepro.replication.pool import TIMES, Pool  # scipy: too slow for checking parameters

        size, largest = self.pick(quick=(1, 1), standard=(TIMES, most), full=(TIMES, 4 * most))
        return Pool(paper_runs, size * runs, largest * runs, self.seed)

    def record(self, **parameters: Any) -> None:
        """Record further parameters, which the notebook has checked itself."""
        self.parameters.update(parameters)

    def departure(self, runs: int, max_evaluations: int) -> list[str]:
        """Return a finding that warns, if this run judges claims under another protocol."""
        ours = self.parameters["runs"], self.parameters["max_evaluations"]
        if self.quick or ours == (runs, max_evaluations):
            return []
        return [
            f"\nThis run departs from the standard {runs} runs of {max_evaluations:,} evaluations, "
            "and its verdicts hold only for its own protocol."
        ]


def _usable_folder(value: Any) -> Path:
    if not isinstance(value, str | os.PathLike) or not str(value):
        raise InputError(f"output_dir must be the path of a folder, not {value!r}")
    folder = Path(os.path.expanduser(value)).absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.path.exists(path))
    if not nearest.is_dir():
        raise InputError(f"output_dir must be a folder, but {nearest} is a file")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"output_dir cannot be written: no permission for {nearest}")
    return folder
