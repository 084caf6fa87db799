"""Which column holds a task list's ids, and which its links. Each is the evidence for the other."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import says_nothing
from dsmgraph.common.warnings import warn
from dsmgraph.formats.tables.blocks import is_figure
from dsmgraph.formats.tables.columns import NO_COLUMN, Column
from dsmgraph.formats.tables.link_dialects import waited_for
from dsmgraph.formats.tables.link_notation import type_in_header
from dsmgraph.formats.tables.synonyms import LISTS, TIMES, as_typed, mentions, simplified
from dsmgraph.formats.tables.task_list.events import EVENT_PAIR, find_events
from dsmgraph.formats.tables.task_list.evidence import NEARLY_ALL, Evidence, Key, LinkFit
from dsmgraph.formats.tables.task_list.mentions import may_name_rows
from dsmgraph.formats.tables.task_list.outline_signs import first_row_spans_all
from dsmgraph.formats.tables.task_list.periods import holds_days
from dsmgraph.formats.tables.task_list.remarked_links import AMONG_WORDS

ROWS_FROM = {"rows from 0": 0, "rows from 1": 1}
"""What the user names as the column of ids to have the rows counted."""
LONGEST_CODE = 4
"""Any longer id is a name."""
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_MOST_KEYS, _FEW_LINKS, _LONGEST_ID, _MOST_ROWS = 10, 3, 12, 0.6


def _are_like_links(fit: LinkFit, texts: list[str]) -> bool:
    """Single numbers: they name other rows, all on one side, or many of them next to their own."""
    is_ordered = fit.sound in (fit.upward, fit.downward) or 4 * fit.adjacent >= fit.sound
    is_mostly_zero = not any(map(says_nothing, texts)) and 2 * texts.count("0") > len(texts)
    return fit.share >= NEARLY_ALL and is_ordered and not is_mostly_zero and not fit.is_strained


def _with_direction(column: Column, fit: LinkFit) -> Column:
    """Dependent tasks may be those that come after, and blocking ones those that come before."""
    header = simplified(column.header) if column.rank >= 0 else ""
    if "dependent" in header and fit.downward == fit.sound:
        return replace(column, meaning="successors", is_guess=True)
    if header.startswith("blocking") and header != "blocking" and fit.upward == fit.sound:
        return replace(column, meaning="predecessors", is_guess=True)
    return column


def _stem(column: Column) -> str:
    return re.sub(r"\d", "", simplified(column.header)).removesuffix("s")


class LinkSearch:
    """Settles one table's ids and links. `doubts` gets the column that might hold links, where that stays unclear."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.table, self.chosen = evidence, evidence.table, evidence.naming.chosen
        self.keys = self._keys()
        self.key = self.keys[0]
        self.fits: dict[int, LinkFit] = {}
        self.doubts: dict[str, Column] = {}
        self.lists: set[int] = set()
        """The columns that hold lists of ids, whether or not they are used."""

    def by_header(self) -> None:
        """Test the columns whose headers say or suggest that they hold links."""
        evidence, table = self.evidence, self.table
        headed = [column for column in map(table.find, LISTS) if column and not evidence.is_empty(column)]
        suggested = [
            replace(column, meaning=meaning)
            for column in evidence.unused()
            if (meaning := evidence.suggestion(column)) in LISTS
            and meaning not in self.chosen
            # Such as `Client dependency`, with a yes or a no.
            and set(evidence.texts(column)) != {"0", "1"}
        ]
        lists = (headed or suggested) + self._typed([] if headed else suggested)
        if lists and not any(c.rank < 0 or evidence.has_a_first_activity(c) for c in lists) and self._take_events():
            return
        for column in lists:
            key, fit = (self.key, self._fit(column, self.key)) if self.fits else self._best_key(column)
            is_listed = evidence.has_a_first_activity(column)
            if column.rank < 0 or (fit.named if column in headed else fit.share >= 0.5):
                self._take(_with_direction(column, fit), key, fit)
            elif column in headed and not is_listed and len(table.rows) > 1:
                table.release(column)
                warn(
                    f"{table.grid.title}: the column {column.header} is only carried along, as it names no activity. "
                    f"To insist, use {argument('columns', {str(column.meaning): column.header})}."
                )
            elif column not in headed and is_listed and fit.cells and (fit.named or not self._is_prose(column)):
                self.doubts.setdefault(str(column.meaning), column)
        if self.fits:
            self.doubts.clear()
            self._take_continuations()
            self._take_details()
            self._take_others(suggested)

    def _typed(self, known: list[Column]) -> list[Column]:
        """A column for each type of link. A lone `FF` is the free float, and `SF` may be square feet."""
        evidence, taken = self.evidence, {column.index for column in known}
        typed = [column for column in evidence.unused() if column.index not in taken and type_in_header(column.header)]
        typed = [c for c in typed if evidence.suggestion(c) in LISTS or self._best_key(c)[1].share >= NEARLY_ALL]
        if len(typed) == 1 and simplified(typed[0].header) == "ff" and all(map(is_figure, evidence.filled(typed[0]))):
            return []
        meanings = ("successors" if evidence.suggestion(c) == "successors" else "predecessors" for c in typed)
        return [replace(c, meaning=own) for c, own in zip(typed, meanings, strict=True) if own not in self.chosen]

    def by_content(self) -> None:
        """Look for links in the columns that have no meaning yet."""
        evidence = self.evidence
        if "predecessors" in self.chosen or "successors" in self.chosen or self._take_events():
            return
        found = []
        for column in evidence.unused():
            may_be_headed = self._may_be_headed_as_links(column)
            if may_be_headed and evidence.has_a_first_activity(column):
                keys = [key for key in self.keys if key.column != column and evidence.may_be_links(column, key)]
                key, fit = self._best_key(column, keys) if keys else (self.key, LinkFit())
                if (
                    fit.share >= 0.6 and not fit.is_strained
                    if fit.is_telling
                    else _are_like_links(fit, evidence.texts(column))
                ):
                    found.append((column, key, fit))
            is_free = may_be_headed or evidence.suggestion(column) in LISTS or self._is_a_worded_start(column)
            if is_free and column not in (own[0] for own in found) and may_name_rows(evidence, column, self.key):
                self.doubts.setdefault("predecessors", column)
        found = [own for own in found if own[2].is_telling] or found
        self.lists = {column.index for column, _, fit in found if fit.is_telling}
        upward = [own for own in found if own[2].upward >= NEARLY_ALL * own[2].sound]
        downward = [own for own in found if own[2].downward >= NEARLY_ALL * own[2].sound]
        if (not any(own[2].is_telling for own in found) and self._take_events(by_content=True)) or not found:
            return
        # Without a header, a list may run on over the last columns.
        best = [own for own in upward or downward if not self._continues(own[0], [other[0] for other in found])]
        column, key, fit = (best or found)[0]
        meaning = "successors" if downward and not upward else "predecessors"
        runs_on = fit.share == 1 and any(self._continues(c, [column]) and own.share == 1 for c, _, own in found)
        if len(best) == 1 and (fit.is_telling or self._are_surely_ids(column, key, fit, runs_on=runs_on)):
            self._take(replace(column, meaning=meaning, is_guess=True), key, fit)
            self.doubts.clear()
            self._take_continuations()
        elif fit.is_telling or best:
            self.key, self.doubts = key, {meaning: column}

    def among_words(self, *, are_wanted: bool) -> None:
        """A start such as `after A` is a link. So is such a remark, if the list has no others and they `are_wanted`."""
        evidence, table = self.evidence, self.table
        if NO_COLUMN not in map(self.chosen.get, LISTS):
            self._take_worded("after", [c for c in evidence.unused() if evidence.suggestion(c) == "start"], least=0)
        has_links = self.fits or table.extras.keys() & {"after", "source"} or not self.chosen.keys().isdisjoint(LISTS)
        if are_wanted and not has_links:
            self._take_worded("remarks", [c for c in evidence.unused() if c != self.key.column], least=0.5)

    def _take_worded(self, way: str, columns: list[Column], least: float) -> None:
        """The first column in which some cells name rows in this way, and at `least` that share of those that try."""
        keys = [self.key] if self.fits else [key for key in self.keys if key.column]
        for column in (column for column in columns if any(map(AMONG_WORDS[way], self.evidence.filled(column)))):
            fits = {key: self._fit(column, key, AMONG_WORDS[way]) for key in keys if key.column != column}
            key, fit = max(fits.items(), key=lambda own: own[1].sound, default=(self.key, LinkFit()))
            # One cell that names a row only by a guess may well be prose.
            if fit.sound > fit.is_strained and fit.share >= least:
                self.table.extras[way], self.key = column, key
                self.doubts.clear()
                return

    def name_the_ids(self) -> None:
        """Give the key's column its meaning. A header such as `Task` may be over the ids or over the names."""
        table, column = self.table, self.key.column
        is_named = self.fits or not table.extras.keys().isdisjoint(AMONG_WORDS)
        if column and not is_named and self._repeats_a_name(column):
            self.key = next((key for key in self.keys if not (key.column and self._repeats_a_name(key.column))), Key())
            column = self.key.column
        if (former := table.find("id")) and (column is None or former.index != column.index):
            table.release(former)
        if column:
            is_guess = column.meaning is None and self.evidence.suggestion(column) != "id" and bool(self.fits)
            table.put(replace(column, meaning="id", is_guess=is_guess and column.index >= table.columns[0].index))
        else:
            table.row_numbers = self.evidence.labels(self.key)
        if either := table.find("activity"):
            table.put(replace(either, meaning=None if table.find("name") else "name"))

    def _keys(self) -> list[Key]:
        """The ways to tell the rows apart, with the likeliest first."""
        evidence, table = self.evidence, self.table
        named, first = table.find("id"), table.columns[0]
        if (wanted := self.chosen.get("id")) in (*ROWS_FROM, NO_COLUMN):
            return [Key(None, ROWS_FROM.get(str(wanted), 1), blanks) for blanks in (False, True)]
        if named and named.rank < 0:
            return [Key(named)]
        unused = [column for column in evidence.unused() if evidence.are_distinct(column)]
        unknown = [column for column in unused if evidence.suggestion(column) in (None, "name")]
        wbs = column if (column := table.find("wbs")) and evidence.are_distinct(column) else None
        likely = [
            named,
            next((column for column in unused if column.index < first.index), None),
            wbs if wbs == first else None,
            *(column for column in unused if evidence.suggestion(column) == "id"),
            table.find("activity"),
            wbs,
            first if (first in unknown or self._has_gaps(first)) and self._may_be_ids(first) else None,
            table.find("name"),
            *(column for column in unknown if self._may_be_ids(column)),
        ]
        columns = list(dict.fromkeys(filter(None, likely)))
        others = [column for column in unused if column not in columns and evidence.suggestion(column) != "other"]
        counts = [Key(None, first, blanks) for first in (1, 0) for blanks in (False, True)]
        if table.rows and any(
            mentions(c.header, "row rows") and evidence.suggestion(c) in LISTS for c in table.columns
        ):
            counts.append(Key(None, table.grid.number(table.rows[0]), counts_blanks=True))
        return [*map(Key, columns[:_MOST_KEYS]), *counts, *map(Key, others[:_MOST_KEYS])]

    def _may_be_headed_as_links(self, column: Column) -> bool:
        """A row has one parent in an outline. With several, they are its predecessors."""
        suggestion = self.evidence.suggestion(column)
        if all(map(_DATE.match, self.evidence.filled(column))):
            return False
        if suggestion == "parent":
            return (fit := self._fit(column, self.key)).links > fit.named
        return suggestion in (None, "id", "name", "activity")

    def _is_a_worded_start(self, column: Column) -> bool:
        """`B` under `Start` may mean after B, or with it."""
        is_a_start = self.evidence.suggestion(column) == "start" and not holds_days(self.table, column)
        return is_a_start and not any(map(waited_for, self.evidence.filled(column)))

    def _repeats_a_name(self, column: Column) -> bool:
        """Where no link names them, two activities may both be called Review."""
        if column.meaning == "id" or self.evidence.suggestion(column) == "id":
            return False
        uses, first = (
            Counter(filter(None, map(str.strip, map(str, self.table.cells(column))))),
            self.evidence.filled(column),
        )
        are_names = 2 * sum(len(label) > LONGEST_CODE for label in set(first)) > len(set(first))
        return any(times > 1 and (are_names or len(label) > LONGEST_CODE) for label, times in uses.items())

    def _has_gaps(self, column: Column) -> bool:
        """Whether it would be a column of ids, but for the rows of phases that have none."""
        texts, is_free = self.evidence.filled(column), not column.meaning and not self.evidence.suggestion(column)
        are_codes = all(len(text) <= _LONGEST_ID and " " not in text for text in texts)
        return is_free and are_codes and len(set(texts)) == len(texts) >= _MOST_ROWS * len(self.evidence.rows)

    def _may_be_ids(self, column: Column) -> bool:
        """Durations may all differ too, but they do not rise from row to row, and have no unit."""
        texts = self.evidence.filled(column)
        if not all(map(is_figure, texts)) or all(map(EVENT_PAIR.fullmatch, texts)):
            return True
        numbers = [list(map(int, re.findall(r"\d{1,18}", text))) for text in texts]
        is_bare = not re.search(r"[^\d.]", "".join(texts))
        return is_bare and all(before < after for before, after in pairwise(numbers))

    def _fit(self, column: Column, key: Key, links_in: Callable[[object], str] | None = None) -> LinkFit:
        names = (self.table.find(meaning) for meaning in ("name", "activity"))
        return self.evidence.link_fit(column, key, next((c for c in names if c and c != key.column), None), links_in)

    def _best_key(self, column: Column, keys: list[Key] | None = None) -> tuple[Key, LinkFit]:
        keys = [key for key in keys or self.keys if key.column is None or key.column.index != column.index]
        if (named := self._key_named_by(column, keys)) and (fit := self._fit(column, named)).share >= NEARLY_ALL:
            return named, fit
        best, most = keys[0], self._fit(column, keys[0])
        if best.column and self._stands(best.column, column, most):
            return best, most
        for key in keys[1:]:
            if most.share == 1 and (best.column or key.column):
                break
            fit = self._fit(column, key)
            is_better = fit.share > most.share and (fit.share >= NEARLY_ALL or most.share < 0.5 <= fit.share)
            if is_better or (fit.share == 1 and self._counts_better(key, fit, best, most, column)):
                best, most = key, fit
        return best, most

    def _key_named_by(self, column: Column, keys: list[Key]) -> Key | None:
        """MS Project's `Unique ID Predecessors` may fit the column `ID` too."""
        header = simplified(column.header)
        ids = [c for key in keys if (c := key.column) and (c.meaning or self.evidence.suggestion(c)) in ("id", "wbs")]
        named = [own for own in ids if len(words := simplified(own.header)) > len("id") and words in header]
        return Key(max(named, key=lambda own: len(own.header))) if named else None

    def _stands(self, ids: Column, links: Column, fit: LinkFit) -> bool:
        """Ids that most links name are the ids. That the rest would fit the row numbers does not excuse a slip."""
        is_dotted = [any("." in text for text in self.evidence.filled(column)) for column in (ids, links)]
        if ids.meaning != "id" and (is_dotted == [True, False] or fit.sound < fit.named):
            return fit.share == 1
        may_be_a_slip = fit.cells < _FEW_LINKS and all(map(str.isdecimal, self.evidence.filled(ids)))
        return 2 * fit.named >= fit.cells or (may_be_a_slip and ids.meaning == "id")

    def _counts_better(self, key: Key, fit: LinkFit, best: Key, most: LinkFit, column: Column) -> bool:
        """Between two ways to count that both fit: most links come from the row just above."""
        if key.column or best.column or fit.cells < most.cells:
            return False
        if key.first == best.first:
            return fit.adjacent > most.adjacent
        names_row_0 = fit.cells > most.cells and "" in self.evidence.texts(column)
        is_chain = fit.adjacent >= _FEW_LINKS and not most.adjacent
        return key.first == 0 and (names_row_0 or is_chain or first_row_spans_all(self.table))

    def _is_prose(self, column: Column) -> bool:
        wordy = [text for text in self.evidence.filled(column) if len(text.split()) > 1 and not re.search(r"\d", text)]
        return 2 * len(wordy) > len(self.evidence.filled(column)) and not may_name_rows(self.evidence, column, self.key)

    def _are_surely_ids(self, column: Column, key: Key, fit: LinkFit, *, runs_on: bool) -> bool:
        """Single numbers may be a crew or a zone. They are links if they form chains, or run on to the right."""
        table, evidence = self.table, self.evidence
        others = [c for c in evidence.unused() if c not in (column, key.column) and evidence.share_of_times(c) == 1]
        has_times = bool(others) or any(map(table.find, TIMES))
        is_varied = len(set(evidence.filled(column))) > max(_FEW_LINKS + 1, fit.sound / 2)
        # In a program's input, the row of an activity with no predecessor ends early.
        first_row = table.grid.rows[table.rows[0]]
        ends_rows = not table.has_header and len(first_row) == column.index and fit.upward == fit.sound > _FEW_LINKS
        is_shown = 2 * fit.adjacent >= fit.sound or is_varied or runs_on or ends_rows
        is_a_chain = fit.share == 1 and fit.sound > 1 and is_shown
        return has_times and is_a_chain and 2 * fit.sound >= len(evidence.rows) and key.column is not None

    def _take(self, column: Column, key: Key, fit: LinkFit) -> None:
        for former in [own for own in self.table.columns if own.meaning == column.meaning]:
            if former.index != column.index and former.index not in self.fits:
                self.table.release(former)
        self.table.put(column)
        self.key, self.fits[column.index] = key, fit

    def _continues(self, column: Column, lists: list[Column]) -> bool:
        """Whether a column holds more of a list to its left: under no header, or under `Pred 2` after `Pred 1`."""
        before = [other for other in lists if other.index < column.index]
        if column.header == Column.unheaded(column.index).header:
            texts = self.evidence.texts(column)
            adjoining = (self.evidence.texts(other) for other in before if other.index == column.index - 1)
            return any(all(left or not own for left, own in zip(other, texts, strict=True)) for other in adjoining)
        return any(_stem(other) == _stem(column) for other in before)

    def _take_continuations(self) -> None:
        """One that is headed as its fellow is taken whatever it holds, so that a slip is reported at its cell."""
        for column in self.evidence.unused():
            for own in [own for own in self.table.columns if own.index in self.fits]:
                is_a_fellow = self.evidence.suggestion(column) in LISTS and _stem(column) == _stem(own)
                if column != self.key.column and (is_a_fellow or self._continues(column, [own])):
                    fit = self._fit(column, self.key)
                    is_numbered = any(map(str.isdigit, as_typed(column.header)))
                    if fit.share >= NEARLY_ALL or (is_a_fellow and (fit.named or is_numbered)):
                        self._take(replace(column, meaning=own.meaning, is_guess=True), self.key, fit)
                    break

    def _take_details(self) -> None:
        """P6 lists the same links twice, and only one of the columns has their types and lags."""
        evidence, links = self.evidence, sum(fit.links for fit in self.fits.values())
        detailed = {c.meaning for c in self.table.columns if c.index in self.fits and self.fits[c.index].is_detailed}
        for column in evidence.unused():
            meaning = evidence.suggestion(column)
            is_free = meaning in (None, *LISTS) and column != self.key.column
            if is_free and evidence.may_be_links(column, self.key, are_near=not meaning):
                fit = self._fit(column, self.key)
                own = meaning or ("predecessors" if fit.upward >= fit.downward else "successors")
                is_wanted = self.table.find(own) if detailed else meaning or fit.links == links
                if fit.is_detailed and fit.share >= NEARLY_ALL and is_wanted and own not in {*self.chosen, *detailed}:
                    self._take(replace(column, meaning=own, is_guess=not meaning), self.key, fit)
                    detailed.add(own)

    def _take_others(self, suggested: list[Column]) -> None:
        """Beside `Predecessors`, `Other dependencies` or `Blocks` may list more. Single numbers may be only counts."""
        for column in (column for column in suggested if column.index not in self.fits and column != self.key.column):
            fit = self._fit(column, self.key)
            if fit.is_telling and fit.share >= NEARLY_ALL and not fit.is_strained:
                self._take(replace(_with_direction(column, fit), is_guess=True), self.key, fit)

    def _take_events(self, *, by_content: bool = False) -> bool:
        if not (ends := find_events(self.evidence, by_content=by_content)):
            return False
        for column in ends:
            if column.meaning in LISTS:
                self.table.release(column)
        self.table.extras |= dict(zip(("source", "target"), ends, strict=True))
        self.key = next((key for key in self.keys if ends[0] is ends[1] or key.column not in ends), Key())
        return True
