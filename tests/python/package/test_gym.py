"""The Gymnasium environment, and its example."""

import math
import re
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import aerocell
from aerocell.gym import UavPlacement

NAME = "aerocell.gym:aerocell/UavPlacement-v0"


@pytest.mark.filterwarnings("error")
def test_it_passes_gymnasiums_checker():
    check_env(gymnasium.make(NAME).unwrapped)


@pytest.mark.filterwarnings("ignore::aerocell.AerocellWarning")
def test_the_return_is_the_gain_of_the_final_plan(root):
    network = aerocell.Network.load(root / "tests/golden-planning/outage.network.json")
    env = UavPlacement({"uav": {"count": 4}}, network)
    observation, start = env.reset()
    rewards = []
    for step in range(4):
        # The second step asks for the point that the first took.
        if step != 1:
            point = np.argmax(observation[:, :2].prod(axis=1) - observation[:, 3])
        observation, reward, is_over, _, _ = env.step(point)
        rewards.append(reward)
        assert is_over == (step == 3) and env.observation_space.contains(observation)
    assert rewards[0] > 0 and rewards[1] == 0 and min(rewards) >= 0
    assert env.solution.plan.locations[1] == -1

    final = network.with_settings({"uav.count": 4}).evaluate(env.solution.plan.to_dict()).metrics
    gain = final["geomean_user_mbps"] / start["geomean_user_mbps"]
    assert math.exp(sum(rewards)) == pytest.approx(gain)


def test_each_seed_has_a_network_of_its_own():
    envs = gymnasium.make_vec(NAME, 3, settings={"scenario": {"direct_users": 5}})
    observations, _ = envs.reset(seed=[4, 5, 4])
    assert (observations[0] == observations[2]).all() and (observations[0] != observations[1]).any()
    assert envs.get_attr("solution")[0].network.user_count == 35
    envs.action_space.seed(1)
    ends = [envs.step(envs.action_space.sample())[2].all() for _ in range(7)]
    assert ends == [False, False, True, False, False, False, True]


def test_mistakes_are_refused():
    with pytest.raises(aerocell.InputError, match="uav.count: no UAV"):
        UavPlacement(network=aerocell.generate())
    env = UavPlacement()
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)
    env.reset(seed=1)
    for action in [-1, env.action_space.n, 0.5, [0, 1]]:
        with pytest.raises(aerocell.InputError, match="action"):
            env.step(action)


def test_the_example_ranks_its_methods(root, programs):
    example = [sys.executable, root / "examples/python/gym_policy.py"]
    printed = programs.run(example, "--episodes=50", "--networks=2")
    ratios = {name: float(it) for name, it in re.findall(r"^(.*?) +([\d.]+) ±", printed, re.M)}
    assert 1 <= ratios["random policy"] < ratios["learnt policy"] < ratios["planner"]
