"""Photovoltaic model fitting, and the optimisers and statistics to replicate papers on it.

The names listed in ``__all__`` are the public interface. The subpackages serve the book's
chapters and are private: they may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pvrepro._streams import spell_what_cannot_be_printed as _spell_what_cannot_be_printed

if TYPE_CHECKING:
    from pvrepro._checks import InputError
    from pvrepro.course.checks import check_answer
    from pvrepro.datasets.catalogue import load_curve
    from pvrepro.datasets.curve import Curve
    from pvrepro.datasets.reading.reader import read_curves
    from pvrepro.fitting.certificate.certify import certify
    from pvrepro.fitting.deterministic import fit
    from pvrepro.models.diode import DiodeModel
    from pvrepro.optimizers.driver import minimize
    from pvrepro.problems.catalogue import load_problem
    from pvrepro.problems.diode import DiodeProblem
    from pvrepro.problems.problem import Problem
    from pvrepro.replication.checking.findings import audit
    from pvrepro.studies.runner import run_study
    from pvrepro.studies.study import load_study

__version__ = "0.1.0"

_spell_what_cannot_be_printed()

__all__ = [
    "Curve",
    "DiodeModel",
    "DiodeProblem",
    "InputError",
    "Problem",
    "audit",
    "certify",
    "check_answer",
    "fit",
    "load_curve",
    "load_problem",
    "load_study",
    "minimize",
    "read_curves",
    "run_study",
]

# Imported on first use, so that `pvrepro --help` does not wait for numba.
_HOMES = {
    "Curve": "datasets.curve",
    "DiodeModel": "models.diode",
    "DiodeProblem": "problems.diode",
    "InputError": "_checks",
    "Problem": "problems.problem",
    "audit": "replication.checking.findings",
    "certify": "fitting.certificate.certify",
    "check_answer": "course.checks",
    "fit": "fitting.deterministic",
    "load_curve": "datasets.catalogue",
    "load_problem": "problems.catalogue",
    "load_study": "studies.study",
    "minimize": "optimizers.driver",
    "read_curves": "datasets.reading.reader",
    "run_study": "studies.runner",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pvrepro' has no attribute {name!r}")
    found = globals()[name] = getattr(import_module(f"pvrepro.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
