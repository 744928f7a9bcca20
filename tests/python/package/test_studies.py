"""Studies from Python: the same bytes as the program that cargo builds, and their tables."""

import signal
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

import aerocell

STUDY = {
    "runs": 3,
    "solvers": ["ga-h", "ga-rand"],
    "ga": {"population": 10, "generations": 5},
    "sweep": {"scenario.cells": range(3, 5), "scenario.uav_height_m": [[100, 200], [150, 300]]},
    "cases": [{"name": "NA"}, {"name": "=1+1", "scenario.uavs": 0}, {"name": "007"}],
}


def test_the_built_in_study_has_the_same_bytes_however_it_is_run(programs, tables):
    programs.run(programs.cargo, "run", "--out=cargo", "--set=runs=2")
    programs.run(programs.pip, "run", "--out=pip", "--set=runs=2", "--workers=2")
    results = aerocell.run(settings={"runs": 2})
    assert results.folder == Path("results/quick-start").absolute()
    assert tables("pip") == tables(results.folder) == tables("cargo")
    for name in ["trials", "summary"]:
        written = pd.read_csv(f"cargo/{name}.csv")
        pd.testing.assert_frame_equal(
            getattr(aerocell.open("cargo"), name), written, check_exact=True
        )


def test_its_worker_serves_the_coordinator_that_cargo_builds(programs, tables):
    Path("study.toml").write_text("runs = 4\nsolvers = ['ga-star', 'joint', 'exact']")
    coordinator = programs.start(programs.cargo, "coordinator", "study.toml", "--out=served")
    programs.run(programs.pip, "worker", "--join=served/access.json")
    programs.wait(coordinator)
    assert tables("served") == tables(aerocell.run("study.toml").folder)


def test_every_view_has_the_same_numbers():
    results = aerocell.run(STUDY, "out")
    trials = results.trials
    assert trials["case"].unique().tolist() == ["NA", "=1+1", "007"]
    assert results.report.is_file() and results.failures.empty
    row = trials.loc[65]
    point = {name: row[name] for name in results.axes}
    assert list(point.values()) == ["007", 4, "[100, 200]", "ga-rand", 2]

    dataset = results.to_xarray()
    assert dataset["fair_rate_mbps"].sel(point) == row["fair_rate_mbps"]
    means = dataset["uav_user_rate_mbps"].mean("run").values.ravel()
    assert means == pytest.approx(results.summary["uav_user_rate_mbps_mean"], nan_ok=True)

    results.to_mat("out.mat")
    matlab = loadmat("out.mat", simplify_cells=True)
    assert matlab["trials"]["scenario_cells"].tolist() == trials["scenario.cells"].tolist()
    assert matlab["axes"]["case"].tolist() == results.axes["case"]
    np.testing.assert_array_equal(matlab["metrics"]["net_power"], dataset["net_power"])

    solution = results.solution(65)
    assert solution.metrics == row[list(solution.metrics)].to_dict()
    settings = {"ga": STUDY["ga"]}
    assert (
        aerocell.solve(results.network(65), row.solver, solution.seed, settings).plan
        == solution.plan
    )


def test_a_shard_keeps_its_trials_numbers_and_places():
    whole, shard = aerocell.run(STUDY, "whole"), aerocell.run(STUDY, "shard", shard="1/5")
    pd.testing.assert_frame_equal(shard.trials, whole.trials.loc[shard.trials.index])
    assert 0 < shard.to_xarray()["failed"].count() == len(shard.trials) < len(whole.trials)


def test_a_study_takes_a_network_object(tables):
    network = aerocell.generate(seed=4)
    network.save("network.json")
    study = {"runs": 2, "solvers": ["ga-rand"]}
    by_object = aerocell.run(study | {"network": network}, "object")
    assert tables("object") == tables(
        aerocell.run(study | {"network": Path("network.json")}).folder
    )
    assert by_object.network(1).to_dict() == network.to_dict()


def test_other_threads_run_during_a_long_call():
    settings = {"ga.generations": 200_000}
    network = aerocell.generate()
    solving = threading.Thread(target=aerocell.solve, args=(network, "ga-h", 1, settings))
    turns = 0
    solving.start()
    while solving.is_alive():
        solving.join(0.001)
        turns += 1
    # If the call held the GIL, this thread would have had a turn or two.
    assert turns > 50


@pytest.mark.parametrize(
    "call",
    [
        "aerocell.solve(aerocell.generate(), 'ga-h', 1, {'ga': ENDLESS})",
        "aerocell.run({'runs': 10**6, 'solvers': ['ga-h']}, 'out')",
        "aerocell.run({'runs': 10**6, 'solvers': ['ga-h']}, 'out', workers=2)",
    ],
)
def test_endless_work_shows_a_bar_and_stops_on_ctrl_c(programs, call):
    script = f"""
import aerocell, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
ENDLESS = dict(generations=1_000_000, population=5000)
try:
    {call}
except KeyboardInterrupt:
    print(aerocell.solve(aerocell.generate(), "ga-h").solver)
"""
    process = programs.start(programs.python, script)
    shown = ""
    while "%|" not in shown:
        shown += (more := process.stderr.read(1))
        assert more, shown
    process.send_signal(signal.SIGINT)
    assert programs.wait(process) == "ga-h\n"
    if "out" in call:
        assert programs.run(programs.cargo, "status", "out").startswith("stopped")
        with pytest.warns(aerocell.AerocellWarning, match="unfinished"):
            assert aerocell.open("out").failures.empty
