"""Dask: a task for each trial, submitted and gathered in bulk."""

import logging
import time
from pathlib import Path

import distributed
from trial import RADII_M, WORKERS, rate_mbps

NAME = f"Dask {distributed.__version__}"


def sweep(trials: int, folder: Path) -> tuple[float, int]:
    radii_m = [RADII_M[index % len(RADII_M)] for index in range(trials)]
    cluster = distributed.LocalCluster(
        n_workers=WORKERS,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=str(folder),
        # Its workers log a traceback when the scheduler shuts down before them.
        silence_logs=logging.CRITICAL,
    )
    with cluster, distributed.Client(cluster) as client:
        client.gather(client.map(rate_mbps, RADII_M, pure=False))
        start = time.perf_counter()
        rates = client.gather(client.map(rate_mbps, radii_m, pure=False))
        (folder / "trials.csv").write_text("\n".join(map(str, rates)), encoding="utf-8")
        return time.perf_counter() - start, len(rates)
