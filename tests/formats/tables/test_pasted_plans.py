"""One illustrative plan as tools export it and people paste it. The expected figures are worked by hand.

Survey (2) feeds Design (6) and Permit (1), which feed Build (3). Test (4) follows after a lag of 2: 17 days in all.
"""

import datetime as dt
import shlex

import pytest
import xlsxwriter

import dsmgraph as dg
from tests.formats.tables.test_evidence import figures
from tests.support import refusal, warnings_of, workbook

PLAN = (5, 5, 17)
# Name, days, start and finish in March 2027, and predecessors.
PHASED = [
    ("Planning", 8, 1, 10, ""),
    ("Survey", 2, 1, 2, ""),
    ("Design", 6, 3, 10, "2"),
    ("Permit", 1, 3, 3, "2"),
    ("Works", 9, 11, 23, ""),
    ("Build", 3, 11, 15, "3;4"),
    ("Test", 4, 18, 23, "6{}+2 {}"),
]
PASTES = {
    "English": ("Task Name|Duration|Start|Finish|Predecessors", "days", "FS", "Mon Tue Wed Thu Fri", "%m/%d/%y"),
    "German": ("Vorgangsname|Dauer|Anfang|Ende|Vorgänger", "Tage", "EA", "Mo Di Mi Do Fr", "%d.%m.%y"),
    "French": ("Nom de la tâche|Durée|Début|Fin|Prédécesseurs", "jours", "FD", "Lun Mar Mer Jeu Ven", "%d/%m/%y"),
    "Spanish": ("Nombre de tarea|Duración|Comienzo|Fin|Predecesoras", "días", "FC", "lun mar mié jue vie", "%d/%m/%y"),
}


@pytest.mark.parametrize("language", PASTES)
def test_a_paste_from_ms_project_that_has_lost_its_indents(language, saved):
    header, unit, link, weekdays, form = PASTES[language]
    lines = [header.split("|")]
    for name, days, *ends, before in PHASED:
        dates = [dt.date(2027, 3, day) for day in ends]
        written = [f"{weekdays.split()[date.weekday()]} {date.strftime(form)}" for date in dates]
        lines.append([name, f"{days} {unit}?", *written, before.format(link, unit)])
    graph = dg.read(saved("\n".join(map("\t".join, lines))))
    assert figures(graph) == PLAN
    assert "1, 5. The span of their dates shows them" in warnings_of(graph)


def phased(header, first, second, other=""):
    rows = ("2,Survey,2,", "3,Design,6,2", "4,Permit,1,2", "6,Build,3,3;4", "7,Test,4,6FS+2")
    rows = [f"{row},{other}" for row in rows]
    return "\n".join([f"ID,Task,Duration,Predecessors,{header}", first, *rows[:3], second, *rows[3:]])


ROWS = "1,Survey,2,\n2,Design,6,1\n3,Permit,1,1\n4,Build,3,2;3\n5,Test,4,4FS+2\n"
PLAIN = "ID,Task,Duration,Predecessors\n"
P6 = 'A1,2,,\nA2,6,A1,A1: FS\nA3,1,A1,A1: FS\nA4,3,"A2, A3","A2: FS, A3: FS"\nA5,4,A4,A4: FS 2\n'
FORMS = {
    "spans": phased("Notes", "1,Planning,8,,", "5,Works,9,,"),
    "sums": phased("Notes", "1,Planning,9,,", "5,Works,7,,"),
    "a flag": phased("Summary", "1,Planning,10,,Yes", "5,Works,20,,Yes", "No"),
    "a type": phased("Type", "1,Planning,10,,Phase", "5,Works,20,,Phase", "Task"),
    "capitals": phased("Notes", "1,PLANNING,10,,", "5,WORKS,20,,"),
    "numbered phases": phased("Notes", "1,Phase 1: Planning,10,,", "5,Phase 2: Works,20,,"),
    "levels": phased("Level", "1,Planning,10,,1", "5,Works,20,,1", "2"),
    "headings with an owner": phased("Owner", "1,Planning,,,Office", "5,Works,,,Site", "Crew"),
    "bands with no id": phased("Notes", ",Planning,10,,", ",Works,20,,"),
    "subtotals": PLAIN + ROWS.replace("4,Build", ",Subtotal,9,\n4,Build") + ",Subtotal,7,\n",
    "details beside the links": "Activity ID,Original Duration,Predecessors,Predecessor Details\n" + P6,
    "a row of remarks on the columns": PLAIN + "(no.),(text),(days),(ids)\n" + ROWS,
    "commas in the last column": PLAIN.replace("\n", ",Notes\n") + ROWS.replace("\n", ",if dry, and light\n"),
    "working days": PLAIN + ROWS.replace(",6,", ",6 business days,").replace(",3,2", ",3 jours ouvrés,2"),
    "a type in brackets": PLAIN + ROWS.replace("4FS+2", "4(FS2)"),
    "outline numbers and no header": "1,1.1,2,\n2,1.2,6,1\n3,1.3,1,1\n4,2.1,3,2;3\n5,2.2,4,4FS+2\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form, saved):
    assert figures(dg.read(saved(FORMS[form]))) == PLAN


def test_summaries_within_a_summary_pass_on_their_links(saved):
    text = (
        "ID,Duration,Start,Finish,Predecessors\nAll,6,2027-03-01,2027-03-08,\nOne,3,2027-03-01,2027-03-03,\n"
        "A,1,2027-03-01,2027-03-01,\nB,2,2027-03-02,2027-03-03,A\nTwo,3,2027-03-04,2027-03-08,One\n"
        "C,2,2027-03-04,2027-03-05,\nD,1,2027-03-08,2027-03-08,C\n"
    )
    graph = dg.read(saved(text))
    assert (list(graph), dg.analyze(graph).length) == (list("ABCD"), 6)


def test_a_row_that_runs_beside_others_is_no_summary(saved):
    text = (
        "ID,Duration,Start,Finish,Predecessors\nA,1,2027-03-01,2027-03-01,\nB,3,2027-03-02,2027-03-04,A\n"
        "C,1,2027-03-02,2027-03-02,A\nD,2,2027-03-03,2027-03-04,C\nE,3,2027-03-05,2027-03-09,B;D\n"
        "F,1,2027-03-05,2027-03-05,B;D\nG,2,2027-03-08,2027-03-09,F\n"
    )
    graph = dg.read(saved(text))
    assert (len(graph), warnings_of(graph)) == (7, "")


def test_one_row_that_spans_a_few_is_only_warned_of(saved):
    path = saved("ID,Duration,Predecessors\nWatch,5,\nA,2,\nB,3,A\nC,4,\nD,1,B;C\n")
    graph = dg.read(path)
    assert (len(graph), "Watch count as activities" in warnings_of(graph)) == (5, True)
    assert list(dg.read(path, columns={"outline_level": "spans"})) == list("ABCD")


@pytest.mark.parametrize(("start", "left"), [("03-20", "abcdef"), ("03-01", "abcdRef")])
def test_a_phase_whose_dates_take_in_a_weekend(start, left, saved):
    """Its rows must nearly fill it, and the other phases vouch for it."""
    rows = ["P 03-01 03-09", "a 03-01 03-03", "b 03-04 03-09", "Q 03-10 03-19", "c 03-10 03-12", "d 03-15 03-19"]
    rows += [f"R {start} 04-02", "e 03-22 03-26", "f 03-29 04-02"]
    text = "ID,Start,Finish\n" + "\n".join(row.replace(" ", ",2027-") for row in rows)
    assert "".join(dg.read(saved(text))) == left


@pytest.mark.parametrize(("first", "expected"), [("", (5, 15)), ("{}", (7, 19))])
def test_coded_phases_with_rough_durations_stand_apart_from_their_rows(first, expected, saved):
    """As summaries: 4 + 3, 2 + 5 and 1. If their first rows follow them, they are activities: 6 + 6 + 2 + 5."""
    text = (
        f"ID,Duration,Predecessors\nE-1,6,\nE-1-1,4,{first.format('E-1')}\nE-1-2,3,E-1-1\n"
        f"E-2,6,E-1\nE-2-1,2,{first.format('E-2')}\nE-2-2,5,E-2-1\nE-3,1,E-2\n"
    )
    graph = dg.read(saved(text))
    assert (len(graph), dg.analyze(graph).length) == expected


@pytest.mark.parametrize(("link", "is_named"), [("A", True), ("A+1", True), ("ASS+1", False), ("AFS-2", False)])
def test_a_link_that_the_dates_contradict_is_named(link, is_named, saved):
    """C starts on the day on which B ends, as many sheets have it."""
    text = (
        "ID,Duration,Start,Finish,Predecessors\nA,3,2027-03-01,2027-03-03,\n"
        f"B,3,2027-03-02,2027-03-04,{link}\nC,2,2027-03-04,2027-03-05,B\n"
    )
    assert ("ends on 1 link: A → B." in warnings_of(dg.read(saved(text)))) == is_named


def test_a_link_between_a_summary_and_its_own_row_is_named(saved):
    graph = dg.read(saved("ID,Outline Level,Duration,Predecessors\nP,1,,\nA,2,2,P\nB,2,3,A\nC,1,1,P\n"))
    assert (figures(graph), "its own rows: P → A." in warnings_of(graph)) == ((3, 3, 6), True)


def test_phases_in_bold_type(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        sheet.merge_range("A1:C1", "Garden shed", bold)
        for row, cells in enumerate([("Task", "Days"), *(own[:2] for own in PHASED)], 2):
            sheet.write_row(row, 0, cells, bold if cells[0] in ("Task", "Planning", "Works") else None)
    assert list(dg.read(tmp_path / "b.xlsx")) == ["Survey", "Design", "Permit", "Build", "Test"]


def test_a_link_that_is_only_named_takes_its_type_from_the_other_list(saved, tmp_path):
    assert figures(dg.read(saved("ID,Duration,Predecessors,Successors\nA,4,,B\nB,6,A: SS 1,\n"))) == (2, 1, 7)
    tasks = [["ID", "Duration", "Predecessors"], ["A", 4], ["B", 6, "A"]]
    links = [["Predecessor", "Successor", "Relationship Type", "Lag"], ["A", "B", "SS", 1]]
    assert figures(dg.read(workbook(tmp_path / "b.xlsx", TASK=tasks, TASKPRED=links))) == (2, 1, 7)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,2,,2:3\n2,6,1,4\n3,1,1,4\n4,3,2:3,\n", (4, 4, 11)),
        ("5\n1 2 0\n2 6 1 1\n3 1 1 1\n4 3 2 2 3\n5 4 1 4\n", (5, 5, 15)),
        ("ID,Dur Min,Dur ML,Dur Max,Pred\nA,2,3,5,\nB,6,7,9,A\n", (2, 1, 8)),
        ("ID,Hours,Planned duration in all,Pred\nA,30,2,\nB,9,6,A\n", (2, 1, 8)),
        ("Issue key,Issue Type,Original Estimate,Blocked by\nT-1,Task,2d,\nT-2,Task,6d,T-1\n", (2, 1, 8)),
        ("Activity,Predecessor,a,m,b\nA,-,1,2,3\nB,A,4,6,8\n", (2, 1, 5)),
        ("ID,Type,Duration,Pred\nA,Task,2,\nB,Milestone,,A\n", (2, 1, 2)),
        ("ID,Start,Due Date,Pred\nA,2027-03-01,2027-03-02,\nB,,2027-03-02,A\n", (2, 1, 2)),
        ("ID,Start Week,End Week,Pred\nA,1,2,\nB,3,3,A\n", (2, 1, 15)),
        ("ID,Duration,Parents\nA,2,\nB,6,A\nC,1,A;B\n", (3, 3, 9)),
        ("ID,Start Week,End Week,Pred\nA,1,2,\nB,3,4,A\nC,2,2,\nD,5,5,B\n", (4, 2, 25)),
        ("Title,Start Date,Target Date\nSaw,2027-03-01,2027-03-02\nPlane,2027-03-03,2027-03-10\n", (2, 0, 6)),
        ("Czynnosc,Poprzednik,Nastepnik\nA,1,3\nB,1,2\nC,2,3\nD,3,4\n", (4, 3, 3)),
        ("ID,At Completion Duration,Remaining Duration,Pred\nA,2,1,\nB,6,1,A\n", (2, 1, 8)),
        ("ID,Duration Hours,Duration Days,Pred\nA,30,2,\nB,9,6,After A\n", (2, 1, 8)),
        ("ID,Early Start,Early Finish,Pred\nA,20270301,20270302,\nB,20270303,20270310,A\n", (2, 1, 8)),
        ("ID,Start,End,Pred\nA,Week 1,Week 2,\nB,Week 3,Week 3,A\n", (2, 1, 15)),
        ("Task,Days\n1. Hull,5\n1.1 Ribs,2\n1.2 Planks,3\n", (2, 0, 3)),
        ("ID,Duration,Unit,Pred\nA,2,weeks,\nB,3,days,A\nC,8,hours,B\n", (3, 2, 14)),
        ("ID,Start,End,Effort (hours)\nA,2027-03-01,2027-03-02,80\n", (1, 0, 2)),
        ("WBS,Days,Pred\n1,5,\n1.1,2,1\n1.2,3,1.1\n2,3,1\n2.1,2,2\n2.2,1,2.1\n", (4, 6, 8)),
        ("Task,Days\nHull,9\n- Ribs,2\n- Planks,3\n", (2, 0, 3)),
        ("ID,Parent,Days\nA,C,2\nB,C,3\nC,,5\n", (2, 0, 3)),
        ("WBS ID,Task,Days\n0,All,40\n1,Hull,9\n1.1,Ribs,2\n1.2,Planks,3\n", (2, 0, 3)),
        ("WBS #,Name / Title,Estimated Hours\n1,Hull,24\n1.1,Ribs,8\n1.2,Planks,16\n", (2, 0, 2)),
        (
            "Issue key,Summary,Inward issue link (Blocks)\nT-1,Saw,\nT-2,Plane,T-1\nT-3,Glue,T-2\n",
            (3, 2, 3),
        ),
        (
            "ID,Days,Start,End\n1,6,2027-03-01,2027-03-08\n1.1,1,2027-03-01,2027-03-01\n1.2,2,2027-03-05,2027-03-08\n",
            (2, 0, 2),
        ),
        (
            "ID,Days,Predecessors,Predecessor Details,Successors,Successor Details\n"
            'A,4,,,"B, C","B: SS 1, C: SS 2"\nB,6,A,A: SS 1,,\nC,7,,,,\n',
            (3, 2, 9),
        ),
        (";M;;;;\nM;;M;;;\n;M;;;;\n;;;;E;\n;;;E;;H\n;;;;H;\n", (6, 8, 3)),
    ],
)
def test_other_lists(text, expected, saved):
    assert figures(dg.read(saved(text))) == expected


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("ID,Duration,Predecessors,Notes\nA,1,,dry\nB,1,,dry\nC,1,A,X,B,dry\n", "more cells than the header"),
        ("ID,Duration,Predecessors\nT1,1,\nT2,1,\nT3,1,\nT4,1,T1-T3\n", "'T1-T3' names no activity"),
        ("ID,Start,End\nA,Mar-27,Apr-27\nB,May-27,Jul-27\n", "give no duration"),
    ],
)
def test_what_could_lose_a_link_or_a_duration_is_refused(text, fault, saved):
    assert fault in refusal(dg.read, saved(text))


@pytest.mark.parametrize("text", ["Zed,Wex\nSaw,3\nPlane,5\n", "Saw,3\nPlane,5\n", "ID,Weight,Pred\nA,3,\nB,2,A\n"])
def test_a_table_that_may_be_a_task_list_gets_its_command(text, saved, run):
    _, *arguments = shlex.split(run("analyze", saved(text), "--json").err.rpartition("run: ")[2])
    assert run(*arguments).json["length"] == 5


def test_a_comma_before_a_space_is_within_its_cell(saved):
    graph = dg.read(saved("ID,Task,Description,Zone,Days\nA,Dig,Clear, level, mark,North,2\nB,Pour,Slab,South,3\n"))
    assert (graph.nodes["A"]["Zone"], graph.nodes["A"]["duration"]) == ("North", 2)


@pytest.mark.parametrize("scale", ["{}", "W{}", "2027-03-{:02}"])
def test_unknown_headers_beside_a_bar_chart(scale, saved):
    bars = [("K,2,", 0, 2), ("L,6,K", 2, 6), ("N,1,K", 2, 1), ("Q,3,L;N", 8, 3)]
    rows = (row + "," * start + ",1" * days + "," * (11 - start - days) for row, start, days in bars)
    header = ",".join(["Zed", "Wex", "Yol", *map(scale.format, range(1, 12))])
    assert figures(dg.read(saved("\n".join([header, *rows])))) == (4, 4, 11)


def test_ids_under_an_unknown_header_skip_the_phases(saved):
    text = "Zed,Wex,Yol,Vim\n,EARLY,5,\n1,Dig,2,\n2,Pour,3,1\n3,Order,1,1\n,LATE,6,\n4,Roof,4,2;3\n5,Wire,2,4\n"
    assert figures(dg.read(saved(text))) == (5, 5, 11)


def test_a_chart_with_a_week_more_than_its_rows_is_no_faulty_matrix(saved):
    text = "Task,Days,1,2,3,4,5\nDig,5,x,,,,\nPour,8,,x,x,,\nRoof,9,,,x,x,\nWire,7,,,,x,x\n"
    assert figures(dg.read(saved(text))) == (4, 0, 9)


def test_a_subtotal_in_the_plural_is_left_out(saved):
    assert list(dg.read(saved("Task,Days\nDig,2\nPour,3\nTotaux,5\nRoof,4\n"))) == ["Dig", "Pour", "Roof"]


TRACKERS = {
    "Jira": "Issue key,Days,Inward issue link (Blocks)\nP-3,4,P-2\nP-2,3,P-1\nP-1,2,\n",
    "Asana": "Task ID,Days,Blocked By (Dependencies),Blocking (Dependencies)\n71,2,,72\n72,3,71,73\n73,4,72,\n",
    "Notion": "Task name,Days,Blocked by\nDig,2,\nPour,3,Dig (https://example.com/Dig-23b0?pvs=21)\n"
    "Cure,4,Pour (https://example.com/Pour-08f4?pvs=21)\n",
    "Redmine": '#,Days,Related issues\n13,4,Follows #12\n12,3,"Follows #11, Precedes #13"\n11,2,Precedes #12\n',
    "blocking tasks": "ID,Days,Blocking tasks\nA,2,\nB,3,A\nC,4,B\n",
}


@pytest.mark.parametrize("tool", TRACKERS)
def test_the_links_of_issue_trackers_point_forwards(tool, saved):
    graph = dg.read(saved(TRACKERS[tool]))
    assert sorted([graph.nodes[key]["duration"] for key in link] for link in graph.edges) == [[2, 3], [3, 4]]
