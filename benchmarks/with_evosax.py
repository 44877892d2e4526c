"""Make runs of evosax's PSO for each line of input, and print their best RMSE [A].

It runs in evosax's own environment. JAX compiles the whole loop, for several runs at once.
"""

import os
import sys

os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"

import jax
import jax.numpy as jnp
from evosax.algorithms import PSO

from benchmarks.peer_problem import CURRENT, LOWER, THERMAL_VOLTAGE, UPPER, VOLTAGE
from benchmarks.timing import BUDGET, TOGETHER

POPULATION = 50


def rmse(x: jax.Array) -> jax.Array:
    """Return the implicit RMSE [A] of each row."""
    photocurrent, saturation, series, shunt, ideality = x.T[:, :, None]
    junction = VOLTAGE + CURRENT * series
    diode = saturation * (jnp.exp(junction * (1 / (ideality * THERMAL_VOLTAGE))) - 1)
    residuals = photocurrent - diode - junction * (1 / shunt) - CURRENT
    return jnp.sqrt(jnp.mean(residuals**2, axis=1))


def one_run(key: jax.Array) -> jax.Array:
    """Return the best RMSE [A] that a run finds. Points are clipped to the box, as ours are."""
    lower, upper = jnp.array(LOWER), jnp.array(UPPER)
    swarm = PSO(POPULATION, lower, metrics_fn=lambda *_: {})
    settings = swarm.default_params

    def generation(state: object, key: jax.Array) -> tuple[object, None]:
        points, state = swarm.ask(key, state, settings)
        points = jnp.clip(points, lower, upper)
        return swarm.tell(key, points, rmse(points), state, settings)[0], None

    keys = jax.random.split(key, BUDGET // POPULATION)
    start = jax.random.uniform(keys[0], (POPULATION, lower.size), minval=lower, maxval=upper)
    state = swarm.init(keys[0], start, rmse(start), settings)
    return jax.lax.scan(generation, state, keys[1:])[0].best_fitness


if __name__ == "__main__":
    jax.config.update("jax_enable_x64", True)
    runs, seeds = jax.jit(jax.vmap(one_run)), jax.random.split(jax.random.key(1), TOGETHER)
    for _ in sys.stdin:
        print(float(runs(seeds).min()), flush=True)
