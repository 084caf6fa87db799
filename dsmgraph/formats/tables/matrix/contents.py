"""From a matrix's place in a grid to its cells, its activities, and their match with the project's."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import compress, pairwise, repeat
from operator import ne
from typing import Any

import numpy as np

from dsmgraph.common.cell_values import folded, parse_number, says_nothing
from dsmgraph.common.errors import InputError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import Column, Table
from dsmgraph.formats.tables.labels import are_alike, split_label
from dsmgraph.formats.tables.matrix.layout import ASIDES, Layout
from dsmgraph.formats.tables.matrix.totals import is_a_column_of_sums
from dsmgraph.formats.tables.synonyms import ACTIVITY_COLUMNS, TIMES, suggested_by
from dsmgraph.formats.tables.task_list.activities import add_task_list
from dsmgraph.formats.tables.task_list.duration_columns import DurationSearch
from dsmgraph.formats.tables.task_list.evidence import Evidence
from dsmgraph.formats.tables.task_list.search import unclear
from dsmgraph.project.attributes import add_note
from dsmgraph.project.dsm_marks import Matrix, is_plain_mark

_ZEROS, _PROBED, _SPARED, _FEW = ("0", "0.0", "-", " "), 8, 100, 3


def read_matrix(builder: Builder, layout: Layout, part: str, may_be_partial: bool) -> dict[str, Matrix]:
    """The matrix as `part`; or RP and RI if each activity has two rows. The first matrix may name the activities."""
    grid = layout.grid
    ids = _matched(builder, layout, may_be_partial) if builder.graph else _add_activities(builder, layout)
    marked = _other_marked_rows(layout)
    in_pairs = len(layout.rows) > 1 and all(after - before == 2 for before, after in pairwise(layout.rows))
    if marked and in_pairs and part in ("dsm", "RP"):
        add_note(builder.graph, f"{grid.title}: each element has two rows, read as likelihood (RP) and impact (RI).")
        return {"RP": _cells(layout, ids, 0), "RI": _cells(layout, ids, 1)}
    if problems := list(_stray_marks(layout, marked)):
        raise InputError(problems)
    return {part: _cells(layout, ids, 0)}


def has_durations(layout: Layout) -> bool:
    """Whether its diagonal holds numbers that are neither ornaments nor indices."""
    numbers = [parse_number(layout.grid.cell(*cell)) for cell in zip(layout.rows, layout.columns, strict=True)]
    are_plain = all(number in (None, -1, 0, 1, place, place + 1) for place, number in enumerate(numbers))
    return not are_plain and not layout.are_labels(layout.diagonal())


def _other_marked_rows(layout: Layout) -> list[int]:
    """Rows within or just under the matrix that have marks and no label."""
    grid, low, high = layout.grid, min(layout.columns), max(layout.columns)
    others = set(range(layout.rows[0], min(layout.rows[-1] + 2, len(grid.rows)))) - set(layout.rows)
    return [
        row
        for row in sorted(others)
        if not all(map(says_nothing, grid.rows[row][low : high + 1]))
        and (layout.label_column is None or not grid.text(row, layout.label_column))
    ]


def _stray_marks(layout: Layout, marked_rows: list[int]) -> Iterator[Problem]:
    grid, high = layout.grid, max(layout.columns)
    for row in marked_rows:
        if row < layout.rows[-1]:
            yield Problem("this row has marks and no label. Label it, or clear it.", grid.place(row))
    headed = {} if layout.header_row is None else grid.texts(layout.header_row)
    for column in sorted(set(range(min(layout.columns), high + 2)) - {*layout.columns, *headed, layout.label_column}):
        # Just past the matrix, remarks are common.
        for row, text in () if layout.repeats_labels(column) else zip(layout.rows, layout.texts(column), strict=True):
            if not says_nothing(text) and (column < high or is_plain_mark(text)):
                yield Problem("this mark is under no label. Move it, or clear it.", grid.place(row, column))
                break


def _cells(layout: Layout, ids: list[Hashable], offset: int) -> Matrix:
    grid = layout.grid
    low, high = min(layout.columns), max(layout.columns) + 1
    owners = np.full(high - low, -1)
    owners[np.array(layout.columns) - low] = np.arange(len(ids))
    every, gaps = list(range(high - low)), np.flatnonzero(owners < 0).tolist()
    filled: list[int] = []
    cells: list[Any] = []
    counts, diagonal = [], []
    for place, row in enumerate(layout.rows):
        line = grid.rows[row + offset][low:high] if row + offset < len(grid.rows) else []
        line += [""] * (high - low - len(line))
        diagonal.append(line[layout.columns[place] - low])
        for index in (layout.columns[place] - low, *gaps):
            line[index] = ""
        # Empty text is false, which is the quickest test. Zeros that are written out need another.
        zeros = [zero for zero in _ZEROS if zero in line[:_PROBED]]
        own = list(compress(every, map(ne, line, repeat(zeros[0])) if zeros else line))
        filled += own
        cells += map(line.__getitem__, own)
        counts.append(len(own))
    rows, columns = np.repeat(np.arange(len(ids)), counts), owners[np.fromiter(filled, np.int64, len(filled))]

    def place_of(row: int, column: int) -> str:
        return grid.place(layout.rows[row] + offset, layout.columns[column])

    if not offset and layout.are_labels(layout.diagonal()):
        diagonal = list(ids)
    title = f"{grid.title}, {layout.extent}" + (", second rows" if offset else "")
    return Matrix(title, ids, rows, columns, cells, diagonal, place_of, grid.decimal)


def _side_columns(builder: Builder, layout: Layout) -> Iterator[Column]:
    """The columns beside the matrix that say something about its activities."""
    grid, naming = layout.grid, builder.naming(ACTIVITY_COLUMNS)
    header = {} if layout.header_row is None else grid.texts(layout.header_row)
    has_sums = is_a_column_of_sums(grid, max(layout.columns) + 1, layout.rows, layout.columns)
    for index in sorted({*range(min(layout.columns)), *header} - set(layout.columns)):
        column = naming.column(index, header.get(index, ""))
        is_known = column.meaning or suggested_by(column.header) in (*TIMES, "time")
        is_known = is_known or (folded(column.header) not in ASIDES and not has_sums and layout.holds_amounts(index))
        is_used = any(grid.text(row, index) for row in layout.rows) and (index < layout.columns[0] or is_known)
        if is_used and index != layout.label_column and not layout.repeats_labels(index):
            yield replace(column, meaning="name") if column.meaning == "activity" else column


def _add_activities(builder: Builder, layout: Layout) -> list[Hashable]:
    grid, columns = layout.grid, list(_side_columns(builder, layout))
    ids: list[Hashable] = list(layout.ids)
    names = layout.names

    def texts(column: Column) -> list[str]:
        return layout.texts(column.index)

    own_ids = next((texts(column) for column in columns if column.meaning == "id"), [])
    labels_are_names = any(parse_number(label) is None for label in layout.ids) and not names
    if (
        labels_are_names
        and len(set(own_ids) - {""}) == len(ids)
        and sum(map(len, own_ids)) < sum(map(len, layout.ids))
        and not builder.is_own_format
    ):
        ids, names = list(own_ids), layout.ids
    wordy = [c for c in columns if not c.meaning and all(text and parse_number(text) is None for text in texts(c))]
    if not names and wordy and all(column.meaning != "name" for column in columns):
        longest = max(wordy, key=lambda column: (len(set(texts(column))), sum(map(len, texts(column)))))
        names = texts(longest)
        columns.remove(longest)
    kept = list({c.meaning or c.header: c for c in reversed(columns) if c.header and c.meaning != "id"}.values())[::-1]
    builder.graph.add_nodes_from(ids)
    for key, name in zip(ids, names, strict=False):
        if name:
            builder.graph.nodes[key]["name"] = name
    if kept:
        table = Table(grid, layout.header_row or 0, kept, layout.rows)
        if not builder.is_own_format:
            _find_durations(builder, table, layout)
        add_task_list(builder, table, ids)
    return ids


def _find_durations(builder: Builder, table: Table, layout: Layout) -> None:
    """Among the columns beside a matrix, as in any task list."""
    kept = {column.index for column in table.columns}
    # The totals and the repeated labels at the right were passed over with good reason.
    spared = {layout.label_column, *range(min(layout.columns), max(*kept, *layout.columns) + _SPARED)} - kept
    spared |= {index for index in range(min(layout.columns)) if index not in kept and _are_numbered(layout, index)}
    search = DurationSearch(Evidence(table, builder.naming(ACTIVITY_COLUMNS), spared))
    search.by_header()
    search.by_content(is_wanted=not has_durations(layout))
    if search.doubts:
        raise InputError(unclear(table, search.doubts, search.rivals))


def _are_numbered(layout: Layout, column: int) -> bool:
    """Whether its cells are an even count in any order, as the ids of a sequenced matrix are."""
    numbers = sorted(number for number in map(parse_number, layout.texts(column)) if number is not None)
    steps = {after - before for before, after in pairwise(numbers)}
    return len(numbers) == len(layout.rows) > _FEW and len(steps) == 1 and 0 not in steps


def _matched(builder: Builder, layout: Layout, may_be_partial: bool) -> list[Hashable]:
    """The project's activity for each row."""
    grid, graph = layout.grid, builder.graph
    if not layout.has_labels and list(map(str, graph)) != layout.ids:
        raise grid.error("the matrix has no labels, so it cannot be matched to the activities. Add them.")
    ids = _best_match(builder, layout)
    problems = []
    seen: set[Hashable] = set()
    for row, label, key in zip(layout.rows, layout.ids, ids, strict=True):
        if key is None:
            problems.append(
                Problem(f"{label} is not among the activities. Correct it, or add it.", layout.row_place(row))
            )
        elif key in seen:
            problems.append(Problem(f"{label} is {key} again. Remove one of them.", layout.row_place(row)))
        seen.add(key)
    if not may_be_partial and (missing := [key for key in graph if key not in seen]):
        message = f"it has no row and column for {listing(missing)}. Add them, even if they stay empty."
        problems.append(Problem(message, grid.title))
    if problems:
        raise InputError(problems)
    _warn_of_other_names(builder, layout, ids)
    return ids


def _warn_of_other_names(builder: Builder, layout: Layout, ids: list[Hashable]) -> None:
    """Ids that match under other names are the sign of a matrix that is left over from another project."""
    column = next((column for column in _side_columns(builder, layout) if column.meaning == "name"), None)
    names = layout.names or [layout.grid.text(row, column.index) for row in layout.rows if column]
    renamed = [
        f"{key} is {name} and not {own}"
        for key, name in zip(ids, names, strict=False)
        if name and (own := builder.graph.nodes[key].get("name")) and not are_alike(name, str(own))
    ]
    if renamed:
        warn(
            f"{layout.grid.title} is matched by id, but there {listing(renamed, 3, '; ')}. "
            "Check that its cells are meant for these activities.",
        )


def _best_match(builder: Builder, layout: Layout) -> list[Hashable]:
    """Try each column of labels, and each half of the labels, against the ids and against the names."""
    indices = [layout.label_column, *(column.index for column in _side_columns(builder, layout))]
    columns = [[layout.grid.text(row, index) for row in layout.rows] for index in indices if index is not None]
    halves = zip(*map(split_label, layout.ids), strict=True)
    readings = [layout.ids, *columns, *halves, *filter(None, [layout.names])]

    def found(keys: list[Hashable]) -> int:
        return len(set(keys) - {None})

    by_id, by_name = builder.lookups()
    ids, named = (max((list(map(lookup.get, texts)) for texts in readings), key=found) for lookup in (by_id, by_name))
    are_both_whole = found(ids) == found(named) == len(ids)
    if are_both_whole and ids != named and None in map(by_name.get, layout.ids):
        row, key, other = next(triple for triple in zip(layout.rows, ids, named, strict=True) if triple[1] != triple[2])
        message = f"its id is that of {key} and its name that of {other}. Make them agree with the activities."
        raise InputError(Problem(message, layout.grid.place(row)))
    return max(ids, named, key=found)
