"""Which rows of a task list are summaries: those that a sign marks, where the durations and links agree."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from math import isclose

import networkx as nx

from dsmgraph.common.advice import argument
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.outline import Outline
from dsmgraph.formats.tables.columns import NO_COLUMN, Table
from dsmgraph.formats.tables.task_list.outline_signs import Parents, days_of, outline_signs
from dsmgraph.formats.tables.task_list.spans import Link, Period, Spans, SpanSearch

_DEEPEST, _SEVERAL = 50, 3
BY_SPANS = "spans"
"""What the user names as the column of the outline to have every row that spans those under it taken for a summary."""


def find_outline(
    table: Table,
    ids: Sequence[Hashable],
    graph: nx.DiGraph,
    links: Sequence[Link],
    periods: Callable[[], list[Period | None]],
    chosen: Mapping[str, str],
) -> tuple[Outline, str]:
    """The summaries, and what shows them."""
    if chosen.get("outline_level") == NO_COLUMN or None in ids:
        return Outline(), ""
    doubted, named = None, chosen.get("outline_level")
    linked = {key for link in links for key in link[:2]}
    for sign in outline_signs(table, ids, graph, named, linked):
        groups = _groups(ids, sign.parents)
        if not groups:
            continue
        if sign.weight != "certain":
            verdicts = _verdicts(groups, graph, links, table.has_times)
            verdicts |= dict.fromkeys(_spanning(groups, verdicts, dict(zip(ids, periods(), strict=False))), "sum")
            kept = _summaries(verdicts, sign.weight)
            if not kept and "linked" not in verdicts.values():
                doubted = doubted or (sign.column.header, list(groups))
            groups = {key: groups[key] for key in kept}
        if groups:
            return _outline(groups), sign.column.header
    if named == BY_SPANS or (named is None and not table.find("outline_level")):
        spans, shown_by = _spans(periods(), ids, graph, links, linked)
        if spans.ends and (named or spans.are_an_outline(len(ids))):
            ends = spans.with_gaps_filled()
            if not named and (doubtful := spans.doubtful()):
                _warn_of_kept(table, BY_SPANS, [ids[place] for place in doubtful])
                for place in doubtful:
                    del ends[place]
            return _outline({ids[place]: list(ids[place + 1 : end]) for place, end in sorted(ends.items())}), shown_by
        if spans.are_worth_a_warning(len(ids)):
            doubted = doubted or (BY_SPANS, [ids[place] for place in sorted(spans.unlinked)])
    if doubted:
        _warn_of_kept(table, *doubted)
    return Outline(), ""


def _warn_of_kept(table: Table, shown_by: str, kept: list[Hashable]) -> None:
    warn(
        f"{table.grid.title}: {listing(kept, 5)} count as activities. If they are summaries of the rows "
        f"under them, use {argument('columns', {'outline_level': shown_by})}."
    )


def _outline(groups: dict[Hashable, list[Hashable]]) -> Outline:
    return Outline({key: [part for part in own if part not in groups] for key, own in groups.items()})


def _spans(
    periods: list[Period | None],
    ids: Sequence[Hashable],
    graph: nx.DiGraph,
    links: Sequence[Link],
    linked: set[Hashable],
) -> tuple[Spans, str]:
    if not periods and (not linked or linked.issuperset(ids)):
        return Spans(), ""
    search = SpanSearch(ids, [days_of(graph, key) for key in ids], links)
    if periods and (spans := search.by_dates(periods)).proven:
        return spans, "The span of their dates"
    return search.by_durations(), "The span of their durations"


def _groups(ids: Sequence[Hashable], parents: Parents) -> dict[Hashable, list[Hashable]]:
    """All the rows under each row that has any."""
    groups: dict[Hashable, list[Hashable]] = {}
    for key, parent in zip(ids, parents, strict=False):
        for _ in range(_DEEPEST):
            if parent is None:
                break
            groups.setdefault(ids[parent], []).append(key)
            parent = parents[parent]
        else:
            return {}
    return groups


def _verdicts(
    groups: dict[Hashable, list[Hashable]],
    graph: nx.DiGraph,
    links: Sequence[Link],
    has_times: bool,
) -> dict[Hashable, str]:
    """What each would-be summary's duration and links say of it."""
    network = nx.DiGraph([link[:2] for link in links])

    def verdict(key: Hashable, group: list[Hashable]) -> str:
        own, parts = (
            days_of(graph, key),
            {child: days_of(graph, child) or 0.0 for child in group if child not in groups},
        )
        if own is None and has_times:
            return "blank"
        spans = (sum(parts.values()), _longest_path(network, parts))
        is_a_sum = any(isclose(own, span, rel_tol=0.01) for span in spans) if own else False
        if key in network and not set(group).isdisjoint(nx.all_neighbors(network, key)):
            return "linked sum" if is_a_sum and len(parts) > 1 else "linked"
        if not own:
            return "possible" if own is None or len(parts) == 1 else "sum"
        if is_a_sum:
            return "sum" if len(parts) > 1 else "possible"
        if len(parts) == 1:
            return "lone"
        if own < max(parts.values()):
            return "odd"
        if key not in network:
            return "apart" if any(part in network for part in parts) else "possible"
        have_links = any(other in parts for part in parts if part in network for other in network.pred[part])
        return "apart" if have_links and own < spans[0] else "possible"

    verdicts = {key: verdict(key, group) for key, group in groups.items()}
    # Some people link a phase's first row to the phase. One such sum may be chance, but several are not.
    meaning = "sum" if list(verdicts.values()).count("linked sum") > 1 else "linked"
    return {key: meaning if said == "linked sum" else said for key, said in verdicts.items()}


def _spanning(
    groups: dict[Hashable, list[Hashable]], verdicts: dict[Hashable, str], periods: Mapping[Hashable, Period | None]
) -> Iterator[Hashable]:
    """The would-be summaries that start with their first row and finish with their last."""
    for key, group in groups.items():
        parts = list(filter(None, map(periods.get, group)))
        is_open = verdicts[key] != "blank" and len(parts) > 1
        if is_open and periods[key] == (min(part[0] for part in parts), max(part[1] for part in parts)):
            yield key


def _summaries(verdicts: dict[Hashable, str], weight: str) -> list[Hashable]:
    """One outline serves the whole table. A row with no duration is a summary whatever the others are."""
    said = list(verdicts.values())
    proofs, against = said.count("blank") + said.count("sum"), sum(map(said.count, ("linked", "odd", "lone")))
    # One row may have no link to the linked rows under it, but several are no accident.
    proofs += said.count("apart") if len(said) > 1 else 0
    holds = 4 * against <= len(said) and (weight == "likely" or 2 * proofs >= len(said) or (proofs > 1 and not against))
    if holds:
        return [key for key, verdict in verdicts.items() if verdict != "linked"]
    # Where most add up, the others are phases whose times were not kept up to date.
    is_mostly_sound = said.count("sum") >= _SEVERAL and proofs > against and "linked" not in said
    return [key for key, verdict in verdicts.items() if verdict == "blank" or (is_mostly_sound and verdict != "lone")]


def _longest_path(network: nx.DiGraph, days: dict[Hashable, float]) -> float:
    """Through a group, whose rows are taken in their order, and every link as finish-to-start with no lag."""
    finishes: dict[Hashable, float] = {}
    for key, own in days.items():
        before = network.pred[key] if key in network else ()
        finishes[key] = own + max((finishes.get(other, 0.0) for other in before), default=0.0)
    return max(finishes.values(), default=0.0)
