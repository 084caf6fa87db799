"""What people call their columns and their sheets."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

from dsmgraph.common.cell_values import folded
from dsmgraph.formats.tables.languages import HEADERS, LINK_ENDS, MONEY_WORDS, RESULT_WORDS, STEMS
from dsmgraph.project.attributes import ACTIVITY_NUMBERS, ACTIVITY_TIMING, ESTIMATES, LINK_NUMBERS

Vocabulary = dict[str, tuple[str, int]]
"""From a simplified header to its meaning, and its rank among that meaning's synonyms."""

TIMES = ("duration", *ESTIMATES)
LISTS = ("predecessors", "successors")
_PLAIN_LETTERS = str.maketrans({"ß": "ss", "ı": "i", "đ": "d", "ł": "l", "ø": "o"})
_BRACKETED = re.compile(r"(?<=.)[(\[][^)\]]{0,200}[)\]]")
_NO_LETTERS = re.compile(r"[^\w#%]+|_")
_UMLAUT_E = re.compile("e(?<=[aou]e)(?=[a-z])")

_MONEY_OR_SHARE = re.compile(r"[$€£¥₽₹₩]|(?<![\d ])%|(?<!\d) %")
# In TeX, as in `Optimistic ($a$)`.
_FORMULA = re.compile(r"\$[A-Za-z\\][^$]{0,80}\$")
_PLACE = re.compile(r"^column [A-Z]{1,3}$| \((?:column [A-Z]{1,3}|[A-Z]{1,3}\d+)\)$")

_LONGEST_HEADER = 200
_ID = (
    "id, activity id, task id, activity code, task code, identifier, code, nr, no, number, num, #, task no, "
    "activity no, task number, activity number, vorgangsnummer, vorgangs nr, nummer, kennung, n, numéro, "
    "identifiant, identificador, código, 编号, 序号, 标识号, 任务编号, 活动编号, 工作代号, 代号, "
    "key, ref, hierarchy id, unique id, uid"
)
_ACTIVITY = "activity, task, vorgang, aktivität, aufgabe, tâche, activité, tarea, actividad, 任务, 活动, 工作, 工序"
_ESTIMATE_WORDS = {
    "optimistic": "optimistic, optimist, opt, best case, best, minimum, min, low, shortest, bcv, optimistisch, "
    "optimistische, optimiste, optimista, 乐观, 最乐观, o",
    "most_likely": "most likely, likely, most probable, mode, ml, mlv, realistic, normal, wahrscheinlich, "
    "wahrscheinlichste, realistisch, realistische, probable, plus probable, la plus probable, más probable, 最可能, m",
    "pessimistic": "pessimistic, pessimist, pess, worst case, worst, maximum, max, high, longest, wcv, pessimistisch, "
    "pessimistische, pessimiste, pesimista, 悲观, 最悲观, p",
}
_TIME_WORDS = ("duration", "time", "estimate", "dauer", "durée", "duración", "tiempo", "工期", "时间")


@lru_cache(maxsize=4096)
def simplified(header: str) -> str:
    """A header without case, accents, spaces, punctuation or a bracketed remark.

    >>> simplified("Durée (jours)"), simplified("Most-Likely"), simplified("Predecessor(s)")
    ('duree', 'mostlikely', 'predecessor')
    """
    text = folded(header)
    if "(" in text or "[" in text:
        text = _BRACKETED.sub("", text)
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text.translate(_PLAIN_LETTERS))
    return _UMLAUT_E.sub("", text if text.isalnum() else _NO_LETTERS.sub("", text))


def as_typed(header: str) -> str:
    """A header without the place that tells its column from others. The H of `column H` is no hour.

    >>> as_typed("Duration (H1)"), as_typed("column D"), as_typed("Duration (h)")
    ('Duration', '', 'Duration (h)')
    """
    return _PLACE.sub("", header)


def _vocabulary(**synonyms: str) -> Vocabulary:
    known: Vocabulary = {}
    for meaning, words in synonyms.items():
        for rank, word in enumerate([meaning, *filter(None, words.split(", "))]):
            known.setdefault(simplified(word), (meaning, rank))
    return known


def _in_all_languages(known: dict[str, str], more: dict[str, str]) -> dict[str, str]:
    return known | {meaning: f"{known[meaning]}, {words}" for meaning, words in more.items()}


def _with_time_words(words: str) -> str:
    pairs = (f"{word} {time}, {time} {word}" for word in words.split(", ") for time in _TIME_WORDS)
    return ", ".join((words, *pairs))


_ACTIVITY_HEADERS = (
    dict.fromkeys(ACTIVITY_NUMBERS, "")
    | {meaning: _with_time_words(words) for meaning, words in _ESTIMATE_WORDS.items()}
    | {
        "id": _ID,
        "name": "task name, activity name, activity description, task description, element name, vorgangsname, "
        "bezeichnung, nom, nom de la tâche, libellé, désignation, nombre, nombre de tarea, 名称, 任务名称, 活动名称, "
        "工作名称, title, label, description, beschreibung, descripción, 描述",
        "activity": _ACTIVITY,
        "duration": "dur, original duration, planned duration, estimated duration, expected duration, task duration, "
        "activity duration, dauer, vorgangsdauer, durée, duración, 工期, 持续时间, remaining duration, work days, "
        "working days, days, weeks, hours, months, time, estimate, tage, jours, días, 天数, 时间",
        "learning": "learning curve, learning factor, lc, improvement curve, lernkurve, lernfaktor, apprentissage, "
        "courbe d'apprentissage, aprendizaje, curva de aprendizaje, 学习曲线",
        "earliest_start": "start no earlier than, not before, snet",
        "predecessors": "predecessor details, predecessor, pred, "
        "preds, predecessor activities, predecessor activity, predecessor ids, "
        "predecessor id, immediate predecessors, immediate predecessor, preceding activities, preceding activity, "
        "preceded by, depends on, dependencies, dependency, prerequisites, follows, vorgänger, folgt, folgt auf, "
        "abhängig von, prédécesseurs, prédécesseur, antécédents, antériorités, tâches antérieures, predecesoras, "
        "predecesores, predecesora, predecesor, precedentes, 前置任务, 紧前工作, 紧前活动, 前置活动, 紧前工序",
        "successors": "successor details, successor, succ, "
        "followed by, nachfolger, successeurs, sucesoras, sucesores, 后续任务, 紧后工作",
        "resources": "resource, resource names, resource name, ressourcen, ressource, ressourcennamen, ressources, "
        "noms ressources, recursos, nombres de los recursos, 资源, 资源名称",
        "wbs": "wbs code, outline number, psp, psp code, edt",
        "outline_level": "gliederungsebene, niveau hiérarchique, nivel de esquema, 大纲级别",
        "active": "aktiv, actif, activo",
    }
)
ACTIVITY_COLUMNS = _vocabulary(**_in_all_languages(_ACTIVITY_HEADERS, HEADERS))
TIME_COLUMNS = _vocabulary(
    **dict.fromkeys(ACTIVITY_TIMING, "")
    | {
        "calendar": "calendar name, task calendar, activity calendar, kalender, vorgangskalender, calendrier, "
        "calendrier de la tâche, calendario, calendario de tareas, 日历, 任务日历",
        "constraint": "constraint type, primary constraint, primary constraint type, einschränkungsart, "
        "type de contrainte, tipo de restricción, 限制类型",
        "constraint_date": "primary constraint date, einschränkungstermin, date de la contrainte, "
        "fecha de restricción, 限制日期",
        "second_constraint": "secondary constraint, secondary constraint type",
        "second_constraint_date": "secondary constraint date",
        "deadline": "stichtag, échéance, fecha límite, 期限",
        "actual_start": "actual start date, aktueller anfang, ist anfang, début réel, comienzo real, 实际开始时间",
        "actual_finish": "actual finish date, actual end, aktuelles ende, ist ende, fin réelle, fin real, 实际完成时间",
        "remaining": "remaining duration, remaining days, restdauer, verbleibende dauer, durée restante, "
        "duración restante, 剩余工期",
        "percent_done": "duration % complete, % complete, percent complete, activity % complete, % done, "
        "% abgeschlossen, % achevé, % completado, 完成百分比",
        "resume": "resume date",
        "levelling_delay": "leveling delay",
    }
)
CALENDAR_COLUMNS = _vocabulary(
    calendar="calendar name, name, kalender, calendrier, calendario, 日历",
    days="day, dates, date, weekdays, when, tage, jours, días, 日期",
    hours="working hours, work hours, shifts, working times, arbeitszeit, heures, horas, 工作时间",
)
_LINK_HEADERS = dict.fromkeys([*LINK_NUMBERS, "lag_calendar", "firm", "precedence", "resource"], "") | {
    "source": "from, predecessor, predecessor id, pred, from id, source id, from task, from activity, von, quelle, "
    "vorgänger, de, prédécesseur, origine, desde, origen, predecesora, 前置任务, 紧前工作, 从",
    "target": "to, successor, successor id, succ, to id, target id, to task, to activity, nach, ziel, nachfolger, "
    "vers, successeur, cible, hasta, destino, sucesora, 后续任务, 紧后工作, 到",
    "type": "link type, relationship type, relationship, relation, dependency type, typ, art, tipo, 类型",
    "lag": "delay, offset, abstand, zeitabstand, décalage, retard, desfase, retraso, 延隔时间, 时距",
    "output_at": "p",
    "input_at": "s",
    "rework_probability": "probability, likelihood, rp, wahrscheinlichkeit, probabilité, probabilidad, 概率",
    "rework_impact": "impact, ri, auswirkung, impacto, 影响",
    "strength": "weight, stärke, gewicht, poids, peso, 强度",
}
LINK_COLUMNS = _vocabulary(**_in_all_languages(_LINK_HEADERS, LINK_ENDS))
RESOURCE_COLUMNS = _vocabulary(
    resource="name, resource name, resources, id, ressource, recurso, 资源, 资源名称",
    capacity="max units, units, available, availability, amount, count, kapazität, capacité, capacidad, 容量, 数量",
    calendar="base calendar, resource calendar, kalender, basiskalender, calendrier, calendario, 日历",
)
STATUS_COLUMNS = _vocabulary(
    date="status date, as of, data date, day, datum, stichtag, fecha, 日期",
    id=f"{_ID}, {_ACTIVITY}",
    remaining="remaining duration, remaining days, days left, left, restdauer, verbleibende dauer, durée restante, "
    "duración restante, 剩余工期",
    percent_done="percent complete, % complete, % done, percent, done, complete, progress, %, % abgeschlossen, "
    "fortschritt, % achevé, avancement, % completado, avance, 完成百分比",
    actual_start="started, ist anfang, début réel, comienzo real, 实际开始",
    actual_finish="actual end, ist ende, fin réelle, fin real, 实际完成",
)


@cache
def first_activity_columns() -> Vocabulary:
    """The headers of format version 1, whose files hold any later word only as the user's own column."""
    return _vocabulary(**_ACTIVITY_HEADERS)


class _Stems:
    """Words to look for within a text."""

    def __init__(self, words: str) -> None:
        self._whole = {simplified(word) for word in words.split() if not word.endswith("*")}
        self._parts = [simplified(word) for word in words.split() if word.endswith("*")]

    def are_in(self, words: list[str]) -> bool:
        joined = _UMLAUT_E.sub("", "".join(words))
        return not self._whole.isdisjoint(words) or any(part in joined for part in self._parts)


@cache
def _stems(words: str) -> _Stems:
    return _Stems(words)


def _words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST_HEADER])
    return list(map(simplified, re.findall(r"[^\W_\d]+", spaced)))


@lru_cache(maxsize=4096)
def suggested_by(header: str) -> str | None:
    """What the words within a header suggest. `time` is a faint sign of durations; `other` and `aside` are none.

    >>> [suggested_by(text) for text in ("Optimistic Dur.", "predecessorTaskIDs", "Effort", "Crash time", "Yol")]
    ['optimistic', 'predecessors', 'time', 'other', None]
    """
    if "%" in header:
        return "other"
    # "Est." is an estimate before another word, and the earliest start time alone.
    text = re.sub(r"(?i)^est[\W_]+(?=\w)", "", as_typed(header))
    readings = _words_of(re.sub(r"(?<=.)[(\[].*", "", text)), _words_of(text)
    found = next((meaning for words in readings for meaning in STEMS if _stems(STEMS[meaning]).are_in(words)), None)
    is_a_rate = found == "time" and "per" in readings[1]
    return "other" if is_a_rate or (found not in LISTS and is_of_money_or_shares(header)) else found


def mentions(header: str, words: str) -> bool:
    """Whether a header has one of these words. One with a star may be a part of a longer word."""
    return _stems(words).are_in(_words_of(as_typed(header)))


def mentions_only(header: str, words: str) -> bool:
    """Whether a header has no word but these. So `Task owner` is no task."""
    return all(_stems(words).are_in([word]) for word in _words_of(as_typed(header)))


def is_of_money_or_shares(header: str) -> bool:
    """Three estimates may be of a cost, or in per cent. `10%` is a percentile.

    >>> [is_of_money_or_shares(text) for text in ("Optimistic ($)", "Cost Min", "Max (%)", "Min (10%)")]
    [True, True, True, False]
    """
    return bool(_MONEY_OR_SHARE.search(_FORMULA.sub("", header))) or mentions(header, MONEY_WORDS)


def labels_a_result(text: str) -> bool:
    """Whether a row's first cell reads as the label of a total or a result."""
    return text.endswith((":", "=", "：")) or mentions(text, RESULT_WORDS)


# The more telling words first: `dsm-impact` holds impacts, and `task links` links.
_PART_WORDS = {
    "RI": "ri impact impacts intensity auswirkung impacto 影响",
    "RP": "rp probability probabilities likelihood wahrscheinlichkeit probabilite probabilidad 概率",
    "P": "output outputs",
    "S": "input inputs",
    "dsm": "dsm matrix matrice matriz 矩阵",
    "links": "links link taskpred edges relations relationships dependencies verknupfungen liens enlaces",
    "resources": "resources resource capacities ressourcen ressources recursos 资源",
    "activities": "activities activity tasks task tasklist wbs vorgange aufgaben aktivitaten taches activites tareas "
    "actividades 任务 活动",
}
_MATRIX_WORDS = ("matrix", "dsm", "factor", "factors", "at")
PARTS = ("project", "calendars", *_PART_WORDS)


def part_named(name: str) -> tuple[str, bool] | None:
    """The part of a project that a sheet or file name suggests, and whether the name is the part's own.

    >>> part_named("rp"), part_named("Rework Likelihood"), part_named("Notes")
    (('RP', True), ('RP', False), None)
    """
    if own := next((part for part in PARTS if part.lower() == folded(name)), None):
        return own, True
    words = set(_words_of(name))
    for part, synonyms in _PART_WORDS.items():
        is_named = bool(words & set(synonyms.split()))
        if part in ("P", "S"):
            # "Input" alone is any sheet of inputs.
            is_named = (is_named or part.lower() in words) and not words.isdisjoint(_MATRIX_WORDS)
        if is_named:
            return part, False
    return None
