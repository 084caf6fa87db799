"""Reading a project from any file or folder."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import networkx as nx

from dsmgraph.common.advice import argument
from dsmgraph.common.errors import InputError, Problem, require_choice
from dsmgraph.common.memory import collector_paused
from dsmgraph.common.warnings import warn
from dsmgraph.common.wording import listing
from dsmgraph.formats.cells.grid import Grid
from dsmgraph.formats.cells.sheets import Sheet
from dsmgraph.formats.detection import format_of, sheets_in
from dsmgraph.formats.registry import FORMATS, Content
from dsmgraph.formats.source import ReadOptions, Source
from dsmgraph.formats.versions import upgrade
from dsmgraph.project.as_read import remember_work
from dsmgraph.project.attributes import keeps_warnings
from dsmgraph.project.risks import RISK_KEYS
from dsmgraph.project.validation import find_problems

Part = str | Path | None


@keeps_warnings
def read(
    path: str | Path,
    *,
    activities: Part = None,
    links: Part = None,
    resources: Part = None,
    calendars: Part = None,
    risks: Part = None,
    dsm: Part = None,
    p: Part = None,
    s: Part = None,
    rp: Part = None,
    ri: Part = None,
    sheet: str | None = None,
    convention: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    hours_per_day: float | None = None,
    days_per_week: float | None = None,
    project: str | None = None,
    cell_range: str | None = None,
    default_duration: float | None = None,
) -> nx.DiGraph:
    r"""Read a project. One `InputError` lists every problem, each with its file and cell.

    The graph's `notes` say how the input was understood, and its `warnings` what you should know.

    Parameters
    ----------
    path
        A folder of tables, a workbook, a lone DSM or task list, MS Project XML, P6 XER, GraphML,
        node-link JSON or PSPLIB; `"-"` for standard input. With the extra `mpxj`, also `.mpp`, P6 XML and others.
    activities, links, resources, calendars, risks, dsm, p, s, rp, ri
        A sheet of the project, or another file (`"book.xlsx:Sheet"`), that holds this part. On a project
        that has its activities already, `activities` adds or replaces values by id.
    sheet
        Read only this sheet.
    convention
        `"rows"` (the default) if each row of a matrix takes input from its columns, else `"columns"`.
    columns
        Headers by meaning, where they are not found or are guessed wrongly: `{"duration": "Bauzeit"}`.
        `"column C"` names one by its place, and `"none"` says that there is none.
    encoding
        Of text files that are not Unicode, where the guess is wrong.
    decimal
        `"point"` or `"comma"`, where a number such as 1,250 could be read both ways.
    hours_per_day, days_per_week
        For times written as `4h` or `2 wks`. The defaults are the project's own, or 8 and 5.
    project
        Which project of a file that holds several.
    cell_range
        The cells of the task list, matrix or list of links, as in `"A3:F40"`, where its end is guessed wrongly.
    default_duration
        Working days for each activity whose duration is blank, or only words such as `TBD`. Without it they are errors.

    Returns
    -------
    networkx.DiGraph
        A node for each activity, and an edge from each predecessor to its successor. Times are in working days.

    Raises
    ------
    InputError
        If a file is missing, damaged or ambiguous, or its values make no valid project.
    LimitError
        If the input is past a limit of size.

    Examples
    --------
    >>> import tempfile
    >>> import dsmgraph as dg
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "tasks.csv")
    ...     _ = path.write_text("id,duration,predecessors\nA,3,\nB,2,A\n")
    ...     graph = dg.read(path)
    >>> list(graph.edges), graph.nodes["B"]["duration"]
    ([('A', 'B')], 2.0)
    """
    options = ReadOptions(
        convention,
        sheet,
        columns or {},
        encoding,
        decimal,
        hours_per_day,
        days_per_week,
        project,
        cell_range,
        default_duration,
    )
    if options.columns:
        _check_meanings(options.columns)
    given = {
        "activities": activities,
        "links": links,
        "resources": resources,
        "calendars": calendars,
        "risks": risks,
        "dsm": dsm,
        "P": p,
        "S": s,
        "RP": rp,
        "RI": ri,
    }
    with collector_paused():
        graph = _read(Path(path), {part: name for part, name in given.items() if name is not None}, options)
        remember_work(graph)
    return graph


def _check_meanings(columns: Mapping[str, str]) -> None:
    from dsmgraph.formats.tables.synonyms import ACTIVITY_COLUMNS, LINK_COLUMNS, RESOURCE_COLUMNS, TIME_COLUMNS

    meanings = dict.fromkeys(
        meaning
        for words in (ACTIVITY_COLUMNS, TIME_COLUMNS, LINK_COLUMNS, RESOURCE_COLUMNS)
        for meaning, _ in words.values()
    )
    for meaning in columns:
        require_choice("A column's meaning", meaning, [*meanings, *RISK_KEYS, "start", "finish"])


def _read(path: Path, named: dict[str, str | Path], options: ReadOptions) -> nx.DiGraph:
    if path.is_dir():
        sheets = sheets_in(path, options)
        if not (sheets or named):
            _refuse_whole_projects(path)
        return _assembled(None, sheets, named, options, path, str(path))
    source = Source.load(path)
    content = Content(source)
    found = format_of(content)
    if not found.read_project:
        sheets = found.read_sheets(source, options) if found.read_sheets else []
        return _assembled(None, sheets, named, options, path, source.name)
    graph = found.read_project(content, options)
    graph.graph["sources"] = [str(path.resolve())] if source.path else []
    asks_for_tables = named or options.columns or options.sheet is not None or options.days_per_week
    if asks_for_tables or options.default_duration is not None or find_problems(graph):
        return _assembled(graph, [], named, options, path, source.name)
    _warn_of_idle_options(options, [], has_sheets=False, has_matrix=False)
    return graph


def _refuse_whole_projects(folder: Path) -> None:
    """A folder with no tables was likely meant for one of the schedules in it."""
    suffixes = {suffix for row in FORMATS if row.read_project for suffix in row.suffixes}
    if files := sorted(file.name for file in folder.iterdir() if file.suffix.lower() in suffixes):
        message = f"a folder is read for its tables, and this one has none. Name one of its files: {listing(files)}."
        raise InputError(Problem(message, str(folder)))


def _assembled(
    whole: nx.DiGraph | None,
    sheets: list[Sheet],
    named: dict[str, str | Path],
    options: ReadOptions,
    path: Path,
    place: str,
) -> nx.DiGraph:
    """The project that the tables make, or add to a whole one; or else one error that places each problem."""
    # These and their vocabularies are slow to load, and a sound schedule needs none of them.
    from dsmgraph.formats.tables.assembly import Assembly
    from dsmgraph.formats.tables.builder import Builder
    from dsmgraph.formats.tables.columns import NO_COLUMN
    from dsmgraph.formats.tables.parts import Parts
    from dsmgraph.formats.tables.task_list.link_columns import ROWS_FROM

    builder = Builder(options) if whole is None else Builder(options, whole, is_own_format=True)
    parts = Parts(builder, place)
    parts.choose(sheets, named)
    assembly = Assembly(parts)
    assembly.build()
    if not builder.problems:
        grids = [sheet.grid() for sheet in (*parts.sheets.values(), parts.overlay) if sheet]
        _warn_of_idle_options(options, grids, has_sheets=bool(sheets), has_matrix=parts.has_matrix)
    upgrade(builder.graph, builder.version)
    assembly.add_register()
    named_columns = {key for key, header in options.columns.items() if header not in (NO_COLUMN, *ROWS_FROM)}
    if (unused := named_columns - builder.chosen_columns) and (builder.headers or not builder.problems):
        headers = listing(builder.headers, 30) or "none"
        raise InputError(f"No column is headed {options.columns[min(unused)]!r}. The headers are: {headers}.")
    if not builder.is_own_format and place != "standard input":
        builder.graph.graph.setdefault("name", path.resolve().name if path.is_dir() else path.stem)
    return builder.finish(place)


def _warn_of_idle_options(options: ReadOptions, grids: list[Grid], *, has_sheets: bool, has_matrix: bool) -> None:
    is_text = any(grid.delimiter for grid in grids)
    lacking = {
        "project": has_sheets and "tables hold one project",
        "convention": not has_matrix and "there is no matrix",
        "encoding": has_sheets and not is_text and "a workbook is no text file",
        "decimal": not grids and "no table is read",
        "cell_range": not has_sheets and "the file has no sheets",
    }
    for name, reason in lacking.items():
        if reason and getattr(options, name) is not None:
            warn(f"{argument(name).rstrip('=')} has no effect, as {reason}.")
