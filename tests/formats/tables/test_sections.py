"""One illustrative plan in several sections. Dig 2, Pour 3, Cure 4, Frame 2 and Roof 3 in a row take 14 days."""

import pytest
import xlsxwriter

import dsmgraph as dg
from tests.formats.tables.test_evidence import figures
from tests.support import refusal, warnings_of, workbook

PLAN = (5, 4, 14)
FIRST = "Groundwork\nNo,Task,Duration,Predecessor\n1,Dig,2,\n2,Pour,3,1\n3,Cure,4,2\n\nShell\n"
SECTIONS = {
    "halves": "Task,Days,After,Task,Days,After\nA,2,,D,2,C\nB,3,A,E,3,D\nC,4,B,,,\n",
    "halves apart": "Shed\n\nTask,Days,After,,Task,Days,After\nA,2,,,D,2,C\nB,3,A,,E,3,D\nC,4,B,,,,\n\nTotal,14\n",
    "halves with a gap": "Task,Days,After,Task,Days,After\nA,2,,D,2,C\n\nB,3,A,E,3,D\nC,4,B,,,\n",
    "two owners": "Task,No,Days,After,By,Task,No,Days,After,By\nDig,1,2,,Ann,Frame,4,2,3,Bob\n"
    "Pour,2,3,1,Bob,Roof,5,3,4,Ann\nCure,3,4,2,Cy\n",
    "thirds": "Merkki,Ennen,Vrk,Merkki,Ennen,Vrk,Merkki,Ennen,Vrk\nA,,2,C,B,4,E,D,3\nB,A,3,D,C,2\n",
    "one more column": FIRST + "No,Task,Duration,Predecessor,Notes\n4,Frame,2,3,timber\n5,Roof,3,4,\n",
    "another order": FIRST + "No,Task,Predecessor,Duration\n4,Frame,3,2\n5,Roof,4,3\n",
    "no links at first": "No,Task,Days\n1,Dig,2\n\nNo,Task,After,Days\n2,Pour,1,3\n3,Cure,2,4\n"
    "4,Frame,3,2\n5,Roof,4,3\n",
    "phases in the headers": "No,Ground,Days,After\n1,Dig,2,\n2,Pour,3,1\nNo,Shell,Days,After\n3,Cure,4,2\n"
    "4,Frame,2,3\n5,Roof,3,4\n",
}


@pytest.mark.parametrize("kind", SECTIONS)
def test_sections_are_one_table(kind, saved):
    graph = dg.read(saved(SECTIONS[kind]))
    assert figures(graph) == PLAN
    assert "is read as one" in warnings_of(graph)


@pytest.mark.parametrize(
    "other",
    [
        "No,Risk,Duration,Predecessor\n4,Flood,9,1\n5,Frost,8,1\n",
        "No,Task,Duration,Predecessor,Float\n1,Dig,2,,0\n2,Pour,3,1,0\n",
        "No,Task,Start\n4,Handover,12\n5,Opening,20\n",
    ],
)
def test_a_table_of_another_kind_is_no_section(other, saved):
    graph = dg.read(saved(FIRST + other))
    assert figures(graph) == (3, 2, 9)
    assert "not used: rows 7 to 10" in warnings_of(graph)


def test_a_variant_beside_the_plan_is_named(saved):
    graph = dg.read(saved("Task,Days,After,,Task,Days,After\nA,2,,,A,1,\nB,3,A,,B,2,A\n"))
    assert figures(graph) == (2, 1, 5)
    assert "not used from E1 to the right" in warnings_of(graph)


def test_a_range_reads_one_section(saved):
    assert figures(dg.read(saved(SECTIONS["halves"]), cell_range="A1:C4")) == (3, 2, 9)


@pytest.mark.parametrize(
    ("kind", "typed", "slip", "place"),
    [("halves", "E,3,D", "E,3,Q", "row 3, cell F3"), ("another order", "Roof,4,3", "Roof,4,x", "row 10, cell D10")],
)
def test_a_fault_is_named_where_the_user_sees_it(kind, typed, slip, place, saved):
    assert place in refusal(dg.read, saved(SECTIONS[kind].replace(typed, slip)))


def test_a_unit_in_a_format_moves_with_its_cell(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "halves.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([["Task", "Duration", "After"] * 2, ["A", 2, "", "C"], ["B", 3, "A"]]):
            sheet.write_row(row, 0, cells)
        sheet.write("E2", 2, book.add_format({"num_format": '0 "wks"'}))
        sheet.write("F2", "B")
    assert figures(dg.read(tmp_path / "halves.xlsx")) == (3, 2, 15)


def test_rows_of_words_that_are_alike_are_no_headers(saved):
    assert figures(dg.read(saved("ID,After,Type\nA,-,Work\nB,-,Task\nC,-,Work\nD,A,Work\n"))) == (4, 1, 2)


def phases(path, after_cure="C", roof=3):
    header = ["ID", "Duration", "Predecessors"]
    ground = [["Groundwork"], [], header, ["A", 2], ["B", 3, "A"], ["C", 4, "B"]]
    return workbook(
        path / "plan.xlsx", Cover=[["A shed"]], Ground=ground, Shell=[header, ["D", 2, after_cure], ["E", roof, "D"]]
    )


@pytest.mark.parametrize(("link", "length"), [("C", 14), ("CSS+1", 11)])
def test_a_sheet_for_each_phase(link, length, tmp_path):
    graph = dg.read(phases(tmp_path, link))
    assert figures(graph) == (5, 4, length)
    assert "Ground, Shell are linked to each other" in warnings_of(graph)


def test_a_fault_is_named_on_its_own_sheet(tmp_path):
    assert "sheet Shell, cell B3" in refusal(dg.read, phases(tmp_path, roof="3 dayz"))


def test_sheets_with_no_link_between_them_may_be_two_projects(tmp_path):
    assert "each of Ground, Shell could be" in refusal(dg.read, phases(tmp_path, None))


def test_no_file_of_a_phase_is_overwritten(saved):
    saved("ID,Duration,After\nA,2,\nB,3,A\n", "plan/ground.csv")
    last = saved("ID,Duration,After\nC,4,B\nD,2,C\n", "plan/shell.csv")
    graph = dg.read(last.parent)
    assert figures(graph) == (4, 3, 11)
    assert "input" in refusal(dg.write, dg.analyze(graph), last)


def test_links_over_their_activities_are_no_sections(saved):
    links = "From,To,Reason\nDig,Pour,Steel\nDig,Cure,Steel\nPour,Cure,Water\nCure,Roof,Steel\n"
    assert figures(dg.read(saved(links + "\nTask,Days\nDig,2\nPour,3\nCure,4\nRoof,5\n"))) == (4, 4, 14)
