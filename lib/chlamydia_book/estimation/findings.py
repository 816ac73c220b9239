"""The answer in plain words, and the warnings that bear on it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from chlamydia_book.datasets.counts import keys
from chlamydia_book.errors import listing
from chlamydia_book.estimation.results import Summary

RISEN, FALLEN, UNCLEAR = "has risen", "has fallen", "cannot be said to have changed"
# What differs between warnings of one kind: quoted cells, and numbers other than years.
_PARTICULARS = re.compile(r"'[^']*'|Under |(?<!\d)(?!(?:19|20)\d\d\b)\d[\d.,]*")


@dataclass(frozen=True)
class Answer:
    """One area's latest prevalence by one method, and its ratio to an earlier year's."""

    area: str
    method: str
    level: Mapping[str, Any]  # a row of estimates
    trend: Mapping[str, Any] | None  # a row of ratios

    @property
    def people(self) -> str:
        """Whose prevalence it is."""
        who = "people" if self.level["sex"] == "both" else self.level["sex"]
        active = "all " if self.method == "pathway" else "sexually active "
        return f"{active}{who} aged {self.level['age_group']}"

    @property
    def prevalence(self) -> str:
        """The level with its interval."""
        values = [self.level[f"prevalence{end}"] for end in ("", "_low", "_high")]
        digits = 1 if values[1] >= 0.001 else 2
        return "{} ({} to {})".format(*(f"{value:.{digits}%}" for value in values))

    @property
    def direction(self) -> str:
        """RISEN or FALLEN if the interval excludes no change, and otherwise UNCLEAR."""
        return direction(self.trend) if self.trend else ""

    @property
    def change(self) -> str:
        """The relative change with its interval."""
        if not self.trend:
            return ""
        values = (self.trend[f"ratio{end}"] - 1 for end in ("", "_low", "_high"))
        return "{} ({} to {})".format(*(f"{v:+z.0%}".replace("-", "−") for v in values))

    def sentence(self) -> str:
        """The whole answer."""
        place = f" in {self.area}" if self.area else ""
        year = self.level["year"]
        level = f"In {year}, prevalence{place} was {self.prevalence} among {self.people}."
        if not self.trend:
            return f"{level} No trend can be given: that needs tests, and an earlier year."
        return (
            f"{level} Since {self.trend['from_year']} it {self.direction}: {self.change}."
        )


def direction(trend: Mapping[str, Any]) -> str:
    """What a ratio's interval allows one to say."""
    return (
        RISEN if trend["ratio_low"] > 1 else FALLEN if trend["ratio_high"] < 1 else UNCLEAR
    )


def answers(method: str, summary: Summary, levels: pd.DataFrame) -> dict[str, Answer]:
    """By area. Where no year has every group, it is the answer for the area's first group."""
    found: dict[str, Answer] = {}
    single = levels.dropna(subset="prevalence").assign(area=levels.get("area", ""))
    for estimates, ratios, by in (
        (
            summary.pooled.dropna(subset="prevalence"),
            summary.pooled_trends,
            ["area", "year"],
        ),
        (single, summary.trends, ["area", "sex", "age_group", "year"]),
    ):
        earlier = ratios[ratios["from_year"] < ratios["year"]].to_dict("records")
        trends = {tuple(row[name] for name in by): row for row in earlier}
        ordered = estimates.sort_values("year", ascending=False, kind="stable")
        for row in ordered.drop_duplicates("area").to_dict("records"):
            trend = trends.get(tuple(row[name] for name in by))
            found.setdefault(row["area"], Answer(row["area"], method, row, trend))
    return found


def disagreements(by_method: Mapping[str, Mapping[str, Answer]]) -> Iterator[str]:
    """Where methods give opposite directions for the same years."""
    areas = defaultdict(list)
    for area in sorted({area for found in by_method.values() for area in found}):
        spans = defaultdict(list)
        for found in by_method.values():
            if area in found and (trend := found[area].trend):
                spans[trend["from_year"], trend["year"]].append(
                    (found[area], trend["ratio"])
                )
        for pairs in spans.values():
            up = [answer for answer, ratio in pairs if ratio >= 1.005]
            down = [answer for answer, ratio in pairs if ratio <= 0.995]
            if up and down:
                areas[_leaning(up, "rise"), _leaning(down, "fall")].append(area)
    for (up_words, down_words), places in areas.items():
        where = f" in {listing(places)}" if places[0] else ""
        yield f"The methods disagree in direction{where}: {up_words}, while {down_words}."


def _leaning(found: list[Answer], change: str) -> str:
    return " and ".join(
        f"{answer.method} {'leans to' if answer.direction == UNCLEAR else 'finds'} a {change}"
        for answer in found
    )


def failed_fits(summary: Summary) -> Iterator[str]:
    """What is wrong with each area's sampler or fit."""
    for area, row in summary.diagnostics.to_dict("index").items():
        from chlamydia_book.ali2015.estimation import Diagnostics  # loads JAX

        if faults := Diagnostics(**row).warnings():
            yield f"{area}: " * bool(area) + " ".join(faults)


def common_warnings(summary: Summary, rows: pd.DataFrame, but: str = "") -> list[str]:
    """Each kind of warning once, the commonest first, less those that are said in `but`."""
    kinds = defaultdict(list)
    warned = rows.loc[list(summary.warnings), keys(rows)]
    for number, *key in warned.sort_values(
        "year", ascending=False, kind="stable"
    ).itertuples():
        for text in summary.warnings[number]:
            if text not in but:
                kinds[_PARTICULARS.sub("", text)].append((text, key))
    lines = []
    for (text, key), *others in sorted(kinds.values(), key=len, reverse=True):
        like = f", and {len(others):,} more like it" if others else ""
        lines.append(f"{text} ({', '.join(map(str, key))}{like})")
    return lines
