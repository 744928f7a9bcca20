"""Learns where to place UAVs, and compares that policy with `planner` on other networks.

The learner is as simple as can be. It plays at random, fits the reward of a point to that point's
features by least squares, and then always takes the point with the best fitted reward.

    pip install ".[gym]" && python examples/python/gym_policy.py
"""

import argparse
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import aerocell
from aerocell.gym import OUTAGE, Observation, UavPlacement

Policy = Callable[[Observation], np.int64]


def terms(observation: Observation) -> NDArray[np.float64]:
    """For each point: 1, its features, and their products in twos and threes."""
    features = np.column_stack([np.ones(len(observation)), observation[:, :3]])
    return np.einsum("pi,pj,pk->pijk", features, features, features).reshape(len(features), -1)


def train(episodes: int, explore: Policy) -> Policy:
    env = UavPlacement()
    rows, rewards = [], []
    for episode in range(episodes):
        observation, _ = env.reset(seed=episode)
        is_over = False
        while not is_over:
            point = explore(observation)
            rows.append(terms(observation)[point])
            observation, reward, is_over, _, _ = env.step(point)
            rewards.append(reward)
    weights = np.linalg.lstsq(np.array(rows), np.array(rewards), rcond=None)[0]

    def policy(observation: Observation) -> np.int64:
        is_taken = observation[:, 3] > 0
        return np.where(is_taken, -np.inf, terms(observation) @ weights).argmax()

    return policy


def play(policy: Policy, network: aerocell.Network) -> aerocell.Solution:
    env = UavPlacement(network=network)
    observation, _ = env.reset()
    is_over = False
    while not is_over:
        observation, _, is_over, _, _ = env.step(policy(observation))
    return env.solution


def main() -> None:
    parser = argparse.ArgumentParser(description="Compares a learnt policy with `planner`.")
    parser.add_argument("--episodes", type=int, default=1000, help="for training")
    parser.add_argument("--networks", type=int, default=30, help="for the comparison; 2 or more")
    arguments = parser.parse_args()
    rng = np.random.default_rng(1)

    def at_random(observation: Observation) -> np.int64:
        return np.int64(rng.integers(len(observation)))

    learnt = train(arguments.episodes, at_random)
    # `planner` also tunes every power and every user's cell, which the policies cannot.
    methods: dict[str, Callable[[aerocell.Network], aerocell.Solution]] = {
        "random policy": lambda network: play(at_random, network),
        "learnt policy": lambda network: play(learnt, network),
        "planner without UAVs": lambda network: aerocell.solve(network, settings={"uav.count": 0}),
        "planner": aerocell.solve,
    }
    networks = [aerocell.generate(1, OUTAGE, run=run) for run in range(arguments.networks)]
    as_built = [it.evaluate(it.as_built()).metrics["geomean_user_mbps"] for it in networks]
    print("The users' geometric mean rate over that of the network as built, with a 95% margin:")
    for name, method in methods.items():
        ratios = np.array([method(it).metrics["geomean_user_mbps"] for it in networks]) / as_built
        margin = stats.t.ppf(0.975, len(ratios) - 1) * stats.sem(ratios)
        print(f"{name:22}{ratios.mean():.3f} ± {margin:.3f}")


if __name__ == "__main__":
    main()
