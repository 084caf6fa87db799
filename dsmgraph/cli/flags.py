"""The flags that commands share, in the groups under which `--help` lists them."""

from __future__ import annotations

import click

from dsmgraph.cli.parsing import Flag, Numbers, Share, column_names
from dsmgraph.common import options as choices

PROJECT = [click.Argument(["path"], metavar="PROJECT")]
JSON = [Flag("Options", "--json", "as_json", is_flag=True, help="Print one JSON object.")]


def output(formats: str, *, required: bool = False) -> list[Flag]:
    return [
        Flag(
            "Options",
            "-o",
            "--output",
            "outputs",
            multiple=True,
            required=required,
            metavar="FILE",
            help=f"Write {formats}. May be repeated.",
        )
    ]


_PARTS = {
    "activities": "The activities; on a schedule, estimates to lay over it by id.",
    "links": "The links.",
    "resources": "The capacities.",
    "calendars": "The working hours and days off of each calendar.",
    "risks": "The risk register, which a simulation draws.",
    "dsm": "The plain DSM.",
    "p": "The share of the predecessor that is done at each handover.",
    "s": "The share of the successor that is done by then.",
    "rp": "The rework probabilities.",
    "ri": "The rework impacts.",
}
TEXT = [
    Flag(
        "Reading",
        "--column",
        "columns",
        multiple=True,
        metavar="MEANING=HEADER",
        callback=column_names,
        help='Name a column, as in duration=Bauzeit, "id=column B" or predecessors=none.',
    ),
    Flag("Reading", "--encoding", metavar="NAME", help="The code page of a text file, such as cp1251."),
    Flag("Reading", "--decimal", type=click.Choice(["point", "comma"]), help="Settles numbers such as 1,250."),
]
READING = [
    Flag(
        "Reading",
        "--convention",
        type=click.Choice(list(choices.CONVENTIONS)),
        help="Which side of a matrix takes the input.  [default: rows]",
    ),
    *(Flag("Where to find each table", f"--{part}", metavar="SHEET|FILE", help=what) for part, what in _PARTS.items()),
    Flag("Reading", "--sheet", metavar="NAME", help="Read only this sheet."),
    Flag("Reading", "--range", "cell_range", metavar="A3:F40", help="Read exactly these cells."),
    Flag("Reading", "--project", metavar="NAME", help="Which project, where a file holds several."),
    *TEXT,
    Flag("Reading", "--default-duration", type=float, metavar="DAYS", help="For activities with none, or with TBD."),
    Flag("Reading", "--hours-per-day", type=float, metavar="H", help="For times such as 4h.  [default: 8]"),
    Flag(
        "Reading", "--days-per-week", type=float, metavar="D", help="For times such as 2 wks.  [default: as --workdays]"
    ),
]
SPREAD = [
    Flag(
        "Reading",
        "--spread",
        type=Numbers("0.8,1.5"),
        metavar="LOW,HIGH",
        help="Give each lone duration a range, as in 0.8,1.5 times itself.",
    )
]
DATES = [
    Flag("Dates", "--start", metavar="DATE", help="The first day, as in 2027-03-01."),
    Flag("Dates", "--workdays", metavar="DAYS", help="The working week.  [default: Mon-Fri]"),
    Flag(
        "Dates",
        "--holidays",
        multiple=True,
        metavar="DATES|FILE|COUNTRY",
        help="Days off: dates, FIRST..LAST, a file of them, or a code such as DE-BY. none drops the project's own.",
    ),
]
DATA_DATE = [
    Flag(
        "Dates", "--data-date", metavar="DATE|DAY", help="Plan what remains from this morning on, by the actual dates."
    )
]
INPUT = DATES + DATA_DATE + SPREAD + READING

SEED = [
    Flag("Options", "--seed", type=int, default=0, metavar="N", help="The random numbers of searches and simulation.")
]
ORDER = [
    Flag(
        "Planning",
        "--order",
        type=click.Choice(choices.ORDERS),
        default="partition",
        help="The order, which decides what is feedback.",
    )
]
SIZING = [
    Flag("Planning", "--to", metavar="ID", help="Plan for this milestone, by id or name: its finish is the end."),
    Flag(
        "Planning",
        "--buffers",
        type=click.Choice(choices.BUFFER_METHODS),
        default="rework",
        help="How buffers are sized.",
    ),
    Flag(
        "Planning",
        "--basis",
        type=click.Choice(choices.BASES),
        default="optimistic",
        help="The estimate that is planned. With likely, a range does not move a schedule's own dates.",
    ),
    Flag(
        "Planning",
        "--confidence",
        type=Share(),
        metavar="SHARE",
        help="Size the project buffer for this chance, as in 0.9 or 90%: by simulation, and by --history.",
    ),
    Flag(
        "Planning",
        "--history",
        metavar="FILE|typical",
        help="Past projects' planned and actual lengths or dates. Without one, dates are only as good as estimates.",
    ),
    Flag(
        "Planning",
        "--engine",
        type=click.Choice(choices.ENGINE_NAMES),
        default="graph",
        help="Both give the same numbers. maxplus is the paper's algebra, for up to 5,000 activities.",
    ),
]
LEVELLING = [
    Flag("Levelling", "--level", is_flag=True, help="Add links so that no resource is overloaded."),
    Flag(
        "Levelling",
        "--solver",
        type=click.Choice(choices.SOLVERS),
        help="For --level; cp-sat proves or bounds the best.  [default: heuristic]",
    ),
    Flag(
        "Levelling",
        "--seconds",
        type=float,
        metavar="S",
        help="A time limit for --level, in place of its fixed effort.",
    ),
]


SIMULATION = [
    Flag(
        "Simulation",
        "--runs",
        type=int,
        metavar="N",
        help=f"How many runs.  [default: {choices.DEFAULT_RUNS:,}; {choices.SIZING_RUNS:,} with --confidence]",
    ),
    Flag(
        "Simulation",
        "--model",
        type=click.Choice(choices.MODELS),
        default="loops",
        help="loops lets rework come round again; inline counts it as the paper does.",
    ),
    Flag(
        "Simulation",
        "--distribution",
        type=click.Choice(choices.DISTRIBUTIONS),
        default="pert",
        help="How durations are drawn from their estimates.",
    ),
    Flag(
        "Simulation",
        "--correlation",
        type=float,
        default=0.0,
        metavar="R",
        help="The rank correlation between durations, as in 0.4.",
    ),
    Flag("Simulation", "--correlation-by", metavar="COLUMN", help="Correlate only within this column's groups."),
    Flag(
        "Simulation",
        "--max-passes",
        type=int,
        default=choices.DEFAULT_PASSES,
        metavar="N",
        help="How often an activity may be done in one run.",
    ),
    Flag("Simulation", "--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
]


SAMPLING = [flag for flag in SIMULATION + SEED if flag.name != "scheduler"]
"""Those that decide a simulation's samples, each named as the functions' argument is."""
FORECAST = [
    Flag("Simulation", "--runs", type=int, metavar="N", help="How many runs of what remains.  [default: up to 2,000]"),
    *(flag for flag in SAMPLING if flag.name != "runs"),
]
PLANNING = ORDER + SIZING + LEVELLING + SEED + SIMULATION

VIEW = [
    Flag(
        "Diagram",
        "--layout",
        type=click.Choice(choices.LAYOUTS),
        default="ranked",
        help="ranked: boxes in columns. time: bars to scale, on one sheet.",
    ),
    Flag(
        "Diagram",
        "--view",
        type=click.Choice(choices.VIEWS),
        default="auto",
        help="chain: with its feeding chains only. auto: reduced past 150 activities.",
    ),
    Flag("Diagram", "--within", type=float, metavar="DAYS", help="Only activities with at most this float."),
    Flag("Diagram", "--around", metavar="ID", help="Only the neighbourhood of this activity."),
    Flag("Diagram", "--depth", type=int, default=1, metavar="N", help="How many links --around reaches."),
    Flag("Diagram", "--loops", type=click.Choice(choices.LOOP_STYLES), help="Box each loop, or make it one node."),
    Flag("Diagram", "--group-by", metavar="COLUMN", help="Box activities by a column, such as phase or wbs."),
    Flag("Diagram", "--compact/--no-compact", default=None, help="Small nodes.  [default: past 40 activities]"),
    Flag(
        "Diagram",
        "--direction",
        type=click.Choice(choices.DIRECTIONS),
        default="LR",
        help="Left to right, or top to bottom.",
    ),
    Flag(
        "Diagram", "--feedback-above", type=Share(), metavar="P", help="Only feedback likelier than this; 0 draws all."
    ),
    Flag("Diagram", "--all-links", is_flag=True, help="Draw implied links too."),
    Flag("Diagram", "--lags", is_flag=True, help="Also label typed links with their start and finish lags."),
    Flag(
        "Diagram",
        "--wrap",
        type=int,
        metavar="COLUMNS",
        help="Columns in a row; 0 for one row.  [default: a screen's shape]",
    ),
    Flag(
        "Diagram",
        "--page",
        type=click.Choice(list(choices.PAGES), case_sensitive=False),
        help="Fit this paper: a timeline on one sheet, a ranked diagram on several.",
    ),
    Flag("Diagram", "--layout-seconds", type=float, default=60.0, metavar="S", help="The time limit for Graphviz."),
]
