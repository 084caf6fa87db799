"""The ways in which people and programs write lists of links. One of them serves a whole column."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, takewhile

from dsmgraph.common.cell_values import says_nothing, text_of
from dsmgraph.common.errors import InputError
from dsmgraph.formats.tables.labels import Lookup
from dsmgraph.formats.tables.link_notation import ENGLISH_TYPES, ListReader, Reference, is_a_terminal, names_nobody
from dsmgraph.formats.tables.synonyms import simplified

_TYPES = "FS|SS|FF|SF"
# A lone `a` is "and" in Czech, and "to" in Spanish.
_AND = r"\s(?:and|und|et|y|e|en|i|и|та|dan|và|ve|och|og)\s"
_AFTER = re.compile(
    r"(?i)(?:(?:(?:after|at|on) )?(?:the )?(?:end|finish|completion) of|"
    r"after|following|depends on|nach|apr[eè]s|despu[eé]s de|tras|dopo|ap[oó]s|depois de|na|po|efter|после) (.+)"
)
_WORD_FIRST = re.compile(r"(?:^|(?<=[;,]))\s*(?:[^\W\d_]{3,20}\.?\s*#?|#)\s*(?=\d+\s*(?:[-–~] ?\d+\s*)?(?:[;,]|$))")
_WORDED_LAG = re.compile(r"(?i)(?<=[(,; ])(lag|lead) ?[:=]? ?([-+]?) ?(\d)")
_BRACKETS = re.compile(r"(?<=\S) ?[(（]([^()（）]{2,80})[)）]")
_TYPE_OR_LAG = re.compile(rf"(?<![A-Z\d])(?<![A-Z]-)\d|(?i:\b(?:{_TYPES}|start|finish)(?![a-z]))|(?i:lag|lead)\d")
_SHORT_FORMS = (
    re.compile(r"([^\s:：]{1,20})(?:[:：]| [-–—] ).+"),
    re.compile(r"([A-Z]{1,2}|[A-Z]{0,3}-?\d[\d.]*?)[.):：]?\s.*"),
    re.compile(r"[(\[]?([\w.-]{0,20}\d[a-z]?)[.)\]]?\s.*"),
    re.compile(r"\(?(\w{1,3})[.)](?:\s.*)?"),
    re.compile(r".*?(?:\s([A-Z])|(?<![\d.])(\d+))"),
)
_FIELDS = re.compile(
    rf"(?<=\w)(?P<sign>[:|/_ ]|, ?)(?P<type>(?i:{_TYPES}))(?:(?P=sign)(?P<lag>[-+]?\d[\d.]{{0,9}} ?[a-z]{{0,5}}))?"
    r"(?= ?(?:[;|]|$)|(?!(?P=sign)),)"
)
_LISTED = re.compile(r"[,;，；、]|\w ?[+&] ?[^\W\d]")
_RECORD_KEYS = {
    simplified(key): meaning
    for meaning, keys in {
        "id": "id, task, task id, activity, activity id, predecessor, predecessor id, pred, from",
        "type": "type, link type, relation, relationship, dependency type",
        "lag": "lag, lag days",
    }.items()
    for key in keys.split(", ")
}
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEKMHOPCTXABEZHIKMNOPTYX")
_LONGEST_CELL, _LONGEST_ID, _LONGEST_RANGE = 100_000, 200, 1_000


@dataclass(frozen=True)
class Dialect:
    """`rewritten` turns a cell into the usual notation. A dialect with a `warning` is a guess."""

    rewritten: Callable[[str], str]
    warning: str = ""
    is_strained: bool = False
    """Whether it would make links of much that is none."""

    def then(self, other: Dialect) -> Dialect:
        return Dialect(
            lambda text: other.rewritten(self.rewritten(text)),
            _both(self.warning, other.warning),
            self.is_strained or other.is_strained,
        )


def waited_for(cell: object) -> str:
    """What follows the first word of a cell such as `after A`; nothing if the cell is of another kind."""
    return match[1] if (match := _AFTER.fullmatch(text_of(cell))) else ""


def _from_tools(text: str) -> str:
    """GanttProject's `3-FS=P-1D`, P6's `A10: SS 5`, `3(SS2)`, `3 (SS, lag 2)`, a type in words, or `(SS)3`."""
    text = re.sub(r"(?i)(start|finish)[- ]to[- ](start|finish)", lambda m: (m[1][0] + m[2][0]).upper(), text)
    text = _WORDED_LAG.sub(lambda m: ("-" if (m[2] == "-") != (m[1].lower() == "lead") else "+") + m[3], text)
    text = re.sub(rf"\(({_TYPES})[,;] ?", r"(\1", re.sub(r"(?i)(?<=[\da-z]) lag\b(?= ?(?:[;,)]|$))", "", text))
    text = re.sub(r"(?<=\w) ?\(([-+] ?\d[^()]{0,20})\)", _bracketed_lag, text)
    text = re.sub(rf"-({_TYPES})(?:[=>]P(-?\d+)D)?(?=\s*(?:[;,]|$))", lambda m: f":{m[1]}{int(m[2] or 0):+}d", text)
    text = re.sub(rf" ?[(\[]({_TYPES}) ?(?:([-+]?) ?(\d[^)\]]{{0,20}}))?[)\]]", _bracketed_type, text)
    text = re.sub(rf"(: ?(?:{_TYPES})) (?=\d)", r"\1+", text)
    return re.sub(rf"(?:^|(?<=[;,])) ?(?:\(({_TYPES})\)|({_TYPES})[: ]) ?([^;,+]+)", r"\3:\1\2", text)


def _bracketed_lag(match: re.Match[str]) -> str:
    has_type = match.string[max(match.start() - 2, 0) : match.start()] in ENGLISH_TYPES
    return match[1] if has_type else f":FS{match[1]}"


def _bracketed_type(match: re.Match[str]) -> str:
    is_in_front = not match.string[max(match.start() - 1, 0) : match.start()].isalnum()
    return match[0] if is_in_front else f":{match[1]}{(match[2] or '+') + match[3] if match[3] else ''}"


def _from_fields(text: str) -> str:
    """An id, a type and a lag with one sign between them, as in `A:FS:1`, `A|SS` or `A FS 1`; or none, as in `3SS2`."""
    text = _FIELDS.sub(_as_usual, text)
    return re.sub(rf"(?<=\w)({_TYPES})(?=\d)", r"\1+", text).replace("|", ";")


def _as_usual(match: re.Match[str]) -> str:
    lag = match["lag"] or ""
    return f":{match['type'].upper()}{'+' if lag[:1].isdigit() else ''}{lag}"


def _from_records(text: str) -> str:
    """A program's records, as in `[{"id": "A", "type": "SS", "lag": 2}]`. With any other key, they stay unread."""
    links = []
    for record in re.findall(r"\{([^{}]*)\}", text):
        pairs = [[part.strip(" '\"") for part in pair.partition(":")] for pair in record.split(",")]
        fields = {_RECORD_KEYS.get(simplified(key)): value for key, _, value in pairs}
        if None in fields or "id" not in fields or len(fields) < len(pairs):
            return text
        links.append(_from_fields(f"{fields['id']}:{fields.get('type', 'FS')}:{fields.get('lag', 0)}"))
    return ";".join(links) or text


def _without_brackets(text: str) -> str:
    """A program's list, as in `['A', 'B']`."""
    return re.sub(r"""(?:^|(?<=[;,])) ?['"]|['"](?= ?(?:[;,]|$))""", "", text.strip("[](){} "))


def _without_remarks(text: str) -> str:
    """A bracket that holds a type or a lag is no remark, but one after a word for no link is."""
    head = _BRACKETS.sub("", text)
    if names_nobody(head) and not is_a_terminal(head):
        return head
    return _BRACKETS.sub(lambda own: own[0] if len(own[1]) < 3 or _TYPE_OR_LAG.search(own[1]) else "", text)


def _letters(text: str) -> str:
    return ";".join(text) if text.isalpha() and len(set(text)) == len(text) else text


_LETTERS = Dialect(_letters, "ids of one letter are run together, and each letter is read as one")
# Two figures after a colon may be minutes.
_COLONS = Dialect(lambda text: re.sub(r":(?![0-5]\d$)", ";", text) if text.count(":") == 1 else text.replace(":", ";"))
_SIGNS = Dialect(
    lambda text: text if "," in text else re.sub(r"\s?(?:[+:]|(?<!\.)\.(?!\.))\s?", ";", text),
    "+, : and a point are read as separators",
    is_strained=True,
)
_DIALECTS = (
    Dialect(_from_tools),
    Dialect(_without_brackets),
    Dialect(_from_records),
    Dialect(lambda text: re.sub(r" ?\(https?://[^\s()]*\)", "", text)),
    Dialect(_from_fields, "a number just after a link's type is read as its lag"),
    Dialect(lambda text: re.sub(rf"[|/&،・]|{_AND}", ";", text)),
    Dialect(lambda text: waited_for(text) or text),
    Dialect(lambda text: _WORD_FIRST.sub("", text), "a word before a number is passed over", is_strained=True),
    Dialect(_without_remarks, "remarks in brackets are passed over", is_strained=True),
    _LETTERS,
    _COLONS,
    Dialect(
        lambda text: re.sub(r"(?<=\d)(?:[^\W\d]|[#*])(?=\d)", ";", text),
        "a sign between two numbers is read as a separator",
        is_strained=True,
    ),
    _SIGNS,
)
_HYPHENS = Dialect(lambda text: re.sub("[-–]", ";", text), "a hyphen is read as a separator, and not as a range")


@dataclass
class ListColumn:
    """What each distinct cell of a column says, by its `cell_key`."""

    links: dict[object, list[Reference]]
    faults: dict[object, str]
    warning: str = ""
    is_strained: bool = False
    """Whether it reads as links only if a point or a word is taken for something else."""


def cell_key(cell: object) -> object:
    """True equals 1, so the type of a cell that is no text is a part of its key."""
    return cell if isinstance(cell, str) else (cell, type(cell))


def read_lists(reader: ListReader, cells: Iterable[object]) -> ListColumn:
    """A column in the dialect that reads most of its cells; the usual one on a tie."""
    distinct = {cell_key(cell): cell for cell in cells}
    texts = [cell for cell in distinct.values() if isinstance(cell, str)]
    reader.has_semicolons = any(";" in text for text in texts)
    best = _read(reader, distinct)
    # With ids of one letter, BDF is B, D and F sooner than B with the French type DF.
    if not best.faults and all(len(label) == 1 for label in reader.ids.exact):
        has_foreign_types = any(len(t) == 3 and t.isalpha() and t[1:].upper() not in ENGLISH_TYPES for t in texts)
        if has_foreign_types and not (spelt := _read(reader, distinct, _LETTERS)).faults and spelt.links != best.links:
            return spelt
    best = _in_best_dialect(reader, distinct, best)
    for short_ids in _short_ids(reader) if 2 * len(best.faults) > sum(map(bool, best.links.values())) else ():
        short = replace(reader, ids=short_ids, guessed_lists=[])
        other = _in_best_dialect(short, distinct, _read(short, distinct))
        if 2 * len(other.faults) < len(best.faults):
            warning = _both("activities are named by the letter or number within their ids", other.warning)
            return replace(other, warning=warning, is_strained=True)
    return best


def _in_best_dialect(reader: ListReader, cells: dict[object, object], usual: ListColumn) -> ListColumn:
    """A dialect may have two traits, such as ranges and remarks. The second must not undo what the first reads."""
    if not usual.faults:
        return usual
    texts = [cell for cell in cells.values() if isinstance(cell, str)]
    hyphens = [_HYPHENS] if _has_no_ranges(texts) else []
    traits = [_ranges(texts, reader), *_DIALECTS, *hyphens, _shared_stems(reader), _near_ids(reader)]

    def better(than: ListColumn, dialects: Iterable[Dialect]) -> Iterator[tuple[ListColumn, Dialect]]:
        faulty = [cell for key, cell in cells.items() if key in than.faults and isinstance(cell, str)]
        for dialect in dialects:
            if any(_rewritten(cell, dialect, reader) != cell for cell in faulty):
                other = _read(replace(reader, guessed_lists=[]), cells, dialect)
                if len(other.faults) < len(than.faults):
                    yield other, dialect

    def faults(found: tuple[ListColumn, object]) -> int:
        return len(found[0].faults)

    best, first = min(better(usual, traits), key=faults, default=(usual, None))
    if first is None or not best.faults:
        return best
    # Whether a hyphen marks a range was judged from the cells as they were typed.
    seconds = [own for own in traits if own is not first and _HYPHENS not in (own, first)]
    pairs = (one.then(two) for own in seconds for one, two in ((first, own), (own, first)))
    agreeing = (found for found in better(best, pairs) if best.links.items() <= found[0].links.items())
    return min(agreeing, key=faults, default=(best, None))[0]


def _both(warning: str, other: str) -> str:
    return ", and ".join(filter(None, (warning, other)))


def _short_ids(reader: ListReader) -> Iterator[Lookup[Hashable]]:
    """Where every id is like `A. Dig` or `Task A`, the links may have only its letter or number."""
    ids = reader.ids.exact
    for form in _SHORT_FORMS:
        matches = list(takewhile(bool, (form.fullmatch(label[:_LONGEST_ID]) for label in ids)))
        codes = [match[match.lastindex or 0] for match in matches if match]
        if len(set(codes)) == len(ids) and codes != list(ids):
            yield Lookup(zip(codes, ids.values(), strict=True))


def _read(reader: ListReader, cells: dict[object, object], dialect: Dialect | None = None) -> ListColumn:
    column = ListColumn({}, {}, dialect.warning if dialect else "")
    for key, cell in cells.items():
        try:
            written = _rewritten(cell, dialect, reader) if dialect and isinstance(cell, str) else cell
            column.links[key] = reader.read(written)
        except InputError as error:
            column.faults[key] = str(error)
    column.is_strained = bool(reader.guessed_lists or (dialect and dialect.is_strained))
    return column


def _rewritten(cell: str, dialect: Dialect, reader: ListReader) -> str:
    text = text_of(cell)
    is_settled = says_nothing(text) or text in reader.ids.exact or text in reader.names.exact
    return cell if is_settled or len(text) > _LONGEST_CELL else dialect.rewritten(text)


def _ranges(texts: list[str], reader: ListReader) -> Dialect:
    """A hyphen marks a range where lists have another separator. `..`, `~`, `to` and a long dash always do."""
    signs = r"\.\.+|[~〜～–—]| (?:to|bis|à|through) " + ("|-" if any(map(_LISTED.search, texts)) else "")
    places = {label: place for place, label in enumerate(reader.ids.exact)}
    labels = list(places)

    def spelt_out(piece: str) -> str:
        # An id may have a hyphen of its own, so each sign is tried.
        for sign in re.finditer(signs, piece) if piece.strip() not in places and len(piece) < _LONGEST_ID else ():
            first, last = piece[: sign.start()].strip(), piece[sign.end() :].strip()
            # `T3-5` may as well be a lead of 5.
            whole = last if last in places or sign[0] == "-" else _with_stem(first, last)
            if 0 <= (start := places.get(first, -1)) < (end := places.get(whole, -1)) <= start + _LONGEST_RANGE:
                return ";".join(labels[start : end + 1])
        return piece

    return Dialect(
        lambda text: re.sub("[^,;，；、]+", lambda piece: spelt_out(piece[0]), text),
        "a range is read as all the rows from its first to its last",
    )


def _with_stem(whole: str, short: str) -> str:
    return whole.rstrip("0123456789") + short if short.isdecimal() else short


def _shared_stems(reader: ListReader) -> Dialect:
    """`B-01, 02, 03`."""
    ids = reader.ids.exact

    def spelt_out(text: str) -> str:
        pieces = [piece.strip() for piece in re.split("[,;/，、]", text)]
        wholes = list(accumulate(pieces, lambda before, own: own if own in ids else _with_stem(before, own)))
        return ";".join(wholes) if all(whole in ids for whole in wholes) else text

    return Dialect(spelt_out, "a bare number is read as an id like the one before it")


def _near_ids(reader: ListReader) -> Dialect:
    """`T-1` for `T001`, `T3` for `3`, a Latin A for the Cyrillic one, or `Roof` for `Roof (north)`."""
    ids = reader.ids.exact

    @cache
    def by_outline() -> Lookup[str]:
        return Lookup((_outline_of(label.partition(" (")[0]), label) for label in (*ids, *reader.names.exact))

    def id_for(piece: str) -> str:
        if piece.strip() in ids or piece.strip() in reader.names.exact or len(piece) > _LONGEST_ID:
            return piece
        outline = _outline_of(piece)
        return by_outline().exact.get(outline) or by_outline().exact.get(re.sub(r"^T(?=\d)", "", outline), piece)

    return Dialect(
        lambda text: re.sub("[^,;]+", lambda piece: id_for(piece[0]), text),
        "ids that are spelt a little differently are matched",
        is_strained=True,
    )


def _outline_of(label: str) -> str:
    return re.sub(r"(?<=[^\W\d_])[-_ #]*0*(?=\d)", "", label.strip().strip("'").upper().translate(_LOOK_ALIKES))


def _has_no_ranges(texts: list[str]) -> bool:
    """`1-3` may be 1 to 3, unless the column shows otherwise: by `1-3-5`, by `5-3`, or by neighbours only."""
    lists = [parts for text in texts if len(parts := [part.strip() for part in re.split("[-–]", text)]) > 1]

    def steps(first: str, last: str) -> int | None:
        if (prefix := first.rstrip("0123456789")) != first and last.startswith(prefix):
            first, last = first.removeprefix(prefix), last.removeprefix(prefix)
        if first.isdecimal() and last.isdecimal() and len(first + last) < 20:
            return int(last) - int(first)
        return ord(last) - ord(first) if len(first) == len(last) == 1 else None

    spans = [steps(*parts) for parts in lists if len(parts) == 2]
    has_commas = any("," in text or ";" in text for text in texts)
    is_shown = len(spans) < len(lists) or any(span is not None and span < 0 for span in spans)
    return not has_commas and (is_shown or all(span in (None, 1) for span in spans))
