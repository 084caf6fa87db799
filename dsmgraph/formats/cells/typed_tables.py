"""Tables that are laid out for the eye in a text file: in aligned columns, or with ruled lines."""

from __future__ import annotations

import re
from bisect import bisect_right
from itertools import pairwise

_RULE = re.compile(r"^(?=.*(?:[-=─═]{3}|-:|:-))[-= |+:─-╿]+\r?$", re.MULTILINE)
_UPRIGHTS = str.maketrans("│┃║", "|||")
_CELL = re.compile(r"\S+(?: \S+)*")
_FIGURES = re.compile(r"[\d.]+(?: [\d.]+)+")
_TITLE_LINES = 10


def without_rules(text: str) -> str:
    """The rules of a boxed table become empty lines, so that rows keep their numbers."""
    return _RULE.sub("", text).translate(_UPRIGHTS)


def has_rules(sample: str) -> bool:
    return bool(_RULE.search(sample))


def aligned_rows(lines: list[str]) -> list[list[str]] | None:
    """Cells that two or more spaces part, each under its header; None if the lines are not laid out so."""
    if printed := _right_aligned([line.rstrip() for line in lines]):
        return printed
    cells = [list(_CELL.finditer(line)) for line in lines]
    widest = max(map(len, cells), default=0)
    top = next((row for row, own in enumerate(cells[:_TITLE_LINES]) if len(own) == widest > 1), None)
    if top is None:
        return None
    # A cell belongs to the header that its first letter stands under, or just before.
    bounds = [(left.end() + right.start()) // 2 for left, right in pairwise(cells[top])]
    starts = [cell.start() for cell in cells[top]]
    rows = []
    for own in cells:
        places = [_place(cell, starts, bounds) for cell in own] if 1 < len(own) < widest else list(range(len(own)))
        if len(set(places)) < len(places):
            return None
        texts = dict(zip(places, (cell[0] for cell in own), strict=True))
        rows.append([texts.get(place, "") for place in range(max(places, default=-1) + 1)])
    body = [row for row in rows[top + 1 :] if row]
    return rows if 2 * sum(len(row) > 1 for row in body) > len(body) and not _hides_columns(body, widest) else None


def _right_aligned(lines: list[str]) -> list[list[str]] | None:
    """R and pandas end each cell where its header ends, after the row's own label, and may leave a single space."""
    header, *body = [line for line in lines if line] or [""]
    ends = [word.end() for word in re.finditer(r"\S+", header)]
    if not header.startswith(" ") or len(ends) < 2 or not body:
        return None
    # A header may have several words.
    ends = [end for end in ends[:-1] if not any(line[end : end + 1].strip() for line in body)] + ends[-1:]
    label = max(len(line.partition(" ")[0]) for line in body)
    rows = [[line[start:end] for start, end in pairwise([label, *ends])] for line in lines]
    is_aligned = all(cell[:1] == " " and (cell[-1] != " " or cell.isspace()) for row in rows for cell in row if cell)
    is_labelled = all(line.partition(" ")[0].isdecimal() and len(line) <= ends[-1] for line in body)
    return [[cell.strip() for cell in row] for row in rows] if is_aligned and is_labelled else None


def _place(cell: re.Match[str], starts: list[int], bounds: list[int]) -> int:
    return starts.index(cell.start()) if cell.start() in starts else bisect_right(bounds, cell.start() + 1)


def _hides_columns(rows: list[list[str]], width: int) -> bool:
    """Where a whole row or every cell of a column is several figures, single spaces part the columns too."""
    return any(_FIGURES.fullmatch(row[0]) for row in rows) or any(
        all(_FIGURES.fullmatch("".join(row[place : place + 1])) for row in rows) for place in range(width)
    )
