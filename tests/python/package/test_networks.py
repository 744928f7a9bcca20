"""Networks, plans and solutions, against the golden values and the program that cargo builds."""

import json
import pickle
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import aerocell
from aerocell import Network, Plan


def golden(root, name):
    folder = "golden-planning" if name in ("outage", "three-bands", "crowd") else "golden"
    path = root / "tests" / folder / f"{name}.network.json"
    return Network.load(path), json.loads(path.with_name(f"{name}.expected.json").read_text())


def random_plans(network, count):
    rng = np.random.default_rng(5)
    subbands = rng.integers(network.subband_count, size=(count, network.cell_count))
    locations = rng.integers(network.candidate_counts, size=(count, network.uav_count))
    return subbands, np.where(network.association["uav_cell"] < 0, -1, locations)


def test_generating_and_solving_give_what_the_commands_print(programs):
    network = aerocell.generate(seed=7, settings={"scenario": {"cells": np.int64(4)}}, run=2)
    network.save("network.json")
    flags = ["--seed=7", "--run=2", "--set=scenario.cells=4"]
    assert Path("network.json").read_text() == programs.run(programs.cargo, "generate", *flags)

    settings = {"ga.generations": 20, "radio.subbands": 3}
    solution = aerocell.solve(network, solver="ga-h", seed=3, settings=settings)
    flags = ["--solver=ga-h", "--seed=3", *(f"--set={key}={it}" for key, it in settings.items())]
    printed = programs.run(programs.cargo, "solve", "network.json", "--json", *flags)
    expected = json.loads(printed)
    assert solution.plan.to_dict() == expected["plan"]
    assert solution.user_rate_mbps.tolist() == expected["user_rate_mbps"]
    assert (
        solution.metrics["uav_user_rate_mbps"] == expected["metrics"]["class_rate_mbps"]["uav_user"]
    )

    Path("printed.json").write_text(printed)
    solution.save("plan.json")
    for plan in ["printed.json", Path("plan.json"), expected, solution, dict(solution.plan)]:
        assert solution.network.evaluate(plan).metrics == solution.metrics
    copy = pickle.loads(pickle.dumps(solution))
    assert copy.network.evaluate(copy.plan).metrics == solution.metrics


def test_a_chosen_objective_stays_with_its_network():
    network = aerocell.generate(settings={"scenario.cells": 3, "scenario.uavs": 2})
    assert network.with_settings({"preset": "urban"}).objective == "proportional"
    chosen = aerocell.solve(network, settings={"objective": "min-user"})
    copy = pickle.loads(pickle.dumps(chosen.network.with_settings({"target_mbps": 1})))
    assert (network.objective, copy.objective) == ("fair-rate", "min-user")
    assert aerocell.solve(copy).plan == chosen.plan != aerocell.solve(network).plan


def test_evaluation_gives_the_golden_values(root):
    network, expected = golden(root, "twelve-cells")
    placement = {key: expected["reference"]["plan"][key] for key in ("subbands", "locations")}
    for stage, metric in [(None, "fair_rate_mbps"), ("lp", "net_power")]:
        value = expected[stage or "reference"]["metrics"][metric]
        assert network.evaluate(placement, power=stage).metrics[metric] == pytest.approx(value)

    network, expected = golden(root, "outage")
    best = network.evaluate(expected["best_known"]["plan"])
    assert best.user_rate_mbps == pytest.approx(expected["best_known"]["user_rate_mbps"], rel=1e-8)
    flying = best.plan.locations >= 0
    assert (best.uav_positions[flying] == network.airspace[best.plan.locations[flying]]).all()
    as_built = network.evaluate(network.as_built())
    assert as_built.user_rate_mbps == pytest.approx(
        expected["as_built"]["user_rate_mbps"], rel=1e-8
    )


def test_the_arrays_give_the_evaluators_sinr(root):
    network, _ = golden(root, "nine-cells")
    subbands, locations = (rows[0] for rows in random_plans(network, 1))
    solution = network.evaluate(Plan(subbands, locations))
    power_w, association = network.reference_power_w, network.association
    uavs, users = np.arange(network.uav_count), np.arange(network.user_count)

    def sinr(received_w, sender_cells, receiver_cells, servers):
        heard_w = (received_w * (subbands[sender_cells, None] == subbands[receiver_cells])).sum(0)
        signal_w = received_w[servers, np.arange(len(servers))]
        return signal_w / (heard_w - signal_w + network.noise_w)

    cells, user_cell, uav_cell = np.arange(9), association["user_cell"], association["uav_cell"]
    at_uavs_w = network.bs_uav_gains()[:, uavs, locations] * power_w["bs_slot1"][:, None]
    assert solution.sinr["bs_uav"] == pytest.approx(sinr(at_uavs_w, cells, uav_cell, uav_cell))
    gains = np.vstack([network.bs_user_gains(), network.uav_user_gains()[uavs, locations]])
    slot2_w = gains * np.concatenate([power_w["bs_slot2"], power_w["uav"]])[:, None]
    relayed = association["user_uav"] >= 0
    servers = np.where(relayed, 9 + association["user_uav"], user_cell)
    expected = sinr(slot2_w, np.concatenate([cells, uav_cell]), user_cell, servers)
    assert solution.sinr["uav_user"] == pytest.approx(expected[users[relayed]])
    assert (network.uav_user_gains(3) == network.uav_user_gains()[3]).all()


def test_a_network_from_its_own_arrays_is_the_same():
    network = aerocell.generate(settings={"channel.shadowing": True})
    again = Network.from_arrays(
        network.base_station_positions,
        network.user_positions,
        candidates=[network.candidate_positions(uav) for uav in range(network.uav_count)],
        seed=network.to_dict()["seed"],
        settings={"channel.shadowing": True},
        **network.association,
    )
    assert again.to_dict() == network.to_dict()

    sectors = Network.from_arrays(
        [[0, 0, 25], [0, 0, 25]],
        [[0, 100, 1.5], [0, -100, 1.5]],
        azimuth_deg=np.array([180, 0]),
        max_w=20,
        candidates=[[[0, 0, 90]], [[0, 9, 90], [9, 9, 90]]],
        uav_cell=[0, 1],
        settings={"preset": "urban"},
    )
    assert sectors.association["user_cell"].tolist() == [1, 0]
    assert sectors.max_power_w["bs_slot1"].tolist() == [20, 20]
    assert np.isnan(sectors.uav_user_gains()[:, :, 0]).tolist() == [[False, True], [False, False]]


def test_a_dataframe_imports_as_its_file_does(root, programs):
    sites, users = (root / "examples" / "sites" / name for name in ("sectors.csv", "users.csv"))
    flags = ["--sites", sites, "--users", users, "--preset=urban", "--off=Station", "--uavs=2"]
    expected = programs.run(programs.cargo, "import", *flags, "--set=scenario.uav_height_m=90")
    frames = [pd.read_csv(sites).set_index("name"), pd.read_csv(users)]
    for lists in [(sites, users), frames]:
        settings = {"scenario.uav_height_m": 90}
        network = aerocell.import_sites(
            *lists, preset="urban", off="Station", uavs=2, settings=settings
        )
        assert network.to_dict() == json.loads(expected)
        assert any("--off Station" in note for note in network.notes)

    solution = aerocell.solve(network, settings={"planner.effort": 0.05})
    network.save("network.json")
    for name in ["plan.json", "plan.kml"]:
        solution.save(name)
    exported = programs.run(programs.cargo, "export", "network.json", "plan.json", "--format=kml")
    assert Path("plan.kml").read_text() == exported
    assert ElementTree.fromstring(solution._repr_svg_()).tag.endswith("svg")


def test_a_dataframes_labels_never_become_a_site():
    positions_m = [[0, 0], [500.125, 300], [100, 900]]
    nested = pd.MultiIndex.from_tuples([("site", "x"), ("site", "y")])
    named = pd.DataFrame(positions_m, columns=["x", "y"]).assign(name=["a", "b", "c"])
    for frame in [
        pd.DataFrame(positions_m),
        pd.DataFrame(positions_m, columns=nested),
        named.set_index("name"),
        named.set_index("name", drop=False),
    ]:
        network = aerocell.import_sites(frame, columns={"x": 1, "y": 2})
        assert network.base_station_positions[:, :2].tolist() == positions_m


@pytest.mark.parametrize("name", ["twelve-cells", "no-uavs", "empty-cell", "three-bands"])
def test_many_plans_have_the_metrics_of_each_alone(root, name):
    network, _ = golden(root, name)
    subbands, locations = random_plans(network, 1500)
    halved = {"bs_slot2": network.reference_power_w["bs_slot2"] / 2}
    varied = (
        np.random.default_rng(1).uniform(0.5, 1, (1500, 1)) * network.reference_power_w["bs_slot1"]
    )
    for power_w in [None, {**halved, "bs_slot1": varied}]:
        # Any integer type and memory layout will do.
        many = network.evaluate_many(np.asfortranarray(subbands, np.uint8), locations, power_w)
        for row in [0, 700, 1499]:
            own = power_w and network.reference_power_w | halved | {"bs_slot1": varied[row]}
            alone = network.evaluate(Plan(subbands[row], locations[row], own)).metrics
            assert {key: it[row] for key, it in many.items()} == pytest.approx(
                alone, rel=1e-6, abs=0
            )
    only = network.evaluate_many(subbands, locations, power_w, metrics="fair_rate_mbps")
    assert list(only) == ["fair_rate_mbps"]
    assert only["fair_rate_mbps"] == pytest.approx(many["fair_rate_mbps"], rel=1e-6)
    assert network.evaluate_many(subbands[:0], locations[:0])["jain_index"].shape == (0,)


def test_a_doubtful_setting_warns_at_the_callers_line():
    with pytest.warns(aerocell.AerocellWarning, match="has no effect") as caught:
        aerocell.solve(aerocell.generate(), "ga-rand", settings={"joint.effort": 2})
    assert caught[0].filename == __file__
