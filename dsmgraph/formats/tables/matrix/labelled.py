"""Finding a matrix whose header repeats its row labels."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from dsmgraph.common.cell_values import folded, parse_number, says_nothing
from dsmgraph.common.errors import Problem
from dsmgraph.common.warnings import warn
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.cells.values import TOTAL_WORDS
from dsmgraph.formats.tables.blocks import form_of, is_figure
from dsmgraph.formats.tables.columns import Naming
from dsmgraph.formats.tables.headers import header_in, known_headers
from dsmgraph.formats.tables.labels import are_alike, ids_and_names, loose, places_of, restored
from dsmgraph.formats.tables.matrix.counted import counting_run, find_counted
from dsmgraph.formats.tables.matrix.layout import ASIDES, LABEL_COLUMNS, NOT_SQUARE, SAMPLE, Layout, check_side
from dsmgraph.formats.tables.matrix.margins import with_margins_swapped
from dsmgraph.formats.tables.matrix.time_rows import with_rows_of_times
from dsmgraph.formats.tables.matrix.totals import is_a_column_of_sums, is_a_row_of_sums
from dsmgraph.formats.tables.synonyms import LINK_COLUMNS, suggested_by
from dsmgraph.formats.tables.table_rows import looks_like_a_note
from dsmgraph.project.attributes import ESTIMATES
from dsmgraph.project.dsm_marks import is_plain_mark

_ROWS_SEARCHED, _MOST_STRAYS = 30, 500


def find_labelled(grid: Grid, naming: Naming) -> Layout | None:
    """The matrix whose header best repeats its row labels, or else counts them."""
    usual = with_rows_of_times(grid, partial(_best_layout, naming=naming)) or _best_layout(grid, naming)
    if usual and not usual.problems:
        return usual
    swapped = (_best_layout(own, naming) for own in with_margins_swapped(grid))
    return next((own for own in swapped if own and not own.problems), usual)


def _best_layout(grid: Grid, naming: Naming) -> Layout | None:
    rows = _rows_that_may_head(grid, naming)
    left = min((min(grid.texts(row)) for row in grid.filled_rows[:_ROWS_SEARCHED]), default=0)
    best = _best_corner(grid, rows, left)
    if best and _has_a_second_header(grid, best[0]):
        lower = _best_corner(grid, [best[0] + 1], left)
        if not lower and (counted := find_counted(grid, best[0] + 1, left)):
            return counted
        best = lower or best
    repeated = _aligned(grid, *best, naming) if best else None
    if repeated and len(repeated.rows) > 1:
        outer = (find_counted(grid, row, left) for row in rows if row <= (repeated.header_row or 0))
        return next((own for own in outer if own and _is_within(repeated, own)), repeated)
    return next(filter(None, (find_counted(grid, row, left) for row in rows)), repeated)


def _best_corner(grid: Grid, rows: list[int], left: int) -> tuple[int, int] | None:
    """The header and the column of labels that agree most."""
    best, most = None, 0.0
    for row in rows:
        header = grid.texts(row)
        for column in (*range(left, min(left + LABEL_COLUMNS, max(header))), max(header) + 1):
            if (matched := _agreement(grid, row, column, header)) > most:
                best, most = (row, column), matched
                if matched > len(header) - LABEL_COLUMNS > SAMPLE:
                    # So long a match is no chance, and trying the rest would cost more than reading it.
                    return best
    return best


def _has_a_second_header(grid: Grid, row: int) -> bool:
    """Names may stand over numbers, or numbers over names. The row that heads the other columns too is the header."""
    upper, lower = grid.texts(row), grid.texts(row + 1) if row + 1 < len(grid.rows) else {}
    labels = {lower[index] for index in upper if index in lower}
    beside = {text for index, text in lower.items() if index not in upper}
    # The first row of marks may be as varied, but its label is one of the header's.
    if not beside or not beside.isdisjoint(upper.values()) or len(labels) < max(len(upper) - 1, 3):
        return False
    rows = [other for other in grid.filled_rows[:_ROWS_SEARCHED] if other > row + 1]
    sides = ({grid.text(other, index) for other in rows} for index in range(min(upper))[-LABEL_COLUMNS:])
    are_repeated = any(2 * len(labels & side) > min(len(labels), len(rows)) for side in sides)
    return are_repeated or len(counting_run(lower, -1)) == len(labels)


def _is_within(inner: Layout, outer: Layout) -> bool:
    """Under a header that counts, some marks may repeat each other by chance, and phases or times its numbers."""
    is_of_marks = inner.header_row in outer.rows and inner.label_column in outer.columns
    if is_of_marks or inner.header_row != outer.header_row or outer.problems:
        return is_of_marks and len(inner.rows) < len(outer.rows)
    heads = {inner.grid.text(inner.header_row or 0, column) for column in outer.columns}
    are_other_numbers = "".join(inner.ids).isdecimal() and set(map(loose, inner.ids)) != set(map(loose, heads))
    if not heads.isdisjoint(outer.ids) and heads != set(outer.ids):
        # Rows B, C and D are not the columns A, B and C.
        return False
    return (bool(inner.problems) and len(inner.rows) < len(outer.rows)) or (are_other_numbers and not inner.problems)


def _rows_that_may_head(grid: Grid, naming: Naming) -> list[int]:
    """Under a header of known words come its table's rows, and trying each of them would only cost time."""
    rows = grid.filled_rows[:_ROWS_SEARCHED]
    for place, row in enumerate(rows[:LABEL_COLUMNS]):
        ways = (naming, Naming(LINK_COLUMNS)) if len(grid.rows[row]) < SAMPLE else ()
        if any(known_headers(header_in(grid, own, row)) >= 3 for own in ways):
            return rows[: place + 2]
    return rows


def _beside(header: dict[int, str], label_column: int) -> dict[int, str]:
    """The header's cells to the right of the labels; all of them if the labels stand last."""
    return {index: text for index, text in header.items() if index > label_column} or header


def _agreement(grid: Grid, row: int, column: int, header: dict[int, str]) -> float:
    """About how many of a row's cells repeat a column's; 0 if that could be chance."""
    indices = list(_beside(header, column))
    heads, corner = [header[index] for index in indices], header.get(column, "")
    below = [other for other in grid.filled_rows[: 3 * len(heads) + 2 * _ROWS_SEARCHED] if other > row]
    if not _can_be_labels(heads[:SAMPLE], corner) or not any(grid.text(other, column) for other in below[:3]):
        return 0
    labels = [text for other in below if (text := grid.text(other, column))]
    matched: float = min(len(heads), len(labels))
    if heads[: len(labels)] != labels[: len(heads)]:
        found = set(places_of(heads[:SAMPLE], labels)) - {None}
        # A little less than a perfect repeat, which wins a tie.
        matched = len(found) * len(heads) / len(heads[:SAMPLE]) - 0.01
    is_gapless = indices[-1] - indices[0] < len(indices)
    if matched < 1.5:
        is_plausible = max(len(heads), len(labels)) <= 2 and is_gapless and not any(map(is_plain_mark, heads))
    else:
        is_plausible = matched > 3.5 or is_gapless or len(indices) > matched + 0.5
    return matched if is_plausible and 2 * matched + 0.1 >= min(len(labels), len(heads)) else 0


def _can_be_labels(heads: list[str], corner: str) -> bool:
    """A row of marks is no header, although its numbers may happen to repeat those of a column."""
    if 2 * len(set(heads)) <= len(heads):
        return False
    numbers = [parse_number(head) for head in heads]
    if None in numbers:
        return True
    return parse_number(corner) is None if corner else not any(0 < (number or 0) < 1 for number in numbers)


def _aligned(grid: Grid, header_row: int, label_column: int, naming: Naming) -> Layout | None:
    header = _beside(grid.texts(header_row), label_column)
    labelled = (row for row in grid.filled_rows if row > header_row and grid.text(row, label_column))
    # A long task list may happen to begin like a small matrix.
    rows = list(islice(labelled, 3 * len(header) + _MOST_STRAYS))
    typed = [grid.text(row, label_column) for row in rows]
    labels, heads = restored(typed), restored(list(header.values()))
    check_side(grid, min(len(labels), len(heads)) - LABEL_COLUMNS)
    leading = labels[: len(heads)]
    if set(heads) != set(leading) and list(map(loose, heads)) == list(map(loose, leading)):
        # The header has lost zeros that the labels kept, and stands in their order.
        heads = leading
    head_of = dict(zip(header, heads, strict=True))
    columns: dict[int, int] = {}
    firsts = {label: place for place, label in reversed(list(enumerate(labels)))}
    distinct = [label if firsts[label] == place else "" for place, label in enumerate(labels)]
    for index, place in zip(header, places_of(heads, distinct), strict=True):
        if place is None or folded(labels[place]) in TOTAL_WORDS:
            continue
        # The estimate `a` must not take the place of the activity `A`.
        if place not in columns or head_of[columns[place]] != labels[place] == head_of[index]:
            columns[place] = index
    if not columns:
        return None
    own = [rows[place] for place in columns], list(columns.values())
    if is_a_column_of_sums(grid, beyond := max(columns.values()) + 1, *own):
        head_of = {index: head for index, head in head_of.items() if index < beyond}
    if max(columns) + 1 < len(rows) and is_a_row_of_sums(grid, rows[max(columns) + 1], *own):
        rows = rows[: max(columns) + 1]
    differing = _differing(grid, rows, labels, head_of, columns, naming)
    # Where the two are alike, one is a slip or a short form of the other.
    alike = {place: index for place, index in differing.items() if are_alike(labels[place], head_of[index])}
    for place, index in alike.items():
        warn(f"{grid.place(header_row, index)}: the column {head_of[index]} is taken for the row {labels[place]}.")
        columns[place], head_of[index] = index, labels[place]
    kept = sorted(columns)
    check_side(grid, len(kept))
    ids, names = ids_and_names([labels[place] for place in kept], [head_of[columns[place]] for place in kept])
    layout = Layout(grid, [rows[k] for k in kept], [columns[k] for k in kept], ids, names, header_row, label_column)
    unmatched = {row: labels[place] for place, row in enumerate(rows) if place not in columns}
    for place, index in differing.items():
        if place not in alike:
            fault = (
                f"the column {head_of.pop(index)} has no row, and the row {unmatched.pop(rows[place])} has no column"
            )
            layout.problems.append(Problem(f"{fault}, {NOT_SQUARE}", grid.place(header_row, index)))
    layout.problems += _stray_columns(layout, head_of, naming)
    layout.problems += islice(_stray_rows(layout, unmatched, labels, bool(layout.problems)), _MOST_STRAYS)
    if mended := [new for old, new in zip(typed, labels, strict=True) if old != new]:
        warn(f"{grid.title}: ids that a spreadsheet had shortened are read as {', '.join(mended)}.")
    return layout


def _differing(
    grid: Grid, rows: list[int], labels: list[str], head_of: dict[int, str], columns: dict[int, int], naming: Naming
) -> dict[int, int]:
    """The rows that match no column, but stand just where a column of marks does that matches no row."""
    offsets = {index - place for place, index in columns.items()}
    if len(offsets) > 1 or len(columns) < 2:
        return {}
    offset, matched, found = offsets.pop(), set(map(labels.__getitem__, columns)), {}
    for index in sorted(set(head_of) - set(columns.values())):
        place, head = index - offset, head_of[index]
        if (
            not 0 <= place < len(rows)
            or {labels[place], head} & matched
            or {folded(labels[place]), folded(head)} & ASIDES
            or labels[place].endswith(":")
        ):
            continue
        adjoins = any(
            abs(rows[other] - rows[place]) <= 2
            for other in (place - 1, place + 1)
            if other in columns or other in found
        )
        cells = (grid.text(rows[other], index) for other in islice(columns, SAMPLE))
        is_known = len(head) > 1 and naming.column(index, head).meaning
        if adjoins and not is_known and all(len(text) < 3 or is_plain_mark(text) for text in cells):
            found[place] = index
    return found


def _stray_columns(layout: Layout, head_of: dict[int, str], naming: Naming) -> Iterator[Problem]:
    """Headers within or beside the matrix that are neither an activity's nor plainly something else."""
    grid, first, last = layout.grid, min(layout.columns), max(layout.columns)
    for index in sorted(set(head_of) - set(layout.columns)):
        head = head_of[index]
        texts = [text for row in layout.rows[:SAMPLE] if not says_nothing(text := grid.text(row, index))]
        has_ticks = bool(texts) and all(is_plain_mark(text) and parse_number(text) is None for text in texts)
        is_free = not (naming.column(index, head).meaning or folded(head) in ASIDES)
        is_aside = (
            not is_free
            or suggested_by(head) in ("duration", "time", *ESTIMATES)
            or (len(head) == 1 and head.islower() and layout.holds_amounts(index))
            or (looks_like_a_note(head) and not has_ticks)
            or layout.repeats_labels(index)
        )
        adjoins = all(step in head_of for step in (range(index, first) if index < first else range(last, index)))
        is_at_the_side = index < first or sum(not is_figure(text) for text in texts) == len(layout.rows[:SAMPLE])
        holds_labels = is_at_the_side and len(head) > 2 and grid.text(layout.rows[0], index) and not has_ticks
        is_one_more = index in (first - 1, last + 1) and is_free and _is_like_the_others(layout, index)
        if first < index < last or is_one_more or (adjoins and not is_aside and not holds_labels):
            fault = "is repeated" if list(head_of.values()).count(head) > 1 else "has no row"
            yield Problem(f"the column {head} {fault}, {NOT_SQUARE}", grid.place(layout.header_row or 0, index))


def _is_like_the_others(layout: Layout, column: int) -> bool:
    """Whether a column is headed or marked as those of the activities are."""
    grid, top = layout.grid, layout.header_row or 0
    heads = {form_of(grid.text(top, index)) for index in (column, *layout.columns[:SAMPLE])}
    if len(heads) == 1:
        return True
    own = {text for text in layout.texts(column) if not says_nothing(text)} - {"0"}
    cells = zip(layout.rows[:SAMPLE], layout.columns, strict=False)
    marks = {grid.text(row, index) for row, diagonal in cells for index in layout.columns[:SAMPLE] if index != diagonal}
    is_sparse = any(says_nothing(text) or text == "0" for text in layout.texts(column))
    return bool(own) and own <= marks and is_sparse


def _stray_rows(layout: Layout, unmatched: dict[int, str], labels: list[str], is_faulty: bool) -> Iterator[Problem]:
    """Labels that are neither an activity's nor a heading, a total or a note."""
    grid, first, last = layout.grid, min(layout.columns), max(layout.columns)
    filled, longest = set(grid.filled_rows), max(map(len, layout.ids))
    gap = next(row for row in range(layout.rows[-1], len(grid.rows) + 1) if row not in filled)
    for row, label in unmatched.items():
        has_marks = any(first <= index <= last and not says_nothing(text) for index, text in grid.texts(row).items())
        is_heading = (
            row < layout.rows[-1]
            and not is_faulty
            and (len(label) > longest + 3 or (label.isupper() and len(label) > 3))
        )
        is_remark = not has_marks and (is_heading or looks_like_a_note(label))
        if row < gap and not is_remark and folded(label) not in ASIDES:
            fault = "is a duplicate" if labels.count(label) > 1 else "has no column"
            yield Problem(f"the row {label} {fault}, {NOT_SQUARE}", layout.row_place(row))
