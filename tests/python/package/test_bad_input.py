"""Whatever is wrong with an argument, the answer is an InputError that says so."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest

import aerocell
from aerocell import InputError, Network

NETWORK = aerocell.generate(settings={"scenario": {"cells": 3, "uavs": 2, "candidates": 4}})
URBAN = aerocell.generate(
    settings={"preset": "urban", "scenario.radius_m": 250, "scenario.uavs": 0, "uav.count": 1}
)
BANDS, PLACES = np.zeros((5, 3), int), np.zeros((5, 2), int)
PLAN = {"subbands": [0, 1, 2], "locations": [0, 3]}
STATIONS, USERS = [[0, 0, 25]], [[10, 0, 1.5], [0, 20, 1.5]]
ENDLESS = []
ENDLESS.append(ENDLESS)


def with_entry(array, value):
    changed = array.astype(np.asarray(value).dtype)
    changed[3, 1] = value
    return changed


def many(subbands=BANDS, locations=PLACES, **keywords):
    return NETWORK.evaluate_many(subbands, locations, **keywords)


def one(**changes):
    return NETWORK.evaluate(PLAN | changes)


CALLS = [
    (lambda: many(BANDS[0]), "subbands: has the shape (3,), but must be 2-D"),
    (lambda: many(BANDS.T), "subbands: has the shape (3, 5), not (3, 3)"),
    (lambda: many(locations=PLACES[1:]), "locations: has the shape (4, 2), not (5, 2)"),
    (lambda: many(with_entry(BANDS, np.nan)), "subbands: expected integers, found float64"),
    (lambda: many(BANDS > 0), "subbands: expected integers, found bool"),
    (lambda: many([[0, 1, 2], [0]]), "subbands: is no array"),
    (lambda: many(None), "subbands: expected an array, found None"),
    (lambda: many(np.ma.masked_equal(BANDS, 0)), "subbands: has masked entries"),
    (lambda: many(with_entry(BANDS, 6)), "in row 3"),
    (lambda: many(with_entry(BANDS, -1)), "subbands[1]"),
    (lambda: many(locations=with_entry(PLACES, 2**62)), "locations[1]"),
    (lambda: many(locations=with_entry(PLACES, -1)), "so it flies"),
    (lambda: many(locations=with_entry(PLACES, np.uint64(2**64 - 1))), "is too large"),
    (lambda: many(power_w={"uav": with_entry(PLACES + 0.5, np.nan) + 0.5}), "power_w.uav[1]"),
    (lambda: many(power_w={"bs_slot1": [4, 4, 4]}), "over the slot's budget"),
    (lambda: many(power_w={"uav": [1j, 1]}), "expected numbers"),
    (lambda: many(power_w={"uavs": [1, 1]}), "unknown key 'uavs'"),
    (lambda: many(power_w=[1, 1]), "power_w: expected a dict"),
    (lambda: many(metrics=["fair_rate"]), "did you mean `fair_rate_mbps`?"),
    (lambda: many(metrics="covered_share"), "this network has no `covered_share`"),
    (lambda: URBAN.evaluate_many([[0] * 6], [[0]]), "write -1"),
    (lambda: one(subbands=[0, 1]), "subbands: has 2 entries"),
    (lambda: one(subbands=[0, 1, -2]), "-2 is negative"),
    (lambda: one(subbands=["0", "1", "2"]), "expected integers, found texts"),
    (lambda: one(subbands=[0, 1, 2**70]), "expected integers"),
    (lambda: one(locations=[0, 4]), "locations[1]"),
    (lambda: one(powers=[1]), "unknown key 'powers'"),
    (lambda: one(power_w=NETWORK.reference_power_w | {"uav": [np.nan, 1]}), "not a finite number"),
    (lambda: one(association={"user_cell": [9]}), "association.user_cell"),
    (lambda: NETWORK.evaluate(None), "the plan: expected a Plan"),
    (lambda: NETWORK.evaluate("absent.json"), "absent.json: cannot be read"),
    (lambda: NETWORK.evaluate(PLAN, power="best"), "power: unknown name `best`"),
    (lambda: NETWORK.evaluate(PLAN).save("plan.png"), "end its name in .json, .svg"),
    (lambda: NETWORK.candidate_positions(2), "uav: 2 is out of range"),
    (lambda: NETWORK.uav_user_gains(-1), "uav: -1 is out of range"),
    (lambda: NETWORK.with_settings({"scenario.cells": 4}), "has no effect"),
    (lambda: Network.from_arrays([[0, 0]], USERS), "base_stations: has the shape (1, 2)"),
    (lambda: Network.from_arrays(STATIONS, [[0, np.inf, 1]]), "users[0]: inf is not a finite"),
    (lambda: Network.from_arrays(STATIONS, np.zeros((0, 3))), "users"),
    (lambda: Network.from_arrays(STATIONS, USERS, user_cell=[0, 1]), "users[1].cell"),
    (lambda: Network.from_arrays(STATIONS, USERS, user_uav=[0, -1]), "users[0].uav"),
    (
        lambda: Network.from_arrays(STATIONS, USERS, candidates=[[[0, 0, 99]]]),
        "uav_cell: is missing",
    ),
    (lambda: Network.from_arrays(STATIONS, USERS, azimuth=90), "did you mean `azimuth_deg`?"),
    (lambda: Network.load(3), "path: expected a path"),
    (lambda: aerocell.generate(seed=-1), "seed: -1 is out of range"),
    (lambda: aerocell.generate(seed=1.5), "seed: expected a whole number"),
    (lambda: aerocell.generate(settings={"scenario.cels": 3}), "did you mean `scenario.cells`?"),
    (lambda: aerocell.generate(settings={"scenario.cells": 10**30}), "too large"),
    (lambda: aerocell.generate(settings={"scenario.radius_m": np.nan}), "not a finite number"),
    (lambda: aerocell.generate(settings={"scenario.cells": ENDLESS}), "nested more than 16"),
    (lambda: aerocell.generate(settings={"scenario.cells": {3}}), "the type `set`"),
    (lambda: aerocell.solve({}), "network: expected a Network"),
    (lambda: aerocell.solve(NETWORK, "gah"), "did you mean `ga-h`?"),
    (lambda: aerocell.solve(NETWORK, "planner"), "plans only for end-to-end rates"),
    (lambda: aerocell.solve(NETWORK, "absent:sample"), "there is no module `absent`"),
    (lambda: aerocell.solve(NETWORK, "mine.py:sample"), "`mine` for mine.py"),
    (lambda: aerocell.solve(NETWORK, "os:system"), "is taken, by Python"),
    (lambda: aerocell.solve(NETWORK, lambda *_: None), "expected a Plan"),
    (lambda: aerocell.solve(NETWORK, memory="8"), "memory:"),
    (lambda: aerocell.run({"runs": 0}), "the study: runs: 0 is out of range"),
    (lambda: aerocell.run({"options": {"limit": None}}), "options.limit: has no value"),
    (lambda: aerocell.run({"options": {"list": range(300_000)}}), "values"),
    (lambda: aerocell.run({"solvers": [lambda *_: None]}), "%%writefile"),
    (lambda: aerocell.run({}, workers=-1), "workers: -1 is out of range"),
    (lambda: aerocell.run({}, shard="9/4"), "shard:"),
    (lambda: aerocell.open("absent"), "absent"),
    (lambda: aerocell.import_sites(pd.DataFrame({"a": ["b"]})), "the DataFrame of sites"),
    (lambda: aerocell.import_sites([(48.8, 2.3)]), "sites: expected a"),
    (lambda: aerocell.import_sites("sites.csv", area=(1, 2)), "area:"),
]


@pytest.mark.parametrize(("call", "expected"), CALLS, ids=[expected for _, expected in CALLS])
def test_it_is_refused_with_a_cause_and_a_remedy(call, expected, tmp_path):
    with pytest.raises(InputError, match=re.escape(expected)) as caught:
        call()
    assert caught.value.cause and caught.value.remedy
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    assert list(tmp_path.iterdir()) == []


def test_an_error_reads_as_the_commands_does(programs, tmp_path):
    (tmp_path / "study.toml").write_text("runs = 2\n[radio]\nsubands = 3\n")
    with pytest.raises(ValueError, match="subands") as caught:
        aerocell.run("study.toml")
    assert caught.value.place == "study.toml, line 3"
    assert programs.run(programs.cargo, "run", "study.toml", status=2) == f"error: {caught.value}\n"
