"""Functions that compiled code calls, compiled no further than their callers need.

numba would optimise each one, wrap it for Python and make machine code of it, and then do so again
inside every caller. Here it stops at LLVM's intermediate form, unless Python does call it.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from numba.core import codegen
from numba.core.registry import CPUDispatcher

from pvrepro._numba.pipeline import Lean


class Inner(CPUDispatcher):
    """A dispatcher for Python, for which compiled callers see a leaner twin."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        super().__init__(function, targetoptions={"nopython": True, **options})

    @cached_property
    def _twin(self) -> CPUDispatcher:
        options = self.targetoptions | {"no_cpython_wrapper": True}
        return CPUDispatcher(self.py_func, targetoptions=options, pipeline_class=_ForLinking)

    @property
    def _numba_type_(self) -> Any:
        return self._twin._numba_type_


class _ForLinking(Lean):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        context = self.state.targetctx
        self.state.library = _Unoptimised(context.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        # The entry point is only a key to look the function up by, but must be a built-in method.
        result = super().compile_extra(function)._replace(entry_point=object().__dir__)
        context.insert_user_function(result.entry_point, result.fndesc, [result.library])
        return result


class _Unoptimised(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
