"""Status reports for tracking."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from dsmgraph.common.advice import step
from dsmgraph.common.cell_values import decimal_mark, parse_number, says_nothing, spreadsheet_fault, text_of
from dsmgraph.common.dates import parse_date, parse_moment, serial_date
from dsmgraph.common.errors import InputError, Problem
from dsmgraph.common.warnings import held_back, warn
from dsmgraph.common.wording import count, listing
from dsmgraph.formats.cells.sheets import sheet_called
from dsmgraph.formats.cells.values import from_cell
from dsmgraph.formats.detection import format_of, sheets_of
from dsmgraph.formats.registry import Content
from dsmgraph.formats.source import ReadOptions, Source
from dsmgraph.formats.tables.columns import Naming, Table
from dsmgraph.formats.tables.date_cells import date_order, in_order
from dsmgraph.formats.tables.synonyms import STATUS_COLUMNS
from dsmgraph.formats.tables.table_rows import find_table
from dsmgraph.formats.tables.time_units import Units
from dsmgraph.project.progress import Status

PLANNED_COLUMN = "planned_days"
_REPORTED = ("remaining", "percent_done", "actual_start", "actual_finish")


class NoStatusError(InputError):
    """The file holds no status table. It may be an update of the schedule."""

    has_tables = True


def read_status(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    hours_per_day: float = 8.0,
    days_per_week: float = 5.0,
) -> list[Status]:
    r"""Read a table with the columns `date`, `id`, and `remaining` or `percent_done`, for `track`.

    It may have `actual_start` and `actual_finish` too. A row that reports nothing is skipped, with a warning unless
    the sheet is from `init_status`. A blank date is that of the row above.

    Parameters
    ----------
    path
        A workbook or a text file; `"-"` for standard input. Of a workbook, the sheet `status` is read, or else
        every sheet that has the columns.
    columns, encoding, decimal
        As for `read`.
    hours_per_day, days_per_week
        For remaining times written as `4h` or `2 wks`.

    Returns
    -------
    list of Status
        In the file's order, with `remaining` in working days and `percent_done` from 0 to 100.

    Raises
    ------
    InputError
        If the file or its columns are missing, or a date or a number cannot be read. Each such row is named.

    Examples
    --------
    >>> import tempfile
    >>> import dsmgraph as dg
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "status.csv")
    ...     _ = path.write_text("date,id,remaining\n2027-03-19,A,0\n,B,4h\n")
    ...     status = dg.read_status(path)
    >>> [(str(row.date), row.id, row.remaining) for row in status]
    [('2027-03-19', 'A', 0.0), ('2027-03-19', 'B', 0.5)]
    """
    options = ReadOptions(columns=columns or {}, encoding=encoding, decimal=decimal)
    source = Source.load(path)
    if not format_of(Content(source)).read_sheets:
        error = NoStatusError(source.error("a table is wanted here. Give a workbook or a CSV file.").problems)
        error.has_tables = False
        raise error
    sheets = sheets_of(source, options)
    named = sheet_called(sheets, "status")
    usable: list[tuple[Table, list[str]]] = []
    for sheet in [named] if named else sheets:
        # Every sheet is tried, and only the warnings of those that are used matter.
        with held_back() as left_out:
            table = find_table(sheet.grid(), Naming(STATUS_COLUMNS, options.columns))
        if table and _is_status(table):
            usable.append((table, left_out))
    if not usable:
        text = f"a status needs the columns date, id, and remaining or percent_done. {step('init status')} writes one."
        raise NoStatusError(source.error(text).problems)
    problems: list[Problem] = []
    units = Units(hours_per_day, days_per_week)
    rows = [row for table, left_out in usable for row in _rows(table, units, problems, left_out)]
    if problems:
        raise InputError(problems)
    for warning in dict.fromkeys(line for row in rows for line in row.warning.splitlines()):
        warn(warning)
    return rows


def _is_status(table: Table) -> bool:
    return bool(table.find("date") and table.find("id") and any(map(table.find, _REPORTED)))


def _rows(table: Table, units: Units, problems: list[Problem], left_out: list[str]) -> list[Status]:
    found = {name: table.find(name) for name in ("date", "id", *_REPORTED)}
    dates, ids, left, done, starts, finishes = (
        table.cells(column) if column else [""] * len(table.rows) for column in found.values()
    )
    decimal = decimal_mark([*left, *done], table.grid.decimal)
    are_shares, warning = _scale_of(table, done, decimal)
    unit = found["remaining"].unit if found["remaining"] else None
    date_orders = date_order(dates), date_order(starts), date_order(finishes)
    rows: list[Status] = []
    date: dt.date | float | None = None
    skipped: list[str] = []
    for row, when, key, remaining, percent, *actual in zip(
        table.rows, dates, ids, left, done, starts, finishes, strict=True
    ):
        try:
            if text_of(when):
                date = _status_date(in_order(when, date_orders[0]), decimal)
            if all(map(says_nothing, (remaining, percent, *actual))):
                skipped += filter(None, [text_of(key)])
                continue
            if date is None:
                raise InputError("the row has no date. Write the day of the report.")
            days = _checked(remaining, units.days(remaining, decimal, unit))
            share = _checked(percent, parse_number(percent, decimal))
            if share is not None and (are_shares or "%" in text_of(percent)):
                share = round(100 * share, 9)
            began, ended = (_actual_date(cell, decimal) for cell in map(in_order, actual, date_orders[1:]))
            activity, place = from_cell(key, typed=False), table.grid.place(row)
            rows.append(Status(date, activity, days, share, place, warning, began, ended))
        except InputError as error:
            problems.append(Problem(str(error), table.grid.place(row)))
    # The sheet of `init_status` lists every activity, to be left blank until it begins.
    if skipped and all(column.header != PLANNED_COLUMN for column in table.columns):
        which = f"{count(len(skipped), 'row')} ({listing(skipped)})"
        left_out = [*left_out, f"{table.grid.title}: skipped, as nothing is reported there: {which}."]
    if rows:
        rows[0] = replace(rows[0], warning="\n".join([warning, *left_out]).strip())
    return rows


def _scale_of(table: Table, cells: Sequence[object], decimal: str | None) -> tuple[bool, str]:
    """Whether bare numbers are shares, and a warning if that is a guess. A cell formatted as 50% holds 0.5."""
    numbers = (parse_number(cell, decimal or ".") for cell in cells if "%" not in text_of(cell))
    bare = {number for number in numbers if number}
    if bare and max(bare) <= 1:
        return True, f"{table.grid.title}: no number under percent_done is above 1, so 1 is read as 100%."
    if any(0 < number < 1 for number in bare):
        raise table.grid.error(
            "percent_done mixes numbers below 1 with larger ones. Write all from 0 to 100, or all with a % sign."
        )
    return False, f"{table.grid.title}: a 1 under percent_done is read as 1%, and not as finished." if 1 in bare else ""


def _status_date(cell: object, decimal: str | None) -> dt.date | float:
    day = parse_number(cell, decimal)
    if day is None:
        return parse_date(cell)
    # No project lasts so many days.
    return serial_date(day) or day


def _actual_date(cell: object, decimal: str | None) -> dt.date | float | None:
    if says_nothing(cell):
        return None
    return parse_moment(cell) if parse_number(cell, decimal) is None else _status_date(cell, decimal)


def _checked(cell: object, value: float | None) -> float | None:
    if value is None and not says_nothing(cell):
        raise InputError(spreadsheet_fault(cell) or f"{text_of(cell)!r} is not a number. Write one, or clear the cell.")
    return value
