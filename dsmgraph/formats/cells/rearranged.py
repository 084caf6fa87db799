"""Sheets with their cells put in other places. Messages still name the places that the user sees."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import TypeVar

from dsmgraph.formats.cells.grid import Cell, Grid, Looks, Origin

Value = TypeVar("Value")
_Places = Callable[[], Mapping[Cell, Cell]]
"""Where each cell has gone. Most sheets never need it."""


def rearranged(grid: Grid, origins: Sequence[Origin]) -> Grid:
    """A grid with one row from each origin."""

    def cells(row: int, columns: Mapping[int, int] | None) -> list[object]:
        if columns is None:
            return grid.rows[row]
        return [grid.cell(row, columns[index]) if index in columns else "" for index in range(max(columns) + 1)]

    looks = _moved([(grid.looks, _places(grid, origins, 0))])
    return replace(grid, rows=[cells(*origin) for origin in origins], origins=origins, looks=looks, _texts={})


def stacked(title: str, grids: Sequence[Grid]) -> Grid:
    """One sheet under another."""
    firsts = [0, *accumulate(len(grid.rows) for grid in grids[:-1])]
    pieces = list(zip(firsts, grids, strict=True))
    whole = ((grid.looks, _places(grid, [(row, None) for row in range(len(grid.rows))], at)) for at, grid in pieces)
    rows = [row for grid in grids for row in grid.rows]
    sheets = [(first, grid.title) for first, grid in pieces]
    return replace(grids[0], title=title, rows=rows, sheets=sheets, looks=_moved(list(whole)), _texts={})


def _places(grid: Grid, origins: Sequence[Origin], first: int) -> _Places:
    @cache
    def places() -> dict[Cell, Cell]:
        found: dict[Cell, Cell] = {}
        for new_row, (row, columns) in enumerate(origins, first):
            pairs = enumerate(range(len(grid.rows[row]))) if columns is None else columns.items()
            found |= {(row, index): (new_row, new_index) for new_index, index in pairs}
        return found

    return places


def _moved(pieces: list[tuple[Looks, _Places]]) -> Looks:
    def values(of: Callable[[Looks], Mapping[Cell, Value]]) -> Callable[[], dict[Cell, Value]]:
        return cache(
            lambda: {at()[cell]: own for looks, at in pieces for cell, own in of(looks).items() if cell in at()}
        )

    def merged() -> list[tuple[Cell, Cell]]:
        ends = ((at().get(first), at().get(last)) for looks, at in pieces for first, last in looks.merged())
        return [(first, last) for first, last in ends if first and last]

    def groups() -> dict[int, int]:
        grouped = ((looks.groups(), at) for looks, at in pieces if looks.groups())
        return {new[0]: levels[old[0]] for levels, at in grouped for old, new in at().items() if old[0] in levels}

    return Looks(
        values(lambda looks: looks.indents()),
        values(lambda looks: dict.fromkeys(looks.bold())),
        values(lambda looks: dict.fromkeys(looks.struck())),
        values(lambda looks: looks.suffixes()),
        cache(merged),
        cache(groups),
    )
