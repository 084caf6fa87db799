"""A matrix whose labels stand under it, or at its right with further columns."""

from __future__ import annotations

from collections.abc import Iterator

from dsmgraph.formats.cells.grid import Grid, Origin
from dsmgraph.formats.cells.rearranged import rearranged
from dsmgraph.formats.tables.blocks import runs_of

_FEW, _LARGEST = 3, 500


def with_margins_swapped(grid: Grid) -> Iterator[Grid]:
    """The sheet with its labels above and at the left, where they may stand at the other side."""
    rows = [row for row in grid.filled_rows if len(grid.texts(row)) > 1] if len(grid.filled_rows) <= _LARGEST else []
    if len(run := max(runs_of(rows), key=len, default=[])) <= _FEW:
        return
    top, last, size = run[0], run[-1], len(run) - 1
    if len(footer := grid.texts(last)) >= size and _are_labels_of(grid, list(footer.values())[-size:], run[:-1]):
        order = [*range(top), last, *range(top, last), *range(last + 1, len(grid.rows))]
        yield rearranged(grid, [(row, None) for row in order])
    header = list(grid.texts(top))
    if len(header) > size + 1 and _are_labels_of(grid, [grid.text(top, index) for index in header[:size]], run[1:]):
        columns = dict(enumerate([*range(header[size], header[-1] + 1), *range(header[0], header[size])]))
        origins: list[Origin] = [(row, columns if row in run else None) for row in range(len(grid.rows))]
        yield rearranged(grid, origins)


def _are_labels_of(grid: Grid, labels: list[str], rows: list[int]) -> bool:
    places = (index for index, text in grid.texts(rows[0]).items() if text == labels[0])
    return len(set(labels)) == len(labels) and any(
        [grid.text(row, index) for row in rows] == labels for index in places
    )
