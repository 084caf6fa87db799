"""Arrow diagrams, in which an activity runs between two events: named in two columns, or as in `2-4`."""

from __future__ import annotations

import re
from itertools import pairwise

from dsmgraph.formats.tables.columns import NO_COLUMN, Column, Naming
from dsmgraph.formats.tables.headers import without_stray_letters
from dsmgraph.formats.tables.synonyms import LINK_COLUMNS, TIMES
from dsmgraph.formats.tables.task_list.evidence import Evidence

EVENT_PAIR = re.compile(r"\(?(\d{1,6}) ?(?:[-–,;→]|->|--) ?(\d{1,6})\)?")
_FEW_ROWS = 4
_ENDS: dict[str | None, str] = {"predecessors": "source", "successors": "target"}


def find_events(evidence: Evidence, *, by_content: bool) -> tuple[Column, Column] | None:
    """The columns of the first and the last event, which are one column if it holds both."""
    table = evidence.table
    if evidence.naming.chosen.get("source") == NO_COLUMN or len(table.rows) < 2:
        return None
    if by_content:
        return _unheaded(evidence)
    # Two ends alone are a list of links.
    has_times = any(map(table.find, TIMES)) or "time" in map(evidence.suggestion, evidence.unused())
    if not (has_times or table.find("activity") or table.find("name")):
        return None
    naming = Naming(LINK_COLUMNS, evidence.naming.chosen)
    columns = [column for column in table.columns if column.meaning not in TIMES and evidence.adjoins(column)]
    named = zip(without_stray_letters(list(map(naming.again, columns))), columns, strict=True)
    ends = {own.meaning or _ENDS.get(evidence.suggestion(c)): c for own, c in reversed(list(named))}
    if {"source", "target"} <= ends.keys() and _join_up(_pairs(evidence, ends["source"], ends["target"])):
        return ends["source"], ends["target"]
    for column in columns:
        found = map(EVENT_PAIR.fullmatch, evidence.texts(column))
        pairs = [(pair[1], pair[2]) if pair and int(pair[1]) < int(pair[2]) else ("", "") for pair in found]
        # Ranges such as 2-4 days do not make one network with a first event.
        if _join_up(pairs) and len(_first_events(pairs)) == 1 and evidence.are_distinct(column):
            return column, column
    return None


def _unheaded(evidence: Evidence) -> tuple[Column, Column] | None:
    """Two columns side by side that make a network which branches, from one first event to one last."""
    unused = evidence.unused()
    for tail, head in pairwise(unused):
        pairs = _pairs(evidence, tail, head)
        times = [c for c in unused if c not in (tail, head) and evidence.share_of_times(c) == 1]
        has_times = bool(times) or any(map(evidence.table.find, TIMES))
        if not has_times or len(pairs) < _FEW_ROWS or not _join_up(pairs) or evidence.are_distinct(tail):
            continue
        is_whole = _first_events(pairs) == {pairs[0][0]} and len(_first_events([pair[::-1] for pair in pairs])) == 1
        is_forward = all((len(first), first) < (len(last), last) for first, last in pairs)
        # Two estimates rise from left to right too, but they repeat themselves, and stand in no order.
        is_listed_once = len(set(pairs)) == len(pairs)
        ends = [pairs[0][0], *(last for _, last in pairs)]
        is_in_order = all(first in ends[: place + 1] for place, (first, _) in enumerate(pairs))
        if is_whole and is_forward and is_listed_once and is_in_order:
            return tail, head
    return None


def _pairs(evidence: Evidence, tail: Column, head: Column) -> list[tuple[str, str]]:
    return list(zip(evidence.texts(tail), evidence.texts(head), strict=True))


def _first_events(pairs: list[tuple[str, str]]) -> set[str]:
    return {first for first, _ in pairs} - {last for _, last in pairs}


def _join_up(pairs: list[tuple[str, str]]) -> bool:
    tails, heads = map(set, zip(*pairs, strict=True))
    return "" not in tails | heads and not tails.isdisjoint(heads) and all(first != last for first, last in pairs)
