# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # LHSSA: a hybrid salp swarm, and fuzzy data
#
# R. M. Rizk-Allah and A. E. Hassanien, "Locomotion-based hybrid salp swarm algorithm for parameter
# estimation of fuzzy representation-based photovoltaic modules", *Journal of Modern Power Systems and
# Clean Energy*, 2020, [doi:10.35833/MPCE.2019.000028](https://doi.org/10.35833/MPCE.2019.000028).
#
# ## Verdict

# %% tags=["remove-input"]
from pvrepro.report.summary import reserve_summary

reserve_summary()

# %% tags=["parameters", "hide-input"]
seed = 1  # decides every random number
profile = "standard"  # quick, standard or full; full adds runs and the search of readings
jobs = None  # threads; None is one a core
scheduler = None  # the address of a Dask scheduler, to make the runs on a cluster
output_dir = None  # where to write tables, figures and claims; None only shows them
runs = None  # runs of each algorithm on each problem; None is 20, or 3 if quick
max_evaluations = None  # the budget of a run; None is 50,000, or 4,000 if quick
alphas = [1.0, 0.8, 0.4]  # the levels, from 0 to 1, of Figure 9 and of the tables after it

# %% tags=["checks", "remove-input"]
from pvrepro._checks import InputError, require_number
from pvrepro.papers.lhssa import PAPER_RUNS, USUAL_BUDGET
from pvrepro.report.chapter import Chapter

where = {"jobs": jobs, "scheduler": scheduler, "output_dir": output_dir}
chapter = Chapter("lhssa", replicates=True, seed=seed, profile=profile, **where)
runs = chapter.count("runs", runs, quick=3, standard=PAPER_RUNS, minimum=2)
max_evaluations = chapter.count(
    "max_evaluations", max_evaluations, quick=4_000, standard=USUAL_BUDGET, minimum=100
)
alphas = alphas if isinstance(alphas, list | tuple) else [alphas]
if not alphas:
    raise InputError("alphas must list at least one level from 0 to 1")
alphas = sorted({require_number("each of alphas", alpha, 0, 1) for alpha in alphas}, reverse=True)
chapter.record(alphas=alphas)

# %% tags=["remove-input"]
from dataclasses import replace

import numpy as np

import pvrepro as pv
from pvrepro.course.widgets.alpha import show_alpha
from pvrepro.fitting.fuzzy import admitted_extremes
from pvrepro.fitting.optimum import optimum
from pvrepro.optimizers import dragonfly, firefly, lhssa, pso, ssa
from pvrepro.papers.lhssa import (
    audit,
    claims,
    figures,
    findings,
    fuzzy,
    headlines,
    own_tables,
    protocol,
    readings,
    tables,
)
from pvrepro.papers.lhssa.protocol import BOXES, CRISP, FUZZY, LHSSA, PRINTED, PROBLEMS, SIX, only
from pvrepro.papers.lhssa.results import Results, best_line
from pvrepro.problems.fuzzy import FuzzyProblem
from pvrepro.replication.readings import disclosure
from pvrepro.report.listing import show_source

# %% [markdown]
# ## The idea
#
# {cite:t}`rizkallah2020` fit three models to the curves of {cite:t}`easwarakhanthan1986`: one and two
# diodes to the RTC France cell, and one diode to the PWP201 module. With $m$ diodes, a perfect fit would
# make this residual zero at every measured voltage $V$ and current $I$:
#
# $$
# \begin{aligned}
# f(V, I) = I_{ph} &- \frac{V + I R_s}{R_{sh}} - I \\
# &- \sum_{j=1}^{m} I_{0j} \left( e^{(V + I R_s) / (n_j V_t)} - 1 \right)
# \end{aligned}
# $$ (lhssa-residual)
#
# The unknowns are the photocurrent $I_{ph}$, the series and shunt resistances $R_s$ and $R_{sh}$, and each
# diode's saturation current $I_0$ and ideality $n$. $V_t$ is the thermal voltage, and a module's $V$ is
# divided among its cells. The optimiser minimises the root mean square of $f$, the **RMSE**, within limits
# that we call the **box**. The least RMSE in the box is the **optimum**, which we know from a
# {doc}`proof <certificate>`.
#
# ### Salps and particles
#
# LHSSA joins the salp swarm algorithm, SSA {cite:p}`mirjalili2017`, to particle swarm optimisation, PSO
# {cite:p}`kennedy1995`. Salps are sea animals that drift in chains; here each is a set of parameters.
# With $g$ the best point so far, an iteration has three moves.
#
# 1. **The salps explore.** The leaders leap to random places around $g$, within a reach that shrinks
#    fast. Each follower goes halfway to the salp ahead.
# 2. **The particles refine.** Each has a velocity, and is pulled with a random strength $r_1$ towards the
#    best point that it or its salp has found, and with $r_2$ towards $g$.
# 3. **The followers look elsewhere.** Each tries its *opposite*, a point on the far side of the chain.

# %% tags=["remove-input"]
chapter.show(figures.flow_figure())

# %% [markdown]
# The **plain reading** of step 2 is a textbook PSO step from each salp. **Our reading** differs in three
# details, all of which the text allows: the particles are a separate swarm, $r_1$ and $r_2$ serve all of a
# particle's coordinates, and $g$ is updated after each particle. We found it by a search, described under Readings.
#
# ### Fuzzy measurements
#
# No meter is exact, so the paper also treats each measurement as a *fuzzy number*: a triangle of plausible
# values that reaches 5 % to each side. Cutting the triangle at a height α leaves an interval, so each point
# of the curve becomes a rectangle. The optimiser then chooses the parameters *and* the place of every
# point in its rectangle. The paper uses α = 0.8, where a value may move by 1 %. At α = 1 nothing moves:
# that is the ordinary, or *crisp*, problem.

# %% tags=["remove-input"]
chapter.show(fuzzy.cuts_figure())

# %% [markdown]
# ## What we found
#
# The paper runs each algorithm 20 times, but never says for how long. A run's **budget** is the number of
# times that it may evaluate the RMSE. We take the 50,000 of {cite:t}`yu2017`, whose results the paper
# ranks with its own, and then try others. The folded cell makes the runs; verdicts come from a larger
# {doc}`pool <../reference/verdicts>` of them.


# %% tags=["hide-input"]
def experiment(
    cases: dict, algorithms: dict, count: int = runs, budget: int = max_evaluations
) -> dict:
    """Run the algorithms on the cases, and return the runs by model, box and algorithm."""
    study = chapter.study(list(cases.values()), algorithms, runs=count, max_evaluations=budget)
    return {(*key, name): study[case, name] for key, case in cases.items() for name in algorithms}


pool, full = chapter.pool(PAPER_RUNS, runs), chapter.profile == "full"
printed, implied = only(CRISP, "printed"), only(CRISP, "implied")
few = min(runs, chapter.pick(quick=2, standard=4, full=runs))  # runs, for costly additions
long_budget = round(protocol.ITERATION_COST * max_evaluations)  # as many iterations as a baseline

# Tables III to IX, and the pools that judge them. Rare stray runs sway LHSSA's verdicts, so its
# pool is the largest allowed.
crisp = experiment(CRISP, SIX | protocol.FIREFLY_PROGRAM) | experiment(printed, protocol.QUOTED)
pools = experiment(printed, LHSSA, pool.largest)
pools |= experiment(printed, readings.UNOPPOSED, min(2 * pool.size, pool.largest))
pools |= experiment(printed, protocol.RIVALS, pool.size)
pools |= experiment(implied, {name: SIX[name] for name in protocol.BASELINES}, pool.size)

# LHSSA under both readings, against the budget.
budgets = {max_evaluations // 5, max_evaluations * 2 // 5, max_evaluations, long_budget}
ladder = {budget: experiment(printed, LHSSA | readings.PLAIN, runs, budget) for budget in budgets}
ladder[max_evaluations] |= experiment(implied, LHSSA)
longest = 10 * max_evaluations
ladder[longest] = experiment(implied, LHSSA, few, longest)
ladder[longest] |= experiment(only(printed, "DD"), LHSSA, pool.size, longest)

# Tables X to XIII. The baselines are slow here, so only the full profile gives them a pool.
fuzzy_printed = only(FUZZY, "printed")
contested = FUZZY if full else only(FUZZY, "implied") | only(fuzzy_printed, "DD")
fuzzy_runs = experiment(FUZZY, LHSSA) | experiment(contested, SIX)
budgets = {max_evaluations * 4 // 5, max_evaluations}
fuzzy_pools = {budget: experiment(fuzzy_printed, LHSSA, pool.size, budget) for budget in budgets}
if full:
    fuzzy_pools[max_evaluations] |= experiment(contested, SIX, pool.size)
budgets |= {max_evaluations // 2, 2 * max_evaluations}
fuzzy_ladder = {budget: experiment(fuzzy_printed, LHSSA, runs, budget) for budget in budgets}

# Figure 9. At α = 1 nothing can move, which is the crisp problem.
levelled = {
    (model, alpha): problem if alpha == 1 else FuzzyProblem(problem, alpha)
    for model, problem in PROBLEMS.items()
    for alpha in alphas
}
results = Results(
    pool=pool,
    budget=max_evaluations,
    crisp=crisp,
    pools=pools,
    long_pools=experiment(printed, LHSSA, pool.size, long_budget),
    ladder=ladder,
    fuzzy=fuzzy_runs,
    fuzzy_pools=fuzzy_pools,
    fuzzy_ladder=fuzzy_ladder,
    levels=experiment(levelled, LHSSA),
    experiment=experiment,
)

# %% [markdown]
# ### Why do the rivals fail so badly?
#
# The authors also run five rivals, or *baselines*: SSA and PSO alone, and the firefly (FFA), grey wolf
# (GWO) and dragonfly (DA) algorithms {cite:p}`yang2009,mirjalili2014,mirjalili2016`. These have little in
# common, yet the same errors recur among their results. Set $I_0$ to zero in {eq}`lhssa-residual` and the
# diode is gone: what is left is <a href="#lhssa-figure-lines">a straight line</a>.

# %% tags=["remove-input"]
chapter.say(*findings.straight_line())

# %% [markdown]
# We call the paper's stated limits the **printed box**, and those with $I_0$ in amperes the **implied
# box**. That is our inference, not something that the paper says, so we run all six in both.

# %% tags=["remove-input"]
chapter.show(figures.boxes_figure(results))
chapter.say(*findings.boxes(results))

# %% [markdown]
# ### Does LHSSA find the best fit?

# %% tags=["remove-input"]
chapter.say(*findings.reliability(results))
chapter.show(figures.reached_figure(results))

# %% [markdown]
# A likely reason why such details matter is that the good fits lie along a narrow valley that slants across the axes,
# because a larger $I_0$ can be offset by a larger $n$. One random strength for all coordinates keeps a pull
# pointing along the valley. A fresh one for each coordinate turns it into the valley's side.
#
# ### What does the fuzzy error measure?
#
# The moving points need no search. The residual falls when $V$ or $I$ rises, so in a rectangle it is
# greatest at the lower left corner, $f^+$, and least at the upper right, $f^-$. If the two differ in sign,
# the curve crosses the rectangle. So a point's least error is
#
# $$
# e = \max \left( 0, \; f^-, \; -f^+ \right)
# $$ (lhssa-least)
#
# and an ordinary descent in the model's own parameters solves the whole problem.

# %% tags=["remove-input"]
curve_points = chapter.pick(quick=4, standard=9, full=25)
chapter.show(fuzzy.exact_figure(results, curve_points))
chapter.say(*findings.fuzzy_error(results))

# %% [markdown]
# ### Do the paper's numbers come back?

# %% tags=["remove-input"]
chapter.say(findings.agreement(results))
chapter.show(figures.agreement(results))

# %% [markdown]
# ## What to take away
#
# - **Plot the losers' fits.** When unlike algorithms end at the same error, look at the problem: its
#   units, its limits, and what the model becomes at them.
# - **Give $I_0$ tight limits, or search its logarithm.** How a problem is posed can matter more than which
#   algorithm solves it ({ref}`lhssa-ex-logarithm`).
# - **State the budget, and which random numbers are shared.** Without them, one description covers both
#   a reliable algorithm and one that stalls.
# - **Errors are comparable only on the same data.** If the points may move, report the range of parameters
#   that fit them, not the RMSE.
#
# ## Every table and figure
#
# They follow the paper's order; those numbered with an A are ours. <a href="#lhssa-figure-1">Figure 1</a>
# and <a href="#lhssa-figure-2">Figure 2</a> are above. As in the paper, tables call the models SD (one
# diode), DD (two) and Module, and a *column* headed SD is the standard deviation. We drop the zeros with
# which the paper pads its numbers. We have not seen its images, so we draw from its captions and text.
#
# ### The protocol

# %% tags=["remove-input"]
chapter.show(tables.boxes_table(), tables.settings_table())

# %% [markdown]
# ### The best fits
#
# Rows marked *quoted* are those that the paper takes from {cite:t}`yu2017`. We rerun seven of them. Our JAYA and
# DE/BBO rest on {ref}`third parties' code <leaderboard-rivals>`; for LETLBO and LBSA we found no usable source.

# %% tags=["remove-input"]
chapter.say(f"A run has {max_evaluations:,} evaluations, and a *long run* {long_budget:,}.")
for model in PROBLEMS:
    chapter.show(
        tables.best_table(results, model),
        figures.fit_figure(results, model),
        tables.points_table(results, model),
    )

# %% [markdown]
# ### All the runs

# %% tags=["remove-input"]
chapter.show(tables.statistics_table(results), *figures.run_figures(results))
chapter.show(
    own_tables.boxes_table(results),
    own_tables.fireflies_table(results),
    own_tables.tests_table(results),
    own_tables.optima_table(),
    own_tables.budgets_table(results),
    own_tables.gaps_table(results),
)

# %% [markdown]
# ### The fuzzy problem
#
# Here even LHSSA's published parameters lie outside Table I, so every algorithm runs in the implied box.
# In the printed box we run LHSSA, and the baselines on the model that the paper plots. The `full` profile
# adds their other two models.

# %% tags=["remove-input"]
chapter.show(*(tables.fuzzy_best_table(results, model) for model in PROBLEMS))
chapter.show(*figures.run_figures(results, fuzzy=True), tables.fuzzy_statistics_table(results))
chapter.show(*fuzzy.levels_exhibits(results, curve_points))

# %% [markdown]
# An optimum of zero needs no proof, since no RMSE is lower. The positive ones come from local descents,
# which the library's tests check against a global search.
#
# Where the optimum is zero, a whole family of models passes through every rectangle, and that family is
# the useful result of a fuzzy fit. We find its extent by pushing each parameter up and down, with the
# others free, for as long as the curve meets every rectangle. Two diodes admit all these models and more.
# The slider uses the printed box, whose limit on $I_0$ cuts the family short; the bands below it do not.

# %% tags=["remove-input"]
show_alpha(chapter)
chapter.show(*fuzzy.band_exhibits(alphas, chapter.pick(quick=4, standard=12, full=30)))

# %% [markdown]
# ## Readings
#
# We have not found the authors' code. These are the moves as we run them, in a box from $l$ to $h$. Here
# $\tau$ is the share of the budget that is spent, $u$ a fresh uniform number, and $p_i$ the best point that
# salp $i$ or its particle $y_i$ has found. The inertia $w$ falls from 0.9 to 0.2, and $A$ and $B$ are the
# chain's least and greatest coordinates.
#
# $$
# \begin{aligned}
# \text{leader: } x_i &\leftarrow g \pm 2 e^{-(4\tau)^2} \bigl( l + u (h - l) \bigr) \\
# \text{follower: } x_i &\leftarrow (x_i + x_{i-1}) / 2 \\
# \text{particle: } v_i &\leftarrow w v_i + 2 r_1 (p_i - y_i) + 2 r_2 (g - y_i) \\
# y_i &\leftarrow y_i + v_i \\
# \text{opposite: } x_i' &= u (A + B) - x_i
# \end{aligned}
# $$ (lhssa-salps)
#
# | Open point | Our reading |
# |---|---|
# | Which points make the particle move | A separate swarm, as Section III-A's "between the salps and particles" suggests. *Plain: every salp.* |
# | How often $r_1$ and $r_2$ are drawn | Once for a particle: Eq. 20 has no coordinate index, unlike Eqs. 15, 17 and 22. *Plain: for each coordinate.* |
# | When $g$ is updated | After each particle. *Plain: after all of them.* |
# | One leader (Eq. 15), or several (Section III) | Half of the chain leads, as in the code of SSA's authors |
# | Whether a particle or an opposite always replaces its salp | Only if it is better |
# | "rand(LB + UB)" in Eq. 22 | The sum, times one uniform number for each salp |
# | Opposition is for followers (Section III-C) or leaders (Section I) | Followers |
# | What happens "every 50 generations" | $A$ and $B$ are updated; opposition acts in every iteration |
# | The temperatures, and the module's cells | The benchmarks' usual 33 °C, 45 °C and 36 cells |
# | Points that leave the box | They are moved to its wall |
# | Eq. 13 is empty for a negative reading | The triangle reaches 5 % of the reading's size to each side |
# | Eq. 17's "2 ≥ i > N", Eq. 22's "B", and SSA "using (14)" | 2 ≤ i ≤ N, LB, and Eqs. 15 to 17 |

# %% tags=["hide-input"]
cell = only(CRISP, "SD")
short = experiment(cell, readings.READINGS)
long = experiment(only(cell, "printed"), readings.READINGS, 2 * few, long_budget)

chapter.say(disclosure(len(readings.CANDIDATES), searched_here=full))
chapter.show(readings.readings_table(short, long))
if full:
    found = readings.search(chapter.study, chapter.seed, max_evaluations)
    chapter.show(readings.search_table(found))

# %% [markdown]
# The paper gives all algorithms equal iterations, but one of LHSSA's, as we read it, costs 2.5 of a
# baseline's. We compare at equal evaluations, which favours the baselines. A *long run* of LHSSA has
# their number of iterations instead, and we use those to judge speed.
#
# Claims need different settings, and each says which: ten times the budget for two diodes, less for some
# fuzzy means, and the implied box for the baselines. We chose these, too, with the tables in view.
#
# The baselines have the settings of Table II, and otherwise follow their own authors' programs. PSO
# follows the one distributed with GWO, which limits each velocity to ±6; Eq. 18 has no limit. FFA
# <a href="#lhssa-table-fireflies">has two versions</a>. The tables show Table II's, which we adopted because it comes
# nearer to the published means; when we judge the crisp contest, LHSSA meets the stronger one.

# %% tags=["remove-input"]
show_source(lhssa.hybrid_salp_swarm, ssa.move_chain, lhssa.glide, pso.fly, lhssa.oppose)
show_source(firefly, dragonfly)

# %% [markdown]
# ## Audit
#
# An audit needs no optimiser. We put each printed set of parameters back into the model, and find the
# least and the greatest RMSE of all the points that give the printed digits, rounded or cut off. A row
# passes if its printed RMSE lies in that range. Final zeros past the fourth decimal or the fifth
# significant place are padding, not digits.

# %% tags=["remove-input"]
chapter.show(audit.own_rows_table())
chapter.say(audit.constants_clue())
chapter.show(audit.constants_table(), audit.quoted_table(), audit.fuzzy_table())

# %% [markdown]
# Statistics can be audited too. With $R$ runs, a minimum, a mean and a maximum limit the standard deviation
# from both sides:
#
# $$
# \begin{aligned}
# \mathrm{SD}^2 &\ge \frac{(x_{\max} - x_{\min})^2}{2 (R - 1)} \\
# \mathrm{SD}^2 &\le \frac{R}{R - 1} (x_{\max} - \bar{x}) (\bar{x} - x_{\min})
# \end{aligned}
# $$

# %% tags=["remove-input"]
chapter.show(audit.statistics_table(), audit.errors_table())

# %% [markdown]
# ## All claims
#
# The {doc}`rules <../reference/verdicts>` are the same for every paper. We judge each claim first in the
# printed box, at the chapter's budget. Only if it fails there do we try another budget or the implied box,
# and the verdict then names that as a correction.

# %% tags=["remove-input"]
chapter.judge(claims.all_claims(results))
chapter.show_claims()

# %% [markdown]
# ## Exercises
#
# ```{exercise}
# :label: lhssa-ex-needle
#
# Draw many random points in each box of the cell with one diode. What share of them beats the straight line?
#
# Then set $I_0$ to its lower limit in every point, as the wall does to a swarm that overshoots. How
# often does that improve the point?
# ```
#
# ```{solution-start} lhssa-ex-needle
# :class: dropdown
# ```

# %%
rng = np.random.default_rng(chapter.seed)
for box in BOXES:
    problem = CRISP["SD", box]
    points = rng.uniform(problem.lower, problem.upper, (200_000, problem.dimension))
    values = problem(points)
    points[:, 1] = problem.lower[1]
    print(
        f"{box} box: {np.mean(values < best_line('SD')[1]):.4%} beat the line; "
        f"the wall improves {np.mean(problem(points) < values):.2%}"
    )

# %% [markdown]
# The useful values of $I_0$ fill some millionths of the implied box's width, right beside the wall.
# A swarm is rewarded for reaching the wall. Once all its members are there, steps that are built from
# their positions, as in PSO, GWO and DA, are too small to pull them off.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: lhssa-ex-logarithm
#
# A saturation current is known only to within decades, so it is natural to search its logarithm.
#
# Wrap that problem, in the implied box, in a `pv.Problem` whose second coordinate is $\log_{10} I_0$.
# Does that rescue GWO?
# ```
#
# ```{solution-start} lhssa-ex-logarithm
# :class: dropdown
# ```

# %%
wide = CRISP["SD", "implied"]
bounds = np.array(wide.bounds)
bounds[1] = np.log10(bounds[1])
in_decades = pv.Problem(lambda x: wide([x[0], 10 ** x[1], *x[2:]]), bounds)

for name, problem in (("amperes", wide), ("decades", in_decades)):
    ends = [
        pv.minimize(problem, "gwo", max_evaluations=4_000, population=20, rng=chapter.seed + run)
        for run in range(5)
    ]
    print(f"I0 in {name}:", *(f"{1e3 * end.fun:7.1f}" for end in ends), "mA")

# %% [markdown]
# The box holds the same models as before. But the useful values of $I_0$ now fill several of its
# sixteen decades, so random points find them. How a problem is posed can matter more than which
# algorithm solves it.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: lhssa-ex-least
#
# Code {eq}`lhssa-least` with NumPy, and apply it to the crisp optimum of the cell with one diode.
#
# At $\alpha = 0.8$, how does that model, which no fuzzy search has touched, compare with the best
# fuzzy fit in Table X?
# ```
#
# ```{solution-start} lhssa-ex-least
# :class: dropdown
# ```

# %%
problem = PROBLEMS["SD"]
diode = problem.model(optimum(problem).x)
v, i = problem.curve.voltage, problem.curve.current


def residual(move: float) -> np.ndarray:
    """Return f at the corner where V and I have both moved by a share of their size."""
    moved_v, moved_i = v + move * abs(v), i + move * abs(i)
    return diode.implicit_current(moved_v, moved_i) - moved_i


for alpha in (1, 0.99, 0.97, 0.8):
    slack = 0.05 * (1 - alpha)
    error = np.maximum(0, np.maximum(residual(slack), -residual(-slack)))
    rmse = 1e3 * np.sqrt(np.mean(error**2))
    print(f"α = {alpha:4}: {rmse:.5f} mA; the curve misses {np.count_nonzero(error)} rectangles")
print(f"Table X:  {PRINTED[10]['RMSE (mA)'].iloc[-1]} mA")

# %% [markdown]
# The crisp fit passes within a fraction of a percent of every point: in current where the curve is
# flat, and in voltage where it is steep. The rectangles at $\alpha = 0.8$ reach 1 % in each direction,
# so the ordinary fit already solves the fuzzy problem.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: lhssa-ex-noise
#
# Suppose that each reading's error is independent of the others, and uniform within its cut at
# $\alpha = 0.8$.
#
# Simulate such curves from RTC France, fit each, and compare the spread of the ideality with the band.
# Do the same for the maximum power.
# ```
#
# ```{solution-start} lhssa-ex-noise
# :class: dropdown
# ```

# %%
level = FUZZY["SD", "implied"]
rng = np.random.default_rng(chapter.seed)
fits = []
for _ in range(100):
    v, i = rng.uniform(*level.corners)
    fits.append(pv.fit(wide.replace(curve=replace(wide.curve, voltage=v, current=i))).x)

for name, family in (
    ("simulated errors", np.array(fits)),
    ("the band's ends ", admitted_extremes(level).reshape(-1, 5)),
):
    power = [wide.model(x).key_points().p_mp for x in family]
    print(
        f"{name}: n from {family[:, 4].min():.2f} to {family[:, 4].max():.2f}, "
        f"power from {min(power):.4f} to {max(power):.4f} W"
    )

# %% [markdown]
# The two views ask different questions, and agree on what matters. Errors of 1 % leave the ideality
# uncertain by tens of percent, but the power by only a few. The parameters change together, in ways
# that leave the curve almost where it was.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Rerun it
#
# ```bash
# pvrepro run lhssa --seed 7 -p alphas 1,0.9,0.5
# pvrepro run lhssa -p max_evaluations 100000
# pvrepro run lhssa --profile full
# ```
#
# The folded cell under the verdict lists every parameter. To use the algorithm on its own, call
# `pv.minimize(problem, "lhssa")`. For the plain reading, add
# `particles="salps", draws="coordinate", updating="deferred"`.

# %% tags=["remove-input"]
chapter.finish(
    [*headlines.verdict(results), *chapter.departure(PAPER_RUNS, USUAL_BUDGET)],
    figure=figures.lines_figure(),
    gist=headlines.gist(results),
)
