"""Reading a block as a list of links: by its header, or as two columns that share their labels."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from dsmgraph.common.advice import argument, step
from dsmgraph.common.cell_values import says_nothing
from dsmgraph.common.errors import InputError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.columns import NO_COLUMN, Column, Naming, Table
from dsmgraph.formats.tables.headers import find_header, header_in, known_headers, without_stray_letters
from dsmgraph.formats.tables.link_ends import suggested_ends
from dsmgraph.formats.tables.synonyms import ACTIVITY_COLUMNS, LISTS, TIMES, suggested_by
from dsmgraph.formats.tables.table_rows import settle_twins, table_under
from dsmgraph.formats.tables.task_list.evidence import SAMPLE
from dsmgraph.formats.tables.time_units import span_in

_ENDS = ("source", "target")
_WIDEST_UNHEADED, _WIDEST, _TITLE_ROWS = 4, 30, 10


@dataclass(eq=False)
class LinkList:
    table: Table
    explained: float
    is_headed: bool
    problems: list[Problem] = field(default_factory=list)


def read_as_link_list(block: Grid, naming: Naming, *, is_exact: bool) -> LinkList | None:
    if header := find_header(block, naming):
        header = header[0], header[1], without_stray_letters(header[2])
    if header and _are_ids(block, *header):
        header = None
    # Ends that are named by their place do not show which row is the header, or whether there is one.
    if header and {column.meaning for column in header[2]} >= set(_ENDS) and known_headers(header[2]) > 0.5:
        table = table_under(block, *header, skips_notes=not is_exact)
        try:
            settle_twins(table)
        except InputError as error:
            return LinkList(table, _explained(table, naming), True, list(error.problems))
        return LinkList(table, _explained(table, naming), True)
    return None if is_exact else _by_words(block, naming) or _by_content(block, naming)


def _are_ids(block: Grid, first: int, last: int, columns: list[Column]) -> bool:
    """`i` and `j` head the ends of links, but in the midst of a list they are its activities."""
    ends = [column.index for column in columns if column.meaning in _ENDS and column.rank >= 0]
    return bool(first and ends) and all(len(block.text(last, end)) == 1 and block.text(first - 1, end) for end in ends)


def _by_words(block: Grid, naming: Naming) -> LinkList | None:
    rows = [row for row in block.filled_rows[:_TITLE_ROWS] if len(block.texts(row)) > 1]
    if not rows or len(block.texts(rows[0])) > _WIDEST or not naming.chosen.keys().isdisjoint(_ENDS):
        return None
    # Most blocks are no list of links, and their first rows show it.
    start = block.within(range(rows[0] + SAMPLE))
    header = rows[0], rows[0], header_in(block, naming, rows[0])
    if not (ends := suggested_ends(table_under(start, *header), naming)):
        return None
    table = table_under(block, *header)
    _take_ends(table, list(ends), naming)
    return LinkList(table, _explained(table, naming), True)


def _by_content(block: Grid, naming: Naming) -> LinkList | None:
    rows = [(row, texts) for row in block.filled_rows[:SAMPLE] if len(texts := block.texts(row)) > 1]
    used = sorted({index for _, texts in rows for index in texts})
    if len(rows) < 2 or len(used) > _WIDEST_UNHEADED:
        return None
    (first, top), pairs = rows[0], [(texts.get(used[0], ""), texts.get(used[1], "")) for _, texts in rows]
    if any(suggested_by(top.get(index, "")) in LISTS for index in used[2:]):
        return None
    sources, targets = ([pair[end] for pair in pairs[1:]] for end in (0, 1))
    has_header = {*sources, *targets}.isdisjoint(pairs[0]) and not any(map(is_figure, pairs[0]))
    if not has_header:
        sources, targets = [*sources, pairs[0][0]], [*targets, pairs[0][1]]
    # Two columns of numbers may as well be ids and durations, unless the first repeats itself.
    may_be_durations = all(map(is_figure, targets)) and len(set(sources)) == len(sources)
    if any(map(says_nothing, (*sources, *targets))) or set(sources).isdisjoint(targets) or may_be_durations:
        return None
    if any(source == target for source, target in pairs) or suggested_by(top.get(used[1], "")) in ("duration", "time"):
        return None
    columns = header_in(block, naming, first) if has_header else list(map(Column.unheaded, used))
    table = table_under(block, first, first - (not has_header), columns)
    ends = [next((c for c in columns if c.index == index), Column.unheaded(index)) for index in used[:2]]
    is_reversed = suggested_by(ends[1].header) == "predecessors" or ends[1].meaning == "source"
    if is_reversed or suggested_by(ends[0].header) == "successors" or ends[0].meaning == "target":
        ends.reverse()
    if naming.chosen.keys() >= set(_ENDS):
        ends = [
            next((c for c in columns if c.is_called(naming.chosen[end])), own)
            for end, own in zip(_ENDS, ends, strict=True)
        ]
    own = _take_ends(table, ends, naming)
    found = LinkList(table, 0.9 * _explained(table, naming) + (4 if is_reversed else 0), False)
    for column in table.columns if "duration" not in naming.chosen else ():
        numbers = [span_in(cell, ".") for cell in table.cells(column)[:SAMPLE]]
        is_unknown = not column.meaning and suggested_by(column.header) in (None, "duration", "time")
        if is_unknown and all(numbers) and any(span and span.amount > 1 for span in numbers):
            links, arrows = (argument("columns", own | {"duration": name}) for name in (NO_COLUMN, column.header))
            message = f"{column.header} may hold durations. If the rows are only links, add {links}. "
            message += f"If they are activities between events, run: {step('again', arrows)}"
            found.problems[:] = [Problem(message, block.title)]
    return found


def _take_ends(table: Table, ends: list[Column], naming: Naming) -> dict[str, str]:
    """Give two columns their meanings, and say so. The result has their headers."""
    table.columns[:] = [
        replace(column, meaning=None) if column.meaning in _ENDS else column for column in table.columns
    ]
    for meaning, column in zip(_ENDS, ends, strict=True):
        table.put(replace(column, meaning=meaning, is_guess=True, rank=-(meaning in naming.chosen)))
    own, other_way = (dict(zip(_ENDS, (end.header for end in pair), strict=True)) for pair in (ends, ends[::-1]))
    warn(
        f"{table.grid.title}: read as links from {own['source']} to {own['target']}. "
        f"For the reverse, use {argument('columns', other_way)}."
    )
    return own


def _explained(table: Table, naming: Naming) -> float:
    """A link has two ends and no duration. A row with one end is an activity that has no predecessor."""
    grid, rows = table.grid, table.rows[:SAMPLE]
    others = [column for column in table.columns if not column.meaning]
    of_tasks = {Naming(ACTIVITY_COLUMNS, naming.chosen).again(column).meaning for column in others}
    if naming.chosen.get("duration") != NO_COLUMN:
        of_tasks |= {"duration" for column in others if suggested_by(column.header) in ("duration", "time")}
    cells = 0.0
    for column in table.columns:
        filled = sum(not says_nothing(grid.cell(row, column.index)) for row in rows)
        if column.meaning in _ENDS:
            cells += 3 * filled - 2 * len(rows)
        elif column.meaning or (column is table.columns[0] and of_tasks.isdisjoint((*TIMES, "name"))):
            cells += filled
    header = 2 * sum(
        bool(column.meaning) and not column.is_guess and len(column.header) > 1 for column in table.columns
    )
    explained = cells * len(table.rows) / max(len(rows), 1) + header + 1.5
    return explained if of_tasks.isdisjoint(TIMES) else explained / 2
