"""Finding a matrix whose header only counts its named rows."""

from __future__ import annotations

import re
from itertools import pairwise, takewhile

from dsmgraph.common.cell_values import folded
from dsmgraph.common.errors import Problem
from dsmgraph.formats.cells.grid import Grid, address
from dsmgraph.formats.cells.values import TOTAL_WORDS, from_cell
from dsmgraph.formats.tables.labels import loose, restored
from dsmgraph.formats.tables.matrix.layout import ASIDES, NOT_SQUARE, Layout, check_side
from dsmgraph.formats.tables.table_rows import looks_like_a_note
from dsmgraph.project.dsm_marks import is_plain_mark

_FIRST_OF_A_SERIES = re.compile(r"(?i)(v|x|var|col_?|column|dsm_?)1")


def find_counted(grid: Grid, header_row: int, left: int) -> Layout | None:
    """A matrix whose header only counts its named rows: 1, 2, 3 or A, B, C."""
    columns = counting_run(grid.texts(header_row), left)
    check_side(grid, len(columns))
    below = [row for row in grid.filled_rows if row > header_row] if columns else []
    found: list[Layout] = []
    for column in range(left, columns[0]) if columns else ():
        rows = [row for row in below if folded(grid.text(row, column)) not in ("", *TOTAL_WORDS)]
        own = rows[: len(columns)]
        labels = restored([grid.text(row, column) for row in own])
        if len(set(labels)) < max(len(labels), 2) or (found and any(map(is_plain_mark, labels))):
            continue
        step = min(after - before for before, after in pairwise(own))
        following = grid.text(own[-1] + step, column) if own[-1] + step in rows else ""
        is_note = folded(following) in ASIDES or (
            looks_like_a_note(following) and not any(map(looks_like_a_note, labels))
        )
        ids = [from_cell(label, typed=False) for label in labels]
        layout = Layout(grid, own, columns[: len(own)], ids, [], header_row, column)
        if len(own) < len(columns) or (following and not is_note):
            layout.problems.append(
                Problem(f"it has {len(rows)} rows and {len(columns)} columns, {NOT_SQUARE}", grid.title)
            )
        found.append(layout)
    # A column of phases may come first, which names only the first row of each.
    return max(found, key=lambda own: len(own.rows), default=None)


def counting_run(header: dict[int, str], left: int) -> list[int]:
    # R calls its columns V1, V2, and MATLAB after their variable.
    stem = next((match[1] for text in header.values() if (match := _FIRST_OF_A_SERIES.fullmatch(text))), None)
    if stem and not {"1", "A"}.intersection(header.values()):
        header = {index: text.removeprefix(stem) for index, text in header.items()}
    first = next((index for index, text in header.items() if text in ("0", "1", "A") and index > left), None)
    if first is None:
        return []

    def continues(index: int) -> bool:
        step = index - first
        wanted = address(0, step)[:-1] if header[first] == "A" else str(step + int(header[first]))
        return loose(header.get(index, "")) == wanted.lower()

    run = list(takewhile(continues, range(first, max(header) + 1)))
    # With further numbers beside it, the run is a stretch of a row of marks.
    others = (text for index, text in header.items() if index < first or index > run[-1])
    return run if len(run) > 1 and not any(map(is_plain_mark, others)) else []
