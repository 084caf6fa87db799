"""A project graph under construction from tables, which remembers the cell that each value came from."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import networkx as nx

from dsmgraph.common.advice import argument, step
from dsmgraph.common.cell_values import decimal_mark, folded, parse_number, says_nothing, spreadsheet_fault, text_of
from dsmgraph.common.dates import parse_date
from dsmgraph.common.errors import InputError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.values import from_cell
from dsmgraph.formats.source import FORMAT_VERSION, ReadOptions
from dsmgraph.formats.tables.columns import NO_COLUMN, Column, Naming, Table
from dsmgraph.formats.tables.date_cells import date_in, date_order, in_order
from dsmgraph.formats.tables.labels import Lookup
from dsmgraph.formats.tables.synonyms import (
    ACTIVITY_COLUMNS,
    LINK_COLUMNS,
    LISTS,
    TIME_COLUMNS,
    TIMES,
    Vocabulary,
    first_activity_columns,
)
from dsmgraph.formats.tables.time_units import SHARE, Span, Units, span_in, unit_in
from dsmgraph.formats.versions import NEW_IN_VERSION_2
from dsmgraph.project.attributes import ELAPSED, add_note, ignored_attributes, meant_data
from dsmgraph.project.calendar import Calendar
from dsmgraph.project.numeric_attributes import number_fault
from dsmgraph.project.validation import find_problems

TRUTH = dict.fromkeys(("true", "yes", "y", "1", "x", "ja", "wahr", "oui", "vrai", "sí", "是"), True)
TRUTH |= dict.fromkeys(("false", "no", "n", "0", "nein", "falsch", "non", "faux", "否"), False)
_NO_DURATION = "no duration"
TEXT_COLUMNS = ("name", "wbs", "resource", "type")


def truth_in(cell: object) -> bool:
    """A cell that says yes or no."""
    if folded(cell) not in TRUTH:
        raise InputError(f"{text_of(cell)!r} is neither true nor false. Write one of them.")
    return TRUTH[folded(cell)]


def _states_no_time(text: str) -> bool:
    """`TBD` does not, and `two weeks` does."""
    return not any(map(str.isdigit, text)) and unit_in(f"in {text}") is None


@dataclass(eq=False)
class Builder:
    options: ReadOptions
    graph: nx.DiGraph = field(default_factory=nx.DiGraph)
    problems: list[Problem] = field(default_factory=list)
    literal_columns: list[str] = field(default_factory=list)
    """Headers that dsmgraph wrote for the user's own attributes, and must not take for synonyms."""
    is_own_format: bool = False
    version: int = FORMAT_VERSION
    """The format version of the tables."""
    setting_places: dict[str, str] = field(default_factory=dict)
    has_listed_links: bool = True
    activity_rows: list[tuple[Table, dict[Hashable, int]]] = field(default_factory=list)
    link_places: list[Callable[[tuple[Hashable, Hashable], str | None], str | None]] = field(default_factory=list)
    chosen_columns: set[str | None] = field(default_factory=set)
    """The meanings whose columns the user named, and that were found."""
    headers: dict[str, None] = field(default_factory=dict)
    _units: Units | None = None
    _other_units: dict[str, Units] = field(default_factory=dict)
    _mends: dict[str, None] = field(default_factory=dict)
    _unreadable: set[tuple[str, int]] = field(default_factory=set)

    @property
    def units(self) -> Units:
        if self._units is None:
            calendar = Calendar.from_data(self.graph.graph.get("calendar"))
            hours, days = (calendar.hours_per_day, len(calendar.workdays)) if calendar else (8.0, 5)
            self._units = Units(self.options.hours_per_day or hours, self.options.days_per_week or days)
        return self._units

    @property
    def calendars(self) -> Mapping[str, Any]:
        """The further calendars, by name."""
        given = meant_data(self.graph.graph).get("calendars") if self.version > 1 else None
        return given if isinstance(given, Mapping) else {}

    def option(self, name: str) -> Any:
        """One of the project's scheduling options, or None."""
        given = self.graph.graph.get("scheduling")
        return given.get(name) if isinstance(given, Mapping) and self.means("scheduling") else None

    def means(self, attribute: str) -> bool:
        """Whether an attribute has its meaning here, and is not the user's own data."""
        if attribute not in NEW_IN_VERSION_2:
            return True
        return self.version > 1 and attribute not in ignored_attributes(self.graph.graph)

    def calendar_in(self, cell: object) -> Any:
        """The calendar that a cell names, in any case."""
        own = (self.graph.graph.get("calendar") or {}).get("name")
        names, value = [*self.calendars, *([own] if own else []), ELAPSED], from_cell(cell, typed=True)
        if str(value) in map(str, names):
            return value
        if (found := next((name for name in names if folded(name) == folded(value)), None)) is None:
            raise InputError(f"there is no calendar {value}. Add it to the calendars, or use {listing(names)}.")
        return found

    def days(self, time: Span | float, calendar: object = None) -> float:
        """A time in days of the calendar of that name; with none, of the project's."""
        if not isinstance(time, Span):
            return time
        if calendar == ELAPSED:
            return time.elapsed_days
        if (data := self.calendars.get(name := str(calendar))) is None:
            return self.units.convert(time)
        if name not in self._other_units:
            own = Calendar.apart(data)
            self._other_units[name] = Units(own.hours_per_day, len(own.workdays))
        return self._other_units[name].convert(time)

    def naming(self, vocabulary: Vocabulary) -> Naming:
        if self.version == 1 and vocabulary is ACTIVITY_COLUMNS:
            vocabulary = first_activity_columns()
        if self.version == 1 or (
            "ignored_attributes" in self.graph.graph and vocabulary in (TIME_COLUMNS, LINK_COLUMNS)
        ):
            vocabulary = {key: known for key, known in vocabulary.items() if self.means(known[0])}
        return Naming(vocabulary, self.options.columns, self.literal_columns)

    def lookups(self) -> tuple[Lookup[Hashable], Lookup[Hashable]]:
        """The activities by id, and by name."""
        named = ((str(data["name"]), key) for key, data in self.graph.nodes.data() if "name" in data)
        return Lookup((str(key), key) for key in self.graph), Lookup(named)

    def finder(self) -> Callable[[str], Hashable | None]:
        """Finds an activity by its id, or else by its name."""
        by_id, by_name = self.lookups()
        return lambda label: by_name.get(label) if (found := by_id.get(label)) is None else found

    def note_rows(self, table: Table, ids: list[Hashable]) -> None:
        """Remember each activity's row, so that a fault found later can be named by its cell."""
        self.activity_rows.append(
            (table, {key: row for key, row in zip(ids, table.rows, strict=True) if key is not None})
        )

    def adopt(self, table: Table, what: str) -> None:
        """Record how a table was understood."""
        self.chosen_columns |= {column.meaning for column in table.columns if column.rank < 0}
        self.headers |= dict.fromkeys(column.header for column in table.columns)
        for note in (table.description(what), *table.notes):
            add_note(self.graph, note)

    def complain(self, table: Table, row: int, column: Column, message: str, subject: object = "") -> None:
        """Record a fault in a cell. `subject` is the activity or link of its row."""
        about = ", ".join(filter(None, (str(subject), column.header)))
        if column.is_guess or (column.meaning in LISTS and column.rank > 0):
            undo = argument("columns", {str(column.meaning): NO_COLUMN})
            self._mends[f"If {column.header} holds no {column.meaning}, run: {step('again', undo)}"] = None
        self.problems.append(Problem(message, f"{table.grid.place(row, column.index)} ({about})"))
        self._unreadable.add((table.grid.title, row))

    def values(
        self, table: Table, kinds: dict[str, str], skipped: set[Column | None], subjects: list[Any]
    ) -> Iterator[tuple[str, list[Any]]]:
        """Each column's attribute and values, with None for blank and faulty cells. A time with a unit is a `Span`."""
        numeric = [column for column in table.columns if column.meaning in kinds]
        decimal = decimal_mark({cell for column in numeric for cell in table.cells(column)}, table.grid.decimal)
        for column in table.columns:
            if column in skipped:
                continue
            cells, known, faults = table.cells(column), {}, {}
            if column.meaning in (None, "name") and table.grid.delimiter:
                # Text that is only kept has no faults.
                is_typed = column.meaning is None
                kept = {cell: from_cell(cell, typed=is_typed) for cell in set(cells) if text_of(cell)}
                yield column.meaning or column.header, list(map(kept.get, cells))
                continue
            if column.meaning == "earliest_start" and (order := date_order(cells)) not in (None, "mixed"):
                cells = [in_order(cell, order) for cell in cells]
            # True equals 1, so the type is a part of the key.
            keys = cells if table.grid.delimiter else list(zip(cells, map(type, cells), strict=True))
            for key, cell in dict(zip(keys, cells, strict=True)).items():
                try:
                    known[key] = self._value(cell, column, kinds.get(column.meaning or ""), decimal)
                except InputError as error:
                    faults[key] = str(error)
            for row, key, subject in zip(table.rows, keys, subjects, strict=True) if faults else ():
                if key in faults:
                    self.complain(table, row, column, faults[key], subject)
            yield column.meaning or column.header, list(map(known.get, keys))

    def finish(self, place: str) -> nx.DiGraph:
        """The checked project, or one error with every problem at its cell."""
        if self._units and (statement := self._units.statement()):
            warn(statement)
        if self.options.days_per_week and not self.graph.graph.get("calendar") and self._has_elapsed_times():
            self.graph.graph["days_per_week"] = self.options.days_per_week
        if converted := [name for name, units in self._other_units.items() if units.used]:
            add_note(self.graph, f"Times on these calendars are converted by their own days: {listing(converted)}.")
        if self.options.default_duration is not None:
            self._give_default_duration(float(self.options.default_duration))
        if self.graph or not self.problems:
            # Each link from a matrix was checked in its cell.
            has_only_marks = not (self.has_listed_links or nx.is_empty(self.graph))
            checked = nx.create_empty_copy(self.graph) if has_only_marks else self.graph
            # A date may wait for the start that is given after reading.
            found = [problem for problem in find_problems(checked) if problem.attribute != "calendar"]
            located = list(filter(None, (self._located(problem, place) for problem in found)))
            self.problems += located
            if any(_NO_DURATION in problem.message for problem in located):
                self._offer_default_duration()
        if self.problems:
            last = self.problems[-1]
            self.problems[-1] = replace(last, message=" ".join([last.message, *list(self._mends)[:1]]))
            raise InputError(self.problems)
        return self.graph

    def _give_default_duration(self, days: float) -> None:
        flag = argument("default_duration").rstrip("=")
        lacking = [key for key, data in self.graph.nodes.data() if all(data.get(time) is None for time in TIMES)]
        for key in lacking:
            self.graph.nodes[key]["duration"] = days
        if lacking:
            warn(f"With no duration of their own, these are given {days:g} by {flag}: {listing(lacking)}.")
        else:
            warn(f"{flag} has no effect, as every activity has a duration.")

    def _offer_default_duration(self) -> None:
        self._mends[f"To go on with a day for each, run: {step('again', argument('default_duration', 1))}"] = None

    def _has_elapsed_times(self) -> bool:
        edges = (data for *_, data in self.graph.edges(data=True))
        relations = (part for data in edges for part in (data, *(data.get("more_relations") or ())))
        return any(data.get("calendar") == ELAPSED for data in self.graph.nodes.values()) or any(
            isinstance(part, Mapping) and part.get("lag_calendar") == ELAPSED for part in relations
        )

    def _value(self, cell: Any, column: Column, kind: str | None, decimal: str | None) -> Any:
        if not text_of(cell):
            return None
        if column.meaning not in (None, "name", "wbs") and (fault := spreadsheet_fault(cell)):
            raise InputError(fault)
        if kind is None:
            is_blank = column.meaning in ("resources", "type") and isinstance(cell, str) and not cell.strip("-–— ")
            own = None if is_blank else from_cell(cell, typed=column.meaning not in TEXT_COLUMNS)
            return text_of(own) if column.meaning == "resources" and isinstance(own, int | float) else own
        if says_nothing(cell) and folded(cell) != "nan":
            return None
        if kind == "flag":
            return truth_in(cell)
        value: Span | float | None
        if kind not in ("duration", "lag") or column.meaning == "lag_share":
            value = parse_number(cell, decimal)
        elif column.meaning == "lag" and "%" in text_of(cell) and self.means("lag_share"):
            value = None if (share := parse_number(cell, decimal)) is None else Span(share, SHARE)
        else:
            value = span_in(cell, decimal, column.unit)
            value = value.amount if value and value.unit is None else value
        if value is None and column.meaning == "earliest_start":
            return date_in(cell, decimal) if self.version > 1 else parse_date(cell).isoformat()
        if isinstance(cell, dt.date | dt.time | dt.timedelta):
            raise InputError(f"the spreadsheet holds a date or time here ({text_of(cell)}). Format it as a number.")
        if value is None and column.meaning == "duration" and _states_no_time(text_of(cell)):
            if self.options.default_duration is not None:
                return None
            # Under a header that was only guessed at, words more likely show a wrong guess.
            if not column.is_guess:
                self._offer_default_duration()
        if value is None:
            raise InputError(number_fault(text_of(cell), kind))
        return value

    def _located(self, problem: Problem, fallback: str) -> Problem | None:
        for table, rows in reversed(self.activity_rows):
            if problem.activity in rows:
                row = rows[problem.activity]
                if (table.grid.title, row) in self._unreadable and _NO_DURATION in problem.message:
                    return None
                return replace(problem, place=f"{table.place(row, problem.attribute)} ({problem.place})")
        setting = "default_calendar" if problem.place == "scheduling" else problem.place
        fallback = self.setting_places.get(setting or "", fallback)
        places = (locate(problem.link, problem.attribute) for locate in self.link_places if problem.link)
        place = next(filter(None, places), fallback)
        return replace(problem, place=f"{place} ({problem.place})" if problem.place else place)
