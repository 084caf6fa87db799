"""The steps that commands share, from flags to calls of the API."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import dsmgraph as dg
from dsmgraph.cli.console import progress_bar, tell
from dsmgraph.cli.flags import READING, VIEW, Flags, values_of

if TYPE_CHECKING:
    import networkx as nx


def read_project(flags: Flags) -> nx.DiGraph:
    """The project with its spread and dates. Outputs that cannot be written are refused now, and not after the work."""
    reading = values_of(READING, flags)
    if flags["workdays"] and reading["days_per_week"] is None:
        from dsmgraph.project.dates import parse_workdays

        reading["days_per_week"] = len(parse_workdays(flags["workdays"]))
    graph = dated(dg.read(flags["path"], **reading), flags)
    if flags.get("outputs"):
        from dsmgraph.formats.write import check_outputs

        check_outputs(flags["outputs"], graph.graph.get("sources", ()))
    return dg.with_spread(graph, *flags["spread"]) if flags["spread"] else graph


def dated(graph: nx.DiGraph, flags: Flags) -> nx.DiGraph:
    if not (flags["start"] or flags["workdays"] or flags["holidays"]):
        return graph
    holidays: list[Any] = []
    countries: list[str] = []
    files = [text for text in flags["holidays"] if len(text) < 250 and Path(text).is_file()]
    for text in (text for text in flags["holidays"] if text != "none"):
        if text in files:
            from dsmgraph.formats.status import read_dates

            holidays += read_dates(text)
            continue
        for part in filter(None, map(str.strip, re.split("[,;]", text))):
            (countries if re.fullmatch(r"[A-Za-z]{2,3}(-\w+)?", part) else holidays).append(part)
    if len(countries) > 1:
        raise click.UsageError("--holidays takes one country. Give the other's days as dates.")
    graph = dg.with_calendar(
        graph,
        start=flags["start"],
        workdays=flags["workdays"],
        holidays=holidays,
        country=next(iter(countries), None),
        keep_holidays="none" not in flags["holidays"],
    )
    graph.graph["sources"] = [*graph.graph.get("sources", ()), *files]
    return graph


def levelled(graph: nx.DiGraph, order: str, flags: Flags) -> tuple[nx.DiGraph, str]:
    """The project, levelled if that is asked for, and the order that is still to be applied."""
    if not flags["level"]:
        if flags["solver"] or flags["seconds"] is not None:
            raise click.UsageError("--solver and --seconds are for levelling. Add --level.")
        return graph, order
    with progress_bar("Levelling") as progress:
        graph = dg.level(
            graph,
            order=order,
            solver=flags["solver"] or "heuristic",
            seconds=flags["seconds"],
            seed=flags["seed"],
            progress=progress,
        )
    return graph, "partition" if "levelling" in graph.graph else order


def make_plan(graph: nx.DiGraph, flags: Flags, executor: Executor | None, **overrides: Any) -> dg.Plan:
    names = ("order", "buffers", "engine", "confidence", "runs", "seed", "model", "distribution")
    options: Flags = {name: flags.get(name) for name in names} | overrides
    graph, options["order"] = levelled(graph, options["order"], flags)
    with progress_bar("Planning") as progress:
        return dg.analyze(graph, **options, executor=executor, progress=progress)


def read_plan(flags: Flags) -> dg.Plan:
    graph = read_project(flags)
    with cluster(flags) as executor:
        return make_plan(graph, flags, executor)


@contextmanager
def cluster(flags: Flags) -> Iterator[Executor | None]:
    if flags["scheduler"] is None:
        yield None
        return
    with dg.cluster_executor(flags["scheduler"]) as executor:
        yield executor


def write_outputs(result: Any, flags: Flags, protect: Iterable[str] = ()) -> None:
    if flags["outputs"]:
        dg.write(result, *flags["outputs"], protect=protect, **(values_of(VIEW, flags) if "view" in flags else {}))
        tell(f"Wrote {', '.join(flags['outputs'])}")
