"""Rows between a task list's header and its first activity, which explain its columns."""

from __future__ import annotations

import re
from itertools import takewhile

from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.link_notation import names_nobody
from dsmgraph.formats.tables.synonyms import LISTS, TIMES, suggested_by

_MOST, _ROWS_COMPARED, _FEW_COLUMNS = 3, 20, 3
_DATA_TYPE = re.compile(r"(?i)int|integer|float|double|decimal|number|numeric")


def subheaders(table: Table) -> list[int]:
    """A translation of the header, a description or a data type for each column, or the columns' numbers."""
    rows = table.rows[:-1][:_MOST] if table.has_header else []
    return list(takewhile(lambda row: _counts_the_columns(table, row) or _describes_them(table, row), rows))


def _counts_the_columns(table: Table, row: int) -> bool:
    texts, below = table.grid.texts(row), table.grid.texts(table.rows[table.rows.index(row) + 1])
    is_a_count = [text.strip("()") for text in texts.values()] == [str(n + 1) for n in range(len(texts))]
    is_whole = len(texts) == len(table.columns) >= _FEW_COLUMNS and not all(map(is_figure, below.values()))
    # One header may be merged over the columns for a first, a second and a third predecessor.
    headed = [column for column in table.columns if column.index in texts]
    return is_a_count and (is_whole or (len(texts) > 1 and [column.meaning in LISTS for column in headed] == [True]))


def _describes_them(table: Table, row: int) -> bool:
    """A first activity may have `TBD` for its time, but not a word that speaks of times, nor a link so described."""
    grid = table.grid
    cells = {
        column.meaning: grid.text(row, column.index) for column in table.columns if column.meaning in (*TIMES, *LISTS)
    }
    times = [column for column in table.columns if column.meaning in TIMES]
    below = [
        grid.text(own, column.index) for column in times for own in table.rows[_MOST:_ROWS_COMPARED] or table.rows[-1:]
    ]
    if not any(map(is_figure, below)) or any(map(str.isdigit, "".join(cells.values()))):
        return False
    words = [grid.text(row, column.index) for column in times]
    speaks_of_times = any(suggested_by(word) in ("time", *TIMES) or _DATA_TYPE.fullmatch(word) for word in words)
    lists = [cells[meaning] for meaning in LISTS if meaning in cells]
    return speaks_of_times and len(grid.texts(row)) >= len(table.columns) - 1 and not any(map(names_nobody, lists))
