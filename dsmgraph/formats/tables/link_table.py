"""A table of links as edges, and a table of resources as capacities."""

from __future__ import annotations

import re
from collections.abc import Hashable
from itertools import chain, product
from typing import Any

import networkx as nx

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import folded, says_nothing, spreadsheet_fault, text_of
from dsmgraph.common.errors import InputError
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import count, listing
from dsmgraph.formats.cells.values import from_cell, labels_in
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import Naming, Table
from dsmgraph.formats.tables.lags import lag_attributes
from dsmgraph.formats.tables.link_evidence import as_link_detail, holds_categories
from dsmgraph.formats.tables.link_notation import type_named
from dsmgraph.formats.tables.synonyms import LINK_COLUMNS
from dsmgraph.formats.tables.time_units import Span
from dsmgraph.project.attributes import LINK_NUMBERS
from dsmgraph.project.numeric_attributes import number_fault
from dsmgraph.project.records import add_link_record

_LISTED = re.compile("[,;]")
_LONGEST_CODE = 3
_KINDS = LINK_NUMBERS | {"firm": "flag", "precedence": "flag"}


def add_link_list(builder: Builder, table: Table) -> None:
    """Add a table's links. If the project has no activities yet, the links name them."""
    graph = builder.graph
    ends = [table.find("source"), table.find("target")]
    if ends[0] is None or ends[1] is None:
        raise table.grid.error(
            f"a table of links needs the columns source and target. Name them so, or use {argument('columns')}."
        )
    columns = ends[0], ends[1]
    if not builder.is_own_format:
        _take_details(table, builder.naming(LINK_COLUMNS))
    labels = [labels_in(table.cells(column)) for column in columns]
    if not builder.is_own_format:
        labels = _one_link_a_row(builder, table, labels)
    if not graph:
        labels = _with_one_spelling(table, labels)
        graph.add_nodes_from(filter(None, _in_order_met(labels)))
    subjects = [f"link {source} → {target}" for source, target in zip(*labels, strict=True)]
    values = dict(builder.values(table, _KINDS, set(ends), subjects))
    if "type" in values:
        types = {text: type_named(text) or text for text in set(values["type"]) - {None}}
        values["type"] = list(map(types.get, values["type"]))
    rows: dict[tuple[Hashable, Hashable], int] = {}
    only_named = _only_named(builder, table, labels)
    found = _activities_by_label(builder, {*labels[0], *labels[1]})
    pairs = zip(*(map(found.get, texts) for texts in labels), strict=True)
    for place, (row, pair) in enumerate(zip(table.rows, pairs, strict=True)):
        for column, texts in zip(columns, labels, strict=True) if None in pair else ():
            if found[label := texts[place]] is None:
                fault = spreadsheet_fault(label) or f"{label!r} is not an activity. Correct it, or add the activity."
                builder.complain(table, row, column, fault, subjects[place])
        record: dict[str, Any] = {key: own[place] for key, own in values.items() if own[place] is not None}
        try:
            if None not in pair:
                if isinstance(lag := record.get("lag"), Span):
                    calendar = record.get("lag_calendar") if builder.means("lag_calendar") else None
                    record |= lag_attributes(builder, lag, pair[0], pair[1], calendar)
                if pair in only_named and (record.get("type", "FS") != "FS" or record.get("lag")):
                    only_named.remove(pair)
                    graph.remove_edge(*pair)
                    record.setdefault("type", "FS")
                add_link_record(graph, pair[0], pair[1], record)
                rows.setdefault(pair, row)
        except InputError as error:
            builder.complain(table, row, table.find("type") or columns[0], str(error), subjects[place])

    def place_of(link: tuple[Hashable, Hashable], attribute: str | None) -> str | None:
        return table.place(rows[link], attribute) if link in rows else None

    builder.link_places.append(place_of)
    builder.adopt(table, count(len(table.rows), "link"))


def _activities_by_label(builder: Builder, labels: set[str]) -> dict[str, Hashable | None]:
    """Most labels are ids as they were typed, and need no search."""
    find = str if labels.issubset(builder.graph) else builder.finder()
    return {label: find(label) for label in labels}


def _one_link_a_row(builder: Builder, table: Table, labels: list[list[str]]) -> list[list[str]]:
    """Repeat a row for each activity that one of its ends lists. A name may have a comma of its own."""
    if not _LISTED.search("".join(chain(*labels))):
        return labels
    distinct = {*labels[0], *labels[1]}
    lists = {
        label: own for label in distinct if len(own := list(filter(None, map(str.strip, _LISTED.split(label))))) > 1
    }
    if builder.graph:
        find = builder.finder()
        lists = {label: own for label, own in lists.items() if find(label) is None}
    elif not any(distinct.issuperset(own) or max(map(len, own)) <= _LONGEST_CODE for own in lists.values()):
        return labels
    ends = ([lists.get(label, [label]) for label in column] for column in labels)
    links = [(row, *pair) for row, *both in zip(table.rows, *ends, strict=True) for pair in product(*both)]
    if lists:
        warn(f"{table.grid.title}: read as lists of activities, with a link for each: {listing(sorted(lists), 5)}.")
    table.rows[:] = [row for row, _, _ in links]
    return [[link[end] for link in links] for end in (1, 2)]


def _take_details(table: Table, naming: Naming) -> None:
    for column in [column for column in table.columns if column.meaning is None]:
        found = as_link_detail(table, column, naming, [True] * len(table.rows))
        if found.meaning and not table.find(found.meaning):
            table.put(found)
            warn(f"{table.grid.title}: {found.header} is taken for each link's {found.meaning}.")
    if (kinds := table.find("type")) and kinds.rank >= 0 and holds_categories(table.cells(kinds)):
        table.release(kinds)
        warn(f"{table.grid.title}: {kinds.header} is only carried along, as it names no link type such as FS.")


def _only_named(builder: Builder, table: Table, labels: list[list[str]]) -> set[tuple[Hashable, Hashable]]:
    """The links of a task list that gives no types or lags, if this table states them all again, as P6's does."""
    graph = builder.graph
    if builder.is_own_format or nx.is_empty(graph) or not (table.find("type") or table.find("lag")):
        return set()
    plain = {"output_at": 1, "input_at": 0, "lag": 0, "firm": True}
    if any(data != plain for *_, data in graph.edges.data()):
        return set()
    find = builder.finder()
    stated = {(find(source), find(target)) for source, target in zip(*labels, strict=True)}
    return set(graph.edges) if stated.issuperset(graph.edges) else set()


def _in_order_met(labels: list[list[str]]) -> dict[str, None]:
    return dict.fromkeys(chain.from_iterable(zip(*labels, strict=True)))


def _with_one_spelling(table: Table, labels: list[list[str]]) -> list[list[str]]:
    """Where only the links name the activities, `Kiln` and `kiln` would be two, and the chain broken between them."""
    firsts: dict[str, str] = {}
    distinct = _in_order_met(labels)
    # Most lists have plain codes, and one look at them all spares a look at each.
    is_plain = (whole := "".join(distinct)).isascii() and whole.isalnum()
    if is_plain and len(set(map(str.lower, distinct))) == len(distinct):
        return labels
    usual = {label: firsts.setdefault(folded(label).rstrip("."), label) for label in distinct if len(label) > 2}
    if merged := [f"{label} as {first}" for label, first in usual.items() if label != first]:
        warn(f"{table.grid.title}: names that differ only in case, spacing or a full stop are one: {listing(merged)}.")
        return [[usual.get(label, label) for label in column] for column in labels]
    return labels


def add_capacities(builder: Builder, table: Table) -> None:
    """Set the project's resources and their calendars. A blank capacity is 1."""
    names, amounts = table.find("resource") or table.columns[0], table.find("capacity")
    if amounts is None and len(table.columns) > (2 if table.find("calendar") else 1):
        raise table.grid.error(
            f"no column is called capacity. Name it so, or use {argument('columns', {'capacity': 'HEADER'})}."
        )
    labels = [from_cell(cell, typed=False) for cell in table.cells(names)]
    others = {column for column in table.columns if column != amounts}
    given = dict(builder.values(table, {"capacity": "weight"}, {*others}, labels)).get("capacity", [None] * len(labels))
    capacities: dict[str, float] = {}
    calendars, seen = _resource_calendars(builder, table, labels), set()
    for row, label, amount in zip(table.rows, labels, given, strict=True):
        if not text_of(label) or label in seen:
            builder.complain(table, row, names, "give each resource one row, with its name.", label)
        elif amounts and amount is not None and not amount >= 0:
            builder.complain(table, row, amounts, number_fault(amount, "capacity"), label)
        elif amount is not None or not (label in calendars and builder.is_own_format):
            capacities[label] = 1.0 if amount is None else amount
        seen.add(label)
    if capacities:
        builder.graph.graph["resources"] = (builder.graph.graph.get("resources") or {}) | capacities
    if calendars:
        builder.graph.graph["resource_calendars"] = (builder.graph.graph.get("resource_calendars") or {}) | calendars
    builder.adopt(table, count(len(seen), "resource"))


def _resource_calendars(builder: Builder, table: Table, labels: list[str]) -> dict[str, Any]:
    """In a project that has no further calendars, such a column may be the user's own."""
    found: dict[str, Any] = {}
    if not (column := table.find("calendar")):
        return found
    for row, label, cell in zip(table.rows, labels, table.cells(column), strict=True):
        try:
            if not says_nothing(cell) or text_of(cell) in builder.calendars:
                found[label] = builder.calendar_in(cell)
        except InputError as error:
            if not builder.calendars:
                warn(f"{table.grid.place(row, column.index)}: the column {column.header} is not used, as {error}")
                return {}
            builder.complain(table, row, column, str(error), label)
    return found
