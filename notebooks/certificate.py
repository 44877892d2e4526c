# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How good can a fit be?
#
# ## Overview
#
# Papers on PV parameter estimation compete for the lowest RMSE on the same two curves. A search can
# show that a value is reachable. It can never show that nothing lower exists.
#
# Here we find the best fit without random numbers, and prove that no parameters within the papers'
# limits (their *box*) do better. The proof covers both kinds of RMSE, and any number of diodes.
# Then we ask how well that fit fixes the parameters.
#
# To hold a paper's table against these optima, see {doc}`check_result`.

# %% tags=["remove-input"]
from pvrepro.report.summary import reserve_summary

reserve_summary()

# %% [markdown]
# The seed decides only the simulated noise and one exercise.

# %% tags=["parameters"]
seed = 1  # decides the simulated noise
profile = "standard"  # quick, standard or full
jobs = None  # not used: a batch of fits takes every core
scheduler = None  # not used: this chapter makes no study
output_dir = None  # where to write tables and figures; None only shows them
runs = None  # simulated curves for each kind of noise; None is 1,000, or 100 if quick, or 10,000 if full

# %% tags=["checks", "hide-input"]
from pvrepro.report.chapter import Chapter

chapter = Chapter(
    "certificate", seed=seed, profile=profile, jobs=jobs, scheduler=scheduler, output_dir=output_dir
)
runs = chapter.count(
    "runs", runs, quick=100, standard=1000, full=10_000, minimum=10, bytes_each=20_000
)

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection

import pvrepro as pv
from pvrepro._typing import Floats
from pvrepro.fitting import descent, multistart
from pvrepro.fitting.certificate import branching, exact_bound, implicit_bound
from pvrepro.fitting.certificate.concave import concave_bound
from pvrepro.fitting.certificate.relaxation import Relaxation
from pvrepro.fitting.optimum import optimum
from pvrepro.replication.findings import Finding
from pvrepro.replication.printed import published_table
from pvrepro.report.listing import show_source
from pvrepro.report.style import (
    BLACK,
    BLUE,
    RED,
    legend_below,
    new_figure,
    series_style,
    tidy_log_axis,
)

TITLES = {
    "rtc_france_single": "RTC France, one diode",
    "pwp201_single": "PWP201, one diode",
    "rtc_france_double": "RTC France, two diodes",
    "pwp201_double": "PWP201, two diodes",
}
SYMBOLS = {
    "photocurrent": "I_ph",
    "saturation_current": "I_0",
    "resistance_series": "R_s",
    "resistance_shunt": "R_sh",
    "nNsVth": "a",
    "ideality": "n",
}
problems = {name: pv.load_problem(name) for name in TITLES}
cell = pv.load_curve("rtc_france")

# %% [markdown]
# ## Finding the best fit
#
# Write $G = 1/R_{sh}$ for the shunt's conductance, and $b_j = 1/(n_j N_s V_t)$ for the steepness of
# diode $j$ of $m$, where $V_t$ is the thermal voltage ({doc}`lesson_circuit`). At the measured point
# $(V_i, I_i)$ the junction has the voltage $u_i = V_i + I_i R_s$, and the *implicit* residual is
#
# $$
# \begin{aligned}
# r_i = I_{ph} &- G u_i - I_i \\
# &- \sum_{j=1}^{m} I_{0j} \left( e^{b_j u_i} - 1 \right)
# \end{aligned}
# $$ (certificate-residual)
#
# For $N$ points, the RMSE is $\lVert r \rVert / \sqrt{N}$.
#
# Now fix $R_s$ and each $b_j$. What remains is *linear* in $I_{ph}$, $G$ and the $I_{0j}$, so a small
# least-squares solve gives their best values, limits included. Only $1 + m$ dimensions are left to
# search. This is variable projection {cite:p}`golub1973`.
#
# `fit` searches them in three steps.
#
# 1. It tries a coarse grid in $R_s$ and $\ln b$, scaled to the curve's own volts and amperes.
# 2. From the best point of each band of $b$, it takes Gauss-Newton steps within a trust region, and
#    solves for the linear parameters after each. A descent that heads for a known minimum stops early.
# 3. It adds one diode at a time, tries it at many values of $b$, and then moves each diode again.
#    The simpler fit stays a candidate, so more diodes never fit worse.
#
# The *exact* objective solves the circuit's equation for the current. To first order, its residual
# is $r_i$ divided by $1 + R_s g_i$, where $g_i$ is the conductance of the shunt and diodes together.
# So the same steps serve, with weights that are renewed as the fit moves.

# %%
print(pv.fit(cell, objective="implicit"))

# %% tags=["remove-input"]
show_source(multistart.Multistart, descent.descend)

# %% [markdown]
# ## Proving that nothing is better
#
# A good search is still only a search. For a proof we use *branch and bound*.
#
# A **tile** is a sub-box: a range of $R_s$ and of each $b_j$, with the linear parameters free within their
# limits. Suppose that we can put a lower bound on the RMSE in any tile. Then we start with the whole
# box, and keep halving the tiles whose bound is still below the best fit in hand.
#
# The tiles always cover the box, so the least of their bounds holds for all of it. There is one
# shortcut: diodes with equal limits can swap places, so we keep only the tiles in which they can
# be in order of $b$.
#
# Everything rests on that bound. Steps 1 to 5 give it for the implicit RMSE, and steps 6 to 8 carry
# it over to the exact one.
#
# We assume that no parameter is negative, and that each $b_j$ is
# positive and finite. Let $\rho$ be $\lVert r \rVert$ at the best fit in hand. Points that are worse
# than it need no bound, so from here on $\lVert r \rVert \le \rho$.
#
# ### Step 1: the diodes carry a limited current
#
# Let $h$ and $l$ be the points with the highest and the lowest $u$ in the middle of the tile. For
# each diode, define
#
# $$
# c = I_0 \, e^{b u_h}, \qquad E_i = e^{b (u_i - u_h)}
# $$
#
# So $c E_i = I_0 e^{b u_i}$. Across a tile, $I_0$ may vary by many powers of ten, but $c$ is a
# current of ordinary size. To prove that, subtract two residuals, with $\Delta = u_h - u_l$:
#
# $$
# \begin{aligned}
# G \Delta &+ \sum_j c_j \left( 1 - e^{-b_j \Delta} \right) \\
# &= I_l - I_h + r_l - r_h
# \end{aligned}
# $$
#
# Since $r_l - r_h \le \sqrt{2} \, \rho$, the right side is at most
# $B = \max(I_l - I_h, 0) + 1.5 \rho$.
#
# Let $\Delta^-$ and $b_j^-$ be the least values in the tile. If $\Delta^- \le 0$ we claim nothing,
# and halve the tile. Otherwise no term on the left is negative, and together they are at most $B$:
#
# $$
# \begin{gathered}
# G \le \frac{B}{\Delta^-}, \qquad \sum_j \frac{c_j}{C_j} \le 1, \\
# C_j = \frac{B}{1 - e^{-b_j^- \Delta^-}}
# \end{gathered}
# $$ (certificate-caps)
#
# The box's own limits on $G$ and $I_0$ apply too, where they are tighter.
#
# ### Step 2: any vector gives a bound
#
# For every vector $y$, the Cauchy-Schwarz inequality says that
#
# $$
# \lVert r \rVert \ge \frac{y \cdot r}{\lVert y \rVert}
# $$ (certificate-dual)
#
# It is enough, then, to bound $y \cdot r$ from below. A poor $y$ gives a weak bound, but never a
# false one.
#
# ### Step 3: the linear parameters go to their limits
#
# The box limits $I_0$, while step 1 limits $c$. To use both, add a *virtual* point, marked $*$, with
# no voltage and no current, so that $u_* = 0$. There $c E_*$ is the saturation current, so we may add
# any multiple $\mu_j$ of $I_{0j} - c_j E_{j*} = 0$. With sums over the measured points,
#
# $$
# \begin{aligned}
# y \cdot r = {} & I_{ph} \sum y_i - G \sum y_i u_i - \sum y_i I_i \\
# & + \sum_j I_{0j} \left( \mu_j + \sum y_i \right) - \sum_j c_j \psi_j
# \end{aligned}
# $$ (certificate-lagrangian)
#
# where
#
# $$
# \psi_j(R_s, b_j) = \mu_j E_{j*} + \sum y_i E_{ji}
# $$
#
# We bound each term alone. Those in $I_{ph}$, $G$ and $I_{0j}$ are least at an end of that
# parameter's range, and $\sum y_i u_i$ is greatest at an end of the range of $R_s$.
#
# By {eq}`certificate-caps`, the last sum is at most the greatest $C_j \max(\psi_j, 0)$. It remains to
# bound $\psi_j$ from above.
#
# ### Step 4: a smooth function stays near its corners
#
# On an interval of width $w$, a function with $-f'' \le M$ exceeds its chord by at most
# $M w^2 / 8$, for $M \ge 0$. Use this along $b$, and then along $R_s$:
#
# $$
# \psi \le \max_{\text{corners}} \psi + \frac{w_b^2 M_b + w_R^2 M_R}{8}
# $$ (certificate-corners)
#
# With $d_i = u_i - u_h$, and the virtual point in the sums with $y_* = \mu$, the two curvatures are
#
# $$
# \begin{aligned}
# \partial_b^2 \psi &= \sum y_i \, d_i^2 \, E_i \\
# \partial_{R_s}^2 \psi &= \sum y_i \, b^2 (I_i - I_h)^2 E_i
# \end{aligned}
# $$
#
# The exponent $b \, d_i$ is linear in $b$ and in $R_s$ separately, so $E_i$ takes its least and
# greatest values at corners. Giving each factor its worst value, according to the sign of $y_i$,
# yields $M_b$ and $M_R$. In exact arithmetic, this completes the proof.
#
# The loss in {eq}`certificate-corners` falls with the *square* of the tile's size. That is why few
# tiles are needed.
#
# ### Step 5: rounding
#
# The computer does not have exact arithmetic. The proof assumes this, and no more:
#
# - Addition, subtraction, multiplication, division and the square root follow IEEE 754 in double
#   precision, rounded to nearest, and the compiler does not reorder them.
# - `exp` and `expm1` err by at most 8 units in the last place. No standard guarantees this; common
#   maths libraries aim at 1.
# - The problem is the one in memory: the voltages, currents, limits and $N_s V_t$ are the
#   double-precision numbers that it holds, taken as exact.
#
# The data are scaled by powers of two, which is exact. The limits of $G$ and $b$ are rounded
# outwards, and the limits of step 1 are widened by a relative $2^{-30}$.
#
# With $\varepsilon = 2^{-52}$, a sum of $N$ products errs by at most about $N \varepsilon / 2$ times
# the sum of its terms' magnitudes. We move every sum to the safe side by
# more than $(N + 6m + 128) \, \varepsilon$ times that magnitude.
#
# Each $E_i$ also inherits the error of its exponent. For that we allow a further relative
# $8 \varepsilon b \, (\lvert V_i - V_h \rvert + R_s \lvert I_i - I_h \rvert)$. An absolute
# $10^{-150}$ covers underflow, and a tile in which anything overflows gets the bound zero.
#
# The *upper* bound needs no such care. It is the RMSE of a point that anyone can check, computed in
# the ordinary way. None of this is a machine-checked proof: the code, below, may have faults. Its
# tests look for points that beat the bounds, and compare them with RMSEs of 50 digits.
#
# ### Choosing the vector
#
# The best $y$ is the residual of an easier problem, in which each diode may be any non-negative
# mixture of the four diodes at its corners. That is one more linear least-squares solve.
#
# We never trust that solver. It only proposes $y$ and $\mu$, and steps 2 to 5 hold for any values.

# %% tags=["remove-input"]
show_source(implicit_bound.tabulate, implicit_bound.least_value, branching.branch_and_bound)

# %% [markdown]
# The figure shows the bound at work. Far from the optimum, one large tile is dismissed at once.
# Small tiles are needed only close to it.


# %% tags=["hide-input"]
def dismissed_tiles(problem: pv.DiodeProblem, rtol: float) -> Floats:
    """Halve tiles until every bound is within rtol of the optimum; return their (Rs, n) ranges."""
    best = optimum(problem)
    relaxation = Relaxation(problem, best.x, best.fun)
    tiles, done = relaxation.root[None], []
    while len(tiles):
        bounds, sides = relaxation.bound(tiles, np.tile(relaxation.state, (len(tiles), 1)))
        is_open = bounds < best.fun * (1 - rtol)
        done.append(tiles[~is_open])
        tiles = branching.halve(tiles[is_open], sides[is_open])
    series, rates = relaxation.in_units(np.concatenate(done)).transpose(2, 0, 1)
    return np.stack([series, 1 / (rates * problem.series_thermal_voltage)], axis=-1)


single = problems["rtc_france_single"]
leaves = dismissed_tiles(single, 1e-6)
outlines = [[(r0, n0), (r1, n0), (r1, n1), (r0, n1)] for (r0, n0), (r1, n1) in leaves]
series, ideality = optimum(single).x[[2, 4]]

figure, axes = new_figure(1, 2)
for ax in axes:
    ax.add_collection(PolyCollection(outlines, facecolors=(BLUE, 0.08), edgecolors=BLUE, lw=0.7))
    ax.plot(series, ideality, "*", color=RED, markersize=9, label="Optimum")
    ax.set(xlabel="Series resistance (Ω)", ylabel="Ideality")
    ax.grid(False)
axes[0].set(title="The whole box", xlim=single.bounds[2], ylim=single.bounds[4])
axes[1].set(
    title="Near the optimum",
    xlim=(series - 0.004, series + 0.004),
    ylim=(ideality - 0.04, ideality + 0.04),
)
legend_below(figure)
chapter.figure(
    "tiles",
    figure,
    f"The {len(leaves)} tiles that prove the optimum of RTC France with one diode. In each, the "
    "RMSE is bounded to within a relative 10⁻⁶ of the optimum, or above it.",
    alt="Rectangles that cover the plane of series resistance and ideality, and shrink towards the optimum.",
    data=single,
)

# %% [markdown]
# ## The exact RMSE
#
# The exact residual $e$ is the model's current less the measured one. It is linear in no parameter,
# so step 3 does not apply to it. But it is an implicit residual in disguise.
#
# From here on $\rho$ is $\lVert e \rVert$ at the best fit in hand, and we bound only points with
# $\lVert e \rVert \le \rho$.
#
# ### Step 6: measure from the best fit
#
# Call the best fit's currents $\hat I$, and its residual $\hat e$. Any other model has the currents
# $\hat I + \delta$, so that $e = \hat e + \delta$ and $\lVert \delta \rVert \le D = 2 \rho$.
#
# Take that model's *implicit* residual $r$ on the curve $(V, \hat I)$. Its own currents make
# {eq}`certificate-residual` zero, and subtracting the two equations gives, with no approximation,
#
# $$
# \begin{gathered}
# r_i = s_i \, \delta_i, \\
# s_i = 1 + R_s G + R_s \sum_j b_j c_j E_{ji} \, \varphi(b_j R_s \delta_i)
# \end{gathered}
# $$ (certificate-factor)
#
# where $\varphi(z) = (e^z - 1)/z$. The *factor* $s_i$ is at least 1. With $\hat I = I$, this is why an
# exact RMSE is never above the implicit one.
#
# Step 1 still holds, now applied to the model's own points, whose junction voltages are within
# $R_s D$ of ours. So put $D$ for $\rho$ in $B$, take $1.5 R_s D$ from $\Delta^-$, and multiply each
# $C_j$ by $e^{b_j R_s D}$, with the tile's greatest $R_s$ and $b_j$. Steps 3 to 5 then bound
# $y \cdot r$ as before.
#
# ### Step 7: pin down the factors
#
# The caps on $G$ and $c_j$ limit each $s_i$, but only roughly. The curve itself knows more: $s_i - 1$
# is $R_s$ times a slope, and a slope is nearly a weighted sum of currents.
#
# So choose weights $v$ for point $i$, and write
#
# $$
# s_i - 1 = (s_i - 1 + v \cdot r) - v \cdot r
# $$
#
# Once $\varphi$ is replaced by its least or greatest value, the bracket is linear in $I_{ph}$, $G$ and
# the $c_j$. Steps 3 and 4 bound it from both sides. The last term is at most
# $D \, (\sum_l v_l^2 s_l^2)^{1/2}$ in size, where the rough limits serve for $s_l$.
#
# The bracket has one new term, $b E_i$. It departs from the linear blend of its four corners by at
# most $w_b (E_i^+ - E_i^-) / 4$, for the tile's greatest and least $E_i$, plus $b$ times the curvature
# term of step 4 for $E_i$ alone. So its corners can join those of $\psi$, at a loss of second order.
#
# This gives $s_i^- \le s_i \le s_i^+$. If the two cross, the tile holds no point as good as ours.
#
# A ridge regression proposes weights that make the bracket almost constant. Like $y$, they need no
# trust. On a long curve, neighbouring points share a weight, so the work grows as $N$ and not $N^2$.
#
# ### Step 8: complete the square
#
# Suppose that step 3 has shown $y \cdot r \ge L$. Let $q_i = y_i s_i - \hat e_i$. Then
# $y \cdot r = (q + \hat e) \cdot \delta$, and so
#
# $$
# \lVert e \rVert^2 = \lVert \hat e \rVert^2 + 2 \, y \cdot r - \lVert q \rVert^2 + \lVert \delta - q \rVert^2
# $$
#
# Each $q_i^2$ is greatest at $s_i^-$ or $s_i^+$. With $Q^2$ for the sum of those greatest values,
#
# $$
# \begin{gathered}
# \lVert e \rVert^2 \ge F = \lVert \hat e \rVert^2 + 2 L - Q^2, \\
# \lVert \delta \rVert \le Q + \sqrt{\rho^2 - F}
# \end{gathered}
# $$ (certificate-exact)
#
# The first line is our bound. The second is a smaller $D$, which the tile's halves inherit. A smaller
# $D$ narrows the factors, and narrower factors shrink $D$ again.
#
# Near the optimum we can choose $y_i$ close to $\hat e_i / s_i$. Then $q$ is small, and the loss
# $Q^2$ is of second order. Rounding is treated as in step 5.
#
# ### Two limits of the first tile
#
# The junction's voltage rises with $V$. So $R_s$ is at most the rise of $V$ between two points over
# the fall of the model's current, which is within $\sqrt 2 \rho$ of the measured fall.
#
# Some papers let the ideality start at 0, which makes $b$ infinite. But at a voltage $V_i > 0$ where
# $I_i > \rho$, no diode can carry all of $I_{ph}$. So $b \le \ln(1 + I_{ph} / I_0) / V_i$, which is
# finite if the box keeps $I_0$ above 0. This limit serves both objectives.

# %% tags=["remove-input"]
show_source(exact_bound.enclose_factors, exact_bound.least_length)

# %% [markdown]
# ## The certified optima
#
# We certify the four benchmark problems, in the boxes that most papers use. The *gap* is
# $1 - \text{lower} / \text{upper}$. The count of tiles (`boxes`) includes those that were halved.

# %%
certificates = {name: pv.certify(problem, rtol=1e-6) for name, problem in problems.items()}
exact = {name: pv.certify(problem, objective="exact") for name, problem in problems.items()}
print(certificates["rtc_france_single"])
print(exact["rtc_france_single"])

# %% tags=["hide-input"]
proofs = [(name, kind[name]) for kind in (certificates, exact) for name in TITLES]
rows = [
    {
        "Problem": TITLES[name],
        "Objective": certificate.problem.objective,
        "Optimum (mA)": 1e3 * certificate.upper,
        "Gap": certificate.gap,
        "Tiles": certificate.boxes,
    }
    for name, certificate in proofs
]
chapter.table(
    "proofs",
    pd.DataFrame(rows),
    "The least RMSE in the usual boxes, and the gap to its proven lower bound.",
    data=list(problems.values()),
    formats={"Optimum (mA)": ".6f", "Gap": ".1e", "Tiles": ",d"},
    note=" ".join(
        f"{TITLES[name].split(',')[0]}: "
        + ", ".join(
            f"{symbol} from {low:g} to {high:g}{unit}"
            for symbol, unit, (low, high) in zip(
                ["$I_{ph}$", "$I_0$", "$R_s$", "$R_{sh}$", "$n$"],
                [" A", " A", " Ω", " Ω", ""],
                problems[name].bounds,
                strict=True,
            )
        )
        + "."
        for name in ("rtc_france_single", "pwp201_single")
    )
    + " PWP201's $n$ is that of all its cells together.",
)
rows = [
    {
        "Problem": TITLES[name],
        "Lower (A)": certificate.lower,
        "Upper (A)": certificate.upper,
        "Gap": certificate.gap,
        "Tiles": certificate.boxes,
        "Exact, best known (A)": exact[name].upper,
    }
    for name, certificate in certificates.items()
]
chapter.table(
    "optima",
    pd.DataFrame(rows),
    "Both bounds on the implicit RMSE to nine digits, and the exact optimum beside them.",
    data=list(problems.values()),
    formats={"Lower (A)": ".8e", "Upper (A)": ".8e", "Gap": ".1e", "Exact, best known (A)": ".8e"},
    collapsed=True,
)

figure, axes = new_figure(1, 2, sharey=True)
for ax, title, kind in zip(axes, ("Implicit", "Exact"), (certificates, exact), strict=True):
    for index, (name, certificate) in enumerate(kind.items()):
        boxes, lower, upper = certificate.history.T
        ax.loglog(boxes, 1 - lower / upper, label=TITLES[name], **series_style(index))
    ax.set(title=title, xlabel="Tiles bounded")
    tidy_log_axis(ax.xaxis)
    tidy_log_axis(ax.yaxis)
axes[0].set(ylabel="Gap")
legend_below(figure, columns=2)
chapter.figure(
    "gaps",
    figure,
    "The gap stays at one while any tile has the bound zero. After that, each digit is cheap.",
    alt="The gap of each problem stays near one, and then falls steeply with the number of tiles.",
    data=list(problems.values()),
)

needle = certificates["pwp201_double"]
cells_of_module = pv.load_curve("pwp201").cells_in_series
chapter.say(
    "An optimum need not be physical. The best two-diode fit of PWP201 has a diode with "
    f"$I_0$ = {needle.x[1]:.1e} A and an ideality of {needle.x[5] / cells_of_module:.2f} a cell, "
    "where a real junction has about 1 to 2. A search that draws $I_0$ evenly from its range will "
    "hardly ever land on this needle. The projection has no such trouble, since it solves for $I_0$."
)

# %% [markdown]
# ### How many diodes can a curve use?
#
# The bound of step 3 is linear in $c$. So it holds just as well when *several* diodes share one range
# of $b$, with $c$ and $I_0$ as their totals.
#
# Cut the range of the ideality into thin slices, give each slice a diode, and branch on $R_s$ alone.
# More slices do not weaken the bound, since step 3 loses only the greatest of their terms. Those that
# lose most are cut finer as the search goes on.
#
# The result bounds every model whose diodes lie in that range, however many it has. Two equal diodes
# are one with twice the $I_0$, so the box's cap on $I_0$ no longer means anything.

# %%
ranges = {
    "RTC France, 1 to 2": single,
    "PWP201, 1 to 2 a cell": problems["pwp201_single"].replace(ideality=(36, 72)),
    "PWP201, 1 to 50 a module": problems["pwp201_single"],
}
unlimited = {
    (title, objective): pv.certify(problem, objective=objective, diodes="any")
    for title, problem in ranges.items()
    for objective in ("implicit", "exact")
}
print(unlimited["RTC France, 1 to 2", "exact"])

# %% tags=["hide-input"]
rows = [
    (*key, 1e3 * proof.upper, proof.problem.diodes, proof.gap, proof.boxes)
    for key, proof in unlimited.items()
]
columns = [
    "Curve and ideality",
    "Objective",
    "Optimum (mA)",
    "Diodes that reach it",
    "Gap",
    "Tiles",
]
chapter.table(
    "any-diodes",
    pd.DataFrame(rows, columns=columns),
    "The least RMSE with any number of diodes. The other limits are those of the usual boxes.",
    data=list(ranges.values()),
    formats={"Optimum (mA)": ".6f", "Gap": ".1e"},
)
needed = [proof.problem.diodes if proof.certified else None for proof in unlimited.values()]
enough = Finding(
    "enough-diodes",
    needed[:4] == [2, 2, 1, 1],
    "With idealities from 1 to 2, RTC France can use two diodes and PWP201 only one. "
    "No further diode lowers either RMSE.",
    "The [table](#certificate-table-any-diodes) shows how many diodes each curve can use.",
    stochastic=False,
)
uncapped, capped = unlimited["RTC France, 1 to 2", "exact"], exact["rtc_france_double"]
wanted = uncapped.x[1 : uncapped.problem.diodes + 1].max()
chapter.say(
    enough,
    Finding(
        "cap",
        uncapped.upper < capped.lower and wanted > capped.problem.upper[1],
        f"In the usual box a third diode does lower RTC France's exact RMSE, but only as a way round "
        f"the cap of 1 µA: the best second diode wants {1e6 * wanted:.2f} µA.",
        "The usual box's cap on $I_0$ does not bind.",
        stochastic=False,
    ),
)

# %% [markdown]
# ### Where the gap stays open
#
# Steps 7 and 8 shrink $D$ only if it is small to begin with. Where the RMSE is above about 1 % of the
# short-circuit current, the exact bound can stop rising. The search notices that, and returns the gap
# that it has. The book then calls the fit *best known*.
#
# One weaker bound always holds. Every diode model's current is a concave, falling function of the
# voltage, so no model beats the best such function, which is a non-negative least-squares fit.

# %% tags=["remove-input"]
chapter.say(
    f"For RTC France that bound is {1e3 * concave_bound(cell):.4f} mA. It holds in every box, "
    "under both objectives."
)

# %% [markdown]
# ## An earlier proof
#
# {cite:t}`gao2021` asked the same question of the implicit RMSE, on the same curves, boxes and constants. Theirs is the
# only other attempt that we know of. They gave all five or seven parameters to IbexOpt, a general
# solver that uses interval arithmetic, and published its logs.
#
# We convert their sums of squares to RMSEs. Their times are from another machine, so the numbers of
# tiles are the fairer comparison, though one of our tiles costs a linear solve. Our own times are in
# {doc}`../reference/performance`.

# %% tags=["hide-input"]
logs = published_table("certificate", "interval_search").set_index("Problem")
logs = logs.replace("", "nan").astype(float)
rows, restarts = [], []
for name, certificate in certificates.items():
    log = logs.loc[name]
    lower, upper, restarted = np.sqrt(
        log[["Lower", "Upper", "Restarted lower"]] / len(problems[name].curve)
    )
    rows += [
        (TITLES[name], "published", lower, upper, int(log["Boxes"]), log["Seconds"]),
        (TITLES[name], "ours", certificate.lower, certificate.upper, certificate.boxes, np.nan),
    ]
    if restarted > certificate.upper:
        restarts.append(f"{restarted:.7e} A against our {certificate.upper:.7e} A ({TITLES[name]})")
chapter.table(
    "earlier",
    pd.DataFrame(
        rows, columns=["Problem", "Source", "Lower (A)", "Upper (A)", "Tiles", "Time (s)"]
    ),
    "The published interval search, and ours. A lower bound of zero means that time ran out.",
    data=list(problems.values()),
    formats={"Lower (A)": ".6e", "Upper (A)": ".6e", "Tiles": ",d", "Time (s)": ",.0f"},
)
agree = sum(
    published[2] <= ours[2] <= ours[3] <= published[3]
    for published, ours in zip(rows[::2], rows[1::2], strict=True)
)
chapter.say(
    f"Our interval lies inside theirs in {agree} of the {len(certificates)} problems. "
    "The two methods share no code, so each is a check on the other."
)
if restarts:
    chapter.say(
        "The one-diode logs end with tighter lower bounds, which the table leaves out. They were "
        "printed when a finished search was restarted with a smaller tolerance, and examined no "
        f"further tile. They lie above points that we can exhibit: {', and '.join(restarts)}. "
        "We checked the logs, and not the paper's text."
    )

# %% [markdown]
# ## How well are the parameters known?
#
# An RMSE certified to six digits does not give the parameters to six digits. Another measurement of
# the same cell would have other noise, and another optimum.
#
# `fit` linearises the model at the optimum, and works out how an error at each point moves each
# parameter. It judges a point's noise by how far a fit without that point would miss it. This is the
# HC3 estimator {cite:p}`mackinnon1985`, which does not need the noise to be equal everywhere.
#
# The intervals use Student's $t$. They are formed in $\ln I_0$, $G$ and $\ln b$, where the model is
# closer to linear, and so are not symmetric.

# %% tags=["hide-input"]
measured = pv.fit(cell)
table = measured.table().rename(index=SYMBOLS).drop(columns="flag")
table.index = [f"{name} ({unit})" if unit else name for name, unit in table.pop("unit").items()]
table.columns = ["Value", "Standard error", "95 % from", "95 % to"]
chapter.table(
    "intervals",
    table.rename_axis("Parameter"),
    "RTC France with one diode and the exact objective. Here $a = n N_s V_t$.",
    data=cell,
    formats={"Value": ".5g", "Standard error": ".2g", "95 % from": ".5g", "95 % to": ".5g"},
)

# %% [markdown]
# A 95 % interval should contain the true value 95 times in 100. We can check that on **simulated**
# curves, where the truth is known.
#
# We take the fit above as the truth, and add Gaussian noise at RTC France's voltages. The noise is
# in the current, or in the voltage too, or in the light, which drifts during the sweep. Then we
# try a curve tracer's kind of sweep: 1,000 points, with noise of 1 % of the short-circuit current.

# %% tags=["hide-input"]
rng = np.random.default_rng(chapter.seed)
truth, size, shape = measured.model, measured.rmse, (runs, len(cell))
clean = truth.current(cell.voltage)
VOLTAGE_NOISE = 2e-4  # V

in_current = clean + size * rng.normal(size=shape)
in_both = truth.current(cell.voltage + VOLTAGE_NOISE * rng.normal(size=shape))
in_both += size / 2 * rng.normal(size=shape)
drift = np.cumsum(size / 2 * rng.normal(size=shape), axis=1)
drifting = clean + drift + size / 2 * rng.normal(size=shape)

few = max(runs // 5, 10)  # of the long curves, and of any whose warnings are worked out
dense = np.linspace(0, truth.key_points().v_oc, 1000)
long_shape, long_size = (few, dense.size), 0.01 * truth.photocurrent
long = truth.current(dense) + long_size * rng.normal(size=long_shape)
long_drifting = long + np.cumsum(long_size / 10 * rng.normal(size=long_shape), axis=1)

coverage, fits = [], {}
for noise, objective, voltage, currents in [
    ("Current", "exact", cell.voltage, in_current),
    ("Current", "implicit", cell.voltage, in_current),
    ("Current and voltage", "exact", cell.voltage, in_both),
    ("Drifting light", "exact", cell.voltage, drifting),
    ("Current, 1 %", "exact", dense, long),
    ("Current, 1 %", "implicit", dense, long),
    ("Current, 1 %, and drift", "exact", dense, long_drifting),
]:
    batch = [pv.Curve(voltage, current, simulated=True) for current in currents]
    fits[noise, objective] = results = pv.fit(batch, objective=objective)
    shares = {
        SYMBOLS[name]: 100
        * np.mean([r.parameters[name].low <= value <= r.parameters[name].high for r in results])
        for name, value in truth.to_pvlib().items()
    }
    shares |= {"Warned": 100 * np.mean([bool(r.warnings) for r in results[:few]])}
    coverage.append(
        {"Simulated noise": noise, "Objective": objective, **shares, "Points": len(voltage)}
    )
coverage = pd.DataFrame(coverage)
chapter.table(
    "coverage",
    coverage,
    f"How often the 95 % interval holds the true value, and how often the fit warns, in per cent of "
    f"{runs:,} simulated curves ({few:,} for the long ones and the warnings). Chance alone moves an "
    f"entry near 95 by about ±{196 * np.sqrt(0.95 * 0.05 / runs):.1f} (±{196 * np.sqrt(0.95 * 0.05 / few):.1f}).",
    formats=dict.fromkeys(coverage.columns[2:-1], ".1f"),
    note=f"The current's noise has a standard deviation of {1e3 * size:.2f} mA in the first two rows, "
    f"and half that in the next two. The voltage's has {1e3 * VOLTAGE_NOISE:g} mV. The drift is a "
    f"random walk with steps of {500 * size:.2f} mA, or {100 * long_size:.2f} mA on the long curves.",
)
shares, warned = coverage.iloc[:, 2:-2].to_numpy(), coverage["Warned"]
independent, biased, correlated = shares[[0, 2, 4]], shares[5], shares[[3, 6]]
chapter.say(
    f"With independent noise the exact fit's coverage is {independent.min():.0f} to "
    f"{independent.max():.0f} %. Two things spoil it.\n\n"
    "**The implicit objective is biased.** It puts the noisy current into the exponential, and gains "
    "by a smaller $R_s$, which damps that noise. More points narrow the interval but leave the bias, "
    f"so on the long curves the coverage is as low as {biased.min():.0f} %. The fit estimates this "
    f"bias, and warned on {warned[5]:.0f} % of them.\n\n"
    "**An error that neighbouring points share** looks like a change of the parameters. With drift the "
    f"coverage is {correlated.min():.0f} to {correlated.max():.0f} %. The fit warned on {warned[6]:.0f} % "
    f"of the long curves and {warned[3]:.0f} % of the short ones, where drift leaves less trace in the "
    "residuals. No interval knows of a meter's calibration, or of a wrong model."
)

figure, axes = new_figure(1, 2, sharey=True)
shown = fits["Current", "exact"][:40]
for ax, name, label in [
    (axes[0], "resistance_series", "Series resistance (Ω)"),
    (axes[1], "resistance_shunt", "Shunt resistance (Ω)"),
]:
    value = getattr(truth, name)
    low, high = np.array([(r.parameters[name].low, r.parameters[name].high) for r in shown]).T
    holds, number = (low <= value) & (value <= high), np.arange(1, len(shown) + 1)
    ax.hlines(number[holds], low[holds], high[holds], BLUE, label="Holds the truth")
    ax.hlines(number[~holds], low[~holds], high[~holds], RED, ":", lw=2.2, label="Misses it")
    ax.axvline(value, color=BLACK, lw=1, label="Truth")
    ax.set(xlabel=label)
axes[0].set(ylabel="Simulated curve")
legend_below(figure)
chapter.figure(
    "coverage",
    figure,
    f"The 95 % intervals of the first {len(shown)} simulated curves with noise in the current.",
    alt="Horizontal intervals for two parameters, most of which cross the line of the true value.",
)

# %% [markdown]
# ## Exercises
#
# ```{exercise}
# :label: certificate-ex-record
#
# A manuscript reports an implicit RMSE of $9.81 \times 10^{-4}$ A for RTC France with two diodes, in
# the usual box. Can that be right? Could it be right if each ideality may reach 3, and each $I_0$
# 10 µA?
# ```
#
# ```{solution-start} certificate-ex-record
# :class: dropdown
# ```

# %%
reported = 9.81e-4
usual = pv.load_problem("rtc_france_double")
wider = usual.replace(ideality=(1, 3), saturation_current=(0, 1e-5))
for label, problem in [("usual box", usual), ("wider box", wider)]:
    certificate = pv.certify(problem)
    verdict = "impossible" if reported < certificate.lower else "possible"
    print(f"{label}: at least {certificate.lower:.5e} A, so {verdict}")

# %% [markdown]
# A certificate is about one box, one objective and one set of points. Before you call a result
# impossible, check all three.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: certificate-ex-dual
#
# Check {eq}`certificate-dual` where it is simplest. Fix $R_s$ and $n$ at the optimum of RTC France,
# so that $r = A x - I$ for a matrix $A$ of three columns. Show that any $y$ at right angles to those
# columns gives a bound that does not depend on $x$. Compare random vectors with the optimum's own
# residual.
# ```
#
# ```{solution-start} certificate-ex-dual
# :class: dropdown
# ```
#
# If $A^T y = 0$, then $y \cdot r = -y \cdot I$ for every $x$. We may choose the sign of $y$.

# %%
best = pv.fit(single)
junction = cell.voltage + cell.current * best.model.resistance_series
columns = np.c_[np.ones(len(cell)), junction, np.expm1(junction / best.model.nNsVth)]
basis = np.linalg.qr(columns).Q


def bound(y: Floats) -> float:
    y = y - basis @ (basis.T @ y)  # at right angles to the columns
    return abs(y @ cell.current) / np.linalg.norm(y) / np.sqrt(len(cell))


guesses = np.random.default_rng(chapter.seed).normal(size=(1000, len(cell)))
print(f"best of {len(guesses)} random vectors: {max(map(bound, guesses)):.6e} A")
print(f"the optimum's residual:      {bound(best.residuals):.6e} A")
print(f"the optimum itself:          {best.rmse:.6e} A")

# %% [markdown]
# Every vector gives a true bound, and the residual gives the best one.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: certificate-ex-profile
#
# Papers print the ideality of RTC France to five or six digits. Fix it at other values, and certify
# the best RMSE for each. How far can it move before the RMSE must rise by 10 %?
# ```
#
# ```{solution-start} certificate-ex-profile
# :class: dropdown
# ```

# %%
idealities = np.linspace(1.44, 1.52, 33)
least = np.array([pv.certify(single.replace(ideality=(n, n))).lower for n in idealities])
close = idealities[least < 1.1 * best.rmse]
print(f"within 10 % of the optimum: n from {close.min():.3f} to {close.max():.3f}")

# %% [markdown]
# The other parameters make up for most of the change. Compare this range with the
# <a href="#certificate-table-intervals">95 % interval</a>: digits after the second decimal describe
# the optimiser's convergence, and not the cell.
#
# ```{solution-end}
# ```

# %% tags=["remove-input"]
widest = max(certificate.gap for _, certificate in proofs)
findings = [
    f"- **{TITLES[name]}:** the least RMSE is {1e3 * certificates[name].upper:.6f} mA (implicit) "
    f"or {1e3 * exact[name].upper:.6f} mA (exact)."
    for name in TITLES
]
findings.append(
    f"- Each is [proven](#certificate-table-proofs) to a relative {widest:.0e}. {enough}"
)
findings.append(
    f"- The exact fit's 95 % intervals [hold the truth](#certificate-table-coverage) in {independent.min():.0f} "
    f"to {independent.max():.0f} % of simulated curves with independent noise, and in as few as "
    f"{correlated.min():.0f} % when the light drifts. The implicit fit's fall to {biased.min():.0f} % "
    "on long, noisy curves."
)
chapter.finish("\n".join(findings))
