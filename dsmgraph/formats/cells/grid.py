"""A sheet or a text file as cells with their addresses. Every tabular input passes through this."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from itertools import compress, zip_longest
from operator import itemgetter, ne
from typing import Any

from dsmgraph.common.cell_values import text_of
from dsmgraph.common.errors import InputError, Problem

MAX_CELLS = 120_000_000
# The search for a header looks at the first rows many times.
_ROWS_REMEMBERED = 64
_is_there = partial(ne, "")
_NO_CELLS: list[Any] = []
_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,8}):([A-Z]{1,3})([1-9]\d{0,8})?", re.ASCII)


Cell = tuple[int, int]
Origin = tuple[int, Mapping[int, int] | None]
"""Where a row stands on the sheet, and each of its columns if they have moved."""


@dataclass(frozen=True)
class Looks:
    """What a workbook shows besides its values. Finding it takes time, so each is a function."""

    indents: Callable[[], Mapping[Cell, int]] = dict
    bold: Callable[[], Collection[Cell]] = set
    struck: Callable[[], Collection[Cell]] = set
    suffixes: Callable[[], Mapping[Cell, str]] = dict
    """The words that a number's format puts after it, as `0 "wks"` does."""
    merged: Callable[[], Collection[tuple[Cell, Cell]]] = set
    """The first and last cell of each merged range."""
    groups: Callable[[], Mapping[int, int]] = dict
    """The level of each row that is grouped, so that it can be folded away."""


@dataclass(eq=False)
class Grid:
    """Rows may be ragged. An empty cell is ""."""

    title: str
    rows: list[list[Any]]
    delimiter: str | None = None
    """None for a workbook's sheet."""
    decimal: str | None = "."
    """The decimal mark where the numbers do not give it away; None if it could be either."""
    looks: Looks = Looks()
    is_turned: bool = False
    """Whether its rows are the sheet's columns."""
    origins: Sequence[Origin] = ()
    """One for each row, if the cells have been rearranged."""
    sheets: Sequence[tuple[int, str]] = ()
    """The first row and the title of each, if several are stacked."""
    _texts: dict[int, dict[int, str]] = field(default_factory=dict)

    @cached_property
    def filled_rows(self) -> list[int]:
        """The rows that hold anything."""
        is_text = bool(self.delimiter)
        return [
            number
            for number, row in enumerate(self.rows)
            # Most rows of a text file show it by their first letter.
            if (is_text and row and row[0][:1].isalnum()) or any(map(text_of, filter(_is_there, row)))
        ]

    def within(self, rows: range, columns: range | None = None) -> Grid:
        """A part of the sheet, whose cells keep their addresses. All others are empty."""
        kept = self.rows[rows.start : rows.stop]
        if columns is not None:
            kept = [[""] * columns.start + row[columns.start : columns.stop] for row in kept]
        part = replace(self, rows=[_NO_CELLS] * min(rows.start, len(self.rows)) + kept, _texts={})
        if columns is None:
            first, last = (bisect_left(self.filled_rows, end) for end in (rows.start, rows.stop))
            part.filled_rows = self.filled_rows[first:last]
        return part

    def rows_with(self, cells: Mapping[Cell, Any]) -> dict[int, list[Any]]:
        """Copies of the rows of these cells, with the new values in them."""
        rows = {row: list(self.rows[row]) for row in {row for row, _ in cells}}
        for (row, column), value in cells.items():
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = value
        return rows

    def with_rows(self, rows: Mapping[int, list[Any]]) -> Grid:
        """The same sheet, with other cells in some rows."""
        return (
            replace(self, rows=[rows.get(row, own) for row, own in enumerate(self.rows)], _texts={}) if rows else self
        )

    def turned(self) -> Grid:
        """The sheet with its columns as rows."""
        rows = [list(cells) for cells in zip_longest(*self.rows, fillvalue="")]
        return replace(self, rows=rows, is_turned=True, looks=Looks(), _texts={})

    def address(self, row: int, column: int) -> str:
        row, column = (column, row) if self.is_turned else (row, column)
        _, row, columns = self._origin(row)
        return address(row, columns.get(column, column) if columns else column)

    def number(self, row: int) -> int:
        """A row's number on the sheet."""
        return self._origin(row)[1] + 1

    def _origin(self, row: int) -> tuple[str, int, Mapping[int, int] | None]:
        row, columns = self.origins[row] if row < len(self.origins) else (row, None)
        first, title = max((sheet for sheet in self.sheets if sheet[0] <= row), default=(0, self.title))
        return title, row - first, columns

    def cell(self, row: int, column: int) -> Any:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def text(self, row: int, column: int) -> str:
        return text_of(self.cell(row, column))

    def column(self, column: int, rows: Iterable[int]) -> list[Any]:
        own = list(map(self.rows.__getitem__, rows))
        try:
            return list(map(itemgetter(column), own))
        except IndexError:
            return [cells[column] if column < len(cells) else "" for cells in own]

    def texts(self, row: int) -> dict[int, str]:
        """The filled cells of a row, by column."""
        if row not in self._texts:
            cells = self.rows[row]
            known = {cell: text_of(cell) for cell in set(cells)} if self.delimiter else {}
            texts = list(map(known.__getitem__ if known else text_of, cells))
            found = dict(compress(enumerate(texts), texts))
            if len(self._texts) >= _ROWS_REMEMBERED:
                return found
            self._texts[row] = found
        return self._texts[row]

    def place(self, row: int, column: int | None = None) -> str:
        """A cell as a spreadsheet names it. In a text file its row is named too, as an editor shows no letters."""
        if self.is_turned:
            return f"{self.title}, cell {self.address(row, column or 0)}"
        title = self._origin(row)[0]
        if column is None:
            return f"{title}, row {self.number(row)}"
        return f"{self.place(row) if self.delimiter else title}, cell {self.address(row, column)}"

    def error(self, message: str) -> InputError:
        return InputError(Problem(message, self.title))


def address(row: int, column: int) -> str:
    """A cell's name.

    >>> address(6, 5), address(0, 27)
    ('F7', 'AB1')
    """
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


@lru_cache(maxsize=16_384)
def column_number(letters: str) -> int:
    """The column of these letters, counted from 0."""
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def range_of(text: str) -> tuple[range, range]:
    """The rows and columns of a range of cells. With no last row it runs to the end.

    >>> range_of("B3:D9")
    (range(2, 9), range(1, 4))
    """
    if match := _RANGE.fullmatch(text.strip().upper().replace("$", "")):
        rows = range(int(match[2]) - 1, int(match[4] or MAX_CELLS))
        columns = range(column_number(match[1]), column_number(match[3]) + 1)
        if rows and columns:
            return rows, columns
    raise InputError(f"{text!r} is not a range of cells. Write its first and last cell, as in A3:F40.")
