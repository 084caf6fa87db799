"""Which activity each row of a task list belongs to. An activity may take several."""

from __future__ import annotations

from collections.abc import Hashable

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import spreadsheet_fault, text_of
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.values import from_cell
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.link_notation import names_nobody
from dsmgraph.formats.tables.synonyms import LISTS, TIMES

_ONE_A_ROW = (*LISTS, "resources")
_MAY_DIFFER = {*_ONE_A_ROW, "type", "lag"}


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
    first_rows: dict[Hashable, int] = {}
    further, by_name = [], []
    for row, cell in zip(table.rows, cells, strict=True):
        key: Hashable = from_cell(cell, typed=False)
        if not text_of(cell) and not builder.is_own_format:
            key = ids[-1] if ids and goes_on(table, row) else _name_of_a_linked_row(table, row)
            by_name += [key] if key and key not in first_rows else []
        fault = spreadsheet_fault(cell) if key or text_of(cell) else "the row has no id. Give it one, or clear the row."
        if not fault and (first := first_rows.setdefault(key, row)) != row:
            if _restates(table, first, row) if text_of(cell) else goes_on(table, row):
                further.append(table.grid.number(row))
            else:
                fault = f"the id {key} is a duplicate of row {table.grid.number(first)}. Give each activity its own."
                if isinstance(cell, float) and "." in str(key):
                    fault += " If it was typed with a final 0, format the column as text."
        if fault:
            builder.complain(table, row, column, fault)
        ids.append(None if fault else key)
    if further:
        warn(f"{table.grid.title}: taken for more of an activity above them: row {listing(further, 5)}.")
    if by_name:
        warn(f"{table.grid.title}: with no id, these go by their names: {listing(by_name, 5)}.")
    return ids


def keep_first_rows(table: Table, ids: list[Hashable]) -> list[Hashable]:
    """Leave the table one row for each activity, and return their ids."""
    if None in ids or len(set(ids)) == len(ids):
        return ids
    rows = dict(zip(reversed(ids), reversed(table.rows), strict=True))
    table.rows[:] = sorted(rows.values())
    return list(dict.fromkeys(ids))


def _cells(table: Table, row: int) -> dict[str, str]:
    """By their meanings, those that are filled."""
    columns = [*((column.meaning, column) for column in table.columns if column.meaning), *table.extras.items()]
    found: dict[str, str] = {}
    for meaning, column in columns:
        if text := table.grid.text(row, column.index):
            found[meaning] = found.get(meaning, "") + text
    return found


def goes_on(table: Table, row: int) -> bool:
    """Where an activity's cells are merged over several rows, the later ones have only links or resources."""
    cells, is_adjoining = _cells(table, row), bool(table.grid.texts(row - 1))
    return is_adjoining and not cells.keys().isdisjoint(_ONE_A_ROW) and cells.keys() <= _MAY_DIFFER


def _restates(table: Table, first: int, row: int) -> bool:
    """Some lists repeat an activity's row for each of its predecessors or resources, or have it twice by a slip."""
    before, own = _cells(table, first), _cells(table, row)
    differing = {meaning for meaning, text in own.items() if before.get(meaning) != text}
    is_a_copy = "name" in own and table.grid.texts(first) == table.grid.texts(row)
    adds = any(own.get(meaning) != before.get(meaning) for meaning in _ONE_A_ROW)
    return is_a_copy or (adds and differing <= _MAY_DIFFER)


def _name_of_a_linked_row(table: Table, row: int) -> str | None:
    """With links and a time, it is no heading and no total."""
    cells = _cells(table, row)
    has_links = any(not names_nobody(cells.get(meaning, "")) for meaning in (*LISTS, "after"))
    return cells.get("name") if has_links and not cells.keys().isdisjoint((*TIMES, "start")) else None
