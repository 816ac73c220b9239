"""Which counts a survey speaks of, and what it does to every area's draws."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from chlamydia_book.arithmetic import Array
from chlamydia_book.targeting.counts import Series
from chlamydia_book.targeting.draws import Draws
from chlamydia_book.targeting.series import log_odds, natural, unbounded
from chlamydia_book.targeting.updating import Observation, Update

REACH = 10  # years beyond the counts to which they are carried to meet a survey
LEAST_COVERED = 0.6  # of a survey's years of age, which the counts must have
OPEN_BAND = 30  # years of age taken to be in a band such as 35+
# Each observation also moves unrelated draws a little, by chance correlation. With more
# local surveys than this, that outweighs what one area can learn from another's.
MOST_SHARED = 100


class Survey(NamedTuple):
    """A survey of the sexually active. With the area "" it is national."""

    area: str
    year: int
    sex: str
    ages: tuple[int, float]
    positive: float
    tested: float


View = tuple[Survey, bool]  # True for the nation's own view of a national survey


def effective_sample(prevalence: float, low: float, high: float) -> tuple[float, float]:
    """The positives and the number tested that would give this estimate and 95% interval."""
    if prevalence == 0:  # the exact upper limit for no positives
        return 0.0, np.log(0.025) / np.log1p(-high)
    reach = (logit(high) - logit(low)) / 2 if low else logit(high) - logit(prevalence)
    tested = 1 / (prevalence * (1 - prevalence) * (reach / 1.96) ** 2)
    return prevalence * tested, tested


def weights(survey: Survey, candidates: Sequence[Series]) -> dict[Series, float]:
    """Each series' share of the sexually active people of whom a survey speaks.

    Nobody counts twice: where bands overlap, each year of age goes to the narrowest.
    """
    ages, year = set(_ages(survey.ages)), range(survey.year, survey.year + 1)
    near = {
        series: distance
        for series in candidates
        if series.sex == survey.sex
        and ages.intersection(_ages(series.ages))
        and (distance := years_outside(survey.year, series)) <= REACH
    }
    nearest, areas = min(near.values(), default=0), defaultdict(list)
    for series, distance in near.items():
        if distance == nearest:
            areas[series.area].append(series)
    people = {}
    for bands in areas.values():
        left, own = set(ages), {}
        for series in sorted(bands, key=lambda each: len(_ages(each.ages))):
            band = _ages(series.ages)
            if taken := left.intersection(band):
                own[series] = series.active(year).mean() * len(taken) / len(band)
                left -= taken
        if 1 - len(left) / len(ages) >= LEAST_COVERED:
            people.update(own)
    total = sum(people.values())
    return {series: number / total for series, number in people.items()}


def years_outside(year: int, series: Series) -> int:
    """How long before the first count, or after the last, a year is."""
    return max(series.span[0] - year, year - series.span[-1], 0)


class Surveyed:
    """Every series, with the surveys that bear on it.

    `wholes` are areas that add up others, and are left out of a national mean. `nation` is
    the one that adds up all the rest, if any: to it, a national survey is its own.
    """

    def __init__(
        self,
        series: Sequence[Series],
        surveys: Sequence[Survey],
        wholes: Collection[str] = (),
        nation: str | None = None,
    ) -> None:
        self.series, self.nation = series, nation
        by_area = defaultdict(list)
        for each in series:
            by_area[each.area].append(each)
        parts = [each for each in series if each.area not in wholes]
        self._weights: dict[View, dict[Series, float]] = {}
        for survey in sorted(surveys):
            views = {False: parts if self._national(survey) else by_area[survey.area]}
            if self._national(survey) and nation is not None:
                views[True] = by_area[nation]
            for own, candidates in views.items():
                if found := weights(survey, candidates):
                    self._weights[survey, own] = found
        self.matched: dict[Survey, list[Series]] = {}
        self._met: dict[Series, list[View]] = {}
        for view, found in self._weights.items():
            for each in found:
                self.matched.setdefault(view[0], []).append(each)
                self._met.setdefault(each, []).append(view)
        self.shared = sum(not self._national(s) for s in self.matched) <= MOST_SHARED
        # Filled in by `run`: how far each survey lay from its prediction, in SDs, and that.
        self.surprises: dict[Survey, tuple[float, float]] = {}

    def run(self, draws: Draws) -> Iterator[tuple[range, Array]]:
        """For each series, its years and draws, with axes measure, year and draw.

        A series that a survey needs is drawn twice, to spare holding them all at once.
        """
        observations = self._observations(draws)
        heard: list[View] = []
        self.surprises, update = {}, Update([], draws.size)
        for series in self.series:
            views = [view for view in observations if self._hears(series.area, *view)]
            if views != heard:
                heard, update = views, Update([observations[v] for v in views], draws.size)
                for view, *found in zip(
                    views, update.surprises, update.expected, strict=True
                ):
                    if abs(found[0]) >= abs(self.surprises.get(view[0], (0, 0))[0]):
                        self.surprises[view[0]] = found[0], found[1]
            years = self._years(series)
            yield years, natural(update(unbounded(series, years, draws)))

    def surveys_of(self, series: Series) -> list[Survey]:
        """The surveys that sampled this series' people."""
        return [survey for survey, _ in self._met.get(series, ())]

    def _national(self, survey: Survey) -> bool:
        return survey.area in ("", self.nation)

    def _hears(self, area: str, survey: Survey, own: bool) -> bool:
        if self._national(survey):
            return own == (area == self.nation)
        return self.shared or survey.area == area

    def _years(self, series: Series) -> range:
        years = [*series.years, *(survey.year for survey in self.surveys_of(series))]
        return range(min(years), max(years) + 1)

    def _observations(self, draws: Draws) -> dict[View, Observation]:
        means = {view: np.zeros(draws.size) for view in self._weights}
        for series, views in self._met.items():
            years = self._years(series)
            logits = unbounded(series, years, draws)[0]
            for view in views:
                prevalence = expit(logits[years.index(view[0].year)])
                means[view] += self._weights[view][series] * prevalence
        observations = {}
        for (survey, own), mean in means.items():
            area = "" if self._national(survey) else survey.area
            rng = draws.stream("survey", area, survey.year, survey.sex, survey.ages)
            error = rng.normal(0, draws.priors.spreads["survey_error"], draws.size)
            observations[survey, own] = Observation(
                log_odds(mean) + error, survey.positive, survey.tested
            )
        return observations


def _ages(limits: tuple[int, float]) -> range:
    first, last = limits
    return range(first, first + OPEN_BAND if np.isinf(last) else int(last) + 1)
