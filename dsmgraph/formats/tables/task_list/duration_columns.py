"""Which columns of a task list hold its durations: one, three estimates, or a start and a finish."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise, permutations

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import parse_number
from dsmgraph.common.warnings import warn
from dsmgraph.formats.tables.columns import NO_COLUMN, Column
from dsmgraph.formats.tables.synonyms import LISTS, TIME_COLUMNS, TIMES, mentions, simplified, suggested_by
from dsmgraph.formats.tables.task_list.bars import take_bars
from dsmgraph.formats.tables.task_list.date_columns import fall_short, keep_step, take_dates
from dsmgraph.formats.tables.task_list.evidence import NEARLY_ALL, Evidence
from dsmgraph.formats.tables.task_list.misreadings import units_after
from dsmgraph.formats.tables.task_list.periods import periods_of
from dsmgraph.formats.tables.task_list.stems import mark_of, shared_stem
from dsmgraph.formats.tables.time_units import Span, Units, span_in, unit_in
from dsmgraph.project.attributes import ESTIMATES

_MOST_CANDIDATES, _WIDEST_SPREAD, _FEW_ROWS, _LEAST_MONEY = 12, 6, 3, 100
_ONLY_EFFORT = re.compile(r"(?i)effort|(?:man|person)[-_ ]?(?:day|hour|week|month)|aufwand|esfuerzo|esforço|工数")
_EFFORT = re.compile(_ONLY_EFFORT.pattern + "|work|man|person")
_SHORT_HEADER = 4
_AGGRESSIVE = re.compile(r"(?i)ag+res+iv|focus+ed|(?<!\d)50 ?%|p50")
_SAFE = re.compile(r"(?i)safe(?!ty)|low.risk|conservative|(?<!\d)9[05] ?%|p9[05]")


class DurationSearch:
    """Settles one table's times. `doubts` gets the likeliest columns, where several could serve."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.table, self.chosen = evidence, evidence.table, evidence.naming.chosen
        self.doubts: dict[str, Column] = {}
        self.rivals: list[Column] = []

    def by_header(self) -> None:
        """Take the columns whose headers suggest estimates or durations, where their cells agree."""
        self._take_range()
        self._take_aggressive_and_safe()
        for meaning in ESTIMATES:
            if not self._has(meaning) and meaning not in self.chosen:
                self._take_one(meaning, self._suggested(meaning))
        if "duration" not in self.chosen and not any(map(self._has, TIMES)):
            self._take_one("duration", self._suggested("duration"))
        elif "duration" not in self.chosen and (own := self.table.find("duration")):
            self._take_one("duration", self._plainer_than(own))

    def by_content(self, *, is_wanted: bool) -> None:
        """Complete the three estimates; or, if the project has no times from elsewhere, find any."""
        evidence = self.evidence
        if is_wanted:
            self._yield_to_dates()
        self._release_false_estimates()
        numeric = [column for column in evidence.unused() if self._holds_times(column)]
        faint = [column for column in numeric if evidence.suggestion(column) in ("time", "duration")]
        unknown = [c for c in numeric if evidence.suggestion(c) is None and not self._is_only_a_count(c)]
        # Columns that are headed as times go before those that are only numbers.
        choices = [faint, [*faint, *unknown]] if len(faint) >= len(ESTIMATES) else [[*faint, *unknown]]
        if (is_wanted or any(map(self._has, ESTIMATES))) and any(map(self._take_estimates, choices)):
            return
        self._release_lone_estimate(has_rival=bool(faint))
        self._take_duration_beside_a_bound()
        is_settled = any(map(self._has, TIMES)) or self.table.has_periods or "duration" in self.chosen
        if is_settled or not is_wanted or self.doubts:
            return
        faint = faint or list(filter(self._has_units, unknown)) or self._lengths_under_finish(numeric)
        if faint and all(_ONLY_EFFORT.search(column.header) for column in faint):
            faint = [column for column in unknown if column.named_unit] or faint
        faint = [column for column in faint if not _ONLY_EFFORT.search(column.header)] or faint
        # Beside days, hours are mostly the effort.
        faint = [column for column in faint if column.named_unit == "days"] or faint
        # Hours of effort may be shared among people, or spread over the days between a start and a finish.
        if all(map(self._is_effort, faint)) and take_dates(evidence):
            self._prefer_to_dates(unknown)
        else:
            # Words under a header of times are faults to report, and no reason to go on with no durations.
            worded = [c for c in evidence.unused() if evidence.suggestion(c) == "duration"]
            if not (faint or worded) and take_bars(evidence, rivals=unknown):
                return
            self._take_one("duration", faint or worded or unknown, is_guess=True)
            others = list(filter(self._may_stand_in, numeric))
            others = others if any(map(self.table.find, LISTS)) else []
            # A time with its unit is one, whatever its header says.
            others = others or list(filter(self._has_units, numeric))
            if others and not self.doubts and not self._has("duration"):
                self.doubts, self.rivals = {"duration": others[0]}, others

    def by_stem(self) -> None:
        """Columns that share the duration's stem, and are in order round it, are its estimates."""
        own = self.table.find("duration")
        if own is None or any(map(self._has, ESTIMATES)) or not self.chosen.keys().isdisjoint(TIMES):
            return
        families: dict[str, list[Column]] = {}
        for column in filter(self._holds_times, self.evidence.unused()):
            stem = shared_stem(own.header, column.header)
            # `Duration (days)` and `Curing (days)` share only their unit.
            is_its_stem = suggested_by(stem) == "duration" or suggested_by(own.header) != "duration"
            if stem and is_its_stem and self.evidence.suggestion(column) in (None, "time", *TIMES):
                families.setdefault(stem, []).append(column)
        for stem, siblings in families.items():
            if triples := self._triples_round(own, siblings, stem):
                self._take_family(triples, [own, *siblings], stem)
                return

    def _triples_round(self, own: Column, siblings: list[Column], stem: str) -> list[list[Column]]:
        family = [own, *siblings[: _MOST_CANDIDATES - 1]]
        triples = [[*three] for three in permutations(family, 3) if self._are_estimates([*three], is_headed=True)]
        if not mark_of(own.header, stem):
            # The bare stem is the likeliest time, unless three others stand beside it.
            triples = [t for t in triples if own not in t] or [t for t in triples if t[1] == own]
        elif len(mark_of(own.header, stem)) > 1:
            # Other durations than the planned one may all be longer, and be no estimates.
            triples = [triple for triple in triples if triple[1] == own]
        means = {c for triple in triples for c in family if c not in triple and self._is_mean(c, triple)}
        return [triple for triple in triples if means.isdisjoint(triple)] or triples

    def _take_family(self, triples: list[list[Column]], family: list[Column], stem: str) -> None:
        if len(set(map(frozenset, triples))) > 1:
            self.doubts, self.rivals = dict(zip(ESTIMATES, triples[0], strict=True)), family
            return
        for meaning, column in zip(ESTIMATES, triples[0], strict=True):
            # Here `dur_h` is the high estimate, and `dur_w` the worst.
            unit = unit_in(stem) if len(mark_of(column.header, stem)) == 1 else column.named_unit
            if former := self.table.find(meaning):
                self.table.release(former)
            self.table.put(replace(column, meaning=meaning, unit=unit, is_guess=True))

    def settle_unit(self) -> None:
        """In the one column of times, `min` is no minimum."""
        column = self.table.find("duration")
        is_alone = not any(map(self.table.find, ESTIMATES))
        if column and is_alone and not column.unit and re.search(r"(?i)[(\[_ ]min\W*$", column.header):
            self.table.put(replace(column, unit="minutes"))

    def _yield_to_dates(self) -> None:
        """A column such as `Forecast duration` that few rows fill, or one of zeros, is no match for two dates."""
        own, evidence = self.table.find("duration"), self.evidence
        if own is None or own.rank < 0 or any(map(self._has, ESTIMATES)):
            return
        is_sparse = 0 < 4 * len(evidence.filled(own)) < len(evidence.rows)
        if (is_sparse or set(evidence.days(own)) == {0}) and take_dates(evidence):
            self.table.release(own)

    def _lengths_under_finish(self, numeric: list[Column]) -> list[Column]:
        """As in Mermaid, a start may be a date or `after A`, and the end a time such as `8w`."""
        suggestion = self.evidence.suggestion
        has_timed_starts = any(suggestion(column) == "start" for column in numeric)
        return [c for c in numeric if suggestion(c) == "finish" and self._has_units(c) and not has_timed_starts]

    def _is_effort(self, column: Column) -> bool:
        """`Work days` may be the durations, unless the dates leave far more time."""
        if not _EFFORT.search(column.header):
            return False
        units = {
            span.unit or column.named_unit for text in self.evidence.filled(column) if (span := span_in(text, "."))
        }
        if units == {"hours"}:
            return True
        size = Units(8, 5).convert(Span(1, column.named_unit))
        return fall_short([own and own * size for own in self.evidence.days(column)], periods_of(self.table))

    def _prefer_to_dates(self, unknown: list[Column]) -> None:
        """Numbers that keep step with the dates are the durations, which know the holidays as the dates do not."""
        periods = periods_of(self.table)
        if agreeing := [column for column in unknown if keep_step(self.evidence.days(column), periods)]:
            del self.table.extras["start"], self.table.extras["finish"]
            self._take_one("duration", agreeing, is_guess=True)

    def _plainer_than(self, own: Column) -> list[Column]:
        """What remains is less than the duration, mere `Hours` are the effort, and days need no converting."""
        others = self._suggested("duration")
        if TIME_COLUMNS.get(simplified(own.header), ("",))[0] == "remaining":
            return others
        is_effort = own.unit == "hours" and suggested_by(own.header) == "time"
        rivals = [*others, *self._suggested("time")] if is_effort else others if own.unit not in (None, "days") else []
        return [column for column in rivals if column.named_unit == "days"] or (others if is_effort else [])

    def _take_range(self) -> None:
        """`Dur min` is in minutes, unless `Dur max` stands beside it."""
        if any(map(self._has, ("optimistic", "pessimistic"))) or not self.chosen.keys().isdisjoint(TIMES):
            return
        headed = {column.header.lower(): column for column in self.table.columns}
        for header, least in headed.items():
            most = headed.get(header.replace("min", "max"), least)
            is_a_pair = most is not least and suggested_by(most.header) in ("duration", "time")
            if is_a_pair and all(self.evidence.share_of_times(column) > 0.5 for column in (least, most)):
                self._take("pessimistic", most, is_guess=False)
                self.table.put(replace(least, meaning="optimistic", unit=most.named_unit))
                return

    def _has(self, meaning: str) -> bool:
        column = self.table.find(meaning)
        return column is not None and (column.rank < 0 or self.evidence.share_of_times(column) > 0)

    def _suggested(self, meaning: str) -> list[Column]:
        evidence = self.evidence
        return [c for c in evidence.unused() if evidence.suggestion(c) == meaning and evidence.share_of_times(c) > 0.5]

    def _holds_times(self, column: Column) -> bool:
        evidence, days = self.evidence, self.evidence.days(column)
        has_header = evidence.suggestion(column) is not None
        is_filled = has_header or 2 * len(evidence.filled(column)) >= len(days)
        return is_filled and any(days) and evidence.share_of_times(column) > (0.5 if has_header else 0.7)

    def _may_stand_in(self, column: Column) -> bool:
        """An actual or crash duration may be all there is. A graph's weights or small costs are its durations."""
        header = simplified(column.header)
        is_small = max(filter(None, self.evidence.days(column))) < _LEAST_MONEY
        is_a_time = not set(TIMES).isdisjoint(map(suggested_by, re.findall(r"[^\W\d_]+", column.header)))
        is_a_rate = mentions(column.header, "per") and column.named_unit is not None
        # With no start beside it, a time to finish may be how long the work takes.
        is_a_finish = self.evidence.suggestion(column) == "finish"
        return is_a_time or is_a_rate or is_a_finish or header == "weight" or (header == "cost" and is_small)

    def _take_aggressive_and_safe(self) -> None:
        """Critical chain's two estimates: by those names, or as the durations with a chance of 50% and of 90%."""
        if any(map(self._has, TIMES)) or not self.chosen.keys().isdisjoint(TIMES):
            return
        suggestion = self.evidence.suggestion
        timed = [c for c in self.evidence.unused() if suggestion(c) not in ("start", "finish") and self._holds_times(c)]
        low, high = ([column for column in timed if words.search(column.header)] for words in (_AGGRESSIVE, _SAFE))
        rest = [column for column in timed if column not in (*low, *high)]
        others = [c for c in rest if suggestion(c) in ("time", *TIMES) or re.search(r"(?i)p\d\d|\d ?%", c.header)]
        is_a_pair = len(low) == len(high) == 1 and low != high and not others
        if is_a_pair and all(a <= b for a, b in self._rows([*low, *high])):
            self._take("optimistic", low[0], is_guess=True)
            self._take("pessimistic", high[0], is_guess=True)

    def _has_units(self, column: Column) -> bool:
        cells = zip(self.evidence.texts(column), self.evidence.days(column), strict=True)
        is_typed = any(days is not None and parse_number(text) is None for text, days in cells)
        return is_typed or units_after(self.table, column) is not None

    def _is_only_a_count(self, column: Column) -> bool:
        evidence = self.evidence
        days = [own for own in evidence.days(column) if own is not None]
        if column.named_unit and " " not in column.header and len(set(days)) >= _FEW_ROWS and days == sorted(days):
            # `Week` says when.
            return True
        return len(evidence.rows) > _FEW_ROWS and (evidence.counts_rows(column) or evidence.numbers_an_outline(column))

    def _take(self, meaning: str, column: Column, is_guess: bool) -> None:
        if former := self.table.find(meaning):
            self.table.release(former)
        self.table.put(replace(column, meaning=meaning, unit=column.named_unit, is_guess=is_guess))

    def _take_one(self, meaning: str, columns: list[Column], *, is_guess: bool = False) -> None:
        if len({tuple(self.evidence.days(column)) for column in columns}) == 1:
            self._take(meaning, columns[0], is_guess)
        elif columns and is_guess:
            self.doubts, self.rivals = {meaning: columns[0]}, columns

    def _release_false_estimates(self) -> None:
        """Beside a duration, `Min` and `Max` may be a crew, `Opt` a flag and `Mode` a way to work."""
        table = self.table
        least, likely, most = (c if (c := table.find(name)) and c.rank >= 0 else None for name in ESTIMATES)
        if least and likely and not most and mentions(likely.header, "normal") and mentions(least.header, "min*"):
            # The least time beside a normal one is the crash time.
            self._set_aside([least])
        if not (own := table.find("duration")) or not self._has("duration"):
            return
        short = [c for c in (least, likely, most) if c and len(simplified(c.header)) <= _SHORT_HEADER]
        ends = [(least, own), (own, most)]
        pairs = [row for low, high in ends if low and high for row in self._rows([low, high])]
        are_out_of_order = bool(pairs) and 2 * sum(low > high for low, high in pairs) >= len(pairs)
        is_alone = len(short) == sum(map(bool, (least, likely, most))) == 1
        is_a_code = is_alone and (short == [likely] or set(self.evidence.filled(short[0])) <= {"0", "1"})
        if (are_out_of_order and not likely) or (is_a_code and simplified(short[0].header) != "ml"):
            self._set_aside(short)

    def _set_aside(self, columns: list[Column]) -> None:
        for column in columns:
            self.table.release(column)
            self.evidence.spared.add(column.index)
            insist = argument("columns", {str(column.meaning): column.header})
            warn(f"{self.table.grid.title}: {column.header} seems to be no estimate of time. To insist, use {insist}.")

    def _release_lone_estimate(self, *, has_rival: bool) -> None:
        """`M` or `Min` is an estimate only beside others, or where nothing else gives times. It may be a crash time."""
        own = [column for column in self.table.columns if column.meaning in ESTIMATES]
        if len(own) != 1 or own[0].rank <= 0 or not (has_rival or self._has("duration")):
            return
        is_minimum = own[0].meaning == "optimistic" and self.evidence.suggestion(own[0]) != "optimistic"
        if len(own[0].header) == 1 or is_minimum:
            self.table.release(own[0])

    def _take_duration_beside_a_bound(self) -> None:
        """An optimistic time alone is not what is expected, where another column is headed as a duration."""
        own = [column for column in self.table.columns if column.meaning in TIMES]
        if len(own) == 1 and own[0].meaning in ("optimistic", "pessimistic") and "duration" not in self.chosen:
            sign = 1 if own[0].meaning == "optimistic" else -1
            rivals = self._suggested("duration")
            fitting = [c for c in rivals if all(sign * (days - bound) >= 0 for bound, days in self._rows([*own, c]))]
            self._take_one("duration", fitting, is_guess=True)

    def _take_estimates(self, candidates: list[Column]) -> bool:
        known = [self.table.find(name) if self._has(name) else None for name in ESTIMATES]
        missing = [place for place, column in enumerate(known) if column is None]
        if not missing or NO_COLUMN in map(self.chosen.get, TIMES):
            return not missing
        triples: list[list[Column]] = []
        for columns in permutations(candidates[:_MOST_CANDIDATES], len(missing)):
            filling = iter(columns)
            triple = [column or next(filling) for column in known]
            if self._are_estimates(triple, is_headed=len(missing) < len(known)):
                triples.append(triple)
        means = {c for triple in triples for c in candidates if c not in triple and self._is_mean(c, triple)}
        triples = [triple for triple in triples if means.isdisjoint(triple)]
        if len(missing) == len(known) and self._has("duration"):
            triples = [own for own in triples if (mean := self.table.find("duration")) and self._is_mean(mean, own)]
        if len({frozenset(triple) for triple in triples}) > 1:
            self.doubts, self.rivals = dict(zip(ESTIMATES, triples[0], strict=True)), candidates
        elif triples:
            for place in missing:
                self._take(ESTIMATES[place], triples[0][place], is_guess=True)
        return bool(triples)

    def _rows(self, columns: list[Column]) -> list[tuple[float, ...]]:
        return [row for row in zip(*map(self.evidence.days, columns), strict=True) if None not in row]

    def _are_estimates(self, triple: list[Column], *, is_headed: bool) -> bool:
        rows = self._rows(triple)
        if sum(a <= m <= b for a, m, b in rows) < max(NEARLY_ALL * len(rows), 1 if is_headed else _FEW_ROWS):
            return False
        least, _, most = map(sum, zip(*rows, strict=True))
        # A duration, a start and a finish are in order too, and so are the early and late times of a solved network.
        is_a_sum = all(b - a - m in (0, -1) for a, m, b in rows)
        is_a_time = all(before[2] <= after[2] for before, after in pairwise(rows)) and not rows[0][0]
        return least < most <= _WIDEST_SPREAD * least and (is_headed or not (is_a_sum or is_a_time))

    def _is_mean(self, column: Column, triple: list[Column]) -> bool:
        """Whether a column is PERT's mean of three others, perhaps rounded."""
        rows = self._rows([column, *triple])
        errors = [abs(mean - (a + 4 * m + b) / 6) for mean, a, m, b in rows]
        if all(float(row[0]).is_integer() for row in rows):
            # Rounded, it is so near the likeliest time that only its place tells them apart.
            return max(errors, default=1) < 0.51 and column.index > max(own.index for own in triple)
        return max(errors) < 0.051 and (any(row[0] != row[2] for row in rows) or column.index > triple[1].index)
