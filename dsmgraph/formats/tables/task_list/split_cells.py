"""Rows of a text file that are longer than their header, because a list or a name has a comma and no quotes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice

from dsmgraph.common.cell_values import text_of
from dsmgraph.common.errors import InputError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.columns import Column, Table
from dsmgraph.formats.tables.labels import Lookup
from dsmgraph.formats.tables.link_notation import ListReader, names_nobody
from dsmgraph.formats.tables.synonyms import LISTS, TIMES, suggested_by
from dsmgraph.formats.tables.table_rows import spilled_row
from dsmgraph.formats.tables.task_list.evidence import SAMPLE
from dsmgraph.formats.tables.time_units import span_in

_LONGEST_ROW, _MOST_WAYS, _MOST_PIECES = 60, 50, 8
Fit = Callable[[list[str]], bool]
"""Whether some cells can be the pieces of one column's cell."""


def rejoin_split_cells(table: Table) -> list[Problem]:
    """Join the pieces so that links and figures stay in their columns. The problems are rows with several ways."""
    grid = table.grid
    if grid.delimiter not in (",", ";") or not table.has_header or grid.is_turned:
        return []
    width = len(grid.rows[table.header_row])
    joined = _with_brackets_closed(table, width)
    grid = table.grid = grid.with_rows(joined)
    long = [row for row in table.rows if len(grid.rows[row]) > width]
    whole = list(islice((row for row in table.rows if len(grid.rows[row]) == width), SAMPLE))
    ways = _joined_rows(table, long, whole) if long and width <= _LONGEST_ROW else {}
    joined |= {row: own[0] for row, own in ways.items() if len(own) == 1}
    if joined:
        table.rewritten, table.grid = joined, grid.with_rows(joined)
        shown = listing(sorted(map(grid.number, joined)), 5)
        warn(f"{grid.title}: cells that a {grid.delimiter!r} outside quotes has split are joined again: row {shown}.")
    return [spilled_row(grid, row) for row, own in ways.items() if len(own) > 1]


def _with_brackets_closed(table: Table, width: int) -> dict[int, list[str]]:
    """In rows of uneven length, only a name's open bracket shows that it goes on in the next cells."""
    grid, joined = table.grid, {}
    for column in (column for column in table.columns if column.meaning in ("name", "activity")):
        for row, name in zip(table.rows, table.cells(column), strict=True):
            if "(" in name and name.count("(") > name.count(")") and len(cells := grid.rows[row]) != width:
                later = range(column.index + 1, min(len(cells), column.index + _MOST_PIECES))
                if last := next((index for index in later if cells[index].count(")") > cells[index].count("(")), 0):
                    whole = str(grid.delimiter).join(cells[column.index : last + 1])
                    joined[row] = [*cells[: column.index], whole, *cells[last + 1 :]]
    return joined


def _joined_rows(table: Table, long: list[int], whole: list[int]) -> dict[int, list[list[str]]]:
    """For each long row, the ways to join it that differ in more than their remarks."""
    grid, width = table.grid, len(table.grid.rows[table.header_row])
    headed = {column.index: column for column in table.columns}
    columns = [headed.get(index) or Column.unheaded(index) for index in range(width)]
    is_link = _link_test(table)
    fits = [_fit_of(column, list(map(text_of, grid.column(column.index, whole))), is_link) for column in columns]
    # Where remarks meet, it matters little which of them had the comma.
    counting = [c.index for c in columns if c.meaning not in (None, "name") or suggested_by(c.header) in LISTS]
    found = {}
    for row in (row for row in long if len(grid.rows[row]) <= _LONGEST_ROW):
        ways = [list(map(str(grid.delimiter).join, way)) for way in islice(_ways(grid.rows[row], fits), _MOST_WAYS)]
        # In a sentence a space follows the comma, and between cells none does.
        unspaced = [way for way in ways if not any(cell.startswith(" ") for cell in way)]
        ways = unspaced if unspaced and len(ways) < _MOST_WAYS else ways
        distinct = {tuple(way[index] for index in counting): way for way in reversed(ways)}
        found[row] = list(distinct.values()) if len(ways) < _MOST_WAYS else ways
    return found


def _link_test(table: Table) -> Callable[[str], bool]:
    keys = [c for c in table.columns if c.meaning in ("id", "activity", "name") or c is table.columns[0]]
    labels = [text_of(cell) for column in keys for cell in table.cells(column)]
    if not table.find("id") and not is_figure(labels[0]):
        labels += map(str, range(1, len(table.rows) + 1))
    reader = ListReader(Lookup((label, label) for label in labels if label), Lookup(()))

    @cache
    def is_link(piece: str) -> bool:
        try:
            return bool(reader.read(piece.strip("[](){}'\" ")))
        except InputError:
            return False

    return is_link


def _fit_of(column: Column, usual: list[str], is_link: Callable[[str], bool]) -> Fit:
    filled = [text for text in usual if not names_nobody(text) or text == "0"]
    if (column.meaning or suggested_by(column.header)) in LISTS:
        return lambda pieces: all(map(is_link, pieces)) or (len(pieces) == 1 and names_nobody(pieces[0]))
    if column.meaning in TIMES:
        return lambda pieces: len(pieces) == 1 and span_in(pieces[0], ".") is not None
    if column.meaning == "id":
        return lambda pieces: len(pieces) == 1
    if filled and all(map(is_figure, filled)):
        return lambda pieces: len(pieces) == 1 and (names_nobody(pieces[0]) or is_figure(pieces[0].strip()))
    is_label = column.meaning in ("name", "activity") or not column.index

    def are_words(pieces: list[str]) -> bool:
        """A link that has strayed among remarks must not be lost there."""
        if not is_label and any(map(is_link, pieces)):
            return False
        return len(pieces) == 1 or all(piece.strip() and not is_figure(piece.strip()) for piece in pieces)

    return are_words


def _ways(cells: list[str], fits: list[Fit]) -> Iterator[list[list[str]]]:
    """Each way to deal the cells out to the columns."""

    @cache
    def ends(first: int, column: int) -> list[int]:
        """Where this column's pieces may end, so that the later columns fit too."""
        last = len(cells) - (len(fits) - column - 1)
        options = range(first + 1, last + 1) if column + 1 < len(fits) else [last]
        return [e for e in options if fits[column](cells[first:e]) and (e == len(cells) or ends(e, column + 1))]

    def dealt(first: int, column: int) -> Iterator[list[list[str]]]:
        for end in ends(first, column):
            for rest in dealt(end, column + 1) if end < len(cells) else [[]]:
                yield [cells[first:end], *rest]

    return dealt(0, 0)
