"""Finding the header of a table, on one row or two."""

from __future__ import annotations

from itertools import islice, pairwise

from dsmgraph.common.cell_values import folded, parse_number
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.cells.values import from_cell
from dsmgraph.formats.tables.columns import Column, Naming
from dsmgraph.formats.tables.time_units import span_in, unit_in

_ROWS_SEARCHED, _ROWS_COMPARED, _WIDEST_HEADER, _NARROW = 40, 10, 500, 20
_LABELS = ("id", "activity", "name", "source", "resource")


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
