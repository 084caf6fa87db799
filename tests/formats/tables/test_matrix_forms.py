"""One DSM in the forms in which people save it: A feeds B and D, B feeds C, and C feeds D and back to B."""

import pytest

import dsmgraph as dg
from tests.support import refusal, shared, warnings_of, workbook

LINKS = [(0, 1), (0, 3), (1, 2), (2, 1), (2, 3)]
CLEAN = ",A,B,C,D\nA,,,,\nB,x,,x,\nC,,x,,\nD,x,,x,\n"
NAMES = ["Survey", "Design", "Review", "Build"]
NUMBERS = list("1234")
FORMS = {
    "clean": (CLEAN, "ABCD"),
    "title and blanks": ("Project X DSM\n\n,,,\n,,A,B,C,D\n,A,,,,\n,B,x,,x,\n,C,,x,,\n,D,x,,x,\n", "ABCD"),
    "notes below": (CLEAN + "\nx = needs input\nSource: workshop of 3 March, 2027\n", "ABCD"),
    "note right below": (CLEAN + "Note: rows take input\n", "ABCD"),
    "totals": (",A,B,C,D,Total\nA,,,,,0\nB,x,,x,,2\nC,,x,,,1\nD,x,,x,,2\nTotal,2,1,2,0,5\n", "ABCD"),
    "label columns": (
        "Phase,Task,ID,A,B,C,D\nI,Survey,A,,,,\nI,Design,B,x,,x,\nII,Review,C,,x,,\nII,Build,D,x,,x,\n",
        "ABCD",
    ),
    "names after ids": (",,A,B,C,D\nA,Survey,,,,\nB,Design,x,,x,\nC,Review,,x,,\nD,Build,x,,x,\n", "ABCD"),
    "numbers against names": (",1,2,3,4\nSurvey,,,,\nDesign,x,,x,\nReview,,x,,\nBuild,x,,x,\n", NAMES),
    "letters against names": ("Task,A,B,C,D\nSurvey,,,,\nDesign,x,,x,\nReview,,x,,\nBuild,x,,x,\n", NAMES),
    "id colon name": (",A,B,C,D\nA: Survey,,,,\nB: Design,x,,x,\nC: Review,,x,,\nD: Build,x,,x,\n", "ABCD"),
    "number space name": (",1,2,3,4\n1  Survey,,,,\n2  Design,x,,x,\n3  Review,,x,,\n4  Build,x,,x,\n", NUMBERS),
    "names in the header": (",A: Survey,B: Design,C: Review,D: Build\nA,,,,\nB,x,,x,\nC,,x,,\nD,x,,x,\n", "ABCD"),
    "two header rows": (",Survey,Design,Review,Build\n" + CLEAN, "ABCD"),
    "no header": ("Survey,,,,\nDesign,x,,x,\nReview,,x,,\nBuild,x,,x,\n", NAMES),
    "no row labels": ("A,B,C,D\n0,0,0,0\n1,0,1,0\n0,1,0,0\n1,0,1,0\n", "ABCD"),
    "no labels": ("0,0,0,0\n1,0,1,0\n0,1,0,0\n1,0,1,0\n", NUMBERS),
    "no labels, no zeros": (",,,\nx,,x,\n,x,,\nx,,x,\n", NUMBERS),
    "no labels, a title": ("My DSM of the design work\n1,0,0,0\n1,1,1,0\n0,1,1,0\n1,0,1,1\n", NUMBERS),
    "spaces": ("0 0 0 0\n1 0 1 0\n0 1 0 0\n1 0 1 0\n", NUMBERS),
    "labels on the diagonal only": ("A,,,\nx,B,x,\n,x,C,\nx,,x,D\n", "ABCD"),
    "columns in another order": (",D,B,A,C\nA,,,,\nB,,,x,x\nC,,x,,\nD,,,x,x\n", "ABCD"),
    "labels on the right": ("A,B,C,D,\n,,,,A\nx,,x,,B\n,x,,,C\nx,,x,,D\n", "ABCD"),
    "other marks": (",A,B,C,D\nA,,,,\nB,X,,•,\nC,,●,,\nD,✓,,1,\n", "ABCD"),
    "letter codes": (",A,B,C,D\nA,,,,\nB,H,,L,\nC,,M,,\nD,H,,H,\n", "ABCD"),
    "spaces and dashes": (",A,B,C,D\nA,-, ,–, \nB,x,-,x,-\nC, ,x,-,\nD, x ,0,x,-\n", "ABCD"),
    "dots between marks": (",A,B,C,D\nA,.,.,.,.\nB,x,.,x,.\nC,.,x,.,.\nD,x,.,x,.\n", "ABCD"),
    "dots as marks": (CLEAN.replace("x", "."), "ABCD"),
    "diagonal of labels": (",A,B,C,D\nA,A,,,\nB,x,B,x,\nC,,x,C,\nD,x,,x,D\n", "ABCD"),
    "diagonal of indices": (",A,B,C,D\nA,1,,,\nB,x,2,x,\nC,,x,3,\nD,x,,x,4\n", "ABCD"),
    "diagonal of ones": (",A,B,C,D\nA,1,0,0,0\nB,1,1,1,0\nC,0,1,1,0\nD,1,0,1,1\n", "ABCD"),
    "diagonal of shading": (",A,B,C,D\nA,█,,,\nB,x,█,x,\nC,,x,█,\nD,x,,x,█\n", "ABCD"),
    "short rows": (",A,B,C,D\nA\nB,x,,x\nC,,x\nD,x,,x\n", "ABCD"),
    "a heading between rows": (",A,B,C,D\nA,,,,\nB,x,,x,\nSecond phase,,,,\nC,,x,,\nD,x,,x,\n", "ABCD"),
    "lower case header": (CLEAN.replace(",A,B,C,D", ",a,b,c,d"), "ABCD"),
    "collapsed header": (
        ",1.1,1.2,1.1,1.11\n1.1,,,,\n1.2,x,,x,\n1.10,,x,,\n1.11,x,,x,\n",
        ["1.1", "1.2", "1.10", "1.11"],
    ),
    "collapsed both": (",1.1,1.9,1.1,1.11\n1.1,,,,\n1.9,x,,x,\n1.1,,x,,\n1.11,x,,x,\n", ["1.1", "1.9", "1.10", "1.11"]),
    "ids as typed": (",NA,007,1.10,7\nNA,,,,\n007,x,,x,\n1.10,,x,,\n7,x,,x,\n", ["NA", "007", "1.10", "7"]),
    "cambridge": (
        "DSM EXPORTED FROM A MODELLER,,,,,\n,,,,,\nELEMENT NAME,HIERARCHY ID,1,2,3,4\n"
        "Survey,1, ,,,\nDesign,2,0.5, ,0.5,\nReview,3,,0.5, ,\nBuild,4,0.5,,0.5, \n",
        NUMBERS,
    ),
}


def assert_is_the_dsm(graph, ids):
    assert list(graph) == list(ids)
    assert set(graph.edges) == {(ids[j], ids[i]) for j, i in LINKS}
    assert not any("duration" in data for data in graph.nodes.values())


@pytest.mark.parametrize("form", FORMS)
def test_forms_as_text(form, saved):
    text, ids = FORMS[form]
    assert_is_the_dsm(dg.read(saved(text)), ids)


@pytest.mark.parametrize("form", [form for form in FORMS if form not in ("spaces", "ids as typed", "notes below")])
def test_forms_in_a_workbook(form, tmp_path):
    def typed(cell):
        is_number = cell.replace(".", "", 1).isdigit() and cell != "1.10"
        return float(cell) if is_number else cell or None

    text, ids = FORMS[form]
    rows = [list(map(typed, line.split(","))) for line in text.splitlines()]
    assert_is_the_dsm(dg.read(workbook(tmp_path / "book.xlsx", Tabelle1=rows)), ids)


@pytest.mark.parametrize(
    "form",
    ["label columns", "names after ids", "id colon name", "number space name", "names in the header", "cambridge"],
)
def test_names_are_kept(form, saved):
    assert [name for _, name in dg.read(saved(FORMS[form][0])).nodes(data="name")] == NAMES


def test_numbers_on_the_diagonal_are_durations_and_that_is_said(saved):
    graph = dg.read(saved(",A,B\nA,5,\nB,x,3\n"))
    assert dg.analyze(graph).length == 8
    assert "used as durations" in warnings_of(graph)


def test_columns_beside_the_matrix_give_estimates(saved):
    assert dg.analyze(dg.read(saved("id,name,A,B,duration\nA,Survey,,,5\nB,Design,x,,3\n"))).length == 8


def test_link_types_in_cells_are_not_taken_for_plain_marks(saved):
    assert dg.analyze(dg.read(saved(",A,B\nA,5,\nB,SS+1,3\n"))).length == 5


def test_the_convention_is_doubted_for_the_logic_and_not_for_rework_beside_it(saved):
    assert "3 of 4 marks lie above" in warnings_of(dg.read(saved(",A,B,C\nA,,x,x\nB,x,,x\nC,,,\n")))
    saved(",A,B,C,D\nA,,0.2,0.2,\nB,,,0.2,\nC,,,,\nD,,,,\n", "p/RP.csv")
    assert warnings_of(dg.read(saved(CLEAN, "p/dsm.csv").parent)) == ""


def test_rework_that_adds_precedence_to_a_dsm_is_warned_of(saved):
    saved(",A,B,C,D\nA,,,,\nB,,,,\nC,,,,\nD,,0.2,,\n", "p/RP.csv")
    assert "taken as finish-to-start: B → D" in warnings_of(dg.read(saved(CLEAN, "p/dsm.csv").parent))


def test_a_matrix_that_has_other_names_for_the_ids_is_warned_of(saved):
    saved("id,name,duration\nA,Site survey,1\nB,Footings,1\n", "p/activities.csv")
    path = saved("name,id,A,B\nSurvey,A,,\nDesign,B,x,\n", "p/dsm.csv").parent
    assert "but there B is Design and not Footings. Check" in warnings_of(dg.read(path))


def test_percentages_and_decimal_commas(saved):
    saved(";A;B\nA;;35 %\nB;0,5;\n", "p/RP.csv")
    assert list(dg.read(saved(";A;B\nA;;12,5%\nB;1;\n", "p/RI.csv").parent).edges(data=True)) == [
        ("A", "B", {"rework_probability": 0.5, "rework_impact": 1}),
        ("B", "A", {"rework_probability": 0.35, "rework_impact": 0.125}),
    ]


def test_likelihood_and_impact_on_two_rows(saved):
    graph = dg.read(saved("NAME,ID,1,2\nSurvey,1,,0.2\n,,,0.3\nDesign,2,0.4,\n,,0.5,\n"))
    assert graph.edges["2", "1"] == {"rework_probability": 0.2, "rework_impact": 0.3}
    assert graph.edges["1", "2"] == {"rework_probability": 0.4, "rework_impact": 0.5}


@pytest.mark.usefixtures("command_line_words")
def test_the_other_convention_is_suggested_and_can_be_chosen(saved):
    path = saved(",A,B,C\nA,,x,x\nB,,,x\nC,,,\n")
    assert "use --convention columns" in warnings_of(dg.read(path))
    graph = dg.read(path, convention="columns")
    assert (list(graph.edges), warnings_of(graph)) == ([("A", "B"), ("A", "C"), ("B", "C")], "")


@pytest.mark.parametrize(
    "form", ["clean", "numbers against names", "id colon name", "columns in another order", "no header"]
)
def test_a_task_table_in_another_order_is_matched_by_label(form, saved):
    saved("id,name,duration\nD,Build,4\nB,Design,2\nA,Survey,1\nC,Review,3\n", "p/tasks.csv")
    graph = dg.read(saved(FORMS[form][0], "p/dsm.csv").parent)
    assert set(graph.edges) == {("ABCD"[j], "ABCD"[i]) for j, i in LINKS}


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (",A,B,C\nA,,,\nB,x,,\n", "cell D1: the column C has no row"),
        (",A,B\nA,,\nB,x,\nC,,x\n", "cell A4: the row C has no column"),
        (",A,B\nA,,\nB,x,\nC,,\n", "the row C has no column"),
        (",A,B,X\nA,,,\nB,x,,\nC,,x,\n", "the column X has no row"),
        (",A,B,B\nA,,,\nB,x,,\nB,,x,\n", "repeated"),
        (",1,2,3\nSurvey,,,\nDesign,x,,\n", "2 rows and 3 columns"),
        (",1,2\nSurvey,,\nDesign,x,\nBuild,x,x\n", "3 rows and 2 columns"),
        (",A,B,C\nA,,,\nB,x,,\n,,x,\nC,,,\n", "row 4: this row has marks and no label"),
        (",A,B\nA,,,x\nB,x,\n", "cell D2: this mark is under no label"),
        (",A,B\nA,,see the notes\nB,x,\n", "cell C2 (A ← B): 'see the notes' is not a mark"),
        (",A,B\nA,,#REF!\nB,x,\n", "spreadsheet error #REF!"),
        (",P,Q\nSurvey,,\nDesign,x,\n", "no task list or square matrix"),
        ("0,1,0\n1,0,0\n", "no task list or square matrix"),
    ],
)
def test_a_faulty_matrix_is_refused_at_its_cell(matrix, words, saved):
    assert words in refusal(dg.read, saved(matrix))


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (",A,Z\nA,,\nZ,x,\n", "Z is not among the activities"),
        (",A,B\nA,,\nB,x,\n", "no row and column for C"),
        ("0,0,0\n1,0,0\n0,1,0\n", "no labels"),
        (",,A,B,C\nA,Design,,,\nB,Survey,x,,\nC,Review,,x,\n", "its id is that of A and its name that of B"),
    ],
)
def test_a_matrix_that_does_not_match_the_activities(matrix, words, saved):
    saved("id,name,duration\nA,Survey,1\nB,Design,2\nC,Review,3\n", "p/activities.csv")
    assert words in refusal(dg.read, saved(matrix, "p/dsm.csv").parent)


@pytest.mark.parametrize(
    ("name", "activities", "links"),
    [
        ("dsm/cam-export.csv", 11, None),
        ("dsm/cam-two-rows.csv", 20, None),
        ("dsm/pair", 5, None),
        ("dsm/diagonal-labels.csv", 8, 17),
        ("tables/mitc_case_study_1.xlsx", 37, 42),
        ("tables/netzplan_Projekt.csv", 8, None),
    ],
)
def test_public_files(name, activities, links):
    graph = dg.read(shared(f"files/{name}"))
    assert len(graph) == activities
    assert graph.number_of_edges() == links if links else graph.number_of_edges() >= activities
    if "netzplan" in name:
        assert dg.analyze(graph).length == 38


@pytest.mark.parametrize(
    "text",
    [
        ",,Dig,Pour,Roof,Wire\n3,Dig,,,,\n1,Pour,x,,,\n4,Roof,,x,,\n2,Wire,,,x,\n",
        "ID,Task,Dig,Pour,Roof,Wire\n10,Dig,10,,,\n20,Pour,x,20,,\n30,Roof,,x,30,\n40,Wire,,,x,40\n",
        "Task,Dig,Pour,Roof,Wire,Total\nDig,,,,,2\nPour,x,,,,1\nRoof,,x,,,1\nWire,,,x,,3\n",
    ],
)
def test_ids_and_totals_are_no_durations(text, saved):
    graph = dg.read(saved(text))
    assert (graph.number_of_edges(), [days for _, days in graph.nodes.data("duration")]) == (3, [None] * 4)


def test_a_triangle_without_its_empty_row_and_column_is_not_shifted(saved):
    assert "not square" in refusal(dg.read, saved(",A,B,C\nB,x,,\nC,,x,\nD,,,x\n"))


@pytest.mark.parametrize(
    "text",
    [
        "0,0,0,0,0\n1,0,0,0,1\n1,1,0,0,2\n0,0,1,0,1\n2,1,1,0,4\n",
        "0,0,0,0,,0\n1,0,0,0,,1\n1,1,0,0,,2\n0,0,1,0,,1\n,,,,,\n2,1,1,0\n",
        ",A,B,C,D,Driving,Rank\nA,1,0,0,0,1,3\nB,1,1,0,0,2,2\nC,1,1,1,0,3,1\nD,0,0,1,1,2,2\nDependence,3,2,2,1,8,\n",
        ",A,B,C,D,Yol\nA,,,,,0\nB,x,,,,1\nC,x,x,,,2\nD,,,x,,1\nWex,2,1,1,0,\n",
    ],
)
def test_sums_are_told_by_their_values(text, saved):
    graph = dg.read(saved(text))
    assert (len(graph), graph.number_of_edges(), dg.analyze(graph).length) == (4, 4, 4)


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C\nA,,,\nB,x,,\nC,,x,\nDuration (weeks),1,2,3\n",
        ",A,B,C\nDays,5,10,15\nA,,,\nB,x,,\nC,,x,\n",
        "Task,1,2,3\nDig,,,\nPour,x,,\nCure,,x,\n\nOptimistic,5,10,15\nPessimistic,9,12,20\n",
        "1,2,3,No,Task,Days\n,,,1,Dig,5\nx,,,2,Pour,10\n,x,,3,Cure,15\n",
        "Dig,5,,,\nPour,10,x,,\nCure,15,,x,\nTask,Days,Dig,Pour,Cure\n",
        ",,,Dig,Pour,Cure\n,,Days,10,20,30\n10,Dig,5,,,\n20,Pour,10,x,,\n30,Cure,15,,x,\n",
        "Row,dsm1,dsm2,dsm3,Duration_days\nDig,1,0,0,5\nPour,1,1,0,10\nCure,0,1,1,15\n",
        ",1,2,3\n1,,,\n2,x,,\n3,,x,\n\n№,Наименование,Длительность дн.\n1,Dig,5\n2,Pour,10\n3,Cure,15\n",
        ",Dig,Pour,Cure,Days,Responsable\nDig,,,,5,Ann\nPour,x,,,10,Bob\nCure,,x,,15,Ann\n",
    ],
)
def test_durations_and_labels_in_any_margin(text, saved):
    graph = dg.read(saved(text))
    assert (len(graph), graph.number_of_edges(), dg.analyze(graph).length) == (3, 2, 30)
