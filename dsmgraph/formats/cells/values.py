"""Attribute values to cells and back, so that each reads back as itself.

Ordinary text stands as it is. Text that would be taken for something else is put in JSON's quotes, lists
and dictionaries are JSON, and in CSV an apostrophe keeps a leading `=`, `+`, `-` or `@` from being run.
"""

from __future__ import annotations

import datetime as dt
import json
import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from dsmgraph.common.cell_values import folded, spreadsheet_fault, text_of
from dsmgraph.common.wording import printable

TOTAL_WORDS = {"total", "totals", "sum", "grand total", "summe", "gesamt", "somme", "suma", "合计", "总计", "σ"}
"""Ids that are written in quotes, lest they read as totals. Saved files rely on this very list."""
_FORMULA = re.compile(r"'*[=+\-@]")
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,17})(\.\d+)?(e[-+]\d+)?", re.ASCII)
# Most text is like this, and one look at it spares the other tests.
_ORDINARY = re.compile(r"[A-Za-z][A-Za-z0-9 .;:+-]*(?<! )")
_TRUTH = {"TRUE": True, "FALSE": False, "True": True, "False": False}


def plain(value: Any) -> Any:
    """For `json.dumps(default=...)`: NumPy's numbers, dates, sets and the rest as JSON can hold them."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, Mapping):
        return dict(value)
    return sorted(value, key=str) if isinstance(value, set | frozenset) else text_of(value)


def to_cell(value: Any, *, typed: bool) -> str | float | bool:
    """A value as a cell. `typed` columns hold numbers too, and the others only text."""
    if typed and not isinstance(value, str | bool | int | float | list | tuple | dict):
        value = plain(value)
    if not typed or isinstance(value, str):
        text = str(value)
        return json.dumps(text, ensure_ascii=printable(text) != text) if _needs_quotes(text, typed) else text
    if isinstance(value, int | float) and math.isfinite(value):
        return value
    text = json.dumps(value, ensure_ascii=False, default=plain)
    return text if printable(text) == text else json.dumps(value, default=plain)


def csv_text(cell: str | float | bool) -> str:
    """A cell as CSV holds it.

    >>> csv_text("=SUM(A1)"), csv_text(-2.0), csv_text(True)
    ("'=SUM(A1)", '-2', 'TRUE')
    """
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if isinstance(cell, bool):
        return str(cell).upper()
    # Adding 0 makes −0 plain, and `float` a NumPy number.
    return repr(float(cell) + 0).removesuffix(".0") if isinstance(cell, float) else str(cell)


def from_cell(cell: Any, *, typed: bool) -> Any:
    """What a filled cell stands for.

    >>> [from_cell(cell, typed=True) for cell in ("12", "007", "1.10", "TRUE", "[1]", "'=A1")]
    [12, '007', '1.10', True, [1], '=A1']
    """
    if not isinstance(cell, str):
        if not typed or isinstance(cell, dt.date | dt.time | dt.timedelta):
            return text_of(cell)
        return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell
    text = text_of(cell)
    if text[:1].isalpha() or (not typed and text[:1].isdigit()):
        return _TRUTH.get(text, text) if typed else text
    if text[:1] == "'" and _FORMULA.match(text):
        return text[1:]
    if text[:1] == '"' or (typed and text[:1] in "[{"):
        try:
            value = json.loads(text)
        except (ValueError, RecursionError):
            return text
        return value if not isinstance(value, str) or _needs_quotes(value, typed) else text
    if typed and _NUMBER.fullmatch(text):
        number = int(text) if text.isdecimal() else json.loads(text)
        return number if repr(number) == text else text
    return _TRUTH.get(text, text) if typed else text


def _needs_quotes(text: str, typed: bool) -> bool:
    if _ORDINARY.fullmatch(text):
        return (typed and text in _TRUTH) or " ".join(text.lower().split()) in TOTAL_WORDS
    return (
        not text
        or from_cell(text, typed=typed) != text
        or printable(text) != text
        or bool(spreadsheet_fault(text))
        or folded(text) in TOTAL_WORDS
        or "_x00" in text
    )


def labels_in(cells: list[Any]) -> list[str]:
    """A column as text. Most have only plain codes, and one look at them all spares a look at each."""
    is_plain = set(map(type, cells)) == {str} and "".join(cells).isalnum()
    return cells if is_plain else [from_cell(cell, typed=False) for cell in cells]
