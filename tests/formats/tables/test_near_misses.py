"""Sheets that look like something simpler than they are. The data are illustrative, and worked by hand."""

import pytest

import dsmgraph as dg
from dsmgraph.project.attributes import ESTIMATES
from tests.formats.tables.test_evidence import figures
from tests.support import refusal, warnings_of


def estimated(headers, order):
    rows = (("A,", (2, 3, 5)), ("B,A", (4, 6, 9)), ("C,A", (1, 1, 2)))
    lines = (f"{start},{','.join(str(days[n]) for n in order)},10,20,30\n" for start, days in rows)
    return f"id,predecessors,{headers},cost_o,cost_m,cost_p\n{''.join(lines)}"


@pytest.mark.parametrize(
    ("headers", "order"),
    [
        ("dur_o,dur_m,dur_p", (0, 1, 2)),
        ("dur_p,dur_o,dur_m", (2, 0, 1)),
        ("dur_b,dur_m,dur_w", (0, 1, 2)),
        ("Dauer,Dauer gut,Dauer schlecht", (1, 0, 2)),
        ("工期甲,工期,工期乙", (0, 1, 2)),
    ],
)
def test_columns_of_the_durations_stem_are_its_estimates(headers, order, saved):
    graph = dg.read(saved(estimated(headers, order)))
    assert [graph.nodes["B"][name] for name in ESTIMATES] == [4, 6, 9]


@pytest.mark.parametrize(
    ("headers", "columns"),
    [
        ("Crash Duration,Duration,Actual Duration", {}),
        ("Zed (days),Duration (days),Yol (days)", {}),
        ("dur_o,dur_m,dur_p", {"duration": "dur_m"}),
        ("dur_o,dur_m,dur_p", {"pessimistic": "none"}),
    ],
)
def test_other_columns_round_a_duration_are_not(headers, columns, saved):
    assert figures(dg.read(saved(estimated(headers, (0, 1, 2))), columns=columns)) == (3, 2, 9)


def test_cells_with_their_own_labels_are_refused(saved):
    text = "".join(f"Origem: {a}, Destino: {b}, Peso: 2\n" for a, b in ("AB", "AC", "BD", "CD", "DF", "DG", "FH"))
    assert "Put the labels in a first row (Origem, Destino, Peso)" in refusal(dg.read, saved(text))


def test_a_header_that_was_sorted_among_its_rows_is_refused(saved):
    path = saved("A,Dig,2\nB,Pour,3\nID,Name,Duration\nK,Roof,4\nL,Paint,1\n")
    assert "the 2 rows above it are like those under it" in refusal(dg.read, path)
    assert list(dg.read(path, cell_range="A3:C5")) == ["K", "L"]


def test_a_link_under_start(saved):
    path = saved("ID,Start,Duration\nA,2027-03-01,3\nB,after A,4\n")
    assert figures(dg.read(path)) == (2, 1, 7)
    assert figures(dg.read(path, columns={"predecessors": "none"})) == (2, 0, 4)


def test_links_under_start_beside_a_column_of_links(saved):
    text = "ID,Start,Duration,Predecessors\nA,2027-03-01,3,\nB,after A,4,\nC,After A,2,\nD,,5,B;C\n"
    assert figures(dg.read(saved(text))) == (4, 4, 12)
    assert "cell B4" in refusal(dg.read, saved(text.replace("After A", "after the rain")))


def test_three_arrows_are_no_matrix(saved):
    assert figures(dg.read(saved("i,j,t\n1,2,4\n1,3,5\n2,3,6\n"))) == (3, 1, 10)


def test_phases_with_round_numbers(saved):
    path = saved("ID,Duration,Predecessors\n100,7,\n110,3,\n120,4,110\n200,11,100\n210,5,\n220,6,210\n")
    graph = dg.read(path)
    assert (list(graph), dg.analyze(graph).length) == (["110", "120", "210", "220"], 18)


def test_an_even_count_has_no_phases(saved):
    rows = "".join(f"{number},2,{number - 10}\n" for number in range(1010, 1130, 10))
    graph = dg.read(saved(f"ID,Duration,Predecessors\n1000,2,\n{rows}"))
    assert (figures(graph), warnings_of(graph)) == ((13, 12, 26), "")


def test_an_activity_as_long_as_the_next_is_kept_and_named(saved):
    rows = [("Plan", 1, 5, ""), ("A", 1, 2, ""), ("B", 1, 2, ""), ("C", 3, 5, "B")]
    rows += [("Works", 8, 12, ""), ("D", 8, 9, "C"), ("E", 10, 12, "D")]
    lines = "".join(f"{key},2027-03-{first:02},2027-03-{last:02},{before}\n" for key, first, last, before in rows)
    path = saved(f"ID,Start,Finish,Predecessors\n{lines}")
    graph = dg.read(path)
    assert list(graph) == list("ABCDE")
    assert "A count as activities" in warnings_of(graph)
    assert "A" not in dg.read(path, columns={"outline_level": "spans"})


def test_the_letter_of_a_column_is_no_unit(saved):
    rows = "".join(f",,,,,{row}\n" for row in ("A,,3", "B,A,4", "C,A,2", "D,B;C,5"))
    assert figures(dg.read(saved(rows))) == (4, 4, 12)
    assert figures(dg.read(saved(rows), columns={"duration": "column H"})) == (4, 4, 12)
    twins = "Task,Owner,Task days,Task days\nDig,Site,7,1\nFill,Site,4,3\n"
    assert "may be under Task days, Task days (D1)" in refusal(dg.read, saved(twins))


def test_a_header_with_a_unit_holds_no_names(saved):
    graph = dg.read(saved("Task,Task days,Resource hours\nDig,7,40\nFill,4,16\n"))
    assert graph.nodes["Dig"] == {"duration": 7, "Resource hours": 40}


def test_numbers_that_run_on_to_the_right_are_links(saved):
    assert figures(dg.read(saved("1;10;;\n2;4;1;\n3;7;1;\n4;5;1;\n5;5;2;3\n6;2;3;\n"))) == (6, 6, 22)


def test_activities_in_columns_under_a_blank_corner(saved):
    graph = dg.read(saved(",Dig,Fill,Rake\nPess,5,7,9\nML,4,5,8\nOpt,3,4,6\n"))
    assert graph.nodes["Fill"] == {"optimistic": 4, "most_likely": 5, "pessimistic": 7}


def test_small_costs_may_be_durations(saved):
    assert "may be under cost" in refusal(dg.read, saved("task,cost,deps\nA,3,\nB,4,A\n"))
    assert len(dg.read(saved("task,cost,deps\nA,300,\nB,4000,A\n"))) == 2


def test_one_activity_above_the_header(saved):
    text = "A,Dig,3,\nid,name,duration,predecessors\nB,Pour,4,\nC,Build,5,B\n"
    assert "the row above it is like those under it" in refusal(dg.read, saved(text))


@pytest.mark.parametrize(("kind", "days"), [("Level of Effort", 40), ("Summary", 0)])
def test_a_hammock_is_no_work(kind, days, saved):
    path = saved(f'ID,Activity Type,Days,Predecessors\nH,{kind},{days},"A SS,B FF"\nA,Task,3,\nB,Task,4,A\n')
    graph = dg.read(path)
    assert (figures(graph), "hammocks, which only span other work: H" in warnings_of(graph)) == ((2, 1, 7), True)
    assert len(dg.read(path, columns={"outline_level": "none"})) == 3


def test_a_label_left_of_the_header_is_not_lost_in_silence(saved):
    graph = dg.read(saved(",,Duration\nGround,Dig,3\n,Pour,4\n,Test,\n"))
    assert "left out: row 4 (Test)" in warnings_of(graph)


def test_a_unit_beside_a_number_tells_the_duration(saved):
    text = "A;Dig;3;days;100;EUR;\nB;Pour;1;week;200;EUR;A\nC;Order;2;days;50;EUR;A\nD;Build;5;days;70;EUR;B,C\n"
    assert figures(dg.read(saved(text))) == (4, 4, 13)


@pytest.mark.parametrize(
    "text",
    [
        "Activity,Duration,Optimistic ($),Most likely ($),Pessimistic ($)\nA,3,40,50,90\n",
        ",,Cost,,\nActivity,Duration,Min,Likely,Max\nA,3,40,50,90\n",
        "Activity,Duration,Min (%),Likely (%),Max (%)\nA,3,90,100,130\n",
        "Activity,Duration (crash),Duration (normal)\nA,2,3\n",
        "Activity,Duration (actual),Duration (planned)\nA,2,3\n",
        "Activity,Duration (actual)\nA,3\n",
    ],
)
def test_what_qualifies_a_header_counts(text, saved):
    assert dg.analyze(dg.read(saved(text))).length == 3


def test_links_by_the_ids_that_their_header_names(saved):
    graph = dg.read(saved("ID,Unique ID,Days,Unique ID Predecessors\n1,2,3,\n2,1,4,\n3,3,5,2\n"))
    assert dg.analyze(graph).length == 8


def test_the_number_of_a_week_is_no_duration(saved):
    graph = dg.read(saved("Week,Task ID,Task\n1,A,Dig\n2,B,Pour\n4,C,Build\n"))
    assert graph.nodes["C"] == {"name": "Build", "Week": 4}
    assert "B1 speaks of weeks" in warnings_of(dg.read(saved("Task,Start week,Duration\nDig,1,3\n")))


@pytest.mark.parametrize(
    ("text", "header"),
    [
        ("ID,Mode,Duration,Predecessors\nA,1,3,\nB,2,4,A\n", "Mode"),
        ("ID,Duration,Opt,Predecessors\nA,3,1,\nB,4,0,A\n", "Opt"),
        ("ID,Duration,Min,Max,Predecessors\nA,3,1,2,\nB,4,1,2,A\n", "Max"),
        ("ID,Normal Duration,Min Duration,Predecessors\nA,3,1,\nB,4,2,A\n", "Min Duration"),
    ],
)
def test_what_only_sounds_like_an_estimate(text, header, saved):
    graph = dg.read(saved(text))
    assert figures(graph) == (2, 1, 7)
    assert f"{header} seems to be no estimate" in warnings_of(graph)


def test_a_link_on_a_row_of_its_own_is_not_dropped(saved):
    assert figures(dg.read(saved("ID,Duration,Predecessors\nA,3,\nB,4,\nC,5,A\n,,B\n"))) == (3, 2, 9)


@pytest.mark.parametrize("days", ["", "0"])
def test_the_unused_rows_of_a_template(days, saved):
    graph = dg.read(saved(f"ID,Name,Duration,Predecessors\n1,Dig,3,\n2,Pour,4,1\n3,,{days},\n4,,{days},\n"))
    assert (figures(graph), "left out: row 4 (3), 5 (4)" in warnings_of(graph)) == ((2, 1, 7), True)


def test_estimates_that_may_be_seconds(saved):
    assert "may be in seconds" in warnings_of(dg.read(saved("Issue key,Estimate\nP-1,28800\nP-2,7200\n")))


@pytest.mark.parametrize(
    "header",
    ["Duration,Customer dependency", "Duration,Custom field (Predecessors)", "Duration,Budget deps", "task_len,deps"],
)
def test_a_word_for_money_or_for_tasks_hides_no_column(header, saved):
    assert figures(dg.read(saved(f"Key,{header}\nA,3,\nB,4,A\nC,5,B\n"))) == (3, 2, 12)


def test_the_priorities_of_tasks_are_no_links(saved):
    assert figures(dg.read(saved("ID,Duration,Task Priority\n1,3,\n2,4,1\n3,5,2\n4,6,3\n5,2,2\n"))) == (5, 0, 6)


@pytest.mark.parametrize(
    "cells",
    [
        ("", "#1", "#1", "#2 #3"),
        ("client's order", "step 1", "step 1", "steps 2 & 3"),
        ("permit", "1 done", "1 done, delivery", "both 2 and 3"),
        ("then 2, 3", "then 4", "then 4", "handover"),
    ],
)
def test_links_in_words_under_an_unknown_header_are_not_passed_over(cells, saved):
    rows = "".join(
        f'{key},{days},"{cell}"\n' for key, days, cell in zip((1, 2, 3, 4), (3, 4, 2, 5), cells, strict=True)
    )
    assert "Xyzzy may hold its" in refusal(dg.read, saved(f"id,duration,Xyzzy\n{rows}"))


@pytest.mark.parametrize(
    "cells",
    [("Phase 1", "Phase 1", "Phase 2", "Phase 2"), ("Lot 0", "Lot 0", "Lot 1", "Lot 2"), ("", "$1", "$2", "$2")],
)
def test_numbered_groups_and_amounts_are_no_links(cells, saved):
    rows = "".join(f"{key},{days},{cell}\n" for key, days, cell in zip((1, 2, 3, 4), (3, 4, 2, 5), cells, strict=True))
    assert figures(dg.read(saved(f"id,duration,Xyzzy\n{rows}"))) == (4, 0, 5)


def dated(header, amounts):
    """From Monday 1 March 2027, the periods have 3, 10, 5, 2 and 7 working days."""
    periods = ("03-01,2027-03-03", "03-04,2027-03-17", "03-18,2027-03-24", "03-25,2027-03-26", "03-29,2027-04-06")
    rows = (f"{own},{name},2027-{period}\n" for own, name, period in zip(amounts, "ABCDE", periods, strict=True))
    return f"{header},Task,Start,Finish\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("header", "amounts", "durations"),
    [
        ("Xyzzy", (3, 14, 7, 2, 9), [3, 14, 7, 2, 9]),
        ("Xyzzy", (3, 9, 5, 2, 6), [3, 9, 5, 2, 6]),
        ("Xyzzy", (2, 2, 4, 3, 1), [3, 10, 5, 2, 7]),
        ("Xyzzy", (300, 1000, 500, 200, 700), [3, 10, 5, 2, 7]),
        ("Tid", (1, 2, 3, 5, 6), [3, 10, 5, 2, 7]),
        ("Tid", (3, 9, 5, 2, 6), [3, 9, 5, 2, 6]),
    ],
)
def test_numbers_beside_dates_are_durations_if_they_agree(header, amounts, durations, saved):
    graph = dg.read(saved(dated(header, amounts)))
    assert [days for _, days in graph.nodes(data="duration")] == durations


def test_a_symbol_in_tex_is_no_dollar(saved):
    path = saved("id,Optimistic ($a$),Most likely ($m$),Pessimistic ($b$)\nA,2,3,5\nB,4,6,9\n")
    assert [dg.read(path).nodes["B"][name] for name in ESTIMATES] == [4, 6, 9]


def test_times_under_a_header_of_costs_are_not_passed_over(saved):
    assert "may be under Budget" in refusal(dg.read, saved("id,name,Budget\nA,Dig,3 days\nB,Pour,2 weeks\n"))


@pytest.mark.parametrize(
    ("label", "count"), [("Razem", 2), ("Total project time (about)", 2), ("Итого", 2), ("Total station survey", 3)]
)
def test_a_total_that_does_not_add_up(label, count, saved):
    assert (
        len(dg.read(saved(f"Task,Duration,Predecessors\nDig the pit,3,\nPour it,4,Dig the pit\n{label},8,\n"))) == count
    )


def test_rows_with_a_dash_for_an_id_and_no_time_are_named(saved):
    graph = dg.read(saved("ID,Name,Duration,Predecessors\n1,Dig,3,\n2,Pour,4,1\n—,Paint,—,—\n—,Plant,—,—\n"))
    assert (figures(graph), "left out: row 4" in warnings_of(graph)) == ((2, 1, 7), True)


def test_numbers_that_the_dates_replace_are_named(saved):
    assert "If Xyzzy is one" in warnings_of(dg.read(saved(dated("Xyzzy", (2, 2, 4, 3, 1)))))


def test_ranges_with_units_need_no_known_header(saved):
    graph = dg.read(saved("id,predecessors,Xyzzy\nA,,2-3 days\nB,A,1-2 weeks\n"))
    assert [graph.nodes["B"][name] for name in ESTIMATES[::2]] == [5, 10]


def test_bracketed_ids_under_an_unknown_header_of_links(saved):
    assert "Xyzzy may hold" in refusal(dg.read, saved("id,duration,Xyzzy\na),3,\nb),4,a\nc),2,a\nd),5,b c\n"))


def test_a_few_ids_among_other_needs_stop_the_reading(saved):
    text = "id,duration,Task needs before (prereqs)\nT-1,3,permit 4\nT-2,4,T-1 and the crane\nT-3,2,dry weather\n"
    assert "may hold its predecessors" in refusal(dg.read, saved(text))


def test_needs_that_name_no_activity_are_named(saved):
    graph = dg.read(saved("id,duration,Outside prereqs\nT-1,3,permit\nT-2,4,the crane\n"))
    assert (figures(graph), "Outside prereqs is only carried along" in warnings_of(graph)) == ((2, 0, 4), True)


def test_the_people_of_a_raci_chart_are_no_events(saved):
    text = "Task,Duration,R,A,C,I\nDig,3,Crew,Site,Law,Owner\nPour,4,Crew,Owner,Law,Site\nLay,5,Crew,Law,Crew,Site\n"
    assert figures(dg.read(saved(text))) == (3, 0, 5)


def test_dates_that_repeat_are_no_matrix_beside_their_list(saved):
    rows = (
        "Dig,2027-03-01,2027-03-05,2027-03-08,2027-03-15",
        "Pour,2027-03-08,2027-03-10,,",
        "Lay,2027-03-15,2027-03-16,,",
    )
    text = "\n".join(("Works\n", "Task,Start,Finish,Review,Handover", *rows))
    assert figures(dg.read(saved(text))) == (3, 0, 5)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Remarks", ("", "needs 1 crane", "", "see drawing 2")),
        ("Xyzzy", ("", "1 crane", "1 crane", "1 crane")),
        ("Client dependency", (0, 1, 0, 1)),
    ],
)
def test_remarks_and_flags_are_no_links(header, cells, saved):
    rows = "".join(f"T0{n},{days},{cell}\n" for n, days, cell in zip("1234", (3, 4, 2, 5), cells, strict=True))
    assert figures(dg.read(saved(f"id,duration,{header}\n{rows}"))) == (4, 0, 5)


def test_a_start_goes_with_the_finish_of_its_own_kind(saved):
    header = "Task,act_start,fc_finish,bl_start,bl_finish"
    rows = "Dig,2027-03-03,2027-03-19,2027-03-01,2027-03-05\nPour,,2027-03-26,2027-03-08,2027-03-10\n"
    assert dict(dg.read(saved(f"{header}\n{rows}")).nodes(data="duration")) == {"Dig": 5, "Pour": 3}


def test_a_long_count_is_no_time_wherever_it_stands(saved):
    rows = "".join(f"Lay floor {n},{n},2027-03-01,2027-03-02\n" for n in range(1, 11))
    assert figures(dg.read(saved(f"Name,Tid,Start,Finish\n{rows}"))) == (10, 0, 2)


@pytest.mark.parametrize("sign", ["_", "-", "."])
def test_levels_within_a_code(sign, saved):
    """Each phase lasts as long as its two rows, and the second follows the first."""
    text = "id,duration,predecessors\nP-1,7,\nP-1:1,3,\nP-1:2,4,P-1:1\nP-2,7,P-1\nP-2:1,2,\nP-2:2,5,P-2:1\n"
    assert figures(dg.read(saved(text.replace(":", sign)))) == (4, 6, 14)


def test_a_phase_with_no_rows_is_an_activity(saved):
    rows = (
        "A,Phase 1: Survey,2,",
        "B,Phase 2: Ground,7,",
        "C,Dig,3,",
        "D,Pour,4,C",
        "E,Phase 3: Walls,8,",
        "F,Lay,5,D",
    )
    text = "\n".join(("id,name,duration,predecessors", *rows, "G,Point,2,F", "H,Paint,1,G"))
    assert list(dg.read(saved(text))) == list("ACDFGH")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("task,days", "T{0},{0}"),
        ("days,task", "{0},T{0}"),
        ("days,task,start,end", "{0},T{0},2027-03-01,2027-03-{0:02}"),
    ],
)
def test_durations_that_rise_stay_durations(header, row, saved):
    graph = dg.read(saved("\n".join((header, *map(row.format, range(1, 11))))))
    assert dict(graph.nodes(data="duration")) == {f"T{days}": days for days in range(1, 11)}


def test_with_no_header_a_row_whose_cells_are_known_words_stays_a_row(saved):
    """`O` also heads an optimistic time, and `NR` an id. N (2), R (3), O (4) and P (5) are in a row."""
    assert figures(dg.read(saved("N,,2\nR,N,3\nO,NR,4\nP,O,5\n"))) == (4, 4, 14)


def test_with_no_header_a_short_first_row_shows_the_column_of_links(saved):
    assert figures(dg.read(saved("1,A,3\n2,B,4,1\n3,C,2,1\n4,D,5,2\n5,E,5,3\n"))) == (5, 4, 12)


def test_a_time_with_its_unit_in_the_header_makes_a_task_list(saved):
    assert figures(dg.read(saved("Deliverable,Effort (Weeks)\nSite plan,1\nDrawings,3\nPermit,2\n"))) == (3, 0, 15)


def test_phases_that_are_too_short_go_with_those_that_add_up(saved):
    lines = ["Task,Days"]
    for phase, days in enumerate([5, 5, 5, 2, 1], 1):
        lines += [f"{phase}. Floor,{days}", f"{phase}.1 Form,2", f"{phase}.2 Cast,3"]
    assert figures(dg.read(saved("\n".join(lines)))) == (10, 0, 3)


def test_a_duration_beside_a_lone_optimistic_time_is_used(saved):
    graph = dg.read(saved("ID,After,Optimistic days,Margin,Total duration days\nA,,2,1,3\nB,A,4,2,6\n"))
    assert [(data["optimistic"], data["duration"]) for data in graph.nodes.values()] == [(2, 3), (4, 6)]


def test_durations_that_are_all_zero_yield_to_dates(saved):
    text = "ID,Start,End,Duration\nA,2027-03-01,2027-03-02,0\nB,2027-03-03,2027-03-09,0\n"
    assert dict(dg.read(saved(text)).nodes(data="duration")) == {"A": 2, "B": 5}


@pytest.mark.parametrize("header", ["Task", "Yol"])
def test_a_short_name_may_be_repeated_where_no_link_needs_it(header, saved):
    names = [f"Stage of the work {letter}" for letter in "ABCDEFGHIJ"] + ["Scan", "Scan"]
    assert figures(dg.read(saved(f"{header},Duration\n" + "".join(f"{name},2\n" for name in names)))) == (12, 0, 2)


def test_a_wbs_that_rows_share_is_no_outline(saved):
    rows = ["M,1.0 Milestones,0", "P,1.1 Management,9", *(f"E{number},2.1 Design,3" for number in range(6))]
    assert figures(dg.read(saved("\n".join(["ID,WBS,Duration", *rows])))) == (8, 0, 9)


def test_a_split_remark_under_unknown_headers_is_joined(saved):
    text = "Merkki,Start,End,Yol\nLap 1,2027-03-01,2027-03-02,dig, then pour\nLap 2,2027-03-03,2027-03-09,cure\n"
    assert dict(dg.read(saved(text)).nodes(data="Yol")) == {"Lap 1": "dig, then pour", "Lap 2": "cure"}


def test_a_list_in_the_manner_of_mermaid(saved):
    rows = ["1,dig,Dig the pit,2027-03-01,1w", "1,buy,Buy steel,2027-03-01,2w", "2,pour,Pour,after dig buy,3d"]
    assert figures(dg.read(saved("\n".join(["order,task_label,task_name,start_date,end_date", *rows])))) == (3, 2, 13)


def test_remarks_that_are_mostly_prose_only_warn(saved):
    notes = ["After the rain", "After piles done", "After rebar done", "SS+5 days from A10"]
    names = ["piles of steel", "rebar for the slab", "Pour", "Cure"]
    rows = (f"A{place}0,{name},2,{note}" for place, (name, note) in enumerate(zip(names, notes, strict=True), 1))
    graph = dg.read(saved("\n".join(["ID,Name,Duration,Notes", *rows])))
    assert figures(graph) == (4, 0, 2)
    assert "Notes names other activities in D5" in warnings_of(graph)


@pytest.mark.parametrize("first", ["ID", "Task"])
def test_the_activity_a_is_no_second_row_of_a_header(first, saved):
    graph = dg.read(saved(f'{first},Predecessor\nA,\nB,A\nC,A\nD,"B,C"\n'))
    assert sorted(map("".join, graph.edges)) == ["AB", "AC", "BD", "CD"]


@pytest.mark.parametrize("header", ["Can run with", "Related to", "Parallel"])
def test_activities_that_only_go_together_are_not_linked(header, saved):
    assert figures(dg.read(saved(f"ID,Duration,{header}\nT1,2,\nT2,3,T1\nT3,1,T2\n"))) == (3, 0, 3)


def test_a_rate_is_no_duration(saved):
    assert "may be under Days per floor" in refusal(dg.read, saved("ID,Days per floor,Predecessors\nA,2,\nB,3,A\n"))


def test_links_may_name_the_rows_of_the_sheet(saved):
    graph = dg.read(saved("A shed\n\nTask,Duration,Predecessor row\nDig,2,\nPour,3,4\nCure,4,5\n"))
    assert (list(graph.edges), dg.analyze(graph).length) == ([("4", "5"), ("5", "6")], 9)


@pytest.mark.parametrize(("header", "cells"), [("Type", ["Work", "Task"]), ("Phase", ["A", "B"])])
@pytest.mark.parametrize("ids", [("Time", "Cost", "Dig", "Pour"), ("M1", "M2", "M3", "M4")])
def test_with_no_durations_a_row_of_known_words_is_no_header(header, cells, ids, saved):
    rows = map("{},{},{}".format, ids, cells * 2, ["None", *ids])
    assert figures(dg.read(saved("\n".join([f"Code,{header},Dependencies", *rows])))) == (4, 3, 4)


def test_two_columns_that_share_a_word_are_no_links_beside_a_column_of_them(saved):
    assert figures(dg.read(saved("Task,Type,Depends on\nC,Work,\nB,Task,\nA,Task,C\n"))) == (3, 1, 2)


@pytest.mark.parametrize("tasks", ["", "ID,Duration\nAsk,1\nBuy,1\nCut,1\nDrill,1\n\n"])
def test_an_end_of_a_link_may_list_several_activities(tasks, saved):
    graph = dg.read(saved(f'{tasks}From,To,Type\nAsk,"Buy, Cut",FS\nBuy;Cut,Drill,FS\n'))
    assert sorted(graph.edges) == [("Ask", "Buy"), ("Ask", "Cut"), ("Buy", "Drill"), ("Cut", "Drill")]


def test_a_name_at_the_end_of_a_link_may_have_a_comma(saved):
    assert list(dg.read(saved('From,To\nSurvey,"Design, north"\n"Design, north",Build\n'))) == [
        "Survey",
        "Design, north",
        "Build",
    ]


def test_a_start_that_names_other_rows_is_not_passed_over(saved):
    text = "ID,Duration,Start\nA,2,\nB,3,{0}A\nC,4,{0}B\n"
    assert figures(dg.read(saved(text.format("End of ")))) == (3, 2, 9)
    assert "Start may hold its predecessors" in refusal(dg.read, saved(text.format("")))


@pytest.mark.parametrize("other", ["Elapsed (wks)", "Time (weeks)"])
def test_effort_yields_to_another_column_of_times(other, saved):
    assert figures(dg.read(saved(f"ID,Effort (person-days),{other},After\nA,22,3,\nB,57,2,A\n"))) == (2, 1, 25)


def test_links_that_all_begin_at_one_activity(saved):
    text = "pred_id,succ_id\nA,B\nA,C\nA,D\n\nID,Duration\nA,2\nB,3\nC,4\nD,1\n"
    assert figures(dg.read(saved(text))) == (4, 3, 6)


@pytest.mark.parametrize(
    "text",
    [
        "task_id,predecessor_id,Relationship\n20,10,FS\n30,20,FS\n40,20,FS\n",
        "pred_id,succ_id,Lag\n10,20,3\n20,30,0\n20,40,0\n",
    ],
)
def test_three_links_keep_their_ends(text, saved):
    assert sorted(dg.read(saved(text)).edges) == [("10", "20"), ("20", "30"), ("20", "40")]


def test_aligned_figures_whose_columns_close_up_at_two_digits(saved):
    lines = [f"{key:<2} {days:<2} {key - 1 or ''}" for key, days in enumerate([4, 2, 7, 3, 5, 2, 6, 1, 9, 12, 3], 1)]
    assert figures(dg.read(saved("\n".join(lines)))) == (11, 10, 54)


def test_an_id_in_the_quotes_of_a_program(saved):
    assert figures(dg.read(saved("""job,time,successors\n1,2,"{2,'3x'}"\n2,3,{4}\n'3x',4,{4}\n4,1,{}\n"""))) == (
        4,
        4,
        7,
    )


def test_a_lone_time_to_finish_may_be_the_duration(saved):
    assert "may be under Finish time" in refusal(dg.read, saved("ID,Predecessors,Finish time\nA,,6\nB,A,2\n"))
