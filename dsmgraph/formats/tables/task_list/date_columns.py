"""Which columns of a task list hold the starts and finishes that stand for its durations."""

from __future__ import annotations

import datetime as dt
import re
from functools import partial
from itertools import product
from statistics import correlation

from dsmgraph.formats.tables.columns import Column
from dsmgraph.formats.tables.task_list.evidence import Evidence
from dsmgraph.formats.tables.task_list.periods import days_under, end_in, holds_days, holds_periods

_OF_THE_RECORD = re.compile(r"(?i)start|actual|creat|updat|modif")
_FEW_ROWS, _MOST_ROWS, _CLOSE = 3, 0.8, 0.8


def take_dates(evidence: Evidence) -> bool:
    """Let a start and a finish give the durations, if the table has them."""
    table, chosen = evidence.table, evidence.naming.chosen
    ends = []
    for end in ("start", "finish"):
        named = [c for c in table.columns if end in chosen and c.is_called(chosen[end])]
        ends.append(named or [c for c in evidence.unused() if evidence.suggestion(c) == end])
    if not any(ends):
        ends = [[c for c in evidence.unused() if end_in(c.header) == end] for end in ("start", "finish")]
    if ends[0] and not ends[1]:
        ends[1] = [column for column in evidence.unused() if _may_finish(evidence, ends[0][0], column)]
    if not any(ends):
        dated = [
            c for c in evidence.unused() if evidence.suggestion(c) in (None, "time") and not evidence.share_of_times(c)
        ]
        dated = [column for column in dated if holds_days(table, column)]
        if len(dated) == 2:
            is_reversed = _may_finish(evidence, dated[1], dated[0]) and not _may_finish(evidence, *dated)
            ends = [[column] for column in (reversed(dated) if is_reversed else dated)]
    pairs = product(*([column for column in columns if holds_days(table, column)] for columns in ends))
    start, finish = max(pairs, key=partial(_merit, evidence), default=(None, None))
    if not (start and finish) and all(ends) and all(_is_dated(evidence.filled(own[0])) for own in ends):
        # Dates that cannot be read are faults to report, and no reason to go on with no durations.
        start, finish = ends[0][0], ends[1][0]
    if not (start and finish):
        start = finish = _period_column(evidence)
    if start and finish:
        table.extras |= {"start": start, "finish": finish}
    return bool(start and finish)


def _merit(evidence: Evidence, pair: tuple[Column, ...]) -> tuple[bool, bool]:
    """Of several starts and finishes, two that most rows have, and that are of one kind, as `BL` or `Forecast`."""
    is_full = all(len(evidence.filled(column)) >= _MOST_ROWS * len(evidence.rows) for column in pair)
    words = (re.findall(r"[^\W_]+", column.header.lower()) for column in pair)
    first, last = ({word for word in own if end_in(word) not in ("start", "finish")} for own in words)
    return is_full, first == last


def keep_step(amounts: list[float | None], periods: list[tuple[float, float] | None]) -> bool:
    """Whether numbers are about the working or calendar days of their rows' periods, and rise and fall with them."""
    pairs = _with_days(amounts, periods)
    near = [(own, days) for own, days in pairs if days / 2 - 1 <= own <= days + 1]
    if len(near) < max(_FEW_ROWS, _MOST_ROWS * len(pairs)):
        return False
    numbers, spans = zip(*near, strict=True)
    return len(set(numbers)) > 1 and len(set(spans)) > 1 and correlation(numbers, spans) >= _CLOSE


def fall_short(amounts: list[float | None], periods: list[tuple[float, float] | None]) -> bool:
    """Whether most times fill less than half of their rows' periods, as effort does that is spread over them."""
    pairs = _with_days(amounts, periods)
    return 2 * sum(own < days / 2 - 1 for own, days in pairs) > len(pairs)


def _with_days(amounts: list[float | None], periods: list[tuple[float, float] | None]) -> list[tuple[float, float]]:
    known = zip(amounts, periods, strict=False)
    return [(own, period[1] - period[0] + 1) for own, period in known if own is not None and period]


def _may_finish(evidence: Evidence, start: Column, column: Column) -> bool:
    """Beside a start, a date that is never earlier is the finish, be it called due or target."""
    if column.index == start.index or evidence.share_of_times(column) or _OF_THE_RECORD.search(column.header):
        return False
    if not holds_days(evidence.table, column):
        return False
    pairs = zip(*days_under(evidence.table, start, column), strict=True)
    known = [(first, last) for first, last in pairs if isinstance(first, dt.date) and isinstance(last, dt.date)]
    return bool(known) and all(first <= last for first, last in known)


def _period_column(evidence: Evidence) -> Column | None:
    own = evidence.table.find("duration")
    for column in filter(None, (own, *evidence.unused())):
        if evidence.suggestion(column) != "other" and holds_periods(evidence.table, column):
            evidence.table.release(column)
            return column.released()
    return None


def _is_dated(texts: list[str]) -> bool:
    return 2 * sum(any(map(str.isdigit, text)) for text in texts) > len(texts)
