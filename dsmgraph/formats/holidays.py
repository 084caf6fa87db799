"""A file of days off."""

from __future__ import annotations

import datetime as dt
from pathlib import Path

from dsmgraph.formats.reading import ReadOptions, Source
from dsmgraph.formats.sheets import sheets_of
from dsmgraph.project.cells import text_of
from dsmgraph.project.dates import parse_date, parse_days_off
from dsmgraph.project.errors import InputError, Problem


def read_days_off(path: str | Path) -> list[dt.date]:
    """The dates and spans in the first column, under any header."""
    grid = sheets_of(Source.load(path), ReadOptions())[0].grid()
    dates, problems = [], []
    for row in grid.filled_rows:
        text = " ".join(grid.rows[row]) if grid.delimiter == " " else text_of(grid.cell(row, 0))
        try:
            if any(map(str.isdigit, text)) or row != grid.filled_rows[0]:
                dates += parse_days_off(text)[0] or [parse_date(text)]
        except InputError as error:
            problems.append(Problem(str(error), grid.place(row)))
    if problems:
        raise InputError(problems)
    return dates
