"""What a task list's workbook shows, and its values alone do not say."""

from __future__ import annotations

import datetime as dt
from typing import Any

from dsmgraph.common.cell_values import text_of
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Cell
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.synonyms import LISTS, TIMES
from dsmgraph.formats.tables.time_units import span_in

_HOUR = dt.timedelta(hours=1)


def read_as_shown(table: Table) -> None:
    """Put in the table's cells what its reader sees there."""
    grid = table.grid
    if not grid.delimiter:
        table.grid = grid.with_rows(grid.rows_with(_with_units(table) | _merged(table)))
    labels = [column.index for column in table.columns if column.meaning in ("id", "name")]
    struck = grid.looks.struck()
    if crossed := [
        grid.number(row) for row in table.rows if struck and any((row, index) in struck for index in labels)
    ]:
        warn(f"{grid.title}: struck through, but counted: row {listing(crossed, 5)}. Delete any that is dropped.")


def _with_units(table: Table) -> dict[Cell, str]:
    """Times whose unit is in their format: `0 "wks"`, or hours and minutes."""
    found = {}
    for column in (column for column in table.columns if column.meaning in (*TIMES, "lag")):
        suffixes = table.grid.looks.suffixes()
        for row, cell in zip(table.rows, table.cells(column), strict=True):
            suffix = suffixes.get((row, column.index))
            if isinstance(cell, dt.time):
                cell = dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
            if isinstance(cell, dt.timedelta):
                found[row, column.index] = f"{cell / _HOUR:.6f} h"
            elif isinstance(cell, int | float) and suffix and span_in(f"1 {suffix}", "."):
                # Six places, as 1.250 might have a thousands mark.
                found[row, column.index] = f"{cell:.6f} {suffix}"
    return found


def _merged(table: Table) -> dict[Cell, Any]:
    """Links or resources that are merged over several rows hold for each. A merged duration may be their sum."""
    grid = table.grid
    found: dict[Cell, Any] = {}
    shared = {column.index for column in table.columns if column.meaning in (*LISTS, "resources")}
    places = {row: place for place, row in enumerate(table.rows)} if grid.looks.merged() else {}
    for (first, index), (last, _) in grid.looks.merged():
        if index in shared and first in places and text_of(cell := grid.cell(first, index)):
            rows = table.rows[places[first] + 1 : places[first] + 1 + last - first]
            found |= {(row, index): cell for row in rows if row <= last}
    if found:
        cells = listing([grid.address(*cell) for cell in found], 5)
        warn(f"{grid.title}: a merged cell holds for each of its rows, and so for {cells}.")
    return found
