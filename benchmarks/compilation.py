"""What the first process pays for compiling everything, and what a second one pays."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.timing import Row

_USE_EVERYTHING = """
import time
import numba.core.event
import pvrepro as pv
from pvrepro.optimizers.catalogue import LABELS

start = time.perf_counter()
with numba.core.event.install_recorder("numba:run_pass") as passes:
    for objective in ("implicit", "exact"):
        problem = pv.load_problem("rtc_france_single", objective)
        for name in LABELS:
            pv.minimize(problem, name, max_evaluations=100)
        pv.fit(problem.curve, objective=objective)
    pv.certify(pv.load_problem("rtc_france_single"))
print(time.perf_counter() - start, len(passes.buffer) // 2)
"""


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": folder, "PVREPRO_CACHE": folder}
        (cold, cold_passes), (warm, warm_passes) = (
            map(float, subprocess.check_output(command, env=environment).split())
            for command in [[sys.executable, "-c", _USE_EVERYTHING]] * 2
        )
    label = "Every algorithm, the fit and the certificate: second process against first"
    yield Row(f"{label} (s)", warm, cold, cold / warm)
    yield Row("The same, in passes of the compiler", warm_passes, cold_passes)
