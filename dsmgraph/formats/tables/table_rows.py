"""The table under a header: its own columns, its rows, and what is left over."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise

from dsmgraph.common.advice import argument, step
from dsmgraph.common.cell_values import folded, parse_number
from dsmgraph.common.errors import InputError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Grid, address
from dsmgraph.formats.cells.values import TOTAL_WORDS
from dsmgraph.formats.tables.columns import Column, Naming, Table
from dsmgraph.formats.tables.headers import find_header
from dsmgraph.formats.tables.synonyms import (
    LISTS,
    TIMES,
    is_of_money_or_shares,
)
from dsmgraph.formats.tables.time_units import unit_in
from dsmgraph.project.attributes import ESTIMATES

_LAST_ROWS = 40
_NOTE = re.compile(
    r"(notes?|sources?|legend|key|remarks?|comments?|hinweis|quelle|legende|nota|注)\b|[*#]|[-_`]{3}|.*[:=]"
)


def looks_like_a_note(text: str) -> bool:
    """Whether a cell that stands alone in its row is a remark, and not an id."""
    return len(text.split()) > 3 or bool(_NOTE.match(folded(text)))


def find_table(grid: Grid, naming: Naming, *, skips_notes: bool = True) -> Table | None:
    """The table in a grid, or None if no header is known."""
    if not (found := find_header(grid, naming)):
        return None
    table = table_under(grid, *found, skips_notes=skips_notes)
    settle_twins(table)
    report_leftovers(table)
    return table


def table_under(grid: Grid, first: int, last: int, columns: list[Column], *, skips_notes: bool = True) -> Table:
    """The rows under a header, before anything is checked. If `last` is above `first`, there is no header."""
    own = _own_columns(columns)
    table = Table(grid, first, _with_headings_above(grid, first, own), [], has_header=last >= first)
    if len(own) < len(columns):
        text = f"{grid.title}: not used from {grid.address(first, columns[len(own)].index)} to the right."
        # With the same first header, it may be more of the plan.
        if columns[len(own)].header == own[0].header:
            warn(f"{text} {argument('cell_range')} names the cells to read.")
        else:
            table.notes.append(text)
    _find_rows(table, last, skips_notes)
    return table


def settle_twins(table: Table) -> None:
    """Where several headers mean one thing, the plainest has the meaning, and the others are carried along."""
    grid, row, columns = table.grid, table.header_row, table.columns
    headers: dict[str, Column] = {}
    for column in columns:
        twin = headers.setdefault(column.header, column)
        is_rival = (
            twin is not column and column.meaning == twin.meaning and column.meaning not in (None, "name", *LISTS)
        )
        if is_rival and min(twin.rank, column.rank) >= 0 and table.cells(twin) != table.cells(column):
            named = argument("columns", {str(column.meaning): Column.unheaded(twin.index).header})
            message = f"{column.header} also heads {grid.address(row, twin.index)}. Rename one of them, or run: "
            raise InputError(Problem(message + step("again", named), grid.place(row, column.index)))
    ranked = {column.meaning: column for column in sorted(columns, key=lambda c: (c.rank, c.index), reverse=True)}
    for place, column in enumerate(columns):
        if not (column.meaning and ranked[column.meaning] is column):
            is_taken = headers[column.header] is not column or column.header in ranked
            header = f"{column.header} ({address(row, column.index)})" if is_taken else column.header
            columns[place] = replace(column, meaning=None, header=header)


def report_leftovers(table: Table) -> None:
    """Name the rows that were passed over, and the cells that stand under no header."""
    grid, beyond = table.grid, table.columns[-1].index + 1
    if table.remarks:
        shown = listing(
            [f"{grid.number(row)} ({next(iter(grid.texts(row).values()))[:30]})" for row in table.remarks], 5
        )
        warn(f"{grid.title}: taken for headings, totals or notes, and left out: row {shown}.")
    if not table.has_header or grid.text(table.header_row, beyond):
        return
    spilled = [row for row in table.rows if len(grid.rows[row]) > beyond and grid.text(row, beyond)]
    # A cell just past the header is usually a list or a name that its own comma has split.
    if spilled and grid.delimiter and len(grid.rows[table.header_row]) <= beyond:
        raise InputError(spilled_row(grid, row) for row in spilled)
    if spilled:
        cells = listing([grid.address(row, beyond) for row in spilled], 5)
        warn(f"{grid.title}: under no header, and not used: {cells}.")


def spilled_row(grid: Grid, row: int) -> Problem:
    message = f"it has more cells than the header. Put quotes round any text that holds {grid.delimiter!r}."
    return Problem(message, grid.place(row))


def _with_headings_above(grid: Grid, header_row: int, columns: list[Column]) -> list[Column]:
    """A heading that is merged over the estimates gives them its unit, or shows that they are of a cost."""
    above = grid.texts(header_row - 1) if header_row else {}
    heading, found = "", []
    for column in columns:
        heading = above.get(column.index, heading) if column.meaning in TIMES else ""
        if column.meaning in ESTIMATES and column.rank > 0 and is_of_money_or_shares(heading):
            found.append(Column(column.index, f"{heading} {column.header}", heading=heading))
        else:
            found.append(replace(column, unit=column.unit or unit_in(f"in {heading}")))
    return found


def _own_columns(columns: list[Column]) -> list[Column]:
    """The columns up to where another table begins: after a gap, or at a header such as `Risk ID`.

    It is another table only if it repeats a meaning, since a spacer column is common too.
    """
    gaps = [place for place in range(1, len(columns)) if columns[place].index > columns[place - 1].index + 1]
    for place, (column, following) in enumerate(pairwise([*columns, Column(0, "")])):
        *subject, last = folded(column.header).split() or [""]
        has_own_ids = subject and last == "id" and folded(following.header).startswith(subject[0])
        if place in gaps or (has_own_ids and not column.meaning):
            end = next((gap for gap in gaps if gap > place), len(columns))
            seen, coming = ({c.meaning for c in part} - {None} for part in (columns[:place], columns[place:end]))
            if len(seen) > 1 and seen & coming:
                return columns[:place]
    return columns


def _find_rows(table: Table, header_end: int, skips_notes: bool) -> None:
    grid, rows = table.grid, table.rows
    low, high = table.columns[0].index, table.columns[-1].index + 1
    header = grid.rows[header_end][low:high] if table.has_header else None
    candidates = grid.filled_rows[bisect_right(grid.filled_rows, header_end) :]
    near_the_end = candidates[max(len(candidates) - _LAST_ROWS, 0)] if candidates else 0
    key = next((column.index for name in ("id", "activity", "name") if (column := table.find(name))), low)
    # A link or a resource on a row of its own belongs to the activity above.
    lists = [c.index for c in table.columns if c.meaning in LISTS or (c.meaning == "resources" and table.find("id"))]
    labels_stand_left = table.has_header and min(grid.texts(header_end), default=0) >= low
    for row in candidates:
        cells = grid.rows[row][low:high]
        if len(cells) - cells.count("") > 1 and row < near_the_end and cells != header:
            rows.append(row)
            continue
        texts = {index: text for index, text in grid.texts(row).items() if low <= index < high}
        if not texts and labels_stand_left and min(grid.texts(row)) < low and rows and rows[-1] == row - 1:
            table.remarks.append(row)
        if not texts or (cells == header and skips_notes):
            continue
        index, first = next(iter(texts.items()))
        is_apart = bool(rows) and rows[-1] < row - 1
        is_total = folded(first).rstrip(":") in TOTAL_WORDS and (index == key or key not in texts)
        is_alone = len(texts) == 1 and len(table.columns) > 1 and parse_number(first) is None
        is_a_title = is_apart and (" " in first or [own[low:high] for own in grid.rows[row + 1 : row + 2]] == [header])
        is_remark = is_alone and (
            index not in (key, *([] if is_apart else lists)) or looks_like_a_note(first) or is_a_title
        )
        (table.remarks if is_total or (is_remark and skips_notes) else rows).append(row)
