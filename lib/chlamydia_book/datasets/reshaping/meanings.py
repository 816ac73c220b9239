"""What each number in a row counts: its row's labels, its column's and its captions', joined."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from chlamydia_book.datasets.reshaping import labels, periods
from chlamydia_book.datasets.reshaping.blocks import Row
from chlamydia_book.datasets.reshaping.columns import KIND_OF, Columns
from chlamydia_book.datasets.reshaping.labels import (
    CHLAMYDIA,
    OTHER,
    POSITIVITY,
    SEVERAL,
    TOTAL,
)
from chlamydia_book.datasets.reshaping.vocabulary import MEASURES, Vocabulary
from chlamydia_book.datasets.tables import cells
from chlamydia_book.datasets.tables.cells import Unreadable
from chlamydia_book.errors import InputError

UNSTATED = -1  # the base of a rate that does not say what it is per


class Meaning(NamedTuple):
    """The labels of one number. One that the sheet does not give is None."""

    year: Any
    period: periods.Period | None
    sex: Any
    age: Any
    measure: str
    disease: str | None
    base: int  # 0 for a count; for a rate, the number that it is per
    column: int
    scale: int  # 1000 if it is in thousands

    @property
    def is_aside(self) -> bool:
        """Whether the number will be set aside."""
        words = {self.year, self.sex, self.age}
        return self.disease == OTHER or bool(words & {TOTAL, labels.UNKNOWN})


class Meanings:
    """Reads the labels of rows that share a header. `given` has what the user supplied."""

    def __init__(
        self,
        columns: Columns,
        rows: Sequence[Row],
        words: Vocabulary,
        given: Mapping[str, Any],
        source: str,
    ) -> None:
        self.columns, self.words, self.given, self.source = columns, words, given, source
        self.readings: dict[str, None] = {}  # notes for the user
        self.took_year, self.tidy = False, True
        self.keys = [
            (role, index) for role, index in columns.keys.items() if role in KIND_OF
        ]
        self.places = [index for _, index in self.keys] + columns.descriptors
        year = columns.keys.get("year")
        years = set() if year is None else {row.texts[year] for row in rows}
        self.dates = periods.dated(map(cells.plain, years))
        self.names_chlamydia = {
            index: any(
                words.labels(text).said.get("disease") == CHLAMYDIA
                for text in {row.texts[index] for row in rows}
            )
            for index in columns.descriptors
        }
        self.label: Callable[[str, str], Any] = cache(self._label)
        self.described: Callable[[tuple[str, ...]], dict[str, Any]] = cache(self._described)

    def of_row(
        self, texts: Sequence[str], context: Mapping[str, Any]
    ) -> tuple[list[tuple[int, str]], list[Meaning]]:
        """What is wrong with a row's labels, by column, and the meaning of each of its numbers."""
        own = dict(
            self.described(tuple(texts[index] for index in self.columns.descriptors))
        )
        wrong = []
        for role, index in self.keys:
            found = self.label(role, texts[index])
            if isinstance(found, Unreadable):
                wrong.append((index, str(found)))
            else:
                own |= found
        if wrong and TOTAL in own.values() and not any(texts[index] for index, _ in wrong):
            return [], []
        meanings = (self._of_number(index, own, context) for index in self.columns.values)
        return wrong, list(filter(None, meanings))

    def _of_number(
        self, index: int, own: Mapping[str, Any], context: Mapping[str, Any]
    ) -> Meaning | None:
        header = self.columns.values[index]
        measure, base = _measure(header, own, context, self.given)
        if measure is None or measure not in (*MEASURES, POSITIVITY):
            return None
        said = {**own, **header}
        if "year" not in said and "year" in self.given:
            said["year"], self.took_year = self.given["year"], True
        if _is_within(context, said.get("year")):
            said.setdefault("period", context["period"])
        for kind in ("year", "sex", "age"):
            if kind not in said and kind in context:
                said[kind] = context[kind]
                self.readings[f"The {kind} was taken from the title or captions."] = None
        self.tidy &= header.get("measure") == measure and len(header) < 3
        year, period, sex, age = map(said.get, ("year", "period", "sex", "age"))
        disease = said.get("disease", context.get("disease"))
        scale = self._scale(measure, index, said if "thousands" in said else context)
        return Meaning(year, period, sex, age, measure, disease, base, index, scale)

    def _scale(self, measure: str, index: int, said: Mapping[str, Any]) -> int:
        if "thousands" not in said or said.get("measure", measure) != measure:
            return 1
        if measure != "population":
            raise InputError(
                f"{self.source}: there is no column '{measure}' of whole counts: "
                f"'{self.columns.titles[index]}' is in thousands. Give the counts in full."
            )
        self.readings["The population is in thousands, and was multiplied out."] = None
        return 1000

    def _label(self, role: str, text: str) -> dict[str, Any] | Unreadable:
        try:
            if role == "period":
                return self._period(text)
            if not text:
                return Unreadable(cells.BLANK)
            if role == "year" and (dated := self.dates.get(cells.plain(text))):
                return dict(zip(("year", "period"), dated, strict=True))
            if role == "year":
                return labels.read_year(text)
            read = labels.read_sex if role == "sex" else labels.read_age
            return {KIND_OF[role]: read(text)}
        except Unreadable as error:
            return Unreadable(f"'{text[:60]}' {error}")

    def _period(self, text: str) -> dict[str, Any]:
        plain = labels.bare(text)
        if not plain or plain == "year" or labels.IS_TOTAL.fullmatch(plain):
            return {}
        title = self.columns.titles[self.columns.keys["period"]].lower()
        sizes = {"month": 12, "week": 53, "half": 2, "semester": 2}
        parts = next((n for word, n in sizes.items() if word in title), 4)
        if plain.isdecimal() and len(plain) < 3:
            period = periods.part(int(plain), parts)
        elif date := re.fullmatch(r"(\d{4})[-/](\d\d)(?:[-/]\d\d.*)?", plain):
            month = int(date[2])
            number = month if parts > 12 else (month - 1) * parts // 12 + 1
            return {
                "year": int(date[1]),
                "period": periods.part(number, parts) or periods.UNSTATED,
            }
        else:
            period, _ = periods.take_period(plain)
        if period is None:
            raise Unreadable("is not a part of a year. Write it like Q1, March or 3.")
        year = labels.parse(text).said.get("year")
        known = isinstance(year, int) and "year" not in self.columns.keys
        return {"period": period} | ({"year": year} if known else {})

    def _described(self, texts: tuple[str, ...]) -> dict[str, Any]:
        """The labels that a row's cells give in words, such as "Chlamydia detection rate"."""
        own: dict[str, Any] = {}
        for index, text in zip(self.columns.descriptors, texts, strict=True):
            found = self.words.labels(text)
            said = {k: v for k, v in found.said.items() if v != SEVERAL or k == "measure"}
            job = self.words.job(self.columns.titles[index])
            another = {"disease", "infection"} & set(found.said) or (
                self.names_chlamydia[index]
                and (found.rest or (job and job[0] == "disease" and text))
                and said.get("measure") != "population"
            )
            if another and said.get("disease") != CHLAMYDIA:
                said["disease"] = OTHER
            if (
                found.rest
                and said.get("measure") in MEASURES
                and said.get("disease") != OTHER
            ):
                self.readings[f"'{text[:80]}' was read as {said['measure']}."] = None
            is_indicator = job is not None and job[0] == "measure" and found.rest
            if is_indicator and not {"measure", "disease"} & set(said):
                self.readings[f"'{text[:80]}' was not understood as a measure."] = None
            if own.get("disease") == OTHER:
                said.pop("disease", None)
            own |= said
        return own


def _is_within(context: Mapping[str, Any], year: Any) -> bool:
    """Whether a caption's part of a year covers a number. A lone month may be a date of issue."""
    if "period" not in context:
        return False
    spans = len(context["period"]) > 1 or context["period"] == periods.UNSTATED
    return (
        year is None or "own period" in context or (spans and year == context.get("year"))
    )


def _measure(
    header: Mapping[str, Any],
    row: Mapping[str, Any],
    context: Mapping[str, Any],
    given: Mapping[str, Any],
) -> tuple[str | None, int]:
    """What a number measures, and its base if it is a rate."""
    if "change" in row:
        return None, 0
    giver = next((s for s in (header, row, given, context) if "measure" in s), {})
    measure = giver.get("measure")
    if not giver and "disease" in {*header, *row} and "denominator" not in header:
        measure = "diagnoses"  # a number under a disease's name alone is of its cases
    if measure == SEVERAL:
        return None, 0
    if "denominator" in header or ("denominator" in row and "measure" not in header):
        return ("tests" if measure == POSITIVITY else "population"), 0
    if "count" in header and "rate" not in header:
        return ("diagnoses" if measure == POSITIVITY else measure), 0
    units = [header]
    if giver is not header or "measure" not in row or "value" in header:
        units.append(row)
    if (
        giver is not header
        and "count" not in row
        and (giver is context or "measure" not in context)
    ):
        units.append(context)
    rated = [said for said in units if "rate" in said]
    if measure == "sexually_active" or not rated:
        return measure, 0
    if measure == "population":
        return (measure if "rate" not in giver and giver is header else None), 0
    bases = (
        said["base"] for said in (*rated, context) if isinstance(said.get("base"), int)
    )
    return measure, next(bases, UNSTATED)
