"""Times with a remark after them, as in `5 days (with review)`, or only the word `Milestone`."""

from __future__ import annotations

import re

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


def drop_remarks_on_times(table: Table) -> None:
    """Only after a time with its unit: the brackets of `3 (weeks)` or `5 (3-8)` are a part of it."""
    grid = table.grid
    times: dict[Cell, str] = {}
    for column in (c for c in table.columns if (c.meaning or suggested_by(c.header)) in (*TIMES, "time")):
        cells = table.cells(column)
        if plain := {cell: time for cell in set(cells) if _has_words(cell) and (time := _without_remark(cell))}:
            pairs = zip(table.rows, cells, strict=True)
            times |= {(row, column.index): plain[cell] for row, cell in pairs if cell in plain}
    if times:
        table.rewrite(times)
        places = [f"{grid.address(*cell)} as {time}" for cell, time in times.items()]
        warn(f"{grid.title}: words among the times are passed over, and cells read so: {listing(places, 5)}.")


def _has_words(cell: object) -> bool:
    return isinstance(cell, str) and not cell[-1:].isdigit()


def _without_remark(cell: str) -> str | None:
    if simplified(cell) in _MILESTONES:
        return "0"
    if not (match := _REMARKED.fullmatch(cell.strip())) or span_in(cell, "."):
        return None
    time, remark = match.groups()
    is_a_time = span_in(time, ".") or estimates_in(time, ".")
    is_elapsed = unit_in(f"in days {remark}") != "days"
    return time if is_a_time and not is_elapsed and not _QUALIFIER.search(remark) else None
