"""Signs that a task list means something other than what was read from it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import folded, parse_number, says_nothing, text_of
from dsmgraph.common.wording import listing
from dsmgraph.formats.tables.columns import NO_COLUMN, Column, Table
from dsmgraph.formats.tables.languages import GAP_WORDS, NOTE_WORDS, UNIT_WORDS
from dsmgraph.formats.tables.synonyms import ACTIVITY_COLUMNS, LISTS, TIMES, mentions, simplified, suggested_by
from dsmgraph.formats.tables.task_list.date_columns import keep_step
from dsmgraph.formats.tables.task_list.evidence import SAMPLE
from dsmgraph.formats.tables.task_list.periods import periods_of
from dsmgraph.formats.tables.time_units import Span, Units, other_unit_in, span_in, unit_in

_WORTH_A_HINT = (*TIMES, "learning", "predecessors", "resources", "rework_safety")
_UNKNOWN_UNIT = re.compile(r"(?<![a-z])(years?|yrs|quarters?|sprints?|shifts?|seconds?|secs?|ms|jahren?|años|ans)\b")
_CODE = re.compile(r"\b[A-Z]{1,6}[-_]?\d+(?:\.\d+)*\b")
_ROWS_LOOKED_AT, _QUARTER_HOUR = 50, 900


def possible_misreadings(table: Table, *, is_whole: bool = True) -> Iterator[str]:
    """Warnings about columns that may hold what the table seems to lack, and about its units."""
    yield from _guesses(table)
    yield from _misspelt(table)
    yield from _unclear_units(table)
    yield from _unit_by_dates(table)
    yield from _possible_lags(table)
    yield from _unused_links(table)
    times = [time for time in TIMES if table.find(time)]
    unknown = [column for column in table.columns if column.meaning is None]
    numeric = [
        c.header for c in unknown if all(parse_number(cell) is not None for cell in table.cells(c)[:_ROWS_LOOKED_AT])
    ]
    hours = next((column for column in table.columns if column.meaning == "duration" and column.unit == "hours"), None)
    rivals = [header for header in numeric if suggested_by(header) in (None, "time")]
    if hours and hours.rank >= 0 and rivals and suggested_by(hours.header) == "time":
        mend = f"If that is the effort, name another column, as in {argument('columns', {'duration': rivals[0]})}."
        yield f"{table.grid.title}: {hours.header} is taken for the duration. {mend}"
    if "start" in table.extras:
        numeric = [c.header for c in unknown if c.header in rivals and c not in table.extras.values()]
    if is_whole and not times and numeric and not table.bars:
        mend = f"If {numeric[0]} is one, use {argument('columns', {'duration': numeric[0]})}."
        yield f"{table.grid.title} has no column of durations. {mend}"


def _guesses(table: Table) -> Iterator[str]:
    """What was read from the cells, where the header did not tell."""
    guessed = [column for column in table.columns if column.is_guess]
    if telling := [column for column in guessed if column.meaning != "name"]:
        shown = ", ".join(f"{column.header} → {column.meaning}" for column in guessed)
        undo = argument("columns", {str(telling[-1].meaning): NO_COLUMN})
        yield f"{table.grid.title}: told by their cells: {shown}. To change one, name its column or use {undo}."


def _unused_links(table: Table) -> Iterator[str]:
    if any(map(table.find, LISTS)) or table.extras.keys() & {"source", "after", "remarks"}:
        return
    yield from _remarks_on_others(table)
    for column in (c for c in table.columns if c.meaning is None and simplified(c.header) not in ACTIVITY_COLUMNS):
        if (meaning := suggested_by(column.header)) in LISTS and not all(map(says_nothing, table.cells(column))):
            yield (
                f"{table.grid.title}: the column {column.header} is only carried along. "
                f"If it holds links, use {argument('columns', {str(meaning): column.header})}."
            )


def _remarks_on_others(table: Table) -> Iterator[str]:
    """Remarks may speak of links in words that cannot be read."""
    if (ids := table.find("id")) is None:
        return
    for column in (c for c in table.columns if c.meaning is None and mentions(c.header, NOTE_WORDS)):
        labels = list(map(text_of, table.cells(ids)))
        codes = {label for label in labels if _CODE.fullmatch(label)}
        cells = zip(table.rows, labels, table.cells(column), strict=True)
        if rows := [row for row, own, cell in cells if codes.intersection(_CODE.findall(text_of(cell))) - {own}]:
            shown = listing([table.grid.address(row, column.index) for row in rows], 5)
            yield f"{table.grid.title}: no links are read, but {column.header} names other activities in {shown}."


def _possible_lags(table: Table) -> Iterator[str]:
    if table.find("lag") or not any(map(table.find, LISTS)):
        return
    for column in (c for c in table.columns if c.meaning is None and mentions(c.header, GAP_WORDS)):
        cells = [cell for cell in set(table.cells(column)) if not says_nothing(cell)]
        spans = [span_in(cell, ".") for cell in cells]
        if all(spans) and any(span and span.amount for span in spans):
            yield (
                f"{table.grid.title}: the column {column.header} is only carried along. If it holds the links' lags, "
                f"use {argument('columns', {'lag': column.header})}. A lead or an overlap is a lag below 0."
            )


def _misspelt(table: Table) -> Iterator[str]:
    """Columns that are only carried along, although their headers are close to known ones."""
    missing = {simplified(meaning): meaning for meaning in _WORTH_A_HINT if not table.find(meaning)}
    for column in table.columns:
        key = simplified(column.header)
        if column.meaning is None and key not in ACTIVITY_COLUMNS:
            near = get_close_matches(key, missing, 1, 0.82) or [
                word for word in missing if word[:8] in key and word != "reworksafety"
            ]
            if near and (meaning := missing[near[0]]) and not (meaning == "duration" and table.find("optimistic")):
                yield (
                    f"{table.grid.title}: the column {column.header} is only carried along. "
                    f"If it means {meaning}, use {argument('columns', {meaning: column.header})}."
                )


def unit_column(table: Table) -> Column | None:
    """The column that gives each row's unit: just after the times, or headed as theirs."""
    times = [column for column in table.columns if column.meaning in TIMES]
    if not times or any(column.unit for column in times):
        return None
    named = (c for c in table.columns if _is_headed_unit(c) and suggested_by(c.header) in ("duration", "time"))
    return units_after(table, times[-1]) or next((c for c in named if _holds_units(table, c)), None)


def units_after(table: Table, column: Column) -> Column | None:
    """The next column, if it has only units of time, under such a header or under none."""
    after = next((other for other in table.columns if other.index == column.index + 1), None)
    if after is None or (table.has_header and not _is_headed_unit(after)):
        return None
    return after if _holds_units(table, after) else None


def _holds_units(table: Table, column: Column) -> bool:
    """A bill's column has other units too."""
    texts = set(map(text_of, table.cells(column))) - {""}
    return bool(texts) and all(unit_in(f"in {text}") and len(text.split()) < 3 and text[0].isalpha() for text in texts)


def _is_headed_unit(column: Column) -> bool:
    return mentions(column.header.removeprefix(column.heading), UNIT_WORDS)


def _unit_by_dates(table: Table) -> Iterator[str]:
    """Bare durations whose rows' dates lie five times as far apart are in weeks."""
    column = table.find("duration")
    amounts = list(map(parse_number, table.cells(column)[:SAMPLE])) if column and not column.unit else []
    if not column or not any(amounts) or unit_column(table):
        return
    periods = periods_of(replace(table, rows=table.rows[:SAMPLE]))
    if keep_step(amounts, periods):
        return
    for unit in ("weeks", "months", "hours"):
        size = Units(8, 5).convert(Span(1, unit))
        if keep_step([amount and amount * size for amount in amounts], periods):
            yield (
                f"{table.grid.title}: by the rows' own dates, {column.header} is in {unit}, but it is taken as working "
                f'days. To change that, head it "{column.header} ({unit})".'
            )
            return


def _unclear_units(table: Table) -> Iterator[str]:
    """A unit that stands anywhere but in a time's header, its cell or the next is not applied."""
    grid, times = table.grid, [column for column in table.columns if column.meaning in TIMES]
    bare = [c for c in times if not c.unit and any(parse_number(cell) is not None for cell in set(table.cells(c)))]
    if not bare:
        return
    for column in bare:
        if unknown := _UNKNOWN_UNIT.search(folded(column.header)):
            yield f"{grid.title}: {column.header} speaks of {unknown[0]}, but its numbers are taken as working days."
        elif column.meaning == "duration" and re.search(r"[(\[]m[)\]]", folded(column.header)):
            yield f"{grid.title}: {column.header} is taken as working days. For minutes or months, write the word."
    numbers = {parse_number(cell) for cell in table.cells(bare[0])[:_ROWS_LOOKED_AT]} - {None, 0}
    if numbers and all(number and number % _QUARTER_HOUR == 0 for number in numbers):
        yield f"{grid.title}: {bare[0].header} may be in seconds, as Jira's is, but is taken as working days."
    own = set(table.rows)
    remarks = (
        (row, index, other_unit_in(text))
        for row in [row for row in grid.filled_rows if row not in own and row != table.header_row][:_ROWS_LOOKED_AT]
        for index, text in grid.texts(row).items()
    )
    named = [(table.header_row, column.index, column.unit) for column in times]
    named += [(table.header_row, c.index, c.named_unit) for c in table.columns if suggested_by(c.header) == "start"]
    for column in (column for column in table.columns if _is_headed_unit(column) and column != unit_column(table)):
        units = {text: unit_in(f"in {text}") for text in map(text_of, set(table.cells(column)))}
        named += [(row, column.index, units[grid.text(row, column.index)]) for row in table.rows]
    for row, index, unit in (*named, *remarks):
        if unit not in (None, "days"):
            yield (
                f"{grid.title}: {grid.address(row, index)} speaks of {unit}, but the numbers under {bare[0].header} "
                "are taken as working days. To change that, head each column of times as in "
                f'"{bare[0].header} ({unit})".'
            )
            return
