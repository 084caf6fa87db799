"""The attributes in each row of a task list, with its times in working days."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import Any

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import says_nothing, text_of
from dsmgraph.common.errors import InputError
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import NO_COLUMN, Bars, Column, Table
from dsmgraph.formats.tables.synonyms import LISTS, TIME_COLUMNS, TIMES, simplified
from dsmgraph.formats.tables.task_list.bars import marks_of
from dsmgraph.formats.tables.task_list.joint_estimates import joint_estimates
from dsmgraph.formats.tables.task_list.misreadings import unit_column
from dsmgraph.formats.tables.task_list.periods import days_between, order_taken
from dsmgraph.formats.tables.task_list.time_columns import read_time_columns
from dsmgraph.formats.tables.time_units import Span, unit_in
from dsmgraph.project.attributes import (
    ACTIVITY_NUMBERS,
    ELAPSED,
    ESTIMATES,
)
from dsmgraph.project.resources import demands_of, demands_value

_IN_DAYS = ("days", None)
_KINDS = ACTIVITY_NUMBERS | {"outline_level": "weight", "active": "flag"}


def records_of(builder: Builder, table: Table, ids: list[Hashable]) -> list[dict[str, Any]]:
    records: list[dict[str, Any]] = [{} for _ in table.rows]
    timing = read_time_columns(builder, table, ids)
    skipped: set[Column | None] = {c for c in table.columns if c.meaning in ("id", *LISTS, "type", "lag", *timing)}
    subjects = ["" if key is None else f"activity {key}" for key in ids]
    plain, estimates = (table, {}) if builder.is_own_format else _without_joint_estimates(table)
    columns = dict(builder.values(plain, _KINDS, skipped, subjects)) | timing | estimates
    if not builder.is_own_format and (beside := unit_column(table)):
        units = [unit_in(f"in {text_of(cell)}") for cell in table.cells(beside)]
        for time in columns.keys() & TIMES:
            pairs = zip(columns[time], units, strict=True)
            columns[time] = [Span(own, unit) if isinstance(own, float) and unit else own for own, unit in pairs]
    if timing.keys() & {"actual_start", "percent_done"} and _lists_only_remaining(table):
        columns.setdefault("remaining", columns["duration"])
    if "start" in table.extras:
        columns["duration"] = _durations_from_dates(builder, table, subjects)
    if table.bars:
        columns["duration"] = _durations_from_bars(table, table.bars)
    for time in columns.keys() & TIMES:
        # Days are the same on any calendar, which spares most rows their conversion.
        columns[time] = [own.amount if isinstance(own, Span) and own[1:] == _IN_DAYS else own for own in columns[time]]
    for attribute, values in columns.items():
        for record, value in zip(records, values, strict=True):
            if value is not None:
                record[attribute] = value
    if "resources" in columns and len(set(ids)) < len(ids):
        _gather_resources(ids, records)
    if spanned := [name for name, values in columns.items() if Span in set(map(type, values))]:
        for key, record in zip(ids, records, strict=True):
            _convert_times(builder, record, spanned, builder.graph.nodes.get(key, {}))
    return records


def _gather_resources(ids: list[Hashable], records: list[dict[str, Any]]) -> None:
    """An activity needs the resources of all its rows."""
    earlier: dict[Hashable, Any] = {}
    for key, record in zip(ids, records, strict=True):
        if "resources" in record and earlier.setdefault(key, record["resources"]) != record["resources"]:
            # A fault is reported later, at the activity's row.
            with suppress(InputError):
                record["resources"] = demands_value(demands_of(earlier[key]) | demands_of(record["resources"]))
            earlier[key] = record["resources"]


def _durations_from_dates(builder: Builder, table: Table, subjects: list[str]) -> list[Any]:
    start, finish = table.extras["start"], table.extras["finish"]
    durations, counted = days_between(table, builder.units.days_per_week, builder.units.hours_per_day)
    for row, fault, subject in zip(table.rows, durations, subjects, strict=True):
        if isinstance(fault, str):
            builder.complain(table, row, finish, fault, subject)
    between = f"under {start.header}" if start == finish else f"from {start.header} to {finish.header}"
    warn(
        f"{table.grid.title} lists no durations, or few, so they are {counted} {between}. "
        f"Those do not fix when the work starts. To do without, use {argument('columns', {'duration': NO_COLUMN})}."
    )
    if taken := order_taken(table):
        warn(f"{table.grid.title}: {taken}")
    ends = zip(subjects, table.cells(start), table.cells(finish), strict=True)
    if lone := [subject for subject, first, last in ends if says_nothing(first) != says_nothing(last)]:
        warn(f"{table.grid.title}: taken for milestones, as they have one date only: {listing(lone)}.")
    return [None if isinstance(days, str) else days for days in durations]


def _durations_from_bars(table: Table, bars: Bars) -> list[Span | None]:
    warn(
        f"{table.grid.title} lists no durations, so they are the {bars.unit} that are marked under {bars.extent}. "
        f"Those do not fix when the work starts. To do without, use {argument('columns', {'duration': NO_COLUMN})}."
    )
    lengths = (len(marks_of(table, row, bars.scale)) for row in table.rows)
    return [Span(float(length), bars.unit) if length else None for length in lengths]


def _without_joint_estimates(table: Table) -> tuple[Table, dict[str, list[Any]]]:
    """The table with blanks for the durations that hold several estimates, and those estimates."""
    column, grid = table.find("duration"), table.grid
    if column is None or any(map(table.find, ESTIMATES)):
        return table, {}
    if not (found := joint_estimates(table.cells(column), grid.decimal, column.unit)):
        return table, {}
    rows = grid.rows_with({(row, column.index): "" for row in compress(table.rows, found)})
    warn(f"{grid.title}: under {column.header}, a range or three numbers are read as estimates, from least to most.")
    return replace(table, grid=grid.with_rows(rows)), {name: [own.get(name) for own in found] for name in ESTIMATES}


def _lists_only_remaining(table: Table) -> bool:
    """`Remaining Duration` serves as the duration where there is no other, and progress must not shorten it again."""
    column = table.find("duration")
    return column is not None and TIME_COLUMNS.get(simplified(column.header), ("",))[0] == "remaining"


def _convert_times(builder: Builder, record: dict[str, Any], names: list[str], before: dict[str, Any]) -> None:
    """Put a row's times in days of its own calendar. `before` is what the project has of the activity already."""
    calendar = builder.option("default_calendar")
    if builder.means("calendar"):
        kept = () if "duration" in record else TIMES
        times = [time for name in TIMES if (time := record.get(name, before.get(name) if name in kept else None))]
        lengths = [time for time in times if not isinstance(time, Span) or time.amount]
        if lengths and all(isinstance(time, Span) and time.is_elapsed for time in lengths):
            record["calendar"] = ELAPSED
        calendar = record.get("calendar", before.get("calendar", calendar))
    for name in names:
        if name in record:
            own = ELAPSED if name == "levelling_delay" else calendar if name in (*TIMES, "remaining") else None
            record[name] = builder.days(record[name], own)
