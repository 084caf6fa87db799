"""Where a matrix's rows and columns are in a grid, and what they are called."""

from __future__ import annotations

from dataclasses import dataclass, field

from dsmgraph.common.cell_values import parse_number
from dsmgraph.common.errors import LimitError, Problem
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.cells.values import TOTAL_WORDS
from dsmgraph.project.dsm_marks import MAX_MATRIX_SIDE

LABEL_COLUMNS = 8
SAMPLE, _FEW_SLIPS = 200, 2
ASIDES = {*TOTAL_WORDS, "notes", "note", "comments", "comment", "remarks", "count", "inputs", "outputs"}
NOT_SQUARE = "so the matrix is not square. Give rows and columns the same labels."


@dataclass
class Layout:
    """The grid's `rows[k]` and `columns[k]` both belong to `ids[k]`."""

    grid: Grid
    rows: list[int]
    columns: list[int]
    ids: list[str]
    names: list[str] = field(default_factory=list)
    header_row: int | None = None
    label_column: int | None = None
    has_labels: bool = True
    """False if the ids are only positions."""
    problems: list[Problem] = field(default_factory=list)
    """What is wrong with it, if it is the matrix that it seems to be."""

    @property
    def header_counts(self) -> bool:
        """Whether its header is only numbers, as that of a bar chart is too."""
        row = self.header_row
        return row is not None and all(self.grid.text(row, column).isdecimal() for column in self.columns[:SAMPLE])

    @property
    def is_far_from_square(self) -> bool:
        """Whether it has more faults than a row or two that were forgotten would give."""
        header = {} if self.header_row is None else self.grid.texts(self.header_row)
        spare = sum(map(str.isdecimal, header.values())) - len(self.rows)
        return bool(self.problems) and max(len(self.problems), spare) > _FEW_SLIPS

    @property
    def extent(self) -> str:
        corners = (self.rows[0], min(self.columns)), (self.rows[-1], max(self.columns))
        return ":".join(self.grid.address(*corner) for corner in corners)

    def texts(self, column: int) -> list[str]:
        return [self.grid.text(row, column) for row in self.rows]

    def diagonal(self) -> list[str]:
        return [self.grid.text(*cell) for cell in zip(self.rows, self.columns, strict=True)]

    def holds_amounts(self, column: int) -> bool:
        """Whether every row has a number above 0 there, as it has a duration."""
        return all((parse_number(text) or 0) > 0 for text in self.texts(column))

    def are_labels(self, texts: list[str]) -> bool:
        """Whether these are its ids, or the different cells of another column at its left."""
        first = min(self.columns)
        others = map(self.texts, range(max(first - LABEL_COLUMNS, 0), first))
        return texts == self.ids or (len(set(texts)) == len(texts) and texts in others)

    def repeats_labels(self, column: int) -> bool:
        """In a wide matrix, they often stand again at the right."""
        return column > max(self.columns) and self.are_labels(self.texts(column))

    def row_place(self, row: int) -> str:
        return self.grid.place(row, self.label_column)


def check_side(grid: Grid, side: int) -> None:
    if side > MAX_MATRIX_SIDE:
        message = f"a matrix of {side:,} is past the limit of {MAX_MATRIX_SIDE:,}. Use a table of links."
        raise LimitError(Problem(message, grid.title))
