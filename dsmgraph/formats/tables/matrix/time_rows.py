"""Durations that stand in a row above or under a matrix, one for each of its columns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.tables.matrix.layout import Layout
from dsmgraph.formats.tables.synonyms import TIMES, suggested_by
from dsmgraph.formats.tables.time_units import span_in

_ROWS_AT_AN_END, _FEW = 6, 3


def with_rows_of_times(grid: Grid, find: Callable[[Grid], Layout | None]) -> Layout | None:
    """The matrix with each such row turned into a column at its right; None if it has no such row."""
    ends = dict.fromkeys([*grid.filled_rows[:_ROWS_AT_AN_END], *grid.filled_rows[-_ROWS_AT_AN_END:]])
    if not (rows := [row for row in ends if _holds_times(grid.texts(row))]):
        return None
    layout = find(grid.with_rows({row: [] for row in rows}))
    if layout is None or layout.problems or layout.header_row is None:
        return None
    cells, free = {}, max(len(grid.rows[row]) for row in (layout.header_row, *layout.rows))
    for column, row in enumerate(rows, free):
        (_, label), *times = grid.texts(row).items()
        # A header of numbers may have `Days` over a column at its left.
        if [index for index, _ in times] != sorted(layout.columns) or layout.are_labels([text for _, text in times]):
            return None
        cells[layout.header_row, column] = label
        cells |= {(own, column): grid.cell(row, index) for own, index in zip(layout.rows, layout.columns, strict=True)}
    return replace(layout, grid=layout.grid.with_rows(layout.grid.rows_with(cells)))


def _holds_times(texts: dict[int, str]) -> bool:
    label, *cells = texts.values()
    # `T` and `D1` are activities.
    is_a_word = len(label) > 1 and not any(map(str.isdigit, label))
    return (
        is_a_word
        and len(cells) >= _FEW
        and suggested_by(label) in ("time", *TIMES)
        and all(span_in(text, ".") for text in cells)
    )
