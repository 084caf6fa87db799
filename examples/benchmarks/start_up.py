"""Whole processes beside the import of NetworkX and pandas."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from functools import partial

from examples.benchmarks.harness import EXAMPLES, race, show


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        commands = [
            ["-c", "import networkx, pandas"],
            ["-m", "dsmgraph", "analyze", str(EXAMPLES / "ucav"), "-o", f"{folder}/x.svg"],
            ["-m", "dsmgraph", "--help"],
        ]
        works = (
            partial(subprocess.run, [sys.executable, *command], check=True, capture_output=True) for command in commands
        )
        imports, analyze, usage = race(*works, repeats=7)
    show(
        "analyze ucav -o x.svg: time ÷ import networkx, pandas",
        analyze / imports,
        f"{analyze:.2f} s, {imports:.2f} s",
        at_most=2,
    )
    show("--help: time ÷ the same", usage / imports, f"{usage:.2f} s", at_most=0.5)
