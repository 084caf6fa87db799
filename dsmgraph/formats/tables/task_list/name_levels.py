"""Names that stand in a column for each level of the outline, as under `Phase`, `Task` and `Subtask`."""

from __future__ import annotations

from itertools import takewhile

from dsmgraph.common.cell_values import says_nothing, text_of
from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.columns import Column, Table
from dsmgraph.formats.tables.languages import LEVEL_WORDS
from dsmgraph.formats.tables.synonyms import mentions_only
from dsmgraph.formats.tables.task_list.evidence import SAMPLE

_MOST_LEVELS, _INDENT = 8, "   "


def gather_names(table: Table) -> None:
    """Give each row its deepest name, indented by the number of rows that it stands under."""
    own = table.find("activity") or table.find("name")
    if own is None or not table.has_header or all(map(str.strip, map(str, table.cells(own)))):
        return
    left, right = (
        list(takewhile(lambda index: _holds_a_level(table, index), range(own.index + step, end, step)))
        for step, end in ((-1, -1), (1, own.index + _MOST_LEVELS))
    )
    levels, grid, listed = [*reversed(left), own.index, *right], table.grid, set(table.rows)
    cells = {
        row: ["" if says_nothing(text := grid.text(row, index)) else text for index in levels]
        for row in sorted([*listed, *table.remarks])
    }
    if not any(any(cells[row]) and not cells[row][len(left)] for row in listed):
        return
    names, path, above = {}, [""] * len(levels), list[list[str]]()
    for row, texts in ((row, texts) for row, texts in cells.items() if any(texts)):
        filled = [level for level, text in enumerate(texts) if text]
        # A blank at the left goes on from above, as a merged cell does.
        path = [*path[: filled[0]], *texts[filled[0] :]]
        own_path = path[: filled[-1] + 1]
        above = [other for other in above if own_path[: len(other)] == other != own_path]
        if row in listed:
            names[row, own.index] = _INDENT * len(above) + own_path[-1]
            above.append(own_path)
    table.rewrite(names)


def _holds_a_level(table: Table, index: int) -> bool:
    column = next((column for column in table.columns if column.index == index), Column.unheaded(index))
    texts = [text for cell in table.grid.column(index, table.rows[:SAMPLE]) if (text := text_of(cell))]
    is_headed_so = mentions_only(column.header.removeprefix(column.heading), LEVEL_WORDS)
    is_free = column.meaning in (None, "name", "activity")
    return is_headed_so and is_free and bool(texts) and not any(map(is_figure, texts))
