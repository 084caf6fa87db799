"""Runs a second, beside `pmcontrols.pert` and beside an event loop in plain Python."""

from __future__ import annotations

import pmcontrols

import dsmgraph as dg
from examples.benchmarks.harness import EXAMPLES, race, show
from examples.benchmarks.plain_python import event_loop_finishes
from examples.made_up import made_up_project

RUNS, PLAIN_RUNS = 200_000, 2_000


def run() -> None:
    graph = made_up_project(100)
    rows = [
        {
            "id": key,
            "predecessors": list(graph.pred[key]),
            "a": data["optimistic"],
            "m": data["most_likely"],
            "b": data["pessimistic"],
        }
        for key, data in graph.nodes.items()
    ]
    ours, peer = race(lambda: dg.simulate(graph, runs=RUNS).criticality, lambda: pmcontrols.pert(rows, n_sim=RUNS))
    show(
        "100 activities with criticality: speed ÷ pmcontrols.pert",
        peer / ours,
        f"{RUNS / ours:,.0f} and {RUNS / peer:,.0f} runs/s",
        at_least=10,
    )
    ucav = dg.read(EXAMPLES / "ucav")
    ours, peer = race(lambda: dg.simulate(ucav, runs=RUNS), lambda: event_loop_finishes(ucav, PLAIN_RUNS))
    rate, plain_rate = RUNS / ours, PLAIN_RUNS / peer
    show(
        "loops on ucav: speed ÷ a plain Python event loop",
        rate / plain_rate,
        f"{rate:,.0f} and {plain_rate:,.0f} runs/s",
        at_least=100,
    )
