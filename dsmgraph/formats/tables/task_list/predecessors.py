"""The predecessors and successors of a task list, as firm links."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import folded, text_of
from dsmgraph.common.errors import InputError
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.outline import Outline
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import NO_COLUMN, Column, Table
from dsmgraph.formats.tables.lags import lag_attributes
from dsmgraph.formats.tables.languages import EVERYBODY_WORDS
from dsmgraph.formats.tables.link_dialects import cell_key, read_lists
from dsmgraph.formats.tables.link_notation import ListReader, Reference, type_in_header
from dsmgraph.formats.tables.synonyms import LINK_COLUMNS, LISTS, TIMES
from dsmgraph.formats.tables.task_list.events import EVENT_PAIR
from dsmgraph.formats.tables.task_list.link_details import detailed, take_details
from dsmgraph.formats.tables.task_list.remarked_links import AMONG_WORDS
from dsmgraph.project.attributes import LINK_TYPES, add_relation

_EVERYBODY = EVERYBODY_WORDS.split(", ")
_MEANINGS = {
    "after": "cells that name other activities are links. Its dates are not used",
    "remarks": "the remarks give the links",
}
_Link = tuple[Hashable, Hashable, Reference, int, Column]


class ListedLinks:
    """The links of one table. Making it gives their meaning to any columns of types and lags."""

    def __init__(self, builder: Builder, table: Table) -> None:
        self.builder, self.table = builder, table
        self.lists = [column for name in LISTS for column in table.columns if column.meaning == name]
        self._links: list[_Link] = []
        self._details = take_details(table, self.lists, builder.naming(LINK_COLUMNS))

    def read(self, ids: list[Hashable]) -> None:
        """Read the links, once the activities are there. `ids` stand for the table's rows."""
        self._links = [link for column in self.lists for link in self._read(column, self.table.cells(column), ids)]
        worded = [way for way in AMONG_WORDS if way in self.table.extras]
        for way in worded:
            column, meaning = self.table.extras[way], _MEANINGS[way]
            cells = list(map(AMONG_WORDS[way], self.table.cells(column)))
            self._links += self._read(replace(column, meaning="predecessors", is_guess=True), cells, ids)
            undo = argument("columns", {"predecessors": NO_COLUMN})
            warn(f"{self.table.grid.title}: under {column.header}, {meaning}. If there are no links, use {undo}.")
        if len(self.lists) + len(worded) > 1:
            self._links = _without_restated(self._links)
        if "source" in self.table.extras:
            self._links += self._through_events(ids)

    def all(self) -> list[tuple[Hashable, Hashable, Reference]]:
        return [link[:3] for link in self._links]

    def add(self, outline: Outline) -> None:
        graph, grid, links = self.builder.graph, self.table.grid, self._links
        places: dict[tuple[Hashable, Hashable], tuple[int, int]] = {}

        def waiting() -> Iterator[tuple[Hashable, Hashable]]:
            return (
                (source, target) for source, target, link, *_ in links if link.type == "FS" and link.lag.amount >= 0
            )

        def place_of(pair: tuple[Hashable, Hashable], attribute: str | None) -> str | None:
            if not places:
                places.update({(source, target): (row, column.index) for source, target, _, row, column in links})
            return grid.place(*places[pair]) if pair in places else None

        self.builder.link_places.append(place_of)
        for source, target, link, _, _ in links:
            if not link.lag.amount and not outline.leaves:
                add_relation(graph, source, target, (*LINK_TYPES[link.type], 0.0), firm=True)
                continue
            # A summary row is left out, and its duration with it.
            details = lag_attributes(self.builder, link.lag, source, target, is_fixed=source in outline.leaves)
            relation = (*LINK_TYPES[link.type], details.pop("lag"))
            for pair in outline.pairs(source, target, link.type, waiting, lambda key: None):
                add_relation(graph, *pair, relation, firm=True, **details)

    def _read(self, column: Column, cells: list[Any], ids: list[Hashable]) -> Iterator[_Link]:
        builder, table = self.builder, self.table
        unit = next((time.unit for time in map(table.find, TIMES) if time), None)
        reader = ListReader(*builder.lookups(), unit, table.grid.decimal)
        if cells and folded(cells[-1]) in _EVERYBODY and column.meaning == "predecessors":
            cells = [*cells[:-1], self._all_but_the_last(cells[-1], ids, reader)]
        read, kind = read_lists(reader, cells), type_in_header(column.header)
        details, are_before = self._details.get(column.index, ()), column.meaning == "predecessors"
        for row, key, cell in zip(table.rows, ids, map(cell_key, cells), strict=True):
            faulty = column
            if key is None:
                continue
            try:
                if (others := read.links.get(cell)) is None:
                    raise InputError(read.faults[cell])
                if kind and "FS" not in table.grid.text(row, column.index):
                    others = [link._replace(type=kind) if link.type == "FS" else link for link in others]
                for faulty in details if others else ():
                    others = detailed(others, table, row, faulty, reader)
            except InputError as error:
                builder.complain(table, row, faulty, str(error), f"activity {key}")
                continue
            for other in others:
                if are_before:
                    yield other.activity, key, other, row, column
                else:
                    yield key, other.activity, other, row, column
        if read.warning:
            warn(f"{table.grid.title}: under {column.header}, {read.warning}.")
        if reader.guessed_lists:
            warn(f"{table.grid.title}: lists stored as numbers were read so: {listing(reader.guessed_lists)}.")

    def _all_but_the_last(self, cell: str, ids: list[Hashable], reader: ListReader) -> str:
        """In any other row, `all` may mean those above it or all the others."""
        if reader.ids.get(cell) is not None or reader.names.get(cell) is not None:
            return cell
        warn(f"{self.table.grid.title}: in the last row, {cell!r} is read as links from all the rows above.")
        graph = self.builder.graph
        timed = [key for key in ids[:-1] if key is not None and not graph.nodes[key].keys().isdisjoint(TIMES)]
        return "\n".join(map(str, timed or ids[:-1]))

    def _through_events(self, ids: list[Hashable]) -> Iterator[_Link]:
        """In an arrow diagram, an activity follows those that end at the event where it begins."""
        table, tail, head = self.table, self.table.extras["source"], self.table.extras["target"]
        events = [(text_of(one), text_of(two)) for one, two in zip(table.cells(tail), table.cells(head), strict=True)]
        if tail is head:
            events = [(pair[1], pair[2]) if (pair := EVENT_PAIR.fullmatch(text)) else ("", "") for text, _ in events]
        ending: dict[str, list[Hashable]] = {}
        for row, key, (first, last) in zip(table.rows, ids, events, strict=True):
            if not first or not last:
                self.builder.complain(
                    table, row, tail, "give the events at which it begins and ends.", f"activity {key}"
                )
            elif key is not None:
                ending.setdefault(last, []).append(key)
        for row, key, (first, _) in zip(table.rows, ids, events, strict=True):
            for other in ending.get(first, ()) if key is not None else ():
                yield other, key, Reference(other), row, tail
        where = listing(dict.fromkeys((tail.header, head.header)))
        warn(
            f"{table.grid.title}: read as an arrow diagram, whose activities run between the events under {where}. "
            f"If it is none, use {argument('columns', {'source': NO_COLUMN})}."
        )


def _without_restated(links: list[_Link]) -> list[_Link]:
    """A column that gives no types or lags only names a link, and one that gives them says what it is."""
    detailed = {column.index for _, _, link, _, column in links if link != Reference(link.activity)}
    detailed |= {column.index for column in {link[4] for link in links} if type_in_header(column.header)}
    stated = {link[:2] for link in links if link[4].index in detailed}
    return [link for link in links if link[4].index in detailed or link[:2] not in stated]
