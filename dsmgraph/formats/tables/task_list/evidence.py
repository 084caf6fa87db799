"""What the cells of a table's columns look like. Long tables are judged by their first rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, pairwise

from dsmgraph.common.cell_values import says_nothing, text_of
from dsmgraph.common.dates import serial_date
from dsmgraph.common.errors import InputError
from dsmgraph.formats.cells.values import labels_in
from dsmgraph.formats.tables.columns import Column, Naming, Table
from dsmgraph.formats.tables.labels import Lookup
from dsmgraph.formats.tables.link_dialects import cell_key, read_lists
from dsmgraph.formats.tables.link_notation import ListReader, Reference, names_nobody
from dsmgraph.formats.tables.synonyms import LISTS, TIME_COLUMNS, TIMES, suggested_by
from dsmgraph.formats.tables.task_list.joint_estimates import joint_estimates
from dsmgraph.formats.tables.time_units import Units

SAMPLE = 200
NEARLY_ALL = 0.9
_NEAR_ROWS, _MOST_COLUMNS, _GLANCE = 2_000, 60, 6
_UNIX_TIMES = 1e9
_OUTLINE_NUMBER = re.compile(r"\d{1,4}(?:\.\d{1,4})*")
_TELLING = re.compile(r"[^\d.]")


@dataclass(frozen=True)
class Key:
    """One way to tell the rows apart: by a column, or by counting them from `first`."""

    column: Column | None = None
    first: int = 1
    counts_blanks: bool = False


@dataclass(frozen=True)
class LinkFit:
    """How well a column's filled cells read as links under one key."""

    cells: int = 0
    named: int = 0
    """Those that name activities."""
    sound: int = 0
    """Those that name other activities than their own."""
    upward: int = 0
    downward: int = 0
    adjacent: int = 0
    is_telling: bool = False
    """Whether it holds more than single numbers, which could be ids by chance."""
    is_strained: bool = False
    links: int = 0
    is_detailed: bool = False
    """Whether any link has a lag, or another type than finish-to-start."""

    @property
    def share(self) -> float:
        return self.sound / self.cells if self.cells else 0.0


class Evidence:
    def __init__(self, table: Table, naming: Naming, spared: Iterable[int | None] = ()) -> None:
        self.table, self.naming = table, naming
        self.spared = set(spared)
        """The columns that serve another purpose."""
        self.rows = table.rows[:SAMPLE]
        self._texts: dict[int, list[str]] = {}
        self._filled: dict[int, list[str]] = {}
        self._days: dict[int, list[float | None]] = {}
        self._lookups: dict[tuple[object, ...], Lookup[int]] = {}

    def texts(self, column: Column) -> list[str]:
        if column.index not in self._texts:
            self._texts[column.index] = list(map(text_of, self.table.grid.column(column.index, self.rows)))
        return self._texts[column.index]

    def filled(self, column: Column) -> list[str]:
        if column.index not in self._filled:
            self._filled[column.index] = [text for text in self.texts(column) if text and not says_nothing(text)]
        return self._filled[column.index]

    def is_empty(self, column: Column) -> bool:
        return not self.filled(column) and all(map(says_nothing, set(self.table.cells(column))))

    def are_distinct(self, column: Column) -> bool:
        """Whether nearly every row has a value of its own. A fault among ids is reported later, at its cell."""
        return bool(self.rows) and len(set(self.texts(column)) - {""}) >= NEARLY_ALL * len(self.rows)

    def counts_rows(self, column: Column) -> bool:
        texts = self.texts(column)
        return any(texts == list(map(str, range(first, first + len(texts)))) for first in (0, 1))

    def counts_a_list(self, column: Column) -> bool:
        """A program's input may say how many predecessors follow."""
        if not all(map(str.isdecimal, texts := self.texts(column))) or len(set(texts)) < 3:
            return False
        grid = self.table.grid
        following = (" ".join(map(text_of, grid.rows[row][column.index + 1 :])) for row in self.rows)
        # The marks of a bar in a chart are all alike.
        return texts == [str(len(set(re.findall(r"[^\s,;]+", rest)))) for rest in following]

    def numbers_an_outline(self, column: Column) -> bool:
        """As 1.1, 1.2, 2.1 do: each number is the next at some level, or the first under one."""
        texts = self.filled(column)
        if not any("." in text for text in texts) or not all(map(_OUTLINE_NUMBER.fullmatch, texts)):
            return False
        numbers = [[int(part) for part in text.split(".")] for text in texts]

        def follows(before: list[int], after: list[int]) -> bool:
            level = next((n for n, part in enumerate(after) if before[n : n + 1] != [part]), 0)
            return after[level] == sum(before[level : level + 1]) + 1 and max(after[level + 1 :], default=0) <= 1

        return sum(follows(*pair) for pair in pairwise(numbers)) >= NEARLY_ALL * (len(numbers) - 1) > 1

    def days(self, column: Column) -> list[float | None]:
        """Each cell as a time; None if it is none."""
        if column.index not in self._days:
            known = {text: _days_in(text) for text in set(self.texts(column))}
            days = [known[text] for text in self.texts(column)]
            has_units = all(text[-1].isalpha() for text in self.filled(column))
            if None in days and (has_units or (column.meaning or self.suggestion(column)) in ("duration", "time")):
                for place, own in enumerate(joint_estimates(self.texts(column), ".", None)):
                    days[place] = Units(8, 5).convert(own["optimistic"]) if own else days[place]
            self._days[column.index] = days
        return self._days[column.index]

    def share_of_times(self, column: Column) -> float:
        """Of the filled cells."""
        return sum(days is not None for days in self.days(column)) / max(len(self.filled(column)), 1)

    def suggestion(self, column: Column) -> str | None:
        """What the words of its header suggest."""
        if column.header in self.naming.literal or Naming(TIME_COLUMNS, self.naming.chosen).again(column).meaning:
            return "other"
        return suggested_by(column.header)

    def unused(self) -> list[Column]:
        """The filled columns that have no meaning yet, with or without a header."""
        grid, own = self.table.grid, {column.index: column for column in self.table.columns}
        taken = {column.index for column in self.table.extras.values()} | self.spared
        # Past the header's last cell a column must adjoin the table, and be no part of another.
        last = max(own)
        while not grid.text(self.table.header_row, last + 1) and last < max(own) + _MOST_COLUMNS:
            if not self.filled(Column.unheaded(last + 1)):
                break
            last += 1
        indices = range(max(min(own) - 1, 0), last + 1)
        columns = (own.get(index) or Column.unheaded(index) for index in indices if index not in taken)
        free = islice((c for c in columns if c.meaning is None and self.filled(c)), _MOST_COLUMNS)
        return [column for column in free if self.adjoins(column) or self.suggestion(column) in (*LISTS, *TIMES)]

    def adjoins(self, column: Column) -> bool:
        """Whether no empty column parts it from those that have a meaning. Beyond one, another table may stand."""
        known = [own.index for own in self.table.columns if own.meaning]
        if not known or known[0] <= column.index <= known[-1]:
            return True
        headed = {own.index for own in self.table.columns} | self.spared
        between = range(column.index + 1, known[0]) if column.index < known[0] else range(known[-1] + 1, column.index)
        return all(index in headed or self.filled(Column.unheaded(index)) for index in between)

    def labels(self, key: Key, most: int | None = None) -> list[str]:
        """What each row is called under a key."""
        rows = self.table.rows[:most]
        if key.column:
            return labels_in(self.table.grid.column(key.column.index, rows))
        if key.counts_blanks:
            return [str(row - rows[0] + key.first) for row in rows]
        return list(map(str, range(key.first, key.first + len(rows))))

    def link_fit(
        self, column: Column, key: Key, names: Column | None, links_in: Callable[[object], str] | None = None
    ) -> LinkFit:
        """`links_in` finds the links among a cell's other words."""
        cells = list(islice(self._links_in(column), SAMPLE))
        cells = [(place, own) for place, cell in cells if (own := links_in(cell))] if links_in else cells
        fit = self._fit(cells, key, names, _NEAR_ROWS)
        is_settled = fit.named == fit.cells or len(self.table.rows) <= _NEAR_ROWS
        return fit if is_settled else self._fit(cells, key, names, None)

    def may_be_links(self, column: Column, key: Key, *, are_near: bool = False) -> bool:
        """A glance, which spares most pairs of columns a closer look. Links that `are_near` name the first rows."""
        cells = list(islice(self._links_in(column), _GLANCE))
        return 2 * self._fit(cells, key, None, _NEAR_ROWS if are_near else None).sound >= len(cells) > 0

    def has_a_first_activity(self, column: Column) -> bool:
        """Some activity must have no predecessor, and some no successor."""
        heads = (re.split("[(（]", text)[0] or text for text in self.texts(column))
        return any(map(names_nobody, heads)) or "" in self.table.cells(column)

    def _links_in(self, column: Column) -> Iterator[tuple[int, object]]:
        grid = self.table.grid
        cells = (grid.cell(row, column.index) for row in self.table.rows)
        return ((place, cell) for place, cell in enumerate(cells) if cell != "" and not says_nothing(cell))

    def _fit(self, cells: list[tuple[int, object]], key: Key, names: Column | None, most: int | None) -> LinkFit:
        by_name = self._lookup(Key(names), most) if names else Lookup(())
        reader = ListReader(self._lookup(key, most), by_name, None, self.table.grid.decimal)  # type: ignore[arg-type]
        read = read_lists(reader, (cell for _, cell in cells))
        lists = [(place, text_of(cell), read.links.get(cell_key(cell))) for place, cell in cells]
        steps = [[place - int(str(link.activity)) for link in links] for place, _, links in lists if links]
        return LinkFit(
            cells=sum(links != [] for *_, links in lists),
            named=len(steps),
            sound=sum(0 not in own for own in steps),
            upward=sum(min(own) > 0 for own in steps),
            downward=sum(max(own) < 0 for own in steps),
            adjacent=sum(1 in own or -1 in own for own in steps),
            is_telling=any(_TELLING.search(text) for _, text, links in lists if links),
            is_strained=read.is_strained,
            links=sum(map(len, steps)),
            is_detailed=any(link != Reference(link.activity) for links in read.links.values() for link in links),
        )

    def _lookup(self, key: Key, most: int | None) -> Lookup[int]:
        most = most if len(self.table.rows) > _NEAR_ROWS else None
        name = key.column.index if key.column else None, key.first, key.counts_blanks, most
        if name not in self._lookups:
            places = {label: place for place, label in enumerate(self.labels(key, most)) if label}
            self._lookups[name] = Lookup(places.items())
        return self._lookups[name]


def _days_in(text: str) -> float | None:
    with suppress(InputError):
        days = Units(8, 5).days(text, ".")
        return days if days is not None and 0 <= days < _UNIX_TIMES and not serial_date(days) else None
    return None
