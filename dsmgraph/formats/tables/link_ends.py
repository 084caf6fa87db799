"""The two ends of a list of links, where words within its headers suggest them."""

from __future__ import annotations

import re
from itertools import product

from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.columns import Column, Naming, Table
from dsmgraph.formats.tables.link_notation import names_nobody
from dsmgraph.formats.tables.synonyms import ACTIVITY_COLUMNS, LISTS, TIMES, mentions, suggested_by
from dsmgraph.formats.tables.task_list.evidence import Evidence

_FIRST, _THEN = "from source before first", "to target after then dependent"
OF_ACTIVITIES = frozenset((*TIMES, "time", "start", "finish"))
"""What a header may suggest of an activity, and never of a link."""
_OWN = ("id", "activity", "name")


def suggested_ends(table: Table, naming: Naming) -> tuple[Column, Column] | None:
    """As in `pred_id` and `succ_id`, or `task` and `depends_on`. Unlike a task list's, each row has one of each."""
    evidence, of_tasks = Evidence(table, naming), Naming(ACTIVITY_COLUMNS, naming.chosen)
    roles = {c: of_tasks.again(c).meaning or suggested_by(c.header) for c in table.columns if c.meaning != "lag"}
    if not table.rows or not OF_ACTIVITIES.isdisjoint(roles.values()):
        return None
    single = [column for column in roles if _has_one_label_each(evidence.texts(column))]
    first = [c for c in single if c.meaning == "source" or roles[c] == "predecessors" or mentions(c.header, _FIRST)]
    then = [c for c in single if c.meaning == "target" or roles[c] == "successors" or mentions(c.header, _THEN)]
    own = [c for c in single if roles[c] in _OWN and c not in (*first, *then) and _may_be_an_end(evidence, c, roles)]
    # In an arrow diagram, an activity stands beside its two events.
    both = () if any(roles[column] == "activity" for column in own) else product(first, then)
    for pairs in (both, (*product(first, own), *product(own, then))):
        # The links may have ids of their own, which count the rows.
        sound = (pair for pair in pairs if _are_ends(evidence, pair, roles))
        if found := min(sound, key=lambda pair: sum(map(evidence.counts_rows, pair)), default=None):
            return found
    return None


def _has_one_label_each(texts: list[str]) -> bool:
    return not any(names_nobody(text) or re.search("[;,]", text) for text in texts)


def _may_be_an_end(evidence: Evidence, column: Column, roles: dict[Column, str | None]) -> bool:
    """With a row for each activity, and its name or an amount, it is a task list whose first waits for something."""
    others = (other for other in roles if other != column and not other.meaning and not evidence.counts_rows(other))
    describing = (
        other
        for other in others
        if (roles[other] in ("name", "activity") and not other.header.startswith(column.header))
        or (roles[other] is None and all(map(is_figure, evidence.texts(other))))
    )
    return len(set(evidence.texts(column))) < len(evidence.rows) or not any(describing)


def _are_ends(evidence: Evidence, pair: tuple[Column, Column], roles: dict[Column, str | None]) -> bool:
    """They share labels, but not within a row. Or else all the links have one predecessor, or one successor."""
    sources, targets = map(evidence.texts, pair)
    hubs = (end for end in pair if roles[end] in LISTS and not mentions(end.header, "type relation*"))
    is_a_star = any(len(set(evidence.texts(end))) == 1 < len(sources) for end in hubs)
    are_shared = is_a_star or not set(sources).isdisjoint(targets)
    return are_shared and 2 * sum(one == two for one, two in zip(sources, targets, strict=True)) < len(sources)
