import math

import networkx as nx
import pytest

import dsmgraph as dg
from tests.support import project, refusal, typed


def test_every_problem_is_listed_at_once():
    graph = project(
        {"A": -1, "B": math.nan, "C": math.inf, "D": (5, 4, 9), "E": "soon", "F": 1},
        ("AB", {"rework_probability": 1.5}),
        ("BC", {"type": "XY"}),
        "FF",
    )
    places = [problem.place for problem in dg.find_problems(graph)]
    assert sorted(places) == [
        *(f"activity {key}, duration" for key in "ABC"),
        "activity D, optimistic",
        "activity E, duration",
        "link A → B, rework_probability",
        "link B → C, type",
        "link F → F",
    ]


def test_a_firm_cycle_is_named():
    graph = project(dict.fromkeys("ABCD", 1), *((pair, typed("FS")) for pair in ("AB", "BC", "CA", "CD")))
    assert "A → B → C → A form a cycle" in refusal(dg.validate, graph)


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (nx.DiGraph(), "no activities"),
        (nx.Graph([(1, 2)]), "not a Graph"),
        (nx.MultiDiGraph([(1, 2)]), "more_relations"),
    ],
)
def test_only_a_digraph_with_activities_is_a_project(graph, words):
    assert words in refusal(dg.analyze, graph)


def test_a_missing_duration_among_others_is_not_guessed():
    graph = project({"A": 1}, "AB")
    assert "activity B, duration: no duration" in refusal(dg.validate, graph)


def test_resources_must_be_known_and_suffice():
    graph = project({"A": 1, "B": 1}, resources={"A": "crew:3", "B": "crane"})
    graph.graph["resources"] = {"crew": 2}
    message = refusal(dg.validate, graph)
    assert "needs 3 of crew, whose capacity is 2" in message
    assert "unknown resource crane" in message


def test_a_spread_leaves_three_estimates_and_the_original_alone():
    graph = project({"A": 10, "B": (1, 2, 3)})
    spread = dg.with_spread(graph, 0.8, 1.5)
    assert [data["pessimistic"] for data in spread.nodes.values()] == [15, 3]
    assert graph.nodes["A"] == {"duration": 10}
    assert "does not enclose 1" in refusal(dg.with_spread, graph, 1.2, 1.5)
