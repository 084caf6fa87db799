"""A table, its columns, and what their headers mean."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from dsmgraph.common.cell_values import folded
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Cell, Grid, address
from dsmgraph.formats.tables.synonyms import (
    LISTS,
    TIMES,
    Vocabulary,
    as_typed,
    is_of_money_or_shares,
    simplified,
    suggested_by,
)
from dsmgraph.formats.tables.time_units import unit_in, without_unit
from dsmgraph.project.attributes import ESTIMATES

NO_COLUMN = "none"
"""What the user names as a meaning's column to say that there is none."""
_BY_PLACE = -2
"""The rank of a column that is named as in `column C`, which says nothing of where the header is."""
_NO_TIMES = ("id", "name", "activity", "resources", "wbs", *LISTS)
"""A word of these with a unit, as in `Task days`, heads something else."""
_QUALIFIED = 1_000


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    meaning: str | None = None
    rank: int = 0
    """Below 0 if the user named it. Otherwise, the lower it is, the plainer the header."""
    unit: str | None = None
    heading: str = ""
    """The part of the header that stands in a row above it."""
    is_guess: bool = False
    """Whether its meaning rests on its cells more than on its header."""

    @classmethod
    def unheaded(cls, index: int) -> Column:
        return cls(index, f"column {address(0, index)[:-1]}")

    @property
    def named_unit(self) -> str | None:
        """The lower row of a header decides: P6 writes `Duration(d)` under its field name `target_drtn_hr_cnt`."""
        header = as_typed(self.header)
        own, whole = unit_in(header.removeprefix(self.heading)), unit_in(header)
        return own if own and not (whole or "").endswith(own) else whole

    @property
    def is_known_by_place(self) -> bool:
        return self.rank == _BY_PLACE

    def released(self) -> Column:
        """The same column with no meaning. Under the meaning's own name, its values would still count."""
        suffix = f" ({Column.unheaded(self.index).header})" if self.header == self.meaning else ""
        return replace(self, header=self.header + suffix, meaning=None, rank=0, is_guess=False)

    def is_called(self, name: str) -> bool:
        """Whether the user means this column: by its header, or as in `column C`."""
        names = (self.header, self.header.removeprefix(self.heading), Column.unheaded(self.index).header)
        return folded(name) in map(folded, names)


@dataclass(frozen=True)
class Naming:
    """How headers get their meanings: by the user's word, or by a vocabulary unless they are to stand as they are."""

    vocabulary: Vocabulary
    chosen: Mapping[str, str] = field(default_factory=dict)
    literal: Collection[str] = ()

    def column(self, index: int, header: str, above: str = "") -> Column:
        """A column under a header, and under a heading for its group if there is one."""
        whole = f"{above} {header}".strip()
        if not self.chosen and whole[-1:].isdigit() and "(" not in whole:
            # No known header ends in a digit, and a matrix has thousands that do.
            return Column(index, whole)
        plain = Column(index, whole, heading=above)
        unit = plain.named_unit
        for meaning, name in self.chosen.items():
            # A column whose indents give the outline keeps its own meaning.
            if meaning != "outline_level" and plain.is_called(name) and (meaning, 0) in self.vocabulary.values():
                return Column(index, whole, meaning, -1 if folded(name) in folded(whole) else _BY_PLACE, unit)
        for text in () if whole in self.literal else (header, whole):
            for key in (simplified(text), simplified(without_unit(text))):
                is_only_a_unit = above and text == header and unit_in(f"in {header}") and len(header.split()) == 1
                if key in self.vocabulary and not (is_only_a_unit and self.vocabulary[key][0] == "duration"):
                    meaning, rank = self.vocabulary[key]
                    if meaning in _NO_TIMES and key != simplified(text):
                        continue
                    if meaning in ESTIMATES and is_of_money_or_shares(whole):
                        return plain
                    if meaning in TIMES and suggested_by(re.sub(r"[()\[\]]", " ", whole)) == "other":
                        # `Duration (crash)` serves only if there is no other.
                        rank += _QUALIFIED
                    if self.chosen.get(meaning) != NO_COLUMN:
                        return Column(index, whole, meaning, 2 * rank + (text != meaning), unit)
                    return replace(plain, meaning=meaning).released()
        return plain

    def again(self, column: Column) -> Column:
        """A column that another vocabulary did not know, as this one sees it."""
        return self.column(column.index, column.header.removeprefix(column.heading).strip(), column.heading)


@dataclass(frozen=True)
class Bars:
    """The columns of a Gantt chart, each of which stands for one `unit` of time."""

    scale: list[int]
    unit: str
    extent: str


@dataclass(eq=False)
class Table:
    grid: Grid
    header_row: int
    columns: list[Column]
    rows: list[int]
    notes: list[str] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)
    """The rows that were taken for headings, totals or notes."""
    has_header: bool = True
    extras: dict[str, Column] = field(default_factory=dict)
    """Columns that are carried along and serve as well: a `start` and `finish`, the events `source` and `target`,
    or starts that say `after` what they come."""
    bars: Bars | None = None
    """The chart that gives the durations, where nothing else does."""
    row_numbers: list[str] | None = None
    """What stands for the ids where no column holds them."""
    rewritten: dict[int, list[Any]] = field(default_factory=dict)
    """The rows that are not read as they were typed."""
    _gathered: tuple[Grid | None, list[int], dict[int, list[Any]]] = field(default_factory=lambda: (None, [], {}))

    @property
    def has_periods(self) -> bool:
        """Whether dates or bars give the durations."""
        return "start" in self.extras or self.bars is not None

    @property
    def has_times(self) -> bool:
        """Whether anything in it gives durations."""
        return self.has_periods or any(map(self.find, TIMES))

    def find(self, meaning: str) -> Column | None:
        return next((column for column in self.columns if column.meaning == meaning), None)

    def put(self, column: Column) -> None:
        """Put a column in place of the one at its index."""
        others = [other for other in self.columns if other.index != column.index]
        self.columns[:] = sorted([*others, column], key=lambda own: own.index)

    def release(self, column: Column) -> None:
        """Let a column be only carried along."""
        self.put(column.released())

    def rewrite(self, cells: Mapping[Cell, Any]) -> None:
        """Read the table with other values in some cells."""
        rows = self.grid.rows_with(cells)
        self.rewritten |= rows
        self.grid = self.grid.with_rows(rows)

    def cells(self, column: Column) -> list[Any]:
        """A column's cells. Gathering them is slow in a long table, so they are kept while its rows stay."""
        if self._gathered[:2] != (self.grid, self.rows):
            self._gathered = self.grid, list(self.rows), {}
        kept = self._gathered[2]
        if column.index not in kept:
            kept[column.index] = self.grid.column(column.index, self.rows)
        return list(kept[column.index])

    def place(self, row: int, meaning: str | None) -> str:
        """The cell of a row that has this meaning; the row if none has."""
        column = self.find(meaning or "")
        return self.grid.place(row, column.index if column else None)

    def extent(self, last_row: int | None = None) -> str:
        """Its range of cells, or what that would be if it ended at another row."""
        last_row = max(self.rows, default=self.header_row) if last_row is None else last_row
        corners = (self.header_row, self.columns[0].index), (last_row, self.columns[-1].index)
        return ":".join(self.grid.address(*corner) for corner in corners)

    def description(self, what: str) -> str:
        """How it was understood, for the project's notes."""
        meanings = [
            c.header if c.header == c.meaning else f"{c.header} → {c.meaning}" for c in self.columns if c.meaning
        ]
        carried = [column.header for column in self.columns if not column.meaning]
        where = f"on {len(self.grid.sheets)} sheets" if self.grid.sheets else f"in {self.extent()}"
        return f"{self.grid.title}: {what} {where}. Columns: {', '.join(meanings)}" + (
            f"; carried along: {listing(carried, 20)}." if carried else "."
        )
