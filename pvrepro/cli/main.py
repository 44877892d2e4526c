"""Read the command line, run the subcommand, and turn expected failures into one line."""

import argparse
import atexit
import gc
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from pvrepro import __version__
from pvrepro._checks import InputError
from pvrepro.cli import audit, build, course, data, fit, listing, run
from pvrepro.publishing.errors import PublishingError

_COMMANDS = {
    "run": (run, "run one chapter, with your own seed or parameters"),
    "build": (build, "run the chapters that changed, and build the book in _build/html"),
    "course": (course, "write the lessons as notebooks, for students and for instructors"),
    "list": (listing, "show the chapters and their parameters, the algorithms and the data sets"),
    "data": (data, "get the third-party curves that the papers used"),
    "fit": (fit, "fit a diode model to the I-V curves in your own files"),
    "audit": (audit, "check whether a paper's printed parameters give its printed RMSE"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"pvrepro: error: {message} (see `{self.prog} --help`)\n")


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of the whole command."""
    parser = _Parser(
        prog="pvrepro",
        description="Replicate five papers on PV parameter estimation, and fit your own curves.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pvrepro {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (module, summary) in _COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        # No abbreviations: one that works today would break when a flag is added.
        command = commands.add_parser(
            name, help=summary, description=description, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(command=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Return the exit status: 0, 1 if the work failed, 2 for bad input, 130 if interrupted."""
    if argv is None:  # the process is ours
        # Searching numba's objects for cycles, again and again and once more at the end, would
        # slow every fit.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    parser = make_parser()
    arguments = parser.parse_args(argv)
    if "command" not in arguments:
        parser.print_help()
        return 2
    # Being terminated cleans up as Ctrl-C does.
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status = arguments.command(arguments)
        sys.stdout.flush()
        return status
    except InputError as error:
        return _fail(f"error: {error}", 2)
    except BrokenPipeError:  # as in `pvrepro list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (PublishingError, OSError) as error:
        return _fail(f"error: {error}", 1)
    except MemoryError:
        return _fail("error: out of memory", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    finally:
        signal.signal(signal.SIGTERM, handler)


def _fail(message: str, status: int) -> int:
    print(f"pvrepro: {message}", file=sys.stderr)
    return status
