"""The scale of a bar chart that stands at the right of a task list: days, dates or weeks."""

from __future__ import annotations

from dsmgraph.formats.tables.blocks import form_of, is_figure
from dsmgraph.formats.tables.task_list.day_cells import counted_in, month_in

_SHORTEST = 3


def scale_in(header: dict[int, str], after: int = 2) -> list[int]:
    """Its columns: several that adjoin after the first few, under months or figures of one form.

    >>> scale_in(dict(enumerate(["Task", "Days", "W1", "W2", "W3", "Cost"]))), scale_in({0: "A", 1: "B", 2: "3"})
    ([2, 3, 4], [])
    """
    runs: list[list[int]] = []
    for index, text in list(header.items())[after:]:
        if is_figure(text) or counted_in(text) or month_in(text):
            is_next = runs and runs[-1][-1] == index - 1 and _kind_of(header[index - 1]) == _kind_of(text)
            runs += [] if is_next else [[]]
            runs[-1].append(index)
    longest = max(runs, key=len, default=[])
    return longest if len({header[index] for index in longest}) >= _SHORTEST else []


def _kind_of(label: str) -> str:
    return "month" if month_in(label) else form_of(label)
