"""Computing batches of runs on a dask.distributed cluster."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pvrepro._checks import InputError
from pvrepro.studies.experiment import Experiment
from pvrepro.studies.runs import Runs
from pvrepro.studies.threads import Batch, Collect

_LOG = logging.getLogger("pvrepro")
_CONNECT_SECONDS = 4


class Cluster:
    """The workers of a scheduler. Dask gives a dead worker's batches to the others."""

    batch_evaluations = 20_000_000  # seconds of work, against milliseconds of scheduling

    def __init__(self, client: Any) -> None:
        self._client = client
        self.workers = sum(client.nthreads().values())

    def compute(self, batches: Sequence[Batch], collect: Collect) -> None:
        """Compute the batches, and hand each to ``collect``, in this thread, as it finishes."""
        from distributed import as_completed

        address = self._client.scheduler.address
        if batches and not self.workers:
            _LOG.warning("pvrepro: the scheduler at %s has no worker yet; waiting", address)
        signatures = {owner: _signature(owner) for owner in {owner for owner, _ in batches}}
        owners = {
            self._client.submit(_compute, owner, numbers, signatures[owner], pure=False): owner
            for owner, numbers in batches
        }
        for future in as_completed(list(owners), loop=self._client.loop):
            if future.cancelled():
                raise ConnectionError(
                    f"lost the Dask scheduler at {address}; the finished runs are stored"
                )
            collect(owners.pop(future), future.result())
            future.release()


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """Connect to a scheduler, or say within seconds why that failed."""
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"scheduler must be an address such as tcp://HOST:8786, not {address!r}")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs dask.distributed: install pvrepro with its 'dask' extra"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield Cluster(client)


def _signature(experiment: Experiment) -> str:
    return experiment.key() or experiment.arithmetic()  # a user's own code has no key


def _compute(experiment: Experiment, numbers: list[int], expected: str) -> Runs:
    if _signature(experiment) != expected:
        raise InputError(
            "a Dask worker differs from this machine in its pvrepro, NumPy or numba, or rounds "
            "differently, so its results might differ: give both the same installation, kind of "
            "processor and NUMBA_CPU_NAME"
        )
    return experiment.compute(numbers)
