"""pymoo's genetic algorithm, with a NumPy fitness over the whole population at once."""

from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize
from tables import Floats, Integers, Tables
from with_numpy import fair_rates


class FairRate(Problem):
    def __init__(self, tables: Tables) -> None:
        super().__init__(n_var=len(tables.upper), n_obj=1, xl=0, xu=tables.upper, vtype=int)
        self.tables = tables

    def _evaluate(self, x: Integers, out: dict[str, Floats], *args: Any, **kwargs: Any) -> None:
        out["F"] = -fair_rates(self.tables, x)


class Redraw(Mutation):
    def _do(self, problem: FairRate, x: Integers, *args: Any, **kwargs: Any) -> Integers:
        random = kwargs["random_state"]
        drawn = random.integers(problem.tables.upper + 1, size=x.shape)
        return np.where(random.random(x.shape) < 0.03, drawn, x)


def search(tables: Tables, population: int, generations: int, seed: int) -> tuple[Integers, float]:
    """The best chromosome and its R."""
    ga = GA(
        pop_size=population,
        sampling=IntegerRandomSampling(),
        crossover=UniformCrossover(),
        mutation=Redraw(),
        eliminate_duplicates=False,
    )
    # pymoo counts the first population as a generation.
    result = minimize(FairRate(tables), ga, ("n_gen", generations + 1), seed=seed)
    return result.X.astype(np.int64), -float(result.F[0])
