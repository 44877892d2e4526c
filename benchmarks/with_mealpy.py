"""Print the time [s] of one of mealpy's runs. It runs in mealpy's own environment."""

import sys
import time

from mealpy import GWO, MPA, PSO, SSO, FloatVar

from benchmarks.peer_objective import rmse
from benchmarks.peer_problem import LOWER, UPPER
from benchmarks.timing import BUDGET

POPULATION = 30
# mealpy's SSA is the sparrow search; it calls the salp swarm SSO.
CLASSES = {
    "pso": PSO.OriginalPSO,
    "gwo": GWO.OriginalGWO,
    "ssa": SSO.OriginalSSO,
    "mpa": MPA.OriginalMPA,
}

if __name__ == "__main__":
    problem = {"obj_func": rmse, "bounds": FloatVar(LOWER, UPPER), "minmax": "min", "log_to": None}
    optimizer = CLASSES[sys.argv[1]](epoch=BUDGET // POPULATION - 1, pop_size=POPULATION)
    start = time.perf_counter()
    optimizer.solve(problem, seed=1)
    # Whole generations miss the budget by a few evaluations.
    print((time.perf_counter() - start) * BUDGET / optimizer.nfe_counter)
