"""What a cell under a start or a finish says: a date, with or without its year, a time of day, or a count."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Collection
from contextlib import suppress

from dsmgraph.common.cell_values import text_of
from dsmgraph.common.dates import MONTHS, WEEKDAYS, serial_date
from dsmgraph.common.errors import InputError
from dsmgraph.formats.tables.date_cells import date_in, date_order
from dsmgraph.formats.tables.languages import MONTH_WORDS
from dsmgraph.formats.tables.synonyms import simplified
from dsmgraph.formats.tables.time_units import unit_in

Day = dt.date | float
NO_YEAR = 1
"""The year of a date that was typed without one."""
SHORT_YEARS = range(20, 32)
_COMMON_YEAR = 2001
_WEEKDAY = re.compile(r"^([^\W\d_]{2,4})[.,]? (?=\d+[-/.]\d)")
_COUNTED = re.compile(r"([^\W\d_]{1,10}) ?(\d{1,4})")
_COUNTED_END = re.compile(r"(?i)(m|v\.?|[dtj]\+) ?\d{1,4}")
_SYMBOLS = {"m": "months", "v": "weeks", "d+": "days", "t+": "days", "j+": "days"}
_UNIX_TIME = re.compile(r"([1-3]\d{9})(?:\d{3})?")
_RUN_TOGETHER = re.compile(r"(20\d\d)([01]\d)([0-3]\d)")
_WORDED = re.compile(r"(\d\d?)(?:er|º|\.)?[-/ ](?:de )?([^\W\d_]{3,12})\.?(?:[-/ ](?:del? )?(\d{4}|\d\d)(?: г\.?)?)?")
_YEARLESS = re.compile(r"\d\d?/\d\d?|\d\d?\.\d\d?\.|\d\d-\d\d|\d\d?[-/ ][A-Za-z]{3,9}|[A-Za-z]{3,9}\.? \d\d?")
_MONTH_THEN_DAY = re.compile(r"(\d\d?) ?[月월] ?(\d\d?) ?[日일]")
_NUMBERED_MONTH = re.compile(r"([1-9]|1[0-2]) ?[月월]")
_THROUGH = re.compile(r" ?[~〜～–—→] ?| (?:-|to|bis|a|al|au|à|até|tot|до) |(?<=\d\.)-|(?<=[/.]\d)-|(?<=[/.:]\d\d)-")
_WITHIN_A_MONTH = re.compile(r"(\d\d?) ?[-–~] ?(\d\d?)((?:[/ ]| de )[^\W\d_]{3,12}\.?(?:[/ ]\d{4})?)")
_COUNTED_PERIOD = re.compile(r"([^\W\d_]{1,10}) ?(\d{1,4}) ?(?:[-–~]|to) ?(?:\1 ?)?(\d{1,4})")
_CLOCK = re.compile(r"(?i)(\d\d?):([0-5]\d)(?::([0-5]\d))?(?: ?([ap])\.?m\.?)?")
_LONGEST = 60
_MONTH_OF = {
    simplified(word): month for month, words in zip(MONTHS, MONTH_WORDS, strict=True) for word in words.split()
}
_ENGLISH_MONTHS = "january february march april may june july august september october november december"


def clock_in(cell: object) -> float | None:
    """The hours since midnight in a cell that holds only a time of day.

    >>> clock_in("8:30"), clock_in("1:15 PM"), clock_in("12:00 am"), clock_in("8")
    (8.5, 13.25, 0.0, None)
    """
    if isinstance(cell, dt.timedelta):
        return cell / dt.timedelta(hours=1)
    if not (match := _CLOCK.fullmatch(text_of(cell))):
        return None
    hours = int(match[1]) % 12 + 12 * (match[4].lower() == "p") if match[4] else int(match[1])
    return hours + int(match[2]) / 60 + int(match[3] or 0) / 3600


def counted_in(cell: object) -> str | None:
    """The unit of a cell such as `Week 3`."""
    if not (match := _COUNTED.fullmatch(text_of(cell))):
        return None
    return "weeks" if match[1].lower() in ("kw", "cw") else unit_in(f"in {match[1]}")


def unit_of_end(cell: object) -> str | None:
    """The same under a start or a finish, where `M6` is a month and `D+3` a day too."""
    match = _COUNTED_END.fullmatch(text_of(cell))
    return counted_in(cell) or (_SYMBOLS.get(match[1].lower().rstrip(".")) if match else None)


def month_in(text: str) -> int:
    """The number of the month that a text names, perhaps with its year; 0 if it names none."""
    if match := _NUMBERED_MONTH.fullmatch(text):
        return int(match[1])
    word = simplified(text.rstrip("0123456789"))
    short = _MONTH_OF.get(word) or (word[:3] if word in _ENGLISH_MONTHS.split() else word).title()
    return MONTHS.index(short) + 1 if short in MONTHS else 0


def ends_of(cell: object) -> tuple[object, object]:
    """The first and last day of a period. A lone day is both.

    >>> ends_of("22/3 - 25/3"), ends_of("Weeks 2-4"), ends_of("4/7")
    (('22/3', '25/3'), ('Weeks 2', 'Weeks 4'), ('4/7', '4/7'))
    """
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return cell, cell
    if match := _COUNTED_PERIOD.fullmatch(text_of(cell)):
        return f"{match[1]} {match[2]}", f"{match[1]} {match[3]}"
    if match := _WITHIN_A_MONTH.fullmatch(text_of(cell)):
        return match[1] + match[3], match[2] + match[3]
    ends = _THROUGH.split(text_of(cell))
    return (ends[0], ends[1]) if len(ends) == 2 else (cell, cell)


def order_of(cells: Collection[object]) -> str | None:
    """The order of day and month that these cells show; `mixed` too if `3/27` may be a month and its year."""
    plain = list(map(_plain, cells))
    yearless = [cell for cell in plain if isinstance(cell, str) and _is_yearless(cell)]
    lasts = {int(last[0]) if (last := re.search(r"\d+$", text)) else 0 for text in yearless}
    if lasts and lasts <= set(SHORT_YEARS) and max(lasts) - min(lasts) < 3:
        return "mixed"
    return date_order([*plain, *map(_with_a_year, yearless)], has_short_years=True)


def day_in(cell: object, order: str | None) -> Day | None:
    if (clock := clock_in(cell)) is not None:
        return clock
    if unit_of_end(cell):
        return float(re.sub(r"\D", "", text_of(cell)))
    cell = _plain(cell)
    with suppress(InputError, OverflowError):
        if isinstance(cell, str) and _is_yearless(cell):
            when = None if order == "mixed" else date_in(_with_a_year(cell), order=order)
            return dt.date.fromisoformat(when).replace(year=NO_YEAR) if isinstance(when, str) else None
        when = date_in(cell, order=order, has_short_years=True)
        return dt.date.fromisoformat(when[:10]) if isinstance(when, str) else serial_date(when) or when
    return None


def hour_in(cell: object) -> float:
    """A cell's time of day, in hours; 0 if it has none."""
    for order in ("dmy", "mdy") if ":" in text_of(cell) else ():
        with suppress(InputError, OverflowError):
            if isinstance(when := date_in(_plain(cell), order=order, has_short_years=True), str):
                moment = dt.datetime.fromisoformat(when)
                return moment.hour + moment.minute / 60
    return 0.0


def _is_yearless(text: str) -> bool:
    return bool(_YEARLESS.fullmatch(text))


def _with_a_year(text: str) -> str:
    return f"{re.sub(r'[-. ]+', '/', text.rstrip('.'))}/{_COMMON_YEAR}"


def _plain(cell: object) -> object:
    """A date in figures or in English. Only an English weekday stays: `Mar` is a Tuesday in French."""
    if match := _RUN_TOGETHER.fullmatch(text_of(cell)):
        return "-".join(match.groups())
    if match := _UNIX_TIME.fullmatch(text_of(cell)):
        return dt.datetime.fromtimestamp(int(match[1]), dt.UTC).strftime("%Y-%m-%d %H:%M")
    if not isinstance(cell, str):
        return cell
    text = _WEEKDAY.sub(lambda day: day[0] if day[1] in WEEKDAYS else "", text_of(cell))
    if (match := _MONTH_THEN_DAY.fullmatch(text)) and 0 < int(match[1]) <= len(MONTHS):
        return f"{match[2]} {MONTHS[int(match[1]) - 1]}"
    if (match := _WORDED.fullmatch(text)) and (month := _MONTH_OF.get(simplified(match[2]))):
        return f"{match[1]} {month} {match[3] or ''}".rstrip()
    return text
