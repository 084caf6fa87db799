"""Finding a matrix in a grid: where its rows and columns are, and what they are called."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from dsmgraph.formats.grid import Grid, address
from dsmgraph.formats.labels import Lookup, loose, restored, split_label
from dsmgraph.formats.table import Naming, looks_like_a_note
from dsmgraph.formats.values import TOTAL_WORDS, from_cell
from dsmgraph.project.cells import folded, parse_number, says_nothing
from dsmgraph.project.errors import InputError, LimitError, Problem
from dsmgraph.project.marks import MAX_MATRIX_SIDE

_ROWS_SEARCHED, _LABEL_COLUMNS = 30, 8
_SAMPLE = 200
_ASIDES = {*TOTAL_WORDS, "notes", "note", "comments", "comment", "remarks", "count", "inputs", "outputs"}


@dataclass
class Layout:
    """The grid's `rows[k]` and `columns[k]` both belong to `ids[k]`."""

    grid: Grid
    rows: list[int]
    columns: list[int]
    ids: list[str]
    names: list[str] = field(default_factory=list)
    header_row: int | None = None
    label_column: int | None = None
    """None if the ids are only positions."""
    warnings: list[str] = field(default_factory=list)

    @property
    def extent(self) -> str:
        return f"{address(self.rows[0], min(self.columns))}:{address(self.rows[-1], max(self.columns))}"


def find_labelled(grid: Grid, naming: Naming, table_header: int | None) -> Layout | None:
    """The matrix whose header repeats or counts its row labels. `table_header` is where a table's might be."""
    rows = [row for row in grid.filled_rows[:_ROWS_SEARCHED] if table_header is None or row <= table_header]
    left = min((next(iter(grid.texts(row))) for row in grid.filled_rows[: 2 * _ROWS_SEARCHED]), default=0)
    best, most = None, 0.0
    for row in rows:
        header = grid.texts(row)
        below = [other for other in grid.filled_rows if other > row]
        for column in range(left, min(left + _LABEL_COLUMNS, max(header))):
            heads = [text for index, text in header.items() if index > column][: 2 * MAX_MATRIX_SIDE]
            if not _can_be_labels(heads[:_SAMPLE], grid.text(row, column)):
                continue
            labels = [text for other in below[: 3 * len(heads) + 9] if (text := grid.text(other, column))]
            matched = _agreement(heads, labels)
            is_enough = 2 * matched >= (len(labels) if row == table_header else min(len(labels), len(heads)))
            if matched > most and is_enough and (matched > 1 or len(heads) <= 2 >= len(labels)):
                best, most = (row, column), matched
        if best and most > len(header) - _LABEL_COLUMNS > _SAMPLE:
            break
    if best:
        return _aligned(grid, *best, naming)
    return next(filter(None, (_counted(grid, row, left) for row in rows)), None)


def check_side(grid: Grid, side: int) -> None:
    if side > MAX_MATRIX_SIDE:
        message = f"a matrix of {side:,} is past the limit of {MAX_MATRIX_SIDE:,}. Use a table of links."
        raise LimitError(Problem(message, grid.title))


def _can_be_labels(heads: list[str], corner: str) -> bool:
    """A row of marks is no header, although its numbers may happen to repeat those of a column."""
    if 4 * len(set(heads)) < 3 * len(heads):
        return False
    numbers = [parse_number(head) for head in heads]
    if None in numbers:
        return True
    return parse_number(corner) is None and (
        bool(corner) or not any(0 < (number or 0) < 1 for number in numbers)
    )


def _agreement(heads: list[str], labels: list[str]) -> float:
    if heads[: len(labels)] == labels[: len(heads)]:
        return min(len(heads), len(labels))
    sample = heads[:_SAMPLE]
    found = {place for place in _places(sample, labels) if place is not None}
    # A little less than a perfect repeat, which wins a tie.
    return len(found) * len(heads) / len(sample) - 0.01 * bool(found)


def _places(heads: list[str], labels: list[str]) -> list[int | None]:
    """For each header, the row that has its label. One way of matching serves all of them."""
    parts = [split_label(label) for label in labels]
    head_parts = [split_label(head) for head in heads]
    ways = [(heads, labels), (heads, [part[0] for part in parts]), (heads, [part[1] for part in parts])]
    ways += [([part[side] for part in head_parts], labels) for side in (0, 1)]
    ways += [([part[0] for part in head_parts], [part[0] for part in parts])]
    best: list[int | None] = [None] * len(heads)
    for asked, known in ways:
        lookup = Lookup((label, place) for place, label in enumerate(known) if label)
        places = [lookup.get(text) if text else None for text in asked]
        if len(set(places) - {None}) > len(set(best) - {None}):
            best = places
        if None not in best:
            break
    return best


def _aligned(grid: Grid, header_row: int, label_column: int, naming: Naming) -> Layout:
    header = {index: text for index, text in grid.texts(header_row).items() if index > label_column}
    rows = [row for row in grid.filled_rows if row > header_row and grid.text(row, label_column)]
    typed = [grid.text(row, label_column) for row in rows]
    labels, heads = restored(typed), restored(list(header.values()))
    check_side(grid, min(len(labels), len(heads)) - _LABEL_COLUMNS)
    in_step = len(heads) <= len(labels) and len(set(labels[: len(heads)])) == len(heads)
    if (
        in_step
        and list(map(loose, heads)) == list(map(loose, labels[: len(heads)]))
        and set(heads) != set(labels[: len(heads)])
    ):
        heads = labels[: len(heads)]
    places = dict(zip(header, _places(heads, labels), strict=True))
    columns = {place: index for index, place in reversed(places.items()) if place is not None}
    if not columns:
        raise grid.error("its row labels are repeated. Give each activity its own.")
    first, last = min(columns.values()), max(columns.values())
    problems = []
    for (index, place), head in zip(places.items(), heads, strict=True):
        if place is not None and columns[place] == index:
            continue
        is_aside = folded(head) in _ASIDES or naming.column(index, head).meaning or looks_like_a_note(head)
        adjoins = all(
            between in header for between in (range(index, first) if index < first else range(last, index))
        )
        holds_labels = (
            index < first
            and sum(bool(grid.text(row, index)) for row in rows) > 0.9 * len(columns)
            and len(head) > 2
        )
        if first < index < last or (adjoins and not is_aside and not holds_labels):
            fault = "is repeated" if place is not None or labels.count(head) > 1 else "has no row"
            message = f"the column {head} {fault}, so the matrix is not square. Give rows and columns the same labels."
            problems.append(Problem(message, grid.place(header_row, index)))
    last_row = rows[max(columns)]
    for place, row in enumerate(rows):
        if place in columns:
            continue
        has_marks = any(
            first <= index <= last and not says_nothing(text) for index, text in grid.texts(row).items()
        )
        is_apart = row > last_row and not all(
            grid.texts(other) for other in range(last_row + 1, min(row, last_row + 50))
        )
        is_heading = (
            row < last_row
            and not has_marks
            and len(columns) == len(header)
            and labels.count(labels[place]) == 1
            and len(labels[place]) > 3 + max(len(labels[p]) for p in columns)
        )
        if not (
            is_apart
            or is_heading
            or folded(labels[place]) in _ASIDES
            or (not has_marks and looks_like_a_note(labels[place]))
        ):
            fault = "is a duplicate" if labels.count(labels[place]) > 1 else "has no column"
            message = f"the row {labels[place]} {fault}, so the matrix is not square. Give rows and columns the same labels."
            problems.append(Problem(message, grid.place(row, label_column)))
    if problems:
        raise InputError(problems)
    kept = sorted(columns)
    check_side(grid, len(kept))
    head_of = dict(zip(header, heads, strict=True))
    ids, names = _ids_and_names(
        [labels[place] for place in kept], [head_of[columns[place]] for place in kept]
    )
    layout = Layout(
        grid,
        [rows[place] for place in kept],
        [columns[place] for place in kept],
        ids,
        names,
        header_row,
        label_column,
    )
    if mended := [new for old, new in zip(typed, labels, strict=True) if old != new]:
        layout.warnings.append(
            f"{grid.title}: ids that a spreadsheet had shortened are read as {', '.join(mended)}."
        )
    return layout


def _ids_and_names(labels: list[str], heads: list[str]) -> tuple[list[str], list[str]]:
    """Where one side reads `A: Design` and the other `A`, the id is A and the name Design."""
    if list(map(loose, labels)) != list(map(loose, heads)) or all(":" in label for label in labels):
        for side in (labels, heads):
            ids, names = map(list, zip(*map(split_label, side), strict=True))
            if any(names) and len(set(ids)) == len(ids):
                return ids, names
    return [from_cell(label, typed=False) for label in labels], []


def _counted(grid: Grid, header_row: int, left: int) -> Layout | None:
    """A matrix whose header only counts its named rows: 1, 2, 3 or A, B, C."""
    header = grid.texts(header_row)
    first = next((index for index, text in header.items() if text in ("0", "1", "A") and index > left), None)
    if first is None:
        return None
    letters = header[first] == "A"
    offset = 0 if letters else int(header[first])

    def continues(index: int) -> bool:
        return loose(header.get(index, "")) == (
            address(0, index - first)[:-1].lower() if letters else str(index - first + offset)
        )

    columns = list(takewhile(continues, range(first, max(header) + 1)))
    if (
        len(columns) < 2
        or parse_number(header.get(columns[-1] + 1)) is not None
        or parse_number(header.get(first - 1)) is not None
    ):
        return None
    check_side(grid, len(columns))
    below = [row for row in grid.filled_rows if row > header_row]
    for column in range(left, first):
        rows = [row for row in below if grid.text(row, column)]
        own, extra = rows[: len(columns)], rows[len(columns) :]
        labels = restored([grid.text(row, column) for row in own])
        if (
            len(labels) < 2
            or max(Counter(labels).values()) > 1
            or (header.get(column) and len(own) < len(columns) and not letters and len(labels) < 2)
        ):
            continue
        following = grid.text(extra[0], column) if extra else ""
        step = min((after - before for before, after in pairwise(own)), default=1)
        has_more = (
            extra
            and extra[0] == own[-1] + step
            and folded(following) not in _ASIDES
            and not (looks_like_a_note(following) and len(grid.texts(extra[0])) == 1)
        )
        if len(own) < len(columns) or has_more:
            if parse_number(header.get(first - 1)) is None and header.get(column) and len(columns) < 3:
                return None
            raise grid.error(
                f"the matrix is not square: it has {len(rows)} rows and {len(columns)} columns. Add what is missing."
            )
        return Layout(
            grid, own, columns, [from_cell(label, typed=False) for label in labels], [], header_row, column
        )
    return None
