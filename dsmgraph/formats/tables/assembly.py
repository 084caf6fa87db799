"""A project from its parts, in the order in which they go together."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import networkx as nx

from dsmgraph.common.advice import argument
from dsmgraph.common.errors import InputError, LimitError
from dsmgraph.common.warnings import warn
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.cells.sheets import Sheet
from dsmgraph.formats.tables.calendars import add_calendars
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.link_table import add_capacities, add_link_list
from dsmgraph.formats.tables.matrix.contents import has_durations, read_matrix
from dsmgraph.formats.tables.matrix.layout import Layout
from dsmgraph.formats.tables.parts import Parts
from dsmgraph.formats.tables.resource_names import settle_resources
from dsmgraph.formats.tables.risk_register import add_risks
from dsmgraph.formats.tables.synonyms import (
    CALENDAR_COLUMNS,
    LINK_COLUMNS,
    RESOURCE_COLUMNS,
    TIMES,
    Vocabulary,
)
from dsmgraph.formats.tables.table_rows import find_table, report_leftovers
from dsmgraph.formats.tables.task_list.activities import add_task_list, overlay_task_list
from dsmgraph.formats.tables.task_list.search import Needs
from dsmgraph.project.dsm_marks import MATRIX_KINDS, Matrix, add_matrices
from dsmgraph.project.risks import RISKS


class Assembly:
    """Reads the parts of a project into their builder."""

    def __init__(self, parts: Parts) -> None:
        self.parts, self.builder = parts, parts.builder

    def build(self) -> None:
        """Read the parts."""
        builder, graph = self.builder, self.builder.graph
        with self._part("calendars") as grid:
            if grid and not builder.means("calendars"):
                raise grid.error(
                    "the project is of format version 1, or lists calendars in its ignored_attributes. Change that."
                )
            if grid:
                add_calendars(builder, self._table(grid, CALENDAR_COLUMNS))
        with self._part("resources") as grid:
            if grid:
                add_capacities(builder, self._table(grid, RESOURCE_COLUMNS))
        with self._part("activities") as grid:
            if grid:
                add_task_list(builder, self._listed(self.parts.sheets["activities"], "activities", self._needs()))
        if builder.problems and not graph:
            return
        if self.parts.overlay:
            self.parts.record(self.parts.overlay)
            overlay_task_list(builder, self._listed(self.parts.overlay, "activities", self._overlay_needs()))
        has_own_links = not nx.is_empty(graph) or "links" in self.parts.sheets
        matrices: dict[str, Matrix] = {}
        for part in MATRIX_KINDS:
            with self._part(part) as grid:
                if grid:
                    matrices |= read_matrix(
                        builder, self._layout(self.parts.sheets[part]), part, may_be_partial=has_own_links
                    )
        with self._part("links") as grid:
            if grid:
                add_link_list(builder, self._listed(self.parts.sheets["links"], "links"))
        builder.has_listed_links = has_own_links
        add_matrices(graph, matrices, self.parts.convention or "rows", builder.problems)
        settle_resources(builder)
        for readings in self.parts.readings.values():
            readings.report_unused()

    def add_register(self) -> None:
        """Read the risks. They come last, as they name the activities of a project that is otherwise whole."""
        with self._part(RISKS) as grid:
            if grid and self.builder.graph:
                add_risks(self.builder, grid)

    def _needs(self) -> Needs:
        matrix = self.parts.weighed(self.parts.sheets["dsm"]).of("dsm") if "dsm" in self.parts.sheets else None
        on_diagonal = matrix is not None and isinstance(matrix.found, Layout) and has_durations(matrix.found)
        has_links = bool(self.parts.sheets.keys() & {"dsm", "P", "S", "links"})
        return Needs(durations=not (self.parts.overlay or on_diagonal), links=not has_links)

    def _overlay_needs(self) -> Needs:
        has_times = any(data.keys() & set(TIMES) for data in self.builder.graph.nodes.values())
        return Needs(durations=not has_times, links=False, ids=False)

    def _listed(self, sheet: Sheet, kind: str, needs: Needs | None = None) -> Table:
        """A sheet's best reading as activities or as links."""
        readings = self.parts.weighed(sheet)
        reading = readings.of(kind)
        if reading is None or not (reading.explained or reading.is_named):
            if kind == "activities":
                raise self.parts.unknown(sheet)
            return self._table(readings.grid, LINK_COLUMNS)
        reading = readings.for_needs(reading, needs or Needs())
        readings.accept(reading)
        assert isinstance(reading.found, Table)
        report_leftovers(reading.found)
        return reading.found

    def _layout(self, sheet: Sheet) -> Layout:
        readings = self.parts.weighed(sheet)
        if (reading := readings.of("dsm")) is None or not isinstance(reading.found, Layout):
            raise sheet.grid().error("no square matrix was found. Give its rows and columns the same labels.")
        readings.accept(reading)
        return reading.found

    def _table(self, grid: Grid, vocabulary: Vocabulary) -> Table:
        table = find_table(grid, self.builder.naming(vocabulary), skips_notes=not self.builder.is_own_format)
        if table is None:
            first = next(
                meaning for meaning, _ in vocabulary.values() if meaning in ("id", "source", "resource", "calendar")
            )
            mend = f"Add a row of them, with {first} first, or use {argument('columns')}."
            raise grid.error(f"no known header was found. {mend}")
        return table

    @contextmanager
    def _part(self, part: str) -> Iterator[Grid | None]:
        """A part's grid, if there is one. Its faults are kept, so that the other parts are read too."""
        sheet = self.parts.sheets.get(part)
        if sheet:
            self.parts.record(sheet)
        builder, known = self.builder, len(self.builder.problems)
        is_optional = part in self.parts.guessed
        try:
            yield sheet.grid() if sheet else None
        except LimitError:
            raise
        except InputError as error:
            builder.problems += error.problems
            # Many a workbook has a sheet called Resources for people to look at.
            is_optional |= part == "resources" and part not in self.parts.named and not builder.is_own_format
        else:
            is_optional &= part == "resources"
        if not (sheet and is_optional and (faults := builder.problems[known:])):
            return
        # Without a part that was only guessed at, the project must still have its activities and links.
        if part == "resources" or (part != "activities" and builder.graph.number_of_edges()):
            del builder.problems[known:]
            for key in ("resources", "resource_calendars") if part == "resources" else ():
                builder.graph.graph.pop(key, None)
            warn(f"{sheet.name} is not used, as it does not read as the {part}: {faults[0]}")
