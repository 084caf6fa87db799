"""Random projects in untidy sheets: each is read back as itself, or refused."""

import random
import string
from itertools import zip_longest

import pytest

import dsmgraph as dg
from tests.support import saved_rows

SHEETS = 120
KNOWN = {
    "id": ["ID", "Code", "Activity ID"],
    "name": ["Name", "Description", "Название"],
    "duration": ["Duration", "Days", "Dauer"],
    "optimistic": ["Optimistic", "Best case"],
    "most_likely": ["Most likely", "Likely Dur."],
    "pessimistic": ["Pessimistic", "Worst case"],
    "predecessors": ["Predecessors", "Depends on", "Poprzedniki"],
}


def word(draw):
    """Of letters that spell no word of any language."""
    return "".join(draw.choices("bgjkqvxz", k=draw.randint(5, 8))).title()


def random_project(draw):
    size = draw.randint(4, 14)
    series = [string.ascii_uppercase, range(1, 99), range(0, 99), range(10, 999, 10), [f"T{n}" for n in range(1, 99)]]
    ids = [str(key) for key in draw.choice(series)][:size]
    roles = draw.choice([["duration"], ["optimistic", "most_likely", "pessimistic"]])
    records = []
    for place, key in enumerate(ids):
        least = draw.randint(1, 20)
        times = [least, least + draw.randint(1, 3), least + draw.randint(4, 9)]
        before = draw.sample(ids[:place], min(place, draw.choice([1, 1, 2, 3] if place % 5 else [0, 1])))
        records.append(
            {"id": key, "name": f"{word(draw)} {word(draw)}", "predecessors": before}
            | dict(zip(roles, times, strict=False))
        )
    return records, roles


def whole(draw, header, rows):
    return header, rows


def with_a_gap(draw, header, rows):
    cut = draw.randint(2, len(rows) - 1)
    return header, [*rows[:cut], [], *rows[cut:]]


def in_halves(draw, header, rows):
    gap, half = [""] * draw.randint(0, 1), (len(rows) + 1) // 2
    return header + gap + header, [a + gap + b for a, b in zip_longest(rows[:half], rows[half:], fillvalue=[])]


def in_sections(draw, header, rows):
    cut = draw.randint(2, len(rows) - 2)
    order = draw.choice([range(len(header)), draw.sample(range(len(header)), len(header))])
    return header, [*rows[:cut], [], *([row[index] for index in order] for row in (header, *rows[cut:]))]


def untidy_sheet(draw, records):
    columns = [*records[0], *draw.sample(["owner", "cost", "blank"], draw.randint(0, 2))]
    draw.shuffle(columns)
    share, separator, nobody = draw.choice([0, 0.5, 1]), draw.choice([",", ", ", ";", " "]), draw.choice(["", "-"])
    header = [draw.choice(KNOWN[c]) if c in KNOWN and draw.random() < share else word(draw) for c in columns]
    owners = [word(draw), word(draw)]
    rows = []
    for record in records:
        cells = record | {"owner": draw.choice(owners), "cost": draw.randint(200, 9000), "blank": ""}
        cells["predecessors"] = separator.join(record["predecessors"]) or nobody
        rows.append([cells[column] for column in columns])
    header, rows = draw.choice([whole, whole, with_a_gap, in_halves, in_sections])(draw, header, rows)
    above = draw.choice([[], [[word(draw)]], [[word(draw)], []], [[word(draw), word(draw)], [word(draw), 2027], []]])
    below = draw.choice(
        [
            [],
            [[], [f"{word(draw)} {word(draw)}"]],
            [[], [word(draw), draw.randint(20, 99)], [word(draw), draw.randint(20, 99)]],
            [[], ["Total duration", "", draw.randint(20, 99)]],
            [[], [], [word(draw) for _ in range(3)], *([word(draw), word(draw), n] for n in (30, 45))],
        ]
    )
    margin = [""] * draw.choice([0, 0, 1, 2])
    return [margin + row for row in (*above, header, *rows, *below)]


def outcome(seed, path):
    draw = random.Random(seed)
    records, roles = random_project(draw)
    saved_rows(path, delimiter=draw.choice(",;\t"), rows=untidy_sheet(draw, records))
    try:
        graph = dg.read(path)
    except dg.InputError:
        return "refused"
    wanted = [({role: record[role] for role in roles}, sorted(record["predecessors"])) for record in records]
    # With few links, other ids may serve as well. The activities are matched by their order.
    ids = dict(zip(graph, (record["id"] for record in records), strict=False))
    times = ("duration", "optimistic", "most_likely", "pessimistic")
    found = [
        ({time: data[time] for time in times if time in data}, sorted(map(ids.get, graph.pred[key])))
        for key, data in graph.nodes.items()
    ]
    return "right" if found == wanted else "misread"


@pytest.mark.filterwarnings("ignore::dsmgraph.DsmGraphWarning")
def test_a_project_comes_back_or_is_refused(tmp_path):
    outcomes = [outcome(seed, tmp_path / "p.csv") for seed in range(SHEETS)]
    assert [seed for seed, own in enumerate(outcomes) if own == "misread"] == []
    assert outcomes.count("right") > 0.7 * SHEETS
