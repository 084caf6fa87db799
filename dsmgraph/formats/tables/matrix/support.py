"""How much of a block a matrix explains."""

from __future__ import annotations

import re
from itertools import product
from string import ascii_uppercase, digits

from dsmgraph.common.cell_values import says_nothing
from dsmgraph.formats.tables.blocks import runs_of
from dsmgraph.formats.tables.columns import Naming
from dsmgraph.formats.tables.matrix.layout import LABEL_COLUMNS, Layout
from dsmgraph.project.dsm_marks import LONGEST_MARK, is_plain_mark

_ROWS_LOOKED_AT, _WIDEST = 20, 200
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{2,4}|\d\d?\.\d\d?\.\d{4}")
_LEAST_SHARE, _MOST_MARKS = 0.2, 6


def explained_by(layout: Layout, naming: Naming) -> float:
    """Its labels, its marks and the known columns beside it, less its faults. One cell is no matrix."""
    grid, size, own = layout.grid, len(layout.rows), set(layout.columns)
    header = {} if layout.header_row is None else grid.texts(layout.header_row)
    if header and all(_DATE.fullmatch(header.get(index, "")) for index in layout.columns):
        # The starts of a list's rows come again in the scale of its chart.
        return 0
    others = [index for index in header if index not in own and index != layout.label_column][:_WIDEST]
    known = {index for index in others if naming.column(index, header[index]).meaning}
    stride = size // _ROWS_LOOKED_AT + 1
    rows = layout.rows[::stride]
    cells = beside = filled = 0
    for row, diagonal in zip(rows, layout.columns[::stride], strict=True):
        texts = grid.texts(row)
        filled += len(texts)
        marks = [text for index, text in texts.items() if index in own and index != diagonal]
        odd = {text for text in set(marks) if len(text) > LONGEST_MARK and not is_plain_mark(text)}
        cells += len(marks) - 2 * sum(map(odd.__contains__, marks)) + (diagonal in texts) + len(known & texts.keys())
        beside += sum(index < layout.columns[0] and index not in known for index in texts)
    labels = size * (2 if layout.header_row is not None else 1 if layout.has_labels else 0)
    explained = labels + cells * size / max(len(rows), 1) + 2 * len(known) + 2 * (layout.label_column in header)
    # The block's other rows are taken to be as full as the matrix's.
    whole = len(header) + filled * len(grid.filled_rows) / len(rows)
    if size < 2 or explained + beside * size / len(rows) < _LEAST_SHARE * whole or _is_labelled_by_marks(layout):
        return 0
    return max(explained + 1.5 - len(layout.problems), 1)


def _is_labelled_by_marks(layout: Layout) -> bool:
    """In a field of marks, a few of one row may repeat those of a column. Then the field goes on around them."""
    grid, top, side = layout.grid, layout.header_row, layout.label_column
    if top is None or side is None or len(layout.rows) > _MOST_MARKS:
        return False
    labels = layout.texts(side)
    run = next(own for own in runs_of(grid.filled_rows) if top in own)
    cells = {(row, index): text for row in run[:_WIDEST] for index, text in grid.texts(row).items()}
    own = {*product((top, *layout.rows), (side, *layout.columns))}
    # The labels may stand again: at the right, on a second header, or on the diagonal.
    lines = [[(row, index) for row in layout.rows] for index in {index for _, index in cells}]
    lines += [[(row, index) for index in layout.columns] for row in run[:_WIDEST]]
    labelling = {cell for line in lines if [cells.get(cell) for cell in line] == labels for cell in line}
    labelling |= {*product([top], layout.columns), *zip(layout.rows, layout.columns, strict=True)}
    marks = {text for cell, text in cells.items() if cell not in labelling}
    goes_on = any(text in labels or is_plain_mark(text) for cell, text in cells.items() if cell not in own)
    are_marks = [label in marks or (is_plain_mark(label) and not label.isdecimal()) for label in labels]
    if len(labels) > 2:
        return goes_on and all(are_marks) and not _are_a_series(labels)
    # Two labels prove so little that one mark among them is enough, unless they may be ids.
    may_be_ids = _are_a_series(labels) or "".join(labels).isdecimal()
    return goes_on and (all(are_marks) if may_be_ids else any(are_marks))


def _are_a_series(labels: list[str]) -> bool:
    return any(sorted(labels) == list(series[: len(labels)]) for series in (digits, digits[1:], ascii_uppercase))


def is_a_bar_chart(layout: Layout) -> bool:
    """Beside a task list, a header that counts may be days or weeks, with one unbroken bar in each row."""
    grid, rows = layout.grid, layout.rows[:_ROWS_LOOKED_AT]
    if not layout.header_counts:
        return False
    own = range(min(layout.columns), max(layout.columns) + 1)
    bars = [[i for i, text in grid.texts(row).items() if i in own and not says_nothing(text)] for row in rows]
    on_diagonal = [index in bar for index, bar in zip(layout.columns, bars, strict=False)]
    is_unbroken = all(bar[-1] - bar[0] < len(bar) for bar in bars if bar)
    begins_at_once = on_diagonal[0] and not all(on_diagonal)
    symbols = {grid.text(row, index) for row, bar in zip(rows, bars, strict=True) for index in bar}
    # With a week or two to spare, a staircase of bars is no matrix that has lost a row.
    is_a_staircase = bool(layout.problems) and all(on_diagonal) and len(symbols) == 1
    lengths = [str(len(bar)) for bar in bars]
    sides = (layout.texts(index)[: len(rows)] for index in range(max(own.start - LABEL_COLUMNS, 0), own.start))
    is_timed = len(symbols) == 1 and all(on_diagonal) and lengths in sides
    is_shown = begins_at_once or is_a_staircase or is_timed or layout.is_far_from_square
    return not any(bars) or (is_unbroken and is_shown)
