"""Times that only their column shows to be times: `5 days (with review)`, `Milestone`, `2:30`, or one in two cells."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from dsmgraph.common.cell_values import parse_number, says_nothing
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Cell
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.languages import MILESTONE_WORDS
from dsmgraph.formats.tables.synonyms import TIMES, simplified, suggested_by
from dsmgraph.formats.tables.task_list.joint_estimates import estimates_in
from dsmgraph.formats.tables.time_units import span_in, unit_in

_MILESTONES = set(map(simplified, MILESTONE_WORDS.split(", ")))
_REMARKED = re.compile(r"([^()（）]{0,30}[^\W\d]\.?) ?[(（]([^()（）]+)[)）]")
# These say what the time is, and so are no remarks.
_QUALIFIER = re.compile(r"(?i)\b(?:per|each|x)\b|[x×*/] ?\d|\d ?[x×]|^[+/]|/\w")
_CLOCK = re.compile(r"(?:(\d{1,5}) days?,? )?(\d{1,5}):([0-5]\d)(?::([0-5]\d))?")
_MINUTES = re.compile(r"([~≈]?\d{1,4}(?: ?[-–] ?\d{1,4})?) ?['′’]")
_PARTS = {("weeks", "days"): 7, ("days", "hours"): 24, ("hours", "minutes"): 60}


def rewrite_times(table: Table) -> None:
    """Put such times in the usual form, with a warning."""
    grid = table.grid
    times: dict[Cell, str] = {}
    for column in (c for c in table.columns if (c.meaning or suggested_by(c.header)) in (*TIMES, "time")):
        cells = table.cells(column)
        # Under a mere `Time`, 9:30 is when something begins.
        is_a_length = suggested_by(column.header) in TIMES
        texts = (cell for cell in set(cells) if isinstance(cell, str) and not cell.isdecimal())
        usual = (
            (text, _without_remark(text) or (is_a_length and _in_hours(text, column.named_unit))) for text in texts
        )
        if plain := {text: time for text, time in usual if time}:
            pairs = zip(table.rows, cells, strict=True)
            times |= {(row, column.index): plain[cell] for row, cell in pairs if cell in plain}
    if times := times | _in_two_columns(table):
        table.rewrite(times)
        places = [f"{grid.address(*cell)} as {time}" for cell, time in times.items()]
        warn(f"{grid.title}: times are read so: {listing(places, 5)}.")


def _in_hours(text: str, unit: str | None) -> str | None:
    """`2:30`, `45'`, or `2 days 04:00:00` as pandas writes it. Under minutes, `2:30` has seconds."""
    if match := _MINUTES.fullmatch(text.strip()):
        return f"{match[1]} min"
    if not (match := _CLOCK.fullmatch(text.strip())) or unit not in (None, "hours", "days" if match[1] else None):
        return None
    days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
    parts = {"d": days, "h": hours, "min": round(minutes + seconds / 60, 2)}
    return " ".join(f"{amount:g}{name}" for name, amount in parts.items() if amount) or "0"


def _in_two_columns(table: Table) -> dict[Cell, str]:
    """`Hours` beside `Days` are mostly the effort. They are the rest of each time if some row has only them."""
    units = [(c, unit) for c in table.columns if len(c.header.split()) == 1 and (unit := unit_in(f"in {c.header}"))]
    durations = {column for column in table.columns if column.meaning == "duration"}
    for (large, large_unit), (small, small_unit) in pairwise(units):
        most = _PARTS.get((large_unit, small_unit))
        if not most or small.index != large.index + 1 or not durations or not durations <= {large, small}:
            continue
        cells = zip(table.cells(large), table.cells(small), strict=True)
        amounts = [[0.0 if says_nothing(cell) else parse_number(cell) for cell in pair] for pair in cells]
        are_parts = all(whole is not None and rest is not None and rest < most for whole, rest in amounts)
        if are_parts and min(large.rank, small.rank) >= 0 and any(rest and not whole for whole, rest in amounts):
            table.release(small)
            table.put(replace(large, meaning="duration", unit=large_unit))
            rows = zip(table.rows, amounts, strict=True)
            return {(row, large.index): f"{a:g} {large_unit} {b:g} {small_unit}" for row, (a, b) in rows if b}
    return {}


def _without_remark(cell: str) -> str | None:
    """Only after a time with its unit: the brackets of `3 (weeks)` or `5 (3-8)` are a part of it."""
    if simplified(cell) in _MILESTONES:
        return "0"
    if not (match := _REMARKED.fullmatch(cell.strip())) or span_in(cell, "."):
        return None
    time, remark = match.groups()
    is_a_time = span_in(time, ".") or estimates_in(time, ".")
    is_elapsed = unit_in(f"in days {remark}") != "days"
    return time if is_a_time and not is_elapsed and not _QUALIFIER.search(remark) else None
