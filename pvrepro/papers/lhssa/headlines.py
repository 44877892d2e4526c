"""The top of the page: the verdict in words, and why each headline claim got its own."""

import numpy as np

from pvrepro.papers.lhssa.captions import guarded
from pvrepro.papers.lhssa.findings import (
    box_explains,
    fuzzy_medians,
    is_reliable,
    lines_found,
    optimum_counts,
    zero_is_possible,
)
from pvrepro.papers.lhssa.own_tables import duels
from pvrepro.papers.lhssa.protocol import (
    BASELINES,
    PROBLEMS,
    QUOTED,
    RIVALS,
    published,
)
from pvrepro.papers.lhssa.results import (
    Results,
    least_rmse,
    on_the_line,
    reached,
    share_reached,
)
from pvrepro.replication.comparisons import count_signs
from pvrepro.replication.findings import Finding


def verdict(results: Results) -> list[Finding | str]:
    """Return the words at the top of the page."""
    reliable, wins = is_reliable(results), _wins(results)
    return [
        guarded(
            "verdict-reliable",
            reliable,
            "**The paper's main result stands.** Its optimiser, LHSSA, finds the best possible "
            "one-diode fit of a solar cell and a module in nearly every run, once three open "
            "details of its description are settled.",
            f"**LHSSA is less reliable here than in the paper.** {optimum_counts(results)}.",
        ),
        "\n\n",
        guarded(
            "verdict-rivals",
            box_explains(results) and wins,
            "**Its hundredfold lead seems due to a slip in units.** The authors' five rival "
            "optimisers often ended on a straight line: a fit with no diode. Ours do when the "
            "limit on the diode's saturation current is a million times too high. Within the "
            "stated limit most come far closer, though LHSSA still wins.",
            f"{lines_found(results)} LHSSA {'has' if wins else 'does not always have'} the "
            "lowest median in the printed box.",
        ),
        "\n\n",
        guarded(
            "verdict-fuzzy",
            zero_is_possible(),
            "**Its smaller errors on “fuzzy” data are no better fit.** Each measurement may then "
            "move by 1 %, which makes an error of zero possible.",
            "The fuzzy problem's optimum is not zero on every model.",
            stochastic=False,
        ),
    ]


def gist(results: Results) -> Finding:
    """Return the chapter in one sentence."""
    return guarded(
        "gist",
        is_reliable(results) and box_explains(results),
        "LHSSA does find the best one-diode fit reliably, but its hundredfold lead is over rivals "
        "that often fitted a straight line, apparently because of a slip in units.",
        f"{optimum_counts(results)}.",
    )


def why_reliable(results: Results) -> Finding:
    """Explain the verdict on one diode."""
    runs = results.pools["SD", "printed", "lhssa"]
    count = f"{reached('SD', runs)} runs end at the best fit that exists"
    return guarded(
        "why-reliable",
        share_reached("SD", runs) >= 0.9,
        f"{count}. A proof shows that no fit is better.",
        f"Only {count}.",
    )


def why_two_diodes(results: Results) -> Finding:
    """Explain the verdict on two diodes."""
    key, limit = ("DD", "printed", "lhssa"), published(9, "DD", "lhssa", "Max").or_cut.high
    usual, long = (
        100 * np.mean(found[key].fun <= limit) for found in (results.pools, results.longest(key))
    )
    times = f"{max(results.ladder) / results.budget:.3g}"
    numbers = (
        f"{usual:.0f} % of runs of the usual length do that well, and {long:.0f} % of runs {times} "
        "times as long"
    )
    return guarded(
        "why-two-diodes",
        usual + 10 < long,
        f"It takes long runs, and the paper gives no length: {numbers}.",
        f"{numbers}.",
    )


def why_beats_baselines(results: Results) -> Finding:
    """Explain the verdict on the five baselines."""
    ours, theirs = _leads(results)
    module = results.pools["Module", "printed", "lhssa"]
    lead = (
        f"its error on the cell is {ours:.1f} times smaller than the best rival's, not "
        f"{theirs:.0f} times"
    )
    strays = (
        f"On the module, {on_the_line('Module', module)} of its own {len(module)} runs end on the "
        "line."
    )
    return guarded(
        "why-beats-baselines",
        _wins(results) and 1 < ours < theirs / 10,
        f"Within the stated limits {lead}. {strays}",
        f"On the cell, the best rival's mean is {ours:.3g} times LHSSA's. {strays}",
    )


def why_beats_quoted(results: Results) -> Finding:
    """Explain the verdict on the quoted algorithms."""
    signs = count_signs(duels(results.crisp, "printed", QUOTED).values())
    tally = f"wins {signs['+']} of {signs.total()} tests, and loses {signs['-'] or 'none'}"
    return guarded(
        "why-beats-quoted",
        signs["+"] >= 0.75 * signs.total() and not signs["-"],
        f"Against the seven of them that we can rerun, it {tally}. One stray run can still spoil "
        "its mean.",
        f"Against the seven of them that we can rerun, it {tally}.",
    )


def why_fuzzy(results: Results) -> Finding:
    """Explain the verdict on the fuzzy mean."""
    medians = fuzzy_medians(results)
    return guarded(
        "why-fuzzy",
        zero_is_possible()
        and medians[-1] < 1e3 * published(13, "SD", "lhssa", "Mean").value < medians[0],
        "One length of run gives that number, and longer runs give less. It shows where the search "
        "stopped, not how good the model is.",
        f"Our median goes from {medians[0]:.2g} to {medians[-1]:.2g} mA as the runs grow longer.",
    )


def _wins(results: Results) -> bool:
    median = {key: np.median(runs.fun) for key, runs in results.pools.items()}
    return all(
        median[m, "printed", "lhssa"] < median[m, "printed", r] for m in PROBLEMS for r in RIVALS
    )


def _leads(results: Results) -> tuple[float, float]:
    """Return the best rival's mean on the cell over LHSSA's: ours, and the paper's."""
    ours = {name: results.pools["SD", "printed", name].fun.mean() for name in ("lhssa", *RIVALS)}
    theirs = min(published(9, "SD", name, "Mean").value for name in BASELINES)
    return min(ours[name] for name in RIVALS) / ours["lhssa"], theirs / least_rmse("SD")
