"""3,000 activities drawn in full, beside the same diagram with the default settings of `dot`."""

from __future__ import annotations

import logging

import dsmgraph as dg
from examples.benchmarks.harness import seconds, show
from examples.made_up import made_up_project

# The default settings take a very long time, so they are stopped once the target is met twice over.
PATIENCE = 10


def run() -> None:
    logging.getLogger("dsmgraph").setLevel(logging.ERROR)
    plan = dg.analyze(made_up_project(3_000))
    ours = seconds(lambda: dg.draw(plan, view="full").pipe("svg"), 1)
    usual = dg.draw(plan, view="full", layout_seconds=PATIENCE * ours)
    usual.graph_attr = {"rankdir": "LR"}
    try:
        peer, remark = seconds(lambda: usual.pipe("svg"), 1), ""
    except dg.RenderError:
        peer, remark = PATIENCE * ours, ", when it was stopped"
    show(
        "3,000 activities in full: time ÷ default dot", ours / peer, f"{ours:.1f} s, {peer:.0f} s{remark}", at_most=0.2
    )
