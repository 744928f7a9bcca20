"""Learns where to place UAVs, and compares that policy with `planner` on other networks.

The learner fits a step's reward to the features of its point by least squares, and its policy takes
the point with the best fitted reward. It looks only one step ahead.

    pip install ".[gym]"
    python examples/python/gym_policy.py
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import aerocell
from aerocell.gym import FEATURES, OUTAGE, Observation, UavPlacementEnv

Floats = NDArray[np.float64]
Policy = Callable[[Observation], int]

# The share of training steps that try a random point.
EXPLORATION = 0.5
EPISODES_PER_FIT = 10


def column(observation: Observation, name: str) -> Floats:
    """One feature of every point."""
    return observation.reshape(-1, len(FEATURES))[:, FEATURES.index(name)].astype(np.float64)


def terms(observation: Observation) -> Floats:
    """A row for each point: products of its features, all 0 where a UAV would have no users."""
    users = column(observation, "users") * column(observation, "is_free")
    factors = [column(observation, name) for name in ("users", "need", "backhaul", "cell_load")]
    factors.append(np.ones_like(users))
    return np.column_stack([users * a * b for i, a in enumerate(factors) for b in factors[i:]])


def greedy(weights: Floats, observation: Observation) -> int:
    """The point with the best fitted reward."""
    return int(np.argmax(terms(observation) @ weights))


def at_random(rng: np.random.Generator, observation: Observation) -> int:
    """Any free point at which a UAV would have users, which is a harder baseline than any point."""
    is_free = column(observation, "is_free") > 0
    has_users = is_free & (column(observation, "users") > 0)
    return int(rng.choice(np.flatnonzero(has_users if has_users.any() else is_free)))


def train(episodes: int, rng: np.random.Generator) -> Policy:
    """Each episode has a new network, as built."""
    env = UavPlacementEnv()
    observation, _ = env.reset(seed=1)
    weights = np.zeros(terms(observation).shape[1])
    rows, rewards = [], []
    for episode in range(1, episodes + 1):
        is_over = False
        while not is_over:
            explores = episode <= EPISODES_PER_FIT or rng.random() < EXPLORATION
            point = at_random(rng, observation) if explores else greedy(weights, observation)
            rows.append(terms(observation)[point].copy())
            observation, reward, is_over, _, _ = env.step(point)
            rewards.append(reward)
        if episode % EPISODES_PER_FIT == 0 or episode == episodes:
            weights = np.linalg.lstsq(np.array(rows), np.array(rewards), rcond=None)[0]
        observation, _ = env.reset()
    return partial(greedy, weights)


def play(policy: Policy, env: UavPlacementEnv) -> aerocell.Solution:
    """The plan at the end of one episode."""
    observation, _ = env.reset()
    is_over = False
    while not is_over:
        observation, _, is_over, _, _ = env.step(policy(observation))
    return env.solution


def compare(network: aerocell.Network, policies: dict[str, Policy]) -> dict[str, float]:
    """The geometric mean rate of each method, in Mbps."""
    solutions = {}
    # A policy only places UAVs, while `planner` also tunes all powers and each user's server. So
    # the policies also get to start from the network as `planner` tunes it without UAVs.
    starts: dict[str, Literal["as-built", "planner"]] = {"as built": "as-built", "tuned": "planner"}
    for label, start in starts.items():
        env = UavPlacementEnv(network=network, start=start)
        env.reset()
        solutions[f"{label}, no UAVs"] = env.solution
        for name, policy in policies.items():
            solutions[f"{label} + {name}"] = play(policy, env)
    solutions["planner"] = aerocell.solve(network, "planner", progress=False)
    return {name: solution.metrics["geomean_user_mbps"] for name, solution in solutions.items()}


def interval(values: Floats) -> str:
    """The mean, and half the width of its 95% confidence interval."""
    margin = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return f"{values.mean():6.2f} ± {margin:5.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Compares a learnt policy with `planner`.")
    parser.add_argument("--episodes", type=int, default=500, help="for training")
    parser.add_argument("--networks", type=int, default=20, help="for the comparison")
    arguments = parser.parse_args()
    if arguments.episodes < 1 or arguments.networks < 2:
        parser.error("give at least 1 episode, and at least 2 networks for an interval")

    learnt = train(arguments.episodes, np.random.default_rng(1))
    random: Policy = partial(at_random, np.random.default_rng(2))
    policies = {"random": random, "learnt": learnt}
    # Training draws its networks' seeds from 2^63, so it has not seen these.
    networks = [aerocell.generate(1, OUTAGE, run=run) for run in range(arguments.networks)]
    results = [compare(network, policies) for network in networks]

    rates_mbps = {name: np.array([result[name] for result in results]) for name in results[0]}
    print(f"Geometric mean user rate on {len(networks)} held-out networks, with 95% intervals.")
    print("`tuned` is `planner` without UAVs. The policies only place UAVs.\n")
    print(f"{'method':20}{'rate (Mbps)':>14}{'over as built (%)':>21}")
    for name, rate_mbps in rates_mbps.items():
        gain_percent = 100 * (rate_mbps / rates_mbps["as built, no UAVs"] - 1)
        print(f"{name:20}{interval(rate_mbps):>14}{interval(gain_percent):>21}")


if __name__ == "__main__":
    main()
