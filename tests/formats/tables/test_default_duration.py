"""Activities that are not estimated yet. A (2), B and C follow one another."""

import shlex

import networkx as nx
import pytest

import dsmgraph as dg
from tests.support import refusal, warnings_of

LIST = "ID,Duration,Predecessors\nA,2,\nB,{},A\nC,{},B\n"


@pytest.mark.parametrize("cell", ["", "-", "TBD", "to be agreed"])
def test_they_are_refused_unless_the_user_gives_them_a_duration(cell, saved):
    path = saved(LIST.format(cell, cell))
    assert refusal(dg.read, path).endswith("run: dsmgraph.read(..., default_duration=1)")
    graph = dg.read(path, default_duration=5)
    assert dg.analyze(graph).length == 12
    assert "are given 5 by default_duration: B, C" in warnings_of(graph)


@pytest.mark.parametrize("cell", ["3 dayz", "two weeks", "#REF!", "-4"])
def test_a_slip_stays_an_error(cell, saved):
    assert "cell B3" in refusal(dg.read, saved(LIST.format(cell, 1)), default_duration=5)


def test_it_serves_a_graph_too(tmp_path):
    graph = nx.path_graph("AB", nx.DiGraph)
    graph.nodes["A"]["duration"] = 2
    nx.write_graphml(graph, tmp_path / "plan.graphml")
    assert dg.analyze(dg.read(tmp_path / "plan.graphml", default_duration=0)).length == 2


def test_with_nothing_to_fill_it_says_so(saved):
    assert "default_duration has no effect" in warnings_of(dg.read(saved(LIST.format(1, 1)), default_duration=5))


@pytest.mark.parametrize("days", [-1, float("nan"), float("inf")])
def test_it_must_be_a_time(days, saved):
    assert "0 or more days" in refusal(dg.read, saved(LIST.format(1, 1)), default_duration=days)


def test_the_command_that_is_offered_works(run, saved):
    refused = run("analyze", saved(LIST.format("", "")))
    assert "Chain length    4 days" in run(*shlex.split(refused.err.partition("run: dsmgraph ")[2])).out
