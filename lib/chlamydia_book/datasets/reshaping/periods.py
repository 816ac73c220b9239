"""Years and parts of years, as they are written."""

import math
import re
from collections.abc import Iterable

# A period is a set of months, or of weeks counted from WEEKS. None is the whole year.
Period = frozenset[int]
WEEKS = 100
UNSTATED: Period = frozenset({0})  # some part of a year, as in "year to date"

_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTH = "|".join(f"{n[:3]}(?:{n[3:]})?" for n in _NAMES.split()) + "|sept"
_STARTS = [name[:3] for name in _NAMES.split()]
_YEAR = r"(?:19|20)\d\d"
_ORDINALS = ["first", "second", "third", "fourth"]
_NTH = rf"{'|'.join(_ORDINALS)}|[1-4](?:st|nd|rd|th)"
_TO = r" ?(?:-|to|through) ?"
_PARTIAL = (
    r"\b(?:ytd|(?:year[ -])?to[ -]date|partial(?: year)?|part[ -]year|incomplete|so far"
    r"|(?:first )?(?:[1-9]|1[01]|three|six|nine) months(?: only)?|half[ -]year)\b"
)
_DATE = re.compile(
    rf"({_YEAR})[-/]?m?(0[1-9]|1[0-2])(?:[-/](?:01|2[89]|3[01])(?: 00:00:00)?)?"
)
_MONTH_FIRST = re.compile(rf"(0?[1-9]|1[0-2])[-/]({_YEAR})")


def months(first: int, last: int) -> Period:
    """From one month to another, over the new year if need be."""
    return frozenset((first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1))


def part(number: int, parts: int) -> Period | None:
    """One of a year's 2 halves, 4 quarters, 12 months or 53 weeks."""
    if not 1 <= number <= parts:
        return None
    if parts > 12:
        return frozenset({WEEKS + number})
    return months((number - 1) * 12 // parts + 1, number * 12 // parts)


def is_whole(period: Iterable[int]) -> bool:
    """Whether these months or weeks make a year."""
    held = set(period)
    return held >= set(range(1, 13)) or held >= set(range(WEEKS + 1, WEEKS + 53))


def take_period(text: str) -> tuple[Period | None, str]:
    """The part of a year that a plain text names, and the text without it."""
    ranged = rf"\b({_MONTH})\b( {_YEAR})?{_TO}(?:\d\d? )?({_MONTH})\b(?(2)( {_YEAR})?)"
    if found := re.search(ranged, text):
        first, last = _month(found[1]), _month(found[3])
        if found[4] and int(found[4]) - int(found[2]) > (last < first):  # several years
            return None, text.replace(found[0], f" {found[2]} {found[4]} ")
        period = months(first, last)
        return period, text.replace(found[0], f" {found[2] or ''} ")
    if found := re.search(
        rf"\b(?:year|12 months) (?:end\w*|to) (?:\d\d? )?({_MONTH})\b", text
    ):
        return months(1, 12), text.replace(found[0], " ")
    if found := re.search(rf"\b(?:to|through|until) (?:\d\d? )?({_MONTH})\b", text):
        return months(1, _month(found[1])), text.replace(found[0], " ")
    if found := re.search(rf"(?<![a-z])q([1-4]){_TO}q([1-4])\b", text):
        period = months(3 * int(found[1]) - 2, 3 * int(found[2]))
        return period, text.replace(found[0], " ")
    for words, parts in (("q|qtr|quarter", 4), ("h|half|semester", 2), ("w|wk|week", 53)):
        pattern = rf"(?<![a-z])(?:{words}) ?(\d\d?)\b|\b({_NTH}) (?:{words})\b"
        if found := re.search(pattern, text):
            nth = found[1] or found[2]
            number = (
                _ORDINALS.index(nth) + 1 if nth in _ORDINALS else int(nth.rstrip("stndrh"))
            )
            return part(number, parts) or UNSTATED, text.replace(found[0], " ")
    if found := re.search(rf"\b({_MONTH})\b", text):
        return part(_month(found[1]), 12), text.replace(found[0], " ")
    if found := re.search(_PARTIAL, text):
        return UNSTATED, text.replace(found[0], " ")
    return None, text


def dated(texts: Iterable[str]) -> dict[str, tuple[int, Period | None]]:
    """The year and period of each text such as 2023-04, if a column's texts are months.

    Alone, 2010-11 is a financial year; it is November only beside other months.
    """
    found = {}
    for text in texts:
        if date := _DATE.fullmatch(text):
            found[text] = int(date[1]), int(date[2])
        elif date := _MONTH_FIRST.fullmatch(text):
            found[text] = int(date[2]), int(date[1])
    seen = {month for _, month in found.values()}
    financial = all(len(t) == 7 and (y + 1) % 100 == m for t, (y, m) in found.items())
    if financial or len(seen) < 2:
        return {}
    length = math.gcd(12, *(month - min(seen) for month in seen))
    length = length if length in (3, 6) else 1
    return {
        t: (y, part((m - 1) // length + 1, 12 // length)) for t, (y, m) in found.items()
    }


def _month(name: str) -> int:
    return _STARTS.index(name[:3]) + 1
