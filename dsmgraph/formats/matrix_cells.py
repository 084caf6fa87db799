"""From a matrix's place in a grid to its cells, its activities, and their match with the project's."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import compress, pairwise
from operator import not_
from typing import Any

from dsmgraph.formats.builder import Builder
from dsmgraph.formats.headers import ACTIVITY_COLUMNS
from dsmgraph.formats.labels import split_label
from dsmgraph.formats.matrix_layout import Layout
from dsmgraph.formats.table import Column, Table
from dsmgraph.formats.task_list import add_task_list
from dsmgraph.project.attributes import add_note, add_warning
from dsmgraph.project.cells import parse_number, says_nothing
from dsmgraph.project.errors import InputError, Problem
from dsmgraph.project.marks import Matrix
from dsmgraph.project.wording import listing

_USUAL_BLANKS = frozenset(["", " ", "0", "0.0", 0])


def read_matrix(builder: Builder, layout: Layout, part: str, may_be_partial: bool) -> dict[str, Matrix]:
    """The matrix as `part`; or RP and RI if each activity has two rows. The first matrix may name the activities."""
    grid = layout.grid
    ids = _matched(builder, layout, may_be_partial) if builder.graph else _add_activities(builder, layout)
    for warning in layout.warnings:
        add_warning(builder.graph, warning)
    own, low, high = set(layout.rows), min(layout.columns), max(layout.columns)
    marked = [
        row
        for row in grid.filled_rows
        if layout.rows[0] < row <= layout.rows[-1] + 1 and row not in own
        if any(low <= column <= high and not says_nothing(text) for column, text in grid.texts(row).items())
    ]
    in_pairs = len(own) > 1 and all(after - before == 2 for before, after in pairwise(layout.rows))
    if marked and in_pairs and part in ("dsm", "RP"):
        add_note(
            builder.graph,
            f"{grid.title}: each element has two rows, read as likelihood (RP) and impact (RI).",
        )
        return {"RP": _cells(layout, ids, 0), "RI": _cells(layout, ids, 1)}
    if stray := [
        row
        for row in marked
        if row < layout.rows[-1] and not grid.text(row, max(layout.label_column or 0, 0))
    ]:
        raise InputError(
            Problem("this row has marks and no label. Label it, or clear it.", grid.place(row))
            for row in stray
        )
    unheaded = sorted(
        set(range(low, high + 2))
        - set(layout.columns)
        - set(grid.texts(layout.header_row or layout.rows[0]) if layout.header_row is not None else ())
    )
    for column in unheaded:
        filled = [row for row in layout.rows if not says_nothing(grid.cell(row, column))]
        repeats_labels = len(filled) == len(own) and all(
            grid.text(row, column) == key for row, key in zip(filled, layout.ids, strict=True)
        )
        if filled and not repeats_labels and (column < high or len(grid.text(filled[0], column)) < 6):
            raise InputError(
                Problem(
                    "this mark is under no label, so the matrix is not square. Move it, or clear it.",
                    grid.place(filled[0], column),
                )
            )
    return {part: _cells(layout, ids, 0)}


def _cells(layout: Layout, ids: list[Hashable], offset: int) -> Matrix:
    grid = layout.grid
    low, high = min(layout.columns), max(layout.columns) + 1
    owners = [-1] * (high - low)
    for place, column in enumerate(layout.columns):
        owners[column - low] = place
    rows: list[int] = []
    columns: list[int] = []
    cells: list[Any] = []
    diagonal = []
    gaps = [index for index, owner in enumerate(owners) if owner < 0]
    for place, row in enumerate(layout.rows):
        line = grid.rows[row + offset][low:high] if row + offset < len(grid.rows) else []
        line += [""] * (high - low - len(line))
        diagonal.append(line[layout.columns[place] - low])
        for index in (layout.columns[place] - low, *gaps):
            line[index] = ""
        # Empty text is false, which is the quickest test. Zeros written out need the slower one.
        filled = (
            list(map(not_, map(_USUAL_BLANKS.__contains__, line)))
            if line.count("") < len(line) // 2
            else line
        )
        columns += compress(owners, filled)
        cells += compress(line, filled)
        rows += [place] * (len(cells) - len(rows))

    def place_of(row: int, column: int) -> str:
        return grid.place(layout.rows[row] + offset, layout.columns[column])

    title = f"{grid.title}, {layout.extent}" + ", second rows" * offset
    return Matrix(title, ids, rows, columns, cells, diagonal, place_of, grid.decimal)


def _side_columns(builder: Builder, layout: Layout) -> Iterator[Column]:
    """The columns beside the matrix that say something about its activities."""
    grid, naming = layout.grid, builder.naming(ACTIVITY_COLUMNS)
    header = {} if layout.header_row is None else grid.texts(layout.header_row)
    for index in sorted({*range(min(layout.columns)), *header} - set(layout.columns)):
        column = naming.column(index, header.get(index, ""))
        is_used = any(grid.text(row, index) for row in layout.rows) and (
            index < layout.columns[0] or column.meaning
        )
        if is_used and index != layout.label_column:
            yield replace(column, meaning="name") if column.meaning == "activity" else column


def _add_activities(builder: Builder, layout: Layout) -> list[Hashable]:
    grid, columns = layout.grid, list(_side_columns(builder, layout))
    ids: list[Hashable] = list(layout.ids)
    names = layout.names

    def texts(column: Column) -> list[str]:
        return [grid.text(row, column.index) for row in layout.rows]

    own_ids = next((texts(column) for column in columns if column.meaning == "id"), [])
    labels_are_names = any(parse_number(label) is None for label in layout.ids) and not names
    if (
        labels_are_names
        and len(set(own_ids) - {""}) == len(ids)
        and sum(map(len, own_ids)) < sum(map(len, layout.ids))
        and not builder.is_own_format
    ):
        ids, names = list(own_ids), layout.ids
    wordy = [
        c for c in columns if not c.meaning and all(text and parse_number(text) is None for text in texts(c))
    ]
    if not names and wordy and all(column.meaning != "name" for column in columns):
        longest = max(wordy, key=lambda column: (len(set(texts(column))), sum(map(len, texts(column)))))
        names = texts(longest)
        columns.remove(longest)
    kept = list(
        {c.meaning or c.header: c for c in reversed(columns) if c.header and c.meaning != "id"}.values()
    )[::-1]
    builder.graph.add_nodes_from(ids)
    for key, name in zip(ids, names, strict=False):
        if name:
            builder.graph.nodes[key]["name"] = name
    if kept:
        add_task_list(builder, Table(grid, layout.header_row or 0, kept, layout.rows), ids)
    return ids


def _matched(builder: Builder, layout: Layout, may_be_partial: bool) -> list[Hashable]:
    """The project's activity for each row, by id or by name."""
    grid, graph = layout.grid, builder.graph
    by_id, by_name = builder.lookups()
    if layout.label_column is None and list(map(str, graph)) != layout.ids:
        raise grid.error(
            "the matrix has no labels, so it cannot be matched to the activities. Label its rows and columns."
        )
    sides = [
        [grid.text(row, column.index) for row in layout.rows] for column in _side_columns(builder, layout)
    ]
    parts = [list(side) for side in zip(*map(split_label, layout.ids), strict=True)]
    wholes = (
        [[grid.text(row, layout.label_column) for row in layout.rows]]
        if (layout.label_column or 0) >= 0 and layout.label_column is not None
        else []
    )
    readings = [layout.ids, *wholes, *parts, *filter(None, [layout.names]), *sides]

    def best(lookup: Any) -> list[Hashable]:
        found = ([lookup.get(text) if text else None for text in reading] for reading in readings)
        return max(found, key=lambda keys: len(set(keys) - {None}))

    ids, named = best(by_id), best(by_name)
    if (
        None not in ids
        and None not in named
        and ids != named
        and set(ids) == set(named)
        and any(by_name.get(label) is None for label in layout.ids)
    ):
        place = next(place for place, key in enumerate(ids) if key != named[place])
        message = f"its id is that of {ids[place]} and its name that of {named[place]}. Make them agree with the activities."
        raise InputError(Problem(message, grid.place(layout.rows[place])))
    ids = max(ids, named, key=lambda keys: len(set(keys) - {None}))
    problems = []
    seen: set[Hashable] = set()
    for row, label, key in zip(layout.rows, layout.ids, ids, strict=True):
        if key is None or key in seen:
            fault = (
                "is not among the activities. Correct it, or add the activity"
                if key is None
                else f"is {key} again. Remove one"
            )
            problems.append(Problem(f"{label} {fault}.", grid.place(row, max(layout.label_column or 0, 0))))
        seen.add(key)
    if not may_be_partial and (missing := [key for key in graph if key not in seen]):
        problems.append(
            Problem(
                f"it has no row and column for {listing(missing)}. Add them, even if they stay empty.",
                grid.title,
            )
        )
    if problems:
        raise InputError(problems)
    return ids
