"""What suggests the outline of a task list: levels, numbers, indents and other marks."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import networkx as nx

from dsmgraph.common.cell_values import text_of
from dsmgraph.formats.tables.columns import Column, Table
from dsmgraph.formats.tables.labels import Lookup
from dsmgraph.formats.tables.languages import OUTLINE_NUMBERS, SUMMARY_WORDS
from dsmgraph.formats.tables.synonyms import ACTIVITY_COLUMNS, TIMES, simplified, suggested_by
from dsmgraph.formats.tables.task_list.row_kinds import rows_of_kind

_LONGEST_ACRONYM = 3
_NUMBERED = re.compile(r"[^\W_]+(?:[._/-][^\W_]+)*\.?")
_LAST_LEVEL = re.compile(r"(?:^|[._/-])[^._/-]*$")
_CODE_NUMBER = re.compile(r"[0-9]{2,8}")
_INDENT = re.compile(r"^(?:\s|[-–•·*>└├│─↳]{1,9}(?=\s))+")
_LEADING_NUMBER = re.compile(r"(\d[\d.]*)\)?\s.*")
_PHASE = re.compile(r"(?i)\W*(?:phase|fase|stage|etapa|étape|этап)\s*(?:\d|[IVX]+\b)")
Parents = list[int | None]
"""For each row, the place of the row that it stands under."""


@dataclass(frozen=True)
class Sign:
    column: Column
    parents: Parents
    weight: Literal["certain", "likely", "faint"]
    """A likely sign holds unless the durations or links speak against it, and a faint one only if they prove it."""


def days_of(graph: nx.DiGraph, key: Hashable) -> float | None:
    data = graph.nodes[key]
    return next((data[time] for time in ("duration", "most_likely", *TIMES) if time in data), None)


def first_row_spans_all(table: Table) -> bool:
    """MS Project gives its project summary the number 0."""
    columns = map(table.find, ("outline_level", "name", "activity", "wbs"))
    for column in filter(None, columns):
        depths = _indents(table, column) if column.meaning in ("name", "activity") else []
        if (len(depths) > 1 and depths[0] < min(depths[1:])) or table.grid.text(table.rows[0], column.index) == "0":
            return True
    return False


def outline_signs(
    table: Table, ids: Sequence[Hashable], graph: nx.DiGraph, named: str | None, linked: set[Hashable]
) -> Iterator[Sign]:
    """What suggests an outline, with the surest first."""
    if named is not None:
        for column in (column for column in table.columns if column.is_called(named)):
            ways = (
                _by_number(table, column),
                _by_round_number(table, column),
                _by_level(table, column),
                _by_depth(_indents(table, column)),
                _by_word(table, column),
                _by_group(table),
                _by_emphasis(table, column),
            )
            parents = next((own for own in ways if any(p is not None for p in own)), None)
            yield Sign(column, parents or _by_parent(table, column, ids, graph), "certain")
        return
    if levels := table.find("outline_level"):
        yield Sign(levels, _by_depth([graph.nodes[key].get("outline_level", 1) for key in ids]), "certain")
        return
    outline_numbers = set(map(simplified, OUTLINE_NUMBERS.split(", ")))
    for column in table.columns:
        if simplified(column.header) in outline_numbers:
            yield Sign(column, _by_number(table, column), "certain")
    if len(steps := _steps(table)) > 1:
        yield Sign(Column.unheaded(min(steps)), _by_depth(steps), "likely")
    for column in filter(None, map(table.find, ("name", "id"))):
        if len(depths := set(indents := _indents(table, column))) > 1:
            # One space may be a slip of the finger.
            yield Sign(column, _by_depth(indents), "likely" if max(depths) - min(depths) > 1 else "faint")
    for column in table.columns:
        suggestion = None if column.meaning else suggested_by(column.header)
        if column.meaning == "wbs":
            # Where rows share their numbers, those may only say which part of the WBS each belongs to.
            codes = list(filter(text_of, table.cells(column)))
            are_shared = 2 * len(set(codes)) < len(codes)
            yield Sign(column, _by_number(table, column), "faint" if are_shared else "likely")
        elif suggestion == "outline_level":
            yield Sign(column, _by_level(table, column), "faint")
        elif suggestion == "parent":
            yield Sign(column, _by_parent(table, column, ids, graph), "faint")
        elif not column.meaning:
            yield Sign(column, _by_word(table, column), "likely")
    if (labels := table.find("name") or table.find("id")) and table.grid.looks.groups():
        # Rows are also grouped only to fold them away.
        yield Sign(labels, _by_group(table), "faint")
    if own := table.find("id"):
        yield Sign(own, _by_number(table, own), "likely" if _is_headed_wbs(own) else "faint")
    if (names := table.find("name")) and ids and table.grid.text(table.rows[0], names.index)[:1].isdigit():
        yield Sign(names, _by_number(table, names), "faint")
    if (names := names or own) and ids and ids[0] not in linked:
        yield Sign(names, _by_emphasis(table, names), "likely")
    if numbers := table.find("wbs") or own:
        parents = _by_round_number(table, numbers)
        days = [days_of(graph, ids[place]) for place in set(parents) if place is not None]
        # Milestones get round numbers too, and one blank among durations is a slip.
        if all(days) or set(days) == {None}:
            yield Sign(numbers, parents, "faint")


def _is_headed_wbs(column: Column) -> bool:
    key = simplified(column.header)
    return "wbs" in key or ACTIVITY_COLUMNS.get(key, ("",))[0] == "wbs"


def _steps(table: Table) -> list[int]:
    """Where each level has a column of its own before the header, the one that each row fills."""
    steps, width = [], table.columns[0].index
    for row in table.rows if width > 1 else ():
        if len(filled := [index for index in table.grid.texts(row) if index < width]) != 1:
            return []
        steps += filled
    return steps


def _by_heads(heads: Sequence[bool]) -> Parents:
    """Rows stand under the last head. A head that another follows at once is over all down to the next such."""
    following = [*heads[1:], False]
    return _by_depth([2 if not own else 0 if then else 1 for own, then in zip(heads, following, strict=True)])


def _by_word(table: Table, column: Column) -> Parents:
    """`Yes` under `Summary`, or `Phase` where other rows say `Task`."""
    heads = rows_of_kind(table, column, SUMMARY_WORDS)
    # Under `Phase`, a run of ones is the first phase.
    return _by_heads(heads) if heads and "1" not in map(text_of, table.cells(column)[1:2]) else []


def _by_emphasis(table: Table, column: Column) -> Parents:
    """Capitals, a name such as `Phase 2` or bold type, in the first row and some others, but not in most."""
    cells, looks = table.cells(column), table.grid.looks
    signs: tuple[Callable[[int, str], bool], ...] = (
        lambda _, text: len(text) > _LONGEST_ACRONYM and text.isupper(),
        lambda _, text: bool(_PHASE.match(text)),
        lambda row, _: (row, column.index) in looks.bold(),
    )
    # `Phase 1` is not over a `Phase 2` that follows it at once.
    are_nested = not _PHASE.match(text_of(cells[0]))
    for is_head in (sign for sign in signs if sign(table.rows[0], text_of(cells[0]))):
        heads = list(map(is_head, table.rows, map(text_of, cells)))
        if 1 < sum(heads) < len(heads) / 2:
            return _by_heads(heads) if are_nested else _by_depth([not own for own in heads])
    return []


def _indents(table: Table, column: Column) -> list[float]:
    """In spaces or bullets. One step of a cell's own indent is about three."""
    own, cells = table.grid.looks.indents(), table.cells(column)
    if not own and table.grid.delimiter and "".join([cell[:1] for cell in cells]).isalnum():
        return [0] * len(cells)
    found = (_INDENT.match(cell) if isinstance(cell, str) and not cell[:1].isalnum() else None for cell in cells)
    spaces = [match.end() if match else 0 for match in found]
    return [count + 3 * own.get((row, column.index), 0) for row, count in zip(table.rows, spaces, strict=True)]


def _by_depth(depths: Sequence[float]) -> Parents:
    parents: Parents = []
    above: list[int] = []
    for place, depth in enumerate(depths):
        while above and depths[above[-1]] >= depth:
            above.pop()
        parents.append(above[-1] if above else None)
        above.append(place)
    return parents


def _by_group(table: Table) -> Parents:
    levels = table.grid.looks.groups()
    return _by_depth([levels.get(row, 0) for row in table.rows]) if levels else []


def _by_level(table: Table, column: Column) -> Parents:
    texts = [text_of(cell).removesuffix(".0") for cell in table.cells(column)]
    return _by_depth(list(map(int, texts))) if all(text.isdecimal() and len(text) < 3 for text in texts) else []


def _by_number(table: Table, column: Column) -> Parents:
    """`1.2` stands under an earlier `1` or `1.0`, `B-4-2` under `B-4`, and all under a first `0`."""
    texts = list(map(text_of, table.cells(column)))
    if texts and _LEADING_NUMBER.fullmatch(texts[0]):
        texts = [match[1] if (match := _LEADING_NUMBER.fullmatch(text)) else "" for text in texts]
    if "".join(texts).isalnum() or not all(map(_NUMBERED.fullmatch, filter(None, texts))):
        return []
    places: dict[str, int] = {}
    parents: Parents = []
    is_dotted = any("." in text for text in texts)
    is_number_of_all = is_dotted and texts[0] == "0" and (column.meaning != "id" or _is_headed_wbs(column))
    for place, text in enumerate(texts):
        number = text.rstrip(".").removesuffix(".0")
        parents.append(places.get(_LAST_LEVEL.sub("", number), 0 if place and is_number_of_all else None))
        if number:
            places[number] = place
    return parents


def _by_round_number(table: Table, column: Column) -> Parents:
    """`110` stands under `100`, where the numbers jump to each round one. In an even count, none is special."""
    texts = list(map(text_of, table.cells(column)))
    if not texts or not texts[0].endswith("0") or not all(map(_CODE_NUMBER.fullmatch, texts)):
        return []
    places: dict[str, int] = {}
    parents: Parents = []
    for place, text in enumerate(texts):
        rounded = (text[:kept].ljust(len(text), "0") for kept in reversed(range(1, len(text))))
        parents.append(next((places[own] for own in rounded if own in places), None))
        places[text] = place
    steps = [int(after) - int(before) for before, after in pairwise(texts)]
    heads = [place for place in set(parents) if place]
    are_jumps = bool(heads) and min(steps) > 0 and any(steps[place - 1] > steps[place] for place in heads)
    return parents if are_jumps and parents[1] == 0 else []


def _by_parent(table: Table, column: Column, ids: Sequence[Hashable], graph: nx.DiGraph) -> Parents:
    labels = [
        (str(label), place) for place, key in enumerate(ids) for label in (key, graph.nodes[key].get("name", key))
    ]
    lookup = Lookup(labels)
    found = (lookup.get(text) if (text := text_of(cell)) else None for cell in table.cells(column))
    return [parent if parent is not None and parent != place else None for place, parent in enumerate(found)]
