# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # MGSSA: salps in several chains
#
# M. Al-Shabi, C. Ghenai, M. Bettayeb, F. F. Ahmad and M. El Haj Assad, "Estimating PV models using
# multi-group salp swarm algorithm", *IAES International Journal of Artificial Intelligence* 10(2), 398-406, 2021.
# [doi:10.11591/ijai.v10.i2.pp398-406](https://doi.org/10.11591/ijai.v10.i2.pp398-406)
#
# ## Verdict

# %% tags=["remove-input"]
from pvrepro.report.summary import reserve_summary

reserve_summary()

# %% tags=["parameters", "hide-input"]
seed = 1  # decides every random number
profile = "standard"  # quick, standard or full
jobs = None  # threads; None is one a core
scheduler = None  # the address of a Dask scheduler, to make the runs on a cluster
output_dir = None  # where to write tables, figures and claims; None only shows them
runs = None  # of each of the paper's settings, ours at most 100; None is 4 (quick 2, full 1,000)
iterations = None  # iterations of a run; None is the paper's 1,000, or 100 if quick

# %% tags=["checks", "remove-input"]
from pvrepro.report.chapter import Chapter

where = {"jobs": jobs, "scheduler": scheduler, "output_dir": output_dir}
chapter = Chapter("mgssa", replicates=True, seed=seed, profile=profile, **where)
runs = chapter.count("runs", runs, quick=2, standard=4, full=1000, minimum=2)
iterations = chapter.count("iterations", iterations, quick=100, standard=1000, minimum=20)

# %% tags=["remove-input"]
import numpy as np

import pvrepro as pv
from pvrepro.optimizers import mgssa
from pvrepro.papers.mgssa import (
    audit,
    claims,
    diodes,
    figures,
    findings,
    readings,
    search,
    table_claims,
    tables,
)
from pvrepro.papers.mgssa.measures import measure, measure_settings
from pvrepro.papers.mgssa.protocol import (
    CONTROL,
    LEVELS,
    PAPER_ITERATIONS,
    PAPER_RUNS,
    POPULATIONS,
    benchmark_functions,
    cell_models,
    salps,
    sized,
    swarms,
    table_3_settings,
)
from pvrepro.papers.mgssa.results import Cell, Sphere, deepened
from pvrepro.replication.readings import disclosure
from pvrepro.report.listing import show_source
from pvrepro.studies.study import Study

# The settings that the claims name get more runs, and those of Figures 8 and 9 the most.
more_runs, most_runs = (
    max(runs, min(chapter.pick(quick=1, standard=times) * runs, PAPER_RUNS)) for times in (5, 50)
)
# Our own additions, which the paper's protocol does not have, get at most 100.
own_runs, more_own_runs = min(runs, 100), min(more_runs, 100)
repeats = chapter.pick(quick=4, standard=PAPER_RUNS)  # of Table 2
pool = chapter.pool(repeats, repeats)

# %% [markdown]
# ## The idea
#
# ### The model
#
# {cite:t}`alshabi2021` fit one silicon cell with one to five diodes. Light makes a current $I_{ph}$, and
# some of it leaks through $m$ diodes and a shunt. At the voltage $V$, the current $I$ satisfies
#
# $$
# \begin{aligned}
# I = I_{ph} &- \frac{V + I R_s}{R_{sh}} \\
# &- \sum_{j=1}^{m} I_{0j} \left( e^{(V + I R_s) / (n_j V_t)} - 1 \right)
# \end{aligned}
# $$ (mgssa-diode)
#
# Each diode has a saturation current $I_0$ and an ideality $n$, and $V_t$ is the thermal voltage. An optimiser
# seeks the $3 + 2m$ unknowns within limits, the *box*. Its score is the *RMSE*: the root mean square of the
# amounts by which the measured points miss this equation.

# %% tags=["remove-input"]
chapter.show(*figures.circuits())

# %% [markdown]
# ### One chain, and several
#
# Salps are sea animals that swim in chains. In the salp swarm algorithm (SSA) of {cite:t}`mirjalili2017`, each
# of $P$ salps is a set of parameters, and the best set so far is the *food*, $g$. In iteration $t$ of $T$,
# the *leader* lands at random near the food:
#
# $$
# \begin{aligned}
# x_1 &= g \pm c \, \bigl( l + u \, (h - l) \bigr) \\
# c &= 2 e^{-(4t/T)^2}
# \end{aligned}
# $$ (mgssa-leader)
#
# Here $l$ and $h$ are the box's limits, and $u$ is random between 0 and 1. Each *follower* then moves halfway
# to the salp ahead. Notice that the reach $c$ shrinks by the clock, whether or not the swarm has arrived.
#
# Only the leader tries anything new. So the multi-group algorithm, MGSSA, uses more of them. After
# {cite:t}`yang2019`, it ranks the salps in every iteration and deals them to $M$ chains, like cards. The $M$
# best points so far are the foods.

# %% tags=["remove-input"]
chapter.show(*figures.algorithms())
show_source(mgssa.multi_group_salp_swarm, mgssa.move_leaders)

# %% [markdown]
# The rivals are the particle swarm (PSO) of {cite:t}`kennedy1995`, in which each point is pulled towards its own
# best place and the swarm's, and three forms of it whose pulls change with time: PSOTAC, PSOI and PSOM.
#
# ## What we found
#
# A *setting* is a model, a population and a method. The paper runs each 1,000 times, which takes hours. We run
# all of them a few times, and spend more runs on those that its claims name.


# %%
def experiment(problems: list, methods: dict, population: int, runs: int, **options: int) -> Study:
    budget = population * iterations  # an iteration evaluates every agent once
    options |= {"runs": runs, "max_evaluations": budget, "targets": LEVELS, "history_points": 50}
    return chapter.study(problems, sized(methods, population), **options)


models, methods = cell_models(), salps() | CONTROL | swarms()
grid = measure(experiment, models, salps() | swarms(), POPULATIONS, runs)
control = measure(experiment, models, CONTROL, POPULATIONS, own_runs)
one_diode = measure(experiment, {1: models[1]}, salps(), POPULATIONS, more_runs)
in_table_3 = [*table_3_settings(), (1, 1000, "PSO")]
table_3 = measure_settings(experiment, models, methods, in_table_3, more_runs)
figure_9 = measure_settings(experiment, models, methods, claims.FIGURE_9, most_runs)
cell = Cell(models, deepened(grid, control, one_diode, table_3, figure_9))

# %% [markdown]
# ### Do more chains halve the error?

# %% tags=["remove-input"]
chapter.say(*findings.halving(cell))
chapter.show(figures.chains(cell))

# %% [markdown]
# ### What gave the paper's Table 2?
#
# The paper first tries MGSSA on test functions, and prints results for the *sphere*: the sum of the squares of
# 30 variables. A swarm can descend it only as fast as its reach shrinks. One with too few leaders falls behind,
# and is left with steps too short to catch up.

# %% tags=["hide-input"]
functions = benchmark_functions()
sphere = Sphere(
    pool,
    plain=search.on_sphere(experiment, {}, min(pool.size, PAPER_RUNS)),
    all_lead=search.on_sphere(experiment, search.TABLE_2_READING, pool.size),
)
leaders = {
    "One leader": ("mgssa", {"chains": 1}),
    "Four chains, four leaders": ("mgssa", {"chains": 4}),
    "Every salp leads": ("mgssa", {"chains": 1, "led_by": "all"}),
}
chapter.say(findings.table_2(sphere))
chapter.show(figures.pace(experiment([functions["f_1"]], leaders, 10, more_own_runs), iterations))

# %% [markdown]
# ### Are the particle swarms worse?
#
# The paper's Table 3 has the best swarm end at 7.4 times MGSSA's RMSE, but gives neither the box nor the swarms'
# settings. So we searched boxes, units, objectives and settings in combination ([Readings](#mgssa-readings)).

# %% tags=["hide-input"]
closest = readings.closest(experiment, more_own_runs)
chapter.say(*findings.swarm_contest(cell, closest))
chapter.show(readings.closest_table(cell, closest))

# %% [markdown]
# ### Why do the salps stop short?
#
# A larger saturation current can be offset almost perfectly by a larger ideality, so the good fits lie along a
# narrow, curved valley. A leader steps in each parameter independently. To stay in the valley its steps must be
# short, and by the time they are, the clock leaves it little distance to travel.

# %% tags=["hide-input"]
ends = experiment(
    [models[1], models[5]], {k: methods[k] for k in ("MGSSAN", "PSOTAC")}, 100, more_own_runs
)
chapter.say(findings.valley(models, ends))
chapter.show(figures.valley(models, ends))

# %% [markdown]
# ### How many diodes can a curve use?
#
# A diode with $I_0 = 0$ does nothing, so more diodes can never fit worse. Can they fit better? That needs no
# swarm: `pv.certify(problem, diodes="any")` {doc}`proves <certificate>` a least RMSE for *every* number of diodes.

# %% tags=["hide-input"]
useful = diodes.useful_diodes(list(diodes.CURVES)[: chapter.pick(quick=2, standard=None)])
chapter.say(diodes.finding(useful))
chapter.show(useful)

# %% [markdown]
# ## What to take away
#
# - **Compare with the best possible fit,** and not only with a rival. Halving an error says little until you know
#   how much of it could be removed.
# - **An optimiser's results cannot rank models.** If more diodes fit worse, the search has failed.
# - **State the box.** It sets a salp's step and the walls to which a particle sticks, so it can decide the contest.
# - **Iterations to converge measure a salp swarm's schedule** more than its skill ({ref}`mgssa-ex-clock`).
#
# ## Every table and figure
#
# Plain numbers are the paper's, and those with an A are ours. Figures <a href="#mgssa-figure-1">1</a>, <a href="#mgssa-figure-2">2</a>,
# <a href="#mgssa-figure-4">4</a>, <a href="#mgssa-figure-5">5</a> and <a href="#mgssa-figure-6">6</a> are above, and Figure 3 is a photograph of a
# salp. We had the paper's text but not its images, so our figures follow their captions.
#
# In the tables, MGSSA4 has four chains and MGSSAN has $P/2$. MGSSA1 is what the paper calls SSA. The *control* is
# the program of SSA's authors, in which half of the one chain leads. The paper's MAE is the *largest* error.

# %% tags=["hide-input"]
chapter.show(tables.table_1(), tables.table_2(sphere), tables.table_3(pool, cell))
drawn = salps() | CONTROL | {"PSOTAC": methods["PSOTAC"]}
chapter.show(
    figures.figure_7(
        models[1], {size: experiment([models[1]], drawn, size, more_runs) for size in (25, 500)}
    ),
    figures.figure_8(models, experiment(list(models.values()), salps(["MGSSA8"]), 25, most_runs)),
    figures.figure_9(
        models[1], experiment([models[1]], salps(["MGSSA1", "MGSSA8"]), 100, most_runs)
    ),
)

# %% [markdown]
# The paper prints little of its grid of settings. Here is all of ours, on the cell and on the nine functions.

# %% tags=["hide-input"]
trials = deepened(
    measure(experiment, functions, salps("1234"), [10, 20, 30, 40], runs),
    measure(experiment, functions, salps("14"), [10, 40], more_runs),
)
chapter.show(tables.optima(models), *tables.all_settings(cell), tables.best_settings(cell))
chapter.show(*figures.whole_grid(cell), figures.benchmarks(trials), tables.benchmarks(trials))

# %% [markdown]
# (mgssa-readings)=
# ## Readings
#
# The paper is short, and we have not seen its code. A *reading* is one way to settle what it leaves open.
#
# | Open point | Our reading |
# |---|---|
# | The data's citation leads to a paper on PSO | The RTC France cell {cite:p}`easwarakhanthan1986`, which has the stated 33 °C and 1000 W/m² |
# | No box, constants or rule at the walls | The usual box for this cell; the field's usual constants; clip |
# | Eq. 3 adds $l$ outside the factor $c$, so a leader never closes in on its food | The step of SSA, which Eq. 3 cites: {eq}`mgssa-leader` |
# | Figure 5 cites Eqs. 5 and 6, which do not exist | Eqs. 3 and 4 |
# | Which food a chain follows | Chain $j$ follows the $j$th best point so far |
# | Figure 5 creates "$n \times M$" salps | A population is the total, since Section 4's 50 chains of 100 salps have two salps each |
# | The abstract lists 6 chains, and Section 3 does not | We run 1, 2, 4, 6, 8 and $P/2$, rounded down |
# | The particle swarms' settings | The schedules in the code of {cite:t}`mirjalili2014agpso`, matched by name; inertia from 0.9 to 0.4; no limit on speed |
# | How the particles start | At rest. Some copies of that code draw velocities from 0 to 0.3, which the search tries |
# | Whether Table 3 shows means or best runs | Means, since its swarms end above a level that they are said to reach |
# | Table 3's fifth row says MGSSA where the text implies PSO | We run both |
# | Whether the random start counts as an iteration | Yes, but not in Table 2. We chose that after the search, on seeing all its counts come out about one too high at seed 1 |
# | The exponent 0.2 in $f_5$ | 2, as from MATLAB's `.^2`. {ref}`mgssa-ex-printed` tries it as printed |
# | Convergence rate, to "1.25 %" and "2.5 %" | Iterations to Table 3's 10 and 20 mA; a run that never gets there counts as its last iteration |
# | How often "the final value" is reached (RFV) | The runs that end within 1 % of their setting's best |
# | Settling time | The first recorded iteration within 2 % of the run's final RMSE |

# %% tags=["hide-input"]
searched = chapter.profile == "full"
chapter.show(tables.box(models[1]), readings.on_cell(experiment, models[1], more_own_runs))
chapter.say(
    "**Table 2.** We varied who leads, the step, the food, the length of a chain and the meaning of RMSE. In the "
    "winner every salp leads, the chains are equally long (10, 10, 9 and 12 salps in all), and the RMSE is the "
    "final value over √30. It contradicts the text, so what needs it counts as a correction.",
    disclosure(len(search.SPHERE_READINGS), searched),
)
chapter.show(readings.on_sphere(experiment, more_own_runs))
chapter.say(
    "**Table 3.** We varied all five upper limits and the objective; for the salps also the step and who leads; and "
    "for the swarms their size, their first velocities, a limit on speed and the unit of $I_0$. Each reading was "
    "screened on one or two rows, and the best were run on all four of their half.",
    disclosure(search.TABLE_3_TRIED, searched),
)
chapter.show(readings.in_other_boxes(experiment, models[1], max(own_runs, more_own_runs // 2)))
if searched:
    chapter.show(*readings.searches(experiment, chapter.seed))

# %% [markdown]
# ## Audit
#
# The paper prints no fitted parameters to put back into the model. But any fit must pass three tests:
#
# - No RMSE can be below the proven bound.
# - The largest error is at least the RMSE, and at most $\sqrt{N}$ times it for $N$ points. The same holds for means over runs.
# - A run passes 20 mA before it passes 10 mA.

# %% tags=["remove-input"]
chapter.show(audit.of_table_3(models))
chapter.say(audit.fingerprint(cell.runs))

# %% [markdown]
# Two columns of Table 2 have the same heading, a level of 0.01. The schedule tells them apart: a swarm that keeps
# pace falls as $c^2$, and so by the factor $\exp \bigl( 32 \, (t_2^2 - t_1^2) / T^2 \bigr)$ between iterations $t_1$ and $t_2$.

# %% tags=["remove-input"]
chapter.show(audit.of_table_2())

# %% [markdown]
# ## All claims
#
# Most claims are trends. The paper compares means and makes no test, so we do the same in many resampled batches of
# our runs ({doc}`the rules <../reference/verdicts>`). What so few runs cannot decide is *not checkable*: with fewer
# than 30 runs of a setting, 99 % of the batches must agree.
#
# A trend that fails is tried again with every salp leading. Claims that hold only so need another reading than the
# rest. A failure is *unexplained* unless we can name its cause, and the fault may then be ours.

# %% tags=["hide-input"]
all_lead = measure(experiment, models, salps(led_by="all"), POPULATIONS, own_runs)
all_lead_trials = measure(experiment, functions, salps("14", led_by="all"), [10, 40], own_runs)

chapter.judge(claims.cell_claims(pool, cell, all_lead))
chapter.judge(table_claims.benchmark_claims(pool, trials, all_lead_trials))
chapter.judge(table_claims.table_2_claims(sphere))
chapter.judge(table_claims.table_3_claims(pool, cell, closest))
chapter.judge(table_claims.audit_claims(models))
chapter.show_claims()

# %% [markdown]
# ## Exercises
#
# ```{exercise}
# :label: mgssa-ex-clock
#
# The paper measures speed by the iteration at which a run reaches 10 mA.
#
# Give MGSSA 250, 1,000 and 4,000 iterations. When does it reach that level, and what is the reach $c$ of
# {eq}`mgssa-leader` at that moment? Do the same for PSOTAC.
# ```
#
# ```{solution-start} mgssa-ex-clock
# :class: dropdown
# ```

# %%
problem = pv.load_problem("rtc_france_single")
print("method  allowed  reached at  share  reach c")
for name in ("mgssa", "psotac"):
    for allowed in (250, 1000, 4000):
        options = {"runs": 11, "max_evaluations": 50 * allowed, "targets": [0.01], "seed": seed}
        timed = pv.run_study(problem, (name, {"population": 50}), jobs=jobs, **options)
        arrival = np.median(timed[problem, name].first_hits) / 50
        share = arrival / allowed
        shown = f"{2 * np.exp(-((4 * share) ** 2)):8.3f}" if name == "mgssa" else ""
        print(f"{name:7} {allowed:7} {arrival:11.0f} {share:6.0%} {shown}")

# %% [markdown]
# MGSSA's leaders cannot hit a small target until $c$ is small, and $c$ depends only on the *share* of the
# run that has passed. Allow more iterations, and it arrives later.
#
# So for a salp swarm, "iterations to converge" says more about the schedule than about the search.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: mgssa-ex-share
#
# In our box, five diodes may have five times the total saturation current of one.
#
# Share the limit instead, giving each of $m$ diodes $1/m$ µA. How much of the difference between the
# models is left?
# ```
#
# ```{solution-start} mgssa-ex-share
# :class: dropdown
# ```

# %%
print("diodes  1 µA each  1 µA in all  optimum (mA)")
for m in (2, 5):
    each = problem.replace(diodes=m)
    shared = each.replace(saturation_current=(0, 1e-6 / m), name="shared")
    study = pv.run_study(
        [each, shared], "mgssa", runs=10, max_evaluations=100_000, seed=seed, jobs=jobs
    )
    before, after = 1e3 * study.summary()["mean"]
    print(f"{m:6} {before:10.2f} {after:12.2f} {1e3 * pv.certify(shared, 1e-2).upper:13.3f}")

# %% [markdown]
# The optimum barely moves, so whatever changes between the first two columns is the doing of the box and
# the optimiser. It says nothing about the cell.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: mgssa-ex-polish
#
# Does MGSSA end in a local minimum, or does it just run out of reach?
#
# Start SciPy's `least_squares`, which only goes downhill, from the end of a few runs.
# ```
#
# ```{solution-start} mgssa-ex-polish
# :class: dropdown
# ```

# %%
from scipy.optimize import least_squares

low, width = problem.lower, problem.upper - problem.lower  # work in the unit cube, on one scale
for run in range(4):
    end = pv.minimize(problem, "mgssa", max_evaluations=100_000, rng=seed + run)
    start = np.clip((end.x - low) / width, 1e-6, 1 - 1e-6)
    polished = least_squares(
        lambda z: problem.residuals(low + z * width), start, bounds=(1e-6, 1), x_scale="jac"
    )
    print(f"{1e3 * end.fun:.4f} mA -> {1e3 * np.sqrt(np.mean(polished.fun**2)):.4f} mA")
print(f"optimum: {1e3 * pv.certify(problem).upper:.4f} mA")

# %% [markdown]
# If a downhill method goes on to the optimum, the run was not trapped. It had stopped on the valley's
# slope, and the derivatives show the direction that random steps could not find.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: mgssa-ex-bic
#
# More diodes never fit worse, so the RMSE alone cannot choose a model.
#
# The Bayesian information criterion charges for each of the $p$ unknowns:
# $\mathrm{BIC} = 2N \ln \mathrm{RMSE} + p \ln N$. Which model does it choose?
# ```
#
# ```{solution-start} mgssa-ex-bic
# :class: dropdown
# ```

# %%
points, least = len(problem.curve), pv.certify(problem, diodes="any").lower
for m in (1, 2, 3, 4, 5):
    rmse = pv.certify(problem).upper if m == 1 else least  # the kindest case for more diodes
    print(f"diodes: {m}, BIC: {2 * points * np.log(rmse) + (3 + 2 * m) * np.log(points):.1f}")

# %% [markdown]
# The second diode gains too little to pay for its two unknowns, and the others gain nothing.
#
# So Section 4's choice of one diode for this cell is sound, though the paper's conclusion recommends
# adding diodes. The reason is economy, and not a better fit.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: mgssa-ex-printed
#
# Write $f_5$ with the printed exponent, $\sum |x_i + 0.5|^{0.2}$, as a `pv.Problem`.
#
# Compare one chain with four. How close must each coordinate be for the value to fall below 0.01?
# ```
#
# ```{solution-start} mgssa-ex-printed
# :class: dropdown
# ```

# %%
cusp = pv.Problem(lambda x: np.sum(np.abs(x + 0.5) ** 0.2), [(-100, 100)] * 30, name="cusp")
for chains in (1, 4):
    options = {"max_evaluations": 10_000, "population": 10, "chains": chains}
    values = [pv.minimize(cusp, "mgssa", rng=seed + run, **options).fun for run in range(2)]
    print(f"chains: {chains}, final values: {np.round(values, 1)}")
print(f"distance needed: {(0.01 / 30) ** 5:.0e}")
print(f"the leader's last reach: {100 * 2 * np.exp(-16):.0e}")

# %% [markdown]
# The distance needed is smaller than the gap between floating-point numbers near 0.5, and far smaller
# than any step that the schedule allows. With that exponent, the paper's level would be out of reach.
#
# ```{solution-end}
# ```
#
# ## Rerun it
#
# `pvrepro run mgssa --seed 7 -p runs 10` makes this page with another seed and more runs. `--profile full` makes the
# paper's 1,000 runs of each of its settings and 100 of each that we add, and repeats the searches for readings.
# That takes {doc}`hours <../reference/performance>`.

# %% tags=["remove-input"]
chapter.say(
    f"This page makes {runs:,} runs of each of the paper's settings, {more_runs:,} of those that the claims name, {most_runs:,} for "
    f"Figures 8 and 9, and {pool.size:,} for Table 2, which shows the first {min(pool.size, PAPER_RUNS):,}."
)
verdict = findings.verdict(cell, chapter.claims, diodes.finding(useful))
if not chapter.quick and iterations != PAPER_ITERATIONS:
    verdict.append(
        f"These runs have {iterations:,} iterations, not the paper's 1,000, so they do not test the paper."
    )
picture = figures.agreement(pool, sphere, cell, judged=not chapter.quick)
chapter.finish(verdict, figure=picture, gist=findings.gist(cell, chapter.claims))
