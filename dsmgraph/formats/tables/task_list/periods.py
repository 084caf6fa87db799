"""The starts and finishes of a task list's rows: dates, or the numbers of days or weeks."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Sequence
from itertools import accumulate

from dsmgraph.common.cell_values import parse_number, says_nothing
from dsmgraph.common.dates import MONTHS, WEEKDAYS
from dsmgraph.formats.tables.columns import Column, Table
from dsmgraph.formats.tables.synonyms import LISTS, suggested_by
from dsmgraph.formats.tables.task_list.bars import marks_of
from dsmgraph.formats.tables.task_list.day_cells import (
    NO_YEAR,
    Day,
    clock_in,
    day_in,
    ends_of,
    hour_in,
    order_of,
    unit_of_end,
)
from dsmgraph.formats.tables.task_list.evidence import NEARLY_ALL, SAMPLE
from dsmgraph.formats.tables.task_list.long_periods import long_periods
from dsmgraph.formats.tables.time_units import Span
from dsmgraph.project.calendar import Calendar

Days = list[Day | None]
_HALF_A_YEAR, _HALF_A_DAY, _MANY_MONTHS = dt.timedelta(183), 12, 4
_CLOCK_FAULT = "its start and finish give no duration. Write both as times of a 24-hour clock, with the start first."


def end_in(header: str) -> str | None:
    """What a header suggests. An early start is a start, though it is no duration."""
    return suggested_by(re.sub(r"(?i)early|earliest", "", header))


def holds_days(table: Table, column: Column) -> bool:
    cells = _first_cells(table, column)
    return 2 * sum(map(_may_be_a_day, cells)) > len(cells)


def holds_periods(table: Table, column: Column) -> bool:
    """Whether most cells have a first and a last day, as `4/1 ~ 4/7` has. Two bare numbers are a range of estimates."""
    ends = list(map(ends_of, _first_cells(table, column)))
    periods = [own for own in ends if own[0] != own[1] and all(parse_number(end) is None for end in own)]
    return 2 * len(periods) > len(ends) and 2 * sum(all(map(_may_be_a_day, own)) for own in periods) > len(ends)


def _first_cells(table: Table, column: Column) -> list[object]:
    return [cell for cell in table.grid.column(column.index, table.rows[:SAMPLE]) if not says_nothing(cell)]


def _may_be_a_day(cell: object) -> bool:
    return any(day_in(cell, order) is not None for order in ("dmy", "mdy")) or bool(long_periods([cell]))


def end_cells(table: Table, start: Column, finish: Column) -> Sequence[Sequence[object]]:
    """The cells of the starts and of the finishes. One column may hold both."""
    if start == finish and table.rows:
        return list(zip(*map(ends_of, table.cells(start)), strict=True))
    return table.cells(start), table.cells(finish)


def days_under(table: Table, start: Column, finish: Column) -> tuple[Days, Days]:
    """Where no cell shows whether the day or the month is first, only one order may have each start come first."""
    cells = end_cells(table, start, finish)
    distinct = {cell for column in cells for cell in column if not says_nothing(cell)}

    if periods := long_periods(distinct):
        firsts, lasts = ({cell: period[end] for cell, period in periods.items()} for end in (0, 1))
        return list(map(firsts.get, cells[0])), list(map(lasts.get, cells[1]))

    def days(order: str | None) -> tuple[Days, Days]:
        known = {cell: day_in(cell, order) for cell in distinct}
        starts, finishes = (list(map(known.get, column)) for column in cells)
        return starts, list(map(_past_the_new_year, starts, finishes))

    found = days(order := order_of(distinct))
    if order is None and any(None in column for column in found):
        possible = [own for own in map(days, ("dmy", "mdy")) if not any(map(_is_reversed, *own))]
        possible = [own for own in possible if not _are_monthly(own)] or possible
        return possible[0] if len(possible) == 1 else found
    return found


def _are_monthly(days: tuple[Days, Days]) -> bool:
    """In the wrong order, the first days of June become the 6th of many months. Only the 1st is usual for those."""
    dates = [day for column in days for day in column if isinstance(day, dt.date)]
    of_the_month, months = {date.day for date in dates}, {date.month for date in dates}
    return len(months) >= _MANY_MONTHS and of_the_month != {1} and max(of_the_month) - min(of_the_month) <= 1


def order_taken(table: Table) -> str | None:
    """How a date was read, where no cell shows whether the day or the month is first."""
    ends = table.extras["start"], table.extras["finish"]
    cells = end_cells(table, *ends)
    unclear = [place for place, cell in enumerate(cells[0][:SAMPLE]) if day_in(cell, "dmy") != day_in(cell, "mdy")]
    if not unclear or order_of({*cells[0], *cells[1]}) is not None:
        return None
    starts = days_under(table, *ends)[0]
    for place in unclear:
        if isinstance(day := starts[place], dt.date):
            taken = f"{day.day} {MONTHS[day.month - 1]}"
            return f"{cells[0][place]} is read as {taken}. If that is wrong, write year-month-day."
    return None


def _past_the_new_year(start: Day | None, finish: Day | None) -> Day | None:
    if isinstance(start, dt.date) and isinstance(finish, dt.date) and start.year == finish.year == NO_YEAR:
        return finish.replace(year=NO_YEAR + 1) if start - finish > _HALF_A_YEAR else finish
    return finish


def _is_reversed(start: Day | None, finish: Day | None) -> bool:
    return isinstance(start, dt.date) and isinstance(finish, dt.date) and finish < start


def periods_of(table: Table) -> list[tuple[float, float] | None]:
    """Each row's start and finish as numbers, whatever gives the durations; empty if the table has no dates."""
    if table.bars:
        bars = (marks_of(table, row, table.bars.scale) for row in table.rows)
        return [(bar[0], bar[-1]) if bar else None for bar in bars]
    free = [column for column in table.columns if not column.meaning]
    ends = [
        table.extras.get(end) or next((column for column in free if end_in(column.header) == end), None)
        for end in ("start", "finish")
    ]
    if not (ends[0] and ends[1]):
        return []
    starts, finishes = (
        [day.toordinal() if isinstance(day, dt.date) else day for day in days]
        for days in days_under(table, ends[0], ends[1])
    )
    # A milestone may have only one of the two.
    known = ([day for day in pair if day is not None] for pair in zip(starts, finishes, strict=True))
    return [(days[0], days[-1]) if days else None for days in known]


def _are_moments(starts: Days, finishes: Days) -> bool:
    """Numbers are moments if activities start on the one on which another finishes, more than on the next."""
    lasting = {finish for start, finish in zip(starts, finishes, strict=True) if start != finish}
    following = {finish + 1 for finish in finishes if isinstance(finish, float)}
    at_once = sum(start in lasting for start in starts)
    return 0 in starts or at_once >= max(sum(start in following for start in starts), 1)


def _hand_over_on_one_day(table: Table, starts: Days, finishes: Days) -> bool:
    """In a linked list whose activities start on the day on which others finish, that day must not count twice."""
    dated = [(first, last) for first, last in zip(starts, finishes, strict=True) if isinstance(first, dt.date) and last]
    if not any(map(table.find, LISTS)) or any(first == last for first, last in dated):
        return False
    ends, begin = {last for _, last in dated}, min((first for first, _ in dated), default=None)
    later = [first for first, _ in dated if first != begin]
    return sum(first in ends for first in later) >= max(NEARLY_ALL * len(later), 2)


def _day_counter(workdays: tuple[str, ...]) -> Callable[[dt.date, dt.date], float]:
    """Counts working days, with both ends. All weeks are alike, so one serves dates that lie any distance apart."""
    calendar = Calendar.apart({"workdays": workdays})
    days = sorted((calendar.start + dt.timedelta(offset) for offset in range(7)), key=dt.date.weekday)
    lengths = [calendar.time_after(day) - calendar.time_before(day) for day in days]
    since_monday = [0.0, *accumulate(lengths)]

    def count(first: dt.date, last: dt.date) -> float:
        weeks = ((last - first).days + first.weekday()) // 7
        return weeks * since_monday[7] + since_monday[last.weekday() + 1] - since_monday[first.weekday()]

    return count


def days_between(
    table: Table, days_per_week: float, hours_per_day: float
) -> tuple[list[float | Span | str | None], str]:
    """Each row's duration from its start and finish, or its fault; and how the days were counted."""
    ends = table.extras["start"], table.extras["finish"]
    cells = end_cells(table, *ends)
    if any(clock_in(cell) is not None for cell in cells[0][:SAMPLE]):
        return list(map(_hours_by_the_clock, *cells)), "the hours"
    starts, finishes = days_under(table, *ends)
    week = WEEKDAYS[: round(days_per_week)]
    count_days = _day_counter(week or Calendar.workdays)
    extra = 0 if _are_moments(starts, finishes) else 1
    spare = dt.timedelta(_hand_over_on_one_day(table, starts, finishes))
    unit = next(filter(None, map(unit_of_end, cells[1][:SAMPLE])), table.extras["finish"].named_unit)
    durations: list[float | Span | str | None] = []
    for start, finish, *given in zip(starts, finishes, *cells, strict=True):
        if isinstance(start, dt.date) and isinstance(finish, dt.date) and _give_a_span(start, finish):
            # With no year there are no weekdays, but the days that pass are known.
            elapsed = Span((finish - spare - start).days + 1.0, "elapsed days")
            durations.append(elapsed if start.year == NO_YEAR else count_days(start, finish - spare))
            if start == finish and (hours := _hours_between(*given)) is not None and hours < hours_per_day:
                durations[-1] = Span(hours, "hours")
        elif isinstance(start, float) and isinstance(finish, float) and start <= finish:
            durations.append(Span(finish - start + extra, unit) if unit else finish - start + extra)
        elif any(map(says_nothing, given)) and (start, finish) != (None, None):
            # P6 gives a milestone only its start or only its finish.
            durations.append(0.0)
        else:
            fault = "its start and finish give no duration. Write both as year-month-day, with the start first."
            durations.append(None if all(map(says_nothing, given)) else fault)
    counted = "without the last, on which the next activity starts" if spare else "counting both ends"
    if any(isinstance(start, dt.date) and start.year == NO_YEAR for start in starts):
        return durations, f"the calendar days (no year tells the weekends), {counted},"
    if any(isinstance(start, dt.date) for start in starts):
        return durations, f"the working days, at {len(week)} a week and {counted},"
    return durations, f"the {unit or 'days'}{', counting both ends,' if extra else ''}"


def _hours_by_the_clock(*cells: object) -> float | Span | str | None:
    """Work may run past midnight. `11:00` to `1:00` more likely lacks its PM, and is a fault."""
    start, finish = map(clock_in, cells)
    if start is None or finish is None:
        given = [clock_in(cell) for cell in cells if not says_nothing(cell)]
        return _CLOCK_FAULT if None in given else 0.0 if given else None
    if finish < start and start - finish < _HALF_A_DAY:
        return _CLOCK_FAULT
    return Span(round(finish - start + 24 * (finish < start), 9), "hours")


def _give_a_span(start: dt.date, finish: dt.date) -> bool:
    return start <= finish and (start.year != NO_YEAR or finish.year <= NO_YEAR + 1)


def _hours_between(start: object, finish: object) -> float | None:
    """Within one day, if both cells have its time. Midnight stands for none."""
    first, last = hour_in(start), hour_in(finish)
    return last - first if 0 < first <= last else None
