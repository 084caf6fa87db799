"""The `loops` model as one would first write it. It is the peer in a benchmark and the reference in a test."""

from __future__ import annotations

import random

import networkx as nx


def event_loop_finishes(graph: nx.DiGraph, runs: int, seed: int = 0) -> list[float]:
    """Simulate a project of finish-to-start links, in its own order."""
    rng = random.Random(seed)
    place = {key: number for number, key in enumerate(graph)}
    forward = nx.DiGraph((j, i) for j, i in graph.edges if place[j] < place[i])
    forward.add_nodes_from(graph)
    upstream = {key: nx.ancestors(forward, key) for key in graph}
    nodes = dict(graph.nodes.items())
    links = {
        j: [(i, d["rework_probability"], d["rework_impact"] * nodes[i]["learning"]) for i, d in graph[j].items()]
        for j in graph
    }
    finishes = []
    for _ in range(runs):
        days = {}
        for key, data in nodes.items():
            low, span = data["optimistic"], data["pessimistic"] - data["optimistic"]
            mode = (data["most_likely"] - low) / span
            days[key] = low + span * rng.betavariate(1 + 4 * mode, 5 - 4 * mode)
        left, redone, now = dict(days), set(), 0.0
        while working := [
            key for key in graph if left[key] > 0 and not any(left[other] > 0 for other in upstream[key])
        ]:
            step = min(left[key] for key in working)
            now += step
            for key in working:
                left[key] -= step
            for j in [key for key in working if left[key] <= 0]:
                for i, chance, share in links[j]:
                    if (place[i] < place[j] or j in redone) and left[i] < days[i] and rng.random() < chance and share:
                        left[i] = min(left[i] + share * days[i], days[i])
                        redone.add(i)
                redone.discard(j)
        finishes.append(now)
    return finishes
