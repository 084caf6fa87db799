"""The proof of 27 activities, and the search beside the paper's genetic algorithm and RaGraph."""

from __future__ import annotations

import networkx as nx
import numpy as np

import dsmgraph as dg
from examples.benchmarks.harness import in_fresh_process, megabytes, show

BEST_KNOWN = {19: 32.265, 50: 1_114.5, 100: 10_904, 300: 348_073}


def random_chances(size: int, density: float = 0.2) -> np.ndarray:
    rng = np.random.default_rng(0)
    chances = (rng.random((size, size)) < density) * rng.random((size, size))
    np.fill_diagonal(chances, 0)
    return chances


def feedback_length(chances: np.ndarray, order: list[int]) -> float:
    places = np.arange(len(order))
    return float((np.triu(chances[np.ix_(order, order)]) * (places - places[:, None])).sum())


def by_ragraph(chances: np.ndarray) -> float:
    """The better of its Markov and its genetic sequencing, the second cut down so that it ends within a minute."""
    from ragraph.analysis import sequence
    from ragraph.io.matrix import from_matrix

    graph = from_matrix(chances, rows=[str(number) for number in range(len(chances))])
    results = (
        sequence.markov(graph, names=True),
        sequence.genetic(graph, n_chromosomes=50, n_generations=150, names=True),
    )
    return min(feedback_length(chances, [int(name) for name in order]) for _, order in results)


def prove(size: int) -> tuple[float, float]:
    result = dg.sequence(dg.from_dsm(RP=random_chances(size)), method="exact")
    assert result.optimal and len(result.loops[0]) == size
    return result.seconds, megabytes()


def search_sparse(size: int) -> tuple[float, float, float]:
    graph = nx.gnm_random_graph(size, 3 * size, seed=0, directed=True)
    nx.add_cycle(graph, range(size))
    dg.sequence(nx.cycle_graph(3, nx.DiGraph), method="search")
    before = megabytes()
    result = dg.sequence(graph, seconds=5)
    return result.feedback_length / result.feedback_length_before, result.seconds, megabytes() - before


def run() -> None:
    took, peak = in_fresh_process(prove, 27)
    show("27 activities in one loop proved: seconds", took, at_most=15)
    show("27 activities in one loop proved: peak GB", peak * 2**20 / 1e9, at_most=1.5)
    for size, best in BEST_KNOWN.items():
        chances = random_chances(size)
        graph = dg.from_dsm(RP=chances)
        ours, genetic = (
            feedback_length(chances, dg.sequence(graph, **how).order)
            for how in ({"method": "search", "seconds": 2}, {"method": "ga"})
        )
        detail = f"{ours:,.1f}; the paper's GA {genetic:,.1f}; ragraph {by_ragraph(chances):,.1f}"
        show(f"2 s of search, {size} activities: % above the best known", 100 * (ours / best - 1), detail, at_most=0.2)
    for size in (2_000, 20_000):
        share, took, grown = in_fresh_process(search_sparse, size)
        show(
            f"5 s on a sparse loop of {size:,}: length ÷ before",
            share,
            f"{took:.2f} s, {grown:.0f} MB more",
            at_most=0.99,
        )
