"""Runs the Python of the README, of docs/python.md and of the notebook, as it stands."""

import inspect
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import aerocell


def run_blocks(page):
    """Saves the blocks that start with a file's name, runs the others, and returns their names."""
    names = {}
    for block in re.findall(r"^```python\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        if file := re.match(r"# (\w+\.py)\n", block):
            Path(file[1]).write_text(block)
        else:
            exec(block, names)
    return names


def test_the_solver_of_the_readme_gets_into_a_report(root, programs):
    page = (root / "README.md").read_text(encoding="utf-8")
    run_blocks(page)
    [arguments] = re.findall(r"^\$ \.venv/bin/aerocell (.*)$", page, re.MULTILINE)
    programs.run(programs.pip, *arguments.split())
    assert "mine:sample" in Path("results/mine/report.html").read_text(encoding="utf-8")


def test_the_page_runs(root):
    Path("examples").symlink_to(root / "examples")
    names = run_blocks((root / "docs" / "python.md").read_text(encoding="utf-8"))

    assert names["first"].metrics["fair_rate_mbps"] == pytest.approx(names["rates"][0])
    assert names["flown"].plan.power_w["uav"][0] > 0
    assert names["means"].shape == (2, 2, 2) and names["results"].failures.empty
    assert names["best"].metrics["fair_rate_mbps"] == names["results"].trials.fair_rate_mbps.max()


def test_the_notebook_draws_a_solution_and_a_figure(root, tmp_path, monkeypatch):
    # So that no kernel or start-up file of the user's own is taken.
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook = nbformat.read(root / "examples" / "python" / "own_solver.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    drawn = [it.data["image/svg+xml"] for it in outputs if "image/svg+xml" in it.get("data", {})]
    assert len(drawn) == 2 and "mine:climb" in drawn[1]
    assert not any("Warning" in output.get("text", "") for output in outputs)
    rates = aerocell.open("results/climb").to_xarray()["reference_fair_rate_mbps"].mean("run")
    assert (rates.sel(solver="mine:climb") > rates.sel(solver="ga-rand")).all()


def test_the_stub_matches_the_native_module():
    stub = Path(aerocell.__file__).with_name("_native.pyi").read_text()
    for owner, indent in [(aerocell._native, ""), (aerocell._native.Network, "    ")]:
        described = dict(re.findall(rf"^{indent}def (\w+)\((.*?)\) ->", stub, re.M | re.S))
        native = {k: it for k, it in inspect.getmembers(owner, inspect.isroutine) if k[0] != "_"}
        assert described.keys() == native.keys()
        for name, parameters in described.items():
            own = [it for it in inspect.signature(native[name]).parameters if it != "self"]
            assert re.findall(r"(\w+):", parameters) == own
