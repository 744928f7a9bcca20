"""The users' SINRs against those of the simulator CRRM."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

import aerocell

SETTINGS = {
    "preset": "urban",
    "channel.ground": "macro",
    "scenario.cells": 19,
    "scenario.radius_m": 250,
    "scenario.direct_users": 20,
    "scenario.uavs": 0,
}


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_every_sinr_agrees(seed, root, programs):
    network = aerocell.generate(seed=seed, settings=SETTINGS)
    network.save("network.json")
    peer = Path(root, "benches", "planning_peers", "run.py")
    printed = programs.run([sys.executable, "-B", peer], "crrm", "network.json", "1")
    theirs_db = np.array(json.loads(printed.splitlines()[-1])["sinr_db"])

    ours_db = 10 * np.log10(network.evaluate(network.as_built()).sinr["bs_user_slot1"])
    assert theirs_db.shape == ours_db.shape == (380,) and np.ptp(ours_db) > 30
    apart_db = np.abs(ours_db - theirs_db)
    # CRRM subtracts the signal from the total power, which loses digits at a high SINR.
    assert apart_db[ours_db < 20].max() < 1e-12 and apart_db.max() < 1e-10
