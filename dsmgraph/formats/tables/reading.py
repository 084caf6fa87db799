"""One way to read one block of a sheet, and how it stands to another."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from dsmgraph.common.cell_values import text_of
from dsmgraph.common.errors import Problem
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.link_ends import OF_ACTIVITIES
from dsmgraph.formats.tables.link_notation import names_nobody
from dsmgraph.formats.tables.matrix.layout import Layout
from dsmgraph.formats.tables.matrix.support import is_a_bar_chart
from dsmgraph.formats.tables.synonyms import LISTS, TIMES, suggested_by
from dsmgraph.formats.tables.task_list.evidence import SAMPLE
from dsmgraph.formats.tables.task_list.header_rows import Header
from dsmgraph.formats.tentative import Tentative

_BY_CHANCE = 3
_MARK = re.compile("[a-z]|low|medium|high", re.IGNORECASE)


@dataclass(eq=False)
class Reading:
    """One way to read one block."""

    kind: str
    block: Grid
    found: Table | Layout
    explained: float
    attempt: Tentative[object]
    problems: list[Problem] = field(default_factory=list)
    standing: int = 0
    """For choosing among sheets: a list with durations and links is the plan sooner than one with neither."""
    is_headed: bool = True
    header: Header | None = None

    @property
    def rows(self) -> range:
        rows = self.found.rows
        first = rows[0] if self.found.header_row is None else self.found.header_row
        return range(first, max(rows, default=first) + 1)

    @property
    def columns(self) -> range:
        if isinstance(self.found, Table):
            meant = [column for column in self.found.columns if column.meaning]
            events = filter(None, map(self.found.extras.get, ("source", "target")))
            used = [column.index for column in (*meant, *events)] or [0]
            return range(min(used), max(used) + 1)
        return range(min(self.found.columns) - 1, max(self.found.columns) + 1)

    @property
    def is_named(self) -> bool:
        """Whether any of its columns is known by its header."""
        return isinstance(self.found, Table) and self.header is not None and any(c.meaning for c in self.header[2])

    @property
    def names_activities(self) -> bool:
        """Whether it has a column such as `Task`. Links may have ids too."""
        return self.header is not None and any(column.meaning in ("activity", "name") for column in self.header[2])

    @property
    def is_faint(self) -> bool:
        """Whether it has no known header but such as a matrix has for marks: `M`, `P` or `high`."""
        if not isinstance(self.found, Table) or self.header is None:
            return False
        first, last, columns = self.header
        known = [column for column in columns if column.meaning and not column.is_known_by_place]
        heads = ([self.block.text(row, column.index) for row in (first, max(first, last))] for column in known)
        return all(any(map(_MARK.fullmatch, own)) for own in heads) and all(column.rank >= 0 for column in known)

    @property
    def is_a_faulty_scrap(self) -> bool:
        """A link from A to B looks like the header of a matrix that counts, and so does the scale of a chart."""
        if not (isinstance(self.found, Layout) and self.problems):
            return False
        return len(self.found.columns) <= _BY_CHANCE or is_a_bar_chart(self.found)

    def is_by_chance_in(self, other: Reading) -> bool:
        """In a list, a few people or dates of one row may repeat those of a column, as the labels of a matrix do."""
        is_small = isinstance(self.found, Layout) and len(self.found.rows) <= _BY_CHANCE
        return is_small and self.found.header_row in other.found.rows

    @property
    def is_a_plain_link_list(self) -> bool:
        """Whether it has its header, both ends in every row and no times. A task list has a row with no predecessor."""
        table = self.found
        if self.kind != "links" or not self.is_headed or not isinstance(table, Table) or not table.rows:
            return False
        ends = [column for column in table.columns if column.meaning in ("source", "target")]
        cells = {text_of(cell) for column in ends for cell in table.cells(column)[:SAMPLE]}
        roles = {suggested_by(column.header) for column in table.columns if not column.meaning}
        is_untimed = roles.isdisjoint(OF_ACTIVITIES)
        return is_untimed and not any(map(names_nobody, cells - {"0"}))

    def takes_in(self, tasks: Reading) -> bool:
        """Whether a task list is only this reading's own rows again. A matrix reads the columns beside it."""
        layout, table = self.found, tasks.found
        if not (isinstance(table, Table) and self.is_headed and self.explained > 0):
            return False
        if isinstance(layout, Table):
            has_own = (
                any(map(table.find, TIMES)) or bool(table.bars) or ("source" in table.extras and tasks.names_activities)
            )
            return (
                tasks.kind == "activities" and self.is_a_plain_link_list and tasks.block is self.block and not has_own
            )
        is_sure = len(layout.rows) >= _BY_CHANCE and not layout.is_far_from_square and not self.is_by_chance_in(tasks)
        if not is_sure or is_a_bar_chart(layout) or tasks.block.is_turned:
            return False
        has_links = any(column.meaning in LISTS and not column.is_guess for column in table.columns)
        return not has_links and 2 * len(set(layout.rows).intersection(table.rows)) > len(table.rows)

    def overlaps(self, other: Reading) -> bool:
        return all(
            max(one.start, two.start) < min(one.stop, two.stop)
            for one, two in ((self.rows, other.rows), (self.columns, other.columns))
        )
