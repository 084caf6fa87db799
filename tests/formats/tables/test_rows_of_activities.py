"""Lists in which a row is not simply one activity. The data are illustrative, and the figures worked by hand."""

import pytest

import dsmgraph as dg
from tests.formats.tables.test_evidence import figures
from tests.support import refusal, warnings_of

HEADER = "ID,Task,Duration,Predecessors,Resource\n"


@pytest.mark.parametrize("again", ["1,Dig,2", "1,,", ",,"])
def test_further_rows_add_their_links_and_resources(again, saved):
    more = again.replace("1", "3").replace("Dig,2", "Cure,4")
    graph = dg.read(saved(f"{HEADER}1,Dig,2,,Ann\n{again},,Bob\n2,Pour,3,1,Ann\n3,Cure,4,1,Cy\n{more},2,\n"))
    assert figures(graph) == (3, 3, 9)
    assert dict(graph.nodes(data="resources")) == {"1": "Ann; Bob", "2": "Ann", "3": "Cy"}
    assert "more of an activity above them: row 3, 6" in warnings_of(graph)


def test_a_further_row_has_its_own_type_and_lag(saved):
    """Cure may start a day after Pour does, on day 3, and so ends on day 7."""
    text = "ID,Task,Duration,Predecessor,Type,Lag\n1,Dig,2,,,\n2,Pour,3,1,FS,0\n3,Cure,4,1,FS,0\n,,,2,SS,1\n"
    assert figures(dg.read(saved(text))) == (3, 3, 7)


def test_a_further_row_is_no_level_of_the_outline(saved):
    rows = "1,Works,,,\n2,  Dig,2,,\n3,  Pour,3,,\n,,,2,\n4,  Cure,4,3,\n"
    assert figures(dg.read(saved(HEADER + rows))) == (3, 2, 9)


def test_a_row_that_stands_twice_is_one_activity(saved):
    assert figures(dg.read(saved(f"{HEADER}1,Dig,2,,\n2,Pour,3,1,\n2,Pour,3,1,\n"))) == (2, 1, 5)


@pytest.mark.parametrize("row", ["2,Pour,5,1,Bob", "2,Cure,3,1,Bob"])
def test_another_time_or_name_under_one_id_is_refused(row, saved):
    assert "duplicate of row 3" in refusal(dg.read, saved(f"{HEADER}1,Dig,2,,\n2,Pour,3,1,Ann\n{row}\n"))


def test_other_dates_under_one_id_are_refused(saved):
    text = "ID,Task,Start,End,Resource\n1,Dig,2027-03-01,2027-03-02,Ann\n1,Dig,2027-03-03,2027-03-09,Bob\n"
    assert "duplicate of row 2" in refusal(dg.read, saved(text))


def test_a_linked_row_with_no_id_goes_by_its_name(saved):
    graph = dg.read(saved(f"{HEADER}1,Dig,2,,\n2,Pour,3,1,\n,Cure,4,2,\n"))
    assert (list(graph), dg.analyze(graph).length) == (["1", "2", "Cure"], 9)
    assert "go by their names: Cure" in warnings_of(graph)


@pytest.mark.parametrize("is_named_twice", [True, False])
@pytest.mark.parametrize("words", [("Plan", "Actual"), ("予定", "実績"), ("P", "A")])
def test_the_actual_row_under_each_planned_one_is_left_out(is_named_twice, words, saved):
    lines = ["Task,,Start,End"]
    for name, *ends in (("Digging", 2, 4), ("Pouring", 3, 12), ("Curing", 5, 19)):
        labels = name, name if is_named_twice else ""
        lines += [
            f"{own},{word},2027-03-01,2027-03-{end:02}" for own, word, end in zip(labels, words, ends, strict=True)
        ]
    graph = dg.read(saved("\n".join(lines)))
    assert dict(graph.nodes(data="duration")) == {"Digging": 2, "Pouring": 3, "Curing": 5}
    assert "actual times of the rows above them: row 3, 5, 7" in warnings_of(graph)


def test_states_of_work_are_no_pairs_of_rows(saved):
    text = "Task,Status,Days\nDig,Planned,2\nPour,Actual,3\nCure,Planned,4\nFrame,Actual,5\n"
    assert figures(dg.read(saved(text))) == (4, 0, 5)


def test_a_cancelled_row_counts_and_is_named(saved):
    text = "ID,Duration,Predecessors,Status,Risk\nA,2,,Done,no\nB,3,A,Open,yes\nC,30,A,Cancelled,no\n"
    graph = dg.read(saved(text))
    assert figures(graph) == (3, 2, 32)
    assert graph.graph["warnings"][0].endswith("column called active.")
    assert "whatever Status says: C (Cancelled)." in warnings_of(graph)
    assert "Risk" not in warnings_of(graph)


LEVELS = {
    "a step for each": "Ground,,,9\n,Dig,,2\n,Pour,,7\n,,Form,2\n,,Cast,5\nShell,,,3\n,Frame,,3\n",
    "merged at the left": "Ground,Dig,,2\n,Pour,Form,2\n,,Cast,5\nShell,Frame,,3\n",
    "filled down": "Ground,,,9\nGround,Dig,,2\nGround,Pour,,7\nGround,Pour,Form,2\nGround,Pour,Cast,5\n"
    "Shell,,,3\nShell,Frame,,3\n",
}


@pytest.mark.parametrize("header", ["Phase,Task,Subtask,Days", "Task,,,Days"])
@pytest.mark.parametrize("kind", list(LEVELS)[:2])
def test_each_level_may_have_its_own_column(kind, header, saved):
    graph = dg.read(saved(f"{header}\n{LEVELS[kind]}"))
    assert dict(graph.nodes(data="duration")) == {"Dig": 2, "Form": 2, "Cast": 5, "Frame": 3}


def test_the_upper_levels_may_be_filled_down(saved):
    rows = LEVELS["filled down"].splitlines()
    lines = [f"{key},{row},{after}" for key, (row, after) in enumerate(zip(rows, "  2 4 3", strict=True), 1)]
    graph = dg.read(saved("\n".join(["ID,Phase,Task,Subtask,Days,Predecessors", *lines])))
    assert dict(graph.nodes(data="name")) == {"2": "Dig", "4": "Form", "5": "Cast", "7": "Frame"}
    assert dg.analyze(graph).length == 12


def test_the_owner_of_a_task_is_no_level_under_it(saved):
    graph = dg.read(saved("Phase,Task,Task Owner,Days\nGround,,,5\n,Dig,Ann,2\n,Pour,Bob,3\nShell,,,\n,Frame,Ann,9\n"))
    assert dict(graph.nodes(data="duration")) == {"Dig": 2, "Pour": 3, "Frame": 9}


@pytest.mark.parametrize(
    "second",
    [
        "Unique number,Name of the task,Number of working days,IDs of earlier tasks",
        "int,string,float,list",
        "1,2,3,4",
        "编号,任务,工期,前置任务",
        "#9,Pile,30,1",
    ],
)
def test_a_row_that_explains_the_columns_or_is_a_comment(second, saved):
    graph = dg.read(saved(f"ID,Task,Duration,Predecessors\n{second}\n1,Dig,2,\n2,Pour,3,1\n3,Cure,4,2\n"))
    assert figures(graph) == (3, 2, 9)
    assert "left out: row 2" in warnings_of(graph)


@pytest.mark.parametrize("time", ["TBD", "some days"])
def test_a_first_activity_with_words_for_its_time_is_no_explanation(time, saved):
    assert "cell C2" in refusal(
        dg.read, saved(f"ID,Task,Duration,Predecessors\n1,Dig,{time},\n2,Pour,3,\n3,Cure,4,2\n")
    )


GROUPED = {
    "crash": "Activity,After,Normal,,Crash,\n,,Time,Cost,Time,Cost\nA,,2,100,1,200\nB,A,3,100,2,300\n",
    "days": "ID,After,Actual,,Planned,\n,,Start,Days,Start,Days\nA,,2027-03-01,7,2027-03-01,2\nB,A,,,2027-03-03,3\n",
    "dates": "Task,Actual,,Plan,\n,Start,End,Start,End\nA,2027-03-01,2027-03-05,2027-03-01,2027-03-02\n"
    "B,2027-03-08,2027-03-19,2027-03-03,2027-03-05\n",
}


@pytest.mark.parametrize("kind", GROUPED)
def test_headings_over_groups_of_columns_tell_the_planned_times(kind, saved):
    assert dict(dg.read(saved(GROUPED[kind])).nodes(data="duration")) == {"A": 2, "B": 3}


FORMS = {
    "events under one heading": "Event,,Activity description,Days\ni,j,,\n1,2,Dig,2\n2,3,Pour,3\n3,4,Cure,4\n",
    "numbered links": "ID,Predecessors,,Days\n,1,2,\nA,,,2\nB,A,,3\nC,B,,4\n",
    "a scale, numbers and a band": "No,Task,Amount,,After,Days\n,,unit,count,,,5,10,15\n1,2,3,4,5,6\nGround works\n"
    "1,Dig,m3,9,,2\n2,Pour,m3,4,1,3\nMEP\n3,Cure,m2,20,2,4\n",
    "turned under a title": "A shed\n\nStep,A,B,C\nActivity,Dig,Pour,Cure\nDuration,2,3,4\nPredecessors,-,A,B\n",
    "totals with no label": "Name,Duration,After\nDig,2,\nPour,3,Dig\n,5,\n\nName,Duration,After\nCure,4,Pour\n,4,",
}


@pytest.mark.parametrize("kind", FORMS)
def test_more_forms_of_one_plan(kind, saved):
    assert figures(dg.read(saved(FORMS[kind]))) == (3, 2, 9)


def test_bands_with_dates_and_no_ids_divide_a_list_of_dates(saved):
    rows = [",Ground,1,5", "1,Dig,1,2", "2,Pour,3,5", ",Shell,8,10", "3,Frame,8,10"]
    lines = ("{},{},2027-03-{:0>2},2027-03-{:0>2}".format(*row.split(",")) for row in rows)
    assert dict(dg.read(saved("\n".join(["#,Task,Start,End", *lines]))).nodes(data="duration")) == {
        "1": 2,
        "2": 3,
        "3": 3,
    }


def test_levels_under_a_heading_and_with_spaces_for_blanks(saved):
    text = "ID, Scope, , Days\n, Phase, Task, \n1, Ground, , 5\n2, , Dig, 2\n3, , Pour, 3\n"
    assert figures(dg.read(saved(text))) == (2, 0, 3)


def test_a_name_may_begin_with_a_number_sign_or_have_a_time_in_words(saved):
    assert len(dg.read(saved("Task,Days\nDig,2\n#2 pump,3\nCure,4\n"))) == 3
    assert "cell B2" in refusal(dg.read, saved("Task,Duration\nDig,two weeks\nPour,3\nCure,4\n"))


def test_a_first_activity_of_figures_is_no_scale(saved):
    text = 'Yol,Zed,Wex,Qux,Vim\n,1,20,24,28\n1,2,12,13,20\n"1,2",3,8,9,11\n3,4,5,7,9\n\nKex,45\n'
    assert figures(dg.read(saved(text))) == (4, 4, 45)
