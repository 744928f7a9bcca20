"""`Network.evaluate_many` beside vectorised NumPy, on one core. It needs the package installed."""

import json
import os
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from tables import Floats, Integers, Tables, tabulate
from with_numpy import fair_rates

import aerocell

NETWORK = Path(__file__).parents[2] / "tests" / "golden" / "twelve-cells.network.json"
PLANS = 200_000
CHECKED_PLANS = 2000
ROUNDS = 7


def in_batches(evaluate: Callable[[Integers], Floats], genes: Integers, size: int) -> Floats:
    return np.concatenate([evaluate(genes[at : at + size]) for at in range(0, len(genes), size)])


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def fastest_numpy(tables: Tables, genes: Integers) -> Callable[[], Floats]:
    """NumPy with the batch size that suits this processor's caches."""
    evaluate = partial(fair_rates, tables)
    sizes = [32, 64, 128, 256, 1024, 4096]
    size = min(sizes, key=lambda it: seconds_of(partial(in_batches, evaluate, genes[:32768], it)))
    return partial(in_batches, evaluate, genes, size)


def largest_error(network: aerocell.Network, subbands: Integers, locations: Integers) -> float:
    """Relative to the plain evaluator, over every metric."""
    many = network.evaluate_many(subbands, locations)
    plans = map(aerocell.Plan, subbands, locations)
    return max(
        abs(many[name][row] / value - 1)
        for row, plan in enumerate(plans)
        for name, value in network.evaluate(plan).metrics.items()
    )


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    network = aerocell.Network.load(NETWORK)
    tables = tabulate(json.loads(NETWORK.read_text()))
    genes = np.random.default_rng(1).integers(tables.upper + 1, size=(PLANS, len(tables.upper)))
    subbands, locations = (part.copy() for part in np.hsplit(genes, [network.cell_count]))

    def fair_rate(rows: Integers) -> Floats:
        cells = network.cell_count
        many = network.evaluate_many(rows[:, :cells], rows[:, cells:], metrics="fair_rate_mbps")
        return many["fair_rate_mbps"]

    numpy_rates = fastest_numpy(tables, genes)
    every_metric = partial(network.evaluate_many, subbands, locations, progress=False)
    programs: dict[str, Callable[[], object]] = {
        "NumPy, R alone": numpy_rates,
        "`evaluate_many`, R alone": partial(every_metric, metrics="fair_rate_mbps"),
        "The same, 100 plans a call": partial(in_batches, fair_rate, genes, 100),
        "`evaluate_many`, all 16 metrics": every_metric,
        "The same, with powers given": partial(every_metric, network.reference_power_w),
    }
    # The programs take turns, so that a slow spell of the machine hits them all.
    rounds = [[seconds_of(work) for work in programs.values()] for _ in range(ROUNDS)]
    seconds = [statistics.median(times) for times in zip(*rounds, strict=True)]
    print("| Program | Plans a second | Times NumPy's |\n| --- | ---: | ---: |")
    for name, own in zip(programs, seconds, strict=True):
        print(f"| {name} | {PLANS / own:,.0f} | {seconds[0] / own:.1f} |")

    to_numpy = np.abs(fair_rate(genes) / numpy_rates() - 1).max()
    to_plain = largest_error(network, subbands[:CHECKED_PLANS], locations[:CHECKED_PLANS])
    print(
        f"\nLargest relative error: {to_plain:.0e} to the plain evaluator, {to_numpy:.0e} to NumPy."
    )
    print("Target: 100,000 plans a second, right to 1e-6; the aim is a million.")


if __name__ == "__main__":
    main()
