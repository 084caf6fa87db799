"""Where a task list ends. Rows after a blank belong to it if they look like its own, or are linked to them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import compress, pairwise, takewhile
from math import isclose
from operator import not_

from dsmgraph.common.advice import argument, step
from dsmgraph.common.cell_values import says_nothing, text_of
from dsmgraph.common.errors import Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.tables.blocks import is_figure, runs_of
from dsmgraph.formats.tables.columns import Table
from dsmgraph.formats.tables.languages import ACTUAL_WORDS, PLANNED_WORDS, TOTALS
from dsmgraph.formats.tables.synonyms import LISTS, TIMES, labels_a_result, mentions, simplified, suggested_by
from dsmgraph.formats.tables.table_rows import looks_like_a_note
from dsmgraph.formats.tables.task_list.evidence import SAMPLE
from dsmgraph.formats.tables.task_list.row_ids import goes_on
from dsmgraph.formats.tables.task_list.subheaders import subheaders
from dsmgraph.formats.tables.time_units import span_in

_CODE = re.compile(r"(?:[^\W\d_]{1,3}|[^\W\d_]*[-_. #]?\d[\w.-]*)")
_SUMS = (*TOTALS.split(), "tota", "sum", "итог", "小计", "小計")
_FIRST_ROWS = 4
_NO_ID = {"", "-", "–", "—"}
_WORD = re.compile(r"[^,;]+")


def trim(table: Table) -> list[Problem]:
    """Move results and stray rows to the table's remarks. The problems are rows that could be either."""
    runs = runs_of(sorted([*table.rows, *table.remarks]))
    remarks = set(table.remarks)
    runs = [own for run in runs if (own := [row for row in run if row not in remarks] if remarks else run)]
    if not runs:
        return []
    body, problems = _Body(table, runs[0]), []
    stray: set[int] = set()
    for run in runs[1:]:
        verdict = body.takes(run)
        if verdict is False:
            stray.update(run)
        elif verdict is None and run is runs[-1]:
            whole, part = (argument("cell_range", table.extent(last)) for last in (None, runs[-2][-1]))
            message = f"from here on nothing is linked to the rows above. If these are activities, add {whole}. "
            problems.append(Problem(f"{message}If not, run: {step('again', part)}", table.grid.place(run[0])))
    for row in reversed(table.rows[1:][-SAMPLE:]):
        if row not in stray and not body.is_a_result(row):
            break
        stray.add(row)
    _set_aside(table, stray)
    return problems


def restore_headings(table: Table) -> None:
    """With no column of ids, a name that stands alone may be a summary or a first activity, and has a row number."""
    names = table.find("activity") or table.find("name")
    if table.find("id") or not names or not table.remarks or not table.rows:
        return
    grid = table.grid
    if any(map(table.find, TIMES)) or any(
        looks_like_a_note(grid.text(row, names.index)) for row in table.rows[:SAMPLE]
    ):
        kept = {row for row in table.remarks if row < table.rows[-1] and list(grid.texts(row)) == [names.index]}
        table.rows[:] = sorted({*table.rows, *kept})
        table.remarks[:] = [row for row in table.remarks if row not in kept]


def drop_bare_rows(table: Table) -> None:
    """A row with no id and no link is a heading or a filler: if it has no duration, or such rows divide the list."""
    ids = table.find("id")
    if ids is None or not table.has_times or _NO_ID.isdisjoint(cells := table.cells(ids)):
        return
    unnamed = [row for row, cell in zip(table.rows, cells, strict=True) if cell in _NO_ID and _lacks(table, row, LISTS)]
    unnamed = [row for row in unnamed if not goes_on(table, row)]
    are_bands = 1 < len(unnamed) < len(cells) / 2 and unnamed[0] == table.rows[0] and unnamed[-1] != table.rows[-1]
    _set_aside(table, {row for row in unnamed if are_bands or (_lacks(table, row, TIMES) and not table.has_periods)})


def drop_bands(table: Table) -> None:
    """Among ids that are codes, words that stand alone in their row are a heading."""
    ids, names, grid = table.find("id"), table.find("name"), table.grid
    if not (ids and names):
        return
    unnamed = compress(table.rows, map(not_, table.cells(names)))
    alone = {row: grid.text(row, ids.index) for row in unnamed if list(grid.texts(row)) == [ids.index]}
    # Beside other headings, a short word such as MEP is one too.
    bands = {row for row, text in alone.items() if not _shape(text) or text.isalpha()}
    if not all(map(_shape, alone.values())):
        others = [grid.text(row, ids.index) for row in table.rows[:SAMPLE] if row not in bands]
        _set_aside(table, bands if others and all(map(_shape, others)) else set())


def drop_unused_rows(table: Table) -> None:
    """A template ends in rows that have only their number, and perhaps the zeros of its formulas."""
    ids, names = table.find("id"), table.find("name")
    if not (ids and names and table.rows and any(map(table.find, TIMES))) or not table.grid.text(
        table.rows[0], names.index
    ):
        return
    others = [column.index for column in table.columns if column.meaning and column is not ids]

    def is_unused(row: int) -> bool:
        return all(table.grid.text(row, index) in ("", "0") for index in others)

    unused = set(takewhile(is_unused, reversed(table.rows)))
    lists = [column for column in table.columns if unused and column.meaning in LISTS]
    named = _words(text_of(cell) for column in lists for cell in table.cells(column))
    if len(unused) > 1 and named.isdisjoint(table.grid.text(row, ids.index) for row in unused):
        _set_aside(table, unused)


def drop_totals(table: Table) -> None:
    """Any row that is labelled as a total or not at all, has no links, and adds up the rows above it."""
    times = next(filter(None, map(table.find, TIMES)), None)
    labels = [table.cells(column) for column in map(table.find, ("id", "name")) if column]
    # One search of a whole column spares most lists a search of each cell.
    labels = [cells for cells in labels if _speaks_of_a_sum("\n".join(map(str, cells)))]
    labelled = {place for cells in labels for place, cell in enumerate(cells) if _speaks_of_a_sum(str(cell))}
    if (ids := table.find("id")) and "" in (cells := table.cells(ids)):
        labelled |= {
            place for place, cell in enumerate(cells) if cell == "" and _lacks(table, table.rows[place], ("name",))
        }
    if not times or not labelled or table.row_numbers:
        return
    totals, whole, part = set(), 0.0, 0.0
    for place, (row, cell) in enumerate(zip(table.rows, table.cells(times), strict=True)):
        amount = span.amount if (span := span_in(cell, table.grid.decimal or ".")) else 0.0
        is_a_sum = place > 1 and amount and (isclose(amount, part) or isclose(amount, whole))
        if place in labelled and is_a_sum and _lacks(table, row, LISTS):
            totals.add(row)
            part = 0.0
        else:
            whole, part = whole + amount, part + amount
    _set_aside(table, totals)


def drop_actual_rows(table: Table) -> None:
    """Under each activity's `Plan`, a second row may have its `Actual` dates."""
    first = [table.grid.texts(row) for row in table.rows[:_FIRST_ROWS]]
    plans, records = (set(map(simplified, words.split(", "))) for words in (PLANNED_WORDS, ACTUAL_WORDS))
    for index in {index for texts in first for index, text in texts.items() if simplified(text) in plans}:
        kinds = [simplified(text_of(cell)) for cell in table.grid.column(index, table.rows)]
        places = [place for place, kind in enumerate(kinds) if kind in records]
        pairs = ([table.grid.texts(row) for row in table.rows[place - 1 : place + 1]] for place in places)
        are_paired = all(place and kinds[place - 1] in plans for place in places) and all(
            text == above.get(own) for above, texts in pairs for own, text in texts.items() if own < index
        )
        if index and are_paired and len(places) > 1 and set(kinds) <= {"", *plans, *records}:
            rows = [table.rows[place] for place in places]
            table.rows[:] = sorted(set(table.rows).difference(rows))
            shown = listing([table.grid.number(row) for row in rows], 5)
            warn(f"{table.grid.title}: left out as the actual times of the rows above them: row {shown}.")
            return


def drop_explanations(table: Table) -> None:
    """Rows that explain the columns, and the few that a `#` has turned into comments."""
    _set_aside(table, set(subheaders(table)))
    firsts = table.grid.column(0, table.rows) if table.grid.delimiter else []
    if "#" in "".join(firsts) and all(firsts):
        marked = ((row, cell[1:]) for row, cell in zip(table.rows, firsts, strict=True) if cell.startswith("#"))
        # `#2 pump` is a name.
        comments = {row for row, rest in marked if _shape(rest.strip())}
        _set_aside(table, comments if 2 * len(comments) < len(firsts) else set())


def _speaks_of_a_sum(text: str) -> bool:
    return any(map(text.lower().__contains__, _SUMS))


def _lacks(table: Table, row: int, meanings: tuple[str, ...]) -> bool:
    return all(says_nothing(table.grid.cell(row, c.index)) for c in table.columns if c.meaning in meanings)


def _set_aside(table: Table, rows: set[int]) -> None:
    if rows:
        table.rows[:] = [row for row in table.rows if row not in rows]
        table.remarks[:] = sorted({*table.remarks, *rows})


class _Body:
    """The first rows of a table, as the measure of the later ones."""

    def __init__(self, table: Table, rows: list[int]) -> None:
        self.table, self.grid = table, table.grid
        self.own = range(table.columns[0].index - 1, table.columns[-1].index + 1)
        self.rows = [texts for row in rows[:SAMPLE] if len(texts := self._texts(row)) > 1]
        # A last row of totals must not set the pattern.
        usual = self.rows[:-1] if len(self.rows) > 2 else self.rows
        self.solid = [index for index in self.own if usual and all(index in texts for texts in usual)]
        distinct = [index for index in self.solid if len({texts[index] for texts in usual}) == len(usual)]
        times = {column.index for column in table.columns if column.meaning in TIMES}
        coded = [i for i in distinct if i not in times and _are_codes([texts[i] for texts in usual])]
        named = [column.index for column in map(table.find, ("id", "activity", "name")) if column]
        wordy = [i for i in distinct if not any(is_figure(texts[i]) for texts in usual)]
        self.key = next(iter([*(i for i in named if i in coded), *coded, *named, *wordy]), table.columns[0].index)
        self.shapes = {_shape(texts[self.key]) for texts in usual} if self.key in coded else set()
        self.lists = [column.index for column in table.columns if column.meaning in LISTS]
        self.times = times
        self.needed = [index for index in self.solid if index in times] or self.solid

    def takes(self, run: list[int]) -> bool | None:
        """Whether these rows are more of the table; None if nothing tells."""
        rows = [texts for row in run[:SAMPLE] if len(texts := self._texts(row)) > 1]
        if not rows or len(self.rows) < 2 or any(map(self._has_a_like_id, rows)):
            return True
        if 2 * sum(map(self._has_a_result_label, rows)) >= len(rows) and not any(map(self._is_named, rows)):
            return not self.shapes and any(self._is_whole(texts) and self._has_links(texts) for texts in rows)
        if any(self._is_named(texts) or self._has_links(texts) for texts in rows):
            return True
        if self.shapes or not any(map(self._is_whole, rows)):
            # Where ids are codes, a row that fills every column is more likely an activity with an odd id.
            is_full = len(self.solid) > 2 and any(texts.keys() >= set(self.solid) for texts in rows)
            return None if is_full else False
        return None if any(map(self._has_links, self.rows)) else True

    def is_a_result(self, row: int) -> bool:
        """For the last rows, where no blank sets them apart."""
        texts = self._texts(row)
        is_odd = self.key not in texts or bool(self.shapes) or _is_called_total(texts[self.key])
        is_tied = self._has_a_like_id(texts) or self._has_links(texts) or self._is_named(texts)
        return is_odd and not is_tied and self._has_a_result_label(texts)

    def _texts(self, row: int) -> dict[int, str]:
        return {index: text for index, text in self.grid.texts(row).items() if index in self.own}

    def _has_a_like_id(self, texts: dict[int, str]) -> bool:
        return _shape(texts.get(self.key, "")) in self.shapes and not self._has_only_a_result(texts)

    def _has_only_a_result(self, texts: dict[int, str]) -> bool:
        """A result's number may happen to stand under the ids, to the right of its label."""
        return min(texts) < self.key and len(texts) == 2 and not self._is_whole(texts)

    def _has_a_result_label(self, texts: dict[int, str]) -> bool:
        label = next((text for text in texts.values() if not is_figure(text)), "")
        return labels_a_result(label) or _is_called_total(label)

    def _is_whole(self, texts: dict[int, str]) -> bool:
        has_words = any(not is_figure(texts.get(index, "0")) for index in self.times)
        return self.key in texts and all(index in texts for index in self.needed) and not has_words

    def _has_links(self, texts: dict[int, str]) -> bool:
        """Whether it names another row. A number counts only in a column of links, and beside a duration."""
        if self._is_whole(texts) and any(texts.get(index, "")[:1].isdigit() for index in self.lists):
            return True
        words = _words(text for index, text in texts.items() if index != self.key and not is_figure(text))
        return not self._keys.isdisjoint(words - {texts.get(self.key)})

    def _is_named(self, texts: dict[int, str]) -> bool:
        label = texts.get(self.key, "")
        return not is_figure(label) and label in self._mentioned

    @cached_property
    def _keys(self) -> set[str]:
        return {self.grid.text(row, self.key) for row in self.table.rows} - {""}

    @cached_property
    def _mentioned(self) -> set[str]:
        indices = self.lists or [index for index in self.own if index >= 0 and index not in self.solid]
        cells = {cell for index in indices if index != self.key for cell in self.grid.column(index, self.table.rows)}
        return _words(cell for cell in cells if isinstance(cell, str)) - {""}


def _is_called_total(label: str) -> bool:
    """`Total project time` is a result, and `Total station survey` an activity."""
    words = re.findall(r"[^\W\d_]+", label.partition("(")[0])
    others = (word for word in words if not mentions(word, f"{TOTALS} grand cộng proje* proyecto progetto"))
    is_a_total = mentions(label, TOTALS) and all(suggested_by(word) in ("time", "duration") for word in others)
    return is_a_total or label.endswith(":")


def _words(texts: Iterable[str]) -> set[str]:
    return {word.strip() for text in texts for word in (text, *_WORD.findall(text))}


def _shape(text: str) -> str:
    """What ids of one series share: `A10` and `B7.2` are alike, and so are `K` and `AB`."""
    return "" if not _CODE.fullmatch(text) else "number" if text[0].isdigit() else "code"


def _are_codes(texts: list[str]) -> bool:
    """Numbers are ids if they count upwards in short or even steps, which durations seldom do."""
    shapes = list(map(_shape, texts))
    if not all(shapes) or "code" in shapes or not all(text.isdecimal() and len(text) < 18 for text in texts):
        return all(shapes)
    steps = {int(after) - int(before) for before, after in pairwise(texts)}
    return len(texts) > 1 and min(steps) > 0 and (steps == {1} or len(texts) > (2 if len(steps) == 1 else 4))
