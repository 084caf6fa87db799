"""Gantt charts that are typed into cells. The data are illustrative: bars of two, three and one."""

import datetime as dt

import pytest

import dsmgraph as dg
from tests.formats.tables.test_evidence import figures
from tests.support import refusal, warnings_of, workbook

BARS = "Dig,x,x,,,,\nPour,,x,x,x,,\nCure,,,,,x,\n"
SCALES = {
    "Week 1,Week 2,Week 3,Week 4,Week 5,Week 6": 5,
    "Día 1,Día 2,Día 3,Día 4,Día 5,Día 6": 1,
    "Jan,Feb,Mar,Apr,May,June": 20,
    "2027-03-01,2027-03-08,2027-03-15,2027-03-22,2027-03-29,2027-04-05": 5,
    "11/03/2027,12/03/2027,15/03/2027,16/03/2027,17/03/2027,18/03/2027": 1,
    "März,,,,April,\n,KW 10,KW 11,KW 12,KW 13,KW 14,KW 15": 5,
    "3월,4월,5월,6월,7월,8월": 20,
    "Weeks,,,,,\n,1,2,3,4,5,6": 5,
}


@pytest.mark.parametrize("scale", SCALES)
def test_with_no_other_times_the_bars_give_the_durations(scale, saved):
    graph, days = dg.read(saved(f"Task,{scale}\n{BARS}")), SCALES[scale]
    assert dict(graph.nodes(data="duration")) == {"Dig": 2 * days, "Pour": 3 * days, "Cure": days}
    assert "that are marked under" in warnings_of(graph)


def test_bars_beside_links_under_date_cells(tmp_path):
    days = [dt.date(2027, 3, day) for day in range(1, 7)]
    rows = [
        ["ID", "After", *days],
        ["A", None, 1, 1, 0, 0, 0, 0],
        ["B", "A", 0, 0, 1, 1, 1, 0],
        ["C", "B", *[0] * 5, 1],
    ]
    path = workbook(tmp_path / "chart.xlsx", Plan=rows)
    assert figures(dg.read(path)) == (3, 2, 6)
    assert figures(dg.read(path, columns={"duration": "none"})) == (3, 2, 3)


def test_a_bar_that_spans_the_others_is_a_summary(saved):
    text = "Task,Day 1,Day 2,Day 3,Day 4,Day 5,Day 6\nWorks,x,x,x,x,x,\n" + BARS
    assert figures(dg.read(saved(text))) == (3, 0, 3)


def test_amounts_by_the_month_are_no_bars(saved):
    assert "may be under Jan" in refusal(dg.read, saved("Task,Jan,Feb,Mar,Apr\nDig,40,20,70,10\nPour,30,30,90,50\n"))


def test_a_square_chart_whose_bars_are_as_long_as_its_durations_is_no_dsm(saved):
    assert figures(dg.read(saved("Task,Duration,1,2,3\nDig,2,X,X,\nPour,1,,X,\nCure,1,,,X\n"))) == (3, 0, 2)


def test_bars_that_run_past_their_scale_give_no_durations(saved):
    assert "no task list" in refusal(dg.read, saved("Task,Week 1,Week 2,Week 3,Easter,Week 4,Week 5\n" + BARS))


@pytest.mark.parametrize("gap", ["", ","])
@pytest.mark.parametrize("day", ["{}", "2027-03-{:02}"])
def test_starts_that_come_again_in_the_scale_make_no_matrix(day, gap, saved):
    """Microsoft's templates draw their bars in colour, so the cells under the scale are empty."""
    rows = (
        f"{name},{day.format(start)},{start + 1}"
        for start, name in enumerate(["Dig", "Pour", "Cure", "Lay", "Roof"], 1)
    )
    header = f"Task,Start,Duration,{gap}" + ",".join(map(day.format, range(1, 15)))
    assert figures(dg.read(saved("\n".join([header, *rows])))) == (5, 0, 6)


def test_a_scale_under_unknown_headers_does_not_make_them_an_activity(saved):
    rows = (f"{10 * step},Stap {letter},2,{10 * step - 10 or ''},Koud" for step, letter in enumerate("abcdefg", 1))
    text = "\n".join(["Stap,Werkzaamheden,Duur,Na stap,Vergunning,Uren na start", ",,,,,0,4,8,12,16", *rows])
    assert figures(dg.read(saved(text))) == (7, 6, 14)
