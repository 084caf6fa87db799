"""Finding a matrix that lacks a header row, row labels, or both. Only its shape shows where it is."""

from __future__ import annotations

from dsmgraph.formats.grid import Grid
from dsmgraph.formats.labels import restored
from dsmgraph.formats.matrix_layout import Layout, check_side
from dsmgraph.formats.table import looks_like_a_note
from dsmgraph.project.cells import parse_number
from dsmgraph.project.marks import is_plain_mark

_LABEL_COLUMNS = 4


def find_bare(grid: Grid) -> Layout | None:
    """The matrix, with a warning that says how it was taken; None if no square of marks fits."""
    texts = {row: grid.texts(row) for row in grid.filled_rows}
    rows = list(texts)
    for end in (0, -1):
        while rows and len(texts[rows[end]]) == 1 and _is_prose(*texts[rows[end]].values()):
            rows.pop(end)
    if not rows:
        return None
    left, right = min(min(texts[row]) for row in rows), max(max(texts[row]) for row in rows)
    layout = (
        _named_rows(grid, rows, left, right)
        or _named_columns(grid, rows, left, right)
        or _unnamed(grid, rows, left, right)
    )
    if layout is None:
        return None
    check_side(grid, len(layout.ids))
    diagonal = set(zip(layout.rows, layout.columns, strict=True))
    cells = {
        text
        for row in layout.rows
        for column, text in texts.get(row, {}).items()
        if column >= layout.columns[0] and (row, column) not in diagonal
    }
    if not all(map(is_plain_mark, cells)):
        return None
    layout.warnings.append(
        f"{grid.title}: with labels missing, {layout.extent} is taken as the matrix, its columns in the order of its rows."
    )
    return layout


def _is_prose(text: str) -> bool:
    return looks_like_a_note(text) and not is_plain_mark(text)


def _are_labels(texts: list[str]) -> bool:
    counts = [parse_number(text) for text in texts] == list(range(1, len(texts) + 1))
    return (
        all(texts)
        and len(set(texts)) == len(texts) > 1
        and (counts or 2 * sum(map(is_plain_mark, texts)) < len(texts))
    )


def _named_rows(grid: Grid, rows: list[int], left: int, right: int) -> Layout | None:
    size, first = len(rows), left
    while first < left + _LABEL_COLUMNS and _are_labels(restored([grid.text(row, first) for row in rows])):
        first += 1
    widths = {len(grid.rows[row]) for row in rows}
    # A workbook does not store an empty last column, but a text file has its delimiters.
    is_short = grid.delimiter and len(widths) == 1 and first + size > min(widths)
    if first == left or right >= first + size or is_short or right < first + size // 2 - 1:
        return None
    ids = restored([grid.text(row, left) for row in rows])
    return Layout(grid, rows, list(range(first, first + size)), ids, label_column=left)


def _named_columns(grid: Grid, rows: list[int], left: int, right: int) -> Layout | None:
    ids = [grid.text(rows[0], column) for column in range(left, right + 1)]
    own = list(range(rows[0] + 1, rows[0] + 1 + len(ids)))
    if not _are_labels(ids) or rows[-1] != own[-1]:
        return None
    return Layout(grid, own, list(range(left, right + 1)), ids, label_column=left - 1)


def _unnamed(grid: Grid, rows: list[int], left: int, right: int) -> Layout | None:
    top, size = rows[0], rows[-1] - rows[0] + 1
    diagonal = [grid.text(top + step, left + step) for step in range(size)]
    is_square = right - left + 1 == size
    is_solid = is_square and all(len(grid.texts(row)) >= size - 1 for row in rows) and len(rows) == size
    stored = [row for row, cells in enumerate(grid.rows) if len(cells) > 1]
    if is_square and _are_labels(diagonal) and not is_plain_mark(diagonal[0]):
        return Layout(
            grid,
            list(range(top, top + size)),
            list(range(left, left + size)),
            diagonal,
            label_column=left - 1,
        )
    if (
        not is_solid
        and grid.delimiter
        and stored
        and {len(grid.rows[row]) for row in stored} == {len(stored)}
        and stored[-1] - stored[0] < len(stored)
    ):
        top, left, size = stored[0], 0, len(stored)
    elif not is_solid and not (
        is_square
        and all(diagonal)
        and (top == left or len(set(diagonal)) > 1 or _has_both_sides(grid, top, left, size))
    ):
        # With nothing on the diagonal, empty first rows and last columns leave no trace: the corner is A1.
        if grid.delimiter or (top and left):
            return None
        top, left, size = 0, 0, max(rows[-1], right) + 1
    if size < 2 or top + size > len(grid.rows) + 1:
        return None
    grid.rows += [[] for _ in range(top + size - len(grid.rows))]
    return Layout(
        grid,
        list(range(top, top + size)),
        list(range(left, left + size)),
        [str(n) for n in range(1, size + 1)],
    )


def _has_both_sides(grid: Grid, top: int, left: int, size: int) -> bool:
    offsets = [column - left - (row - top) for row in range(top, top + size) for column in grid.texts(row)]
    return min(offsets) < 0 < max(offsets)
