"""How the library compiles with numba, and how it notices that compiled code is out of date."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from pvrepro._numba.cache import cache_for
from pvrepro._numba.inner import Inner
from pvrepro._numba.pipeline import Lean

_Function = TypeVar("_Function", bound=Callable[..., Any])

# No fastmath: infinities occur, and sums must not be reordered. Division by zero gives inf.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(rb"^from (pvrepro[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_ROOT = Path(__file__).resolve().parents[2]


def compiled(function: _Function) -> _Function:
    """Compile a function that Python calls, on first use, and keep the result on disk."""
    return _kept_on_disk(function, _nrt=True)


def compiled_step(function: _Function) -> _Function:
    """As `compiled`, within the limits of a `step`. It compiles sooner."""
    return _kept_on_disk(function, _nrt=False)


def _kept_on_disk(function: _Function, **options: Any) -> _Function:
    dispatcher = numba.njit(pipeline_class=Lean, **options, **_OPTIONS)(function)
    dispatcher._cache = cache_for(stamped(function))
    return dispatcher


def step(function: _Function) -> _Function:
    """Compile a function that compiled code calls. It is kept on disk as part of its callers.

    It may not make or return an array. In exchange it counts no references, which would cost
    two atomic operations for each row that it touches.
    """
    return cast(_Function, Inner(function, _nrt=False, **_OPTIONS))


def inlined(function: _Function) -> _Function:
    """As `step`, for a few lines in an inner loop, where a call would cost more than they do."""
    return cast(_Function, Inner(function, forceinline=True, _nrt=False, **_OPTIONS))


def allocating(function: _Function) -> _Function:
    """As `step`, for a function that makes arrays or calls one that returns them."""
    return cast(_Function, Inner(function, _nrt=True, **_OPTIONS))


def stamped(function: _Function) -> _Function:
    """Put the module's fingerprint in the name under which numba caches the function.

    numba watches only the function's own file, and would miss an edit to a function it calls.
    """
    function.__qualname__ += "_" + fingerprint(function.__module__)[:10]
    return function


@cache
def fingerprint(module: str) -> str:
    """Return a hash of a module of ours and of all ours that it imports, however indirectly."""
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources and (source := _source(name)):
            sources[name] = source
            for origin, names in _IMPORT.findall(source):
                waiting.append(origin.decode())
                waiting += [f"{origin.decode()}.{n}" for n in re.findall(r"\w+", names.decode())]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()


@cache
def _source(module: str) -> bytes:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes().replace(b"\r\n", b"\n") if path.is_file() else b""
