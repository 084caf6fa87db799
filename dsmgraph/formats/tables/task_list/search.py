"""Reading a block as a task list: what its columns mean, and how much of it that explains."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import pairwise

from dsmgraph.common.advice import argument, step
from dsmgraph.common.cell_values import folded, parse_number
from dsmgraph.common.errors import InputError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.builder import TRUTH
from dsmgraph.formats.tables.columns import NO_COLUMN, Column, Naming, Table
from dsmgraph.formats.tables.headers import known_headers
from dsmgraph.formats.tables.synonyms import LISTS, TIMES, suggested_by
from dsmgraph.formats.tables.table_rows import settle_twins, table_under
from dsmgraph.formats.tables.task_list.bars import marks_of, release_scale_heading
from dsmgraph.formats.tables.task_list.date_columns import keep_step
from dsmgraph.formats.tables.task_list.duration_columns import DurationSearch
from dsmgraph.formats.tables.task_list.evidence import Evidence
from dsmgraph.formats.tables.task_list.extent import (
    drop_actual_rows,
    drop_bands,
    drop_bare_rows,
    drop_explanations,
    drop_totals,
    drop_unused_rows,
    restore_headings,
    trim,
)
from dsmgraph.formats.tables.task_list.header_rows import Header, heads_dates
from dsmgraph.formats.tables.task_list.link_columns import LinkSearch
from dsmgraph.formats.tables.task_list.name_levels import gather_names
from dsmgraph.formats.tables.task_list.periods import periods_of
from dsmgraph.formats.tables.task_list.split_cells import rejoin_split_cells
from dsmgraph.formats.tables.task_list.time_scale import scale_in
from dsmgraph.formats.tables.task_list.typed_times import rewrite_times

_WIDEST, _LAST_RANK, _LONG_RISE = 200, 10_000, 5


@dataclass(frozen=True)
class Needs:
    """What a task list must give, because the project has it from nowhere else."""

    durations: bool = True
    links: bool = True
    ids: bool = True
    """False for values that are laid over a project, whose links may name activities that are not in the table."""


@dataclass(eq=False)
class TaskList:
    table: Table
    problems: list[Problem] = field(default_factory=list)
    explained: float = 0.0
    """About how many cells the reading accounts for, less those that speak against it."""
    roles: int = 0
    """How many it has of durations and links."""
    is_headed: bool = False
    """Whether its header alone shows it to be a task list."""


def read_as_task_list(
    block: Grid, header: Header, naming: Naming, needs: Needs, *, is_exact: bool = False, is_whole: bool = False
) -> TaskList:
    """`is_exact` tables are dsmgraph's own, where nothing is guessed. Of an `is_whole` block, every row counts."""
    table = table_under(block, *header, skips_notes=not is_exact)
    found = TaskList(table)
    if not is_exact:
        release_scale_heading(table)
        drop_explanations(table)
        found.problems += rejoin_split_cells(table)
        drop_actual_rows(table)
        found.problems += [] if is_whole else trim(table)
        gather_names(table)
        restore_headings(table)
        rewrite_times(table)
    evidence = Evidence(table, naming)
    if not is_exact:
        evidence.spared |= _bars_of(evidence)
        _doubt_headers(evidence)
        evidence.spared |= {column.index for column in evidence.unused() if evidence.counts_a_list(column)}
    try:
        settle_twins(table)
    except InputError as error:
        found.problems += error.problems
    known, headed = known_headers(table.columns), {column.meaning for column in table.columns if len(column.header) > 1}
    durations = DurationSearch(evidence)
    if not is_exact:
        durations.by_header()
    links = LinkSearch(evidence)
    if not is_exact and needs.ids:
        links.by_header()
    found.is_headed = known > 1.5 or any(c.meaning in (*TIMES, *LISTS) and len(c.header) > 1 for c in table.columns)
    if not is_exact and not links.fits and needs.links and "source" not in table.extras:
        links.by_content()
    if not is_exact and needs.ids:
        links.among_words(are_wanted=needs.links)
    links.name_the_ids()
    if not is_exact:
        evidence.spared |= {column.index for column in links.doubts.values()} | links.lists
        durations.by_content(is_wanted=needs.durations)
        durations.by_stem()
        durations.settle_unit()
        _find_names(evidence)
    doubts = (links.doubts if needs.links else {}) | durations.doubts
    if doubts:
        found.problems.append(unclear(table, doubts, durations.rivals))
    has_links = bool(links.fits or links.doubts or table.extras.keys() & {"source", "after", "remarks"})
    found.roles = has_links + (table.has_times or bool(durations.doubts))
    # Numbers that might be links do not make a task list of a block with no known header.
    is_linked = bool(links.fits or links.lists or "source" in table.extras) or (has_links and table.has_header)
    times = evidence.filled(column) if (column := table.find("duration")) else []
    has_unit = bool(column and column.unit and suggested_by(column.header) in ("time", "duration"))
    is_timed = table.has_periods or (bool(times) and (has_unit or all(text[-1].isalpha() for text in times)))
    is_named = bool(headed & {"id", "activity", "name"}) or (is_timed and table.find("id") is not None)
    is_named |= any(column.meaning == "name" and not column.is_guess for column in table.columns)
    # One known word in the midst of rows like its own is a label, as `Name` is among a project's particulars.
    is_named &= not table.header_row or len(block.texts(table.header_row - 1)) < len(block.texts(table.header_row))
    if is_exact or found.is_headed or is_linked or (is_named and found.roles):
        found.explained = max(_explained(evidence, links, doubts) + 2 * known, 1)
    elif "start" in table.extras and heads_dates(block.texts(table.header_row)):
        # Alone it is a plan. Beside other sheets it may list holidays, and is not wanted.
        found.explained, found.roles = max(_explained(evidence, links, doubts), 1), 0
    elif "id" in headed:
        found.explained = 0.5
    if not is_exact:
        if not is_whole:
            drop_totals(table)
            drop_unused_rows(table)
        drop_bare_rows(table)
        drop_bands(table)
    return found


def _bars_of(evidence: Evidence) -> set[int]:
    """Under a scale, columns of one mark are a chart. Others may be a list that runs on, or three estimates."""
    table = evidence.table
    scale = scale_in(table.grid.texts(table.header_row))[:_WIDEST] if table.has_header else []
    marks = {text for index in scale for text in evidence.filled(Column.unheaded(index))} - {"0"}
    return set(scale) if len(marks) == 1 else set()


def _doubt_headers(evidence: Evidence) -> None:
    """A header that its cells contradict yields to another of its meaning. An optional one loses its meaning."""
    table = evidence.table
    for column in [column for column in table.columns if column.meaning and column.rank >= 0]:
        filled, meaning = evidence.filled(column), column.meaning
        is_odd = not evidence.share_of_times(column) if meaning in TIMES else not filled
        if meaning == "id" and not evidence.are_distinct(column):
            is_odd = True
        if meaning == "duration" and _numbers_the_rows(evidence, column):
            table.put(replace(column, meaning=None if table.find("id") else "id", unit=None, is_guess=True))
            evidence.spared.add(column.index)
        elif is_odd and len(column.header) == 1 and column.header.isascii() and column.header.isalpha():
            table.release(column)
        elif is_odd:
            table.put(replace(column, rank=column.rank + _LAST_RANK))
        elif column.header != meaning and (misfit := next((t for t in filled if not _may_be(meaning, t)), None)):
            table.release(column)
            warn(
                f"{table.grid.title}: the column {column.header} is only carried along, as it holds {misfit!r}. "
                f"To insist, use {argument('columns', {str(meaning): column.header})}."
            )


def _numbers_the_rows(evidence: Evidence, column: Column) -> bool:
    """`Tid` is a time in Swedish, and a task's id elsewhere. Durations may rise too, so the dates must differ."""
    texts = evidence.texts(column)
    is_placed = column is evidence.table.columns[0] or (len(texts) >= 2 * _LONG_RISE and evidence.counts_rows(column))
    is_faint = is_placed and suggested_by(column.header) != "duration"
    is_whole = len(texts) >= _LONG_RISE and all(text.isdecimal() and len(text) < 10 for text in texts)
    if not (is_faint and is_whole and all(before < after for before, after in pairwise(map(int, texts)))):
        return False
    periods = periods_of(evidence.table)
    return any(periods) and not keep_step(evidence.days(column), periods)


def _may_be(meaning: str | None, text: str) -> bool:
    if meaning == "active":
        return folded(text) in TRUTH
    if meaning == "learning":
        return (number := parse_number(text)) is not None and (0 <= number <= 1 or "%" in text)
    return meaning != "outline_level" or parse_number(text) is not None


def _find_names(evidence: Evidence) -> None:
    """Names only label the pictures, so a column of words will do where the ids are mere codes."""
    table = evidence.table
    if table.find("name") or "name" in evidence.naming.chosen:
        return
    wordy = [
        column
        for column in evidence.unused()
        if evidence.are_distinct(column) and 2 * sum(map(is_figure, evidence.filled(column))) < len(evidence.rows)
    ]
    named = [column for column in wordy if evidence.suggestion(column) == "name"]
    ids = table.find("id")
    is_foreign = ids is None or any(column.is_guess for column in table.columns if column.meaning in ("id", *LISTS))
    unknown = [column for column in wordy if is_foreign and evidence.suggestion(column) is None]
    for column in (named or unknown)[:1]:
        if ids is None or sum(map(len, evidence.texts(column))) > sum(map(len, evidence.texts(ids))):
            table.put(replace(column, meaning="name", is_guess=not named))


def likeliest_columns(table: Table, naming: Naming) -> dict[str, str]:
    """For a table that nothing shows to be a task list: the columns of ids and times that would make it one."""
    evidence = Evidence(table, naming)
    likely = {column.meaning: column.header for column in table.columns if column.meaning in ("id", *TIMES)}
    free = [column for column in table.columns if column.meaning not in ("id", *TIMES)]
    if "id" not in likely:
        likely["id"] = next((c.header for c in free[:1] if evidence.are_distinct(c)), "rows from 1")
    times = [c for c in free if c.header != likely["id"] and evidence.share_of_times(c) == 1]
    if times and likely.keys().isdisjoint(TIMES):
        likely["duration"] = times[0].header
    return likely


def unclear(table: Table, doubts: dict[str, Column], rivals: list[Column]) -> Problem:
    """The refusal of a table whose unused columns could give what it lacks, with the whole reading to paste."""
    guessed = {str(column.meaning): column for column in reversed(table.columns) if column.is_guess}
    whole = {meaning: column.header for meaning, column in (dict(reversed(guessed.items())) | doubts).items()}
    causes = [f"{column.header} may hold its {meaning}" for meaning, column in doubts.items() if meaning in LISTS]
    if rivals:
        causes.append(f"its durations may be under {listing([column.header for column in rivals], 8)}")
    nothing = {meaning if meaning in LISTS else "duration": NO_COLUMN for meaning in doubts}
    message = (
        f"the headers do not tell, but {', and '.join(causes)}. If there are none, add {argument('columns', nothing)}. "
        f"Otherwise check these columns, and run: {step('again', argument('columns', whole))}"
    )
    return Problem(message, table.grid.title)


def _explained(evidence: Evidence, links: LinkSearch, doubts: dict[str, Column]) -> float:
    table, rows = evidence.table, len(evidence.rows)
    cells = 0.0
    for column in {*table.columns, *table.extras.values()}:
        filled = len(evidence.filled(column))
        if column.index in links.fits:
            cells += filled * (2 * links.fits[column.index].share - 1)
        elif column.meaning in TIMES:
            cells += filled * (2 * evidence.share_of_times(column) - 1)
        elif column.meaning == "id":
            cells += 2 * filled - rows
        elif (column.meaning and column.meaning not in LISTS) or column in (*doubts.values(), *table.extras.values()):
            cells += filled
    if table.bars:
        cells += sum(len(marks_of(table, row, table.bars.scale)) for row in evidence.rows)
    is_worded = table.has_header and not any(is_figure(column.header) for column in table.columns if column.meaning)
    header = sum(bool(column.meaning) for column in table.columns) / 2 if is_worded else 0
    return cells * len(table.rows) / max(rows, 1) + header
