"""Spans of time as planners type them, in working days."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from dsmgraph.project.cells import folded, parse_number

_WORDS = {
    "minutes": "m min mins minute minutes minuten minutos 分钟",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas 小时 工时",
    "days": "d dy dys day days wd workdays t tag tage tagen at j jr jrs jour jours día días dia dias "
    "天 日 工作日 个工作日",
    "weeks": "w wk wks week weeks wo woche wochen sem sm sms semaine semaines semana semanas 周",
    "months": "mo mon mons month months monat monate monaten mois mes meses 月 个月",
}
_UNITS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_SPAN = re.compile(r"([-+]? ?[\d.,]+) ?([^\d?]*?)\.? ?\??")
_WEEKS_IN_A_MONTH = 4
_ELAPSED_DAYS = {"minutes": 1 / 1440, "hours": 1 / 24, "days": 1, "weeks": 7, "months": 30}


def unit_in(header: str) -> str | None:
    """The unit that a header names.

    >>> unit_in("Duration (weeks)"), unit_in("Dauer in Tagen"), unit_in("m")
    ('weeks', 'days', None)
    """
    words = re.findall(r"[^\W\d_]+", folded(header))
    named = [word for place, word in enumerate(words) if word in _UNITS and (place or len(word) > 3)]
    # One letter in brackets is as often a symbol, as in "Most likely (m)".
    return next((_UNITS[word] for word in named if word not in ("m", "t", "min", "at")), None)


def without_unit(header: str) -> str:
    """A header such as `duration_days` or `Dauer in Tagen` without its last words."""
    match = re.fullmatch(r"(.+?)[\s_,/-]+(?:(?:in|en)[\s_]+)?(?:work(?:ing)?[\s_]+)?([^\W\d_]+)", folded(header))
    return match[1] if match and match[2] in _UNITS else header


@dataclass
class Units:
    """The length of a day and a week, and a record of what has been converted with them."""

    hours_per_day: float
    days_per_week: float
    used: set[str] = field(default_factory=set)

    def days(self, cell: object, decimal: str | None, unit: str | None = None) -> float | None:
        """Working days in a cell such as `2 wks` or `3 days?`, or None. A bare number is in `unit`.

        >>> Units(8, 5).days("4h", "."), Units(8, 5).days("2 wks", ".")
        (0.5, 10.0)
        """
        amount, elapsed = cell, False
        if isinstance(cell, str):
            if not (match := _SPAN.fullmatch(folded(cell))):
                return None if "%" in cell else self._convert(parse_number(cell, decimal), unit, False)
            amount, word = match[1].replace(" ", ""), match[2].removeprefix("working ")
            elapsed = word not in _UNITS and re.sub("^e(lapsed )?", "", word) in _UNITS
            if word and not (unit := _UNITS.get(re.sub("^e(lapsed )?", "", word) if elapsed else word)):
                return None
        return None if isinstance(cell, bool) else self._convert(parse_number(amount, decimal), unit, elapsed)

    def statement(self) -> str | None:
        """What to tell the user of the conversions; None if there were none."""
        if not self.used:
            return None
        elapsed = " Elapsed time counts as its mean share of working days." * ("elapsed" in self.used)
        return (
            f"Times are converted to working days, at {self.hours_per_day:g} hours a day, {self.days_per_week:g} days "
            f"a week and {_WEEKS_IN_A_MONTH} weeks a month (--hours-per-day, --days-per-week).{elapsed}"
        )

    def _convert(self, amount: float | None, unit: str | None, elapsed: bool) -> float | None:
        if amount is None or unit is None or (unit == "days" and not elapsed):
            return amount
        self.used.add("elapsed" if elapsed else unit)
        if elapsed:
            return amount * _ELAPSED_DAYS[unit] * self.days_per_week / 7
        if unit in ("weeks", "months"):
            return amount * self.days_per_week * (1 if unit == "weeks" else _WEEKS_IN_A_MONTH)
        return amount / self.hours_per_day / (1 if unit == "hours" else 60)
