"""The kinds of cell, and the ways in which people write each."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-"))
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
_WITHHELD = re.compile(
    r"|[-.*:?†‡~]+|(?:<=?|≤|less than|fewer than|under) ?\d+|\d+ ?(?:-|to) ?\d+|-99+(?:[.,]0+)?"
    r"|\[?[cuxz]\]?|#?n[/.]?a\.?|n\.?p\.?|nan|null|none|missing|unknown|supp(?:ressed)?"
    r"|<na>|\\n|n[rd]|\[(?:low|[a-z])\]|(?:>=?|≥|more than) ?\d+|partly withheld|part of a year"
    r"|(?:(?:data|value|count|cell) )?(?:not (?:available|reported|shown|published|applicable)"
    r"|suppressed|withheld|masked|redacted|confidential|unavailable|no data)\b.*"
)
PART_YEAR, PARTLY_WITHHELD = "part of a year", "partly withheld"
BLANK = "the cell is blank. Fill it in; merged cells count as blank."
FOOTNOTE = re.compile(r"[*†‡#©^(\[]|(source|note|footnote|data)s?\b")
_MONTHS = "jan|feb|mar|mär|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez"
_DATE = re.compile(rf".*(?:{_MONTHS}).*|\d+[-/.]\d+[-/.]\d+.*|\d{{5}}")  # or a day's serial
_SEXES = {
    word: sex
    for sex, words in {
        "men": "m male males man men boys männlich männer homme hommes hombre hombres",
        "women": "f w female females woman women girls weiblich frauen femme femmes mujer mujeres",
    }.items()
    for word in words.split()
}
OLDEST = 120


class Unreadable(Exception):
    """What is wrong with a cell and how to mend it, worded to follow the cell's value."""


@dataclass(frozen=True)
class Kind:
    """How to read a column. A numeric kind is given a float, and any other the cell's text."""

    read: Callable[[Any], Any]
    numeric: bool = False
    blank: Any = None  # the value of a blank text cell; with None it is refused


def text_of(cell: Any) -> str:
    """A cell as text, without what cannot be seen and what only marks it as text."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text = _INVISIBLE.sub("", "" if cell is None else str(cell))
    text = " ".join(unicodedata.normalize("NFC", text).split())
    return re.sub(r'^="(.*)"$|^\'(?=[-=+@]|[\d<][^a-zA-Z]*$)', lambda m: m[1] or "", text)


def plain(text: str) -> str:
    """Text in lower case, with ordinary digits and dashes."""
    # A raised digit is a footnote's mark, and must not join the number before it.
    kept = re.sub("[¹²³⁰-⁹]", "^", text)
    return unicodedata.normalize("NFKC", kept).translate(_DASHES).casefold()


def withheld(text: str) -> bool:
    """Whether a cell is blank, or marks a number as missing or suppressed."""
    return bool(_WITHHELD.fullmatch(plain(text)))


def age_limits(band: str) -> tuple[int, float]:
    """The first and last year of age in a band such as "15-19"; the last of "35+" is inf."""
    first, _, last = band.rstrip("+").partition("-")
    return int(first), math.inf if band.endswith("+") else int(last or first)


def _count(value: float) -> float:
    if value < 0:
        raise Unreadable("is negative. Correct it, or leave it blank if it is not known.")
    if value > 1e11:
        raise Unreadable("is more than there are people. Correct it.")
    return value


def _share(value: float) -> float:
    if not 0 < value <= 1:
        raise Unreadable("is not a fraction above 0 and at most 1. For 75%, write 0.75.")
    return value


def _sex(text: str) -> str:
    if (sex := _SEXES.get(plain(text).rstrip("."))) is None:
        raise Unreadable("is not a sex that the models have. Write men or women.")
    return sex


def _year(text: str) -> int:
    found = re.fullmatch(
        r"(?:fy ?)?((?:19|20)\d\d)(?:[.,]0+| ?[-/] ?(\d\d|\d{4}))?", plain(text)
    )
    if found and (not found[2] or str(int(found[1]) + 1).endswith(found[2])):
        return int(found[1])
    raise Unreadable(
        "is not one year. Write 2010 or 2010/11, in a column formatted as text so that a "
        "spreadsheet does not make it a date."
    )


def _age_band(text: str) -> str:
    if _DATE.fullmatch(plain(text)):
        raise Unreadable(
            "is a date: a spreadsheet has changed the age band. Format the column as text, "
            "and type the band again, as in 10 to 14."
        )
    band = re.sub(r"age[ds]?|years? old|years?|yrs?|^y|y$|\s", "", plain(text))
    band = re.sub(r"(?:and|or|&)(?:over|older|above|more|up)|plus", "+", band)
    band = re.sub(r"^(?:>=|≥)(\d+)$", r"\1+", band)
    band = re.sub(r"^(?:<=|≤)", "0-", band)
    band = re.sub(r"^(?:<|under)(\d{1,3})$", lambda m: f"0-{int(m[1]) - 1}", band)
    if found := re.fullmatch(r"(\d{1,3})(?:(\+)|(?:-+|to|_)(\d{1,3}))?", band):
        first, last = int(found[1]), int(found[3] or found[1])
        if first <= last <= OLDEST:
            return f"{first}{found[2] or ''}" if first == last else f"{first}-{last}"
    raise Unreadable("is not an age band. Write it like 15-19 or 35+.")


TEXT = Kind(str)
SEX = Kind(_sex)  # gives "men" or "women"
YEAR = Kind(_year)  # gives a whole number; 2010/11 is 2010
AGE_BAND = Kind(_age_band)  # gives "15-19", "35+" or "16"
NUMBER = Kind(float, numeric=True)
COUNT = Kind(_count, numeric=True)  # need not be whole: it may be weighted or estimated
SHARE = Kind(_share, numeric=True)
