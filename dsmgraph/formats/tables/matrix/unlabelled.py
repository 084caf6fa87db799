"""Finding a matrix that lacks a header row, row labels, or both. Only its shape shows where it is."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain

from dsmgraph.common.cell_values import parse_number, says_nothing
from dsmgraph.common.warnings import warn
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.tables.blocks import runs_of
from dsmgraph.formats.tables.labels import restored
from dsmgraph.formats.tables.matrix.layout import Layout, check_side
from dsmgraph.formats.tables.matrix.totals import is_a_column_of_sums, is_a_row_of_sums
from dsmgraph.formats.tables.table_rows import looks_like_a_note
from dsmgraph.project.dsm_marks import LONGEST_MARK, is_plain_mark

_LABEL_COLUMNS, _NOTE_ROWS, _MOST_CODES, _SHORT_LIST, _SHORTEST_WORD = 4, 40, 4, 5, 3


@dataclass
class _Block:
    """The filled cells of a grid by row and column, without a title or notes."""

    grid: Grid
    texts: dict[int, dict[int, str]]
    left: int
    right: int

    @property
    def rows(self) -> list[int]:
        return list(self.texts)

    def square(self, top: int, left: int, ids: list[str], *, has_labels: bool = True) -> Layout:
        self.grid.rows += [[] for _ in range(top + len(ids) - len(self.grid.rows))]
        rows, columns = (list(range(first, first + len(ids))) for first in (top, left))
        return Layout(self.grid, rows, columns, ids, has_labels=has_labels)


def find_bare(grid: Grid) -> Layout | None:
    """The matrix, with a warning that says how it was taken; None if no square of marks fits."""
    if len(grid.filled_rows) > 2 * max(map(len, grid.rows), default=0) + _NOTE_ROWS:
        return None
    grid = _without_sums(grid)
    # A legend or other notes may follow a blank row, but so may more of the matrix.
    runs = runs_of(grid.filled_rows)
    parts = [grid.filled_rows, *([list(chain(*runs[:-1]))] if _is_a_legend(grid, runs) else [])]
    return next(filter(None, (_find_among(grid, rows) for rows in reversed(parts))), None)


def _without_sums(grid: Grid) -> Grid:
    if len(grid.filled_rows) < 2:
        return grid
    *rows, last = grid.filled_rows
    right = max(grid.texts(rows[-1]))
    columns = [index for index in grid.texts(last) if index < right]
    if is_a_row_of_sums(grid, last, rows, columns) and is_a_column_of_sums(grid, right, rows, columns):
        return grid.within(range(rows[-1] + 1), range(columns[-1] + 1))
    return grid


def _is_a_legend(grid: Grid, runs: list[list[int]]) -> bool:
    """Whether the last rows have words and no marks but the one that each explains."""
    rows = [list(grid.texts(row).values()) for row in runs[-1]] if len(runs) > 1 else []
    is_worded = all(sum(len(text) < _SHORTEST_WORD or is_plain_mark(text) for text in own) < 2 for own in rows)
    return is_worded and any(looks_like_a_note(text) for own in rows for text in own)


def _find_among(grid: Grid, rows: list[int]) -> Layout | None:
    texts = {row: grid.texts(row) for row in rows}
    for end in (iter, reversed):
        while texts and _is_prose(texts[row := next(end(texts))]):
            del texts[row]
    # Between spaces no cell can be empty, so a matrix has rows of one length, but for its corner.
    if not texts or (grid.delimiter == " " and len({len(cells) for cells in list(texts.values())[1:]}) > 1):
        return None
    block = _Block(grid, texts, min(map(min, texts.values())), max(map(max, texts.values())))
    finders = (_named_rows, _named_columns, _named_diagonal, _named_twice, _unnamed)
    layout = next(filter(None, (find(block) for find in finders)), None)
    if layout is None:
        return None
    check_side(grid, len(layout.ids))
    off_diagonal = {
        text
        for row, own in zip(layout.rows, layout.columns, strict=True)
        for column, text in texts.get(row, {}).items()
        if own != column >= layout.columns[0]
    }
    # Without labels, a square of whole numbers that has no gap is more likely a small table.
    is_full = sum(map(len, texts.values())) >= len(layout.ids) ** 2 and all(
        t.isdecimal() and t != "0" for t in off_diagonal
    )
    if is_full and off_diagonal != {"1"} and (not layout.has_labels or _is_a_short_list(block, layout)):
        return None
    codes = {text for text in off_diagonal if not is_plain_mark(text)}
    # A few letters are marks too, if there are no others, and they are not the labels, as in a list of predecessors.
    has_others = any(text not in codes and text != "0" and not says_nothing(text) for text in off_diagonal)
    if (codes and has_others) or len(codes) > _MOST_CODES or not codes.isdisjoint(layout.ids):
        return None
    if any(len(code) > 1 for code in codes) and not _may_have_words(layout, codes):
        return None
    taken = f"{layout.extent} is taken as the matrix, with its columns in the order of its rows"
    cause = "labels are missing" if layout.header_row is None else "its rows and columns have different labels"
    warn(f"{grid.title}: as {cause}, {taken}.")
    return layout


def _may_have_words(layout: Layout, codes: set[str]) -> bool:
    """Words such as `high` are marks if they are short, stand in most columns, and leave the diagonal alone."""
    grid = layout.grid
    used = {index for row in layout.rows for index, text in grid.texts(row).items() if text in codes}
    is_spread = 2 * len(used) > len(layout.ids) > _SHORT_LIST - 2
    return is_spread and max(map(len, codes)) <= LONGEST_MARK and codes.isdisjoint(layout.diagonal())


def _is_a_short_list(block: _Block, layout: Layout) -> bool:
    """A few rows of events and times are square by chance. They have no gap, and no one thing on their diagonal."""
    rows = [[block.grid.text(row, column) for column in layout.columns if column <= block.right] for row in layout.rows]
    diagonal = {cells[place] for place, cells in enumerate(rows) if place < len(cells)}
    is_solid = all(text.isdecimal() for cells in rows for text in cells)
    return len(rows) <= _SHORT_LIST and is_solid and len(diagonal) > 1


def _is_prose(cells: dict[int, str]) -> bool:
    return len(cells) == 1 and all(looks_like_a_note(text) and not is_plain_mark(text) for text in cells.values())


def _are_labels(texts: list[str]) -> bool:
    is_index = list(map(parse_number, texts)) == list(range(1, len(texts) + 1))
    are_words = 2 * sum(map(is_plain_mark, texts)) < len(texts)
    return all(texts) and len(set(texts)) == len(texts) > 1 and (is_index or are_words)


def _named_rows(block: _Block) -> Layout | None:
    grid, rows, first = block.grid, block.rows, block.left
    while first < block.left + _LABEL_COLUMNS and _are_labels(restored([grid.text(row, first) for row in rows])):
        first += 1
    widths, end = {len(grid.rows[row]) for row in rows}, first + len(rows)
    # A workbook does not store an empty last column, but a text file has its delimiters.
    is_short = grid.delimiter and len(widths) == 1 and end > min(widths)
    if first == block.left or is_short or not first + len(rows) // 2 - 1 <= block.right < end:
        return None
    ids = restored([grid.text(row, block.left) for row in rows])
    if grid.delimiter and len(widths) > 1 and ids[0] == "1":
        # Numbered rows of uneven length are lists of predecessors.
        return None
    return Layout(grid, rows, list(range(first, end)), ids, label_column=block.left)


def _named_twice(block: _Block) -> Layout | None:
    """Full names at the left, and short ones above."""
    grid, (top, *rows) = block.grid, block.rows
    columns = list(range(block.left + 1, block.right + 1))
    ids, heads = [grid.text(row, block.left) for row in rows], [grid.text(top, column) for column in columns]
    if not len(ids) == len(heads) > 2 or not _are_labels(ids) or not _are_labels(heads):
        return None
    # Any table of numbers may happen to be square, but only a matrix has one thing all along its diagonal.
    diagonal = {grid.text(*cell) for cell in zip(rows, columns, strict=True)}
    return Layout(grid, rows, columns, ids, header_row=top, label_column=block.left) if len(diagonal) == 1 else None


def _named_columns(block: _Block) -> Layout | None:
    top, bottom = block.rows[0], block.rows[-1]
    ids = [block.grid.text(top, column) for column in range(block.left, block.right + 1)]
    return block.square(top + 1, block.left, ids) if _are_labels(ids) and bottom == top + len(ids) else None


def _diagonal(block: _Block) -> list[str]:
    """The cells on the block's diagonal; none if it is not square."""
    top, size = block.rows[0], block.right - block.left + 1
    is_square = block.rows[-1] - top + 1 == size
    return [block.grid.text(top + step, block.left + step) for step in range(size)] if is_square else []


def _named_diagonal(block: _Block) -> Layout | None:
    ids = _diagonal(block)
    return block.square(block.rows[0], block.left, ids) if _are_labels(ids) and not is_plain_mark(ids[0]) else None


def _unnamed(block: _Block) -> Layout | None:
    grid, diagonal, top, left = block.grid, _diagonal(block), block.rows[0], block.left
    size = len(diagonal)
    is_solid = len(block.texts) == size and all(len(cells) >= max(size - 1, 2) for cells in block.texts.values())
    has_title = grid.filled_rows[0] < top
    # The marks just under an empty diagonal look like a full diagonal too, one row down.
    has_own_diagonal = size and all(diagonal) and (top == left or has_title or len(set(diagonal)) > 1)
    stored = [row for row, cells in enumerate(grid.rows) if len(cells) > 1]
    # Some programs end each row with a delimiter.
    widths = {len(grid.rows[row]) for row in stored}
    has_spare_end = widths == {len(stored) + 1} and block.right < len(stored) and not left
    has_delimiters = grid.delimiter and (widths == {len(stored)} or has_spare_end)
    if not is_solid and has_delimiters and stored[-1] - stored[0] < len(stored):
        top, left, size = stored[0], 0, len(stored)
    elif not is_solid and not has_own_diagonal:
        # In a workbook, empty first rows and last columns leave no trace, so the corner must be A1.
        if grid.delimiter or has_title or (top and left):
            return None
        top, left, size = 0, 0, max(block.rows[-1], block.right) + 1
        # If that is not the corner, the diagonal runs through the marks.
        if len({step in block.texts.get(step, ()) for step in range(size)}) > 1:
            return None
    return block.square(top, left, [str(n + 1) for n in range(size)], has_labels=False) if size > 1 else None
