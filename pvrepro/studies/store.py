"""Finished runs on disk, so that a rerun computes only what is new.

An experiment has a folder named by its key, and each finished batch is one file there. Files are
never changed and appear whole, so processes need no lock, and one that is killed loses only the
batches that it had not finished. A folder's time is that of its last use.
"""

import logging
import math
import os
import re
import shutil
from contextlib import suppress
from pathlib import Path

from pvrepro._checks import InputError
from pvrepro.studies.archive import read_archive, write_archive
from pvrepro.studies.runs import Runs

_LOG = logging.getLogger("pvrepro")
_LIMIT_VARIABLE, _USUAL_LIMIT = "PVREPRO_STORE_GB", "2"
_SLACK = 0.1  # of the limit: what trimming frees, and the most that is written between two looks

# The bytes that this process may still write before it measures a store again, which is slow.
_allowances: dict[tuple[Path, float], float] = {}


def size_limit() -> float:
    """Return the most that the store may hold [bytes]."""
    text = os.environ.get(_LIMIT_VARIABLE) or _USUAL_LIMIT
    with suppress(ValueError):
        if float(text) >= 0:
            return 1e9 * float(text)
    raise InputError(f"{_LIMIT_VARIABLE} must be a number of gigabytes, such as 0.5, not {text!r}")


class Store:
    """A folder of finished runs. Trouble with it is reported, and never stops a study."""

    def __init__(self, folder: Path, limit: float = math.inf) -> None:
        self.folder, self.limit = folder, limit
        self._has_failed = False

    def load(self, key: str) -> list[Runs]:
        """Return the batches stored under a key, and discard any that are damaged."""
        found = []
        with suppress(OSError):
            os.utime(self.folder / key)
        for path in self._files(key):
            try:
                blocks = read_archive(path)
                if list(blocks) != [(key, "")]:
                    raise InputError(f"{path} belongs to another experiment")
                found.append(blocks[key, ""])
            except FileNotFoundError:
                pass  # another process has just discarded it
            except (InputError, OSError) as error:
                _LOG.warning("pvrepro: computing stored runs again, because %s", error)
                with suppress(OSError):
                    path.unlink()
        return found

    def save(self, key: str, runs: Runs) -> None:
        """Keep a batch, if the disk allows, and make room for it."""
        path = self.folder / key / f"{runs.run[0]}-{runs.run[-1]}.zip"
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_archive(path, {(key, ""): runs})
            allowance = _allowances.get((self.folder, self.limit), 0) - path.stat().st_size
            _allowances[self.folder, self.limit] = self._trim() if allowance < 0 else allowance
        except FileNotFoundError:
            pass  # another process has just dropped the experiment
        except OSError as error:
            if not self._has_failed:
                _LOG.warning(
                    "pvrepro: cannot keep finished runs in %s (%s). The results are not "
                    "affected, but a rerun will compute them again.",
                    self.folder,
                    error.strerror,
                )
            self._has_failed = True

    def _trim(self) -> float:
        """Drop what was used longest ago, if need be. Return the bytes that may now be added."""
        entries = []
        for entry in os.scandir(self.folder):
            if re.fullmatch("[0-9a-f]{64}", entry.name):  # anything else is not ours
                with suppress(OSError):
                    size = sum(file.stat().st_size for file in os.scandir(entry))
                    entries.append((entry.stat().st_mtime_ns, size, entry.path))
        total = sum(size for _, size, _ in entries)
        wanted = total if total <= self.limit else (1 - _SLACK) * self.limit
        for _, size, path in sorted(entries):
            if total > wanted:
                shutil.rmtree(path, ignore_errors=True)
                total -= size
        return min(self.limit - total, _SLACK * self.limit)

    def _files(self, key: str) -> list[Path]:
        try:
            return sorted((self.folder / key).glob("*.zip"))
        except OSError:
            return []  # `save` will say what is wrong with the folder
