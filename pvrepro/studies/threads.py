"""Computing batches of runs on this machine's cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from pvrepro._waiting import as_finished
from pvrepro.studies.experiment import Experiment
from pvrepro.studies.runs import Runs

Batch = tuple[Experiment, list[int]]
Collect = Callable[[Experiment, Runs], None]


class Threads:
    """Compiled runs release Python's lock, so threads use every core and share one compilation."""

    batch_evaluations = 2_000_000  # a fraction of a second: all that an interruption loses

    def __init__(self, workers: int) -> None:
        self.workers = workers

    def compute(self, batches: Sequence[Batch], collect: Collect) -> None:
        """Compute the batches, and hand each to ``collect``, in this thread, as it finishes."""
        # Python code gains nothing from threads, and may not be safe in them.
        threaded = [batch for batch in batches if self.workers > 1 and batch[0].is_compiled]
        pool = ThreadPoolExecutor(self.workers)
        try:
            owners = {pool.submit(owner.compute, numbers): owner for owner, numbers in threaded}
            for future in as_finished(owners):
                collect(owners.pop(future), future.result())
        finally:
            pool.shutdown(cancel_futures=True)
        for experiment, numbers in batches:
            if self.workers == 1 or not experiment.is_compiled:
                collect(experiment, experiment.compute(numbers))
