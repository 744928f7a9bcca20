"""A user's Python function as a solver in studies."""

import functools
import json
import os
import shutil
import signal
import sys
from pathlib import Path

import pytest

import aerocell
from aerocell import AerocellWarning, InputError

# It draws from every global generator, and imports a helper only once it runs.
MINE = """
import os, random, time
import numpy as np

def sample(network, seed, options):
    from helper import METRIC
    if os.path.exists("hold"):
        open(f"held-{os.getpid()}", "w").close()
        while os.path.exists("hold"):
            time.sleep(0.01)
    count = options["samples"] + random.randrange(3)
    subbands = np.random.randint(network.subband_count, size=(count, network.cell_count))
    time.sleep(0.001)
    locations = np.random.default_rng(seed).integers(4, size=(count, network.uav_count))
    best = network.evaluate_many(subbands, locations)[METRIC].argmax()
    print("chose", best)
    return {"subbands": subbands[best], "locations": locations[best]}
"""
HELPER = "METRIC = 'fair_rate_mbps'\n"
STUDY = """
runs = 6
solvers = ["ga-h", "mine:sample"]
ga = { population = 10, generations = 5 }
sweep.options.samples = [1, 200]
"""


@pytest.fixture(autouse=True)
def files(in_empty_folder):
    for name, text in {"mine.py": MINE, "helper.py": HELPER, "study.toml": STUDY}.items():
        Path(name).write_text(text)


def held_processes():
    return [int(path.name.removeprefix("held-")) for path in Path().glob("held-*")]


def test_threads_workers_shards_and_a_killed_worker_give_the_same_bytes(programs, tables):
    results = aerocell.run("study.toml", "one", threads=1)
    rates = results.to_xarray()["fair_rate_mbps"].sel(solver="mine:sample").mean("run")
    assert rates.sel({"options.samples": 200}) > rates.sel({"options.samples": 1})
    assert "mine:sample" in results.figures["fair_rate_mbps-by-options-samples"]._repr_svg_()
    assert tables(aerocell.run("study.toml", "threads", threads=4).folder) == tables("one")
    assert tables(aerocell.run("study.toml", "two", workers=2).folder) == tables("one")

    for shard in "01":
        programs.run(programs.pip, "run", "study.toml", f"--shard={shard}/2", f"--out={shard}")
    programs.run(programs.cargo, "merge", "0", "1", "--out=merged")
    assert tables("merged") == tables("one")

    Path("hold").touch()
    run = programs.start(programs.pip, "run", "study.toml", "--workers=2", "--out=killed")
    programs.until(held_processes)
    os.kill(held_processes()[0], signal.SIGKILL)
    Path("hold").unlink()
    assert "chose" not in programs.wait(run)
    assert tables("killed") == tables("one")


def test_ctrl_c_inside_the_solver_fails_no_trial_and_the_study_resumes(programs, tables):
    Path("hold").touch()
    script = (
        "import aerocell, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "aerocell.run('study.toml', 'out')"
    )
    run = programs.start(programs.python, script)
    programs.until(held_processes)
    run.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in programs.wait(run, status=-signal.SIGINT)
    status = json.loads(programs.run(programs.cargo, "status", "out", "--json"))
    assert (status["state"], status["failed"]) == ("stopped", 0)
    Path("hold").unlink()
    assert tables(aerocell.run("study.toml", "out").folder) == tables(
        aerocell.run("study.toml").folder
    )


def test_a_remote_worker_runs_only_what_it_allows(programs, tables):
    coordinator = programs.start(programs.pip, "coordinator", "study.toml", "--out=served")
    worker = ["worker", "--join=../served/access.json"]
    Path("elsewhere").mkdir()
    os.chdir("elsewhere")
    Path("helper.py").write_text(HELPER)
    Path("mine.py").write_text(MINE + "open('imported', 'w').close()\n")
    for program in [programs.pip, programs.cargo]:
        assert "--allow=mine" in programs.run(program, *worker, status=2)
    assert "pip install" in programs.run(programs.cargo, *worker, "--allow=mine", status=2)
    assert not Path("imported").exists()
    Path("mine.py").write_text(MINE + "def other(*_): pass\n")
    assert "has no solver" in programs.run(programs.pip, *worker, "--allow=mine:other", status=2)
    assert "`mine:sample` differs" in programs.run(programs.pip, *worker, "--allow=mine", status=2)

    Path("mine.py").write_text(MINE, newline="\r\n")
    programs.run(programs.pip, *worker, "--allow=mine")
    programs.wait(coordinator)
    os.chdir("..")
    assert tables("served") == tables(aerocell.run("study.toml").folder)
    assert "pip install" in programs.run(programs.cargo, "run", "study.toml", status=2)


@pytest.mark.parametrize(
    ("file", "old", "new"), [("mine.py", "argmax", "argmin"), ("helper.py", "fair_", "sum_")]
)
def test_changed_source_is_used_at_once_and_never_mixed(programs, tables, file, old, new):
    aerocell.run("study.toml", "out")
    stored, path = tables("out"), Path(file)
    text, times = path.read_text(), path.stat()
    path.write_text(text.replace(old, new))
    # Python's own bytecode cache goes by this time.
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    for settings in [{}, {"runs": 7}]:
        with pytest.raises(InputError, match="source of `mine`.* has changed"):
            aerocell.run("study.toml", "out", settings=settings)
    programs.run(programs.pip, "run", "study.toml", "--out=fresh")
    assert tables(aerocell.run("study.toml", "here").folder) == tables("fresh") != stored

    path.write_text(text)
    grown = {"runs": 7, "sweep.options.samples": [1, 20, 200]}
    aerocell.run("study.toml", "out", settings=grown)
    assert tables("out") == tables(aerocell.run("study.toml", "grown", settings=grown).folder)
    with pytest.raises(InputError, match="options.other: the folder's results were made with"):
        aerocell.run("study.toml", "out", settings=grown | {"options.other": 1})


def test_a_module_that_was_changed_in_memory_is_imported_again(tables):
    aerocell.run("study.toml", "first")
    sys.modules["helper"].METRIC = "sum_rate_mbps"
    sys.modules["mine"].sample = None
    assert tables(aerocell.run("study.toml", "second").folder) == tables("first")


def test_an_installed_module_that_has_changed_needs_a_restart(monkeypatch):
    Path("site-packages").mkdir()
    monkeypatch.syspath_prepend(Path("site-packages").absolute())
    source = "def sample(network, seed, options): return network.as_built()\n"
    Path("site-packages/installed.py").write_text(source)
    aerocell.solve(aerocell.generate(), "installed:sample")
    Path("site-packages/installed.py").write_text(source + "# Upgraded.\n")
    with pytest.raises(InputError, match="restart Python"):
        aerocell.solve(aerocell.generate(), "installed:sample")


def test_a_wrapper_is_not_taken_for_the_function_whose_name_it_has():
    aerocell.run("study.toml", "out")
    sample = sys.modules["mine"].sample
    wrapper = functools.wraps(sample)(lambda *arguments: None)
    with pytest.raises(InputError, match="not at the top of a module"):
        aerocell.run("study.toml", "out", settings={"solvers": ["ga-h", wrapper]})
    for _ in range(2):
        assert aerocell.run("study.toml", "out", settings={"solvers": ["ga-h", sample]}).is_complete


def test_a_stored_folder_is_extended_and_opened_without_its_module(root, programs, tables):
    shutil.copytree(root / "tests/fixtures/format-2/python", "old")
    stored = tables("old/results")
    programs.run(programs.cargo, "report", "old/results")
    assert tables("old/results") == stored
    os.chdir("old")
    grown = aerocell.run("study.toml", "results", settings={"runs": 3})
    assert tables(grown.folder) == tables(
        aerocell.run("study.toml", "new", settings={"runs": 3}).folder
    )


def test_a_function_in_a_package_on_the_path_gets_its_options(monkeypatch, tmp_path, tables):
    Path("library/ideas/inner").mkdir(parents=True)
    Path("library/ideas/inner/seen.py").write_text("OPTIONS = []\n")
    Path("library/ideas/inner/first.py").write_text(
        "from . import seen\n"
        "def As_built(network, seed, options):\n"
        "    seen.OPTIONS.append((network.objective, repr(options)))\n"
        "    options['list'].clear()\n"
        "    return network.as_built()\n"
    )
    monkeypatch.syspath_prepend(tmp_path / "library")
    from ideas.inner.first import As_built

    study = {
        "runs": 1,
        "solvers": [As_built],
        "preset": "urban",
        "objective": "min-user",
        "options": {"K": 2.0, "list": [1, "a"], "net": {"depth": 3}},
        "sweep": {"options.rule": ["=1+1", "<b>"]},
    }
    results = aerocell.run(study, "out", threads=1)
    expected = {"K": 2.0, "list": [1, "a"], "net": {"depth": 3}, "rule": "<b>"}
    assert sys.modules["ideas.inner.seen"].OPTIONS[0] == ("min-user", repr(expected))
    assert results.trials["options.rule"].tolist() == ["<b>", "=1+1"]
    assert b"\n'=1+1,ideas.inner.first:As_built," in tables("out")[0]
    assert "<b>" not in results.report.read_text()
    assert tables(aerocell.run(study, "two", workers=1).folder) == tables("out")


def test_extract_prints_a_command_that_gives_the_plan_again(programs):
    results = aerocell.run("study.toml", "out", settings={"power_stage": "lp"})
    flags = ["--at=options.samples=200", "--solver=mine:sample", "--run=2", "--out=trial"]
    command = programs.run(programs.cargo, "extract", "out", *flags).split()
    printed = programs.run(programs.pip, *(word.strip("'") for word in command[1:]), "--json")
    solution = results.solution(20)
    assert [results.rerun(it).plan for it in (1, 20)] == [results.solution(1).plan, solution.plan]
    assert json.loads(printed)["plan"] == solution.plan.to_dict()
    settings = {"options.samples": 200, "power_stage": "lp"}
    assert (
        aerocell.solve(solution.network, "mine:sample", solution.seed, settings).plan
        == solution.plan
    )


@pytest.mark.parametrize("workers", [None, 1])
def test_a_bad_trial_fails_alone_and_says_why(workers):
    cases = {
        "1 / 0": "line 3, in sample\n    return eval",
        "exit(3)": "SystemExit: 3",
        "sample(network, seed, options)": "RecursionError",
        "None": "the plan: expected a Plan",
        "dict(plan, subbands=[0])": "subbands: has 1 entries",
        "dict(plan, subbands=plan.subbands + 0.5)": "expected integers",
        "dict(plan, locations=plan.locations + 99)": "locations[0]",
        "dict(plan, power_w={k: w * 1e999 for k, w in plan.power_w.items()})": "not a finite",
        "plan": "",
    }
    Path("mine.py").write_text(
        "def sample(network, seed, options):\n"
        "    plan = network.evaluate(network.as_built()).plan\n"
        "    return eval(options['code'])\n"
    )
    study = {"runs": 1, "solvers": ["mine:sample"], "sweep": {"options.code": list(cases)}}
    with pytest.warns(AerocellWarning) as caught:
        results = aerocell.run(study, "out", workers)
    assert "8 of 9 trials failed" in str(caught[-1].message)
    assert len(results.failures) == 8
    for code, failure in results.failures[["options.code", "failure"]].to_numpy():
        assert cases[code] in failure
    with pytest.raises(aerocell.RunError, match="ZeroDivisionError"):
        results.solution(0)
    with pytest.raises(ZeroDivisionError):
        results.rerun(0)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("def sample(:", "SyntaxError"),
        ("import absent_library", "No module named 'absent_library'"),
        ("def sampel(): pass", "did you mean `mine:sampel`?"),
        ("import aerocell; aerocell.run('study.toml')", "__name__"),
    ],
)
def test_a_broken_module_is_refused_before_any_trial(source, expected):
    Path("mine.py").write_text(source)
    with pytest.raises(InputError) as caught:
        aerocell.run("study.toml")
    assert caught.value.place == "study.toml, line 3"
    assert expected in str(caught.value)
    assert not Path("results").exists()


def test_a_solver_can_end_its_own_child_processes(programs):
    Path("mine.py").write_text(
        "import multiprocessing, time\n"
        "def sample(network, seed, options):\n"
        "    with multiprocessing.get_context('fork').Pool(1) as pool:\n"
        "        assert pool.apply(abs, [-1]) == 1\n"
        "        pool.apply_async(time.sleep, [200])\n"
        "        time.sleep(0.2)\n"
        "    return network.as_built()\n"
    )
    programs.run(programs.pip, "run", "study.toml", "--set=runs=1", "--set=options.samples=1")
