"""Tables and figures with their captions, as a paper's package hands them to a chapter."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from pvrepro.replication.findings import Finding

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Table:
    """A table to show, and to write as CSV.

    Parameters
    ----------
    key : int or str
        The paper's number for the table, or a name for one that the paper does not have.
    frame : DataFrame
        The table. Its index is shown if it has a name.
    caption, note : str
        Markdown for above and below the table.
    data : curves or problems
        What the numbers were computed from, so that a stand-in is labelled.
    formats : dict
        A format specification for some columns' numbers on the page.
    rich : list of str
        The columns that hold Markdown.
    label : str
        What the paper calls the table, if not "Table" and the Arabic number.
    collapsed : bool
        Whether the page shows only the caption until the reader opens it. A long table
        is folded in any case.
    reading : str or Finding
        One line on what the table shows.
    lead : list of str
        Columns that the page shows first, where a phone needs no scrolling. By default, in a
        table of published and ours, those whose heading starts with RMSE.
    evidence : bool
        Whether it is an audit or other evidence on the paper, which a stand-in cannot give.
        With one, it is left out.
    saved : DataFrame, optional
        What the file holds, if the page shows the same in other units.
    """

    key: int | str
    frame: pd.DataFrame
    caption: str
    _: KW_ONLY
    data: Any = ()
    formats: Mapping[str, str] | None = None
    note: str = ""
    rich: Collection[str] = ()
    label: str | None = None
    collapsed: bool = False
    reading: str | Finding = ""
    lead: Sequence[str] | None = None
    evidence: bool = False
    saved: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False)
class Plot:
    """A figure to show and to write. ``alt`` describes it; the rest is as for a `Table`."""

    key: int | str
    figure: "Figure"
    caption: str
    _: KW_ONLY
    alt: str
    data: Any = ()
    label: str | None = None
    collapsed: bool = False
    reading: str | Finding = ""
    evidence: bool = False
