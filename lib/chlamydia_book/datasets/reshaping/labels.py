"""What a header, a caption or a cell says about the numbers that it describes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from chlamydia_book.datasets.reshaping.periods import is_whole, take_period
from chlamydia_book.datasets.tables import cells
from chlamydia_book.datasets.tables.cells import Unreadable

TOTAL, UNKNOWN, SEVERAL = "total", "unknown", "several"
CHLAMYDIA, OTHER = "chlamydia", "other"
POSITIVITY = "positivity"  # diagnoses as a share of tests

IS_TOTAL = re.compile(
    r"(?:grand |sub-? ?)?totals?(?: .*)?|all(?:[ _].*)?|both(?: .*)?|persons?|people|overall|sum"
    r"|t|combined|everyone|annual|(?:full|whole) year|insgesamt|gesamt|tous|ensemble"
    r"|(?:fe|wo)?m(?:ale|en)s? ?(?:and|&|\+|/) ?(?:fe|wo)?m(?:ale|en)s?"
)
IS_UNKNOWN = re.compile(
    r"(?:.*\b)?(?:unknown|unk|not (?:known|stated|specified|reported|recorded|available|given)"
    r"|unspecified|missing|other|undetermined|indeterminate|intersex|non-? ?binary|diverse?"
    r"|trans\w*|unreported|unbekannt|inconnu)\b.*|[ux?]|n/?a|n/?s|nk"
)
_NOTE = re.compile(
    r"\[(?:notes? [^\]]*|\w{1,2}(?:, ?\w{1,2})*)\]|\((?:notes? [^)]*|[a-z]|\d)\)|[*†‡^]"
    r"|(?<=\d{4})[pre]\b"
)
_NUMBERING = re.compile(r"^(?:(?:tables?|figure) ?\d\S*(?: to \d+\S*)?|\d[a-z]?[.)] )")
_BASE = re.compile(
    r"(?:\bper ?|/ ?)(1(?:[,.' ]?0)+|100 ?k|cent|hundred thousand|thousand|hundred)\b"
    r"(?: (?:population|pop|people|persons|residents|inhabitants))?"
)
_BASES = {"cent": 100, "hundred": 100, "thousand": 1000, "hundred thousand": 100_000}
_THOUSANDS = re.compile(r"\b(?:in )?thousands?\b|[('x] ?(?:1,?)?000s?\b|\b1?000s\b")
_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?: ?[-/] ?(\d\d|\d{4}))?(?!\d)")
_AGE = re.compile(
    r"(?:\bage[ds]? ?|\by ?)?(?:(?<![\d,.])\d{1,3} ?(?:(?:-+|to|_) ?\d{1,3}(?!\d)|\+|plus"
    r"|(?:years? )?(?:and|or|&) (?:over|older|above))|(?:under|<=?|>=|[≤≥]) ?\d{1,2}\b)"
    r"(?: ?(?:years?(?:[ -]olds?)?|yrs?|y)\b)?|\bage[ds]? ?\d{1,3}\b"
)
_WORDS = {  # in order: what one pattern takes, a later one does not see
    ("disease", CHLAMYDIA): r"chlamyd\w*(?: trachomatis)?|(?:c )?trachomatis|ct|klamyd\w*",
    ("disease", OTHER): r"gono\w*|syphil\w*|herpes|warts|trichomon\w*|mycoplasma|chancroid",
    ("infection", OTHER): r"hiv|hepatitis|lgv|mpox|hpv|gc|ng|stis?|stds?",
    ("age", TOTAL): r"all ages?(?: groups?)?",
    ("age", UNKNOWN): r"unknown age|age (?:unknown|not stated)",
    ("sex", TOTAL): r"(?:both|all) (?:sexes|genders)|both",
    ("sex", UNKNOWN): r"unknown (?:sex|gender)|(?:sex|gender) (?:unknown|not stated)",
    ("sex", "women"): r"females?|wom[ae]n|girls|f",
    ("sex", "men"): r"males?|m[ae]n|boys|m",
    (
        "change",
        True,
    ): r"changes?|differences?|growth|trend|lower|upper|ci|limits?|negatives?"
    r"|repeats?|re-?tests?|target|rank|density|prevalence|(?:age[ -])?(?:standardi[sz]|adjust)ed",
    ("measure", "sexually_active"): r"sexually active",
    ("measure", "symptomatic_diagnoses"): r"symptomatic(?: (?:diagnoses|cases|positives))?",
    ("measure", POSITIVITY): r"positivity",
    (
        "measure",
        "diagnoses",
    ): r"(?:tests?|tested|testing) positive|positives?(?: tests?| results?)?"
    r"|diagnos\w+|cases?|notifi\w+|detect\w+|infections|pos|dx",
    ("measure", "tests"): r"tests?|tested|testing|screen(?:s|ed|ing)|specimens|coverage",
    ("measure", "population"): r"populations?|pop|residents|inhabitants",
    ("rate", True): r"rates?|percent(?:age)?|pct|proportion|share|fraction|ratio|incidence",
    ("denominator", True): r"denominator",
    ("count", True): r"counts?|numbers?|numerator|num|no|n|frequency",
    ("value", True): r"(?:obs )?values?",
    ("total", True): r"totals?|all|persons|overall",
    ("unknown", True): r"unknown|not stated|unspecified",
}
_PATTERNS = {label: re.compile(rf"\b(?:{words})\b") for label, words in _WORDS.items()}
_FILLER = re.compile(
    r"\b(?:of|in|for|the|by|and|among|aged?|ages|years?|mid|fy|cy|x|y|reported|new|confirmed"
    r"|estimates?|estimated|resident|size|people|annual|performed|done|conducted|laboratory"
    r"|lab|provisional|preliminary|revised|final|table|data|group|covid(?: ?-?19)?|pandemic)\b"
)


@dataclass(frozen=True)
class Labels:
    """What a text says, by kind, and the words in it that were not understood."""

    said: Mapping[str, Any] = field(default_factory=dict)
    rest: str = ""

    @property
    def complete(self) -> bool:
        """Whether it says something, and every word was understood."""
        return bool(self.said) and not self.rest


def bare(text: str) -> str:
    """A plain text without its references to notes."""
    return " ".join(_NOTE.sub(" ", cells.plain(text)).split())


def without_numbering(caption: str) -> str:
    """A caption without a leading "Table 2(a)." or "3."."""
    found = _NUMBERING.match(caption.lower())
    return caption[found.end() :].strip() if found else caption


@lru_cache(maxsize=20_000)
def parse(text: str) -> Labels:
    """The labels in a text such as "tests.female.15-19". Two of one kind are SEVERAL."""
    said: dict[str, Any] = {}

    def note(kind: str, value: Any) -> str:
        said[kind] = value if said.get(kind, value) == value else SEVERAL
        return " "

    rest = bare(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:300]))
    rest = re.sub(r"covid-? ?19", " ", rest)
    rest = re.sub(r"(?<![\d-])(\d\d)[_.](\d\d)(?![\d-])", r"\1-\2", rest).replace("_", " ")
    rest = _BASE.sub(lambda m: note("base", _base(m[1])) + "rate ", rest)
    if re.search(r"%|\bpercent|\bpct\b", rest):
        rest = rest.replace("%", " percent ") + note("base", 100)
    rest = _THOUSANDS.sub(lambda _: note("thousands", True), rest)
    rest = re.sub(r"(?<!\d)\.|\.(?!\d)|(?<=\d{4})\.|\.(?=\d{4})", " ", rest)
    period, rest = take_period(rest)
    if period and not is_whole(period):
        note("period", period)
    rest = _YEAR.sub(lambda m: note("year", _first_year(m)), rest)
    rest = re.sub(
        r"^ ?([fm]) ?(\d\d?)$", r"\1 age \2", re.sub(r"(?<=[a-z])(?=\d)", " ", rest)
    )
    rest = _AGE.sub(lambda m: _note_age(m[0], note), rest)
    of_tests = re.search(r"positivity|rate (?:tests|tested|specimens)", rest) or (
        "positive" in rest
        and (said.get("base") == 100 or re.search("proportion|share", rest))
    )
    if of_tests:
        note("measure", POSITIVITY)
    if is_rate := bool(
        of_tests or "coverage" in rest or _PATTERNS["rate", True].search(rest)
    ):
        note("rate", True)
    for (kind, value), pattern in _PATTERNS.items():
        rest, found = pattern.subn(" ", rest)
        # In "test positivity" and "share of the population tested", the second is the divisor.
        is_divisor = kind == "measure" and (
            said.get(kind) == POSITIVITY
            or (value == "population" and kind in said and is_rate)
        )
        if found and not is_divisor:
            note(kind, value)
    return Labels(said, " ".join(re.findall(r"\w+", _FILLER.sub(" ", rest))))


def read_sex(text: str) -> str:
    """ "men", "women", TOTAL or UNKNOWN."""
    return _read(cells.SEX, text)


def read_age(text: str) -> str:
    """A band such as "15-19", TOTAL or UNKNOWN."""
    return _read(cells.AGE_BAND, text)


def read_year(text: str) -> dict[str, Any]:
    """The year in a cell, or TOTAL, and the period if it is only part of the year."""
    try:
        return {"year": cells.YEAR.read(bare(text))}
    except Unreadable:
        labels, outside = parse(text), parse(re.sub(r"\(.*\)|\[.*\]", "", text))
        if IS_TOTAL.fullmatch(bare(text)):
            return {"year": TOTAL}
        if not isinstance(outside.said.get("year"), int) or outside.rest:
            raise
        if set(outside.said) - {"year", "period", "total"}:
            raise
        period = {"period": labels.said["period"]} if "period" in labels.said else {}
        return {"year": outside.said["year"]} | period


def _read(kind: cells.Kind, text: str) -> str:
    try:
        return kind.read(re.sub(r"(?<=\S) ?\([^\d)]*\)$", "", bare(text)) or text)
    except Unreadable:
        for label, pattern in ((TOTAL, IS_TOTAL), (UNKNOWN, IS_UNKNOWN)):
            if pattern.fullmatch(bare(text)):
                return label
        raise


def _base(text: str) -> int:
    return _BASES.get(text) or int(re.sub(r"\D", "", text.replace("k", "000")))


def _first_year(found: re.Match[str]) -> int | str:
    financial = not found[2] or str(int(found[1]) + 1).endswith(found[2])
    return int(found[1]) if financial else SEVERAL


def _note_age(text: str, note: Any) -> str:
    try:
        return note("age", cells.AGE_BAND.read(re.sub(r"[ -]olds?$", "", text)))
    except Unreadable:
        return text
