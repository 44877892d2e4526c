# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # One fair leaderboard
#
# ## Result
#
# Each of the five papers picks its own rivals, box, objective and budget, so their tables cannot be
# laid side by side.
#
# Here every algorithm of the book meets the same problems, in the same boxes, with the same number
# of evaluations.

# %% tags=["remove-input"]
from pvrepro.report.summary import reserve_summary

reserve_summary()

# %% [markdown]
# ## Protocol
#
# There are eight problems: two measured curves {cite:p}`easwarakhanthan1986`, with one and with two
# diodes, under the implicit and the exact objective ({doc}`lesson_solving`). The boxes are those of
# {cite:t}`chen2019`, which most papers use.
#
# Every algorithm keeps its default settings, which come from the paper that proposed it or that ran
# it. We tuned none, so each might do better in its author's hands.
#
# Three controls come from outside the five papers:
#
# - **DE**, plain differential evolution {cite:p}`storn1997`, the textbook population method. It runs
#   with the usual mutation factor of 0.5, and again with 0.6, which {cite:t}`gao2021` use on these curves;
# - **L-SHADE** {cite:p}`tanabe2014`, a DE that adapts its own settings;
# - **the deterministic fit** of {doc}`certificate`, which uses the structure of the equation.
#
# (leaderboard-rivals)=
# Five more are rivals whose results LHSSA's and EMPA's papers only quote. **Four of ours rest on third
# parties' code,** so a poor showing may not be their authors' fault.
#
# | Rival | What ours follows | Checked against |
# |---|---|---|
# | JAYA {cite:p}`rao2016` | Third parties' programs, several of which agree | The means in {doc}`LHSSA's <lhssa>` Table IX |
# | DE/BBO {cite:p}`gong2010` | A third party's program, Xu Chen's; `variant="gong"` follows the paper | The same |
# | CMM-DE/BBO {cite:p}`chen2016cmm` | Its authors' program, where that differs from their paper | The same |
# | PGJAYA {cite:p}`yu2019` | Two third parties' programs, chiefly Wenyin Gong's | Only the best runs in {doc}`EMPA's <empa>` Table 2 |
# | MLBSA {cite:p}`yu2018` | One third party's program, Wenyin Gong's | The same |
#
# Where the programs differ, they were chosen with the quoted results in view, so those checks are not blind.

# %% tags=["parameters"]
seed = 1  # decides every random number
profile = "standard"  # quick, standard or full
jobs = None  # threads; None is one a core
scheduler = None  # the address of a Dask scheduler, to make the runs on a cluster
output_dir = None  # where to write tables and figures; None only shows them
runs = None  # runs of each algorithm on each problem; None is 30, or 3 if quick
max_evaluations = None  # the budget of a run; None is 50,000, or 5,000 if quick
algorithms = None  # the algorithms to compare; None is all. The three controls run in any case.
new_seeds = None  # seeds on which to judge the papers again; None is 0, or 3 if full

# %% tags=["checks", "hide-input"]
from pvrepro.optimizers.catalogue import LABELS
from pvrepro.report.chapter import Chapter

chapter = Chapter(
    "leaderboard", seed=seed, profile=profile, jobs=jobs, scheduler=scheduler, output_dir=output_dir
)
runs = chapter.count("runs", runs, quick=3, standard=30, minimum=2)
budget = chapter.count("max_evaluations", max_evaluations, quick=5000, standard=50_000, minimum=100)
chosen = chapter.names("algorithms", algorithms, list(LABELS))
entries = {name: name for name in [*chosen, "de", "lshade"]}
entries["de (F = 0.6)"] = ("de", {"mutation": 0.6})
searchers = list(entries)
new_seeds = chapter.count("new_seeds", new_seeds, quick=0, standard=0, full=3, minimum=0)

# %% [markdown]
# A run is judged by its *gap*: how far its RMSE lies above the optimum's, as a share of the optimum's.
#
# It *succeeds* if the gap is at most $10^{-6}$, so that the two agree to about six digits.

# %%
import numpy as np
import pandas as pd

import pvrepro as pv
from pvrepro.fitting.optimum import optimum

GAPS = {"10 %": 1e-1, "0.1 %": 1e-3, "one in a million": 1e-6}
CURVES = {"rtc_france": "RTC France", "pwp201": "PWP201"}
MODELS = {"single": "1 diode", "double": "2 diodes"}

problems = {
    f"{curve}, {model}, {objective}": pv.load_problem(f"{key}_{size}", objective)
    for key, curve in CURVES.items()
    for size, model in MODELS.items()
    for objective in ("implicit", "exact")
}
optima = {title: optimum(problem) for title, problem in problems.items()}
targets = {
    problem.name: [optima[title].fun * (1 + gap) for gap in GAPS.values()]
    for title, problem in problems.items()
}
study = chapter.study(
    list(problems.values()), entries, runs=runs, max_evaluations=budget, targets=targets
)

# %% tags=["hide-input"]
import time

from pvrepro.replication.findings import Finding
from pvrepro.report.style import label_of

# Each array has a row for each problem and a column for each run.
finals, hits, seconds = (
    {
        name: np.array([getattr(study[p, name], field) for p in problems.values()])
        for name in searchers
    }
    for field in ("fun", "first_hits", "seconds")
)
floor = np.array([[best.fun] for best in optima.values()])

# The fit has no random numbers, so one run stands for all. It is charged its whole cost for any gap.
fits, fit_seconds = [], []
for problem in problems.values():
    start = time.thread_time()
    fits.append(pv.fit(problem))
    fit_seconds.append([time.thread_time() - start])
finals["fit"] = np.repeat([[fit.rmse] for fit in fits], runs, axis=1)
seconds["fit"] = np.repeat(fit_seconds, runs, axis=1)
fit_costs = np.array([fit.nfev for fit in fits])
reached = finals["fit"][..., None] <= floor[..., None] * (1 + np.array(list(GAPS.values())))
hits["fit"] = np.where(reached, fit_costs[:, None, None], np.inf)

gaps = {name: values / floor - 1 for name, values in finals.items()}
lowest = np.min([finals[name] for name in searchers], axis=(0, 2))
chapter.table(
    "optima",
    pd.DataFrame(
        {
            "Problem": list(problems),
            "Optimum (A)": floor[:, 0],
            "Status": [best.label for best in optima.values()],
            "Best run (A)": lowest,
            "Fit's evaluations": fit_costs,
        }
    ),
    "The RMSE to reach on each problem, and the lowest that any run of any population method found.",
    formats={"Optimum (A)": ".7e", "Best run (A)": ".7e"},
)
beaten = int((lowest < floor[:, 0] * (1 - 1e-9)).sum())
proven = sum(best.certified for best in optima.values())
chapter.say(
    f"The study has {len(study.runs):,} runs of {budget:,} evaluations.",
    Finding(
        "optima",
        not beaten and proven == len(optima),
        "Every optimum is proven, and no run beats one.",
        f"{proven} of the optima are proven. The others are what the fit found, so there it succeeds "
        f"by definition. Runs beat the stated optimum on {beaten} problems.",
        stochastic=False,
    ),
    f"The fit needs at most {fit_costs.max():,} evaluations.",
)

one, two, exact = (
    optima[f"RTC France, {model}"]
    for model in ("1 diode, implicit", "2 diodes, implicit", "1 diode, exact")
)
limits = [f"{np.floor(1e7 * best.lower) / 1e4:.4f} mA" for best in (one, two, exact)]
solved = Finding(
    "solved",
    one.certified and two.certified,
    "**The field's benchmark is solved, with proof.** On the RTC France cell, no parameters in the "
    f"usual ranges bring the usual RMSE below {limits[0]} with one diode, or {limits[1]} with two.",
    f"On the RTC France cell, this run could prove only that the RMSE exceeds {limits[0]}.",
    stochastic=False,
)
solved_for_current = problems["RTC France, 1 diode, exact"](one.x)
two_errors = Finding(
    "two-errors",
    0.15 < 1 - solved_for_current / one.fun < 0.25,
    "**Two different quantities are called RMSE,** and they must not be ranked together. The same "
    f"parameters score {1e3 * one.fun:.3f} mA by the usual, implicit one, and a fifth less, "
    f"{1e3 * solved_for_current:.3f} mA, when the equation is solved for the current.",
    f"The same parameters have an implicit RMSE of {1e3 * one.fun:.3f} mA and an exact one of "
    f"{1e3 * solved_for_current:.3f} mA.",
    stochastic=False,
)
chapter.say(solved, "\n\n", two_errors)

# %% [markdown]
# ## How often does a run succeed?

# %% tags=["hide-input"]
from pvrepro.replication.comparisons import merge_ties
from pvrepro.report.figures import heat_figure
from pvrepro.studies.statistics import friedman

names = list(finals)
# A block is one run of every algorithm on one problem. Values equal to nine digits are tied.
blocks = np.stack([finals[name].ravel() for name in names], axis=1)
ranking = friedman([merge_ties(block) for block in blocks])
mean_ranks = dict(zip(names, ranking.mean_ranks, strict=True))
names.sort(key=mean_ranks.get)

success = {name: np.isfinite(hits[name][..., -1]) for name in names}
rates = pd.DataFrame(
    [100 * success[name].mean(axis=1) for name in names],
    index=[label_of(name) for name in names],
    columns=[title.replace(" France", "").replace(", ", "\n") for title in problems],
)
chapter.figure(
    "success",
    heat_figure(rates, "Runs that succeed (%)", vmin=0, vmax=100),
    f"The share of {runs} runs that end within one part in a million of the optimum.",
    alt="A shaded table of success rates, with a row for each algorithm and a column for each problem.",
)
chapter.table(
    "success-rates",
    rates.set_axis(list(problems), axis=1).rename_axis("Algorithm"),
    "The same success rates (%), as numbers.",
    formats=dict.fromkeys(problems, ".0f"),
    collapsed=True,
)
reachable = np.any([success[name] for name in searchers], axis=(0, 2))
never = [label_of(name) for name in names if not success[name].any()]
chapter.say(
    f"At least one run of a population method succeeds on {reachable.sum()} of the {len(problems)} "
    f"problems. Of the {len(searchers)} methods, {len(never)} never succeed on any"
    + (f": {', '.join(never)}." if never else ".")
)

# %% [markdown]
# The two-diode problems on PWP201 deserve a caution. Their box lets the whole module's ideality fall
# to 1, and their optimum uses that freedom for a diode that no material has. It is the minimum of the
# problem as posed, and not a better description of the module.
#
# ## How many evaluations does it take?
#
# A success rate hides whether a method got there early or at the last moment. So we note the
# evaluation at which each run first came within each of three gaps.
#
# Read the percentages first. A method can look quick because only its luckiest runs arrive at all.

# %% tags=["hide-input"]
from pvrepro.report.standings import first_hits_figure

panels = {
    f"Gap of {gap}": {name: hits[name][..., k].ravel() for name in names}
    for k, gap in enumerate(GAPS)
}
chapter.figure(
    "evaluations",
    first_hits_figure(panels, budget),
    "Evaluations needed to reach a gap, over all problems. A line spans the runs that got there, its "
    "thick part is their middle half, and its marker is their median. The percentage is their share "
    "of all runs, and the upright line is the budget.",
    alt="Three panels of horizontal ranges on a logarithmic axis of evaluations, a row an algorithm.",
)

# %% [markdown]
# ## Ranks
#
# For each problem and each run number, we rank the algorithms by their final RMSE. Friedman's test
# asks whether the mean ranks differ at all.
#
# Nemenyi's *critical difference* then says how far apart two mean ranks must be to count, at 5 %,
# with all pairs allowed for.

# %% tags=["hide-input"]
from pvrepro.report.standings import critical_difference_figure

chapter.figure(
    "ranks",
    critical_difference_figure(mean_ranks, ranking.critical_difference),
    f"Mean ranks over {len(blocks)} blocks of one run each. A bar on the right joins algorithms "
    "whose ranks differ by less than the critical difference.",
    alt="A critical-difference diagram: mean ranks from best to worst, with bars that join ties.",
)
by_problem = friedman(np.stack([np.median(finals[name], axis=1) for name in names], axis=1))
chapter.say(
    f"Friedman's test gives {'p < 1e-100' if ranking.p < 1e-100 else f'p = {ranking.p:.2g}'}. "
    f"These ranks speak of these {len(problems)} problems only. To speak of curves in general, a "
    "problem may count only once, and the critical difference would then be "
    f"{by_problem.critical_difference:.1f} ranks."
)

# %% [markdown]
# ## Does anything match the leader?
#
# A test that allows for all pairs of so many algorithms is blunt: it misses real differences between
# neighbours. So we also test each population method directly against the best-ranked one, problem by
# problem, with the rank-sum test at 5 % and Holm's correction for the eight problems.
#
# The *effect* is the chance that a run of the leader beats a run of the other, with a tie as half.

# %% tags=["hide-input"]
from pvrepro.replication.comparisons import compare, count_signs

leader = next(name for name in names if name != "fit")
duels = {
    name: compare({title: (finals[leader][k], finals[name][k]) for k, title in enumerate(problems)})
    for name in names
    if name not in ("fit", leader)
}
signs = {name: count_signs(family.values()) for name, family in duels.items()}
chapter.table(
    "against-leader",
    pd.DataFrame(
        {
            "Algorithm": label_of(name),
            "Loses": signs[name]["+"],
            "Draws": signs[name]["="],
            "Wins": signs[name]["-"],
            "Least effect": min(each.effect for each in family.values()),
            "Greatest effect": max(each.effect for each in family.values()),
            "Wins on": "; ".join(title for title, each in family.items() if each.sign == "-"),
        }
        for name, family in duels.items()
    ),
    f"On how many problems each method loses to {label_of(leader)}, draws with it, or wins.",
    formats={"Least effect": ".2f", "Greatest effect": ".2f"},
)

# %% [markdown]
# ## The whole table, with time
#
# Times are those of the machine that made the runs, on one core. All the algorithms are compiled
# alike and share one objective, so their ratios mean more than their sizes.
#
# Methods that evaluate a whole generation at once are the quicker ones, because the processor then
# works on eight candidates at a time.

# %% tags=["hide-input"]
standings = pd.DataFrame(
    {
        "Algorithm": label_of(name),
        "Mean rank": mean_ranks[name],
        "Success (%)": 100 * success[name].mean(),
        "Within 0.1 % (%)": 100 * np.isfinite(hits[name][..., 1]).mean(),
        "Median gap": max(np.median(gaps[name]), 0),
        "Worst gap": max(gaps[name].max(), 0),
        "Time (ms)": 1e3 * seconds[name].mean(),
        "Time / DE's": seconds[name].mean() / seconds["de"].mean(),
    }
    for name in names
)
chapter.table(
    "standings",
    standings,
    "All algorithms over all problems, in order of mean rank. The time is that of one run.",
    formats=dict(
        zip(standings.columns[1:], [".1f", ".0f", ".0f", ".1e", ".1e", ".1f", ".2f"], strict=True)
    ),
)

# %% [markdown]
# ## What should a practitioner use?

# %% tags=["remove-input"]
from pvrepro.report.exhibits import Plot
from pvrepro.report.standings import success_figure

PROPOSED = ["psfs", "lhssa", "mgssa", "psogwo", "empa"]
proposed = [name for name in names if name in PROPOSED]
shares = {name: 100 * success[name].mean() for name in names}
records = ", ".join(
    f"{label_of(name)} wins {signs[name]['-']} and loses {signs[name]['+']}"
    for name in proposed
    if name != leader
)
one_diode = np.array(["1 diode" in title for title in problems])
close = [name for name in proposed if success[name][one_diode].mean() >= 0.95]
none_ahead = Finding(
    "leader",
    leader == "lshade"
    and len(proposed) == len(PROPOSED)
    and not any(signs[name]["-"] for name in proposed)
    and set(close) == {"psfs", "lhssa", "empa"}
    and all(duels[name][t].sign == "+" for name in close for t in problems if "2 diodes" in t)
    and shares["fit"] == 100,
    "**None of the five algorithms beats L-SHADE,** a general method from 2014, on any of eight "
    "problems with equal budgets. pSFS, LHSSA and EMPA also find the best fit with one diode, but "
    "lose to it with two. A deterministic fit solves all eight, and needs no seed.",
    f"**{label_of(leader)} ranks first of the population methods in this run.** "
    + f"Against it, on eight problems, {records}." * bool(records),
)
advice = Finding(
    "advice",
    shares["fit"] >= shares[leader],
    "**To fit a diode model, use the deterministic fit.** For a model that it does not know, start "
    f"with {label_of(leader)}, which finds the optimum in {shares[leader]:.0f} % of its runs here. "
    "Run it several times, and keep the best.",
    f"**Use {label_of(leader)}.** It succeeds in {shares[leader]:.0f} % of its runs, and the "
    f"deterministic fit on {shares['fit']:.0f} % of the problems.",
)
findings = [advice, "\n\n", none_ahead]
chapter.say(advice, f"\n\nAgainst it, on the eight problems, {records}." * bool(records))
shown = [name for name in names if name in (*PROPOSED, "fit", "lshade", "de (F = 0.6)", "sfs")]
leaders = Plot(
    "leaders",
    success_figure({name: shares[name] for name in shown}, PROPOSED),
    f"How often a run of {budget:,} evaluations finds the best fit, to one part in a million, over "
    "eight problems." + " This is a quick smoke run." * chapter.quick,
    alt="Horizontal bars of the share of successful runs, for the papers' algorithms and controls.",
    label="Overview",
)

# %% [markdown]
# Keep the scale in mind. A gap of 0.1 % in the RMSE is far below the noise of any measured curve, so
# it matters to a contest between optimisers and seldom to an engineer ({doc}`lesson_landscape`).
#
# To fit a curve of your own, see {doc}`own_curve`. To enter an optimiser of your own, see
# {doc}`own_optimizer`.
#
# ## Do the verdicts survive a new seed?
#
# A verdict on random runs comes from a {doc}`pool of them <../reference/verdicts>`, and is marked where
# it depends on the seed. To check those marks, we can run the five chapters again on new seeds. A
# claim *holds* if it is reproduced, with or without a correction, and one that holds on only some
# seeds is a *close call*.
#
# Each seed costs as much as the five chapters together, so the standard build has none. For three,
# run `pvrepro run leaderboard -p new_seeds 3`.

# %% tags=["hide-input"]
from pvrepro.publishing.reseeding import stochastic_claims
from pvrepro.report.new_seeds import new_seed_tables

where = {"profile": "quick" if chapter.quick else "standard", "jobs": jobs, "scheduler": scheduler}
judged = {
    (label_of(paper), each): stochastic_claims(paper, {"seed": each, **where})
    for each in (range(seed, seed + 1 + new_seeds) if new_seeds else [])
    for paper in PROPOSED
}
chapter.show(*new_seed_tables(judged, seed))

# %% [markdown]
# ## Exercises
#
# ```{exercise}
# :label: leaderboard-ex-restarts
#
# Suppose that a failed run is simply started again. Estimate the evaluations that each method then
# needs for one success on RTC France with one diode, under the implicit objective.
# ```
#
# ```{solution-start} leaderboard-ex-restarts
# :class: dropdown
# ```
#
# Add up all the evaluations spent, counting a successful run only until it succeeds, and divide by
# the number of successes.

# %%
expected = {}
for name in searchers:
    needed = study["rtc_france_single", name].first_hits[:, -1]
    if successes := np.isfinite(needed).sum():
        expected[label_of(name)] = np.minimum(needed, budget).sum() / successes

for label in sorted(expected, key=expected.get):
    print(f"{label:14}{expected[label]:12,.0f}")
print(f"No estimate for the {len(searchers) - len(expected)} methods that never succeeded.")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: leaderboard-ex-best
#
# Papers often report only the best of their runs. On the same problem, how many methods look optimal
# to four digits by their best run, and how many by their median run?
# ```
#
# ```{solution-start} leaderboard-ex-best
# :class: dropdown
# ```

# %%
summary = study.summary().loc["rtc_france_single"]
close = summary[["best", "median", "worst"]] <= floor[0, 0] * (1 + 1e-4)
for statistic, count in close.sum().items():
    print(f"By the {statistic} run: {count} of {len(close)}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: leaderboard-ex-tuning
#
# Raise DE's mutation factor from 0.5 in steps, and see how its success rate
# on RTC France changes. What does that say about a comparison in which only the newcomer is tuned?
# ```
#
# ```{solution-start} leaderboard-ex-tuning
# :class: dropdown
# ```

# %%
problem = pv.load_problem("rtc_france_single")
variants = {f"F = {factor}": ("de", {"mutation": factor}) for factor in (0.5, 0.6, 0.7, 0.8, 0.9)}
tuned = chapter.study([problem], variants, runs=runs, max_evaluations=budget)
for label in variants:
    succeeded = tuned[problem, label].fun <= floor[0, 0] * (1 + 1e-6)
    print(f"{label}: {succeeded.sum()} of {runs} runs succeed")

# %% [markdown]
# Set the spread of these counts beside the differences between algorithms above. A comparison is
# fair only if every entrant gets the same care.
#
# ```{solution-end}
# ```

# %% tags=["remove-input"]
chapter.finish(findings, figure=leaders)
