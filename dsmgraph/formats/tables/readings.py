"""Weighing the ways to read a sheet. Each is scored by the cells that it explains, and only the winner may object."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

from dsmgraph.common.advice import argument
from dsmgraph.common.errors import InputError
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Grid, range_of
from dsmgraph.formats.tables.blocks import blocks_of, is_headed_at_the_left, runs_of, strips_of
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.header_place import misplaced_header
from dsmgraph.formats.tables.link_search import read_as_link_list
from dsmgraph.formats.tables.matrix.labelled import find_labelled
from dsmgraph.formats.tables.matrix.layout import Layout
from dsmgraph.formats.tables.matrix.support import explained_by, is_a_bar_chart
from dsmgraph.formats.tables.matrix.unlabelled import find_bare
from dsmgraph.formats.tables.reading import Reading
from dsmgraph.formats.tables.sections import with_sections_joined
from dsmgraph.formats.tables.synonyms import ACTIVITY_COLUMNS, LINK_COLUMNS
from dsmgraph.formats.tables.task_list.header_rows import Header, headers_of
from dsmgraph.formats.tables.task_list.search import Needs, read_as_task_list
from dsmgraph.formats.tentative import Tentative
from dsmgraph.project.attributes import add_note

_BEYOND_DOUBT, _ROWS_COUNTED, _LEAST_ROWS, _FEW = 30, 200, 0.6, 3


class Readings:
    """The readings of one sheet, each made when it is first wanted."""

    def __init__(self, builder: Builder, grid: Grid, cell_range: str | None, *, is_exact: bool) -> None:
        """`is_exact` sheets are dsmgraph's own, where nothing is guessed."""
        self.builder, self._is_exact = builder, is_exact
        self._is_whole = cell_range is not None
        part = grid if cell_range is None else grid.within(*range_of(cell_range))
        naming = builder.naming(ACTIVITY_COLUMNS)
        self._joining = Tentative(lambda: part if is_exact else with_sections_joined(part, naming))
        self.grid = self._joining.value
        self._made: dict[str, list[Reading]] = {}
        self._accepted: list[Reading] = []

    def best(self) -> Reading | None:
        """The reading that explains most, of whatever kind."""
        if len(self._blocks) == 1 and (sure := self._beyond_doubt()):
            return sure
        tasks = self.of("activities")
        matrix, links = self._matrix(tasks), self.of("links")
        if matrix and not matrix.is_headed and links and links.is_a_plain_link_list:
            # Three links of three numbers are square by chance.
            matrix = None
        if tasks and any(own and own.takes_in(tasks) for own in (matrix, links)):
            tasks = None
        # On a tie, the earlier wins.
        readings = [matrix, links, None if tasks and self._is_a_scrap(tasks) else tasks]
        return max((own for own in readings if own and own.explained > 0), key=_explained, default=None)

    def of(self, kind: str) -> Reading | None:
        """The best reading of one kind, however little it explains."""
        if kind not in self._made:
            makers = {"activities": self._task_lists, "links": self._link_lists, "dsm": self._matrices}
            self._made[kind] = list(makers[kind]())
        return max(self._made[kind], key=_explained, default=None)

    def beside(self, reading: Reading, kind: str) -> Reading | None:
        """A sound reading of another block of the sheet, as of a DSM under its table of activities."""
        if len(runs_of(self.grid.filled_rows)) == 1 and not self._strips:
            return None
        others = self._labelled if kind == "dsm" else self._made[kind] if self.of(kind) else []
        sound = (own for own in others if own.is_headed and own.explained > 1 and not own.overlaps(reading))
        sound = (own for own in sound if not reading.takes_in(own) and not own.is_a_faulty_scrap)
        return max((own for own in sound if not own.is_by_chance_in(reading)), key=_explained, default=None)

    def prefer(self, reading: Reading) -> None:
        """Let a reading be the one of its kind."""
        self._made[reading.kind] = [reading]

    def for_needs(self, reading: Reading, needs: Needs) -> Reading:
        """A task list was weighed as if it stood alone. What other parts give, it need not guess."""
        return (
            reading
            if needs == Needs() or reading.header is None
            else self._task_list(reading.block, reading.header, needs)
        )

    def accept(self, reading: Reading) -> None:
        """Give a reading's warnings, or raise its errors."""
        self._accepted.append(reading)
        if isinstance(reading.found, Table) and not self._is_exact and (problem := misplaced_header(reading.found)):
            raise InputError(problem)
        if reading.problems:
            raise InputError(reading.problems)
        self._joining.accept()
        reading.attempt.accept()
        if isinstance(reading.found, Table) and not reading.block.is_turned:
            # Its titles and notes may name a unit.
            reading.found.grid = self.grid.with_rows(reading.found.rewritten)

    def report_unused(self) -> None:
        """Name the blocks that no reading has used. Titles and particulars above the first are usual."""
        if not self._accepted or self._accepted[0].block.is_turned:
            return
        first = min(own.rows.start for own in self._accepted)
        for block in self._blocks:
            rows = block.filled_rows
            if rows and not any(rows[0] < own.rows.stop and own.rows.start <= rows[-1] for own in self._accepted):
                cells = listing([text[:30] for text in block.texts(rows[0]).values()], 3)
                text = f"{block.title}: not used: rows {block.number(rows[0])} to {block.number(rows[-1])} ({cells})."
                if rows[0] > first or self._holds_a_reading(block):
                    warn(f"{text} {argument('cell_range')} names the cells to read.")
                else:
                    add_note(self.builder.graph, text)
        for own in self._accepted:
            if own.block in self._strips:
                add_note(self.builder.graph, f"{self.grid.title}: cells beyond an empty column are not used.")

    @cached_property
    def _blocks(self) -> list[Grid]:
        return [self.grid] if self._is_exact or self._is_whole else blocks_of(self.grid)

    @cached_property
    def _strips(self) -> list[Grid]:
        return [] if self._is_exact or self._is_whole else [own for block in self._blocks for own in strips_of(block)]

    @cached_property
    def _tables(self) -> list[Grid]:
        """Where a table may be. Rows that hold activities on one side and links on the other are not one."""
        lists = [own for own in map(self._link_list, self._strips) if own and own.is_a_plain_link_list]
        whole = (block for block in self._blocks if not any(own.rows.start in block.filled_rows for own in lists))
        return [*whole, *self._strips]

    @cached_property
    def _labelled(self) -> list[Reading]:
        naming = self.builder.naming(ACTIVITY_COLUMNS)
        # A matrix may have blank rows within it, so the whole sheet is tried too.
        attempts = [
            Tentative(partial(find_labelled, block, naming)) for block in dict.fromkeys([self.grid, *self._blocks])
        ]
        return [self._layout(attempt) for attempt in attempts if attempt.value]

    def _beyond_doubt(self) -> Reading | None:
        """A large sound matrix, or a long list with only the columns of links, spares trying the other readings."""
        matrix = max(self._labelled, key=_explained, default=None)
        if matrix and isinstance(layout := matrix.found, Layout) and len(layout.rows) > _BEYOND_DOUBT:
            return matrix if not matrix.problems and matrix.explained > 0 and not is_a_bar_chart(layout) else None
        links = None if self._strips else self.of("links")
        if links and isinstance(table := links.found, Table) and len(table.rows) > _BEYOND_DOUBT:
            are_all_known = all(column.meaning and not column.is_guess for column in table.columns)
            return links if are_all_known and links.is_a_plain_link_list else None
        return None

    def _holds_a_reading(self, block: Grid) -> bool:
        return any(own.block is block and own.standing > 1 for made in self._made.values() for own in made)

    def _is_a_scrap(self, tasks: Reading) -> bool:
        """A few cells anywhere may look like a list. It is the plan only if it accounts for much of its sheet."""
        if not tasks.is_faint:
            return False
        rows = [row for row in self.grid.filled_rows[:_ROWS_COUNTED] if len(self.grid.texts(row)) > 1]
        run = next((own for own in runs_of(rows) if own[-1] >= tasks.rows.start), [])
        return len(tasks.found.rows) < _LEAST_ROWS * (len(run) - 2)

    def _matrix(self, tasks: Reading | None) -> Reading | None:
        if tasks and tasks.block.is_turned and tasks.standing > 2:
            # Its ids A, B, C look like the header of a matrix whose rows are called Duration and Predecessors.
            sound = (own for own in self._labelled if not own.problems and len(own.found.rows) > _FEW)
            return max((own for own in sound if own.explained > 0), key=_explained, default=None)
        if tasks and tasks.is_headed and tasks.standing > 1 and not tasks.is_faint:
            labelled = (
                own for own in self._labelled if not (isinstance(own.found, Layout) and is_a_bar_chart(own.found))
            )
            # The estimates a and b may pass for the labels A and B, but a list with links needs no faulty matrix.
            sound = (own for own in labelled if tasks.standing < 3 or not own.problems or own.takes_in(tasks))
            return max((own for own in sound if not own.is_by_chance_in(tasks)), key=_explained, default=None)
        matrix = self.of("dsm")
        if tasks and matrix and isinstance(layout := matrix.found, Layout) and layout.is_far_from_square:
            # Beside a list, a header that counts and fits no square is the scale of its chart.
            is_a_chart = (tasks.standing > 1 and layout.header_counts) or (tasks.standing and is_a_bar_chart(layout))
            return None if is_a_chart else matrix
        return matrix

    def _matrices(self) -> Iterator[Reading]:
        yield from self._labelled
        if (
            all(own.explained <= 0 for own in self._labelled)
            and (attempt := Tentative(partial(find_bare, self.grid))).value
        ):
            yield replace(self._layout(attempt), is_headed=False)

    def _layout(self, attempt: Tentative[Layout | None]) -> Reading:
        layout = attempt.value
        assert layout is not None
        explained = explained_by(layout, self.builder.naming(ACTIVITY_COLUMNS))
        return Reading("dsm", layout.grid, layout, explained, attempt, layout.problems, 2)

    def _task_lists(self) -> Iterator[Reading]:
        naming = self.builder.naming(ACTIVITY_COLUMNS)
        *titles, last = self._blocks
        is_alone = all(len(own.texts(row)) < 2 for own in titles for row in own.filled_rows)
        may_be_turned = is_alone and not self._is_exact and is_headed_at_the_left(last)
        for block in (*self._tables, *([last.turned()] if may_be_turned else [])):
            for header in headers_of(block, naming, is_exact=self._is_exact):
                yield self._task_list(block, header, Needs())

    def _task_list(self, block: Grid, header: Header, needs: Needs) -> Reading:
        naming, how = self.builder.naming(ACTIVITY_COLUMNS), {"is_exact": self._is_exact, "is_whole": self._is_whole}
        attempt = Tentative(lambda: read_as_task_list(block, header, naming, needs, **how))
        own = attempt.value
        standing = own.is_headed + own.roles
        return Reading(
            "activities", block, own.table, own.explained, attempt, own.problems, standing, own.is_headed, header
        )

    def _link_lists(self) -> Iterator[Reading]:
        return filter(None, map(self._link_list, self._tables))

    def _link_list(self, block: Grid) -> Reading | None:
        naming = self.builder.naming(LINK_COLUMNS)
        attempt = Tentative(partial(read_as_link_list, block, naming, is_exact=self._is_exact))
        if not (own := attempt.value):
            return None
        return Reading(
            "links", block, own.table, own.explained, attempt, own.problems, 1 + own.is_headed, own.is_headed
        )


def _explained(reading: Reading) -> float:
    return reading.explained
