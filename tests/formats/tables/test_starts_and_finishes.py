"""Task lists whose durations lie between a start and a finish."""

import pytest

import dsmgraph as dg
from tests.support import refusal, warnings_of


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("Start,End", ["08:00,10:00", "10:00,16:00", "22:00,2:00"]),
        ("Start,Finish", ["8:00 AM,10:00 AM", "10:00 AM,4:00 PM", "10:00 PM,2:00 AM"]),
        ("Time", ["08:00-10:00", "10:00-16:00", "22:00-02:00"]),
    ],
)
def test_times_of_day_give_hours(header, times, saved):
    """Two, six and four hours, of a day that has eight."""
    text = "Task,{},Predecessors\nRig,{},\nWeld,{},Rig\nTest,{},Weld\n".format(header, *times)
    assert [days for _, days in dg.read(saved(text)).nodes.data("duration")] == [0.25, 0.75, 0.5]


def test_an_afternoon_that_lacks_its_pm_is_refused(saved):
    with pytest.raises(dg.InputError, match=r"row 3.*24-hour clock"):
        dg.read(saved("Task,Start,End\nRig,9:00,11:00\nWeld,11:00,1:00\n"))


@pytest.mark.parametrize(
    ("header", "amounts", "days"),
    [("Work", "4h 6h", [10, 15]), ("Effort (weeks)", "0.2 1", [10, 15]), ("Effort (weeks)", "1.8 3", [9, 15])],
)
def test_effort_that_is_spread_between_dates_is_no_duration(header, amounts, days, saved):
    text = "Task,{},Start,Finish\nDraft,{},2027-03-01,2027-03-12\nCheck,{},2027-03-15,2027-04-02\n"
    graph = dg.read(saved(text.format(header, *amounts.split())))
    assert [own for _, own in graph.nodes.data("duration")] == days


def test_under_unknown_headers_the_earlier_date_is_the_start(saved):
    text = "ID,Zed,Wex,Predecessors\nA,2027-03-03,2027-03-01,\nB,2027-03-09,2027-03-04,A\n"
    assert dict(dg.read(saved(text)).nodes.data("duration")) == {"A": 3, "B": 4}


@pytest.mark.parametrize("form", ["6/{}/2027", "{}/6/2027"])
def test_the_figure_that_stays_the_same_is_the_month(form, saved):
    """Tuesday 1 June to Friday 4 June, and Monday 7 June to Wednesday 9 June."""
    text = f"Task,Start,End\nDig,{form},{form}\nPour,{form},{form}\n".format(1, 4, 7, 9)
    graph = dg.read(saved(text))
    assert dict(graph.nodes(data="duration")) == {"Dig": 4, "Pour": 3}
    assert f"{form.format(1)} is read as 1 Jun" in warnings_of(graph)
    assert "year-month-day" in refusal(dg.read, saved(text.replace("6", "1")))


@pytest.mark.parametrize(
    ("ends", "days"),
    [
        # February 2027 has 20 working days, and March 23. The year has 52 weeks and a Friday.
        ("Feb 2027,March 2027", 43),
        ("févr. 2027,mars 2027", 43),
        ("2027-02,2027-03", 43),
        ("02/2027,03/2027", 43),
        ("Q1 2027,Q1 2027", 21 + 43),
        ("2027,2027", 261),
        ("2027-W09,2027-W11", 15),
        ("KW 9,KW 11", 15),
        ("v.9,v.11", 15),
        ("M1,M6", 6 * 20),
        ("D+0,D+3", 3),
        # Midnight on Monday 1 March 2027 and on the Wednesday after, in seconds and milliseconds since 1970.
        ("1803859200,1804032000", 3),
        ("1803859200000,1804032000000", 3),
    ],
)
def test_other_ways_to_say_when(ends, days, saved):
    graph = dg.read(saved(f"Task,Start,End\nDig,{ends}\nPour,{ends}\n"))
    assert dict(graph.nodes(data="duration")) == {"Dig": days, "Pour": days}


def test_a_day_of_handover_counts_once_in_a_linked_list(saved):
    """From Monday 1 March to the morning of Friday 12 March are nine working days."""
    rows = ["1,2027-03-01,2027-03-03,", "2,2027-03-03,2027-03-08,1", "3,2027-03-08,2027-03-12,2"]
    graph = dg.read(saved("\n".join(["ID,Start,End,Predecessors", *rows])))
    assert dict(graph.nodes(data="duration")) == {"1": 2, "2": 3, "3": 4}
    assert "without the last" in warnings_of(graph)


@pytest.mark.parametrize(
    ("amounts", "unit"), [((2, 3, 1), "weeks"), ((80, 120, 40), "hours"), ((10, 15, 5), None), ((12, 19, 5), None)]
)
def test_a_unit_that_only_the_dates_show_gets_a_warning(amounts, unit, saved):
    periods = ["2027-03-01,2027-03-12", "2027-03-15,2027-04-02", "2027-04-05,2027-04-09"]
    rows = map("{},{},{}".format, "ABC", amounts, periods)
    said = warnings_of(dg.read(saved("\n".join(["ID,Duration,Start,End", *rows]))))
    assert f"Duration is in {unit}" in said if unit else not said
