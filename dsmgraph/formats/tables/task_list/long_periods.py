"""Starts and finishes that name a whole week, month, quarter or year of the calendar."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Collection
from contextlib import suppress

from dsmgraph.common.cell_values import text_of
from dsmgraph.formats.tables.task_list.day_cells import month_in

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_YEAR}[- ]?W(?P<week>\d\d?)",
        rf"{_YEAR}[-/ ]?[QT](?P<quarter>[1-4])",
        rf"[QT](?P<quarter>[1-4])[-/ ]?{_YEAR}",
        rf"{_YEAR}[-/年](?P<month>\d\d?)月?",
        rf"(?P<month>\d\d?)[-/]{_YEAR}",
        rf"(?P<name>[^\W\d_]{{3,12}})\.?[-/ ](?:de )?{_YEAR}",
        _YEAR,
    )
]
_Period = tuple[dt.date, dt.date]


def long_periods(cells: Collection[object]) -> dict[object, _Period]:
    """Each cell's first and last day; nothing unless all are such periods.

    >>> [day.isoformat() for day in long_periods(["Q1 2027"])["Q1 2027"]], long_periods(["2027", "12"])
    (['2027-01-01', '2027-03-31'], {})
    """
    found = {}
    for cell in cells:
        if (period := _period_in(text_of(cell))) is None:
            return {}
        found[cell] = period
    return found


def _period_in(text: str) -> _Period | None:
    if (match := next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)) is None:
        return None
    parts, year = match.groupdict(), int(match["year"])
    with suppress(ValueError):
        if "week" in parts:
            monday = dt.date.fromisocalendar(year, int(parts["week"]), 1)
            return monday, monday + dt.timedelta(6)
        if "quarter" in parts:
            month, months = 3 * int(parts["quarter"]) - 2, 3
        elif parts.keys() & {"month", "name"}:
            month, months = int(parts.get("month") or month_in(parts["name"])), 1
        else:
            month, months = 1, 12
        years, following = divmod(month - 1 + months, 12)
        return dt.date(year, month, 1), dt.date(year + years, following + 1, 1) - dt.timedelta(1)
    return None
