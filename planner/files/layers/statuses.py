"""The words and yes-or-no flags with which people mark the sites that must open, or must not."""

import re
from collections.abc import Mapping, Sequence

from planner.files.read_options import NO_COLUMN, ReadOptions
from planner.files.tabular.headings import words_of
from planner.files.tabular.table import Table, quoted, text_of
from planner.study.layers import Cell
from planner.wording import listing

_WORDS = {
    "candidate": "candidate|optional|potential|proposed|consider(ed)?|possible|prospect(ive)?|new|"
    "planned|future|available|eligible|allowed|maybe|free|greenfield|option|"
    "(under )?review|evaluate|pipeline|chosen|projet|nieuw|"
    "candidat[oa]?|kandidat|potencial|propuest[oa]|propost[oa]|geplant|neu|nuev[oa]|nov[oa]",
    "required": "required|mandatory|exist(ing|s)|(must|forced?|fixed|keep|always|locked)( be| stay| keep)?"
    "( open)?|committed|obligatori[oa]|obrigatori[oa]|obligatoire|existente|existant|"
    "esistente|bestaand|bestehend|bestand|pflicht",
    "forbidden": "forbidden|excluded?|prohibited|(must |forced? |fixed |permanently )?closed?|rejected|"
    "banned|blocked|unavailable|ineligible|unsuitable|inactive|disabled|decommissioned|shut( down)?|"
    "retired|mothballed|demolished|drop(ped)?|ruled out|stillgelegt|gesperrt|gesloten|chius[oa]|"
    "(not|do not|don t|must not|never) (available|allowed|eligible|use|open)|"
    "cerrad[oa]|fechad[oa]|fermee?|geschlossen|excluid[oa]|exclue?|ausgeschlossen|prohibid[oa]|proibid[oa]",
}
# Beside "planned" these mean a site that stays. Beside only "closed" they may mean any usable one.
_IN_USE = (
    "open|active|included?|operating|operational|current|in (use|service|operation)|live|"
    "abiert[oa]|abert[oa]|ouverte?|offen|in betrieb|activ[oa]|ativ[oa]|actif|aktiv"
)
# Of the words for a required site, those that say it is there already.
_EXISTING = (
    "exist(ing|s)|keep( open)?|(must )?(stay|keep)( open)?|existente|existant|esistente|bestaand|bestehend|"
    "bestand|current"
)
_YES = re.compile("y(es)?|t(rue)?|1( 0+)?|x|ja?|oui|si|sim|wahr|vrai|[✓✔☑]")
_NO = re.compile("no?|f(alse)?|0( 0+)?|nein|non|nao|falsch|faux|[-–✗✘☐]|")
# By a flag's heading: what yes and no mean.
_FLAGS = {
    "(must|has to|forced?|keep|always|fix(ed)?|lock(ed)?|required)( be| stay| to)? ?open(ed)?|"
    "must (use|have|keep|include)|required|mandatory|forced|(do not|never) close": ("required", "candidate"),
    "(must|forced?)( be)? ?closed?|forbid(den)?|excluded?|prohibited|(do not|must not) (use|open)": (
        "forbidden",
        "candidate",
    ),
}
# These may only describe the site as it is today, so they are named, and used if the user chooses them.
_DOUBTFUL_FLAGS = {
    "open(ed)?|in (use|service|operation)|exist(ing|s)|current|fixed|keep|locked|committed|selected|"
    "operating|operational|owned|built": ("required", "candidate"),
    "closed?|blocked|unavailable|inactive|disabled|rejected": ("forbidden", "candidate"),
    "candidate|available|eligible|allowed|enabled|active|included?|use|usable|suitable|feasible|can open": (
        "candidate",
        "forbidden",
    ),
    "new|proposed|optional": ("candidate", "required"),
    # A word for a status, in any of its languages, may head a column of ticks too.
    f"{_WORDS['required']}|pre ?(defined|selected)|pinned|abiert[oa]|abert[oa]|ouverte?|offen": (
        "required",
        "candidate",
    ),
    _WORDS["forbidden"]: ("forbidden", "candidate"),
    "activ[oa]|ativ[oa]|actif|aktiv": ("candidate", "forbidden"),
}
_MOST_WORDS = 12
_ARCGIS_HEADING = re.compile("facility ?ty(pe)?")
_ARCGIS_CODES = {"0": "candidate", "1": "required", "2": "forbidden", "3": "candidate"}  # 2 is a competitor
_STATUS_HEADING = re.compile("(current )?(status|statut|estado|stato|situacao)")
_STATUS_WORD = re.compile(
    r"\b([a-z]*status|statut|situacao|статус|状态)\b"
)  # estado and stato may be a state
_ASIDES = re.compile(
    r"\b(is|flag|site|facility|warehouse|depot|dc|location|already|currently|today|now|20\d\d|"
    r"y per n|yes per no|yn|[01] per [01])\b"
)


def read_statuses(table: Table, name: str, options: ReadOptions) -> list[str]:
    cells = table.columns[name]
    texts = list(map(text_of, cells))
    meanings = meanings_of(name, cells, options)
    if unknown := [text for text, status in meanings.items() if status is None]:
        rows = table.rows([texts.index(text) for text in unknown], cells)
        example = " ".join(unknown[0].split())
        raise table.source.error(
            f"column {name!r} has an unknown status in {rows}. Say whether each is candidate, required or "
            f'forbidden with --status-words, as in "{example}=candidate". '
            f"If the column means something else, use --status-column {NO_COLUMN}."
        )
    given = _given(options)
    guessed = {
        text: status
        for text, status in meanings.items()
        if words_of(text) != status and text.casefold() not in given and (text or status != "candidate")
    }
    if guessed:
        say = table.source.remark if set(guessed.values()) == {"candidate"} else table.source.note
        readings = listing(f"{quoted(text)} as {status}" for text, status in guessed.items())
        say(
            f"column {name!r} was read with {readings}. "
            "To change that, use --status-words or --status-column."
        )
    return [meanings[text] or "" for text in texts]


def meanings_of(name: str, cells: Sequence[Cell], options: ReadOptions) -> dict[str, str | None]:
    """For each text in the column, its status; None where only the user can say."""
    texts = _distinct(cells)
    meanings = _as_flag(name, texts, _FLAGS | _DOUBTFUL_FLAGS) or _as_words(name, texts)
    given = _given(options)
    return {text: given.get(text.casefold(), status) for text, status in meanings.items()}


def states_status(name: str, cells: Sequence[Cell]) -> bool:
    """Whether the heading and the cells together leave no doubt."""
    if any(re.fullmatch(heading, _bare(name)) for heading in _FLAGS):
        return bool(_as_flag(name, _distinct(cells), _FLAGS))
    is_named = _STATUS_HEADING.fullmatch(_bare(name)) or _ARCGIS_HEADING.fullmatch(words_of(name))
    return bool(is_named) and all(map(_status_of, _distinct(cells)))


def suggests_status(name: str, cells: Sequence[Cell]) -> bool:
    """Whether reading the column as the status would force a site open or closed."""
    texts = _distinct(cells)
    if flag := _as_flag(name, texts, _FLAGS | _DOUBTFUL_FLAGS):
        return set(flag.values()) != {"candidate"}
    if len(texts) > _MOST_WORDS:
        return False
    words = words_of(name)
    is_named = bool(_STATUS_WORD.search(words)) and not re.search(
        "geo|match", words
    )  # geocoders report one too
    if all(map(_is_answer, texts)) and (
        is_named or re.search(r"\b(existing|must|forced?|mandatory)\b", words)
    ):
        return any(_YES.fullmatch(_plain(text)) for text in texts)
    statuses = [status for text, status in _as_words(name, texts).items() if text]
    known = [status for status in statuses if status]
    return (is_named and len(texts) > 1 and set(statuses) != {"candidate"}) or (
        len(known) >= len(statuses) / 2 and bool(set(known) - {"candidate"})
    )


def holds_yes_and_no(cells: Sequence[Cell]) -> bool:
    texts = _distinct(cells)
    return (
        len(texts) > 1 and all(map(_is_answer, texts)) and any(_YES.fullmatch(_plain(one)) for one in texts)
    )


def marks_of(cells: Sequence[Cell], *, answers: bool = True) -> dict[str, bool | None]:
    """For each text, whether it says that the site is open today; None if it is not understood.

    Without ``answers``, a bare yes or no is not, as it may answer another question.
    """
    texts = _distinct(cells)
    # Beside only "closed", a site that is "active" may be any usable one.
    has_others = answers or "candidate" in map(_status_of, texts)

    def mark(text: str) -> bool | None:
        parts = [_bare(part.lower()) for part in (text, *re.split(r"\s*[-–/,:;]\s*", text))]
        if _is_answer(text) and answers:
            return bool(_YES.fullmatch(_plain(text)))
        if _status_of(text) in ("candidate", "forbidden") or _plain(text) in ("n per a", "na", "null"):
            return False
        in_use = has_others and re.fullmatch(_IN_USE, parts[0]) and not parts[0].startswith("include")
        if in_use or _plain(text) == "today" or any(re.fullmatch(_EXISTING, part) for part in parts):
            return True
        return None

    return {text: mark(text) for text in texts}


def out_of_use(cells: Sequence[Cell]) -> list[int]:
    """The positions of cells that say closed, inactive or the like."""
    texts = list(map(text_of, cells))
    closed = {text for text in set(texts) if _status_of(text) == "forbidden" and _plain(text) != "forbidden"}
    return [at for at, text in enumerate(texts) if text in closed]


def _as_flag(name: str, texts: list[str], flags: Mapping[str, tuple[str, str]]) -> dict[str, str | None]:
    meaning = next((pair for heading, pair in flags.items() if re.fullmatch(heading, _bare(name))), None)
    if not (meaning and any(texts) and all(map(_is_answer, texts))):
        return {}
    yes, no = meaning
    # In a column of ticks, an empty cell is a no. Beside a written no, it is no answer.
    empty = "candidate" if any(text and _NO.fullmatch(_plain(text)) for text in texts) else no
    return {text: yes if _YES.fullmatch(_plain(text)) else no if text else empty for text in texts}


def _as_words(name: str, texts: list[str]) -> dict[str, str | None]:
    codes = _ARCGIS_CODES if _ARCGIS_HEADING.fullmatch(words_of(name)) else {}
    meanings = {text: codes.get(text) or _status_of(text) for text in texts}
    if _STATUS_HEADING.fullmatch(_bare(name)):
        meanings |= {text: _status_of_phrase(text) for text, status in meanings.items() if status is None}
    if "candidate" in meanings.values():
        meanings |= {text: "required" for text in texts if re.fullmatch(_IN_USE, _bare(text))}
    return meanings


def _status_of(text: str) -> str | None:
    if text in ("", "-", "–"):
        return "candidate"
    spellings = (_bare(text), _bare(text.lower()))
    return next(
        (one for one, words in _WORDS.items() if any(re.fullmatch(words, s) for s in spellings)), None
    )


def _status_of_phrase(text: str) -> str | None:
    """Such as "Existing - must keep", whose every part says the same."""
    statuses = set(map(_status_of, re.split(r"\s*[-–/,:;]\s*", text)))
    return statuses.pop() if len(statuses) == 1 else None


def _distinct(cells: Sequence[Cell]) -> list[str]:
    return list(dict.fromkeys(map(text_of, dict.fromkeys(cells))))


def _is_answer(text: str) -> bool:
    return bool(_YES.fullmatch(_plain(text)) or _NO.fullmatch(_plain(text)))


def _plain(text: str) -> str:
    return words_of(text) or text


def _bare(text: str) -> str:
    """``Is existing site? (Y/N)`` is ``existing``."""
    return " ".join(_ASIDES.sub("", words_of(re.sub(r"(?<=\S)\s*\(.*\)$", "", text))).split())


def _given(options: ReadOptions) -> dict[str, str]:
    return {word.casefold(): status for word, status in options.statuses().items()}
