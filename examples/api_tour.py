"""A short tour of the API. It writes two pictures into the current folder."""

from pathlib import Path

import dsmgraph as dg

G = dg.read(Path(__file__).parent / "ucav")
plan = dg.analyze(G)
print(plan)

for buffer in plan.feeding_buffers:
    print(f"{buffer.size:.1f} days after {buffer.after} protect {buffer.before}")
print("K's rework comes from", [cause.source for cause in dg.rework_causes(plan, "K")])

risk = dg.simulate(plan)
print(f"The finish holds in {risk.on_time:.0%} of runs; P90 is day {risk.percentile(90):.0f}.")

dg.write(plan, "ucav.svg")
dg.write(dg.chart(plan, "gantt"), "ucav-gantt.png")
