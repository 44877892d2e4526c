"""Refusals and warnings: each fault is named, and good curves get none."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import isotonic_regression

import pvrepro as pv
from pvrepro._checks import InputError
from pvrepro.datasets.catalogue import list_data_sets
from pvrepro.fitting.diagnosis import concave_envelope, on_plateau


def faults(voltage, current, **known):
    """The faults of the curve's shape, without the miss of its maximum power that they cause."""
    warnings = pv.fit(pv.Curve(voltage, current, **known)).warnings
    return [text.split(":")[0] for text in warnings if not text.startswith("maximum power")]


def test_shipped_curves_have_no_fault_of_shape():
    names = [e.name for e in list_data_sets() if e.supply == "shipped" and e.cells_in_series]
    assert len(names) >= 7
    for name in names:
        warnings = pv.fit(pv.load_curve(name)).warnings
        assert all(text.startswith("correlated residuals") for text in warnings), name


def test_noise_is_not_mistaken_for_a_fault(random_device, sweep):
    rng = np.random.default_rng(0)
    for seed in range(150):
        points, noise = int(10 ** rng.uniform(1, 3.3)), 10 ** rng.uniform(-5, -2)
        assert pv.fit(sweep(random_device(rng), points, noise, seed=seed)).warnings == ()


@pytest.mark.parametrize("case", ["case3a", "case3b"])
def test_reference_curves_with_correlated_noise_are_warned_of_just_that(ivcurves, case):
    curves, (truth,) = ivcurves(case)
    results = pv.fit(curves)
    intervals = [result.parameters["photocurrent"] for result in results]
    assert np.mean([p.low <= truth["photocurrent"] <= p.high for p in intervals]) < 0.5
    assert {tuple(text[:10] for text in r.warnings) for r in results} == {("correlated",)}


@pytest.mark.parametrize("points", [40, 2000])
@pytest.mark.parametrize("light", [0.15, 0.5, 0.9])
@pytest.mark.parametrize("shaded", [1, 2])
def test_partial_shade_is_called_steps(module, points, light, shaded):
    volts, amperes = np.linspace(-0.5, 40, 4000), np.linspace(8.2, 0, 4000)
    lit, dim = (
        np.interp(amperes, model.current(volts)[::-1], volts[::-1])  # bypassed below -0.5 V
        for model in (module, replace(module, photocurrent=8 * light))
    )
    string = (3 - shaded) * lit + shaded * dim
    voltage = np.linspace(0, string[-1], points)
    noise = 0.008 * np.random.default_rng(0).normal(size=points)
    assert faults(voltage, np.interp(voltage, string, amperes) + noise) == ["steps"]


@pytest.mark.parametrize("reach", [1.0, 1.3])
def test_a_barrier_is_called_an_s_shape(reach):
    voltage = np.linspace(0, reach, 80)
    current = 0.02 / (1 + np.exp((voltage - 0.65) / 0.07)) - 1e-4 * np.exp((voltage - 1) / 0.06)
    assert faults(voltage, current) == ["S shape"]


@pytest.mark.parametrize("limit", [0.0, -4.0, -10.0])
def test_a_compliance_plateau_is_named_with_its_points(module, sweep, limit):
    curve = sweep(module, 120, noise=1e-4, span=(0, 1.25))
    warning = pv.fit(pv.Curve(curve.voltage, np.maximum(curve.current, limit))).warnings[0]
    assert warning.startswith("compliance plateau")
    assert f"those {np.sum(curve.current < limit + 0.002 * (8 - limit))} points" in warning


def test_points_on_a_plateau_are_picked_out_in_the_curves_order(module, sweep):
    curve = sweep(module, 50, noise=0, span=(1.25, 0))
    clipped = pv.Curve(curve.voltage, np.maximum(curve.current, -4))
    assert np.array_equal(on_plateau(clipped), curve.current < -4)
    for other in (curve, pv.Curve([-1], [1]), pv.Curve(np.arange(9), np.zeros(9))):
        assert not on_plateau(other).any()


def test_a_plateau_of_two_points_is_seen(module, sweep):
    curve = sweep(module, 40, noise=1e-4, span=(0, 1.2))
    clipped = np.maximum(curve.current, curve.current[-3:-1].mean())
    assert np.flatnonzero(on_plateau(pv.Curve(curve.voltage, clipped))).tolist() == [38, 39]


def test_other_faults_are_named(module, sweep):
    curve = sweep(module, 100, noise=1e-4, span=(-0.3, 1))
    voltage, current = curve.voltage, curve.current
    assert faults(voltage, current + 1e-3 * np.exp(-0.7 * voltage)) == ["reverse breakdown"]
    assert faults(voltage, sweep(module, 100, 0.04, (-0.3, 1)).current) == ["scatter"]
    assert faults(voltage[:50], current[:50]) == ["no knee"]
    assert faults(voltage, np.full(100, 8.0)) == ["no knee"]
    assert faults(voltage, current, cells_in_series=1, temperature=25) == ["implausible ideality"]
    two_slopes = np.minimum(np.minimum(8.0, 11 - 0.25 * voltage), 75 - 2 * voltage)
    assert faults(voltage, two_slopes) == ["poor fit"]


def test_curves_that_cannot_be_fitted_say_why(module, sweep):
    lit = sweep(module)
    voltage, noise = lit.voltage, np.random.default_rng(0).normal(size=60)
    dark = replace(module, photocurrent=0.0).current(voltage)
    for volts, amperes, reason in [
        (voltage, dark, "dark curve"),
        (voltage, dark + 1e-3 * noise, "dark curve"),
        (voltage, dark + 1e-9, "dark curve"),
        (voltage, 0 * voltage, "dead curve"),
        (voltage, 1e-9 * noise, "dead curve"),
        (voltage, -voltage / 10 + 1e-3 * noise, "dead curve"),
        (-voltage[1:], np.full(59, 8.0), "dead curve"),
        (voltage, -lit.current, "reversed sign"),
        (voltage[:5], lit.current[:5], "too few points: 5 parameters need at least 6"),
        (np.ones(60), lit.current, "too few points"),
        (voltage, lit.current * 1e200, "volts and amperes"),
    ]:
        with pytest.raises(InputError, match=reason):
            pv.fit(pv.Curve(volts, amperes))


def test_a_faint_but_clear_photocurrent_is_fitted(module, sweep):
    dim = replace(module, photocurrent=0.01, resistance_shunt=1e5)
    curve = sweep(dim, span=(0, 1.5))
    assert curve.current.min() < -500 * dim.photocurrent
    assert pv.fit(curve).model.photocurrent == pytest.approx(0.01, rel=1e-3)


def test_any_points_give_a_fit_or_a_reason():
    rng = np.random.default_rng(3)
    fitted = 0
    for _ in range(150):
        voltage, current = rng.normal(0.7, size=(2, rng.integers(6, 30))).round(rng.integers(3))
        if rng.random() < 0.7:
            voltage, current = np.sort(voltage), np.sort(current + rng.integers(3))[::-1]
        objective = str(rng.choice(["exact", "implicit"]))
        (result,) = pv.fit([pv.Curve(voltage, current)], int(rng.integers(1, 3)), objective)
        assert str(result)
        if result.status == "ok":
            fitted += 1
            assert result.rmse <= current.std() * (1 + 1e-9)  # a level line is in the box
            assert np.sqrt(np.mean(result.residuals**2)) == pytest.approx(result.rmse, abs=1e-9)
    assert fitted > 50


def test_real_instrument_curves(reference_folder):
    folder = reference_folder / "user-files"
    for row in csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines()):
        if row["delimiter"] == "xlsx":
            continue
        lines = (folder / row["file"]).read_text(row["encoding"]).split("\n")
        voltage, current = np.loadtxt(
            lines[int(row["first_line"]) - 1 : int(row["last_line"])],
            delimiter={"tab": "\t", "comma": ","}[row["delimiter"]],
            usecols=[int(row["v_column"]) - 1, int(row["i_column"]) - 1],
            unpack=True,
        )
        (result,) = pv.fit([pv.Curve(voltage * int(row["v_sign"]), current * int(row["i_sign"]))])
        where = row["file"], row["curve"]
        if row["kind"] != "light":
            assert result.status.startswith(("dark curve", "dead curve")), where
            continue
        assert result.status == "ok", where
        if row["file"].startswith(("hzb_pvcomb", "nrel_4junction")):
            assert result.warnings[0].startswith("compliance plateau"), where
        else:  # only the IRIS cells are poor
            kinds = {text.split(":")[0] for text in result.warnings}
            assert bool(kinds - {"correlated residuals", "maximum power missed"}) == row[
                "file"
            ].startswith("hzb_iris"), where


@pytest.mark.parametrize("seed", range(20))
def test_the_concave_envelope_is_scipys_isotonic_regression_of_the_slopes(seed):
    rng = np.random.default_rng(seed)
    x, y = np.sort(rng.random(30)), rng.normal(size=30).round(seed % 3)
    widths = np.diff(x)
    slopes = isotonic_regression(np.diff(y) / widths, weights=widths, increasing=False).x
    expected = y[0] + np.r_[0, np.cumsum(slopes * widths)]
    np.testing.assert_allclose(concave_envelope(x, y), expected, atol=1e-12)
