"""Standard builds with nothing cached, of the last release and of this checkout. They are slow."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.checkouts import RELEASE, copies, environment
from benchmarks.timing import Row


def _build(copy: Path) -> tuple[float, float]:
    """Return a build's time [s], and the most memory [GB] that one of its processes held."""
    command = [sys.executable, "-m", "pvrepro", "build"]
    start, peak = time.perf_counter(), 0
    build = psutil.Popen(command, cwd=copy, env=environment(copy), stdout=sys.stderr)
    while build.poll() is None:
        try:
            peak = max(peak, *(p.memory_info().rss for p in [build, *build.children(True)]))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.2)
    if build.returncode:
        raise subprocess.CalledProcessError(build.returncode, command)
    return time.perf_counter() - start, peak / 1e9


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        ours, release = copies(Path(folder))
        (before, its_memory), (cold, memory) = _build(release), _build(ours)
        label = f"Standard build, nothing cached, over commit {RELEASE}'s (s)"
        yield Row(label, cold, before, cold / before)
        yield Row("Its largest process (GB)", memory, its_memory, memory / its_memory)
        with (ours / "notebooks" / "psfs.py").open("a", encoding="utf-8") as chapter:
            chapter.write("\n# %% [markdown]\n# One more sentence.\n")
        again = _build(ours)[0]
        yield Row("After editing prose, over the first build (s)", again, cold, again / cold)
