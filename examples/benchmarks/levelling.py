"""The heuristic beside PyJobShop on PSPLIB instances (Kolisch and Sprecher, 1997), and on 5,000 activities."""

from __future__ import annotations

import statistics
import time
from pathlib import Path

import networkx as nx

import dsmgraph as dg
from dsmgraph.project.resources import demands_of
from examples.benchmarks.harness import show
from examples.made_up import made_up_project

SECONDS = 5
# PSPLIB's proved optima and best known lengths, with the gap that the heuristic must keep in the mean.
SETS = {
    "j30": ({"j301_1": 43, "j309_1": 83, "j3017_1": 64, "j3025_1": 93, "j3029_1": 85, "j3037_1": 79}, 1),
    "j120": ({"j1201_1": 105, "j12013_1": 127, "j12025_1": 82, "j12037_1": 145, "j12049_1": 96}, 4),
}


def by_pyjobshop(graph: nx.DiGraph) -> float:
    from pyjobshop import Model

    model = Model()
    resources = {name: model.add_renewable(int(units)) for name, units in graph.graph["resources"].items()}
    tasks = {key: model.add_task() for key in graph}
    for key, data in graph.nodes.items():
        demands = demands_of(data.get("resources"))
        model.add_mode(
            tasks[key],
            list(resources.values()),
            int(data["duration"]),
            [int(demands.get(name, 0)) for name in resources],
        )
    for source, target in graph.edges:
        model.add_end_before_start(tasks[source], tasks[target])
    return model.solve(time_limit=SECONDS, display=False).objective


def length(graph: nx.DiGraph, **options: object) -> float:
    return dg.analyze(dg.level(graph, **options)).length


def run(folder: Path | None) -> None:
    graph = made_up_project(5_000, resources=4)
    dg.level(made_up_project(5, resources=1))
    began = time.perf_counter()
    report = dg.level(graph).graph["levelling"]
    show(
        "5,000 activities, default effort: seconds",
        time.perf_counter() - began,
        f"length {report['length']:,.0f}, bound {report['bound']:,.0f}",
    )
    if folder is None:
        print("  PSPLIB skipped: give the folder of its .sm files with --psplib")
        return
    for name, (best, allowed) in SETS.items():
        cases = [(dg.read(folder / f"{case}.sm"), known) for case, known in best.items()]
        solvers = {"heuristic": lambda graph: length(graph, seconds=SECONDS), "pyjobshop": by_pyjobshop}
        gaps = {
            key: statistics.mean(100 * (solve(graph) / known - 1) for graph, known in cases)
            for key, solve in solvers.items()
        }
        show(
            f"{name}, {SECONDS} s of the heuristic: mean % above the best known",
            gaps["heuristic"],
            f"pyjobshop {gaps['pyjobshop']:.2f}",
            at_most=allowed,
        )
        if name == "j30":
            reached = sum(length(graph, solver="cp-sat") == known for graph, known in cases)
            show("j30, CP-SAT: optima reached", reached, at_least=len(cases))
