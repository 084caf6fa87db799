"""Where the header of a task list may be."""

from __future__ import annotations

from collections.abc import Iterator

from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.tables.blocks import form_of, is_figure
from dsmgraph.formats.tables.columns import Column, Naming
from dsmgraph.formats.tables.header_place import is_amid_its_like
from dsmgraph.formats.tables.headers import find_header, header_in, known_headers
from dsmgraph.formats.tables.synonyms import LISTS, suggested_by
from dsmgraph.formats.tables.task_list.time_scale import scale_in

_ROWS_SEARCHED, _WIDEST, _SURE_HEADER, _MANY_ROWS = 40, 200, 3, 6
Header = tuple[int, int, list[Column]]


def headers_of(block: Grid, naming: Naming, *, is_exact: bool) -> Iterator[Header]:
    """Where the header may be: at the known words, at the first row of any words, or nowhere."""
    if known := find_header(block, naming):
        yield known
        known = None if not is_exact and is_amid_its_like(block, known[0]) else known
    if is_exact or (known and known_headers(known[2]) >= _SURE_HEADER):
        return
    rows = {row: texts for row in block.filled_rows[:_ROWS_SEARCHED] if len(texts := block.texts(row)) > 1}
    widths = sorted(map(len, rows.values()))
    if not rows or widths[-1] > _WIDEST:
        return
    wide = [row for row, texts in rows.items() if 3 * len(texts) >= 2 * widths[len(widths) // 2]]
    worded = [row for row in wide if _is_worded(rows[row])]
    # A header may go on as the scale of a chart.
    widest = [max(rows, key=lambda row: len(rows[row]))]
    scaled = [row for row in widest if row not in worded and _is_worded(_without_scale(rows[row]), is_wholly=True)]
    for row in (row for row in (*scaled, *worded[:3]) if not (known and _stands_under(block, known, row))):
        if (not known or (row, row) != known[:2]) and not _is_of_a_series(rows[row], rows.get(row + 1, {})):
            yield row, row, header_in(block, naming, row)
    used = sorted({index for texts in rows.values() for index in texts})
    # One of the rows may be the scale of a chart.
    lacking = {index: sum(not is_figure(rows[row].get(index, "")) for row in wide[1:]) for index in used}
    figures = [index for index in used if lacking[index] <= (len(wide) > _MANY_ROWS)]
    # A program's input may begin with a line of counts.
    full = next(row for row in wide if len(rows[row]) >= widths[len(widths) // 2])
    has_counts = len(widths) > 2 and widths[1] == widths[-1] and all(map(is_figure, rows[min(rows)].values()))
    for first in (
        dict.fromkeys((min(rows), full if has_counts else wide[0])) if not known or known_headers(known[2]) <= 1 else ()
    ):
        # A word over a column of numbers is a header.
        if all(is_figure(rows[first].get(index, "0")) for index in figures) and not _are_headers(rows[first]):
            yield first, first - 1, [naming.column(index, Column.unheaded(index).header) for index in used]


def _stands_under(block: Grid, header: Header, row: int) -> bool:
    """Whether a row is one of those under a header of ids and links, which is too sure to look any further."""
    first, last, columns = header
    is_sure = known_headers(columns) >= 2 and any(column.meaning in LISTS for column in columns)
    own = block.texts(first).keys() | block.texts(last).keys()
    rows = map(block.texts, range(last, row + 1))
    return is_sure and row > last and all(texts and texts.keys() <= own for texts in rows)


def _is_worded(texts: dict[int, str], *, is_wholly: bool = False) -> bool:
    figures = sum(map(is_figure, texts.values()))
    return len(texts) > 2 and not figures if is_wholly else 3 * figures <= len(texts) - 2


def _without_scale(texts: dict[int, str]) -> dict[int, str]:
    scale = set(scale_in(texts))
    return {index: text for index, text in texts.items() if index not in scale}


def _are_headers(texts: dict[int, str]) -> bool:
    """Words that suggest several different columns are no activity."""
    meanings = set(map(suggested_by, texts.values())) - {None}
    return heads_dates(texts) or (len(meanings) > _SURE_HEADER and not any(map(is_figure, texts.values())))


def heads_dates(texts: dict[int, str]) -> bool:
    return {"start", "finish"} <= set(map(suggested_by, texts.values())) and not any(map(is_figure, texts.values()))


def _is_of_a_series(texts: dict[int, str], below: dict[int, str]) -> bool:
    """A row that has `T-1` over `T-2` is no header, nor one with its one figure where the next has it.

    Several bare numbers may head a chart's columns.
    """
    figures = [[index for index, text in row.items() if is_figure(text)] for row in (texts, below)]
    if figures[0] == figures[1] and len(figures[0]) == 1:
        return True
    coded = ((text, below.get(index, "")) for index, text in texts.items() if not text.isdecimal())
    return any("0" in form_of(text) and form_of(text) == form_of(under) for text, under in coded)
