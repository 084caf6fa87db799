"""Links that a remark states, as in `Depends on: A, B`."""

from __future__ import annotations

import re
from itertools import takewhile

from dsmgraph.common.cell_values import text_of
from dsmgraph.formats.tables.link_dialects import waited_for
from dsmgraph.formats.tables.synonyms import suggested_by

_LABELLED = re.compile(r"([^:：\d]{2,30})[:：] ?(.+)")
# Redmine states each relation, of whatever kind, in one list.
_NUMBERED = re.compile(r"(?:^|, )(?:Follows|Blocked by) #(\d+)(?=$|, [A-Z][a-z ]+ #)")
_CLAUSE_END = re.compile(r"[;|\n]|\.(?: |$)")
_LONGEST_REMARK = 2_000


def linked_in_remark(cell: object) -> str:
    """The predecessors that one clause of a remark states.

    >>> linked_in_remark("Dry days only. Depends on: A; B; beside: C"), linked_in_remark("Sign-off, see A")
    ('A; B', '')
    """
    if numbered := _NUMBERED.findall(text_of(cell)[:_LONGEST_REMARK]):
        return "; ".join(numbered)
    clauses = [own.strip() for own in _CLAUSE_END.split(text_of(cell)[:_LONGEST_REMARK])]
    for place, clause in enumerate(clauses):
        match = _LABELLED.fullmatch(clause)
        if named := match[2] if match and suggested_by(match[1]) == "predecessors" else waited_for(clause):
            more = takewhile(lambda own: own and " " not in own and ":" not in own, clauses[place + 1 :])
            return "; ".join([named, *more])
    return ""


AMONG_WORDS = {"after": waited_for, "remarks": linked_in_remark}
"""What finds the links in a start such as `after A`, and in a remark."""
