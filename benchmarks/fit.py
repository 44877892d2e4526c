"""`fit` and `certify`, each beside a peer."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pvlib
from scipy.optimize import differential_evolution, least_squares

import pvrepro as pv
from benchmarks.timing import BUDGET, Row, seconds
from pvrepro._typing import Floats


def measure() -> Iterator[Row]:
    yield from _one_fit()
    yield from _scaling()
    yield from _certificates()


def _pvlib_and_scipy(curve: pv.Curve, setting: str) -> float:
    """Polish pvlib's estimate with scipy, and return the RMSE."""
    start = pvlib.ivtools.sde.fit_sandia_simple(curve.voltage, curve.current)

    def residuals(x: Floats) -> Floats:
        return pvlib.pvsystem.i_from_v(curve.voltage, *x) - curve.current

    if setting == "tuned":  # the fastest that we found: logarithms of the parameters, and MINPACK
        result = least_squares(lambda logs: residuals(np.exp(logs)), np.log(start), method="lm")
    else:
        lowest = 0 if setting == "kept positive" else -np.inf
        result = least_squares(residuals, start, bounds=(lowest, np.inf))
    return float(np.sqrt(np.mean(result.fun**2)))


def _one_fit() -> Iterator[Row]:
    curve = pv.load_curve("rtc_france")
    for setting in ("kept positive", "unbounded", "tuned"):
        peer_fit = partial(_pvlib_and_scipy, curve, setting)
        if pv.fit(curve).rmse > peer_fit() * (1 + 1e-9):
            raise RuntimeError("the peer found a better fit")
        ours, peer = seconds(lambda: [pv.fit(curve) for _ in range(50)], peer_fit, repeats=21)
        label = f"`fit` against pvlib and `least_squares`, {setting} (ms a curve)"
        yield Row(label, 1e3 * ours / 50, 1e3 * peer, 50 * peer / ours)


def _peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _scaling() -> Iterator[Row]:
    model, rng = pv.fit(pv.load_curve("rtc_france")).model, np.random.default_rng(1)

    def simulated(points: int) -> pv.Curve:
        voltage = np.linspace(0, 0.58, points)
        return pv.Curve(voltage, model.current(voltage) + 1e-3 * rng.normal(size=points))

    curves = [simulated(100) for _ in range(2000)]
    batch, loop = seconds(partial(pv.fit, curves), lambda: list(map(pv.fit, curves)), repeats=3)
    yield Row("2,000 simulated curves in a batch against a loop (s)", batch, loop, loop / batch)
    for label, *sizes in (
        ("2,000 simulated curves against 200", curves, curves[:200]),
        ("100,000 simulated points against 10,000", simulated(100_000), simulated(10_000)),
    ):
        works = [partial(pv.fit, size) for size in sizes]
        costs = {"s": seconds(*works, repeats=3), "MB": list(map(_peak_megabytes, works))}
        for unit, (many, few) in costs.items():
            yield Row(f"{label} ({unit})", many, few, many / few)


def _scipy_search(problem: pv.Problem) -> None:
    generations = BUDGET // (15 * problem.dimension) - 1
    plain = {"tol": 0, "polish": False, "vectorized": True, "updating": "deferred"}
    differential_evolution(lambda x: problem(x.T), problem.bounds, maxiter=generations, **plain)


def _certificates() -> Iterator[Row]:
    """No public tool proves these in under hours, so the peer is a search that proves nothing."""
    for name, rtol in (
        ("rtc_france_single", 1e-6),
        ("pwp201_single", 1e-6),
        ("rtc_france_double", 1e-4),
    ):
        problem = pv.load_problem(name)
        if not pv.certify(problem, rtol).certified:
            raise RuntimeError(f"{name} was not certified to {rtol:g}")
        works = partial(pv.certify, problem, rtol), partial(_scipy_search, problem)
        ours, peer = seconds(*works, repeats=3)
        label = f"`certify` `{name}` to {rtol:.0e} against a run of scipy's DE (s)"
        yield Row(label, ours, peer, peer / ours)
    yield from _exact_certificates()


def _exact_certificates() -> Iterator[Row]:
    """Nobody else proves these, so the peer is our own proof of the implicit RMSE."""
    for name, diodes in (
        ("rtc_france_single", 1),
        ("pwp201_single", 1),
        ("rtc_france_double", 2),
        ("pwp201_double", 2),
        ("rtc_france_single", "any"),
    ):
        works = [
            partial(pv.certify, pv.load_problem(name, objective), diodes=diodes)
            for objective in ("exact", "implicit")
        ]
        if not all(work().certified for work in works):
            raise RuntimeError(f"{name} was not certified")
        exact, implicit = seconds(*works, repeats=3)
        label = f"`certify` `{name}`, diodes: {diodes}, exact against implicit (s)"
        yield Row(label, exact, implicit, exact / implicit)
