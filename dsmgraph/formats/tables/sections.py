"""A task list in several sections, each with a header: side by side to save paper, or one for each phase."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, islice, pairwise, takewhile

from dsmgraph.common.advice import argument
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Grid, Origin
from dsmgraph.formats.cells.rearranged import rearranged
from dsmgraph.formats.tables.blocks import blocks_of, goes_on_with_others, is_figure, runs_of
from dsmgraph.formats.tables.columns import Naming
from dsmgraph.formats.tables.link_ends import OF_ACTIVITIES
from dsmgraph.formats.tables.synonyms import simplified, suggested_by

_ROWS_SEARCHED, _ROWS_COMPARED, _WIDEST, _LABEL_COLUMNS, _LONGEST_CODE = 12, 200, 64, 2, 2
_Header = dict[int, str]
_Columns = dict[int, int]
"""From a column of the joined table to the section's own."""


def with_sections_joined(grid: Grid, naming: Naming) -> Grid:
    """The sheet with all its sections under the first header, and a warning; the same sheet if it has none."""
    rows = {row: texts for row in grid.filled_rows[:_ROWS_SEARCHED] if _may_be_a_header(texts := grid.texts(row))}
    widest = max(map(len, rows.values()), default=0)
    for top in (row for row, texts in rows.items() if 2 * len(texts) > widest):
        if joined := _side_by_side(grid, top) or _one_under_another(grid, top, naming):
            return joined
    return grid


def _may_be_a_header(texts: _Header) -> bool:
    """A row of marks has no words, and most rows of data have a figure."""
    if not 1 < len(texts) <= _WIDEST or any(map(is_figure, texts.values())):
        return False
    return any(len(text) > _LONGEST_CODE or not text.isascii() for text in texts.values())


def _side_by_side(grid: Grid, top: int) -> Grid | None:
    indices, keys = list(grid.texts(top)), list(map(simplified, grid.texts(top).values()))
    width = len(set(keys))
    if not 1 < width < len(keys) or keys != keys[:width] * (len(keys) // width):
        return None
    starts, size = indices[::width], indices[width - 1] + 1 - indices[0]
    if indices != [start + index - starts[0] for start in starts for index in indices[:width]]:
        return None
    block = next(own for own in blocks_of(grid) if top in own.filled_rows)
    runs = runs_of([row for row in block.filled_rows if row > top])
    while runs and all(max(grid.texts(row)) < starts[1] for row in runs[-1]):
        runs.pop()
    body = list(chain(*runs))
    sections = [{starts[0] + step: start + step for step in range(size)} for start in starts]
    rows = [[row for row in body if not grid.texts(row).keys().isdisjoint(own.values())] for own in sections]
    first, *others = (_texts(grid, own, columns) for columns, own in zip(sections, rows, strict=True))
    if not others[0] or not all(goes_on_with_others(first, own) for own in others if own):
        return None
    if not _hold_all(grid, body, chain(*(own.values() for own in sections))):
        return None
    origins: list[Origin] = [*((row, None) for row in range(top)), (top, sections[0])]
    origins += [(row, columns) for columns, own in zip(sections, rows, strict=True) for row in own]
    origins += [(row, None) for row in range(body[-1] + 1, len(grid.rows))]
    _warn_of_joining(grid, [grid.address(top, start) for start in starts[1:]])
    return rearranged(grid, origins)


def _one_under_another(grid: Grid, top: int, naming: Naming) -> Grid | None:
    first, known = grid.texts(top), set(grid.rows[top]) - {""}
    if not _heads_figures(grid, top):
        return None
    alike = (row for row in grid.filled_rows if not known.isdisjoint(grid.rows[row]) and row > top)
    heads = [row for row in alike if len(known.intersection(grid.rows[row])) > 1 and _heads_figures(grid, row)]
    # A header that is only repeated is passed over as the table is read.
    if all(grid.texts(row) == first for row in heads):
        return None
    ends = sorted({*heads, *(block.filled_rows[-1] + 1 for block in blocks_of(grid) if block.filled_rows)})
    extents = {row: range(row + 1, end) for row, end in pairwise([top, *(e for e in ends if e > top)])}
    if not _hold_all(grid, extents[top], first):
        return None
    header, before = dict(first), _texts(grid, extents[top], {index: index for index in first})
    origins: list[Origin] = [(row, None) for row in range(len(grid.rows))]
    joined = []
    for row in heads:
        own, rows = grid.texts(row), extents[row]
        if not (columns := _matched(first, header, own, naming)) or not _hold_all(grid, rows, own):
            continue
        if goes_on_with_others(before, _texts(grid, rows, columns)):
            joined.append(row)
            header = {index: own[old] for index, old in columns.items()} | header
            origins[row : rows.stop] = [(old, columns) for old in range(row, rows.stop)]
    if all(grid.texts(row) == first for row in joined):
        return None
    _warn_of_joining(grid, [grid.address(row, min(grid.texts(row))) for row in joined])
    cells = [header.get(index, "") for index in range(max(header) + 1)]
    return rearranged(grid, origins).with_rows(dict.fromkeys([top, *joined], cells))


def _heads_figures(grid: Grid, row: int) -> bool:
    """In a list of links, or one with no times, each row is only words."""
    header, above = grid.texts(row), grid.texts(row - 1) if row else {}
    if not _may_be_a_header(header) or (above.keys() == header.keys() and _may_be_a_header(above)):
        return False
    below = takewhile(grid.texts, range(row + 1, min(row + _ROWS_SEARCHED, len(grid.rows))))
    return any(is_figure(grid.text(own, index)) for own in below for index in header)


def _matched(first: _Header, whole: _Header, own: _Header, naming: Naming) -> _Columns | None:
    """Another section has the same times, and all the first one's headers or only such. Other tables do not."""
    differing = [index for index in first | own if first.get(index) != own.get(index)]
    if len(differing) == 1 and first.keys() == own.keys() and differing[0] in list(first)[:_LABEL_COLUMNS]:
        # Each may have its phase's name over its activities.
        names = first[differing[0]], own[differing[0]]
        is_known = any(naming.column(0, name).meaning or suggested_by(name) in OF_ACTIVITIES for name in names)
        return None if is_known else {index: index for index in own}
    ours, theirs = (set(map(simplified, header.values())) for header in (first, own))
    odd = (text for text in (*first.values(), *own.values()) if simplified(text) in ours ^ theirs)
    are_nested = len(theirs) == len(own) and (ours <= theirs or theirs <= ours)
    if not are_nested or any(suggested_by(text) in OF_ACTIVITIES for text in odd):
        return None
    places = {simplified(text): index for index, text in whole.items()}
    return {places.setdefault(simplified(text), max(places.values()) + 1): index for index, text in own.items()}


def _texts(grid: Grid, rows: Iterable[int], columns: _Columns) -> list[_Header]:
    """A section's first rows, up to any blank, in the columns of the joined table."""
    filled = [row for row in islice(rows, _ROWS_COMPARED) if grid.texts(row)]
    own = map(grid.texts, next(iter(runs_of(filled)), []))
    return [{index: texts[old] for index, old in sorted(columns.items()) if old in texts} for texts in own]


def _hold_all(grid: Grid, rows: Iterable[int], columns: Iterable[int]) -> bool:
    """A cell under no header would be lost."""
    own = set(columns)
    return all(grid.texts(row).keys() <= own for row in rows)


def _warn_of_joining(grid: Grid, headers: list[str]) -> None:
    warn(
        f"{grid.title}: the table goes on under the header at {listing(headers, 5)}, and is read as one. "
        f"To read a part, use {argument('cell_range')}."
    )
