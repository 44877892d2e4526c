"""Compiled code on disk. Trouble with it is reported in one line, and costs only a compilation."""

import hashlib
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import caching, runtime, serialize

_LOG = logging.getLogger("pvrepro")
_reported: set[str] = set()


def cache_for(function: Callable[..., Any]) -> Any:
    """Return what a dispatcher or a ``cfunc`` keeps as its ``_cache``."""
    try:
        return _Cache(function)
    except (RuntimeError, OSError):  # numba found no folder that it can write to
        return _Nowhere()


class _WithChecksum(caching.CompileResultCacheImpl):
    """Damaged machine code would still load, and then crash or compute wrongly."""

    def reduce(self, result: Any) -> tuple[bytes, bytes]:
        content = serialize.dumps(super().reduce(result))
        return hashlib.sha256(content).digest(), content

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, content = stored
        if hashlib.sha256(content).digest() != checksum:
            raise ValueError("the checksum differs")
        return super().rebuild(context, pickle.loads(content))


class _Cache(caching.FunctionCache):
    _impl_class = _WithChecksum

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would load its whole compiler here, which takes longer than the rest of a fit.
        runtime.rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # damage surfaces as nearly any kind of error
            _report("damage", f"the compiled code in {self.cache_path} is damaged; compiling anew")
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            self._save_overload(signature, result)
        except Exception as error:
            _cannot_keep(f"in {self.cache_path} ({getattr(error, 'strerror', None) or 'damaged'})")


class _Nowhere(caching.NullCache):
    def save_overload(self, signature: Any, result: Any) -> None:
        _cannot_keep("(no folder for it can be written)")


def _cannot_keep(where: str) -> None:
    remedy = "so each start compiles again; NUMBA_CACHE_DIR chooses another folder"
    _report("keeping", f"cannot keep compiled code {where}, {remedy}")


def _report(kind: str, message: str) -> None:
    if kind not in _reported:
        _reported.add(kind)
        _LOG.warning("pvrepro: %s", message)
