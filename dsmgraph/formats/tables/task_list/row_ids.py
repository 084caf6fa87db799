"""Which activity each row of a task list belongs to."""

from __future__ import annotations

from collections.abc import Hashable

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import spreadsheet_fault, text_of
from dsmgraph.common.warnings import warn
from dsmgraph.formats.cells.values import from_cell
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.synonyms import LISTS


def ids_of_rows(builder: Builder, table: Table) -> list[Hashable]:
    """An id for each row; None where it is faulty."""
    column, numbers = table.find("id"), table.row_numbers or []
    if column is None:
        if numbers and "id" not in builder.options.columns:
            other = argument("columns", {"id": f"rows from {int(numbers[0] == '0')}"})
            warn(f"{table.grid.title} has no id column, so its rows are numbered from {numbers[0]}. Or use {other}.")
        return list(numbers)
    cells = table.cells(column)
    # Most columns of ids have no fault, and one look at all their cells shows it.
    is_plain = set(map(type, cells)) == {str} and all(cells) and "".join(cells).isalnum()
    if is_plain and len(set(cells)) == len(cells):
        return cells
    ids: list[Hashable] = []
    first_rows: dict[str, int] = {}
    for row, cell in zip(table.rows, cells, strict=True):
        key = from_cell(cell, typed=False)
        fault = spreadsheet_fault(cell) if text_of(cell) else "the row has no id. Give it one, or clear the row."
        if not fault and first_rows.setdefault(key, row) != row and not _adds_a_link(table, first_rows[key], row):
            fault = (
                f"the id {key} is a duplicate of row {table.grid.number(first_rows[key])}. Give each activity its own."
            )
            if isinstance(cell, float) and "." in key:
                fault += " If it was typed with a final 0, format the column as text."
        if fault:
            builder.complain(table, row, column, fault)
        ids.append(None if fault else key)
    return ids


def _adds_a_link(table: Table, first: int, row: int) -> bool:
    """Some lists repeat an activity's row for each of its predecessors."""
    grid = table.grid
    differing = {c.meaning for c in table.columns if c.meaning and grid.text(first, c.index) != grid.text(row, c.index)}
    return not differing.isdisjoint(LISTS) and differing <= {*LISTS, "type", "lag"}
