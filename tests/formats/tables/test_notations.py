"""Ways to write a link or a time. The expected figures are worked by hand."""

import csv
import io

import pytest

import dsmgraph as dg
from tests.formats.tables.test_evidence import figures
from tests.support import refusal, warnings_of


def sheet(*rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def linked(second, third):
    return sheet(("id", "duration", "predecessors"), (1, 3, ""), (2, 4, second), (3, 5, third))


@pytest.mark.parametrize(
    ("second", "third"),
    [
        ("1:SS:2", "1:FS:0;2:FS:-1"),
        ("1:ss:2d", "1:fs,2:fs:-1d"),
        ("1|SS|2", "1|FS|0;2|FS|-1"),
        ("1:SS:2", "1:FS:0|2:FS:-1"),
        ("1 SS 2", "1 FS, 2 FS -1"),
        ("1,SS,2", "1,FS,0;2,FS,-1"),
        ("1SS (+2)", "1, 2 (-1)"),
        ("1 (start-to-start +2d)", "1 (Finish to Start); 2(-1d)"),
        ("1SS2", "1,2FS-1"),
        ("1 (SS, lag 2)", "1 (FS, lag 0), 2 (FS, lead 1d)"),
        ("1 (SS; +2d)", "1, 2 (lag: -1)"),
        ("1 SS + 2 days lag", "1; 2 FS lead 1"),
        ("1GB+2 dagen", "1;2BE-1 dag"),
        ('[{"id": 1, "type": "SS", "lag": 2}]', "[{'task_id': '1'}, {'task_id': '2', 'lag': -1}]"),
    ],
)
def test_types_and_lags(second, third, saved):
    """2 runs from day 2 to 6, and 3 from day 5 to 10."""
    assert figures(dg.read(saved(linked(second, third)))) == (3, 3, 10)


def test_a_record_with_an_unknown_key_is_refused(saved):
    assert "cell C3" in refusal(dg.read, saved(linked('[{"id": 1, "overlap": 2}]', "2")))


def durations(graph):
    return [(data["duration"], data.get("calendar")) for data in graph.nodes.values()]


@pytest.mark.parametrize(
    "cells",
    [
        ("22/3", "28/3", "29/12", "3/1"),
        ("3/22", "3/28", "12/29", "1/3"),
        ("22.3.", "28.3.", "29.12.", "3.1."),
        ("22-Mar", "28-Mar", "29-Dec", "03-Jan"),
        ("Mar 22", "Mar 28", "Dec 29", "Jan 3"),
        ("22 mars", "28 mars", "29 déc.", "3 janv."),
        ("3月22日", "3月28日", "12月29日", "1月3日"),
    ],
)
@pytest.mark.parametrize("between", [",", " - ", "~"])
def test_dates_with_no_year_give_the_days_that_pass(cells, between, saved):
    header = "Task,Start,End" if between == "," else "Task,Duration"
    graph = dg.read(saved(f"{header}\nDig,{between.join(cells[:2])}\nFill,{between.join(cells[2:])}\n"))
    assert durations(graph) == [(7, "elapsed"), (6, "elapsed")]
    assert "no year" in warnings_of(graph)


@pytest.mark.parametrize(
    "text",
    [
        "Task,When\nDig,2027-03-01 to 2027-03-12\nFill,2027-03-15 to 2027-03-19\n",
        "Task,Semanas\nDig,Semana 1-2\nFill,Semana 3\nRake,Semana 4 - Semana 5\n",
        "Task,Start,End\nDig,1 de marzo de 2027,12 de marzo de 2027\nFill,29 mars 2027,2 avr. 2027\n",
    ],
)
def test_periods_in_working_days(text, saved):
    assert durations(dg.read(saved(text)))[:2] == [(10, None), (5, None)]


def test_the_order_of_day_and_month_that_has_each_start_first(saved):
    """With the month first, Dig would start in November and finish in February."""
    assert durations(dg.read(saved("Task,Start,End\nDig,11/02/2027,02/03/2027\n"))) == [(14, None)]


@pytest.mark.parametrize("cells", ["1/1,1/2\nFill,1/3,1/4", "3/27,5/27\nFill,6/27,1/28", "31/4,2/5\nFill,3/5,5/5"])
def test_dates_with_no_year_that_are_unclear(cells, saved):
    assert "give no duration" in refusal(dg.read, saved(f"Task,Start,End\nDig,{cells}\n"))


@pytest.mark.parametrize(
    ("fourth", "fifth", "links"),
    [("1..3", "4", 4), ("1–3", "4", 4), ("1 to 3", "4", 4), ("1-3", "1,4", 5), ("1y2y3", "4", 4)],
)
def test_ranges_and_odd_separators(fourth, fifth, links, saved):
    rows = [("id", "duration", "predecessors"), (1, 3, ""), (2, 9, ""), (3, 5, ""), (4, 1, fourth), (5, 1, fifth)]
    graph = dg.read(saved(sheet(*rows)))
    assert figures(graph) == (5, links, 11)
    assert "is read as" in warnings_of(graph)


@pytest.mark.parametrize("cell", ["1 a 3", "3..1", "1-3"])
def test_what_may_be_a_range_or_a_list_is_refused(cell, saved):
    rows = [("id", "duration", "predecessors"), (1, 3, ""), (2, 9, ""), (3, 5, ""), (4, 1, cell)]
    assert "cell C5" in refusal(dg.read, saved(sheet(*rows)))


def test_what_an_activity_precedes(saved):
    assert list(dg.read(saved("Task,Days,Precedes\nA,1,B\nB,2,\n")).edges) == [("A", "B")]


def timed(*cells):
    return sheet(("id", "Duration"), *zip("ABC", cells, strict=False))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("3-5", {"optimistic": 3, "pessimistic": 5}),
        ("2 to 3 weeks", {"optimistic": 10, "pessimistic": 15}),
        ("4h - 2d", {"optimistic": 0.5, "pessimistic": 2}),
        ("3/4/8", {"optimistic": 3, "most_likely": 4, "pessimistic": 8}),
        ("(3, 4, 8)", {"optimistic": 3, "most_likely": 4, "pessimistic": 8}),
        ("~3 days", {"duration": 3}),
    ],
)
def test_what_a_duration_may_hold(cell, expected, saved):
    assert dict(dg.read(saved(timed(cell, 2))).nodes) == {"A": expected, "B": {"duration": 2}}


@pytest.mark.parametrize("cells", [["5-3"], ["1-2", "3-4", "5-8"], ["1/3/27"], ["2027-03-04"]])
def test_what_is_no_range_of_estimates(cells, saved):
    assert "is not a duration" in refusal(dg.read, saved(timed(*cells)))


@pytest.mark.parametrize(
    "text",
    [
        "ID,Days,Pred 1,Type 1,Lag 1,Pred 2,Type 2,Lag 2\n1,3,,,,,,\n2,4,1,SS,2,,,\n3,5,1,FS,0,2,FS,-1\n",
        "ID,Days,Lag 2,Pred 1,Pred 2,Type 1,Lag 1\n1,3,,,,,\n2,4,,1,,SS,2\n3,5,-1,1,2,FS,0\n",
        "ID,Days,Pred,Type,Lag,Pred,Type,Lag\n1,3,,,,,,\n2,4,,,,1,SS,2\n3,5,2,FS,-1,1,,\n",
        "ID,Days,Predecessors,Predecessor Kind,Predecessor Lag\n1,3,,,\n2,4,1,SS,2\n3,5,1;2,FS,0;-1\n",
        "ID,Days,Predecessors FS,Predecessors SS\n1,3,,\n2,4,,1+2\n3,5,1;2-1d,\n",
        "ID,Days,Predecessors,SS\n1,3,,\n2,4,,1+2\n3,5,1;2-1d,\n",
        "ID,Days,FS,SS,FF\n1,3,,,\n2,4,,1+2,\n3,5,1,,2+4\n",
    ],
)
def test_types_and_lags_in_columns_and_headers(text, saved):
    assert figures(dg.read(saved(text))) == (3, 3, 10)


def test_a_slip_in_one_of_several_lists(saved):
    assert "cell C3" in refusal(dg.read, saved("ID,Days,Pred 1,Pred 2\nDig,3,,\nPour,4,Dug,\nBuild,5,,Pour\n"))


def test_free_float_and_square_feet_are_no_links(saved):
    assert figures(dg.read(saved("ID,Days,SF\n1,3,\n2,4,1200\n"))) == (2, 0, 4)
    assert figures(dg.read(saved("ID,Days,Predecessors,TF,FF\n1,3,,0,0\n2,4,1,0,0\n3,3,1,1,1\n"))) == (3, 2, 7)


@pytest.mark.parametrize(
    ("ids", "lists"),
    [
        (("А", "В", "С"), ("", "A", "A, B")),
        (("T-001", "T-002", "T-003"), ("", "T-1", "T1;T2")),
        (("1", "2", "3"), ("No predecessor", "T1", "T1,T2")),
        (("Dig (north)", "Pour", "Build"), ("", "Dig", "Dig; Pour")),
        (("Dig, level", "Pour, cure", "Build"), ("", "Dig, level", "Pour, cure, Dig, level")),
    ],
)
def test_ids_as_people_retype_them(ids, lists, saved):
    text = sheet(("id", "duration", "predecessors"), *zip(ids, (3, 4, 5), lists, strict=True))
    assert figures(dg.read(saved(text))) == (3, 3, 12)


@pytest.mark.parametrize("header", ["Aggressive,Safe", "Duration 50%,Duration 90%"])
def test_the_two_estimates_of_critical_chain(header, saved):
    graph = dg.read(saved(f"Task,Pred,{header}\nA,,3,6\nB,A,4,7\n"))
    assert graph.nodes["B"] == {"optimistic": 4, "pessimistic": 7}


def test_actual_durations_may_be_all_there_is(saved):
    assert "may be under Actual Duration" in refusal(dg.read, saved("Task,Pred,Actual Duration\nA,,3\nB,A,4\n"))


def test_the_ends_of_a_network_need_no_duration(saved):
    text = "ID,Duration,Predecessor\nStart,,\nA,3,Start\nB,4,A\nFinish,-,B\n"
    assert figures(dg.read(saved(text))) == (4, 3, 7)
    assert "no duration is given" in refusal(dg.read, saved(text + "Paint,2,Finish\n"))


def test_times_within_a_day(saved):
    rows = ["A,2027-03-01 08:00,2027-03-01 12:00", "B,2027-03-01 1:00 PM,2027-03-01 3:00 PM"]
    rows += ["C,2027-03-02 08:00,2027-03-02 17:00", "D,2027-03-02 17:00,2027-03-02 17:00"]
    rows += ["E,2027-03-03 00:00,2027-03-03 00:00"]
    graph = dg.read(saved("\n".join(["ID,Start,End", *rows])))
    assert [days for days, _ in durations(graph)] == [0.5, 0.25, 1, 0, 1]


@pytest.mark.parametrize(
    ("header", "cell", "length"),
    [
        ("LagDays", 1, 6),
        ("Defasagem", 1, 6),
        ("Rel", "SS", 3),
        ("Logic", "Start to Start", 3),
        ("Anordnungsbeziehung", "AA", 3),
    ],
)
def test_a_type_or_a_lag_under_another_header(header, cell, length, saved):
    assert figures(dg.read(saved(f"ID,Duration,Pred,{header}\nA,2,,\nB,3,A,{cell}\n"))) == (2, 1, length)
    links = saved(f"From,To,{header}\nA,B,{cell}\n", "links.csv")
    assert figures(dg.read(saved("ID,Duration\nA,2\nB,3\n"), links=links)) == (2, 1, length)


def test_initials_are_no_types_and_notes_no_lags(saved):
    assert figures(dg.read(saved("ID,Duration,Pred,Lag note\nA,2,,\nB,3,A,none yet\n"))) == (2, 1, 5)
    assert figures(dg.read(saved("ID,Duration,Pred,Who\nA,2,,SS\nB,3,A,SS\n"))) == (2, 1, 5)


@pytest.mark.parametrize("header", ["Lead", "Overlap (days)", "Wait days", "Delay"])
def test_what_may_be_lags_is_named(header, saved):
    path = saved(f"ID,Duration,Pred,{header}\nA,2,,\nB,3,A,1\n")
    assert f"{header} is only carried along. If it holds the links' lags" in warnings_of(dg.read(path))
    assert figures(dg.read(path, columns={"lag": header})) == (2, 1, 6)


@pytest.mark.parametrize("text", ["Other dependencies\nA,2,,\nB,3,A,\nC,1,,B\n", "Blocks\nA,2,,\nB,3,A,C\nC,1,,\n"])
def test_a_second_list_of_links(text, saved):
    path = saved(f"ID,Duration,Predecessors,{text}")
    assert figures(dg.read(path)) == (3, 2, 6)
    assert figures(dg.read(path, columns={"predecessors": "Predecessors", "successors": "none"})) == (3, 1, 5)


@pytest.mark.parametrize(
    "text",
    [
        "ID,Duration,DurationUnit\nA,2,weeks\n",
        "ID,duration_unit,Owner,duration\nA,w,Site,2\n",
        "ID,Dauer,Zeiteinheit\nA,2,Wochen\n",
        "ID,工期周数\nA,2\n",
        "ID,durationweeks\nA,2\n",
        "ID,Hrs\nA,80\n",
        "ID,Duration (mths)\nA,0.5\n",
    ],
)
def test_where_a_unit_may_stand(text, saved):
    assert dg.read(saved(text)).nodes["A"]["duration"] == 10


def test_a_period_within_a_month(saved):
    graph = dg.read(saved("Task,Semana,Data\nDig,1,03–09/nov\nFill,1,10-12 de dez\n"))
    assert durations(graph) == [(7, "elapsed"), (3, "elapsed")]


def test_a_start_and_a_finish_alone_show_a_plan(saved):
    text = "Poste,Lot,Début,Fin\nNord,GC,2027-03-01,2027-03-12\nNord,GC,2027-03-15,2027-03-19\n"
    assert durations(dg.read(saved(text))) == [(10, None), (5, None)]
    saved(",A,B\nA,,\nB,x,\n", "p/dsm.csv")
    assert list(dg.read(saved(text, "p/closed.csv").parent)) == ["A", "B"]


def test_a_sparse_column_of_durations_yields_to_dates(saved):
    rows = "".join(f"{key},2027-03-01,2027-03-02,\n" for key in "ABCD")
    graph = dg.read(saved(f"ID,Start,Finish,Forecast duration\n{rows}E,2027-03-01,2027-03-03,9\n"))
    assert [days for days, _ in durations(graph)] == [2, 2, 2, 2, 3]


def lasting(cell):
    return sheet(("id", "duration", "predecessors"), ("A", "2 days", ""), ("B", cell, "A"))


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("½ day", 0.5),
        ("1½ days", 1.5),
        ("2 ¼", 2.25),
        ("3d*", 3),
        ("Milestone", 0),
        ("240 dk", 0.5),
        ("2 sett.", 10),
        ("3天（含评审）", 3),
    ],
)
def test_times_as_people_type_them(cell, days, saved):
    assert figures(dg.read(saved(lasting(cell)))) == (2, 1, 2 + days)


def test_a_remark_on_a_time_is_named(saved):
    graph = dg.read(saved(lasting("3 days (was 2 weeks)")))
    assert (figures(graph), "B3 as 3 days" in warnings_of(graph)) == ((2, 1, 5), True)


@pytest.mark.parametrize("cell", ["3 (weeks)", "3 days (per floor)", "3 days (x4)", "3 days (+2)", "3 days (calendar)"])
def test_brackets_that_change_a_time_are_refused(cell, saved):
    assert "cell B3" in refusal(dg.read, saved(lasting(cell)))


def four(ids, lists):
    return sheet(("id", "duration", "predecessors"), *zip(ids.split(","), (3, 4, 2, 5), lists, strict=True))


@pytest.mark.parametrize(
    ("ids", "lists", "expected"),
    [
        ("SX-1: Dig,SX-2a: Pour,SX-2b: Buy,SX-3: Lay", ("", "SX-1", "SX-1", "SX-2a, SX-2b"), (4, 4, 12)),
        ("a),b),c),d)", ("", "a", "a", "b, c"), (4, 4, 12)),
        ("P1: Dig,P2: Pour,P3: Buy,P4: Lay", ("无（第0步）", "P1", "P1（可与 P2 并行）", "P2, P3"), (4, 4, 12)),
        ("A,B,C,D", ("— (first)", "A", "A (hard)", "B & C"), (4, 4, 12)),
        ("A,B,C,D", ("Bắt đầu", "A", "A", "B, C"), (4, 4, 12)),
        ("W-01,W-02,W-03,W-04", ("", "W-01", "W-01", "W-02,03"), (4, 4, 12)),
        ("W-01,W-02,W-03,W-04", ("", "W-01", "W-01", "W-01..03"), (4, 5, 12)),
        ("W-01,W-02,W-03,W-04", ("", "W-01", "W-01, W-02", "W-01 - W-03"), (4, 6, 14)),
        ("P1,P2,P3,P4", ("", "P1", "P1+P2", "P1-P3"), (4, 6, 14)),
        ("1,2,3,4", ("", "#1", "#1, #2", "#1-3"), (4, 6, 14)),
        ("1,2,3,4", ("", "1", "1", "All"), (4, 5, 12)),
        ("1,All,3,4", ("", "1", "1", "All"), (4, 3, 12)),
    ],
)
def test_lists_as_people_type_them(ids, lists, expected, saved):
    assert figures(dg.read(saved(four(ids, lists)))) == expected


@pytest.mark.parametrize(
    "cell", ["all", "T1 (after 2 days)", "T1（延迟2天）", "Start (+5d)", "T1-2", "T1 (2 days lead)"]
)
def test_what_may_hide_a_lag_or_other_links_is_refused(cell, saved):
    assert "cell C4" in refusal(dg.read, saved(four("T1,T2,T3,T4", ("", "T1 (hard)", cell, "T2, T3"))))


def test_a_hyphen_after_a_word_may_be_a_range_or_a_list(saved):
    assert "cell C5" in refusal(dg.read, saved(four("1,2,3,4", ("", "Step 1", "Step 1", "Step 1-3"))))


def test_a_range_that_is_only_about_right(saved):
    data = dg.read(saved(lasting("~1.5–2 wks"))).nodes["B"]
    assert (data["optimistic"], data["pessimistic"]) == (7.5, 10)


@pytest.mark.parametrize(
    "form", ["Depends on: {}; beside: A", "Dry days only. After {}.", "Vorgänger: {}", "Зависит от: {}; параллельно: A"]
)
def test_links_that_only_the_remarks_state(form, saved):
    rows = (f'{row},"{form.format(links)}"' for row, links in (("B,6", "A"), ("C,1", "A"), ("D,3", "B; C")))
    path = saved("ID,Duration,Notes\nA,2,Needs a crane\n" + "\n".join(rows))
    assert sorted(map("".join, dg.read(path).edges)) == ["AB", "AC", "BD", "CD"]
    assert not dg.read(path, columns={"predecessors": "none"}).edges


def test_remarks_that_name_no_row_are_no_links(saved):
    assert not dg.read(saved("ID,Duration,Notes\nA,2,after lunch\nB,3,Depends on: the weather\nC,1,\n")).edges


@pytest.mark.parametrize(("second", "links", "length"), [("AA", 2, 6), ("Y", 1, 3)])
def test_an_id_that_spells_a_link_type_is_an_id(second, links, length, saved):
    graph = dg.read(saved(f"ID,Duration,Predecessors\nZ,2,\n{second},3,\nAB,3,Z AA\n"))
    assert (graph.number_of_edges(), dg.analyze(graph).length) == (links, length)


@pytest.mark.parametrize("form", ["{} · {}", "[{}] {}", "{} {}"])
def test_links_by_the_code_that_begins_each_title(form, saved):
    titles = map(form.format, ["WP1-01", "WP1-02", "WP2-01"], ["Dig pit 2", "Pour", "Roof"])
    text = "Title,Duration,Depends on\n{},2,\n{},3,WP1-01\n{},4,WP1-01;WP1-02\n".format(*titles)
    graph = dg.read(saved(text))
    assert (graph.number_of_edges(), dg.analyze(graph).length) == (3, 9)


@pytest.mark.parametrize(("remark", "links"), [("Depends on: 1", 1), ("After 1 day of curing", 0)])
def test_a_lone_remark_is_a_link_if_it_names_only_rows(remark, links, saved):
    assert dg.read(saved(f"ID,Duration,Notes\n1,2,\n2,3,{remark}\n")).number_of_edges() == links


@pytest.mark.parametrize(
    ("header", "rows", "days"),
    [
        ("Duration", ["2:30", "12:00:00"], [2.5 / 8, 1.5]),
        ("Duration", ["2 days 00:00:00", "0 days 04:00:00"], [2, 0.5]),
        ("Duration", ["30'", "120′"], [1 / 16, 0.25]),
        ("Days,Hours", ["2,4", "0,6"], [2.5, 0.75]),
        ("Weeks,Days", ["2,", ",3"], [10, 3]),
        ("Hours,Minutes", ["1,0", ",30"], [1 / 8, 1 / 16]),
        ("Days,Hours", ["2,16", "1,4"], [2, 1]),
    ],
)
def test_times_on_a_clock_or_in_two_columns(header, rows, days, saved):
    graph = dg.read(saved("ID,{},After\nA,{},\nB,{},A\n".format(header, *rows)))
    assert [data["duration"] for data in graph.nodes.values()] == pytest.approx(days)


@pytest.mark.parametrize("header", ["Time", "Duration (minutes)"])
def test_a_clock_that_may_be_no_hours_is_refused(header, saved):
    assert "'9:30' is not a duration" in refusal(dg.read, saved(f"ID,{header},Predecessors\nA,9:30,\nB,10:15,A\n"))


@pytest.mark.parametrize("column", ["Days", "none"])
def test_a_time_in_two_columns_can_be_undone(column, saved):
    graph = dg.read(saved("ID,Days,Hours,After\nA,2,4,\nB,0,6,A\n"), columns={"duration": column})
    assert dg.analyze(graph).length == 2
