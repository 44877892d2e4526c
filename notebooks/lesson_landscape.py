# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 3. Why the fit is hard, and why it need not be
#
# Five parameters and a few dozen points sound like an easy problem. Yet paper after paper proposes a new
# optimiser for it. In this lesson we look at the landscape that they search.
#
# ## Goals
#
# By the end you can
#
# - explain the narrow valley in the RMSE, and straighten it;
# - fit a curve by the Gauss-Newton method;
# - say which parameters a curve determines, and how well;
# - decide whether the data justify a second diode;
# - say what a certificate of optimality proves, and what it does not.

# %% tags=["parameters"]
seed = 1  # decides the simulated noise
simulations = None  # noisy copies of the curve; None is 1,000, or 100 if quick
profile = "standard"  # quick, standard or full
jobs = None  # threads; None is one a core
scheduler = None  # the address of a Dask scheduler, to make any runs on a cluster
output_dir = None  # where to write tables and figures; None only shows them

# %% tags=["checks", "remove-input"]
from pvrepro.course.lesson import Lesson

chapter = Lesson(
    "lesson_landscape",
    seed=seed,
    profile=profile,
    jobs=jobs,
    scheduler=scheduler,
    output_dir=output_dir,
)
simulations = chapter.count(
    "simulations", simulations, quick=100, standard=1000, minimum=20, bytes_each=2_000
)

# %% tags=["remove-input"]
chapter.begin()

# %% [markdown]
# We use the field's favourite curve, the RTC France cell {cite:p}`easwarakhanthan1986`, and start with the
# implicit RMSE of {doc}`the last lesson <lesson_solving>`.
#
# A *problem* joins that curve and objective to a *box*: the lower and upper limit that the papers give
# each parameter.

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, stats

import pvrepro as pv

problem = pv.load_problem("rtc_france_single")
curve = problem.curve
best = pv.fit(problem).x  # photocurrent, saturation current, Rs, Rsh, ideality
print(f"The lowest RMSE is {1e3 * problem(best):.7f} mA")

# %% [markdown]
# ## Try it by hand
#
# Before any method, get a feel for the task. Set the height with the photocurrent, the flat top with the
# shunt, and then the knee. Can you get below 5 mA? Below 2?

# %% tags=["remove-input"]
from pvrepro.course.widgets.hand_fit import show_hand_fit

show_hand_fit(chapter)

# %% [markdown]
# You soon reach a point where moving any one slider makes things worse, though the optimum is far off.
#
# ## The valley
#
# In {doc}`the first lesson <lesson_circuit>`, the saturation current $I_0$ and the ideality $n$ could make up
# for each other.
#
# Let us hold the other three parameters at their best values, and map the RMSE over these two.

# %%
idealities, saturations = np.meshgrid(np.linspace(1, 2, 400), np.linspace(1e-9, 1e-6, 400))
points = np.tile(best, (idealities.size, 1))
points[:, 1], points[:, 4] = saturations.ravel(), idealities.ravel()
landscape = problem(points).reshape(idealities.shape)

print(f"Within ten times the lowest RMSE: {np.mean(landscape < 10 * problem(best)):.2%} of the map")


# %% tags=["hide-input"]
def map_of(x: np.ndarray, y: np.ndarray, rmse: np.ndarray, label: str, star: float) -> plt.Figure:
    """Shade the RMSE [A] over the ideality and one other parameter."""
    figure, ax = plt.subplots()
    shading = ax.pcolormesh(
        x,
        y,
        1e3 * rmse,
        norm="log",
        vmax=1e3 * min(rmse.max(), 10),
        cmap="cividis",
        rasterized=True,
    )
    figure.colorbar(shading, label="RMSE (mA)", extend="max")
    ax.plot(best[4], star, "*", color="white", markeredgecolor="black", markersize=13)
    ax.set(xlabel="Ideality", ylabel=label)
    ax.grid(False)
    return figure


figure = map_of(idealities, 1e6 * saturations, landscape, "Saturation current (µA)", 1e6 * best[1])
chapter.figure(
    "valley",
    figure,
    "The RMSE over two of the five parameters. The star is the optimum.",
    alt="A thin, curved, dark valley that crosses a bright map.",
    data=curve,
)

# %% [markdown]
# The good fits lie in a thin, bent valley, along which $V_{oc} \approx n (kT/q) \ln(I_{ph} / I_0)$ stays fixed.
#
# To either side the curve misses open circuit. Along the floor, only its knee changes.

# %% tags=["remove-input"]
from pvrepro.course.widgets.valley import show_valley

show_valley(chapter)

# %% [markdown]
# A search finds the valley quickly. But then nearly every step climbs a wall, and only a small step in just
# the right direction goes down.
#
# A run that stalls there looks as if it had found a local minimum. Usually it has only stopped moving.
#
# ## Straightening the valley
#
# The bend is of our own making. Solve the valley's equation for the *logarithm* of $I_0$:
#
# $$
# \ln I_0 \approx \ln I_{ph} - \frac{V_{oc}}{kT/q} \cdot \frac{1}{n}
# $$
#
# That is a straight line in $\ln I_0$ and $1/n$. The logarithm also keeps $I_0$ positive, and treats a
# nanoampere and a microampere alike. So we take the coordinates
# $\theta = (I_{ph},\ \ln I_0,\ R_s,\ 1/R_{sh},\ 1/n)$.
#
# We also know more than the RMSE: we know the error $r_i$ at each point, and how it responds to each
# parameter. Those slopes form the *Jacobian*, $J_{ij} = \partial r_i / \partial \theta_j$.


# %%
def errors_and_jacobian(theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the implicit error [A] of each point, and its slope in each coordinate."""
    i_ph, log_i_0, r_s, leak, steepness = theta
    junction = curve.voltage + curve.current * r_s
    exponent = junction / problem.series_thermal_voltage
    diode = np.exp(log_i_0) * np.expm1(steepness * exponent)
    growth = diode + np.exp(log_i_0)
    conductance = growth * steepness / problem.series_thermal_voltage + leak
    slopes = (
        np.ones(len(curve)),
        -diode,
        -conductance * curve.current,
        -junction,
        -growth * exponent,
    )
    return i_ph - diode - leak * junction - curve.current, np.column_stack(slopes)


# %% [markdown]
# After a step $\delta$, the errors are about $r + J \delta$. The *Gauss-Newton method* takes the step that
# makes those least, which is a problem of linear least squares, and repeats:
#
# $$
# \theta \leftarrow \theta - (J^T J)^{-1} J^T r
# $$ (lesson-landscape-gauss-newton)
#
# We start from a poor guess.

# %%
theta = np.array([0.74, np.log(1e-7), 0.01, 1 / 20, 1 / 1.3])
rmses = []
for step in range(8):
    errors, jacobian = errors_and_jacobian(theta)
    rmses.append(np.sqrt(np.mean(errors**2)))
    print(f"Step {step}: RMSE {1e3 * rmses[-1]:.7f} mA")
    theta -= np.linalg.lstsq(jacobian, errors)[0]

# %% tags=["remove-input"]
from pvrepro.replication.findings import Finding

reached = np.array(rmses) / problem(best)
chapter.say(
    Finding(
        "gauss-newton",
        reached[-1] < 1 + 1e-7,
        f"It has seven digits of the optimum after {np.argmax(reached < 1 + 1e-7)} steps. The papers' "
        "optimisers see only the RMSE, and are given tens of thousands of evaluations.",
        f"After {step} steps it is at {reached[-1]:.6g} times the optimum.",
        stochastic=False,
    )
)

# %% [markdown]
# From a worse guess the step can overshoot. The cure is to shorten it whenever the RMSE would rise, as the
# *Levenberg-Marquardt* method and `scipy.optimize.least_squares` do. A good first guess is better still,
# and the next idea needs no guess for three of the parameters.
#
# ## Removing the valley
#
# Look at the implicit equation again, with $U = V + I R_s$ and $a = n kT/q$:
#
# $$
# I = I_{ph} \cdot 1 - I_0 \cdot \left( e^{U / a} - 1 \right) - \frac{1}{R_{sh}} \cdot U
# $$
#
# The implicit RMSE puts the measured current into $U$. So if we fix $R_s$ and $n$, the right side is *linear*
# in $I_{ph}$, $I_0$ and $1 / R_{sh}$. Their best values then come from linear least squares,
# with no search at all {cite:p}`golub1973`.


# %%
def best_rmse(series: float, ideality: float) -> float:
    """Return the lowest RMSE [A] for this series resistance [Ω] and ideality."""
    junction = curve.voltage + curve.current * series
    diode = np.expm1(junction / (ideality * problem.series_thermal_voltage))
    columns = np.column_stack([np.ones(len(curve)), -diode / diode.max(), -junction])
    _, misfit = optimize.nnls(columns, curve.current)  # least squares with no negative parameter
    return misfit / np.sqrt(len(curve))


idealities, resistances = np.meshgrid(np.linspace(1, 2, 90), np.linspace(0, 0.08, 90))
projected = np.vectorize(best_rmse)(resistances, idealities)

# %% tags=["hide-input"]
figure = map_of(idealities, resistances, projected, "Series resistance (Ω)", best[2])
chapter.figure(
    "projected",
    figure,
    "The RMSE when the other three parameters always take their best values.",
    alt="One wide, straight valley with the optimum at its centre.",
    data=curve,
)

# %% [markdown]
# Five dimensions have become two, and what is left of the valley is wide and straight. A general-purpose
# local method now walks down it.

# %%
walk = optimize.minimize(lambda x: best_rmse(*x), [0.07, 1.9], method="Nelder-Mead", tol=1e-9)
print(f"RMSE {1e3 * walk.fun:.7f} mA after {walk.nfev} evaluations")

# %% [markdown]
# `pv.fit` joins the two ideas: linear least squares finds its starts, and damped Gauss-Newton steps finish.
#
# ## What the data determine
#
# The valley is more than a nuisance for optimisers. It says that the *data* can hardly tell some sets of
# parameters apart. A parameter that they pin down is called *identifiable*.
#
# To see it, we pretend that the fitted model is the truth. We simulate many measurements of it, with noise
# like the real curve's, and fit each one. For these fits we use the exact RMSE.

# %%
simulations = simulations or 1000
rng = np.random.default_rng(seed)
fitted = pv.fit(curve)
truth = fitted.model
noise = fitted.rmse * np.sqrt(len(curve) / (len(curve) - 5))  # five parameters absorbed some


def simulate(model: pv.DiodeModel, noise: float, voltage: np.ndarray = curve.voltage) -> pv.Curve:
    current = model.current(voltage) + rng.normal(0, noise, voltage.size)
    return replace(curve, voltage=voltage, current=current, simulated=True)


copies = pv.fit([simulate(truth, noise) for _ in range(simulations)])
cloud = pd.DataFrame(copy.model.to_pvlib() | {"ideality": copy.ideality} for copy in copies)

# %% tags=["hide-input"]
figure, (left, right) = plt.subplots(1, 2)
for ax, name, scale, label in (
    (left, "saturation_current", 1e6, "Saturation current (µA)"),
    (right, "resistance_series", 1e3, "Series resistance (mΩ)"),
):
    ax.plot(cloud.ideality, scale * cloud[name], ".", alpha=0.4, label="A fit to simulated data")
    ax.plot(fitted.ideality, scale * getattr(truth, name), "k*", markersize=11, label="The truth")
    ax.set(xlabel="Ideality", ylabel=label)
figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=2)
chapter.figure(
    "cloud",
    figure,
    "Fits to many simulated measurements of one cell.",
    alt="Two narrow, slanted clouds of points: the errors of the parameters move together.",
)

# %% [markdown]
# The fits spread out along the valley. Each is the exact optimum for its own noise, so no optimiser could
# narrow this cloud.
#
# ## Uncertainty
#
# In practice we have one curve and no cloud. But {eq}`lesson-landscape-gauss-newton` says how errors in the
# data move the parameters, and the errors that remain say how large the noise is. Together they give each
# parameter's *standard error*, the SD that its cloud would have:
#
# $$
# \text{SE}_j = s \sqrt{\left[ (J^T J)^{-1} \right]_{jj}}, \qquad s^2 = \frac{1}{N - 5} \sum_i r_i^2
# $$ (lesson-landscape-standard-error)
#
# The truth lies within about two standard errors, 95 times in 100. `fit` reports
# {doc}`a refinement <../reference/fitting>` that does not need all points to be equally noisy.

# %%
spread = pd.DataFrame(
    {
        "Parameter": name,
        "Value": estimate.value,
        "Unit": estimate.unit,
        "Standard error (%)": 100 * estimate.standard_error / estimate.value,
        "Simulated spread (%)": 100 * cloud[name].std() / estimate.value,
    }
    for name, estimate in fitted.parameters.items()
)

# %% tags=["remove-input"]
chapter.table(
    "uncertainty",
    spread,
    "The standard errors from the measured curve, beside the standard deviations of the simulated fits.",
    formats={"Standard error (%)": ".2g", "Simulated spread (%)": ".2g"},
    data=curve,
)
relative = spread.set_index("Parameter")["Standard error (%)"]
loose = relative[["saturation_current", "resistance_shunt"]]
chapter.say(
    Finding(
        "determined",
        loose.min() > 10 * relative["photocurrent"],
        f"The photocurrent is known to {relative['photocurrent']:.1g} %, but the saturation current "
        f"only to {loose.iloc[0]:.0f} % and the shunt to {loose.iloc[1]:.0f} %.",
        "On this curve the photocurrent is not known much better than the other parameters.",
        stochastic=False,
    )
)

# %% [markdown]
# Papers print all of them to five digits or more, which serves to check the arithmetic and says nothing
# more about the cell.
#
# ## When is a second diode justified?
#
# A second diode can be switched off, so it never makes the best fit worse. A lower RMSE therefore proves
# nothing: two more parameters will always absorb some noise.
#
# The question is whether they gain *more* than noise would give them. We can find that out by fitting two
# diodes to simulated curves that we know to have only one.

# %%
one, two = (pv.load_problem(f"rtc_france_{size}", "exact") for size in ("single", "double"))


def gain(data: pv.Curve) -> float:
    """Return the share of the RMSE that a second diode removes, in the papers' box."""
    return 1 - pv.fit(two.replace(curve=data)).rmse / pv.fit(one.replace(curve=data)).rmse


by_chance = np.array([gain(simulate(truth, noise)) for _ in range(simulations // 5)])
observed = gain(curve)
p = (1 + np.sum(by_chance >= observed)) / (1 + by_chance.size)

# %% tags=["hide-input"]
figure, ax = plt.subplots()
ax.hist(100 * by_chance, bins=30, label="Simulated curves with one diode")
ax.axvline(100 * observed, color="black", linestyle="--", label="The measured curve")
ax.set(xlabel="RMSE removed by a second diode (%)", ylabel="Curves")
ax.legend()
chapter.figure(
    "second-diode",
    figure,
    "What a second diode gains on the measured curve, and what it gains from simulated noise alone.",
    alt="A histogram of small gains with a long tail, and a line at the gain on the measured curve.",
    data=curve,
)

# %% tags=["remove-input"]
chances = (
    f"The second diode removes {100 * observed:.1f} % of the RMSE. Noise alone does as much with a "
    f"probability of about {p:.2g}."
)
chapter.say(
    Finding(
        "second-diode",
        p > 0.05,
        f"{chances} At the usual level of 0.05, this curve does not justify a second diode.",
        f"{chances} In this run that is below the usual 0.05, which speaks for a second diode.",
    )
)

# %% [markdown]
# Real cells do have more than one kind of recombination. To see it takes more points, less noise, or
# {doc}`a curve measured in the dark <lesson_diagnosis>`.
#
# ## The certificate
#
# One doubt remains. A search reports the best point that it saw, and a better one might hide elsewhere.
#
# *Branch and bound* settles that. It splits the box into pieces, and computes for each a value below which the
# RMSE cannot go there. A piece whose bound is above the best fit so far is thrown away, and the rest are split again.
#
# We return to the implicit RMSE, whose linear form above gives the simplest bounds.

# %%
certificate = pv.certify(problem, rtol=1e-6)
print(f"No point of the box has an implicit RMSE below {1e3 * certificate.lower:.8f} mA")
print(f"One point has an implicit RMSE of              {1e3 * certificate.upper:.8f} mA")
print(f"The proof looked at {certificate.boxes} pieces")

# %% [markdown]
# A published implicit RMSE below that bound, for this curve and box, must be a mistake. {doc}`certificate` gives the proof.
#
# The certificate is about arithmetic. It does not say that the model is right, or that the parameters are well determined.
#
# ## Exercises
#
# ```{exercise}
# :label: lesson-landscape-ex-temperature
#
# Suppose the thermometer was wrong by 10 °C. What happens to the best RMSE, and to the ideality? Can a curve
# reveal its own temperature?
#
# Store the idealities that `pv.fit` finds for 23, 33 and 43 °C as `found_idealities`.
# ```
#
# ```{solution-start} lesson-landscape-ex-temperature
# :class: dropdown
# ```
#
# The model contains only the product $nT$. The ideality absorbs the error completely, so the fit gives no warning.

# %%
found_idealities = []
for celsius in (23, 33, 43):
    result = pv.fit(replace(curve, temperature=celsius))
    found_idealities.append(result.ideality)
    print(f"{celsius} °C: RMSE {1e3 * result.rmse:.7f} mA, ideality {result.ideality:.4f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: lesson-landscape-ex-range
#
# Fit only the points below 0.5 V, and then only those above 0.35 V. Before you run it, say which resistance
# suffers in each case.
#
# Store the width of the 95 % interval of $R_s$ in each case, in Ω, as `series_widths`. A fit's
# `parameters["resistance_series"]` has the interval's ends, `low` and `high`.
# ```
#
# ```{solution-start} lesson-landscape-ex-range
# :class: dropdown
# ```
#
# The series resistance is read from the steep side, and the shunt from the flat top. Compare their
# 95 % intervals.

# %%
series_widths = []
for label, kept in ("Below 0.5 V", curve.voltage < 0.5), ("Above 0.35 V", curve.voltage > 0.35):
    found = pv.fit(pv.Curve(curve.voltage[kept], curve.current[kept])).parameters
    series, shunt = found["resistance_series"], found["resistance_shunt"]
    series_widths.append(series.high - series.low)
    print(f"{label}: Rs {series.low:.4f} to {series.high:.4f} Ω", end=", ")
    print(f"Rsh {shunt.low:.0f} to {shunt.high:.0f} Ω")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: lesson-landscape-ex-errors
#
# Apply {eq}`lesson-landscape-standard-error` at the `theta` that Gauss-Newton found. The same matrix
# $C = s^2 (J^T J)^{-1}$ gives the correlation of two parameters, $C_{jk} / \sqrt{C_{jj} C_{kk}}$. What does that
# of $\ln I_0$ and $1/n$ say about the valley?
#
# Store the five standard errors as `standard_errors`, and that correlation as `correlation`.
# ```
#
# ```{solution-start} lesson-landscape-ex-errors
# :class: dropdown
# ```
#
# A correlation so near $-1$ means that the data fix one combination of the two, which is $V_{oc}$, far
# better than either. The standard error of $\ln I_0$ is the *relative* error of $I_0$.

# %%
errors, jacobian = errors_and_jacobian(theta)
covariance = errors @ errors / (len(curve) - 5) * np.linalg.inv(jacobian.T @ jacobian)
standard_errors = np.sqrt(np.diag(covariance))
correlation = covariance[1, 4] / (standard_errors[1] * standard_errors[4])
print(f"Standard errors {standard_errors.round(5)}, correlation {correlation:.5f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: lesson-landscape-ex-detect
#
# Take the two-diode fit `pv.fit(two).model` as the truth, and simulate it 40 times with each of 1, 0.3 and
# 0.1 mA of noise. When does the second diode show?
#
# Decide by the textbook F test at 5 %. With the sums of squares $S_1$ and $S_2$ of the two fits, its ratio is
# $F = \frac{(S_1 - S_2) / 2}{S_2 / (N - 7)}$, and `stats.f.sf(F, 2, N - 7)` is its $p$.
#
# Store the three shares of curves in which it shows, each between 0 and 1, as `shares_seen`.
# ```
#
# ```{solution-start} lesson-landscape-ex-detect
# :class: dropdown
# ```
#
# $F$ is the gain for each new parameter, over the noise's variance. The test is only a rough guide for this
# model, since a diode that is switched off has no ideality.

# %%
two_diode_truth, left_over = pv.fit(two).model, len(curve) - 7
shares_seen = []
for level in (1e-3, 3e-4, 1e-4):
    gains = np.array([gain(simulate(two_diode_truth, level)) for _ in range(40)])
    f_ratio = ((1 - gains) ** -2 - 1) * left_over / 2
    shares_seen.append(np.mean(stats.f.sf(f_ratio, 2, left_over) < 0.05))
    print(f"Simulated noise of {1e3 * level:g} mA: seen in {shares_seen[-1]:.0%} of the curves")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["remove-input"]
chapter.finish()
