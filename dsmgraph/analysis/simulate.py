"""From a project to the spread of its finish."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor

import networkx as nx
import numpy as np

from dsmgraph.analysis.analyze import analyze, checked_confidence
from dsmgraph.analysis.plan import Plan
from dsmgraph.analysis.prepare import Order
from dsmgraph.analysis.simulation import Simulation
from dsmgraph.project.options import DEFAULT_PASSES, DEFAULT_RUNS, Progress
from dsmgraph.project.wording import listing, percent


def simulate(
    project: nx.DiGraph | Plan,
    *,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    model: str = "loops",
    distribution: str = "pert",
    order: Order = "partition",
    confidence: float | None = None,
    max_passes: int = DEFAULT_PASSES,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Run a project many times with drawn durations and rework.

    Parameters
    ----------
    project
        A project, or a plan, whose own order and buffer are then used.
    runs
        How many times.
    seed
        It gives the same samples on any number of threads or machines, and the same draws in any order.
    model
        `"loops"`: rework happens when it is discovered, and can come round again. `"inline"`: only the
        first and second rework that the paper counts.
    distribution
        `"pert"` (beta, shape 4) or `"triangular"`.
    order
        As in `analyze`.
    confidence
        For the `simulated` row among the buffer methods. The default is the plan's own, or 0.9.
    max_passes
        How often an activity may be done in one run of `"loops"`.
    executor
        Any `concurrent.futures` executor, such as `cluster_executor` gives. The default is all cores.
    progress
        Called with the share of the runs that is done.

    Examples
    --------
    >>> G = nx.DiGraph()
    >>> G.add_node("A", optimistic=4, most_likely=5, pessimistic=12)
    >>> round(simulate(G).mean, 1)
    6.0
    """
    from dsmgraph.simulation.sampling import sample

    own = project._settings.confidence if isinstance(project, Plan) else None
    confidence = checked_confidence(own if confidence is None else confidence)
    plan = project if isinstance(project, Plan) else analyze(project, order=order, seed=seed)
    samples = sample(
        plan._schedule,
        runs=runs,
        seed=seed,
        model=model,
        distribution=distribution,
        max_passes=max_passes,
        executor=executor,
        progress=progress,
    )
    samples.finishes.flags.writeable = False
    capped_share = float(samples.tally.capped_runs[0] / runs)
    warnings = [*plan.warnings, *_cautions(plan, samples.tally.capped > 0, capped_share, max_passes)]
    return Simulation(
        plan,
        samples.finishes,
        seed,
        model,
        distribution,
        confidence,
        capped_share,
        list(dict.fromkeys(warnings)),
        samples.tally,
    )


def _cautions(plan: Plan, capped: np.ndarray, share: float, max_passes: int) -> Iterator[str]:
    network = plan._network
    if (given := network.activities.rework_safety > 0).any():
        yield (
            f"The simulation draws rework from the links alone, and not from the rework_safety given for "
            f"{listing(network.ids_of(given))}."
        )
    if capped.any():
        unsettled = [loop for loop in network.loops if capped[loop].any()] or [np.flatnonzero(capped).tolist()]
        names = listing([listing(network.ids_of(loop), 15) for loop in unsettled], 5, "; ")
        yield (
            f"In {percent(share)} of runs, the loop of {names} had not settled after {max_passes:,} passes. "
            "Those finishes are too early. Lower its rework probabilities, or raise --max-passes."
        )
