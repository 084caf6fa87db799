"""A table of activities, with any predecessors, as nodes and firm links."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from dsmgraph.formats.builder import Builder
from dsmgraph.formats.headers import ACTIVITY_COLUMNS, simplified
from dsmgraph.formats.outline import Outline
from dsmgraph.formats.predecessors import ListReader, Reference
from dsmgraph.formats.table import Column, Table
from dsmgraph.formats.values import from_cell
from dsmgraph.project.attributes import (
    ACTIVITY_NUMBERS,
    ESTIMATES,
    LINK_TYPES,
    MAX_ACTIVITIES,
    add_note,
    add_relation,
    add_warning,
)
from dsmgraph.project.cells import parse_number, spreadsheet_fault, text_of
from dsmgraph.project.errors import InputError, LimitError, Problem
from dsmgraph.project.wording import count, listing

_KINDS = ACTIVITY_NUMBERS | {"outline_level": "weight", "active": "flag"}
_TIMES = ("duration", *ESTIMATES)
_WORTH_A_HINT = (*_TIMES, "learning", "predecessors", "resources", "rework_safety")
Link = tuple[Hashable, Hashable, Reference, int, Column]


def add_task_list(builder: Builder, table: Table, ids: list[Hashable] | None = None) -> None:
    """Add a table's activities. `ids` stand for its rows where a matrix has already settled them."""
    if len(table.rows) > MAX_ACTIVITIES:
        message = f"{len(table.rows):,} activities are past the limit of {MAX_ACTIVITIES:,}. Split the project."
        raise LimitError(Problem(message, table.grid.title))
    graph = builder.graph
    ids = _unique_ids(builder, table) if ids is None else ids
    graph.add_nodes_from(
        (key, record) for key, record in zip(ids, _records(builder, table, ids), strict=True) if key is not None
    )
    builder.activity_rows.append(
        (table, {key: row for key, row in zip(ids, table.rows, strict=True) if key is not None})
    )
    builder.adopt(table, count(len(graph), "activity"))
    links = list(_listed_links(builder, table, ids))
    outline = Outline()
    if table.find("outline_level"):
        outline = Outline.of(list(graph), [data.get("outline_level", 1) for data in graph.nodes.values()])
    _add_links(builder, table, links, outline)
    inactive = [key for key, data in graph.nodes.items() if data.get("active") is False] if table.find("active") else []
    for left_out, what in (
        (list(outline.leaves), "summary rows, whose links pass to their children"),
        (inactive, "inactive"),
    ):
        if left_out:
            graph.remove_nodes_from(left_out)
            add_warning(graph, f"{table.grid.title}: left out as {what}: {listing(left_out)}.")
    for warning in _doubts(table):
        add_warning(graph, warning)


def overlay_task_list(builder: Builder, table: Table) -> None:
    """Put a table's values on activities that the project already has."""
    labels = _unique_ids(builder, table)
    by_id, by_name = builder.lookups()
    column = table.find("id") or table.columns[0]
    ids: list[Hashable] = []
    for row, label in zip(table.rows, labels, strict=True):
        found = (
            None
            if label is None
            else next((k for look in (by_id, by_name) if (k := look.get(str(label))) is not None), None)
        )
        if label is not None and found is None:
            builder.complain(
                table, row, column, f"{label} is not an activity of the project. Correct or remove the row."
            )
        ids.append(found)
    begun = []
    for key, record in zip(ids, _records(builder, table, ids), strict=True):
        if key is None:
            continue
        data = builder.graph.nodes[key]
        if data.get("progress") and any(record[time] != data.get("duration") for time in record.keys() & _TIMES):
            begun.append(key)
        if "duration" in record and not record.keys() & set(ESTIMATES):
            for estimate in ESTIMATES:
                data.pop(estimate, None)
        data.update(record)
    builder.activity_rows.append(
        (table, {key: row for key, row in zip(ids, table.rows, strict=True) if key is not None})
    )
    builder.adopt(table, f"values for {count(len(table.rows), 'activity')}")
    _add_links(builder, table, list(_listed_links(builder, table, ids)), Outline())
    if begun:
        add_warning(
            builder.graph, f"Begun or finished, so their estimates count as work that remains: {listing(begun)}."
        )
    for warning in _misspelt(table):
        add_warning(builder.graph, warning)


def _unique_ids(builder: Builder, table: Table) -> list[Hashable]:
    """An id for each row; None where it is faulty."""
    column = _id_column(table)
    if column is None:
        add_warning(builder.graph, f"{table.grid.title} has no id column, so its rows are numbered from 1.")
        return [str(number) for number in range(1, len(table.rows) + 1)]
    ids: list[Hashable] = []
    first_rows: dict[str, int] = {}
    for row, cell in zip(table.rows, table.cells(column), strict=True):
        key = from_cell(cell, typed=False)
        fault = spreadsheet_fault(cell) if text_of(cell) else "the row has no id. Give it one, or clear the row."
        if not fault and first_rows.setdefault(key, row) != row:
            hint = " If it was typed with a final 0, format the column as text." * (
                isinstance(cell, float) and "." in key
            )
            fault = f"the id {key} is a duplicate of row {first_rows[key] + 1}. Give each activity its own.{hint}"
        if fault:
            builder.complain(table, row, column, fault)
        ids.append(None if fault else key)
    return ids


def _id_column(table: Table) -> Column | None:
    """Settle which column holds the ids and which the names. A header such as `Task` may be either."""
    first = table.columns[0]
    has_numbered_links = any(
        (texts := [text for cell in table.cells(links) if (text := text_of(cell))])
        and all(text[0].isdigit() for text in texts)
        for links in map(table.find, ("predecessors", "successors"))
        if links
    )
    chosen = table.find("id")
    if chosen is None and first.index and all(map(text_of, table.grid.column(first.index - 1, table.rows))):
        chosen = Column(first.index - 1, "(no header)")
        table.columns.insert(0, chosen)
    if chosen is None:
        leading = first if first.meaning == "wbs" else None
        unknown = first if first.meaning is None else None
        options = [leading, table.find("activity"), table.find("wbs"), unknown, table.find("name")]
        for option in filter(None, options):
            texts = list(map(text_of, table.cells(option)))
            is_usable = option.meaning in ("activity", "name") or len(set(texts) - {""}) == len(texts)
            if is_usable and (not has_numbered_links or any(text[:1].isdigit() for text in texts)):
                chosen = option
                break
    for place, column in enumerate(table.columns):
        if column == chosen:
            table.columns[place] = replace(column, meaning="id")
        elif column.meaning == "activity":
            name = table.find("name")
            is_name = name is None or name == chosen
            table.columns[place] = replace(column, meaning="name" if is_name else None)
    return table.find("id")


def _records(builder: Builder, table: Table, ids: list[Hashable]) -> list[dict[str, Any]]:
    records: list[dict[str, Any]] = [{} for _ in table.rows]
    skipped = set(map(table.find, ("id", "predecessors", "successors")))
    subjects = ["" if key is None else f"activity {key}" for key in ids]
    for attribute, values in builder.values(table, _KINDS, skipped, subjects):
        for record, value in zip(records, values, strict=True):
            if value is not None:
                record[attribute] = value
    return records


def _listed_links(builder: Builder, table: Table, ids: list[Hashable]) -> Iterator[Link]:
    for column in filter(None, map(table.find, ("predecessors", "successors"))):
        unit = next((time.unit for time in map(table.find, _TIMES) if time), None)
        reader = ListReader(*builder.lookups(), builder.units, unit, table.grid.decimal)
        for row, key, cell in zip(table.rows, ids, table.cells(column), strict=True):
            try:
                for other in reader.read(cell) if cell != "" and key is not None else ():
                    ends = (other.activity, key) if column.meaning == "predecessors" else (key, other.activity)
                    yield *ends, other, row, column
            except InputError as error:
                builder.complain(table, row, column, str(error), f"activity {key}")
        if reader.doubts:
            add_warning(
                builder.graph, f"{table.grid.title}: lists stored as numbers were read so: {listing(reader.doubts)}."
            )


def _add_links(builder: Builder, table: Table, links: list[Link], outline: Outline) -> None:
    graph = builder.graph

    def waiting() -> Iterator[tuple[Hashable, Hashable]]:
        return ((source, target) for source, target, link, *_ in links if link.type == "FS" and link.lag >= 0)

    def place_of(pair: tuple[Hashable, Hashable], attribute: str | None) -> str | None:
        if not places:
            places.update({(source, target): (row, column.index) for source, target, _, row, column in links})
        return table.grid.place(*places[pair]) if pair in places else None

    places: dict[tuple[Hashable, Hashable], tuple[int, int]] = {}
    builder.link_places.append(place_of)
    for source, target, link, *_ in links:
        lag = link.lag
        if link.is_share:
            data = graph.nodes[source]
            lag *= next((data[key] for key in ("optimistic", "duration", "most_likely") if key in data), 1.0)
        for pair in outline.pairs(source, target, link.type, waiting, lambda key: None):
            add_relation(graph, *pair, (*LINK_TYPES[link.type], lag), firm=True)
    if shares := sum(link[2].is_share for link in links):
        add_note(graph, f"{count(shares, 'lag')} in per cent became days, by the predecessor's planned duration.")


def _doubts(table: Table) -> Iterator[str]:
    """Columns that may hold what the table seems to lack."""
    yield from _misspelt(table)
    times = [time for time in _TIMES if table.find(time)]
    unknown = [column for column in table.columns if column.meaning is None]
    numeric = [c.header for c in unknown if all(parse_number(cell) is not None for cell in table.cells(c)[:50])]
    if not times and numeric:
        mend = f"If {numeric[0]} is one, use --column duration={numeric[0]}."
        yield f"{table.grid.title} has no column of durations. {mend}"


def _misspelt(table: Table) -> Iterator[str]:
    missing = {simplified(meaning): meaning for meaning in _WORTH_A_HINT if not table.find(meaning)}
    for column in table.columns:
        key = simplified(column.header)
        if column.meaning is None and key not in ACTIVITY_COLUMNS:
            near = get_close_matches(key, missing, 1, 0.82) or [
                word for word in missing if word[:8] in key and word != "reworksafety"
            ]
            if near and (meaning := missing[near[0]]) and not (meaning == "duration" and table.find("optimistic")):
                yield (
                    f"{table.grid.title}: the column {column.header} is only carried along. "
                    f'If it means {meaning}, use --column "{meaning}={column.header}".'
                )
