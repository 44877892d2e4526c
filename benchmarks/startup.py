"""The whole process of ``pvrepro fit`` on one file, against the last release's."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.checkouts import RELEASE, copies, environment
from benchmarks.timing import Row, seconds

_FIT = ["fit", "data/curves/rtc_france.csv", "--cells", "1", "--temperature", "33"]


def _fit(copy: Path, compile_anew: bool) -> None:
    variables = environment(copy)
    if compile_anew:
        shutil.rmtree(variables["NUMBA_CACHE_DIR"], ignore_errors=True)
    command = [sys.executable, "-m", "pvrepro", *_FIT]
    subprocess.run(command, cwd=copy, env=variables, capture_output=True, check=True)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        both = copies(Path(folder))
        for use, repeats in ("first", 3), ("later", 11):
            works = (partial(_fit, copy, use == "first") for copy in both)
            ours, release = seconds(*works, repeats=repeats)
            label = f"`pvrepro fit`, {use} use, over commit {RELEASE}'s (s)"
            yield Row(label, ours, release, ours / release)
