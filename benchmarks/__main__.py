"""Run benchmarks and print their table: python -m benchmarks [NAME ...]."""

import argparse
import os
import platform
from importlib import import_module
from pathlib import Path

USUAL = ("peers", "kernels", "parallel", "compilation", "fit", "startup")
SLOW = ("book", "rules")


def processor() -> str:
    """Return the processor's name."""
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text(encoding="utf-8").splitlines() if cpuinfo.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {USUAL + SLOW}; by default all but {SLOW}")
    names = parser.parse_args().names or USUAL
    if unknown := set(names) - {*USUAL, *SLOW}:
        parser.error(f"unknown benchmark {unknown.pop()!r}; choose from {', '.join(USUAL + SLOW)}")
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ[variable] = "1"
    print(f"{processor()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Measure | Ours | Peer | Ratio |\n|---|---|---|---|")
    for name in names:
        try:
            for row in import_module(f"benchmarks.{name}").measure():
                print(row, flush=True)
        except ModuleNotFoundError as error:
            print(f"| {name}: skipped, because {error.name} is not installed | | | |")


if __name__ == "__main__":
    main()
