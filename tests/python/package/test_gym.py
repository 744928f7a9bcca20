"""The Gymnasium environment, and its example."""

import copy
import math
import pickle
import re
import subprocess
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

import aerocell
from aerocell.gym import FEATURES, OUTAGE, UavPlacementEnv

ID = "aerocell.gym:aerocell/UavPlacement-v0"
EXAMPLE = Path(__file__).parents[3] / "examples/python/gym_policy.py"


def column(observation, name):
    return observation.reshape(-1, len(FEATURES))[:, FEATURES.index(name)]


def neediest(observation):
    needs = column(observation, "users") * column(observation, "need") ** 2
    return np.argmax(needs * column(observation, "is_free"))


def helpful(env):
    """The first point that gives a reward, or else the ground."""
    ground = env.action_space.n - 1
    return next((point for point in range(ground) if copy.copy(env).step(point)[1] > 0), ground)


def finish(env, observation):
    """What each of the remaining steps returns."""
    steps = [env.step(neediest(observation))]
    while not steps[-1][2]:
        steps.append(env.step(neediest(steps[-1][0])))
    return steps


def episode(env, seed=None):
    return finish(env, env.reset(seed=seed)[0])


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=120)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("is_fixed", [False, True])
def test_it_passes_gymnasiums_checker(is_fixed):
    arguments = {"network": aerocell.generate(1, OUTAGE)} if is_fixed else {}
    check_env(gymnasium.make(ID, **arguments).unwrapped)


def test_a_seed_repeats_its_episodes_and_each_has_a_new_network():
    one, other = gymnasium.make(ID), gymnasium.make(ID)
    first, second = episode(one, seed=5), episode(one)
    assert data_equivalence([first, second], [episode(other, seed=5), episode(other)], exact=True)
    assert not data_equivalence(first, second)
    assert not data_equivalence(first, episode(other, seed=6))


@pytest.mark.parametrize(
    ("objective", "metric", "scale"),
    [
        (None, "geomean_user_mbps", math.log),
        ("coverage", "covered_share", float),
        ("min-user", "min_user_mbps", float),
        ("sum-rate", "sum_rate_mbps", float),
    ],
)
def test_the_return_is_the_gain_of_the_final_plan(objective, metric, scale):
    env = UavPlacementEnv({"target_mbps": 5}, objective=objective)
    returns = []
    for seed in range(6):
        steps = episode(env, seed)
        network = aerocell.Network.from_dict(env.network.to_dict())
        start = network.evaluate(network.as_built()).metrics[metric]
        end = network.evaluate(env.solution.plan.to_dict()).metrics[metric]
        returns.append(sum(step[1] for step in steps))
        assert returns[-1] == pytest.approx(scale(end) - scale(start), abs=1e-9)
        assert steps[-1][4][metric] == end
    assert max(returns) > 0


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"scenario": {"uavs": 2}, "radio.subbands": 3, "channel.shadowing": True},
        {"preset": "rural", "scenario.radius_m": 866},
        {"scenario.cells": 2, "scenario.sectors": 1},
        {"power.cell_w": "none"},
    ],
)
def test_random_actions_give_valid_plans(settings):
    env = UavPlacementEnv({**settings, "uav.count": 8})
    rng = np.random.default_rng(1)
    repeats = 0
    for seed in range(2):
        env.reset(seed=seed)
        ground = env.action_space.n - 1
        # So few that they repeat.
        actions = [helpful(env), rng.integers(ground), rng.integers(ground), ground]
        taken = []
        for step, action in enumerate(rng.choice(actions, 8)):
            before = env.solution.plan.to_dict()
            observation, reward, is_over, is_truncated, info = env.step(action)
            assert observation in env.observation_space
            assert (is_over, is_truncated) == (step == 7, False)
            plan = env.network.evaluate(env.solution.plan.to_dict()).plan
            repeats += action in taken
            if action in [*taken, ground] or reward <= 0:
                assert reward == 0 and plan.to_dict() == before
            else:
                assert plan.locations[step - 8] == action
                taken.append(action)
            for mask in (info["action_mask"], env.action_masks(), column(observation, "is_free")):
                assert np.flatnonzero(mask == 0).tolist() == sorted(taken)
            assert env.action_space.sample(info["action_mask"]) not in taken
    assert repeats > 0


def test_a_uav_takes_the_users_under_it_as_the_observation_says():
    users = [[20, 0, 1.5], [900, 0, 1.5], [910, 0, 1.5]]
    network = aerocell.Network.from_arrays(
        [[0, 0, 25]],
        users,
        airspace=[[-900, 0, 100], [900, 0, 100]],
        settings={"preset": "urban", "uav.count": 2},
    )
    env = UavPlacementEnv(network=network)
    observation, _ = env.reset()
    assert column(observation, "users") == pytest.approx([0, 2 / 6])
    assert column(observation, "cell_load") == pytest.approx([3 / 7, 3 / 7])
    assert column(observation, "need")[1] > 0.5
    observation, reward, *_ = env.step(np.array(1))
    assert reward > 0 and env.solution.plan.association["user_uav"].tolist() == [-1, 0, 0]
    assert column(observation, "users").tolist() == [0, 0]
    assert column(observation, "uavs_left").tolist() == [0.5, 0.5]


def test_an_episode_can_start_from_planners_plan_without_uavs():
    network = aerocell.generate(2, {**OUTAGE, "scenario.uavs": 1, "scenario.direct_users": 5})
    tuned = aerocell.solve(network, settings={"uav.count": 0}).metrics["geomean_user_mbps"]
    env = UavPlacementEnv(network=network, start="planner")
    env.reset()
    gain = env.step(helpful(env))[1]
    assert gain > 0
    assert env.solution.metrics["geomean_user_mbps"] == pytest.approx(tuned * math.exp(gain))
    assert env.reset()[1]["geomean_user_mbps"] == pytest.approx(tuned)


def test_a_policy_is_a_solver_that_follows_the_objective():
    returns = []

    def sample(network, seed, options):
        env = UavPlacementEnv({"target_mbps": 5}, network)
        env.reset(seed=seed)
        returns.append(env.step(helpful(env))[1])
        return env.solution.plan

    network = aerocell.generate(1, OUTAGE)
    start = network.evaluate(network.as_built()).metrics["min_user_mbps"]
    solution = aerocell.solve(network, sample, settings={"objective": "min-user"})
    assert 0 < returns[0] == pytest.approx(solution.metrics["min_user_mbps"] - start)


def test_a_pickled_environment_carries_on():
    env = UavPlacementEnv()
    observation = env.step(neediest(env.reset(seed=3)[0]))[0]
    twin = pickle.loads(pickle.dumps(env))
    assert data_equivalence(finish(twin, observation), finish(env, observation), exact=True)
    assert data_equivalence(episode(twin), episode(env), exact=True)


@pytest.mark.parametrize(
    ("mode", "options"), [("sync", {}), ("async", {"context": "spawn"})], ids=["sync", "async"]
)
def test_vector_environments_equal_single_ones(mode, options):
    expected = [episode(UavPlacementEnv(), seed) for seed in (4, 5)]
    envs = gymnasium.make_vec(ID, 2, vectorization_mode=mode, vector_kwargs=options)
    try:
        observations, _ = envs.reset(seed=[4, 5])
        for steps in zip(*expected, strict=True):
            observations, rewards, are_over, _, _ = envs.step([neediest(it) for it in observations])
            assert rewards.tolist() == [step[1] for step in steps]
        assert are_over.all()
    finally:
        envs.close()


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        ({"network": aerocell.generate()}, "radio.association"),
        ({"network": aerocell.generate(1, {"preset": "urban"})}, "uav.count"),
        ({"network": 3}, "network"),
        ({"settings": {"preset": "paper"}}, "uav.count"),
        ({"settings": {"uav": {"count": 0}}}, "uav.count"),
        ({"settings": {"objective": "min-user"}}, "objective"),
        ({"objective": "fair-rate"}, "objective"),
        ({"objective": "coverage"}, "target_mbps"),
        ({"start": "tuned"}, "start"),
    ],
)
def test_what_it_cannot_play_is_refused(arguments, key):
    with pytest.raises(aerocell.InputError) as refusal:
        gymnasium.make(ID, **arguments)
    assert refusal.value.key == key


def test_wrong_calls_are_refused_and_cost_no_step():
    env = UavPlacementEnv()
    for call in (lambda: env.step(0), env.action_masks):
        with pytest.raises(gymnasium.error.ResetNeeded, match="no episode has started"):
            call()
    with pytest.raises(aerocell.InputError, match="takes no options"):
        env.reset(options={"uav.count": 2})
    observation, _ = env.reset(seed=1)
    for action in (-1, env.action_space.n, 0.5, None, True, [0, 1], np.array([0, 1])):
        with pytest.raises(aerocell.InputError, match="^action: "):
            env.step(action)
    assert len(finish(env, observation)) == 3
    with pytest.raises(gymnasium.error.ResetNeeded, match="the episode is over"):
        env.step(0)


def test_only_this_module_needs_gymnasium():
    hide = "import sys; sys.modules['gymnasium'] = None"
    ended = python("-c", f"{hide}; import aerocell; print('imported'); import aerocell.gym")
    assert ended.stdout == "imported\n" and "pip install gymnasium" in ended.stderr


def test_the_example_compares_its_policy_with_planner():
    ended = python("-X", "utf8", EXAMPLE, "--episodes=40", "--networks=2")
    assert ended.returncode == 0, ended.stderr
    rows = re.findall(r"^(\S.*?) +([\d.]+) ±", ended.stdout, re.MULTILINE)
    mbps = {name: float(mean) for name, mean in rows}
    assert mbps["as built, no UAVs"] <= mbps["as built + random"] < mbps["as built + learnt"]
    assert mbps["as built, no UAVs"] < mbps["tuned, no UAVs"] < mbps["tuned + learnt"]
    assert mbps["tuned, no UAVs"] < mbps["planner"]
