# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 5. Shade, bypass diodes and tracking
#
# So far all cells of a module were equal. A leaf, a chimney or a row of dirt ends that, and costs far more power
# than light. In this lesson we see why, what protects the module, and how its electronics can be fooled.
#
# ## Goals
#
# By the end you can
#
# - compute the curve of a string of unequal cells;
# - explain hot spots, and what bypass diodes do about them;
# - say why a shaded module has several peaks of power;
# - write a tracker that perturbs and observes, and say when it is trapped.
#
# All curves in this lesson are simulated.

# %% tags=["parameters"]
seed = 1  # decides the random cells and the random shade
patterns = None  # random patterns of shade; None is 300, or 30 if quick
profile = "standard"  # quick, standard or full
jobs = None  # threads; None is one a core
scheduler = None  # the address of a Dask scheduler, to make any runs on a cluster
output_dir = None  # where to write tables and figures; None only shows them

# %% tags=["checks", "remove-input"]

from pvrepro.course.lesson import Lesson

chapter = Lesson(
    "lesson_shade",
    seed=seed,
    profile=profile,
    jobs=jobs,
    scheduler=scheduler,
    output_dir=output_dir,
)
patterns = chapter.count("patterns", patterns, quick=30, standard=300, minimum=10, bytes_each=2_000)

# %% tags=["remove-input"]
from pvrepro.replication.findings import Finding

chapter.begin()

# %% [markdown]
# ## A string of unequal cells
#
# Cells in series carry one current, and their voltages add. So we need each cell's voltage at a given current,
# which pvlib's `v_from_i` gives. We take the cell of {doc}`lesson 1 <lesson_circuit>`.

# %%
import matplotlib.pyplot as plt
import numpy as np
from pvlib.pvsystem import v_from_i
from scipy.signal import find_peaks

import pvrepro as pv

cell = pv.DiodeModel.from_cell(9.0, 5e-9, 0.004, 10.0, ideality=1.15, temperature=25)
current = np.linspace(0, cell.photocurrent, 3001)


def cell_voltage(amperes: np.ndarray, light: np.ndarray | float) -> np.ndarray:
    """Return the voltage [V] of a cell that gets a share of full sun."""
    return v_from_i(amperes, **cell.to_pvlib() | {"photocurrent": light * cell.photocurrent})


figure, ax = plt.subplots()
for share in (1.0, 0.5):
    ax.plot(cell_voltage(current, share), current, label=f"{share:.0%} of the light")
ax.axvspan(-6, 0, color="grey", alpha=0.15, label="The cell takes power")
ax.set(xlabel="Voltage (V)", ylabel="Current (A)", xlim=(-6, 1), ylim=0)
ax.legend(loc="lower left")
chapter.figure(
    "reverse",
    figure,
    "One cell. To carry more than its photocurrent, it must take a negative voltage.",
    alt="A shaded cell's curve runs nearly level far into negative voltages.",
)

# %% [markdown]
# Any current beyond the photocurrent has to pass through the shunt, and each ampere of it costs $R_{sh}$ volts.
# The shaded cell becomes a resistor that the other cells heat: a *hot spot*, which can ruin a module.
#
# A real cell also breaks down, typically somewhere beyond −10 V, and then passes any current. We leave that out;
# pvlib's `bishop88` has it.
#
# ## Bypass diodes
#
# The remedy is a diode across each *group* of cells, which blocks as long as the group delivers power. When the
# group's voltage turns negative, the diode carries the excess current past it, and holds it at about −0.5 V.
#
# Our module has three groups of 20 cells. `light` has a row for each group, and a column for each cell.


# %%
def module_voltage(light: np.ndarray, drop: float = 0.5) -> np.ndarray:
    """Return the module's voltage [V] at each current. An infinite drop means no bypass diodes.

    A single column of light stands for all 20 cells of each group.
    """
    groups = 20 * cell_voltage(current[:, None, None], light).mean(axis=2)
    return np.maximum(groups, -drop).sum(axis=1)


full_sun = np.ones((3, 20))
leaf = full_sun.copy()
leaf[0, 0] = 0.3

cases = {
    "Full sun": module_voltage(full_sun),
    "A leaf, no diodes": module_voltage(leaf, drop=np.inf),
    "A leaf, with diodes": module_voltage(leaf),
}
unshaded = np.max(cases["Full sun"] * current)
for name, voltage in cases.items():
    print(f"{name}: {np.max(voltage * current):.0f} W")

# %% tags=["hide-input"]
figure, (left, right) = plt.subplots(1, 2)
for name, voltage in cases.items():
    left.plot(voltage, current, label=name)
    right.plot(voltage, voltage * current)
left.set(xlabel="Voltage (V)", ylabel="Current (A)", xlim=(0, 39), ylim=0)
right.set(xlabel="Voltage (V)", ylabel="Power (W)", xlim=(0, 39), ylim=(0, 1.05 * unshaded))
figure.legend(loc="outside lower center", ncols=3)
chapter.figure(
    "leaf",
    figure,
    "A leaf takes 70 % of the light from one cell of 60.",
    alt="Without diodes the current collapses. With them the curve has a step, and two peaks of power.",
)

# %% tags=["remove-input"]
bare, bypassed = (1 - np.max(voltage * current) / unshaded for voltage in list(cases.values())[1:])
chapter.say(
    Finding(
        "leaf",
        bare > bypassed and 0.3 < bypassed < 0.4,
        f"The leaf takes {100 * (1 - leaf.mean()):.1f} % of the module's light, and {100 * bare:.0f} % of "
        f"its power. With diodes it takes {100 * bypassed:.0f} %: one whole group, and the diode's own loss.",
        f"The leaf takes {100 * bare:.0f} % of the power without diodes, and {100 * bypassed:.0f} % with.",
        stochastic=False,
    )
)

# %% [markdown]
# ## Mismatch without shade
#
# Even new cells differ a little, and the weakest hold the others back. The *mismatch loss* compares the module with
# the same cells, each at its own best point. Let us scatter their photocurrents.

# %%
rng = np.random.default_rng(seed)
for scatter in (0.01, 0.03, 0.1):
    light = rng.normal(0.8, 0.8 * scatter, size=(3, 20))
    apart = np.max(cell_voltage(current[:, None], light.ravel()) * current[:, None], axis=0).sum()
    together = np.max(module_voltage(light) * current)
    print(f"An SD of {scatter:3.0%} costs {1 - together / apart:.1%}")

# %% [markdown]
# A peak is flat at its top, so small differences cost almost nothing, and the loss then grows faster than the
# scatter. That is why makers sort their cells by current.
#
# ## Several peaks
#
# Under uneven light there is a choice. At a low current all groups work, but the bright ones are held back. At a
# high current the bright ones give their all, and the dim ones are bypassed.
#
# So each level of light can make a peak of its own.

# %%
uneven = np.array([[1.0], [0.7], [0.3]])
voltage = module_voltage(uneven)
for peak in find_peaks(voltage * current)[0]:
    print(f"A peak of {voltage[peak] * current[peak]:3.0f} W at {voltage[peak]:4.1f} V")

# %% [markdown]
# ## Perturb and observe
#
# An inverter does not know this curve. It can only set a voltage and measure the power, and it must find the peak
# while the weather changes. That is *maximum power point tracking*.
#
# The simplest tracker takes a step, and turns round if the power has fallen. It starts near open circuit, where an
# idle module rests.


# %%
def track(voltage: np.ndarray, step: float = 0.5, steps: int = 80) -> tuple[np.ndarray, np.ndarray]:
    """Return the voltages [V] and powers [W] that the tracker visits, on a module's curve."""
    volts, watts, direction = [], [], -1
    setting = np.floor(voltage[0])
    for _ in range(steps):
        volts.append(setting)
        watts.append(setting * np.interp(-setting, -voltage, current))  # interp needs a rising x
        if len(watts) > 1 and watts[-1] < watts[-2]:
            direction = -direction
        setting += direction * step
    return np.array(volts), np.array(watts)


def share_tracked(voltage: np.ndarray, step: float = 0.5, steps: int = 80) -> float:
    """Return the tracker's mean power over its last 20 steps, as a share of the most."""
    return track(voltage, step, steps)[1][-20:].mean() / np.max(voltage * current)


cases = {"Full sun": module_voltage(full_sun), "Uneven light": module_voltage(uneven)}
for name, voltage in cases.items():
    print(f"{name}: the tracker gets {share_tracked(voltage):.1%} of the most power")

# %% tags=["hide-input"]
figure, (left, right) = plt.subplots(1, 2, sharey=True)
for name, voltage in cases.items():
    volts, watts = track(voltage, steps=40)
    (line,) = left.plot(voltage, voltage * current, label=name)
    left.plot(volts, watts, "k.")
    right.plot(watts, marker=".")
    right.axhline(np.max(voltage * current), color=line.get_color(), linewidth=0.6)
left.set(xlabel="Voltage (V)", ylabel="Power (W)", xlim=0, ylim=0)
right.set(xlabel="Steps")
figure.legend(loc="outside lower center", ncols=2)
chapter.figure(
    "tracking",
    figure,
    "The points that the tracker visits, and its power in time. Thin lines mark the most that it could get.",
    alt="In full sun the tracker climbs to the peak. In uneven light it stays on a lower one.",
)

# %% [markdown]
# The tracker never rests: it circles a peak, one step to either side. And it stays on the *first* peak that it
# meets. Like a local optimiser, it cannot know that a higher one lies beyond the dip.
#
# Try to trap it, and then to free it by changing the light alone.

# %% tags=["remove-input"]
from dataclasses import replace

from pvrepro.course.widgets.shade import show_shade

in_series = ("resistance_series", "resistance_shunt", "nNsVth")
group = replace(cell, **{name: 20 * getattr(cell, name) for name in in_series})
show_shade(chapter, group, uneven.ravel().tolist(), drop=0.5)

# %% [markdown]
# ## When is it trapped?
#
# Coming from open circuit, the tracker first meets the peak at which all groups work. There the dimmest group sets
# the current. The next peak gives up a third of the voltage for the current of the second dimmest.
#
# So we expect a trap once the dimmest group has less than about two thirds of the next one's light. Let us try
# random shade.

# %%
patterns = patterns or 300
lights = np.sort(rng.uniform(0.1, 1, size=(patterns, 3, 1)), axis=1)
shares = np.array([share_tracked(module_voltage(light)) for light in lights])
dimmest_to_next = lights[:, 0, 0] / lights[:, 1, 0]

figure, ax = plt.subplots()
ax.plot(dimmest_to_next, 100 * shares, ".")
ax.axvline(2 / 3, color="black", linestyle="--", linewidth=1)
ax.set(xlabel="Light on the dimmest group / light on the next", ylabel="Power tracked (%)")
chapter.figure(
    "traps",
    figure,
    "Each point is a random pattern of shade. The line is at two thirds.",
    alt="Right of the line most points are at 100 %. Left of it they fall towards zero.",
)

# %% tags=["remove-input"]
trapped = shares < 0.97
agreement = np.mean(trapped == (dimmest_to_next < 2 / 3))
counted = f"The tracker loses more than 3 % in {100 * trapped.mean():.0f} % of these patterns."
chapter.say(
    Finding(
        "traps",
        agreement > 0.75,
        f"{counted} Our rule is right about {100 * agreement:.0f} % of all.",
        f"{counted} Our rule is right about only {100 * agreement:.0f} % of all.",
    )
)

# %% [markdown]
# The rule overlooks the third peak, which wins when one group is much brighter than both others.
#
# Real shade is seldom so harsh. But where it recurs, an inverter should *scan* the whole curve every few minutes,
# and track from the highest point. The alternative is a tracker for each module.
#
# ## Exercises
#
# ```{exercise}
# :label: lesson-shade-ex-heat
#
# The module under the `leaf` is short-circuited. How much power heats the shaded cell, without bypass diodes and
# with them? Compare it with the 4 W or so that a cell delivers. With a diode, the cell's own group is at −0.5 V.
#
# Store the two powers, in W and as positive numbers, as `heat_without` and `heat_with`.
# ```
#
# ```{solution-start} lesson-shade-ex-heat
# :class: dropdown
# ```
#
# The shaded cell takes the voltage of all the cells that share its loop: 59 without a diode, and 19 with one. So a
# diode limits the heat, and does not remove it. Without one, a real cell would break down at some weak point.

# %%
lit, shaded = cell_voltage(current, 1.0), cell_voltage(current, 0.3)
heat_without = np.interp(0.0, -(59 * lit + shaded), -shaded * current)
heat_with = np.interp(0.5, -(19 * lit + shaded), -shaded * current)
print(f"{heat_without:.0f} W without diodes, and {heat_with:.0f} W with them")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: lesson-shade-ex-edge
#
# The module has 6 columns of 10 cells, and each group is two whole columns. A wall's shadow leaves 20 % of the
# light on the cells along the lower edge. Is it better to mount the module upright, with a short edge down, or on
# its side?
#
# Store the most power in each case, in W, as `upright` and `on_its_side`.
# ```
#
# ```{solution-start} lesson-shade-ex-edge
# :class: dropdown
# ```
#
# Upright, the shadow covers two cells of every group, and no diode can help. On its side it covers more cells, but
# all in one group. What counts is how many groups a shadow touches.

# %%
short_edge, long_edge = np.ones((3, 20)), np.ones((3, 20))
short_edge[:, :2], long_edge[0, :10] = 0.2, 0.2
upright = np.max(module_voltage(short_edge) * current)
on_its_side = np.max(module_voltage(long_edge) * current)
print(f"Upright {upright:.0f} W, on its side {on_its_side:.0f} W")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: lesson-shade-ex-tipping
#
# Two groups are in full sun, and the third is dimmed evenly. At what share of the light are the two peaks equally
# high? Why is it not exactly two thirds?
#
# Store the share, between 0 and 1 and good to 0.01, as `tipping_light`.
# ```
#
# ```{solution-start} lesson-shade-ex-tipping
# :class: dropdown
# ```
#
# It is lower, for two reasons. The bright groups, when held back, work at a higher voltage than at their own peak.
# And bypassing a group costs the diode's drop.

# %%
for tipping_light in np.arange(0.8, 0.3, -0.002):
    voltage = module_voltage(np.array([[1.0], [1.0], [tipping_light]]))
    if current[np.argmax(voltage * current)] > tipping_light * cell.photocurrent:
        break  # the best current is more than the dim group can carry
print(f"The peaks change places at {tipping_light:.2f} of the light")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: lesson-shade-ex-step
#
# In full sun, give the tracker 200 steps of 0.1, 0.5 and 2 V. What share of the power does it lose by circling the
# peak? Why not make the step tiny?
#
# Store the three shares, between 0 and 1, as `circling_losses`.
# ```
#
# ```{solution-start} lesson-shade-ex-step
# :class: dropdown
# ```
#
# Near a peak the loss grows with the square of the step. But a small step takes longer to arrive, and changes the
# power so little that noise or a passing cloud can turn the tracker the wrong way.

# %%
voltage, circling_losses = module_voltage(full_sun), []
for step in (0.1, 0.5, 2.0):
    circling_losses.append(1 - share_tracked(voltage, step, steps=200))
    arrival = np.argmax(track(voltage, step, steps=200)[1] > 0.99 * unshaded)
    print(f"{step} V: loses {circling_losses[-1]:.3%}, and is within 1 % after {arrival} steps")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["remove-input"]
chapter.finish()
