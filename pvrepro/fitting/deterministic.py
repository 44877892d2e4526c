"""Fitting a diode model to a curve, with no guess, no bounds and no random numbers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypedDict, Unpack, overload

import numpy as np

from pvrepro._checks import InputError
from pvrepro._remarks import reason, with_arguments
from pvrepro._resources import available_cores
from pvrepro._typing import Floats
from pvrepro._waiting import map_on_threads
from pvrepro.datasets.curve import Curve
from pvrepro.fitting.box import Box, series_thermal_voltage
from pvrepro.fitting.dark import relative_weights, require_dark
from pvrepro.fitting.multistart import Multistart
from pvrepro.fitting.request import Request
from pvrepro.fitting.result import FailedFit, Fit
from pvrepro.fitting.screening import require_fittable
from pvrepro.problems.diode import DiodeProblem

_CHUNK = 32  # curves that a thread takes at a time
_WORTH_THREADS = 64  # fewer are fitted one by one, which also spares compiling `descend_each`


class _Options(TypedDict, total=False):
    voltage_range: Sequence[float | None] | None
    ideality: float | Sequence[float] | None
    irradiance: float | None
    area: float | None
    dark: bool


@overload
def fit(
    curve: Curve | DiodeProblem,
    diodes: int | None = None,
    objective: str | None = None,
    **options: Unpack[_Options],
) -> Fit: ...
@overload
def fit(
    curve: Iterable[Curve],
    diodes: int | None = None,
    objective: str | None = None,
    **options: Unpack[_Options],
) -> list[Fit | FailedFit]: ...
def fit(
    curve: Any,
    diodes: int | None = None,
    objective: str | None = None,
    *,
    voltage_range: Sequence[float | None] | None = None,
    ideality: float | Sequence[float] | None = None,
    irradiance: float | None = None,
    area: float | None = None,
    dark: bool = False,
) -> Any:
    """Return the diode model with the least RMSE on a curve.

    Parameters
    ----------
    curve : Curve, DiodeProblem, or sequence of Curve
        What to fit. A curve needs neither its cell count nor its temperature. A problem is
        fitted within its own box. The curves of a long sequence are fitted on all cores.
    diodes : int, optional
        The number of diodes, from 1 to 5. The default is 1, or one for each ideality, or the
        problem's.
    objective : {"exact", "implicit"}, optional
        Whether the equation is solved for the current, or the measured current is put into it.
        The default is "exact", or the problem's.
    voltage_range : (float, float), optional
        Fit only the points from the first voltage [V] to the second. None leaves an end open.
    ideality : float or sequence of float, optional
        Fix each diode's ideality, as in ``(1, 2)``. The curve must have its cell count and
        temperature.
    irradiance : float, optional
        The light [W/m²], to give the result an ``efficiency``.
    area : float, optional
        The lit area [cm²], which the efficiency needs if the current is in amperes. The default
        is the area that `read_curves` was given.
    dark : bool
        Fit dark curves: with no photocurrent, and with each error relative to its current.

    Returns
    -------
    Fit or list
        The fit, with ``model``, ``rmse``, ``parameters`` and ``warnings``. A sequence gives one
        result a curve, whose ``status`` is "ok" or the reason why it was not fitted.

    Raises
    ------
    InputError
        If a single curve is dead, too short, of the wrong sign, or dark without ``dark=True``.
    """
    problem = curve if isinstance(curve, DiodeProblem) else None
    if problem is not None:
        if voltage_range is not None or ideality is not None or dark:
            raise InputError(
                "a problem has its own points and limits; for voltage_range, ideality or dark, "
                "fit problem.curve"
            )
        _require_as_in(problem, diodes=diodes, objective=objective)
        curve, diodes, objective = problem.curve, problem.diodes, problem.objective
    elif not isinstance(curve, Curve):
        curve = _as_curves(curve)
    try:
        request = Request.checked(
            diodes,
            objective,
            voltage_range=voltage_range,
            ideality=ideality,
            irradiance=irradiance,
            area=area,
            dark=dark,
        )
        if isinstance(curve, Curve):
            return _Task.of(curve, request, problem).finish()
    except InputError as error:
        raise InputError(with_arguments(str(error))) from None
    return list(fit_each(curve, request))


def fit_each(curves: Sequence[Curve], request: Request) -> Iterator[Fit | FailedFit]:
    """Yield each curve's result in turn. No curve can stop the others."""
    if len(curves) < _WORTH_THREADS and (request.diodes == 1 or len(curves) < 2):
        yield from _fit_chunk(curves, request, together=False)
        return
    cores, together = available_cores(), len(curves) >= _WORTH_THREADS and not request.dark
    size = max(1, min(_CHUNK, len(curves) // (4 * cores)))
    chunks = [curves[start : start + size] for start in range(0, len(curves), size)]
    # The descents release the interpreter's lock.
    work = partial(_fit_chunk, request=request, together=together)
    for results in map_on_threads(work, chunks, cores):
        yield from results


class _Task(NamedTuple):
    """A curve that can be fitted, with its box and its search."""

    curve: Curve
    request: Request
    problem: DiodeProblem | None
    box: Box
    weights: Floats | None
    search: Multistart

    @classmethod
    def of(cls, curve: Curve, request: Request, problem: DiodeProblem | None = None) -> "_Task":
        curve = request.within_range(curve)
        (require_dark if request.dark else require_fittable)(curve, request.diodes)
        if problem is None:
            box = Box.of_curve(curve, request.diodes, request.dark)
        else:
            box = Box.of_problem(problem)
        if request.ideality is not None:
            if (thermal := series_thermal_voltage(curve)) is None:
                raise InputError("unknown conditions: --ideality needs --cells and --temperature")
            box = box.with_diode_voltages(np.multiply(request.ideality, thermal))
        weights = relative_weights(curve) if request.dark else None
        search = Multistart(curve, request.objective, weights)
        return cls(curve, request, problem, box, weights, search)

    def finish(self, explored: Floats | None = None) -> Fit:
        minimum = self.search.best(self.box, explored)
        rmse = math.sqrt(minimum[-1] / len(self.curve))
        found = Fit(
            self.curve,
            self.request.objective,
            rmse,
            self.search.nfev,
            minimum[:-1],
            self.box,
            self.problem,
            _request=self.request,
            _weights=self.weights,
        )
        if self.weights is None:
            return found
        return replace(found, rmse=math.sqrt(np.mean(found.residuals**2)), relative_rmse=rmse)


def _fit_chunk(curves: Sequence[Curve], request: Request, together: bool) -> list[Fit | FailedFit]:
    results: dict[int, Fit | FailedFit] = {}
    tasks: dict[int, _Task] = {}
    for k, curve in enumerate(curves):
        try:
            tasks[k] = _Task.of(curve, request)
        except Exception as error:
            results[k] = FailedFit(curve, with_arguments(reason(error)))
    explored: Iterable[Floats | None] = [None] * len(tasks)
    if together and tasks:
        searches, boxes = [t.search for t in tasks.values()], [t.box for t in tasks.values()]
        explored = Multistart.explore_together(searches, boxes)
    for (k, task), found in zip(tasks.items(), explored, strict=True):
        try:
            results[k] = task.finish(found)
        except Exception as error:
            results[k] = FailedFit(curves[k], with_arguments(reason(error)))
    return [results[k] for k in range(len(curves))]


def _require_as_in(problem: DiodeProblem, **arguments: Any) -> None:
    for name, given in arguments.items():
        if given not in (None, getattr(problem, name)):
            raise InputError(
                f"the problem has {name}={getattr(problem, name)!r}; "
                f"fit problem.replace({name}={given!r}) to change that"
            )


def _as_curves(given: Any) -> list[Curve]:
    curves = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for item in curves:
        if not isinstance(item, Curve):
            raise InputError(
                "fit takes a Curve(voltage, current), a list of them or a DiodeProblem, "
                f"not {type(item).__name__}"
            )
    return curves
