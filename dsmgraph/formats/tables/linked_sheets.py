"""A task list that has a sheet for each phase, with links from one to another."""

from __future__ import annotations

import re
from collections.abc import Mapping

from dsmgraph.common.cell_values import text_of
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.cells.rearranged import stacked
from dsmgraph.formats.cells.sheets import Sheet
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.synonyms import LISTS

_LINK_END = re.compile(r":?(?:FS|SS|FF|SF)?(?: ?[-+] ?[\d.]+ ?[a-z%]*)?$")


def linked_sheets(tables: Mapping[Sheet, Table], main: Sheet) -> list[Sheet]:
    """Those with the main one's header and ids of their own, if links cross. Otherwise each may be a project."""
    alike = {sheet: table for sheet, table in tables.items() if _header(table) == _header(tables[main])}
    ids = [_ids(table) for table in alike.values()]
    every = set().union(*ids)
    named = (_named(table) & (every - own) for table, own in zip(alike.values(), ids, strict=True))
    return list(alike) if all(ids) and sum(map(len, ids)) == len(every) and any(named) else []


def as_one_grid(title: str, tables: list[Table]) -> Grid:
    """Without the titles and notes round each table."""
    return stacked(title, [own.grid.within(range(own.header_row, own.rows[-1] + 1)) for own in tables])


def _header(table: Table) -> tuple[object, ...]:
    return table.grid.delimiter, table.grid.is_turned, table.grid.texts(table.header_row)


def _ids(table: Table) -> set[str]:
    column = table.find("id")
    return set(map(text_of, table.cells(column))) - {""} if column else set()


def _named(table: Table) -> set[str]:
    cells = {text_of(cell) for column in table.columns if column.meaning in LISTS for cell in table.cells(column)}
    pieces = {piece.strip() for cell in cells for piece in re.split("[,;\n]", cell)}
    return pieces | {_LINK_END.sub("", piece[:200], count=1) for piece in pieces}
