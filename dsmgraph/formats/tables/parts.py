"""Which sheet is which part of a project: by the user's word, by its name, or by its content."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from dsmgraph.common.advice import argument, step
from dsmgraph.common.cell_values import folded
from dsmgraph.common.errors import InputError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.cells.sheets import Sheet, sheet_called
from dsmgraph.formats.detection import sheets_of
from dsmgraph.formats.source import Source
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.headers import find_header
from dsmgraph.formats.tables.linked_sheets import as_one_grid, linked_sheets
from dsmgraph.formats.tables.reading import Reading
from dsmgraph.formats.tables.readings import Readings
from dsmgraph.formats.tables.risk_register import holds_risks
from dsmgraph.formats.tables.settings import holds_settings, read_settings
from dsmgraph.formats.tables.synonyms import (
    ACTIVITY_COLUMNS,
    CALENDAR_COLUMNS,
    LISTS,
    Vocabulary,
    part_named,
)
from dsmgraph.formats.tables.task_list.search import likeliest_columns
from dsmgraph.project.attributes import add_note
from dsmgraph.project.dsm_marks import MATRIX_KINDS
from dsmgraph.project.risks import RISKS

# Parts whose names are only hints: a sheet called Tasks may hold the DSM, and one called Dependencies anything.
_GENERAL = ("activities", "dsm", "links")
# A telling name outweighs one more column of durations or links on another sheet, but not both.
_NAME_COUNTS = 1.5


class Parts:
    """The sheets of a project, and any that the user has named, by the part that each holds."""

    def __init__(self, builder: Builder, place: str) -> None:
        self.builder, self.place = builder, place
        self.sheets: dict[str, Sheet] = {}
        self.overlay: Sheet | None = None
        self._own: list[Sheet] = []
        self.named: set[str] = set()
        self.guessed: set[str] = set()
        """The parts that neither the user nor their own exact name has settled."""
        self.readings: dict[Sheet, Readings] = {}
        self.convention = builder.options.convention

    @property
    def has_matrix(self) -> bool:
        return not self.sheets.keys().isdisjoint(MATRIX_KINDS)

    def choose(self, sheets: list[Sheet], named: Mapping[str, str | Path]) -> None:
        """Settle which sheet is which part."""
        left = self._without_settings(self._selected(sheets))
        self._own, self.named, cell_range = list(left), set(named), self.builder.options.cell_range
        if cell_range is not None and len(left) == 1:
            self.weighed(left[0], cell_range)
        outside = {}
        for part, name in named.items():
            same_file = (
                sheet
                for sheet in left
                if (len(sheets) > 1 or part in _GENERAL)
                and sheet.path
                and sheet.path.stem == sheet.name
                and _is_same(sheet.path, name)
            )
            if sheet := sheet_called(left, str(name)) or next(same_file, None):
                self.sheets[part] = sheet
                left.remove(sheet)
            else:
                outside[part] = self._outside(part, name, sheets, named)
        left = self._by_content(
            left if len(sheets) == 1 or self.builder.options.sheet else self._by_name(left), len(sheets) == 1
        )
        main = next((self.sheets[part] for part in _GENERAL if part in self.sheets), None)
        if cell_range is not None and main and len(self._own) > 1:
            self.weighed(main, cell_range)
        self.guessed -= outside.keys()
        if "activities" in outside and ("activities" in self.sheets or self.builder.graph):
            self.overlay = outside.pop("activities")
        left += [self.sheets[part] for part in outside if part in self.sheets]
        self.sheets |= outside
        if left and self.sheets:
            unused = listing([sheet.name for sheet in left], 20)
            warn(f"{self.place}: not used: {unused}. {argument('rp')}, {argument('ri')} and the like name a part.")
        if not self.sheets and not self.builder.graph:
            raise InputError(
                Problem(
                    _nothing_found() if sheets else f"the folder has no tables. {step('init')} makes some.", self.place
                )
            )

    def _selected(self, sheets: list[Sheet]) -> list[Sheet]:
        wanted = self.builder.options.sheet
        if wanted is None:
            return list(sheets)
        if sheet := sheet_called(sheets, wanted):
            return [sheet]
        if not sheets:
            raise InputError(Problem(f"it has no sheets. Leave out {argument('sheet')}.", self.place))
        raise InputError(
            Problem(f"it has no sheet {wanted}. Its sheets are: {listing([s.name for s in sheets], 30)}.", self.place)
        )

    def _without_settings(self, sheets: list[Sheet]) -> list[Sheet]:
        sheet = sheet_called(sheets, "project") if len(sheets) > 1 else None
        if sheet is None or not holds_settings(sheet.grid()):
            return sheets
        self.record(sheet)
        settings = read_settings(self.builder, sheet.grid())
        self.convention = self.convention or settings.get("convention")
        for_reading = str(settings.get("sheets_for_reading", "")).split("; ")
        others = [other for other in sheets if other is not sheet and other.name not in for_reading]
        has_exact_dates = self.builder.is_own_format and self.builder.version > 1
        return [other.with_exact_dates() for other in others] if has_exact_dates else others

    def _outside(self, part: str, name: str | Path, own: list[Sheet], named: Mapping[str, str | Path]) -> Sheet:
        """A part from another file, which may be written as `book.xlsx:Sheet`."""
        path, _, wanted = (str(name), "", "") if Path(name).exists() else str(name).rpartition(":")
        if not Path(path or name).exists() and str(name) != "-":
            own_names = listing([sheet.name for sheet in own], 30)
            known = f", and no sheet of that name among {own_names}" if len(own) > 1 else ""
            raise InputError(Problem(f"there is no such file{known}.", argument(part.lower(), str(name))))
        sheets = sheets_of(Source.load(path or name), self.builder.options)
        by_part = {
            found[0]: sheet for sheet in sorted(sheets, key=_is_exactly_named) if (found := part_named(sheet.name))
        }
        registers = [
            sheet for sheet in sheets if part == RISKS and len(sheets) > 1 and holds_risks(self.builder, sheet)
        ]
        if len(registers) == 1:
            by_part[RISKS] = registers[0]
        if part == "RP" and "RI" not in named and len(sheets) > 1 and "RI" in by_part:
            self.sheets["RI"] = by_part["RI"]
        filled = (sheet for sheet in sheets if sheet.grid().filled_rows)
        candidates = (
            [sheet_called(sheets, wanted)] if path and wanted else [by_part[part]] if part in by_part else list(filled)
        )
        if len(candidates) != 1 or candidates[0] is None:
            sheet_names = listing([sheet.name for sheet in sheets], 30)
            raise InputError(
                Problem(
                    f"say which sheet, as in {path or name}:{sheets[0].name}. It has: {sheet_names}.",
                    argument(part.lower()),
                )
            )
        return candidates[0]

    def _by_name(self, sheets: list[Sheet]) -> list[Sheet]:
        """Take the sheets whose names tell, and return the others."""
        suggested: dict[str, list[Sheet]] = {}
        for sheet in sorted(sheets, key=lambda sheet: not _is_exactly_named(sheet)):
            part, is_exact = part_named(sheet.name) or (None, False)
            if folded(sheet.name) in ("calendars", "calendar"):
                part, is_exact = "calendars" if self._holds_calendars(sheet) else None, True
            if holds_risks(self.builder, sheet):
                part, is_exact = RISKS, folded(sheet.name) == RISKS
            if part in _GENERAL and not is_exact and part not in self.sheets:
                reading = self._best(sheet, quietly=False)
                # A list of activities is weighed against those on unnamed sheets.
                part = reading.kind if reading and reading.kind != "activities" else None
            if part is None or part == "project" or part in self.sheets:
                continue
            if is_exact:
                self.sheets[part] = sheet
            elif sheet.grid().filled_rows:
                suggested.setdefault(part, []).append(sheet)
        for part, candidates in suggested.items():
            if len(candidates) > 1 and part != "resources":
                raise self._which(part, candidates)
            if len(candidates) == 1:
                self.sheets[part] = candidates[0]
                self.guessed.add(part)
        return [sheet for sheet in sheets if sheet not in self.sheets.values()]

    def _by_content(self, sheets: list[Sheet], is_alone: bool) -> list[Sheet]:
        """Look into unnamed sheets for what the project still lacks, and return the unused ones."""
        lacks = {"activities"} - set(self.sheets)
        if is_alone or not (self.sheets.keys() & {*MATRIX_KINDS, "links"} or self._lists_links()):
            lacks |= {"dsm", "links"} - set(self.sheets)
        quietly = bool(self.sheets) and not is_alone
        readings = {sheet: own for sheet in (sheets if lacks else ()) if (own := self._best(sheet, quietly=quietly))}
        if "activities" in lacks and (phases := self._join_phases(readings)):
            readings = {}
            sheets = [sheet for sheet in sheets if sheet not in phases]
        for part in (part for part in _GENERAL if part in lacks):
            # Beside other parts, only a header shows that a sheet is one more.
            is_needed = not self.sheets or is_alone or (part != "activities" and not self._has_links() and not quietly)
            standings = {
                sheet: own.standing + (_NAME_COUNTS if (part_named(sheet.name) or (None,))[0] in _GENERAL else 0)
                for sheet, own in readings.items()
                if own.kind == part and (own.is_headed or is_needed or (part == "activities" and own.standing))
            }
            candidates = [sheet for sheet, standing in standings.items() if standing == max(standings.values())]
            candidates = [sheet for sheet in candidates if not sheet.is_hidden] or candidates
            if len(candidates) > 1 and (part == "activities" or not self._lists_links()):
                raise self._which(part, candidates)
            if len(candidates) == 1:
                self.sheets[part] = candidates[0]
                self.guessed.add(part)
        if is_alone and sheets and not readings:
            raise self.unknown(sheets[0])
        self._add_neighbour()
        return [sheet for sheet in sheets if sheet not in self.sheets.values() and not (lacks and _is_empty(sheet))]

    def _join_phases(self, readings: dict[Sheet, Reading]) -> list[Sheet]:
        """Let sheets that are linked to each other be one list of activities, and return them."""
        tables = {
            sheet: own.found
            for sheet, own in readings.items()
            if own.kind == "activities" and isinstance(own.found, Table) and not sheet.is_hidden
        }
        main = max(tables, key=lambda sheet: readings[sheet].standing, default=None)
        if main is None or not (phases := linked_sheets(tables, main)):
            return []
        for sheet in phases:
            self.record(sheet)
        names = listing([sheet.name for sheet in phases], 20)
        warn(f"{self.place}: {names} are linked to each other, and read as one list. {argument('sheet')} reads one.")
        self.sheets["activities"] = Sheet(
            names, partial(as_one_grid, self.place, [tables[own] for own in phases]), None
        )
        return phases

    def _add_neighbour(self) -> None:
        """One sheet may hold both the activities and, in another block, their links."""
        if (
            self._lists_links()
            or len(found := [part for part in self.sheets if part in (*_GENERAL, *MATRIX_KINDS)]) != 1
        ):
            return
        if (part := found[0]) not in _GENERAL or not (own := self.weighed(self.sheets[part]).of(part)):
            return
        sheet = self.sheets[part]
        for kind in ("dsm", "links") if part == "activities" else ("activities",):
            if other := self.weighed(sheet).beside(own, kind):
                self.weighed(sheet).prefer(other)
                self.sheets[kind] = sheet
                return

    def _holds_calendars(self, sheet: Sheet) -> bool:
        """Many a workbook has a sheet of this name for people to look at."""
        if not self.builder.means("calendars"):
            return False
        if self.builder.is_own_format and folded(sheet.name) == "calendars":
            return True
        try:
            return self._meanings(sheet.grid(), CALENDAR_COLUMNS) >= {"calendar", "days", "hours"}
        except InputError:
            return False

    def _lists_links(self) -> bool:
        """Whether the table of activities has a column of links, by its header."""
        reading = self.weighed(sheet).of("activities") if (sheet := self.sheets.get("activities")) else None
        if reading is None or not isinstance(table := reading.found, Table):
            return False
        return any(column.meaning in LISTS and not column.is_guess for column in table.columns)

    def _has_links(self) -> bool:
        return bool(self.sheets.keys() & {*MATRIX_KINDS, "links"}) or self._lists_links()

    def weighed(self, sheet: Sheet, cell_range: str | None = None) -> Readings:
        if sheet not in self.readings or cell_range is not None:
            is_exact = self.builder.is_own_format and sheet in self._own
            self.readings[sheet] = Readings(self.builder, sheet.grid(), cell_range, is_exact=is_exact)
        return self.readings[sheet]

    def _best(self, sheet: Sheet, *, quietly: bool) -> Reading | None:
        try:
            return self.weighed(sheet).best()
        except InputError:
            if quietly:
                return None
            raise

    def unknown(self, sheet: Sheet) -> InputError:
        """A table that may be a task list is refused with the columns that would make it one."""
        reading = self.weighed(sheet).of("activities")
        table = reading.found if reading and isinstance(reading.found, Table) else None
        likely = likeliest_columns(table, self.builder.naming(ACTIVITY_COLUMNS)) if table else {}
        if len(likely) < 2:
            return sheet.grid().error(_nothing_found())
        mend = f"If it is a task list, check these columns, and run: {step('again', argument('columns', likely))}"
        return sheet.grid().error(f"no task list or square matrix was found. {mend}")

    def _meanings(self, grid: Grid, vocabulary: Vocabulary) -> set[str]:
        found = find_header(grid, self.builder.naming(vocabulary))
        return {column.meaning for column in found[2] if column.meaning} if found else set()

    def _which(self, part: str, sheets: list[Sheet]) -> InputError:
        names = listing([sheet.name for sheet in sheets], 30)
        mend = f"Name one with {argument(part.lower())} or {argument('sheet')}."
        return InputError(Problem(f"each of {names} could be the {part}. {mend}", self.place))

    def record(self, sheet: Sheet) -> None:
        graph, grid = self.builder.graph, sheet.accept()
        if sheet.path:
            graph.graph["sources"] = [*graph.graph.get("sources", ()), str(sheet.path.resolve())]
        if grid.delimiter not in (None, ","):
            add_note(graph, f"{grid.title}: cells are separated by {grid.delimiter!r}.")


def _nothing_found() -> str:
    return (
        "no task list or square matrix was found. A task list needs headers such as id, duration and predecessors "
        f"({argument('columns')} names others). A matrix needs the same labels on its rows and columns."
    )


def _is_exactly_named(sheet: Sheet) -> bool:
    return (part_named(sheet.name) or ("", False))[1]


def _is_same(path: Path, name: str | Path) -> bool:
    return path.name == str(name) or (Path(name).exists() and path.samefile(name))


def _is_empty(sheet: Sheet) -> bool:
    try:
        return not sheet.grid().filled_rows
    except InputError:
        return False
