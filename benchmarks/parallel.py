"""A study on two threads against one, and on two Dask workers against two threads."""

import logging
from collections.abc import Iterator
from functools import partial

import pvrepro as pv
from benchmarks.timing import Row, seconds


def measure() -> Iterator[Row]:
    problems = [pv.load_problem(name) for name in ("rtc_france_single", "rtc_france_double")]
    study = partial(pv.run_study, problems, ["psfs", "de", "pso", "gwo"], store=False)
    two, one = seconds(partial(study, jobs=2), partial(study, jobs=1), repeats=5)
    yield Row("A study of 240 runs on two threads against one (s)", two, one, one / two)

    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.ERROR}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        on_dask = partial(study, runs=300, scheduler=cluster.scheduler_address)
        dask, threads = seconds(on_dask, partial(study, runs=300, jobs=2), repeats=3)
    label = "A study of 2,400 runs on two Dask workers against two threads (s)"
    yield Row(label, dask, threads, dask / threads)
