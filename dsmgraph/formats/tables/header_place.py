"""Signs that a table's header is not where it was found, so that some of its rows would be lost."""

from __future__ import annotations

import re
from itertools import takewhile

from dsmgraph.common.advice import argument
from dsmgraph.common.errors import Problem
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.columns import Table

_LABELLED = re.compile(r"([^\W\d][^:=]{0,40})[:=]\s*\S")
_ROWS_LOOKED_AT, _TELLING_WIDTH = 200, 3


def misplaced_header(table: Table) -> Problem | None:
    """The refusal of a table whose header is one of its rows, or stands in the midst of them."""
    grid, top = table.grid, table.header_row
    if not table.has_header or not table.rows:
        return None
    header = grid.texts(top)
    if len(labels := _labels(header)) > 1 and labels == _labels(grid.texts(table.rows[0])):
        first = next(iter(labels))
        message = (
            f"there is no header, and each cell has its own label, as in {header[first]!r}. "
            f"Put the labels in a first row ({', '.join(labels.values())}), and only the values under them."
        )
        return Problem(message, grid.place(top, first))
    forms = {_form(grid.texts(row)) for row in table.rows[:_ROWS_LOOKED_AT]}
    # The row just above a header may have been taken for its upper half.
    uppers = (header.get(c.index, "") for c in table.columns if c.meaning and c.header != header.get(c.index))
    top += _form(header) in forms and any(map(is_figure, uppers))
    above = list(takewhile(lambda texts: _form(texts) in forms, map(grid.texts, reversed(range(top)))))
    # A project's particulars are pairs of a label and a value, and headings have no numbers.
    # A single row may be a line of counts, unless it has a label too.
    is_enough = len(above) > 1 or any(not all(map(is_figure, texts.values())) for texts in above)
    if is_enough and any(len(texts) >= _TELLING_WIDTH and any(map(is_figure, texts.values())) for texts in above):
        cells = f"{grid.address(top, table.columns[0].index)}:{table.extent().partition(':')[2]}"
        alike = f"the {len(above)} rows above it are" if len(above) > 1 else "the row above it is"
        message = (
            f"this seems to be the header, but {alike} like those under it. Put a header "
            f"above them all. If they are no part of the table, add {argument('cell_range', cells)}."
        )
        return Problem(message, grid.place(top))
    return None


def is_amid_its_like(grid: Grid, row: int) -> bool:
    """Whether a row has figures and words just where the rows above and below it have them."""
    forms = [_form(grid.texts(own)) for own in (row - 1, row, row + 1) if 0 <= own < len(grid.rows)]
    return forms == forms[:1] * 3 and any(has_figure for _, has_figure, _ in forms[0])


def _labels(texts: dict[int, str]) -> dict[int, str]:
    return {index: match[1].strip() for index, text in texts.items() if (match := _LABELLED.match(text))}


def _form(texts: dict[int, str]) -> tuple[tuple[int, bool, bool], ...]:
    """Which cells are filled, and whether with a figure, a label or other words."""
    return tuple((index, is_figure(text), text.endswith(":")) for index, text in texts.items())
