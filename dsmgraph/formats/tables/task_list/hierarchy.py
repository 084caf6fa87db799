"""Which rows of a task list are summaries: by levels, numbers, indents or other marks, where the rest agrees."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import isclose
from typing import Literal

import networkx as nx

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import text_of
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.outline import Outline
from dsmgraph.formats.tables.columns import NO_COLUMN, Column, Table
from dsmgraph.formats.tables.labels import Lookup
from dsmgraph.formats.tables.languages import OUTLINE_NUMBERS, SUMMARY_WORDS
from dsmgraph.formats.tables.synonyms import ACTIVITY_COLUMNS, TIMES, simplified, suggested_by
from dsmgraph.formats.tables.task_list.row_kinds import rows_of_kind
from dsmgraph.formats.tables.task_list.spans import Link, Period, Spans, SpanSearch

_NUMBERED = re.compile(r"[^\W_]+(?:[._/-][^\W_]+)*\.?")
_LAST_LEVEL = re.compile(r"(?:^|[._/-])[^._/-]*$")
_CODE_NUMBER = re.compile(r"[0-9]{2,8}")
_INDENT = re.compile(r"^(?:\s|[-–•·*>└├│─↳]{1,9}(?=\s))+")
_LEADING_NUMBER = re.compile(r"(\d[\d.]*)\)?\s.*")
_PHASE = re.compile(r"(?i)\W*(?:phase|fase|stage|etapa|étape|этап)\s*(?:\d|[IVX]+\b)")
_DEEPEST, _LONGEST_ACRONYM, _SEVERAL = 50, 3, 3
BY_SPANS = "spans"
"""What the user names as the column of the outline to have every row that spans those under it taken for a summary."""
Parents = list[int | None]
"""For each row, the place of the row that it stands under."""


@dataclass(frozen=True)
class _Sign:
    column: Column
    parents: Parents
    weight: Literal["certain", "likely", "faint"]
    """A likely sign holds unless the durations or links speak against it, and a faint one only if they prove it."""


def find_outline(
    table: Table,
    ids: Sequence[Hashable],
    graph: nx.DiGraph,
    links: Sequence[Link],
    periods: Callable[[], list[Period | None]],
    chosen: Mapping[str, str],
) -> tuple[Outline, str]:
    """The summaries, and what shows them."""
    if chosen.get("outline_level") == NO_COLUMN or None in ids:
        return Outline(), ""
    doubted, named = None, chosen.get("outline_level")
    linked = {key for link in links for key in link[:2]}
    for sign in _signs(table, ids, graph, named, linked):
        groups = _groups(ids, sign.parents)
        if not groups:
            continue
        if sign.weight != "certain":
            verdicts = _verdicts(groups, graph, links, table.has_periods or any(map(table.find, TIMES)))
            verdicts |= dict.fromkeys(_spanning(groups, verdicts, dict(zip(ids, periods(), strict=False))), "sum")
            kept = _summaries(verdicts, sign.weight)
            if not kept and "linked" not in verdicts.values():
                doubted = doubted or (sign.column.header, list(groups))
            groups = {key: groups[key] for key in kept}
        if groups:
            return _outline(groups), sign.column.header
    if named == BY_SPANS or (named is None and not table.find("outline_level")):
        spans, shown_by = _spans(periods(), ids, graph, links, linked)
        if spans.ends and (named or spans.are_an_outline(len(ids))):
            ends = spans.with_gaps_filled()
            if not named and (doubtful := spans.doubtful()):
                _warn_of_kept(table, BY_SPANS, [ids[place] for place in doubtful])
                for place in doubtful:
                    del ends[place]
            return _outline({ids[place]: list(ids[place + 1 : end]) for place, end in sorted(ends.items())}), shown_by
        if spans.are_worth_a_warning(len(ids)):
            doubted = doubted or (BY_SPANS, [ids[place] for place in sorted(spans.unlinked)])
    if doubted:
        _warn_of_kept(table, *doubted)
    return Outline(), ""


def _warn_of_kept(table: Table, shown_by: str, kept: list[Hashable]) -> None:
    warn(
        f"{table.grid.title}: {listing(kept, 5)} count as activities. If they are summaries of the rows "
        f"under them, use {argument('columns', {'outline_level': shown_by})}."
    )


def _outline(groups: dict[Hashable, list[Hashable]]) -> Outline:
    return Outline({key: [part for part in own if part not in groups] for key, own in groups.items()})


def _spans(
    periods: list[Period | None],
    ids: Sequence[Hashable],
    graph: nx.DiGraph,
    links: Sequence[Link],
    linked: set[Hashable],
) -> tuple[Spans, str]:
    if not periods and (not linked or linked.issuperset(ids)):
        return Spans(), ""
    search = SpanSearch(ids, [_days(graph, key) for key in ids], links)
    if periods and (spans := search.by_dates(periods)).proven:
        return spans, "The span of their dates"
    return search.by_durations(), "The span of their durations"


def _days(graph: nx.DiGraph, key: Hashable) -> float | None:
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


def _signs(
    table: Table, ids: Sequence[Hashable], graph: nx.DiGraph, named: str | None, linked: set[Hashable]
) -> Iterator[_Sign]:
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
            yield _Sign(column, parents or _by_parent(table, column, ids, graph), "certain")
        return
    if levels := table.find("outline_level"):
        yield _Sign(levels, _by_depth([graph.nodes[key].get("outline_level", 1) for key in ids]), "certain")
        return
    outline_numbers = set(map(simplified, OUTLINE_NUMBERS.split(", ")))
    for column in table.columns:
        if simplified(column.header) in outline_numbers:
            yield _Sign(column, _by_number(table, column), "certain")
    if len(steps := _steps(table)) > 1:
        yield _Sign(Column.unheaded(min(steps)), _by_depth(steps), "likely")
    for column in filter(None, map(table.find, ("name", "id"))):
        if len(depths := set(indents := _indents(table, column))) > 1:
            # One space may be a slip of the finger.
            yield _Sign(column, _by_depth(indents), "likely" if max(depths) - min(depths) > 1 else "faint")
    for column in table.columns:
        suggestion = None if column.meaning else suggested_by(column.header)
        if column.meaning == "wbs":
            # Where rows share their numbers, those may only say which part of the WBS each belongs to.
            codes = list(filter(text_of, table.cells(column)))
            are_shared = 2 * len(set(codes)) < len(codes)
            yield _Sign(column, _by_number(table, column), "faint" if are_shared else "likely")
        elif suggestion == "outline_level":
            yield _Sign(column, _by_level(table, column), "faint")
        elif suggestion == "parent":
            yield _Sign(column, _by_parent(table, column, ids, graph), "faint")
        elif not column.meaning:
            yield _Sign(column, _by_word(table, column), "likely")
    if (labels := table.find("name") or table.find("id")) and table.grid.looks.groups():
        # Rows are also grouped only to fold them away.
        yield _Sign(labels, _by_group(table), "faint")
    if own := table.find("id"):
        yield _Sign(own, _by_number(table, own), "likely" if _is_headed_wbs(own) else "faint")
    if (names := table.find("name")) and ids and table.grid.text(table.rows[0], names.index)[:1].isdigit():
        yield _Sign(names, _by_number(table, names), "faint")
    if (names := names or own) and ids and ids[0] not in linked:
        yield _Sign(names, _by_emphasis(table, names), "likely")
    if numbers := table.find("wbs") or own:
        parents = _by_round_number(table, numbers)
        days = [_days(graph, ids[place]) for place in set(parents) if place is not None]
        # Milestones get round numbers too, and one blank among durations is a slip.
        if all(days) or set(days) == {None}:
            yield _Sign(numbers, parents, "faint")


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


def _groups(ids: Sequence[Hashable], parents: Parents) -> dict[Hashable, list[Hashable]]:
    """All the rows under each row that has any."""
    groups: dict[Hashable, list[Hashable]] = {}
    for key, parent in zip(ids, parents, strict=False):
        for _ in range(_DEEPEST):
            if parent is None:
                break
            groups.setdefault(ids[parent], []).append(key)
            parent = parents[parent]
        else:
            return {}
    return groups


def _verdicts(
    groups: dict[Hashable, list[Hashable]],
    graph: nx.DiGraph,
    links: Sequence[Link],
    has_times: bool,
) -> dict[Hashable, str]:
    """What each would-be summary's duration and links say of it."""
    network = nx.DiGraph([link[:2] for link in links])

    def verdict(key: Hashable, group: list[Hashable]) -> str:
        own, parts = _days(graph, key), {child: _days(graph, child) or 0.0 for child in group if child not in groups}
        if own is None and has_times:
            return "blank"
        spans = (sum(parts.values()), _longest_path(network, parts))
        is_a_sum = any(isclose(own, span, rel_tol=0.01) for span in spans) if own else False
        if key in network and not set(group).isdisjoint(nx.all_neighbors(network, key)):
            return "linked sum" if is_a_sum and len(parts) > 1 else "linked"
        if not own:
            return "possible" if own is None or len(parts) == 1 else "sum"
        if is_a_sum:
            return "sum" if len(parts) > 1 else "possible"
        if len(parts) == 1:
            return "lone"
        if own < max(parts.values()):
            return "odd"
        if key not in network:
            return "apart" if any(part in network for part in parts) else "possible"
        have_links = any(other in parts for part in parts if part in network for other in network.pred[part])
        return "apart" if have_links and own < spans[0] else "possible"

    verdicts = {key: verdict(key, group) for key, group in groups.items()}
    # Some people link a phase's first row to the phase. One such sum may be chance, but several are not.
    meaning = "sum" if list(verdicts.values()).count("linked sum") > 1 else "linked"
    return {key: meaning if said == "linked sum" else said for key, said in verdicts.items()}


def _spanning(
    groups: dict[Hashable, list[Hashable]], verdicts: dict[Hashable, str], periods: Mapping[Hashable, Period | None]
) -> Iterator[Hashable]:
    """The would-be summaries that start with their first row and finish with their last."""
    for key, group in groups.items():
        parts = list(filter(None, map(periods.get, group)))
        is_open = verdicts[key] != "blank" and len(parts) > 1
        if is_open and periods[key] == (min(part[0] for part in parts), max(part[1] for part in parts)):
            yield key


def _summaries(verdicts: dict[Hashable, str], weight: str) -> list[Hashable]:
    """One outline serves the whole table. A row with no duration is a summary whatever the others are."""
    said = list(verdicts.values())
    proofs, against = said.count("blank") + said.count("sum"), sum(map(said.count, ("linked", "odd", "lone")))
    # One row may have no link to the linked rows under it, but several are no accident.
    proofs += said.count("apart") if len(said) > 1 else 0
    holds = 4 * against <= len(said) and (weight == "likely" or 2 * proofs >= len(said) or (proofs > 1 and not against))
    if holds:
        return [key for key, verdict in verdicts.items() if verdict != "linked"]
    # Where most add up, the others are phases whose times were not kept up to date.
    is_mostly_sound = said.count("sum") >= _SEVERAL and proofs > against and "linked" not in said
    return [key for key, verdict in verdicts.items() if verdict == "blank" or (is_mostly_sound and verdict != "lone")]


def _longest_path(network: nx.DiGraph, days: dict[Hashable, float]) -> float:
    """Through a group, whose rows are taken in their order, and every link as finish-to-start with no lag."""
    finishes: dict[Hashable, float] = {}
    for key, own in days.items():
        before = network.pred[key] if key in network else ()
        finishes[key] = own + max((finishes.get(other, 0.0) for other in before), default=0.0)
    return max(finishes.values(), default=0.0)
