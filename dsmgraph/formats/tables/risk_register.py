"""The `risks` table: a row for each risk, whose effect is one figure or three, in one cell or in three."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product
from typing import Any

from dsmgraph.common.advice import argument
from dsmgraph.common.cell_values import decimal_mark, folded, parse_number, says_nothing, spreadsheet_fault, text_of
from dsmgraph.common.errors import InputError, LimitError, Problem
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import count, listing
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.cells.sheets import Sheet
from dsmgraph.formats.cells.values import from_cell
from dsmgraph.formats.tables.builder import Builder
from dsmgraph.formats.tables.columns import Column, Naming, Table
from dsmgraph.formats.tables.headers import find_header
from dsmgraph.formats.tables.synonyms import Vocabulary, simplified
from dsmgraph.formats.tables.table_rows import find_table
from dsmgraph.formats.tables.time_units import span_in, unit_in
from dsmgraph.project.attributes import ESTIMATES, add_note
from dsmgraph.project.lookup import Lookup
from dsmgraph.project.numeric_attributes import number_fault
from dsmgraph.project.records import Record
from dsmgraph.project.risks import (
    EFFECTS,
    MAX_RISKS,
    MITIGATED,
    RISK_KEYS,
    RISKS,
    Scope,
    checked_risk,
    register_of,
    risk_id,
)

_WORDS = {
    "id": "risk id, risk event id, risk no, risk number, risk code, ref, no, nr, number, code, #, risiko id, 编号",
    "name": "risk name, risk title, title, risk, risk event, event, risk description, risk event description, "
    "description, risiko, bezeichnung, beschreibung, risque, nom, riesgo, nombre, 风险, 名称",
    "activities": "activity, affected activities, activities affected, impacted activities, activity ids, activity id, "
    "tasks, task, affected tasks, impacted tasks, task ids, task id, affects, applies to, wbs, vorgänge, "
    "betroffene vorgänge, tâches, activités, tareas, actividades, 任务, 活动",
    "probability": "risk probability, probability %, prob, likelihood, chance, p, wahrscheinlichkeit, "
    "eintrittswahrscheinlichkeit, probabilité, probabilidad, 概率",
    "days": "delay, delay days, days delay, impact days, extra days, added days, effect days, schedule impact, "
    "time impact, risk duration, duration, tage, verzögerung, jours, retard, días, retraso, 天数",
    "factor": "multiplier, duration factor, impact factor, faktor, facteur, 系数",
}
_ENDS = dict(
    zip(
        ESTIMATES,
        (
            "optimistic, opt, min, minimum, low, best, best case",
            "most likely, likely, ml, mode, mid",
            "pessimistic, pess, max, maximum, high, worst, worst case",
        ),
        strict=True,
    )
)
_AFTER = ("mitigated", "residual", "after", "after mitigation", "post", "post mitigation", "post mitigated")
_BEFORE = ("pre mitigation", "pre mitigated", "before", "before mitigation", "unmitigated", "initial", "current")
_SHEET_WORDS = re.compile(r"risks?\b|risik|risque|riesgo|风险")
_QUALIFIERS = re.compile(r"mitigat|residual|factor|cost|score|\b(after|post)\b")
_ROWS_ABOVE = 10
_LARGEST_USUAL_FACTOR = 10
_FIGURE_MARKS = (r"\s*[;/|]\s*", r",\s+", r"\s*,\s*", r"(?<=[^\s-])\s*(?:[-–]|\.\.+)\s*", r"\s+(?=[-+]?[\d.])")


@cache
def _vocabulary() -> Vocabulary:
    """A figure's header is its own word, with a word for which of three it is, and one for after mitigation."""
    words = {meaning: [meaning, *text.split(", ")] for meaning, text in _WORDS.items()}
    for effect, (estimate, text) in product(EFFECTS, _ENDS.items()):
        # An estimate that stands alone, or under a bare "impact", is in days.
        own = [*words[effect], *(["", "impact", "effect"] if effect == "days" else [])]
        pairs = product(own, text.split(", "))
        words[f"{effect}_{estimate}"] = [f"{a} {b}" for pair in pairs for a, b in (pair, pair[::-1])]
    for meaning in [meaning for meaning in words if meaning not in ("id", "name", "activities")]:
        plain = [word for word in words[meaning] if word.isascii()]
        words[MITIGATED + meaning] = [f"{a} {b}" for pair in product(_AFTER, plain) for a, b in (pair, pair[::-1])]
        words[meaning] += [f"{before} {word}" for before, word in product(_BEFORE, plain)]
    known: Vocabulary = {}
    for meaning, synonyms in words.items():
        for rank, word in enumerate([meaning, *synonyms]):
            known.setdefault(simplified(word), (meaning, rank))
    return known


class _RiskNaming(Naming):
    """In a register, a heading or a remark in brackets changes a header's meaning, as in `Factor (max)`."""

    def column(self, index: int, header: str, above: str = "") -> Column:
        whole = f"{above} {header}".strip()
        usual = super().column(index, header, above)
        if usual.rank < 0 or whole in self.literal:
            return usual
        words = re.findall(r"[^\W_]+|[#%]", folded(whole))
        # Any unit of time says that a figure is a delay.
        worded = ["days" if unit_in(f"in {word}") else word for word in words]
        for text in (words, worded, [word for word in worded if word not in ("days", "%")]):
            if known := self.vocabulary.get(simplified(" ".join(text))):
                if "%" in words and "days" in known[0]:
                    break
                return Column(index, whole, *known, unit_in(whole))
        is_qualified = "%" in words or _QUALIFIERS.search(folded(whole))
        return Column(index, whole, heading=above) if is_qualified else usual


def holds_risks(builder: Builder, sheet: Sheet) -> bool:
    """Whether a sheet's name and headers are a register's. Many a workbook lists risks only for people to read."""
    if not builder.means(RISKS) or not _SHEET_WORDS.search(folded(sheet.name).replace("_", " ")):
        return False
    try:
        found = find_header(sheet.grid(), _naming(builder))
    except InputError:
        return False
    missing = _missing(found[2] if found else [])
    if len(missing) == 1:
        warn(f"{sheet.grid().title}: its risks are not counted, as {_lack(missing)}")
    return not missing


def add_risks(builder: Builder, grid: Grid) -> None:
    """Make a table the project's register, in place of any that it has."""
    table = _table(builder, grid)
    if len(table.rows) > MAX_RISKS:
        message = f"{len(table.rows):,} risks are past the limit of {MAX_RISKS:,}. Leave out the least."
        raise LimitError(Problem(message, grid.title))
    graph, reader = builder.graph, _Reader(builder, table)
    scope = Scope(Lookup(list(graph), list(graph.nodes.values())))
    records: list[Record] = []
    rows: dict[str, int] = {}
    for place, row in enumerate(table.rows, 1):
        record, faults = reader.record(row, scope)
        key = risk_id(record, place)
        found = checked_risk(record, place, scope)[1]
        # A figure that could not be read is missing from the record, which is no second fault.
        faults += [(reader.column_of(row, name), text) for name, text in found if name == "activities" or not faults]
        if rows.setdefault(str(key), row) != row:
            text = f"the id {key} is a duplicate of row {rows[str(key)] + 1}. Give each risk its own."
            faults.append((reader.column_of(row, "id"), text))
        for column, text in faults:
            builder.complain(table, row, column, text, key)
        records += [] if faults else [{"id": key} | record]
    builder.adopt(table, count(len(table.rows), "risk"))
    if register_of(graph.graph):
        warn(f"{grid.title} stands for the risks that the project was saved with.")
    elif graph.graph.get(RISKS):
        graph.graph[f"own_{RISKS}"] = graph.graph[RISKS]
        add_note(graph, f"The project's own {RISKS} is kept as own_{RISKS}, as its name is taken.")
    if RISKS in (ignored := graph.graph.get("ignored_attributes") or ()):
        graph.graph["ignored_attributes"] = [name for name in ignored if name != RISKS]
    graph.graph[RISKS] = records
    _warn_of_unused_figures(table)


def risk_rows(graph_data: Mapping[str, Any]) -> Iterator[Record]:
    """The rows that `add_risks` reads back."""
    for place, record in enumerate(register_of(graph_data), 1):
        row: Record = {key: value for key, value in record.items() if value is not None}
        row["id"] = risk_id(record, place)
        labels = row["activities"]
        if isinstance(labels, list | tuple) and all(
            isinstance(one, str) and re.fullmatch(r"\w[\w.-]*", one) for one in labels
        ):
            row["activities"] = "; ".join(labels)
        for key in row.keys() & {prefix + effect for prefix in ("", MITIGATED) for effect in EFFECTS}:
            if isinstance(row[key], list | tuple):
                row[key] = "; ".join(repr(float(figure)).removesuffix(".0") for figure in row[key])
        yield row


def own_risk_columns(columns: list[str]) -> list[str]:
    """The user's own columns that a reader would take for synonyms."""
    return [
        name
        for name in map(str, columns)
        if name not in RISK_KEYS and _RiskNaming(_vocabulary()).column(0, name).meaning
    ]


def _naming(builder: Builder) -> Naming:
    return _RiskNaming(_vocabulary(), builder.options.columns, builder.literal_columns)


def _missing(columns: list[Column]) -> list[str]:
    meanings = {column.meaning.partition("_")[0] for column in columns if column.meaning}
    missing = [meaning for meaning in ("probability", "activities") if meaning not in meanings]
    return [*missing, "days"] if meanings.isdisjoint(EFFECTS) else missing


def _lack(missing: list[str]) -> str:
    return (
        f"it has no column for {' or '.join(missing)}. A register has the headers id, name, probability, activities, "
        f"and days or factor; {argument('columns', {missing[0]: 'HEADER'})} names another."
    )


def _table(builder: Builder, grid: Grid) -> Table:
    table = find_table(_own_part(grid), _naming(builder), skips_notes=not builder.is_own_format)
    missing = _missing(table.columns if table else [])
    if table is None or missing:
        raise grid.error(_lack(missing))
    return table


def _own_part(grid: Grid) -> Grid:
    """The register alone, where it stands beside other tables that each begin with a header such as `Activity ID`."""
    for row in grid.filled_rows[:_ROWS_ABOVE]:
        starts = {index: text for index, text in grid.texts(row).items() if folded(text).endswith(" id")}
        first = next((index for index, text in starts.items() if _SHEET_WORDS.match(folded(text))), None)
        if first is not None and first - min(starts) > 2:
            last = next((index for index in starts if index > first + 3), None)
            return Grid(
                grid.title, [[""] * first + cells[first:last] for cells in grid.rows], grid.delimiter, grid.decimal
            )
    return grid


class _Reader:
    """Turns a table's rows into records."""

    def __init__(self, builder: Builder, table: Table) -> None:
        self.builder, self.table = builder, table
        figures = [column for column in table.columns if column.meaning not in (None, "id", "name", "activities")]
        lone = {cell for column in figures for cell in table.cells(column) if str(cell).count(",") < 2}
        self.decimal = decimal_mark(lone, table.grid.decimal)

    def record(self, row: int, scope: Scope) -> tuple[Record, list[tuple[Column, str]]]:
        """What a row says, and the cells that could not be read."""
        record: Record = {}
        faults = []
        for column in self.table.columns:
            if text_of(cell := self.table.grid.cell(row, column.index)):
                try:
                    if (value := self._value(cell, column, scope)) is not None:
                        record[column.meaning or column.header] = value
                except InputError as error:
                    faults.append((column, str(error)))
        for key in (prefix + effect for prefix in ("", MITIGATED) for effect in EFFECTS):
            try:
                _join_estimates(record, key)
            except InputError as error:
                faults += [] if faults else [(self.column_of(row, key), str(error))]
        return record, faults

    def column_of(self, row: int, key: str) -> Column:
        """Where a fault in a record's key is shown: its first filled cell, else its first."""
        own = [column for column in self.table.columns if (column.meaning or "").startswith(key)]
        if key in EFFECTS:
            own += [column for column in self.table.columns if (column.meaning or "").startswith(EFFECTS)]
        filled = [column for column in own if self.table.grid.text(row, column.index)]
        return (filled or own or self.table.columns)[0]

    def _value(self, cell: Any, column: Column, scope: Scope) -> Any:
        meaning = (column.meaning or "").removeprefix(MITIGATED)
        if meaning in ("", "name"):
            return from_cell(cell, typed=not meaning)
        if fault := spreadsheet_fault(cell):
            raise InputError(fault)
        if meaning == "id":
            return from_cell(cell, typed=False)
        if isinstance(cell, dt.date | dt.time | dt.timedelta):
            raise InputError(f"the spreadsheet holds a date here ({text_of(cell)}). Part the entries with semicolons.")
        given = from_cell(cell, typed=True)
        if meaning == "activities":
            return given if isinstance(given, list) else scope.labels(from_cell(cell, typed=False))
        if says_nothing(cell):
            return None
        if meaning == "probability":
            return self._probability(cell, column)
        parts = given if isinstance(given, list) else self._parts(given if isinstance(given, str) else cell, column)
        figures = [self._figure(part, column) for part in parts]
        if None in figures:
            kind = "a number of days" if meaning.startswith("days") else "a factor"
            raise InputError(f"{text_of(cell)!r} is not {kind}. Write one figure, or three as in 1; 1.5; 3.")
        return figures[0] if len(figures) == 1 else figures

    def _probability(self, cell: Any, column: Column) -> float:
        if isinstance(cell, bool) or (value := parse_number(cell, self.decimal)) is None:
            raise InputError(number_fault(text_of(cell), "probability"))
        return value / 100 if self._is_per_cent(cell, column, 1) else value

    def _is_per_cent(self, cell: Any, column: Column, most: float) -> bool:
        """Under a header with that sign, a workbook's cell may yet hold a share that is only shown as a percentage."""
        if "%" not in column.header or "%" in text_of(cell):
            return False
        bare = [own for own in (cell, *self.table.cells(column)) if "%" not in text_of(own)]
        return any((parse_number(own, self.decimal) or 0) > most for own in bare)

    def _parts(self, cell: Any, column: Column) -> list[Any]:
        if not isinstance(cell, str) or self._figure(cell, column) is not None:
            return [cell]
        ways = (re.split(mark, cell.strip("()[] ")) for mark in _FIGURE_MARKS)
        return next((parts for parts in ways if all(self._figure(part, column) is not None for part in parts)), [cell])

    def _figure(self, cell: Any, column: Column) -> float | None:
        if "days" in (column.meaning or ""):
            span = span_in(cell, self.decimal, column.unit)
            return None if span is None else self.builder.days(span)
        text = folded(cell)
        value = None if isinstance(cell, bool) else parse_number(text.strip("x×* "), self.decimal)
        if value is not None and self._is_per_cent(cell, column, _LARGEST_USUAL_FACTOR):
            return value / 100
        is_change = text.startswith(("+", "-")) and text.endswith("%")
        return 1 + value if value is not None and is_change else value


def _join_estimates(record: Record, key: str) -> None:
    """Put the figures of three columns under one key. A lone figure beside the outer two is the most likely."""
    low, likely, high = (record.pop(f"{key}_{estimate}", None) for estimate in ESTIMATES)
    if low is None and likely is None and high is None:
        return
    if likely is not None and key in record:
        raise InputError("the effect is given as one figure and as three. Keep one of them.")
    likely = record.get(key, likely)
    if low is None and high is None:
        record[key] = likely
    elif None in (low, likely, high):
        raise InputError("one of the three figures is missing. Give the least, most likely and greatest, or one alone.")
    else:
        record[key] = [low, likely, high]


def _warn_of_unused_figures(table: Table) -> None:
    """A column of mitigated figures, or of effects, under a header that is not known."""
    unused = [
        column.header
        for column in table.columns
        if not column.meaning
        and re.search("mitigat|residual|days|delay|factor|probab", folded(column.header))
        and "cost" not in folded(column.header)
        and any(parse_number(text_of(cell).split(";")[0]) is not None for cell in table.cells(column))
    ]
    if unused:
        warn(f"{table.grid.title}: only carried along: {listing(unused)}. Known headers are {', '.join(RISK_KEYS)}.")
