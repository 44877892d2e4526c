"""numba's compiler, less the work that code made of plain loops does not need."""

from inspect import iscode
from typing import Any

from numba.core import compiler
from numba.core.typed_passes import NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes


class Lean(compiler.Compiler):
    """A ``pipeline_class`` that gives the same results, and compiles sooner."""

    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        needless = [NopythonRewrites]  # it fuses array expressions
        if not any(map(iscode, self.state.func_id.code.co_consts)):  # no closure or comprehension
            needless.append(InlineClosureLikes)
        pipeline.passes = [each for each in pipeline.passes if each[0] not in needless]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.flags = _Flags(self.state.flags)
        return super().compile_extra(function)


class _Flags(compiler.Flags):
    """Quick to compare. numba does so for every operator that it types, by listing every option."""

    def __hash__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, compiler.Flags) and self._values == other._values
