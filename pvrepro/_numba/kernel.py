"""Compiled objectives, called through their address.

An optimiser that is handed an address compiles once, for all objectives present and future.
"""

import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.ccallback import CFunc
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from pvrepro._numba.cache import cache_for
from pvrepro._numba.compiling import stamped
from pvrepro._numba.pipeline import Lean
from pvrepro._typing import Floats

_VECTOR, _MATRIX = types.float64[::1], types.float64[:, ::1]
SIGNATURE = types.void(_VECTOR, _MATRIX, _VECTOR)
_COMPILING = threading.Lock()


class Kernel:
    """Decorates ``function(data, points, values)``, which sets ``values[i]`` from ``points[i]``.

    ``data`` is the problem's own flat array. The function is compiled on first use and kept on
    disk. Threads share ``data``, so it must not write there.
    """

    def __init__(self, function: Callable[[Floats, Floats, Floats], None]) -> None:
        self.function = function
        self._compiled: Any = None

    @property
    def address(self) -> int:
        """Where the machine code is, in this process."""
        with _COMPILING:
            if self._compiled is None:
                options = {"error_model": "numpy"}
                made: Any = CFunc(self.function, (SIGNATURE.args, types.void), {}, options, Lean)
                made._cache = cache_for(stamped(self.function))
                made.compile()
                self._compiled = made
        return self._compiled.address

    def __reduce__(self) -> tuple[Any, ...]:
        return _import_kernel, (self.function.__module__, self.function.__name__)


def _import_kernel(module: str, name: str) -> Kernel:
    return getattr(import_module(module), name)


def bare_view(context: Any, builder: Any, data: Any, shape: list[Any]) -> Any:
    """Make a contiguous array over memory that it does not own, and whose users nobody counts."""
    kind = _VECTOR if len(shape) == 1 else _MATRIX
    array, item = context.make_array(kind)(context, builder), cgutils.intp_t(8)
    strides = [item] if len(shape) == 1 else [builder.mul(shape[1], item), item]
    populate_array(array, data, shape, strides, item, meminfo=None)
    return array._getvalue()


@intrinsic
def floats_at(typing: Any, address: Any, size: Any) -> Any:
    """View the floats at an address as a vector. Their owner must outlive the view."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = builder.inttoptr(arguments[0], ir.DoubleType().as_pointer())
        return bare_view(context, builder, data, [arguments[1]])

    return _VECTOR(types.intp, types.intp), generate


@intrinsic
def call_kernel(typing: Any, address: Any, data: Any, points: Any, count: Any, values: Any) -> Any:
    """Evaluate the first ``count`` points. A single point may be given as a vector."""
    for array in (data, points, values):
        if array.layout != "C" or array.dtype != types.float64:
            raise numba.TypingError(f"points and values must be contiguous float64, not {array}")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, count = arguments[0], arguments[3]
        data, points, values = (
            context.make_array(signature.args[k])(context, builder, arguments[k]) for k in (1, 2, 4)
        )
        dimension = cgutils.unpack_tuple(builder, points.shape)[-1]
        views = [
            bare_view(context, builder, data.data, [data.nitems]),
            bare_view(context, builder, points.data, [count, dimension]),
            bare_view(context, builder, values.data, [count]),
        ]
        returned = context.get_value_type(types.void)
        function = ir.FunctionType(returned, [view.type for view in views])
        return builder.call(builder.inttoptr(address, function.as_pointer()), views)

    return types.void(types.intp, data, points, types.intp, values), generate
