"""The sums at the right of a matrix and under it, which their values show, whatever they are called."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import isclose

from dsmgraph.common.cell_values import parse_number, says_nothing
from dsmgraph.formats.cells.grid import Grid

_FEW, _SAMPLE = 3, 50


def is_a_column_of_sums(grid: Grid, column: int, rows: Sequence[int], columns: Sequence[int]) -> bool:
    lines = ([grid.text(row, index) for index in (column, *columns)] for row in rows[:_SAMPLE])
    return len(rows) >= _FEW and _are_sums(lines)


def is_a_row_of_sums(grid: Grid, row: int, rows: Sequence[int], columns: Sequence[int]) -> bool:
    lines = ([grid.text(own, index) for own in (row, *rows)] for index in columns[:_SAMPLE])
    return len(columns) >= _FEW and _are_sums(lines)


def _are_sums(lines: Iterable[list[str]]) -> bool:
    """Each line's first cell adds up or counts the others. If none has two marks, that may be chance."""
    most = 0
    for total, *cells in lines:
        if (whole := parse_number(total)) is None:
            return False
        amounts = [1.0 if (own := parse_number(text)) is None else own for text in cells if not says_nothing(text)]
        marks = sum(map(bool, amounts))
        if whole != marks and not isclose(whole, sum(amounts)):
            return False
        most = max(most, marks)
    return most > 1
