# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # EMPA: enhanced marine predators
#
# M. Abd Elaziz, S. B. Thanikanti, I. A. Ibrahim, S. Lu, B. Nastasi, M. A. Alotaibi, M. A. Hossain and
# D. Yousri, "Enhanced Marine Predators Algorithm for identifying static and dynamic Photovoltaic models
# parameters", *Energy Conversion and Management* 236 (2021) 113971,
# [doi:10.1016/j.enconman.2021.113971](https://doi.org/10.1016/j.enconman.2021.113971).
#
# ## Verdict

# %% tags=["remove-input"]
from pvrepro.report.summary import reserve_summary

reserve_summary()

# %% tags=["parameters", "hide-input"]
seed = 1  # decides every random number
profile = "standard"  # quick, standard or full; the last two are both the paper's protocol
jobs = None  # threads; None is one a core
scheduler = None  # the address of a Dask scheduler, to make the runs on a cluster
output_dir = None  # where to write tables, figures and claims; None only shows them
runs = None  # runs in a table, and a fifth of those behind a verdict; None is 30, or 4 if quick
# The budget of a run, outside Table 7. None is 30,000, which is 500 iterations, or 12,000 if quick.
max_evaluations = None
crossover = 0.9  # EMPA's crossover rate, from 0 to 1; the paper does not give it
# Files that hold the paper's five CS6P-240P curves, in its order; without them, Sandia's are used.
cs6p_files = []

# %% tags=["checks", "remove-input"]
from pvrepro._checks import require_number
from pvrepro.datasets.catalogue import data_folder
from pvrepro.report.chapter import Chapter
from pvrepro.report.user_curves import read_user_curves

PAPER_RUNS, PAPER_BUDGET = 30, 30_000
where = {"jobs": jobs, "scheduler": scheduler, "output_dir": output_dir}
chapter = Chapter("empa", replicates=True, seed=seed, profile=profile, **where)
runs = chapter.count("runs", runs, quick=4, standard=PAPER_RUNS, minimum=2)
max_evaluations = chapter.count(
    "max_evaluations", max_evaluations, quick=12_000, standard=PAPER_BUDGET, minimum=600
)
crossover = require_number("crossover", crossover, minimum=0, maximum=1)
own_curves = read_user_curves("cs6p_files", cs6p_files, count=5)
chapter.record(crossover=crossover, cs6p_files=[curve.name for curve in own_curves])
_ = data_folder()  # refuses a PVREPRO_DATA that is no folder

# %% tags=["remove-input"]
from functools import partial

from pvrepro.optimizers import hclpso, mpa
from pvrepro.papers.empa import (
    audit,
    audit_tables,
    claims,
    figures,
    findings,
    own_figures,
    own_tables,
    protocol,
    readings,
    rivals,
    tables,
)
from pvrepro.papers.empa.results import SCRIPT, Results, least_squares_fit
from pvrepro.replication.readings import disclosure
from pvrepro.report.listing import show_source

# %% [markdown]
# ## The idea
#
# {cite:t}`abdelaziz2021` fit two kinds of model to measurements. "Eq. 6" and plain numbers of tables and
# figures are the paper's; ours begin with A, and our equations have numbers in brackets.
#
# **The static models.** A lit cell is a source of current $I_{ph}$, part of which leaks through one or two
# diodes and a shunt. With $U = V + I R_s$, what is left is
#
# $$
# I = I_{ph} - \sum_{j} I_{0j} \left( e^{U / a_j} - 1 \right) - \frac{U}{R_{sh}}
# $$ (empa-diode)
#
# Here $a_j = n_j N_s V_t$, for an ideality $n_j$, $N_s$ cells in series and the thermal voltage $V_t$. The paper
# solves for the current at each measured voltage, and minimises the root mean square of its errors: the *exact* RMSE.

# %% tags=["remove-input"]
chapter.show(figures.figure_1())

# %% [markdown]
# **The dynamic model.** Over microseconds a module also has a capacitance $C$, with a loss $R_c$, and its
# cables have an inductance $L$ {cite:p}`dipiazza2013`. These three shape the current after a switch
# connects a load $R_L$, and so can be fitted to it.

# %% tags=["remove-input"]
chapter.show(figures.figure_2())

# %% [markdown]
# **The algorithm.** MPA {cite:p}`faramarzi2020` keeps 30 trial fits, the *prey*, and calls the best so far the
# *elite* $g$. Early in a run each prey $x$ *roams*, by random steps from where it is. Late in the run it
# *hunts*, by shrinking steps from the elite. A second move, named after fish aggregating devices (FADs),
# usually adds the difference of two random prey. A move that makes a prey worse is undone.
#
# EMPA changes only the first third of the run. There the better prey do not roam, but take a step of
# differential evolution, with two other prey $x_a$ and $x_b$ and a random $F$ near 0.3:
#
# $$
# x \leftarrow x + F \, (g - x + x_a - x_b)
# $$ (empa-de)

# %% tags=["remove-input"]
chapter.show(figures.figure_3())

# %% [markdown]
# ## What we found
#
# The paper runs each algorithm 30 times, for 500 iterations. Our tables do the same. Thirty runs are a
# small sample, so our {doc}`verdicts <../reference/verdicts>` come from a *pool* of five times as many.

# %% tags=["hide-input"]
pool = chapter.pool(PAPER_RUNS, runs)
PREDATORS = {"empa": ("empa", {"crossover": crossover}), "mpa": "mpa"}
SWARM = ("hclpso", {"population": 30})


def experiment(
    problems: dict, count: int = runs, algorithms: dict = PREDATORS, budget: int = max_evaluations
) -> Results:
    """Run each algorithm ``count`` times on each problem."""
    study = partial(chapter.study, list(problems.values()), algorithms, max_evaluations=budget)
    return Results(problems, study(runs=count), runs, rerun=study)


def swarm(problems: dict, count: int = runs) -> Results:
    """Run HCLPSO, whose iterations cost half: for as many of them, and for as many evaluations."""
    by_iterations = experiment(problems, count, {"hclpso": SWARM}, max_evaluations // 2)
    return by_iterations | experiment(problems, runs, {"hclpso ×2": SWARM})


# %% [markdown]
# ### Do we get the paper's numbers?
#
# The first experiment fits the RTC France cell of {cite:t}`easwarakhanthan1986`. An optimiser searches a
# *box*: a lower and an upper limit for each parameter. The paper's **stated** box lets $I_0$ reach 2 µA, yet
# none of its fits exceeds 1 µA, the limit of the narrower box that is **usual** for this cell. So we run
# both, and two in between.

# %%
boxes = protocol.cell_boxes()
cell = {box: experiment(models, pool.size) | swarm(models) for box, models in boxes.items()}
along = {box: experiment(models) for box, models in protocol.shrinking_boxes().items()}

# %% tags=["remove-input"]
chapter.say(*findings.which_box(cell))
chapter.show(own_tables.shrinking(along))

# %% [markdown]
# ### Does the added step help?
#
# The paper also fits a Canadian Solar CS6P-240P module in five kinds of weather. Those curves are not
# public, so we take five of a Mitsubishi module, measured at Sandia in nearly the same weather. They
# test the algorithm, but not the paper's numbers.

# %%
modules, own = protocol.module_problems(own_curves), bool(own_curves)
module = experiment(modules, pool.size if own else runs)
implied = experiment(protocol.in_implied_box(modules), pool.size) if own else None

# %% tags=["remove-input"]
chapter.say(*findings.added_step(pool, cell))
chapter.show(own_figures.wins(cell, module, own))

# %% [markdown]
# ### Is EMPA better than the earlier papers?
#
# The paper's <a href="#empa-table-2">Table 2</a> sets its RMSE beside those of other papers. But many papers do not
# solve {eq}`empa-diode`. They put the measured current into its right-hand side, and that *implicit* RMSE is
# larger for the very same parameters. So we recompute every row by one measure.

# %% tags=["remove-input"]
audited = audit.CellAudit(boxes["stated"])
chapter.say(findings.earlier_papers(audited))
chapter.show(own_figures.one_objective(audited))

# %% [markdown]
# ### Does the dynamic model's fit recur?
#
# The paper omits the series resistance, and how its samples were prepared. Both are in a script that its last
# author published with the samples {cite:p}`yousri2021script`, and we use {ref}`its settings <empa-script>`. The third
# algorithm, HCLPSO {cite:p}`lynn2015`, is a particle swarm whose result the paper quotes from {cite:t}`yousri2019`.

# %%
samples = protocol.load_current(chapter.seed)
switching = {"dynamic": protocol.dynamic_problem(samples)}
count = runs if samples.simulated else pool.size
dynamic = experiment(switching, count) | swarm(switching, count)
direct = least_squares_fit(switching["dynamic"].transient)

# %% tags=["remove-input"]
chapter.say(*findings.transient(dynamic, direct, samples))
chapter.show(figures.figure_7(dynamic, samples, direct["RMSE"]))

# %% [markdown]
# ## What to take away

# %% tags=["remove-input"]
chapter.say(*findings.lessons(cell, audited))

# %% [markdown]
# ## Every table and figure
#
# Figures <a href="#empa-figure-1">1</a>, <a href="#empa-figure-2">2</a>, <a href="#empa-figure-3">3</a> and <a href="#empa-figure-7">7</a> are above. We had the
# paper's text but not its images, so our figures follow their captions.
#
# ### The cell
#
# Of the rivals that Table 2 quotes, we also rerun PGJAYA {cite:p}`yu2019` and MLBSA {cite:p}`yu2018`. Both
# rest on {ref}`third parties' code <leaderboard-rivals>`.

# %% tags=["hide-input"]
own_budget = chapter.pick(quick=max_evaluations, standard=rivals.OWN_BUDGET)
quoted = experiment(rivals.own_problems(), runs, rivals.RIVALS, own_budget)
on_equal_terms = cell["usual"].sample | experiment(boxes["usual"], runs, rivals.RIVALS)

# %% tags=["remove-input"]
chapter.show(tables.table_1(boxes), tables.table_2(cell, quoted))
chapter.show(rivals.table(quoted, on_equal_terms), tables.table_3(pool, cell))
chapter.show(figures.cell_fits(cell, "SDM"), figures.cell_fits(cell, "DDM"))
chapter.show(own_figures.every_run(cell), own_tables.cell_gaps(cell))

# %% [markdown]
# ### The module

# %% tags=["remove-input"]
chapter.show(own_tables.conditions(module), tables.table_4(module, own))
chapter.show(tables.table_5(module, own), figures.figure_6(module, own))
chapter.show(own_tables.module_gaps(module))

# %% [markdown]
# ### The dynamic model
#
# Yousri's script gives HCLPSO two explorers, and 3,000 evaluations of a schedule that is planned for 200
# iterations. We run that too. It is the plain HCLPSO, whereas the row that the paper quotes is of a chaotic variant.

# %%
scripted = {SCRIPT: ("hclpso", {"population": 30, "explorers": 2, "iterations": 200})}
dynamic |= experiment(switching, count, scripted, budget=3_000)
everyone = PREDATORS | {
    "hclpso": SWARM,
    "hclpso, 2 explorers": ("hclpso", SWARM[1] | {"explorers": 2}),
}
budgets = sorted({3_000, 6_000, max_evaluations // 2, max_evaluations})
by_budget = {budget: experiment(switching, runs, everyone, budget) for budget in budgets}

# %% tags=["remove-input"]
chapter.show(tables.table_6(dynamic, direct, samples))
chapter.show(own_tables.dynamic_budgets(by_budget, samples))

# %% [markdown]
# ### Longer and shorter runs
#
# The paper ends by varying the number of iterations, on the cell with two diodes. Runs of 5,000 and 10,000
# are costly: only the full profile pools them, and makes them in the stated box too.

# %%
lengths, full = {}, chapter.profile == "full"
for n in chapter.pick(quick=protocol.LENGTHS[:3], standard=protocol.LENGTHS):
    run = partial(experiment, budget=n * protocol.PER_ITERATION)
    lengths[n] = run({"usual": boxes["usual"]["DDM"]}, pool.size if full or n <= 1_000 else runs)
    if full or n <= 1_000:
        lengths[n] |= run(
            {"stated": boxes["stated"]["DDM"]}, pool.size if full or n <= 500 else runs
        )

# %% tags=["remove-input"]
chapter.show(tables.table_7(pool, lengths), figures.figure_8(lengths))

# %% [markdown]
# ## Readings
#
# A *reading* settles what the paper leaves open. We found no code for EMPA itself, and its flow chart may settle
# some of these points.
#
# | Open point | Our reading |
# |---|---|
# | The crossover rate, the chance that a coordinate takes the step {eq}`empa-de` | 0.9, a usual value, fixed before any run |
# | The number of runs, and the test | 30 runs and Wilcoxon's signed-rank test, which <a href="#empa-table-audit-tests">the audit</a> checks |
# | Eq. 29 could choose whole points or coordinates | Coordinates |
# | $Z_b$ of Eq. 27 and "Fit" of Eq. 33 are not defined | The elite, and the RMSE |
# | The second stage cites Eqs. 24 and 25 | Eqs. 22 and 23 are meant |
# | The Lévy step's size, the rule at a limit, and when prey are evaluated | As in Faramarzi's program: 0.05, clip, and twice an iteration |
# | Eqs. 10 to 13 have misplaced brackets, and Eq. 13c a minus for a plus | {eq}`empa-diode` and {eq}`empa-lambert` |
# | The cell is at 33 °C in one place and 3 °C in another | 33 °C, as in the data's source |
# | The error at the maximum power point | That of the power at the measured point of most power, chosen with the printed values in view |
# | "More accurate", "steadier" and "faster" | As the paper argues: a lower mean, a lower SD, and a mean curve that lies lower for longer |
#
# ### The box, and MPA's steps
#
# Each coordinate of a prey makes one of two moves, where $u$ is uniform and CF falls from 1 to 0 during the run:
#
# $$
# \begin{aligned}
# \text{roam:} \quad x &\leftarrow x + \tfrac12 u \, r \, (g - r x) \\
# \text{hunt:} \quad x &\leftarrow g + \tfrac12 \, \mathrm{CF} \, r \, (r g - x)
# \end{aligned}
# $$
#
# The number $r$ is either normal (a *Brownian* step) or mostly tiny and now and then huge (a *Lévy* step). In the first
# third of a run all roam by Brownian steps, and in the last all hunt by Lévy steps. In between, half roam by Lévy steps and
# half hunt by Brownian ones.
#
# We combine four boxes with two sizes of the Lévy step and both readings of the second stage. This page uses
# Faramarzi's settings, and shows the stated box, which is the plain reading, beside the usual one.

# %% tags=["remove-input"]
chapter.say(disclosure(len(readings.READINGS), searched_here=full))
if full:
    chapter.show(readings.search(chapter.study, runs, chapter.seed))
show_source(mpa, hclpso)

# %% [markdown]
# ### The crossover rate
#
# We try its whole range. A rate of 0 is a control: the better prey then stand still, and what remains is an MPA
# that skips some of its early moves.

# %%
rates = sorted({0.0, 0.2, 0.5, 0.9, 1.0, crossover})
varied = experiment(boxes["usual"], runs, {rate: ("empa", {"crossover": rate}) for rate in rates})

# %% tags=["remove-input"]
chapter.show(
    own_figures.crossover(cell["usual"], varied), own_tables.crossover(cell["usual"], varied)
)

# %% [markdown]
# (empa-script)=
# ### The settings of the dynamic model
#
# Yousri's script {cite:p}`yousri2021script` was written for {cite:t}`yousri2019`, and its README cites this paper
# too. It has HCLPSO, but neither EMPA nor MPA. We take three things from it:
#
# - Currents at equal times are averaged, and interpolated onto steps of 10 ns up to 17.5 µs.
# - $R_s$ is 3.245 Ω.
# - The source $V_{oc}$ is not the stated 19.6 V, but whatever drives a final current $I_\infty$ of 0.712 A.
#
# `pvrepro data fetch` gets the samples, which were read off a figure. Without them we simulate a stand-in from
# Table 6. The current's distance from its final value, $y = I - I_\infty$, is a damped oscillator:
#
# $$
# \begin{aligned}
# 0 &= y'' + 2 \alpha y' + \omega^2 y \\
# 2 \alpha &= \frac{1}{C (R_c + R_s)} + \frac{R_L + R_\parallel}{L} \\
# \omega^2 &= \frac{R_s + R_L}{L C (R_c + R_s)}
# \end{aligned}
# $$ (empa-oscillator)
#
# Here $R_\parallel$ is $R_c$ and $R_s$ in parallel. Eq. 6 is the Laplace transform of this, with $y(0) = -I_\infty$ and
# $y'(0) = V_{oc} / L$. The circuit is over-damped if $\alpha > \omega$, and under-damped if $\alpha < \omega$.

# %% tags=["remove-input"]
stated_source = {"stated": protocol.dynamic_problem(samples, stated_source=True)}
dynamic |= experiment(stated_source, runs, {"empa": PREDATORS["empa"]})
chapter.show(own_tables.dynamic_readings(samples, direct))

# %% [markdown]
# ## Audit
#
# An audit needs no optimiser: we put printed parameters back into the model. They were rounded, so a row passes if
# *some* point with its digits gives the number printed beside it. A lone digit, such as an ideality of 2, is a limit
# that was reached, and we take it as exact.
#
# ### The Lambert W check, and the thermal voltage
#
# The paper checks each fit by a second route. With one diode, {eq}`empa-diode` can be solved with Lambert's
# function $W$, the inverse of $w e^w$:
#
# $$
# \begin{aligned}
# I &= I_\ell - \frac{a}{R_s} W(\delta), \quad
# I_\ell = \frac{R_{sh} (I_{ph} + I_0) - V}{R_s + R_{sh}} \\
# \delta &= \frac{I_0 R_s R_{sh}}{a (R_s + R_{sh})} \, e^{(V + I_\ell R_s) / a}
# \end{aligned}
# $$ (empa-lambert)
#
# With two, a diode that carries a share $r$ of the diodes' current could carry it all if its $I_0$ were $I_0 / r$. The paper
# averages the two results by their shares {cite:p}`gao2016`. These depend on the measured current, so that form is not exact.
#
# An ideality means nothing without $V_t = kT/q$, and the paper prints neither $k$ nor $q$. But it recomputed this
# *Lambert RMSE* for the rows that it quotes, so we look for the one $V_t$ that gives those with one diode.

# %% tags=["remove-input"]
chapter.say(findings.thermal_voltage(audited))

# %% [markdown]
# The two-diode rows test that value, and need one more step. In MATLAB, dividing two rows of numbers with `/` in place of `./`
# gives a *single* share for the whole curve. We found that reading with the printed column in view, so it is evidence of how the
# column was computed, and not proof. It does not touch the fits.

# %% tags=["remove-input"]
chapter.show(audit_tables.lambert(audited))

# %% [markdown]
# ### The tables, row by row

# %% tags=["remove-input"]
chapter.show(audit_tables.rows(audited, chapter.quick))
chapter.show(audit_tables.measures(audited, chapter.quick))
chapter.show(audit_tables.ranking(audited), audit_tables.module_parameters(modules))
if own:
    chapter.show(audit_tables.module_rows(modules, audited))
chapter.show(audit_tables.dynamic(samples), audit_tables.tests())

# %% [markdown]
# ## All claims
#
# The {doc}`rules <../reference/verdicts>` are the same for every paper. A number is *not reproduced* even where ours is
# the better one: that means that the two programs behave differently, not that the authors' is wrong.

# %% tags=["remove-input"]
judged = claims.all_claims(
    pool, cell, (module, implied), dynamic, lengths, audited, samples, direct
)
chapter.judge(judged)
chapter.show_claims()

# %% [markdown]
# ## Exercises
#
# ```{exercise}
# :label: empa-ex-overflow
#
# Write {eq}`empa-lambert` just as it stands, with `scipy.special.lambertw`, for a one-diode fit of the cell. Try it
# at 0.5 V, and at 30 V, as if a module's number of cells had been forgotten. What goes wrong, and what is the cure?
# ```
#
# ```{solution-start} empa-ex-overflow
# :class: dropdown
# ```

# %%
import numpy as np
from scipy.special import lambertw, wrightomega

model = cell["stated"].best_models("SDM")["empa"]
i_ph, i_0, r_s, r_sh, a = model.to_pvlib().values()
for v in (0.5, 30.0):
    linear = (r_sh * (i_ph + i_0) - v) / (r_s + r_sh)
    log_delta = np.log(i_0 * r_s * r_sh / (a * (r_s + r_sh))) + (v + linear * r_s) / a
    with np.errstate(over="ignore"):
        as_it_stands = linear - a / r_s * lambertw(np.exp(log_delta)).real
    cured = linear - a / r_s * wrightomega(log_delta)
    print(f"{v:4} V: {as_it_stands:.6f} A, cured {cured:.6f} A, Newton {model.current(v):.6f} A")

# %% [markdown]
# The exponential overflows once its argument passes about 709, although $W(\delta)$, which grows like $\ln \delta$, is
# modest. The cure is never to form $\delta$: Wright's function $\omega(z) = W(e^z)$ takes its logarithm instead.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: empa-ex-damping
#
# Take the fitted dynamic model, with a capacitor that has no loss ($R_c = 0$). Which is the smallest inductance at which
# it is critically damped? Integrate Kirchhoff's laws at half, once and twice that, to check the model's current.
# ```
#
# ```{solution-start} empa-ex-damping
# :class: dropdown
# ```
#
# Setting $\alpha = \omega$ in {eq}`empa-oscillator` gives a quadratic, with the roots
# $L = C R_s \left( \sqrt{R_s + R_L} \pm \sqrt{R_s} \right)^2$. Between them the circuit is under-damped. The box holds
# circuits of all three kinds, so an objective must be right for each.

# %%
from scipy.integrate import solve_ivp

c, (source, r_s, load) = direct["C (F)"], protocol.CIRCUIT.values()
critical = c * r_s * (np.sqrt(r_s + load) - np.sqrt(r_s)) ** 2
time = np.linspace(0, 17.5e-6, 50)


def kirchhoff(_: float, state: np.ndarray, inductance: float) -> list[float]:
    voltage, current = state
    return [((source - voltage) / r_s - current) / c, (voltage - load * current) / inductance]


for inductance in critical * np.array([0.5, 1, 2]):
    model = switching["dynamic"].model([0, c, inductance])
    options = {"t_eval": time, "args": (inductance,), "rtol": 1e-10, "atol": 1e-12}
    error = solve_ivp(kirchhoff, time[[0, -1]], [source, 0], **options).y[1] - model.current(time)
    print(f"L = {inductance:.2e} H: α/ω = {model.damping_ratio:.3f}, off {abs(error).max():.0e} A")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: empa-ex-series
#
# Could we have found the dynamic model's $R_s$ from the transient? Fit $R_c$, $C$ and $L$ for several values of it,
# keeping the final current. Include the value that makes the source the stated 19.6 V.
# ```
#
# ```{solution-start} empa-ex-series
# :class: dropdown
# ```

# %%
import pandas as pd

final, rows = source / (r_s + load), []
for series in (2.0, r_s, 19.6 / final - load, 5.0):
    circuit = {"resistance_series": series, "source_voltage": final * (series + load)}
    fit = least_squares_fit(switching["dynamic"].transient, **circuit)
    rows.append({"R_s (Ω)": series, "V_oc (V)": circuit["source_voltage"]} | fit)
chapter.table("series", pd.DataFrame(rows), "The best fit for each R_s.", data=samples)

# %% [markdown]
# No. The current depends on only four numbers: $I_\infty$, $y'(0)$, $\alpha$ and $\omega$. With the first fixed, $R_c$, $C$ and
# $L$ can match the other three for a whole range of $R_s$. So the fitted parts mean something only together with $R_s$, and the
# stated 19.6 V can fit equally well, with other parameters than the published.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: empa-ex-power
#
# Suppose that our runs on the cell show the true behaviour of EMPA and MPA. By resampling them, estimate how often
# the signed-rank test would find a difference, with 30 runs and with more.
# ```
#
# ```{solution-start} empa-ex-power
# :class: dropdown
# ```

# %%
from scipy import stats

rng, rows = np.random.default_rng(chapter.seed), []
for box, found in cell.items():
    for name in found.problems:
        first, second = found.pair(name)
        row = {"Problem": f"{name}, {box} box"}
        row["EMPA's run wins"] = f"{np.mean(first[:, None] < second):.0%}"
        for size in (30, 100, 300):
            gains = rng.choice(second, (400, size)) - rng.choice(first, (400, size))
            p = stats.wilcoxon(gains, axis=1, method="approx", zero_method="zsplit").pvalue
            row[f"{size} runs"] = f"{np.mean(p < 0.05):.0%}"
        rows.append(row)
chapter.table("power", pd.DataFrame(rows), "How often a study finds a difference.")

# %% [markdown]
# This share is the test's *power*. Where it is low, "no significant difference" is the likely result even if one
# algorithm is slightly better. The estimate is itself rough, because it treats our runs as the whole truth.
#
# ```{solution-end}
# ```
#
# ## Rerun it
#
# ```bash
# pvrepro run empa --seed 7 -p crossover 0.5
# pvrepro run empa -p cs6p_files 1.csv,2.csv,3.csv,4.csv,5.csv
# ```
#
# The second line is for a reader who has the paper's five module curves, and judges its Tables 4 and 5 too. The folded cell
# under the verdict lists every parameter.

# %% tags=["remove-input"]
sentences, gist = findings.verdict(judged, samples)
picture = own_figures.agreement(pool, cell, lengths, judging=not chapter.quick)
chapter.finish(sentences + chapter.departure(PAPER_RUNS, PAPER_BUDGET), figure=picture, gist=gist)
