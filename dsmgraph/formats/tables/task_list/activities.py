"""A table of activities, with any predecessors, as nodes and firm links."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import cache, partial
from itertools import compress

import networkx as nx

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import text_of
from dsmgraph.common.errors import LimitError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import count, listing
from dsmgraph.formats.outline import Outline
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import NO_COLUMN, Table
from dsmgraph.formats.tables.languages import (
    HAMMOCK_WORDS,
    MILESTONE_WORDS,
    NO_WORK_WORDS,
    SUMMARY_WORDS,
    TERMINAL_WORDS,
)
from dsmgraph.formats.tables.synonyms import TIMES, simplified
from dsmgraph.formats.tables.task_list.hierarchy import BY_SPANS, find_outline
from dsmgraph.formats.tables.task_list.link_checks import links_against_dates, links_within_summaries
from dsmgraph.formats.tables.task_list.link_columns import LONGEST_CODE
from dsmgraph.formats.tables.task_list.misreadings import possible_misreadings
from dsmgraph.formats.tables.task_list.periods import periods_of
from dsmgraph.formats.tables.task_list.predecessors import ListedLinks
from dsmgraph.formats.tables.task_list.records import records_of
from dsmgraph.formats.tables.task_list.row_ids import ids_of_rows, keep_first_rows
from dsmgraph.formats.tables.task_list.row_kinds import rows_of_kind
from dsmgraph.formats.tables.task_list.shown_cells import read_as_shown
from dsmgraph.project.attributes import (
    ESTIMATES,
    MAX_ACTIVITIES,
)

_TERMINALS = set(map(simplified, TERMINAL_WORDS.split(", ")))
_NO_HEADERS = ("risk", "resource", "note")
"""A yes under these says that an activity has one."""
_NO_OUTLINE = {"outline_level": NO_COLUMN}


def add_task_list(builder: Builder, table: Table, ids: list[Hashable] | None = None) -> None:
    """Add a table's activities. `ids` stand for its rows where a matrix has already settled them."""
    if len(table.rows) > MAX_ACTIVITIES:
        message = f"{len(table.rows):,} activities are past the limit of {MAX_ACTIVITIES:,}. Split the project."
        raise LimitError(Problem(message, table.grid.title))
    graph = builder.graph
    is_listed = ids is None
    links = ListedLinks(builder, table)
    ids = ids_of_rows(builder, table) if ids is None else ids
    if not builder.is_own_format:
        read_as_shown(table)
    graph.add_nodes_from(
        (key, record) for key, record in zip(ids, records_of(builder, table, ids), strict=True) if key is not None
    )
    builder.adopt(table, count(len(graph), "activity"))
    links.read(ids)
    ids = keep_first_rows(table, ids)
    builder.note_rows(table, ids)
    outline, shown_by, periods = Outline(), "", cache(partial(periods_of, table))
    # The rows of a matrix have no summaries, and dsmgraph writes none.
    if table.find("outline_level") or (is_listed and not builder.is_own_format):
        outline, shown_by = find_outline(table, ids, graph, links.all(), periods, builder.options.columns)
    if shown_by or builder.options.columns.get("outline_level") == BY_SPANS:
        builder.chosen_columns.add("outline_level")
    builder.chosen_columns |= table.extras.keys()
    links.add(outline)
    is_judged = is_listed and not builder.is_own_format and not builder.problems
    headings: list[Hashable] = []
    may_have_hammocks = is_judged and builder.options.columns.get("outline_level") != NO_COLUMN
    hammocks = _hammocks(table, ids, graph, links) if may_have_hammocks else []
    if is_judged and any(data.keys().isdisjoint(TIMES) for _, data in graph.nodes.data()):
        _time_milestones(table, ids, graph)
        headings = _headings(table, graph)
    inactive = [key for key, data in graph.nodes.items() if data.get("active") is False] if table.find("active") else []
    undo = f" {shown_by} shows them; to keep them, use {argument('columns', _NO_OUTLINE)}." if shown_by else ""
    for left_out, what, mend in (
        (list(outline.leaves), "summary rows, whose links pass to their children", undo),
        (hammocks, "hammocks, which only span other work", f" To keep them, use {argument('columns', _NO_OUTLINE)}."),
        (headings, "headings, with no duration and no links", ""),
        (inactive, "inactive", ""),
    ):
        if left_out := [key for key in left_out if key in graph]:
            graph.remove_nodes_from(left_out)
            warn(f"{table.grid.title}: left out as {what}: {listing(left_out)}.{mend}")
    if is_judged and not nx.is_empty(graph):
        dated = dict(zip(ids, periods(), strict=False))
        within = links_within_summaries(outline, links.all()) if outline.leaves else ()
        for warning in (*within, *links_against_dates(graph, dated)):
            warn(f"{table.grid.title}: {warning}")
    for warning in (*(_rows_of_no_work(table, ids, graph) if is_judged else ()), *possible_misreadings(table)):
        warn(warning)


def overlay_task_list(builder: Builder, table: Table) -> None:
    """Put a table's values on activities that the project already has."""
    labels, links = ids_of_rows(builder, table), ListedLinks(builder, table)
    read_as_shown(table)
    find = builder.finder()
    column = table.find("id") or table.columns[0]
    ids: list[Hashable] = []
    for row, label in zip(table.rows, labels, strict=True):
        found = None if label is None else find(str(label))
        if label is not None and found is None:
            builder.complain(
                table, row, column, f"{label} is not an activity of the project. Correct or remove the row."
            )
        ids.append(found)
    begun = []
    for key, record in zip(ids, records_of(builder, table, ids), strict=True):
        if key is None:
            continue
        data = builder.graph.nodes[key]
        if data.get("progress") and any(record[time] != data.get("duration") for time in record.keys() & TIMES):
            begun.append(key)
        if "duration" in record and not record.keys() & set(ESTIMATES):
            for estimate in ESTIMATES:
                data.pop(estimate, None)
        elif "duration" not in record and "duration" in data and "most_likely" in record:
            data["duration"] = record["most_likely"]
        data.update(record)
    builder.note_rows(table, ids)
    builder.adopt(table, f"values for {count(len(table.rows), 'activity')}")
    links.read(ids)
    links.add(Outline())
    if begun:
        warn(f"Begun or finished, so their estimates count as work that remains: {listing(begun)}.")
    for warning in possible_misreadings(table, is_whole=False):
        warn(warning)


def _time_milestones(table: Table, ids: list[Hashable], graph: nx.DiGraph) -> None:
    """A row that is called a milestone needs no duration, and nor does a Start or a Finish at an end of the links."""
    times = [time for time in TIMES if table.find(time)]
    blank = [place for place, key in enumerate(ids) if times and graph.nodes[key].keys().isdisjoint(times)]
    for key in (ids[place] for place in blank):
        labels = {simplified(str(label)) for label in (key, graph.nodes[key].get("name", ""))}
        if labels & _TERMINALS and bool(graph.pred[key]) != bool(graph.succ[key]):
            graph.nodes[key].update(dict.fromkeys(times, 0.0))
    for column in (column for column in table.columns if blank and not column.meaning):
        flags = rows_of_kind(table, column, MILESTONE_WORDS)
        for place in (place for place in blank if flags and flags[place]):
            graph.nodes[ids[place]].update(dict.fromkeys(times, 0.0))


def _hammocks(table: Table, ids: list[Hashable], graph: nx.DiGraph, links: ListedLinks) -> list[Hashable]:
    """Rows that are called so, and summaries with no duration that start with one activity and finish with another."""
    found: list[Hashable] = []
    for column in (column for column in table.columns if not column.meaning):
        found += compress(ids, rows_of_kind(table, column, HAMMOCK_WORDS))
        if summaries := dict.fromkeys(compress(ids, rows_of_kind(table, column, SUMMARY_WORDS))):
            types: dict[Hashable, set[str]] = {key: set() for key in summaries}
            for *ends, link in links.all():
                for key in summaries.keys() & ends:
                    types[key].add(link.type)
            found += [
                key for key, own in types.items() if own == {"SS", "FF"} and not any(map(graph.nodes[key].get, TIMES))
            ]
    return list(dict.fromkeys(found))


def _rows_of_no_work(table: Table, ids: list[Hashable], graph: nx.DiGraph) -> Iterator[str]:
    """They are kept, as the links through them may still be meant."""
    for column in (c for c in table.columns if not c.meaning and simplified(c.header) not in _NO_HEADERS):
        flags = rows_of_kind(table, column, NO_WORK_WORDS)
        marked = compress(zip(ids, table.cells(column), strict=True), flags) if flags else ()
        if shown := listing([f"{key} ({text_of(cell)})" for key, cell in marked if key in graph], 5):
            yield (
                f"{table.grid.title}: counted, whatever {column.header} says: {shown}. "
                "Delete any that is no work, or give it a No in a column called active."
            )


def _headings(table: Table, graph: nx.DiGraph) -> list[Hashable]:
    """Rows with no duration and no links: those that divide the whole list, or that have only a name."""
    if not table.has_times:
        return []
    is_blank = [data.keys().isdisjoint(TIMES) and not graph.degree[key] for key, data in graph.nodes.items()]
    if 1 < sum(is_blank) <= len(is_blank) / 2 and is_blank[0] and not is_blank[-1]:
        return list(compress(graph, is_blank))
    if not table.has_periods and not graph.number_of_edges():
        return []
    ids = table.find("id")
    is_named_by_id = ids is not None and not table.find("name")
    bare = [key for key, data in graph.nodes.items() if len(data) <= 2 and data.keys() <= {"name", "wbs"}]
    return [
        key
        for key in bare
        if not graph.degree[key] and ("name" in graph.nodes[key] or (is_named_by_id and len(str(key)) > LONGEST_CODE))
    ]
