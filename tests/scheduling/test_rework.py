import json

import pytest
from hypothesis import given

import dsmgraph as dg
from tests.support import project, projects, rework, shared


@pytest.mark.parametrize("case", ["ucav", "overlaps"])
def test_a_separate_dense_implementation_gives_the_same(case, engine):
    expected = json.loads(shared(f"cases/{case}.expected.json").read_text())
    graph = dg.read(shared(f"cases/{case}"))
    plan = dg.analyze(graph, order="given", engine=engine).to_dict()
    for key in ("length", "project_buffer", "feedback_length"):
        assert plan[key] == pytest.approx(expected[key], abs=1e-6)
    for found, wanted in zip(plan["activities"], expected["activities"], strict=True):
        assert {key: found[key] for key in wanted} == pytest.approx(wanted, abs=1e-6)
    for method, size in expected["project_buffer_by_method"].items():
        assert dg.analyze(graph, order="given", engine=engine, buffers=method).project_buffer == pytest.approx(size)


def test_overlaps_unite_as_in_equation_16():
    # C runs from 4 to 14, so it overlaps A by 4 and B by 6. Alone they would cause 4·0.25 and 6·0.5.
    graph = project(
        {"A": 8, "B": 10, "C": 10}, ("AC", rework(0.5, 0.5, output_at=0.5)), ("BC", rework(0.5, 1, output_at=0.2))
    )
    assert dg.analyze(graph).activities.overlap_rework["C"] == pytest.approx(6 * (1 - (1 - 1 / 6) * (1 - 3 / 6)))


@given(projects(loops=True))
def test_overlap_rework_lies_between_its_largest_part_and_the_longest_overlap(graph):
    plan = dg.analyze(graph)
    for key, data in plan.graph.nodes.items():
        links = list(plan.graph.pred[key].values())
        parts = [
            link["overlap"] * link["rework_probability"] * link["rework_impact"] * data["learning"] for link in links
        ]
        longest = max((link["overlap"] for link in links), default=0)
        assert max(parts, default=0) - 1e-9 <= data["overlap_rework"] <= longest + 1e-9


@given(projects(loops=True))
def test_first_and_second_rework_are_the_sums_of_equations_18_and_19(graph):
    rows = dg.analyze(graph, order="given").activities
    chance, impact = dg.to_dsm(graph, "RP").to_numpy(), dg.to_dsm(graph, "RI").to_numpy()
    size = len(graph)
    for i, row in enumerate(rows.itertuples()):
        days = chance[i] * impact[i] * row.learning * row.duration
        assert row.first_rework == pytest.approx(sum(days[i + 1 :]))
        assert row.second_rework == pytest.approx(
            sum(days[j] * chance[j, k] for j in range(size) for k in range(max(i, j) + 1, size))
        )


def test_a_given_rework_safety_replaces_the_computed_one_and_only_that_is_frozen():
    graph = project({"A": 10, "B": 10}, ("AB", rework(0.5)), ("BA", rework(0.5)), rework_safety={"B": 7})
    annotated = dg.analyze(graph).graph
    annotated.edges["B", "A"]["rework_probability"] = 0.1
    assert list(dg.analyze(annotated).activities.rework_safety) == [1, 7]
