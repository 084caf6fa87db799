import copy
import random

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given

import dsmgraph as dg
from tests.support import project, projects, refusal, rework, typed


def test_an_overlapped_predecessor_can_outlast_its_successor(engine):
    plan = dg.analyze(project({"A": 10, "B": 2}, ("AB", typed("SS", 1))), engine=engine)
    assert (plan.length, plan.activities.late_finish["A"], plan.critical_chain) == (10, 10, ["A"])


def test_finish_to_finish_starts_nothing_before_the_project(engine):
    plan = dg.analyze(project({"A": 2, "B": 8}, ("AB", typed("FF"))), engine=engine)
    assert (plan.activities.early_start["B"], plan.length) == (0, 8)


def test_a_lag_leaves_both_ends_critical(engine):
    plan = dg.analyze(project({"A": 3, "B": 3}, ("AB", typed("FS", 5))), engine=engine)
    assert (plan.length, plan.critical_chain) == (11, ["A", "B"])


def test_a_start_can_be_critical_although_its_finish_is_not(engine):
    assert dg.analyze(project({"A": 5, "B": 10}, ("AB", typed("SS", 2))), engine=engine).critical_chain == ["A", "B"]


def test_parallel_critical_paths_are_not_summed(engine):
    plan = dg.analyze(project({"A": 1, "B": 4, "C": 4, "D": 1}, "AB", "AC", "BD", "CD", "AD"), engine=engine)
    assert (plan.length, plan.critical_chain) == (6, list("ABCD"))
    assert not plan.graph.edges["A", "D"]["critical"]
    assert "on parallel paths" in str(plan)


def test_the_chain_may_begin_at_an_earliest_start(engine):
    plan = dg.analyze(project({"A": 2, "B": 3}, "AB", earliest_start={"B": 6}), engine=engine)
    assert (plan.length, plan.critical_chain, plan.activities.total_float["A"]) == (9, ["B"], 4)


def test_the_largest_of_several_relations_binds(engine):
    link = {"type": "SS", "lag": 1, "more_relations": [typed("FF", 2)]}
    plan = dg.analyze(project({"A": 10, "B": 4}, ("AB", link)), engine=engine)
    assert plan.links[["sts", "ftf"]].to_numpy().tolist() == [[8, 2]]


def test_free_float_is_the_slack_to_the_next_start():
    rows = dg.analyze(project({"A": 1, "B": 1, "C": 5}, "AB")).activities
    assert (list(rows.total_float), list(rows.free_float)) == ([3, 3, 0], [0, 3, 0])


def test_partition_loses_no_precedence_and_given_does():
    graph = project({"B": 2, "A": 3}, "AB")
    assert (dg.analyze(graph).order, dg.analyze(graph).length) == (["A", "B"], 5)
    assert dg.analyze(graph, order="given").length == 3
    graph.edges["A", "B"]["firm"] = True
    assert "List A before B" in refusal(dg.analyze, graph, order="given")


def test_in_a_loop_the_firm_link_stays_forward():
    plan = dg.analyze(project({"B": 2, "A": 3}, ("AB", typed("FS")), ("BA", rework(0.5))))
    assert plan.order == ["A", "B"]
    assert plan.links.set_index("source").feedback.to_dict() == {"A": False, "B": True}


def test_an_order_may_be_listed():
    graph = project({"A": 1, "B": 1}, "AB", "BA")
    assert dg.analyze(graph, order=["B", "A"]).critical_chain == ["B", "A"]
    assert "exactly once" in refusal(dg.analyze, graph, order=["B", "B"])


def test_a_long_chain_needs_no_recursion():
    plan = dg.analyze(nx.path_graph(30_000, nx.DiGraph))
    assert plan.length == len(dg.driving_path(plan, 29_999)) == len(dg.longest_paths(plan, 1)[0].activities) == 30_000


def test_hand_built_graphs_take_any_ids_and_stay_unchanged():
    graph = nx.DiGraph([((1, "a"), 2), (2, frozenset("x"))])
    before = copy.deepcopy(graph)
    plan = dg.analyze(graph)
    graph.nodes[2]["name"] = "later"
    assert plan.length == len(plan.activities) == 3
    assert "name" not in plan.graph.nodes[2]
    del graph.nodes[2]["name"]
    assert nx.utils.graphs_equal(graph, before)


@given(projects(loops=True))
def test_the_engines_agree(graph):
    one, other = (dg.analyze(graph, engine=engine) for engine in ("graph", "maxplus"))
    pd.testing.assert_frame_equal(one.activities, other.activities, atol=1e-9)
    assert one.project_buffer == pytest.approx(other.project_buffer)
    assert one.critical_chain == other.critical_chain
    assert [(b.after, b.before, b.chain) for b in one.feeding_buffers] == [
        (b.after, b.before, b.chain) for b in other.feeding_buffers
    ]


def _as_distances(graph):
    """Minus the lags, so that NetworkX's shortest paths are the longest ones."""
    days = dict(graph.nodes(data="optimistic"))
    events = nx.DiGraph()
    for key, release in graph.nodes(data="earliest_start", default=0):
        events.add_weighted_edges_from([("start", key, -release), (key, "end", -days[key])])
    for j, i, data in graph.edges(data=True):
        events.add_edge(j, i, weight=-(data["output_at"] * days[j] - data["input_at"] * days[i] + data["lag"]))
    return events


@given(projects())
def test_times_are_the_longest_paths_of_networkx(graph):
    events, plan = _as_distances(graph), dg.analyze(graph)
    ahead = nx.single_source_bellman_ford_path_length(events, "start")
    behind = nx.single_source_bellman_ford_path_length(events.reverse(), "end")
    assert plan.length == pytest.approx(-ahead["end"])
    assert plan.activities.early_start.to_dict() == pytest.approx({key: -ahead[key] for key in graph})
    assert plan.activities.late_start.to_dict() == pytest.approx({key: plan.length + behind[key] for key in graph})


@given(projects(loops=True))
def test_renaming_changes_nothing(graph):
    names = {key: f"{100 - ord(key)}" for key in graph}
    expected = dg.analyze(graph).activities.drop(columns="name").rename(index=names)
    pd.testing.assert_frame_equal(dg.analyze(nx.relabel_nodes(graph, names)).activities.drop(columns="name"), expected)


@given(projects())
def test_reordering_a_loop_free_project_changes_nothing(graph):
    shuffled = nx.DiGraph()
    shuffled.add_nodes_from(random.Random(0).sample(list(graph.nodes.items()), len(graph)))
    shuffled.add_edges_from(graph.edges(data=True))
    one, other = dg.analyze(graph), dg.analyze(shuffled)
    pd.testing.assert_frame_equal(one.activities, other.activities, check_like=True)
    assert one.duration == pytest.approx(other.duration)


@given(projects(loops=True))
def test_a_plans_graph_gives_the_same_plan(graph):
    plan = dg.analyze(graph)
    pd.testing.assert_frame_equal(dg.analyze(plan.graph).activities, plan.activities)
