"""Cutting a sheet into blocks, each of which may hold one table or matrix."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median_low

from dsmgraph.common.cell_values import says_nothing
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.tables.languages import TOTALS
from dsmgraph.formats.tables.synonyms import (
    ACTIVITY_COLUMNS,
    LINK_COLUMNS,
    LISTS,
    RESOURCE_COLUMNS,
    TIMES,
    mentions,
    simplified,
)

_ROWS_LOOKED_AT, _TITLE_ROWS, _WIDEST = 40, 3, 200
_MOST_BLOCKS, _NEARLY_ALL = 40, 0.75
_AMOUNT = re.compile(r"[-+]?\d[\d.,:/ -]*(?:%|[^\W\d_]{1,7}\.?\??)?")


def is_figure(text: str) -> bool:
    """Whether a cell is a number, a time such as `3 days` or a date, and so no usual header."""
    return bool(_AMOUNT.fullmatch(text))


def form_of(text: str) -> str:
    """What the cells of one series share, as `W1` and `W12` do."""
    return re.sub(r"\d+", "0", text)


def runs_of(rows: list[int]) -> list[list[int]]:
    """Rows in groups with no blank between them. In a file that is double-spaced, a blank is two lines."""
    if not rows or rows[-1] - rows[0] < len(rows):
        return [rows] if rows else []
    steps = [after - before for before, after in pairwise(rows[:_ROWS_LOOKED_AT])]
    usual = 2 if len(steps) > 2 and min(steps) == median_low(steps) == 2 else 1
    cuts = [place for place in range(1, len(rows)) if rows[place] - rows[place - 1] > usual]
    return [rows[first:last] for first, last in pairwise([0, *cuts, len(rows)])]


def blocks_of(grid: Grid) -> list[Grid]:
    """The sheet, cut wherever another header follows a blank row."""
    blocks: list[list[int]] = []
    for run in runs_of(grid.filled_rows):
        if not blocks or (len(blocks) < _MOST_BLOCKS and _begins_a_block(grid, run, blocks[-1])):
            blocks.append([])
        blocks[-1] += run
    if len(blocks) < 2:
        return [grid]
    return [
        grid.within(range(first, last)) for first, last in pairwise([0, *(b[0] for b in blocks[1:]), len(grid.rows)])
    ]


def strips_of(block: Grid) -> Iterator[Grid]:
    """The parts of a block that stand side by side, with an empty column between them; none if it is one piece."""
    rows = [texts for row in block.filled_rows[:_ROWS_LOOKED_AT] if len(texts := block.texts(row)) > 1]
    used = sorted({index for texts in rows for index in texts})
    strips = runs_of_columns(used) if len(used) <= _WIDEST else []
    for strip in strips[:_MOST_BLOCKS] if len(strips) > 1 else ():
        if len(strip) > 1:
            yield block.within(range(len(block.rows)), strip)


def is_headed_at_the_left(block: Grid) -> bool:
    """Textbooks give each activity a column, and begin the rows with `Activity` and `Duration`."""
    if len(block.rows) > _ROWS_LOOKED_AT:
        return False
    # With one value in each row, these are a project's particulars.
    rows = [texts for row in block.filled_rows if len(texts := block.texts(row)) > 2]
    left = min(map(min, rows), default=0)
    labels = (texts.get(left, "") for texts in rows)
    keys = (simplified(label) for label in labels if len(label) > 1)
    meanings = {ACTIVITY_COLUMNS[key][0] for key in keys if key in ACTIVITY_COLUMNS}
    has_blank_corner = bool(block.filled_rows) and not block.text(block.filled_rows[0], 0)
    has_ids = not meanings.isdisjoint(("id", "activity", "name")) or (has_blank_corner and len(meanings) > 1)
    return has_ids and not meanings.isdisjoint((*TIMES, *LISTS))


def runs_of_columns(used: list[int]) -> list[range]:
    firsts = [index for place, index in enumerate(used) if not place or used[place - 1] < index - 1]
    lasts = [index for index, following in pairwise([*used, -1]) if following != index + 1]
    return [range(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]


def _begins_a_block(grid: Grid, run: list[int], above: list[int]) -> bool:
    wide = next((place for place, row in enumerate(run[:_TITLE_ROWS]) if len(grid.texts(row)) > 1), None)
    if wide is None or wide + 1 == len(run):
        return False
    header, below = grid.texts(run[wide]), [grid.texts(row) for row in run[wide + 1 : wide + _ROWS_LOOKED_AT]]
    first_rows = [grid.texts(row) for row in above[:_ROWS_LOOKED_AT]]
    if header in first_rows[: 2 * _TITLE_ROWS]:
        # A header is repeated at a page break too, and then the labels go on.
        return not goes_on_with_others(first_rows[first_rows.index(header) + 1 :], below)
    if _heads_a_matrix(header, below):
        return True
    if any(map(is_figure, header.values())):
        return False
    is_wider = len(header) > max(map(len, first_rows))
    return is_wider or _names_columns(header) or _breaks_the_pattern(grid.texts(above[-1]), header, below[0])


def goes_on_with_others(before: list[dict[int, str]], after: list[dict[int, str]]) -> bool:
    """Whether later rows have labels of their own. A variant of a plan, or a table of its results, has the same."""
    first, second = _label_columns(before), _label_columns(after)
    shared = [(first[index], second[index]) for index in first.keys() & second.keys()]
    own = sum(one.isdisjoint(two) for one, two in shared) + _count_on([*before, *after[:2]])
    return own > sum(one >= two or one <= two for one, two in shared)


def _count_on(rows: list[dict[int, str]]) -> bool:
    """Whether some column numbers all these rows in even steps."""
    columns = ([own.get(index, "") for own in rows] for index in (rows[0] if len(rows) > _TITLE_ROWS else ()))
    numbers = (map(int, texts) for texts in columns if all(text.isdecimal() and len(text) < 10 for text in texts))
    steps = ({after - before for before, after in pairwise(own)} for own in numbers)
    return any(len(own) == 1 and min(own) > 0 for own in steps)


def _label_columns(rows: list[dict[int, str]]) -> dict[int, set[str]]:
    """Those with a word of its own for each row, or a first one whose numbers rise. A title has few cells."""
    widest = max(map(len, rows), default=0)
    rows = [own for own in rows if len(own) > 1 and 2 * len(own) >= widest and not mentions(_label(own), TOTALS)]
    found = {}
    for index in rows[0] if rows else ():
        texts = [own.get(index, "") for own in rows]
        numbers = [list(map(int, re.findall(r"\d{1,9}", text))) for text in texts]
        is_a_series = not all(map(is_figure, texts)) or (index == min(rows[0]) and numbers == sorted(numbers))
        if is_a_series and len(set(texts) - {""}) >= _NEARLY_ALL * len(texts) and not says_nothing(texts[0]):
            found[index] = set(texts) - {""}
    return found


def _label(texts: dict[int, str]) -> str:
    return next(iter(texts.values()))


def _heads_a_matrix(header: dict[int, str], below: list[dict[int, str]]) -> bool:
    labels = list(map(_label, below))
    heads = [text for index, text in header.items() if index > min(below[0])]
    size = min(len(heads), len(labels))
    has_corner = min(below[0]) in header
    return size > (2 if has_corner else 1) and heads[:size] == labels[:size] and len(set(heads)) == len(heads)


def _names_columns(header: dict[int, str]) -> bool:
    keys = [simplified(text) for text in header.values() if len(text) > 1]
    return any(
        len({words[key][0] for key in keys if key in words}) > 1
        for words in (ACTIVITY_COLUMNS, LINK_COLUMNS, RESOURCE_COLUMNS)
    )


def _breaks_the_pattern(before: dict[int, str], words: dict[int, str], after: dict[int, str]) -> bool:
    """A row of words is a header if other kinds of cell follow it, and else only a heading within one table."""
    figures = [index for index, text in before.items() if is_figure(text)]
    has_other_figures = any(not is_figure(after.get(index, "0")) for index in figures) or after.keys().isdisjoint(
        figures
    )
    return bool(figures) and has_other_figures and words.keys() >= after.keys() and len(after) > 1
