"""What a planner should know before trusting a plan's numbers."""

from __future__ import annotations

from collections.abc import Iterator

from dsmgraph.project.numbers import values_of
from dsmgraph.project.wording import arrows, count, listing, number
from dsmgraph.scheduling.loads import loads_of
from dsmgraph.scheduling.schedule import Schedule
from dsmgraph.scheduling.sizing import METHODS


def cautions(schedule: Schedule, method: str) -> Iterator[str]:
    """Warnings about a schedule whose buffers are sized by `method`."""
    network, links = schedule.network, schedule.network.links
    yield from network.graph_data.get("warnings", ())
    if not network.activities.has_durations:
        yield "No durations are given, so each activity lasts 1."
    if network.size > 1 and not len(links.source):
        yield "The project has no links, so everything starts at once. `dsmgraph check` shows what was read."
    if not schedule.safety.any():
        yield "The plan has no safety at all. Give three estimates for each activity, or use --spread 0.8,1.5."
    if (lopsided := network.activities.lacks_an_end).any() and schedule.safety.any():
        yield (
            "The optimistic or the pessimistic estimate is missing, and the nearest one given stands for it: "
            f"{listing(network.ids_of(lopsided))}."
        )
    if links.impact_assumed.any():
        yield f"No rework impact is given for {count(links.impact_assumed.sum(), 'link')}, so it is taken as 1."
    if (idle := network.feedback & (links.probability == 0)).any():
        yield (
            f"Feedback with no rework probability binds no times and adds no rework: "
            f"{arrows(network.pairs(idle))}. Give the probabilities in an RP matrix."
        )
    loads = loads_of(schedule, schedule.early_start)
    overloads = {
        load.resource.name: f"{number(load.peak)} of {number(load.resource.capacity)}"
        for load in loads_of(schedule, schedule.late_start) + loads
        if load.overloaded
    }
    if overloads:
        shown = [f"{name} ({amount})" for name, amount in overloads.items()]
        yield f"Resources are overloaded: {listing(shown)}. Use --level."
    if method in METHODS and METHODS[method].needs_resources and not loads:
        yield f"No activity needs a resource, so the {method} buffers take the utilisation as 0."


def coefficient_note(schedule: Schedule, method: str) -> str | None:
    """Which of a method's coefficients the user gave, and which are derived."""
    parts = []
    for column in METHODS[method].coefficients if method in METHODS else ():
        given = schedule.network.size - values_of(schedule.network.activities.data, column).count(None)
        origin = "derived" if not given else "given" if given == schedule.network.size else f"given for {given:,}"
        parts.append(f"{column} {origin}")
    return f"Coefficients of {method}: {', '.join(parts)}." if parts else None
