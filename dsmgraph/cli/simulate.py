"""`dsmgraph simulate`."""

from __future__ import annotations

from typing import Any

import click

import dsmgraph as dg
from dsmgraph.cli.console import progress_bar, show, show_json, warn
from dsmgraph.cli.flags import INPUT, JSON, LEVELLING, PROJECT, SEED, SIZING, Flag, make_command, output, simulation
from dsmgraph.cli.steps import cluster, make_plan, read_project, write_outputs
from dsmgraph.project.options import DEFAULT_PASSES, DEFAULT_RUNS, ORDERS

_OWN = [
    Flag(
        "Options",
        "--deadline",
        "deadlines",
        multiple=True,
        metavar="DAY|DATE",
        help="Give the chance of finishing by then. May be repeated.",
    ),
    Flag(
        "Options",
        "--order",
        "orders",
        multiple=True,
        metavar=f"[{'|'.join(ORDERS)}]",
        help="Several, repeated or with commas, are compared on the same draws.  [default: partition]",
    ),
    Flag(
        "Simulation",
        "--max-passes",
        type=int,
        default=DEFAULT_PASSES,
        metavar="N",
        help="How often an activity may be done in one run.",
    ),
]
_OUTPUT = output("the risk charts (.svg, .png, .pdf), the report (.html), the tables (.xlsx) or the samples (.csv)")


@make_command("simulate", PROJECT, _OUTPUT, JSON, _OWN, simulation(DEFAULT_RUNS), SIZING, LEVELLING, SEED, INPUT)
def command(**flags: Any) -> None:
    """Say how likely the date is, and compare the buffer methods."""
    from dsmgraph.analysis.risk_summary import order_comparison, simulation_summary
    from dsmgraph.project.cells import parse_number

    orders = dict.fromkeys(order.strip() for text in flags["orders"] or ["partition"] for order in text.split(","))
    if unknown := [order for order in orders if order not in ORDERS]:
        raise click.BadParameter(f"{unknown[0]!r} is not one of {', '.join(ORDERS)}.", param_hint="--order")
    deadlines = tuple(text if (day := parse_number(text)) is None else day for text in flags["deadlines"])
    options = {key: flags[key] for key in ("runs", "seed", "model", "distribution", "confidence", "max_passes")}
    graph, results = read_project(flags), {}
    # The confidence is for the simulated row of the table. It sizes the plan's own buffer only on request.
    sizing = {} if flags["buffers"] == "simulated" else {"confidence": None}
    with cluster(flags) as executor:
        for order in orders:
            plan = make_plan(graph, flags, executor, order=order, **sizing)
            with progress_bar("Simulating") as progress:
                results[order] = dg.simulate(plan, **options, executor=executor, progress=progress)
    first = next(iter(results.values()))
    found = {order: result.to_dict(deadlines) for order, result in results.items()}
    warn(warning for result in results.values() for warning in result.warnings)
    write_outputs(first, flags)
    if flags["as_json"]:
        show_json(next(iter(found.values())) | ({"orders": found} if len(found) > 1 else {}))
    else:
        show(
            simulation_summary(first, deadlines)
            + (f"\n\n{order_comparison(results, deadlines)}" if len(results) > 1 else "")
        )
