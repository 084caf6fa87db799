"""A Gantt chart whose marks are all that gives the times of a task list."""

from __future__ import annotations

import datetime as dt
from itertools import pairwise

from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.columns import Bars, Column, Table
from dsmgraph.formats.tables.link_notation import names_nobody
from dsmgraph.formats.tables.synonyms import LISTS
from dsmgraph.formats.tables.task_list.day_cells import counted_in, day_in, month_in, order_of
from dsmgraph.formats.tables.task_list.evidence import Evidence
from dsmgraph.formats.tables.task_list.time_scale import scale_in
from dsmgraph.formats.tables.time_units import unit_in
from dsmgraph.project.dsm_marks import LONGEST_MARK

_WIDEST = 2_000
_STEPS = {1: "days", 7: "weeks", 28: "months", 29: "months", 30: "months", 31: "months"}


def take_bars(evidence: Evidence, rivals: list[Column]) -> bool:
    """Let the marks under a scale of days, weeks or months give the durations, if no `rivals` stand beside them."""
    table = evidence.table
    if not table.has_header or not table.rows or table.grid.is_turned:
        return False
    # Of several scales, the finest is the lowest.
    headers = [table.grid.texts(row) for row in range(max(table.header_row - 1, 0), table.rows[0])]
    header, scale = next(((own, found) for own in reversed(headers) if (found := scale_in(own, after=0))), ({}, []))
    is_free = all(column.meaning is None for column in table.columns if column.index in scale)
    if not (0 < len(scale) <= _WIDEST and is_free) or any(column.index not in scale for column in rivals):
        return False
    labels = [header[index] for index in scale]
    # A matrix has the labels of its columns at its left too.
    left = (evidence.texts(Column.unheaded(index)) for index in range(scale[0]))
    is_a_matrix = not labels[0].isdecimal() and any(labels[0] in texts for texts in left)
    unit = None if is_a_matrix else _unit_of(labels) or _unit_of_numbers(table, headers, scale)
    if unit and _holds_bars(evidence, scale):
        table.bars = Bars(scale, unit, f"{labels[0]} to {labels[-1]}")
    return table.bars is not None


def _holds_bars(evidence: Evidence, scale: list[int]) -> bool:
    """In a table of amounts by the month, every cell is filled. And no bar may run on past the scale."""
    table = evidence.table
    bars = [[table.grid.text(row, index) for index in marks_of(table, row, scale)] for row in evidence.rows]
    marks = {text for bar in bars for text in bar}
    beside = (set(evidence.filled(Column.unheaded(index))) - {"0"} for index in (max(scale[0] - 1, 0), scale[-1] + 1))
    are_partial = 2 * sum(0 < len(bar) < len(scale) for bar in bars) > len(bars)
    are_short = all(len(mark) <= LONGEST_MARK or is_figure(mark) for mark in marks)
    return are_partial and are_short and not any(own and own <= marks for own in beside)


def release_scale_heading(table: Table) -> None:
    """`Weeks` over 1, 2, 3 heads a scale, and no durations."""
    column = next((own for own in table.columns if own.meaning == "duration" and own.rank >= 0), None)
    below = table.grid.texts(table.rows[0]) if table.rows else {}
    if column and unit_in(f"in {column.header}") and scale_in(below, after=0)[:1] == [column.index] == [min(below)]:
        table.release(column)


def marks_of(table: Table, row: int, scale: list[int]) -> list[int]:
    """The columns of a row's bar."""
    texts = table.grid.texts(row)
    return [index for index in scale if index in texts and not _is_no_mark(texts[index])]


def _is_no_mark(text: str) -> bool:
    return text.lower() in ("false", "□", "☐", "░") or names_nobody(text)


def _unit_of(labels: list[str]) -> str | None:
    if all(map(month_in, labels)):
        return "months"
    order = order_of(labels)
    days = [day for label in labels if isinstance(day := day_in(label, order), dt.date)]
    if len(days) == len(labels):
        return _STEPS.get(min((after - before).days for before, after in pairwise(days)))
    return counted_in(labels[0])


def _unit_of_numbers(table: Table, headers: list[dict[int, str]], scale: list[int]) -> str | None:
    """Bare numbers head a DSM too. They are a scale under a word such as `Week`, or where links are listed."""
    named = (unit_in(f"in {texts[index]}") for texts in headers for index in scale[:1] if index in texts)
    are_numbers = any(all(texts.get(index, "").isdecimal() for index in scale) for texts in headers)
    return next(filter(None, named), "days" if any(map(table.find, LISTS)) else None) if are_numbers else None
