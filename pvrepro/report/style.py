"""One look for every figure. An algorithm has the same colour, dash and marker everywhere."""

import math
import re
from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

from pvrepro.optimizers.catalogue import LABELS

WIDTH = 7.2  # inches: at the book's column width, a figure's text is as large as a table's

# Okabe and Ito's colours, with Tol's indigo and a grey in place of their faint yellow.
BLUE, RED, GREEN, ORANGE, PINK, SKY, INDIGO, GREY, BLACK = PALETTE = (
    *("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7"),
    *("#56b4e9", "#332288", "#777777", "#000000"),
)
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv<>PXph*"

# No two share both colour and dash, and no two of one paper share a colour or a marker.
ALGORITHMS = {
    "psfs": (RED, "-", "o"),
    "sfs": (BLUE, "--", "s"),
    "clpso": (GREEN, "-.", "^"),
    "blpso": (ORANGE, "-.", "v"),
    "abc": (INDIGO, "-.", "D"),
    "gotlbo": (GREY, "--", "<"),
    "tlabc": (PINK, "--", ">"),
    "ijaya": (SKY, "-", "P"),
    "lhssa": (BLUE, "-", "o"),
    "ssa": (RED, "--", "s"),
    "pso": (ORANGE, "--", "^"),
    "ffa": (PINK, "-.", "v"),
    "gwo": (GREEN, "--", "D"),
    "da": (GREY, "-.", "X"),
    "mgssa": (GREEN, "-", "o"),
    "psotac": (BLUE, "-.", "v"),
    "psom": (SKY, "-.", "D"),
    "psoi": (BLACK, "--", "X"),
    "psogwo": (PINK, "-", "o"),
    "hpsogwo": (INDIGO, "--", "s"),
    "empa": (INDIGO, "-", "o"),
    "mpa": (SKY, "--", "s"),
    "hclpso": (RED, "-.", "^"),
    "jaya": (GREEN, ":", "p"),
    "pgjaya": (PINK, ":", "P"),
    "mlbsa": (ORANGE, ":", "D"),
    "debbo": (INDIGO, ":", ">"),
    "cmmdebbo": (RED, ":", "h"),
    "de": (GREY, "-", "p"),
    "lshade": (ORANGE, "-", "h"),
    "fit": (BLACK, "-", "*"),
}
BEST_KNOWN = "Best known"  # the deterministic fit, where it is not proven optimal
FLOOR: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 1}  # an optimum's line
_STRANGER = (GREY, ":", "o")
_LABELS = LABELS | {"fit": "Deterministic fit"}

_LOOK: dict[Any, Any] = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # placing a title automatically costs a layout of its own
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=PALETTE),
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.5,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handlelength": 2.8,
}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def new_figure(
    rows: int = 1, columns: int = 1, height: float | None = None, **options: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure as wide as the page, and a flat list of its axes. ``height`` is in inches."""
    matplotlib.rcParams.update(_LOOK)
    height = height or (3.3 if rows == 1 else 2.5 * rows + 0.3)
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    FigureCanvasAgg(figure)  # without a canvas, every measurement of text makes a new renderer
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def new_panels(
    titles: Sequence[str], columns: int | None = None, height: float | None = None, **options: Any
) -> tuple[Figure, list[Axes]]:
    """As `new_figure`, with a panel for each title. Several panels are lettered."""
    columns = columns or {1: 1, 2: 2, 3: 1, 4: 2}.get(len(titles), 3)
    figure, axes = new_figure(math.ceil(len(titles) / columns), columns, height, **options)
    for spare in axes[len(titles) :]:
        spare.remove()
    for ax, letter, title in zip(axes, ascii_lowercase, titles, strict=False):
        ax.set_title(f"({letter}) " * (len(titles) > 1) + literal(title))
    return figure, axes[: len(titles)]


def _split(name: str) -> tuple[str | None, str]:
    """Split "psfs-n10" into a known algorithm, if it starts with one, and the rest."""
    if name in ("fit", _LABELS["fit"]):  # too common a word to be taken for a prefix
        return "fit", ""
    for key, label in LABELS.items():
        if found := re.match(rf"(?i)({key}|{re.escape(label)})(?![a-z0-9])", name):
            return key, name[found.end() :]
    return None, name


def label_of(name: str) -> str:
    """Return an algorithm's name as the papers write it. Other text is left as it is."""
    key, rest = _split(name)
    return _LABELS[key] + rest if key else name


def colour_of(name: str) -> str:
    """Return an algorithm's colour, or grey for one that the book does not know."""
    key, _ = _split(name)
    return ALGORITHMS.get(key or "", _STRANGER)[0]


def line_style(name: str, variant: int = 0) -> dict[str, Any]:
    """Return an algorithm's keywords for ``Axes.plot``. A ``variant`` keeps only the colour."""
    key, _ = _split(name)
    colour, dash, marker = ALGORITHMS.get(key or "", _STRANGER)
    return {
        "color": colour,
        "linestyle": _DASHES[(_DASHES.index(dash) + variant) % len(_DASHES)],
        "marker": _MARKERS[(_MARKERS.index(marker) + variant) % len(_MARKERS)],
        "markevery": (0.015 * _MARKERS.index(marker), 0.18),
        "label": label_of(name),
    }


def series_style(index: int) -> dict[str, Any]:
    """Return keywords for ``Axes.plot`` for the n-th of several things that are no algorithm."""
    return {
        "color": PALETTE[index % len(PALETTE)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "markevery": (0.015 * (index % len(_MARKERS)), 0.18),
    }


def styles_for(names: list[str]) -> dict[str, dict[str, Any]]:
    """Return a distinct style for each line of one figure, with its label."""
    keys = [_split(name)[0] for name in names]
    if len(names) > 2 and len(set(keys)) == 1:  # all variants of one: colour must tell them apart
        keys = [None] * len(names)
    taken = {colour_of(key) for key in keys if key}
    free = [i for i, colour in enumerate(PALETTE) if colour not in taken] or [0]
    styles = {}
    for i, (name, key) in enumerate(zip(names, keys, strict=True)):
        earlier = keys[:i].count(key)
        turn, place = divmod(earlier, len(free))
        other = series_style(free[place] + turn * len(PALETTE))
        style = line_style(name, earlier) if key else other
        styles[name] = style | {"label": literal(label_of(name))}
    return styles


def literal(text: str) -> str:
    """Return text that matplotlib shows as it is, unless it is plainly meant as maths."""
    return text if text.count("$") % 2 == 0 else text.replace("$", r"\$")


def legend_below(figure: Figure, columns: int = 4) -> None:
    """Add one legend for all panels, under them, where it hides no data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if entries:
        columns = min(columns, max(1, 90 // (max(map(len, entries)) + 8)))
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def tidy_log_axis(axis: Axis) -> None:
    """Label a logarithmic axis in plain text, readable over a small range and fast to draw."""
    low, high = sorted(axis.get_view_interval())
    decades = np.log10(high / low)
    axis.set_minor_formatter(NullFormatter())
    axis.set_minor_locator(NullLocator())
    if decades < 0.7:
        axis.set_major_locator(MaxNLocator(5))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.10g}"))
        return
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.2 else (1,), numticks=7))
    axis.set_major_formatter(FuncFormatter(_power_of_ten))


def _power_of_ten(value: float, _: Any) -> str:
    mantissa, exponent = f"{value:.0e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if mantissa == "1" else f"{mantissa}×{power}"
