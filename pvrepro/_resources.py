"""What the library finds around it: the shipped files, the user's cache, cores and memory."""

import os
from pathlib import Path

from platformdirs import user_cache_path

from pvrepro._checks import InputError


def resource(name: str) -> Path:
    """Return a top-level folder or file: its packed copy in a wheel, else the checkout's."""
    package = Path(__file__).resolve().parent
    packed = package / f"_{name}"
    return packed if packed.exists() else package.parent / name


def cache_folder() -> Path:
    """Return ``PVREPRO_CACHE``, else the system's cache folder for this user."""
    if chosen := os.environ.get("PVREPRO_CACHE"):
        return Path(chosen).expanduser()
    return user_cache_path("pvrepro")


def available_cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def chapter_environment() -> dict[str, str]:
    """Return this process's variables, with one thread for linear algebra unless they say more.

    Our matrices are small. More threads would only wait for each other while the runs keep the
    cores busy, and their number would change last bits.
    """
    names = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
    return dict.fromkeys(names, "1") | dict(os.environ)


def require_memory(what: str, needed: int) -> None:
    """Refuse work whose results need more bytes than the machine has, before it runs for days."""
    from psutil import virtual_memory  # not worth its import to a fit

    if needed > (installed := virtual_memory().total):
        raise InputError(
            f"{what} would need at least {needed // 10**9:,} GB of memory, and this machine has "
            f"{installed / 1e9:.0f} GB: ask for fewer"
        )
