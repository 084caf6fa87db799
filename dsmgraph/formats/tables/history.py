"""A table of past projects, by their planned and actual lengths or dates."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from dsmgraph.common.advice import argument, step
from dsmgraph.common.cell_values import decimal_mark, says_nothing, spreadsheet_fault, text_of
from dsmgraph.common.dates import serial_date
from dsmgraph.common.errors import InputError, Problem, require_choice
from dsmgraph.common.warnings import held_back, warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.cells.sheets import sheet_called
from dsmgraph.formats.detection import format_of, sheets_of
from dsmgraph.formats.registry import Content
from dsmgraph.formats.source import ReadOptions, Source
from dsmgraph.formats.tables.columns import Column, Naming, Table
from dsmgraph.formats.tables.date_cells import date_in
from dsmgraph.formats.tables.history_columns import HISTORY_COLUMNS
from dsmgraph.formats.tables.table_rows import find_table
from dsmgraph.formats.tables.time_units import Span, Units, span_in
from dsmgraph.project.history import TYPICAL, History, HistoryLike

HISTORY_MEANINGS = dict.fromkeys(meaning for meaning, _ in HISTORY_COLUMNS.values())
# A project that took ten times its plan, or a tenth, more often has a slip of units.
_SUSPECT_FACTOR = 10


def read_history(
    source: HistoryLike,
    *,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> History:
    r"""Read past projects, one to a row, and fit how far they missed their plans.

    The columns `planned` and `actual` hold lengths in any one unit, or finish dates. Dates need a column `start`,
    and may have an `actual_start` too. A row with no actual figure is left out with a warning.

    Parameters
    ----------
    source
        A workbook, a text file, or `"book.xlsx:Sheet"`; a DataFrame, or a mapping of columns; pairs of a planned
        and an actual length; or `"typical"`, the built-in reference.
    columns, encoding, decimal
        As for `read`.

    Returns
    -------
    History
        For the `history` of `analyze` and `simulate`, which also take all that `source` does.

    Raises
    ------
    InputError
        If the file or its columns are missing, a cell cannot be read, or fewer than 3 projects are finished.

    Examples
    --------
    >>> import dsmgraph as dg
    >>> past = dg.read_history({"planned": [100, 100, 200], "actual": [100, 110, 242]})
    >>> past.count, round(past.factor(0.5), 2)
    (3, 1.1)
    """
    if isinstance(source, History):
        return source
    if isinstance(source, str) and source.strip().lower() == TYPICAL.source:
        return TYPICAL
    table, name = _table_of(source, ReadOptions(columns=columns or {}, encoding=encoding, decimal=decimal))
    lengths = _lengths(table)
    try:
        return History.fit(lengths.values(), name)
    except InputError as error:
        raise table.grid.error(str(error)) from None


def read_lengths(
    source: HistoryLike, *, columns: Mapping[str, str] | None, encoding: str | None, decimal: str | None
) -> dict[str, tuple[float, float]]:
    """The planned and actual length of each finished project, by its name, or its row where that is not its own."""
    table, _ = _table_of(source, ReadOptions(columns=columns or {}, encoding=encoding, decimal=decimal))
    column, found = table.find("name"), {}
    for row, pair in _lengths(table).items():
        name = text_of(table.grid.cell(row, column.index)) if column else ""
        found[name if name and name not in found else f"{name} row {row + 1}".strip()] = pair
    return found


def _table_of(source: HistoryLike, options: ReadOptions) -> tuple[Table, str]:
    """The table, and the name of its file."""
    for meaning in options.columns:
        require_choice("A column's meaning", meaning, HISTORY_MEANINGS)
    naming = Naming(HISTORY_COLUMNS, options.columns)
    if isinstance(source, str | os.PathLike):
        path, sheet = file_and_sheet(os.fspath(source))
        return _table_in_file(path, sheet, naming, options), Path(path).name
    return _first_table([_grid_of(source)], naming, "history"), ""


def file_and_sheet(text: str) -> tuple[str, str | None]:
    """A path, and the sheet that is named after its colon."""
    path, _, sheet = text.rpartition(":")
    return (path, sheet) if not os.path.lexists(text) and Path(path).is_file() else (text, None)


def _table_in_file(path: str, sheet: str | None, naming: Naming, options: ReadOptions) -> Table:
    if path != "-" and not os.path.lexists(path):
        mend = f"Give a table of past projects, or use {argument('history', 'typical')}."
        raise InputError(Problem(f"there is no such file. {mend}", path))
    source = Source.load(path)
    if not format_of(Content(source)).read_sheets:
        raise source.error("a history is a table of past projects. Give a workbook or a CSV file.")
    sheets = sheets_of(source, options)
    named = sheet_called(sheets, sheet or "history")
    if sheet and not named:
        raise source.error(f"there is no sheet {sheet}. The sheets are: {listing([own.name for own in sheets])}.")
    candidates = [named] if named else sheets
    table = _first_table((own.grid() for own in candidates), naming, source.name)
    next(own for own in candidates if own.grid() is table.grid).accept()
    return table


def _first_table(grids: Iterable[Grid], naming: Naming, place: str) -> Table:
    found = []
    for grid in grids:
        # Every sheet is tried, and only the warnings of the one that is used matter.
        with held_back() as left_out:
            table = find_table(grid, naming)
        if table and _compared_columns(table):
            found.append((table, left_out))
    if not found:
        mend = f"Name others as in {step('name column', 'planned', 'Contract days')}."
        raise InputError(Problem(f"a history needs the columns planned and actual. {mend}", place))
    (table, left_out), *others = found
    if others:
        left_out.append(f"{table.grid.title} is the history. Not used: {listing([t.grid.title for t, _ in others])}.")
    for text in left_out:
        warn(text)
    return table


def _grid_of(values: Any) -> Grid:
    """A DataFrame, a mapping of columns, records or pairs as cells."""
    rows: list[Any]
    try:
        if hasattr(values, "keys"):
            header = list(values)
            rows = list(zip(*(values[key] for key in header), strict=True))
        elif (rows := list(values)) and isinstance(rows[0], Mapping):
            header = list(dict.fromkeys(key for row in rows for key in row))
            rows = [tuple(row.get(key) for key in header) for row in rows]
        else:
            header, rows = ["planned", "actual"], [(planned, actual) for planned, actual in rows]
    except (TypeError, ValueError):
        raise InputError(
            f"A history cannot be made of this {type(values).__name__}. Give a file, a table with the columns planned "
            f"and actual, pairs of those lengths, or {argument('history', 'typical')}."
        ) from None
    return Grid("history", [list(map(str, header)), *(list(map(_cell, row)) for row in rows)])


def _cell(value: Any) -> Any:
    if str(value) in ("None", "nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, dt.timedelta):
        return value / dt.timedelta(1)
    return value if isinstance(value, dt.date) else str(value)


def _compared_columns(table: Table) -> tuple[Column, Column] | None:
    """The planned and the actual column. A table that has both lengths and finish dates is read by its lengths."""
    for planned, actual in (
        ("planned", "actual"),
        ("planned_finish", "actual_finish"),
        ("planned", "actual_finish"),
        ("planned_finish", "actual"),
    ):
        if (first := table.find(planned)) and (second := table.find(actual)):
            return first, second
    return None


def _lengths(table: Table) -> dict[int, tuple[float, float]]:
    compared, grid = _compared_columns(table), table.grid
    assert compared is not None
    reader = _Rows(table, *compared)
    lengths: dict[int, tuple[float, float]] = {}
    problems: list[Problem] = []
    unfinished = []
    for row in table.rows:
        if says_nothing(grid.cell(row, compared[1].index)):
            unfinished.append(row + 1)
            continue
        try:
            lengths[row] = reader.lengths(row)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    if unfinished:
        warn(
            f"{grid.title}: left out, as there is no actual figure: row {listing(unfinished)}. "
            "If those projects are running late, the history is too kind."
        )
    if odd := [row + 1 for row, pair in lengths.items() if max(pair) > _SUSPECT_FACTOR * min(pair)]:
        warn(f"{grid.title}: planned and actual differ over tenfold in row {listing(odd)}. Check their units.")
    if statement := reader.units.statement():
        warn(f"{grid.title}: planned and actual are in different units. {statement.partition(' (')[0]}.")
    return lengths


class _Rows:
    """Reads the two lengths of a row, and names the cell of each fault."""

    def __init__(self, table: Table, planned: Column, actual: Column) -> None:
        self.grid, self.planned, self.actual = table.grid, planned, actual
        self.start, self.actual_start = table.find("start"), table.find("actual_start")
        self.decimal = decimal_mark([*table.cells(planned), *table.cells(actual)], table.grid.decimal)
        self.units = Units(8.0, 5.0)

    def lengths(self, row: int) -> tuple[float, float]:
        planned, actual = self._value(row, self.planned), self._value(row, self.actual)
        if isinstance(planned, dt.date) and isinstance(actual, dt.date):
            return (
                self._days_to(planned, row, self.planned, (self.start, self.actual_start)),
                self._days_to(actual, row, self.actual, (self.actual_start, self.start)),
            )
        if isinstance(planned, dt.date) or isinstance(actual, dt.date):
            raise self._error(row, self.actual, "one figure is a date and the other a length. Give two of a kind.")
        if planned.unit == actual.unit:
            return planned.amount, actual.amount
        if not (planned.unit and actual.unit) and "days" not in (planned.unit, actual.unit):
            bare = self.actual if planned.unit else self.planned
            raise self._error(row, bare, f"it has no unit, and the other is in {planned.unit or actual.unit}. Add one.")
        return self.units.convert(planned), self.units.convert(actual)

    def _value(self, row: int, column: Column) -> Span | dt.date:
        cell = self.grid.cell(row, column.index)
        if says_nothing(cell):
            raise self._error(row, column, "it is empty. Write a length or a date, or remove the row.")
        unit = column.unit or self.planned.unit or self.actual.unit
        span = None if isinstance(cell, dt.date) else self._checked(row, column, span_in, cell, self.decimal, unit)
        # As lengths, the serial numbers of two dates would look like a project that kept its plan.
        if span is None or (span.unit is None and serial_date(span.amount)):
            return self._date(row, column, "a length or a date")
        if not span.amount > 0:
            raise self._error(row, column, f"a length cannot be {text_of(cell)}. Write one above 0.")
        return span

    def _date(self, row: int, column: Column, wanted: str) -> dt.date:
        cell = self.grid.cell(row, column.index)
        is_datelike = isinstance(cell, dt.date) or any(map(str.isdigit, text_of(cell)))
        when = self._checked(row, column, date_in, cell, self.decimal) if is_datelike else None
        if not isinstance(when, str):
            raise self._error(row, column, spreadsheet_fault(cell) or f"{text_of(cell)!r} is not {wanted}. Write one.")
        return dt.date.fromisoformat(when[:10])

    def _days_to(self, finish: dt.date, row: int, column: Column, starts: Iterable[Column | None]) -> float:
        """Calendar days, as only the ratio counts and the calendars of past projects are not known."""
        start = next((own for own in starts if own and not says_nothing(self.grid.cell(row, own.index))), None)
        if start is None:
            raise self._error(row, column, "a finish date needs the project's start. Write it in a column start.")
        if (first := self._date(row, start, "a date")) > finish:
            raise self._error(row, column, f"the finish {finish} is before the start {first}. Correct one.")
        return (finish - first).days + 1

    def _checked(self, row: int, column: Column, parse: Any, *arguments: Any) -> Any:
        try:
            return parse(*arguments)
        except InputError as error:
            raise self._error(row, column, str(error)) from None

    def _error(self, row: int, column: Column, text: str) -> InputError:
        return InputError(Problem(text, f"{self.grid.place(row, column.index)} ({column.header})"))
