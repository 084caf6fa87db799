"""Finding a table in a grid: its header, its columns' meanings, and its rows."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import Any

from dsmgraph.common.advice import argument, step
from dsmgraph.common.cell_values import folded, parse_number
from dsmgraph.common.errors import InputError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Cell, Grid, address
from dsmgraph.formats.cells.values import TOTAL_WORDS, from_cell
from dsmgraph.formats.tables.synonyms import (
    LISTS,
    TIMES,
    Vocabulary,
    as_typed,
    is_of_money_or_shares,
    simplified,
    suggested_by,
)
from dsmgraph.formats.tables.time_units import span_in, unit_in, without_unit
from dsmgraph.project.attributes import ESTIMATES

NO_COLUMN = "none"
"""What the user names as a meaning's column to say that there is none."""
_ROWS_SEARCHED, _ROWS_COMPARED = 40, 10
_LABELS = ("id", "activity", "name", "source", "resource")
_BY_PLACE = -2
"""The rank of a column that is named as in `column C`, which says nothing of where the header is."""
_NO_TIMES = ("id", "name", "activity", "resources", "wbs", *LISTS)
"""A word of these with a unit, as in `Task days`, heads something else."""
_WIDEST_HEADER, _NARROW, _QUALIFIED = 500, 20, 1_000
_NOTE = re.compile(
    r"(notes?|sources?|legend|key|remarks?|comments?|hinweis|quelle|legende|nota|注)\b|[*#]|[-_`]{3}|.*[:=]"
)


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    meaning: str | None = None
    rank: int = 0
    """Below 0 if the user named it. Otherwise, the lower it is, the plainer the header."""
    unit: str | None = None
    heading: str = ""
    """The part of the header that stands in a row above it."""
    is_guess: bool = False
    """Whether its meaning rests on its cells more than on its header."""

    @classmethod
    def unheaded(cls, index: int) -> Column:
        return cls(index, f"column {address(0, index)[:-1]}")

    @property
    def named_unit(self) -> str | None:
        """The lower row of a header decides: P6 writes `Duration(d)` under its field name `target_drtn_hr_cnt`."""
        header = as_typed(self.header)
        own, whole = unit_in(header.removeprefix(self.heading)), unit_in(header)
        return own if own and not (whole or "").endswith(own) else whole

    @property
    def is_known_by_place(self) -> bool:
        return self.rank == _BY_PLACE

    def released(self) -> Column:
        """The same column with no meaning. Under the meaning's own name, its values would still count."""
        suffix = f" ({Column.unheaded(self.index).header})" if self.header == self.meaning else ""
        return replace(self, header=self.header + suffix, meaning=None, rank=0, is_guess=False)

    def is_called(self, name: str) -> bool:
        """Whether the user means this column: by its header, or as in `column C`."""
        names = (self.header, self.header.removeprefix(self.heading), Column.unheaded(self.index).header)
        return folded(name) in map(folded, names)


@dataclass(frozen=True)
class Naming:
    """How headers get their meanings: by the user's word, or by a vocabulary unless they are to stand as they are."""

    vocabulary: Vocabulary
    chosen: Mapping[str, str] = field(default_factory=dict)
    literal: Collection[str] = ()

    def column(self, index: int, header: str, above: str = "") -> Column:
        """A column under a header, and under a heading for its group if there is one."""
        whole = f"{above} {header}".strip()
        if not self.chosen and whole[-1:].isdigit() and "(" not in whole:
            # No known header ends in a digit, and a matrix has thousands that do.
            return Column(index, whole)
        plain = Column(index, whole, heading=above)
        unit = plain.named_unit
        for meaning, name in self.chosen.items():
            # A column whose indents give the outline keeps its own meaning.
            if meaning != "outline_level" and plain.is_called(name) and (meaning, 0) in self.vocabulary.values():
                return Column(index, whole, meaning, -1 if folded(name) in folded(whole) else _BY_PLACE, unit)
        for text in () if whole in self.literal else (header, whole):
            for key in (simplified(text), simplified(without_unit(text))):
                is_only_a_unit = above and text == header and unit_in(f"in {header}") and len(header.split()) == 1
                if key in self.vocabulary and not (is_only_a_unit and self.vocabulary[key][0] == "duration"):
                    meaning, rank = self.vocabulary[key]
                    if meaning in _NO_TIMES and key != simplified(text):
                        continue
                    if meaning in ESTIMATES and is_of_money_or_shares(whole):
                        return plain
                    if meaning in TIMES and suggested_by(re.sub(r"[()\[\]]", " ", whole)) == "other":
                        # `Duration (crash)` serves only if there is no other.
                        rank += _QUALIFIED
                    if self.chosen.get(meaning) != NO_COLUMN:
                        return Column(index, whole, meaning, 2 * rank + (text != meaning), unit)
                    return replace(plain, meaning=meaning).released()
        return plain

    def again(self, column: Column) -> Column:
        """A column that another vocabulary did not know, as this one sees it."""
        return self.column(column.index, column.header.removeprefix(column.heading).strip(), column.heading)


@dataclass(frozen=True)
class Bars:
    """The columns of a Gantt chart, each of which stands for one `unit` of time."""

    scale: list[int]
    unit: str
    extent: str


@dataclass(eq=False)
class Table:
    grid: Grid
    header_row: int
    columns: list[Column]
    rows: list[int]
    notes: list[str] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)
    """The rows that were taken for headings, totals or notes."""
    has_header: bool = True
    extras: dict[str, Column] = field(default_factory=dict)
    """Columns that are carried along and serve as well: a `start` and `finish`, the events `source` and `target`,
    or starts that say `after` what they come."""
    bars: Bars | None = None
    """The chart that gives the durations, where nothing else does."""
    row_numbers: list[str] | None = None
    """What stands for the ids where no column holds them."""
    rewritten: dict[int, list[Any]] = field(default_factory=dict)
    """The rows that are not read as they were typed."""
    _gathered: tuple[Grid | None, list[int], dict[int, list[Any]]] = field(default_factory=lambda: (None, [], {}))

    @property
    def has_periods(self) -> bool:
        """Whether dates or bars give the durations."""
        return "start" in self.extras or self.bars is not None

    def find(self, meaning: str) -> Column | None:
        return next((column for column in self.columns if column.meaning == meaning), None)

    def put(self, column: Column) -> None:
        """Put a column in place of the one at its index."""
        others = [other for other in self.columns if other.index != column.index]
        self.columns[:] = sorted([*others, column], key=lambda own: own.index)

    def release(self, column: Column) -> None:
        """Let a column be only carried along."""
        self.put(column.released())

    def rewrite(self, cells: Mapping[Cell, Any]) -> None:
        """Read the table with other values in some cells."""
        rows = self.grid.rows_with(cells)
        self.rewritten |= rows
        self.grid = self.grid.with_rows(rows)

    def cells(self, column: Column) -> list[Any]:
        """A column's cells. Gathering them is slow in a long table, so they are kept while its rows stay."""
        if self._gathered[:2] != (self.grid, self.rows):
            self._gathered = self.grid, list(self.rows), {}
        kept = self._gathered[2]
        if column.index not in kept:
            kept[column.index] = self.grid.column(column.index, self.rows)
        return list(kept[column.index])

    def place(self, row: int, meaning: str | None) -> str:
        """The cell of a row that has this meaning; the row if none has."""
        column = self.find(meaning or "")
        return self.grid.place(row, column.index if column else None)

    def extent(self, last_row: int | None = None) -> str:
        """Its range of cells, or what that would be if it ended at another row."""
        last_row = max(self.rows, default=self.header_row) if last_row is None else last_row
        corners = (self.header_row, self.columns[0].index), (last_row, self.columns[-1].index)
        return ":".join(self.grid.address(*corner) for corner in corners)

    def description(self, what: str) -> str:
        """How it was understood, for the project's notes."""
        meanings = [
            c.header if c.header == c.meaning else f"{c.header} → {c.meaning}" for c in self.columns if c.meaning
        ]
        carried = [column.header for column in self.columns if not column.meaning]
        return f"{self.grid.title}: {what} in {self.extent()}. Columns: {', '.join(meanings)}" + (
            f"; carried along: {listing(carried, 20)}." if carried else "."
        )


def looks_like_a_note(text: str) -> bool:
    """Whether a cell that stands alone in its row is a remark, and not an id."""
    return len(text.split()) > 3 or bool(_NOTE.match(folded(text)))


def find_header(grid: Grid, naming: Naming) -> tuple[int, int, list[Column]] | None:
    """The first and last row of the header that names most columns, and those columns."""
    best, most = None, 0.0
    for row in grid.filled_rows[:_ROWS_SEARCHED]:
        texts = _header_texts(grid, row)
        candidates = [(row, header_in(grid, naming, row))]
        has_next = row + 1 < len(grid.rows) and len(texts) > 1
        if has_next and _may_be_second_header_row(grid, row + 1, naming, candidates[0][1]):
            below = _header_texts(grid, row + 1)
            worded = {index: text for index, text in below.items() if not _is_filler(text)}
            only_units = all(
                (unit_in(f"in {text}") and len(text) > 1) or _is_bracketed(text) for text in worded.values()
            )
            # Headings such as `Normal` and `Crash` each span several columns, whose own headers stand under them.
            has_groups = min(texts) not in below and any(i not in texts and i - 1 in worded for i in worded)
            candidates.insert(
                0 if only_units or has_groups or _heads_events(below) else 1,
                (row + 1, _two_rows(naming, texts, worded)),
            )
        for last, columns in candidates:
            if (known := known_headers(columns)) > most:
                best, most = (row, last, columns), known
    return best


def known_headers(columns: list[Column]) -> float:
    """How many meanings a header names. A lone letter may as well be an id or a weekday, and counts for little."""
    weights = {column.meaning: _weight(column) for column in sorted(columns, key=_weight) if column.meaning}
    return sum(weights.values())


def _weight(column: Column) -> float:
    if column.is_known_by_place:
        return 0.01
    return 1 if len(column.header) > 1 or column.rank < 0 or not column.header.isascii() else 0.3


def without_stray_letters(columns: list[Column]) -> list[Column]:
    """A lone letter names a link's end only beside its fellow, as `i` and `j` do. Under RACI, `A` and `I` do not."""
    ends = [column for column in columns if column.meaning in ("source", "target")]

    def is_stray(column: Column) -> bool:
        is_a_letter = column.rank >= 0 and len(column.header) == 1 and column.header.isascii()
        fellows = (other for other in ends if abs(other.index - column.index) == 1 and other.meaning != column.meaning)
        return is_a_letter and not any(
            len(own.header) > 1 or "j" in folded(own.header + column.header) for own in fellows
        )

    return [column.released() if column in ends and is_stray(column) else column for column in columns]


def header_in(grid: Grid, naming: Naming, row: int) -> list[Column]:
    """The columns that one row heads."""
    return [naming.column(index, text) for index, text in _header_texts(grid, row).items()]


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


def _header_texts(grid: Grid, row: int) -> dict[int, str]:
    """A row's cells that could be headers. Of a long row of marks, which repeats itself, only the first."""
    texts = grid.texts(row)
    if len(texts) > _NARROW and 4 * len(set(texts.values())) < len(texts):
        texts = dict(islice(texts.items(), _NARROW))
    return {index: from_cell(text, typed=False) for index, text in islice(texts.items(), _WIDEST_HEADER)}


def _is_bracketed(text: str) -> bool:
    return text[:1] + text[-1:] in ("()", "[]")


def _is_filler(text: str) -> bool:
    return not text.strip("()[]-–% ")


def _may_be_second_header_row(grid: Grid, row: int, naming: Naming, upper: list[Column]) -> bool:
    """A first row of data has numbers, an id, or a word that comes again in its column, as `Task` does under `Type`."""
    lower = _header_texts(grid, row)
    if not lower or any(map(_is_an_amount, lower.values())):
        return False
    # A row of units may have a dash or a remark in brackets there.
    worded = {index: text for index, text in lower.items() if not _is_filler(text) and not _is_bracketed(text)}
    keys = {upper[0].index, *(column.index for column in upper if column.meaning in _LABELS)} & worded.keys()
    # `A` is Spanish for `To`, but here it is an id. Only `i` comes with its `j`.
    labels = (worded[index] for index in keys if not _heads_events(lower))
    are_headers = (naming.column(0, text).meaning and (len(text) > 1 or not text.isascii()) for text in labels)
    later = [
        texts
        for own in range(row + 1, min(row + _ROWS_COMPARED, len(grid.rows)))
        if (texts := grid.texts(own)) != lower
    ]
    return all(are_headers) and all(texts.items().isdisjoint(worded.items()) for texts in later)


def _heads_events(texts: dict[int, str]) -> bool:
    return ("i", "j") in pairwise(map(folded, texts.values()))


def _is_an_amount(text: str) -> bool:
    return parse_number(text) is not None or span_in(text, ".") is not None


def _two_rows(naming: Naming, upper: dict[int, str], lower: dict[int, str]) -> list[Column]:
    columns, heading = [], ""
    for index in sorted(upper | lower):
        heading = upper.get(index, heading if index - 1 in lower else "")
        columns.append(naming.column(index, lower[index], heading) if index in lower else naming.column(index, heading))
    return columns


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
    near_the_end = candidates[max(len(candidates) - _ROWS_SEARCHED, 0)] if candidates else 0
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
