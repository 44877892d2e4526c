"""RTC France's one-diode problem as plain numbers, for the peers. It needs only NumPy."""

from pathlib import Path

import numpy as np

_CURVE = Path(__file__).parents[1] / "data" / "curves" / "rtc_france.csv"
VOLTAGE, CURRENT = np.loadtxt(_CURVE, delimiter=",", skiprows=1, encoding="utf-8").T.copy()
THERMAL_VOLTAGE = 1.3806503e-23 * 306.15 / 1.60217646e-19
LOWER, UPPER = [0.0, 0.0, 0.0, 0.0, 1.0], [1.0, 1e-6, 0.5, 100.0, 2.0]
