"""A 2,000 × 2,000 DSM beside `pandas.read_csv`. dsmgraph also builds and checks the graph, so marks cost it more."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import dsmgraph as dg
from examples.benchmarks.harness import race, show

SIZE = 2_000


def run() -> None:
    rng = np.random.default_rng(0)
    ids = [f"T{number}" for number in range(SIZE)]
    for density, blank in ((0.005, ""), (0.005, "0"), (0.02, ""), (0.1, "")):
        cells = np.where(rng.random((SIZE, SIZE)) < density, rng.integers(1, 10, (SIZE, SIZE)).astype(str), blank)
        np.fill_diagonal(cells, blank)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "dsm.csv")
            pd.DataFrame(cells, ids, ids).to_csv(path)
            links = dg.read(path).number_of_edges()
            ours, peer = race(partial(dg.read, path), partial(pd.read_csv, path, index_col=0))
        label = f"{links:,} marks among {'zeros' if blank else 'blanks'}: time ÷ pandas.read_csv"
        show(label, ours / peer, f"{ours:.2f} s, {peer:.2f} s", at_most=3)
