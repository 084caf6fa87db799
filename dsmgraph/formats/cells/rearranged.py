"""A sheet with its cells put in other places. Messages still name the places that the user sees."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from dsmgraph.formats.cells.grid import Cell, Grid, Looks, Origin


def rearranged(grid: Grid, origins: Sequence[Origin]) -> Grid:
    """A grid with one row from each origin."""

    def cells(row: int, columns: Mapping[int, int] | None) -> list[object]:
        if columns is None:
            return grid.rows[row]
        return [grid.cell(row, columns[index]) if index in columns else "" for index in range(max(columns) + 1)]

    rows = [cells(*origin) for origin in origins]
    return replace(grid, rows=rows, origins=origins, looks=_moved_looks(grid, origins), _texts={})


def _moved_looks(grid: Grid, origins: Sequence[Origin]) -> Looks:
    looks = grid.looks

    @cache
    def places() -> dict[Cell, Cell]:
        found: dict[Cell, Cell] = {}
        for new_row, (row, columns) in enumerate(origins):
            pairs = enumerate(range(len(grid.rows[row]))) if columns is None else columns.items()
            found |= {(row, index): (new_row, new_index) for new_index, index in pairs}
        return found

    def merged() -> list[tuple[Cell, Cell]]:
        ends = ((places().get(first), places().get(last)) for first, last in looks.merged())
        return [(first, last) for first, last in ends if first and last]

    def groups() -> dict[int, int]:
        return {new_row: level for new_row, (row, _) in enumerate(origins) if (level := looks.groups().get(row))}

    return Looks(
        cache(lambda: {places()[cell]: own for cell, own in looks.indents().items() if cell in places()}),
        cache(lambda: {places()[cell] for cell in looks.bold() if cell in places()}),
        cache(lambda: {places()[cell] for cell in looks.struck() if cell in places()}),
        cache(lambda: {places()[cell]: own for cell, own in looks.suffixes().items() if cell in places()}),
        cache(merged),
        cache(groups),
    )
