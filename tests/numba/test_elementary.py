import re

import numba
import numpy as np
from scipy.special import wrightomega

from pvrepro._numba.elementary import exp, exp2_of_product, rough_exp, rough_log, rough_omega
from pvrepro._numba.lanes import WIDTH, load, spread, store, total


def over_lanes(function):
    @numba.njit
    def apply(x):
        y = np.empty(x.size)
        for slot in range(x.size // WIDTH):
            store(y, slot, function(load(x, slot)))
        return y

    return apply


def test_exp_agrees_with_numpy_and_overflows_where_it_does():
    ours = over_lanes(exp)
    x = np.random.default_rng(0).uniform(-700, 709.7, 80_000)
    np.testing.assert_allclose(ours(x), np.exp(x), rtol=7e-16)
    edges = ours(np.array([0, 709.78, 709.79, 1e300, np.inf, np.nan, -800, -np.inf]))
    assert edges[0] == 1
    assert np.isfinite(edges[1])
    assert np.isposinf(edges[2:5]).all()
    assert np.isnan(edges[5])
    assert ((edges[6:] > 0) & (edges[6:] < 1e-300)).all()
    packed = r"mulpd|fmadd\d+pd|fml?a(\.2d|\s+v\d+\.2d)"  # x86 and ARM
    assert re.search(packed, ours.inspect_asm(ours.signatures[0]))


def test_a_power_of_two_agrees_with_numpy_over_its_whole_range():
    ours = over_lanes(numba.njit(lambda lanes: exp2_of_product(lanes, 4.0)))
    x = np.random.default_rng(0).uniform(-250, 255.99, 80_000)
    np.testing.assert_allclose(ours(x), np.exp2(4 * x), rtol=7e-16)
    whole = np.array([-250, -1, 0, 0.25, 1, 10, 255.75, 256])
    assert ours(whole).tolist() == [*np.exp2(4 * whole[:-1]), np.inf]


def test_the_rough_functions_are_as_close_as_they_say():
    x = np.geomspace(1e-300, 1e300, 80_000)
    np.testing.assert_allclose(over_lanes(rough_log)(x), np.log(x), rtol=0, atol=0.03)
    np.testing.assert_allclose(over_lanes(rough_exp)(np.log(x)), x, rtol=4e-6)
    z = np.concatenate([np.linspace(-50, 50, 8000), np.geomspace(50, 1e9, 8000)])
    np.testing.assert_allclose(over_lanes(rough_omega)(z), wrightomega(z), rtol=0, atol=0.06)


def test_total_adds_every_lane_once():
    add_up = over_lanes(numba.njit(lambda lanes: spread(total(lanes))))
    assert add_up(2.0 ** np.arange(WIDTH)).tolist() == [2**WIDTH - 1] * WIDTH
