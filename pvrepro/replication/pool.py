"""The rules for claims about random runs.

A paper's result is one sample, and the question is whether our algorithm could have given it.
So we make a pool of many more runs than the paper did, draw batches of the paper's size from it,
and count the batches in which the claim holds. Less is better throughout.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pvrepro._checks import InputError, require_choice
from pvrepro._typing import Floats, Integers
from pvrepro.replication import claims
from pvrepro.replication.batches import draw_with_tails, means_agree, rank_signs, statistic
from pvrepro.replication.claims import NOT_CHECKABLE, UNEXPLAINED, Outcome
from pvrepro.replication.comparisons import RESOLUTION, merge_ties
from pvrepro.replication.printed import Printed
from pvrepro.studies.statistics import effect_size

BATCHES = 1000
TIMES = 5  # a full pool has this many times the paper's runs
_POOLS = 50  # resampled pools, for the pass rate of a range
_SIGNS = {"+": 1, "=": 0, "-": -1}

Pair = tuple[ArrayLike, ArrayLike]


@dataclass(frozen=True)
class Pool:
    """How many runs to make for a verdict, and the rules that judge them.

    Parameters
    ----------
    batch : int
        The paper's number of runs.
    size : int
        The runs to make. With fewer than five times ``batch``, a pass rate from 0.1 to 0.9
        decides nothing, and the claim is not checkable.
    largest : int
        The most runs that `settle` may ask for.
    seed : int
        Of the resampling.
    """

    batch: int
    size: int
    largest: int
    seed: int

    def batches(self, values: ArrayLike) -> Floats:
        """Return a row for each batch. Pools of one size share their draws, so pairs stay pairs."""
        values = np.asarray(values, dtype=float)
        if values.ndim == 0 or len(values) < 2:
            raise InputError("a pool needs at least two runs")
        return values[_picks(self.seed, len(values), min(self.batch, len(values)))]

    def holds(
        self,
        test: Callable[..., ArrayLike],
        *pools: ArrayLike,
        published: str,
        ours: str,
        rule: str,
    ) -> Outcome:
        """Judge by the paper's own test, which gets each pool's `batches` and answers by row."""
        passes = np.asarray(test(*map(self.batches, pools)), dtype=bool)
        runs = min(len(np.asarray(pool)) for pool in pools)
        return self.outcome(passes, runs, published=published, ours=ours, rule=rule)

    def outcome(
        self, passes: NDArray[np.bool_], runs: int, *, published: str, ours: str, rule: str
    ) -> Outcome:
        """Judge a claim that holds in the batches marked by ``passes``, of a pool of ``runs``."""
        if passes.shape != (BATCHES,):
            raise InputError(f"a test must answer once for each batch, not in shape {passes.shape}")
        rule = f"{rule}, in at least half the batches of {min(self.batch, runs)} from {runs} runs"
        return self._rated(passes, runs, published, ours, rule)

    def mean(self, mean: Printed, sd: Printed | None, values: ArrayLike) -> Outcome:
        """Judge a printed mean, against the interval that rounds to it."""
        runs, batches = np.asarray(values, dtype=float), self.batches(values)
        ours, spread = float(statistic("mean", runs)), float(statistic("sd", runs))
        outcome = self.outcome(
            means_agree(mean.low, mean.high, sd, self.batch, batches),
            runs.size,
            published=mean.text + f" (SD {sd})" * bool(sd),
            ours=mean.like(ours, 1) + (f" (SD {spread / sd.scale:.2E})" if sd else ""),
            rule="within 0.1 %, or Welch's test does not reject at 1 %",
        )
        if not outcome.holds:
            return outcome.noting(claims.distance(ours, mean.value))
        tenfold = (
            means_agree(other, other, sd, self.batch, batches).mean() >= 0.5
            for other in (mean.value / 10, mean.value * 10)
        )
        if mean.value and (not 0.1 < ours / mean.value < 10 or any(tenfold)):
            reason = "The runs scatter too widely for the test to tell a factor of ten."
            return outcome.withheld(reason)
        return outcome

    def best(self, printed: Printed, values: ArrayLike, optimum: float | None = None) -> Outcome:
        """Judge a printed best run. ``optimum`` is the problem's, if that is certified."""
        outcome = self._range("best", printed, values, optimum)
        if optimum is None or not optimum <= printed.or_cut.high:
            return outcome
        runs = np.asarray(values, dtype=float)
        there = runs <= min(optimum * (1 + 1e-6), printed.or_cut.high)
        if not there.any():
            return outcome
        rng = np.random.default_rng(self.seed)
        reached = there[rng.integers(runs.size, size=(_POOLS, runs.size))].any(axis=1)
        passes = np.repeat(reached, BATCHES // _POOLS)
        passes |= outcome.passes if outcome.passes is not None else False
        rule = f"{outcome.rule}, or we reach a certified optimum at or below it"
        note = f"{there.sum()} of our {runs.size} runs reach the optimum."
        return self._rated(passes, runs.size, printed.text, outcome.ours, rule).noting(note)

    def worst(self, printed: Printed, values: ArrayLike) -> Outcome:
        """Judge a printed worst run."""
        return self._range("worst", printed, values)

    def sd(self, printed: Printed, values: ArrayLike) -> Outcome:
        """Judge a printed SD. All SDs under 1e-9 of the mean measure rounding, and so are alike."""
        return self._range("sd", printed, values)

    def signs(
        self, first: ArrayLike, second: ArrayLike, *, paired: bool = False, resolution: float = 0
    ) -> Integers:
        """Return Wilcoxon's test at 5 % on each batch: 1 if ``first`` is better, -1 if worse, or 0.

        As in the papers, nothing is corrected for the number of tests, and by default every last
        bit counts. Values within a relative ``resolution`` are tied.
        """
        a, b = _tied(first, second, resolution)
        if paired and a.size != b.size:
            raise InputError(f"cannot pair {a.size} runs with {b.size}")
        return rank_signs(self.batches(a), self.batches(b), paired)

    def test(
        self,
        pairs: Mapping[str, Pair],
        sign: str = "+",
        *,
        paired: bool = False,
        resolution: float = 0,
        published: str = "",
    ) -> Outcome:
        """Judge that `signs` gives ``sign`` (+, = or -) on all the named pairs together."""
        wanted = _SIGNS[require_choice("sign", sign, list(_SIGNS))]
        words = {"+": "better", "=": "no significant difference", "-": "worse"}[sign]
        each = {
            name: self.signs(*pair, paired=paired, resolution=resolution) == wanted
            for name, pair in _some(pairs).items()
        }
        rule = f"{words} by Wilcoxon's {'signed-rank' if paired else 'rank-sum'} test at 5 %"
        rule += f", with values within a relative {resolution:g} tied" * bool(resolution)
        return self._of_pairs(pairs, each, published or words, words, rule, resolution)

    def lower(
        self, pairs: Mapping[str, Pair], of: str = "mean", *, published: str = "lower"
    ) -> Outcome:
        """Judge that each pair's first has the lower statistic, for a paper that makes no test."""
        each = {
            name: statistic(of, self.batches(a)) < statistic(of, self.batches(b))
            for name, (a, b) in _some(pairs).items()
        }
        name = {"sd": "SD"}.get(of, of)
        return self._of_pairs(pairs, each, published, "lower", f"the {name} is lower", 0)

    def least(self, who: str, pools: Mapping[str, ArrayLike], of: str = "mean") -> Outcome:
        """Judge that no other pool has a lower statistic, by more than rounding error."""
        found = {name: statistic(of, self.batches(values)) for name, values in pools.items()}
        slack = RESOLUTION * abs(float(np.median(np.asarray(pools[who], dtype=float))))
        lowest = np.min(list(found.values()), axis=0)
        leads = {name: values <= lowest + slack for name, values in found.items()}
        often = sorted(leads, key=lambda name: -leads[name].mean())[:3]
        return self.outcome(
            leads[who],
            min(np.size(values) for values in pools.values()),
            published=f"{who} is least",
            ours="least or level: "
            + ", ".join(
                f"{name} in {_percent(leads[name])}" for name in often if leads[name].any()
            ),
            rule=f"no other has a lower {'SD' if of == 'sd' else of}",
        )

    def settle(self, judge: Callable[[int], Outcome]) -> Outcome:
        """Call ``judge`` with twice the runs each time, while its side of one half is in doubt.

        On the normal scale, a pool's pass rate has a standard error of sqrt(batch / runs).
        """
        runs = self.size
        while True:
            outcome = judge(runs)
            doubt = NormalDist().cdf(2 * math.sqrt(self.batch / runs)) - 0.5
            rate = outcome.pass_rate
            if rate is None or abs(rate - 0.5) > doubt or 2 * runs > self.largest:
                return outcome
            runs *= 2

    def _range(
        self, name: str, printed: Printed, values: ArrayLike, floor: float | None = None
    ) -> Outcome:
        runs = np.asarray(values, dtype=float)
        if runs.size < 2:
            raise InputError("a pool needs at least two runs")
        rng = np.random.default_rng(self.seed)
        noise = RESOLUTION * abs(float(np.median(runs)))
        shape = (max(200, 20_000 // self.batch), self.batch)

        def central(pool: Floats) -> Floats:
            drawn = draw_with_tails(pool, shape, rng, -math.inf if floor is None else floor)
            return np.quantile(statistic(name, drawn), [0.005, 0.995], method="nearest")

        low, high = np.array([central(rng.choice(runs, runs.size)) for _ in range(_POOLS)]).T
        inside = (low - noise <= printed.or_cut.high) & (printed.or_cut.low <= high + noise)
        ends = [float(np.median(end)) for end in (low, high)]
        ours = " to ".join(dict.fromkeys(printed.like(end, 1) for end in ends))
        what = "SD" if name == "sd" else name
        rule = f"it lies in the central 99 % of the {what} of {self.batch}, from {runs.size} runs"
        return self._rated(
            np.repeat(inside, BATCHES // _POOLS), runs.size, printed.text, ours, rule
        )

    def _of_pairs(
        self,
        pairs: Mapping[str, Pair],
        each: Mapping[str, NDArray[np.bool_]],
        published: str,
        words: str,
        rule: str,
        resolution: float,
    ) -> Outcome:
        shown = sorted(each, key=lambda name: each[name].mean())[:3]
        ours = "; ".join(
            f"{name}: " * (len(each) > 1) + f"{words} in {_percent(each[name])} of batches "
            f"(a run wins with chance {effect_size(*_tied(*pairs[name], resolution)):.2f})"
            for name in (each if len(each) <= 3 else shown)
        )
        return self.outcome(
            np.all(list(each.values()), axis=0),
            min(np.size(values) for pair in pairs.values() for values in pair),
            published=published,
            ours=f"the weakest of {len(each)}: " * (len(each) > 3) + ours,
            rule=rule,
        )

    def _rated(
        self, passes: NDArray[np.bool_], runs: int, published: str, ours: str, rule: str
    ) -> Outcome:
        rate = float(passes.mean())
        outcome = claims.stated(
            rate >= 0.5, published=published, ours=ours, rule=rule, stochastic=True
        )
        outcome = replace(outcome, passes=passes)
        if runs < TIMES * self.batch and claims.depends_on_seed(rate):
            note = f"Our {runs:,} runs are too few to decide."
            return replace(outcome, verdict=NOT_CHECKABLE, note=note, cause=UNEXPLAINED)
        return outcome


@lru_cache(maxsize=8)
def _picks(seed: int, runs: int, batch: int) -> Integers:
    return np.random.default_rng([seed, runs]).integers(runs, size=(BATCHES, batch))


def _tied(first: ArrayLike, second: ArrayLike, resolution: float) -> list[Floats]:
    both = np.concatenate([first, second]).astype(float)
    return np.split(merge_ties(both, resolution) if resolution else both, [np.size(first)])


def _some(pairs: Mapping[str, Pair]) -> Mapping[str, Pair]:
    if not pairs:
        raise InputError("there are no comparisons to judge")
    return pairs


def _percent(passes: NDArray[np.bool_]) -> str:
    return f"{100 * passes.mean():.0f} %"
