"""Rows between a task list's header and its first activity, which explain its columns."""

from __future__ import annotations

import re
from itertools import takewhile

from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.link_notation import names_nobody
from dsmgraph.formats.tables.synonyms import LISTS, TIMES, suggested_by
from dsmgraph.formats.tables.task_list.time_scale import scale_in

_MOST, _ROWS_COMPARED, _FEW_COLUMNS = 4, 20, 3
_DATA_TYPE = re.compile(r"(?i)int|integer|float|double|decimal|number|numeric")


def subheaders(table: Table) -> list[int]:
    """The scale of a chart, the columns' numbers, or for each a translation, a description or a data type."""
    rows = table.rows[: min(_MOST, len(table.rows) - 1)] if table.has_header else []
    tests = _heads_only_others, _counts_the_columns, _describes_them
    return list(takewhile(lambda row: any(test(table, row) for test in tests), rows))


def _heads_only_others(table: Table, row: int) -> bool:
    """Whether it has no label, and nothing in a column that has a meaning."""
    texts, known = table.grid.texts(row), [column for column in table.columns if column.meaning]
    is_labelled = any(column.meaning in ("id", "activity", "name") for column in known)
    if is_labelled and min(texts) > known[-1].index:
        return True
    is_free = texts.keys().isdisjoint(column.index for column in (*known, table.columns[0]))
    # A first activity may have a blank and then figures too, but so have the rows under it.
    usual = table.grid.texts(table.rows[len(table.rows) // 2])
    under = {usual.get(index, "") for index in scale_in(texts, after=0)}
    are_bars = bool(under) and (under <= {"0", "1"} or not all(map(is_figure, under)))
    return is_free and are_bars and min(texts) > table.columns[0].index


def _counts_the_columns(table: Table, row: int) -> bool:
    texts, below = table.grid.texts(row), table.grid.texts(table.rows[table.rows.index(row) + 1])
    is_a_count = [text.strip("()") for text in texts.values()] == [str(n + 1) for n in range(len(texts))]
    known = {table.columns[0].index, *(column.index for column in table.columns if column.meaning)}
    is_whole = len(texts) >= _FEW_COLUMNS and known <= texts.keys() and not all(map(is_figure, below.values()))
    # One header may be merged over the columns for a first, a second and a third predecessor.
    headed = [column for column in table.columns if column.index in texts]
    return is_a_count and (is_whole or (len(texts) > 1 and [column.meaning in LISTS for column in headed] == [True]))


def _describes_them(table: Table, row: int) -> bool:
    """A first activity may have `two weeks` for its time, but its other cells do not speak of columns too."""
    texts, last = table.grid.texts(row), table.grid.texts(table.rows[:_ROWS_COMPARED][-1])
    if any(map(str.isdigit, "".join(texts.values()))) or len(texts) < len(table.columns) - 1:
        return False
    kinds = {index: "time" if _DATA_TYPE.fullmatch(text) else suggested_by(text) for index, text in texts.items()}
    times = [
        column.index for column in table.columns if column.meaning in TIMES and is_figure(last.get(column.index, ""))
    ]
    lists = (texts.get(column.index, "") for column in table.columns if column.meaning in LISTS)
    speaks_of_times = any(kinds.get(index) in ("time", *TIMES) for index in times)
    return speaks_of_times and sum(map(bool, kinds.values())) > 1 and not any(map(names_nobody, lists))
