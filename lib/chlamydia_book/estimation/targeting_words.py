"""What the targeting method says of a run: its warnings and its assumptions."""

import math
from collections.abc import Iterator, Mapping

from chlamydia_book.datasets.tables import Table
from chlamydia_book.errors import suggest
from chlamydia_book.targeting.counts import Limits, Series
from chlamydia_book.targeting.priors import SEXES, Priors
from chlamydia_book.targeting.series import diagnoses_by_symptoms
from chlamydia_book.targeting.surveys import (
    MOST_SHARED,
    REACH,
    Survey,
    Surveyed,
    years_outside,
)

SUDDEN = 0.2  # a year's rise or fall in tests
FEW = 5  # diagnoses in a year
LOW_POSITIVITY = 0.01  # where false positives, which the model ignores, begin to matter
FAR = 2.5  # SDs between a survey and its prediction
YOUNGEST, OLDEST = 15, 24
NOBODY = "No estimate: population is 0."


def cautions(series: Series, when: int, gaps: Mapping[str, str]) -> list[str]:
    """Why one year's estimate may be wrong, or wider than usual."""
    year, found = series.years[when], []
    no_tests = not year.tests and not any(each.tests for each in series.years.values())
    if no_tests:
        found.append(
            "No year has a count of tests, so positivity is assumed: this gives a level, and "
            "no trend."
        )
    for name, limits in {"tests": year.tests, "diagnoses": year.diagnoses}.items():
        if limits and name in gaps:
            found.append(
                f"The count of {name} is '{gaps[name]}', and is taken to be from "
                f"{limits[0]:g} to {limits[1]:g}."
            )
        elif not limits and not (name == "tests" and no_tests):
            found.append(f"The count of {name} is missing, and is filled from other years.")
    if math.isnan(year.population):
        found.append("The population is missing, and is filled from other years.")
    if move := _move_in_tests(series, when):
        found.append(
            f"Tests {move}, by over {SUDDEN:.0%} a year. If who is tested changed too, the "
            "intervals for changes across this year are too narrow."
        )
    if series.ages[0] < YOUNGEST or series.ages[1] > OLDEST:
        found.append(
            f"The method and its priors were made and tested for ages {YOUNGEST}-{OLDEST} only."
        )
    tests = _exact(year.tests)
    if year.diagnoses and year.diagnoses[0] < FEW:
        found.append(
            f"With very few diagnoses (under {FEW}), the interval says little. Pool areas or "
            "age groups."
        )
    elif _exact(year.diagnoses) < LOW_POSITIVITY * tests:
        found.append(
            f"Under {LOW_POSITIVITY:.0%} of tests are positive, so false positives, which the "
            "method ignores, may make the estimate too high."
        )
    return found


def far_surveys(surveyed: Surveyed, series: Series) -> Iterator[tuple[int, str]]:
    """A warning for each far survey of this series, with the nearest year that has a row."""
    for survey in surveyed.surveys_of(series):
        if abs(surveyed.surprises.get(survey, (0, 0))[0]) > FAR:
            nearest = min(sorted(series.years), key=lambda year: abs(year - survey.year))
            yield nearest, f"The survey of {survey.year} is far from what the counts imply."


def survey_notes(
    table: Table, surveys: Mapping[int, Survey], surveyed: Surveyed
) -> Iterator[str]:
    """Surveys that were not used, or that fit the counts badly."""
    areas = sorted({series.area for series in surveyed.series})
    for row in table.frame.sort_values(["area", "year", "sex", "age_group"]).itertuples():
        place = f" in {row.area}" if row.area else ""
        name = f"The survey of {row.sex} aged {row.age_group}{place} in {row.year}"
        if (survey := surveys.get(row.Index)) is None:
            yield f"{name} was not used: its result is missing, or nobody was tested."
        elif survey not in surveyed.matched:
            yield f"{name} was not used: {_why_unmatched(survey, areas)}"
        else:
            yield from _doubts(name, survey, surveyed)
    if not surveyed.shared:
        yield (
            f"With over {MOST_SHARED} surveys of single areas, each informs its own area only."
        )


def assumptions(
    priors: Priors, changed_shares: Mapping[str, str], surveyed: Surveyed
) -> Iterator[str]:
    """Sentences true of these priors and data. `changed_shares` are the user's, by name."""
    yield (
        "Estimates are per sexually active person. The method is this book's own, and has not "
        "been peer reviewed."
    )
    yield (
        f"The infected are screened {_prior(priors, 'targeting', '.2g')} times as often as the "
        "uninfected, at 0.3 negative tests a person a year. That ratio varies as negative "
        f"tests to the power of minus {_prior(priors, 'fade', '.2g')}, and "
        + (
            f"drifts by about {drift:.0%} a year. It never jumps."
            if (drift := priors.spreads["drift"])
            else "does not otherwise change."
        )
    )
    yield (
        f"The share of infections that bring people to care is "
        f"{_prior(priors, 'symptomatic', '.0%')}. The rest clear at a yearly rate of "
        f"{_prior(priors, 'clearance', '.2g')}. The chance that a diagnosis ends an infection "
        f"is {_prior(priors, 'cure', '.0%')}. Every diagnosis is reported, and none is false."
    )
    source = (
        f"the book's judgements from studies of ages {YOUNGEST}-{OLDEST}, mainly in England"
    )
    changed = ", ".join(priors.changed())
    yield (
        f"You set these priors: {changed}. Any others are {source}."
        if changed
        else f"These priors are {source}."
    )
    yield from _active(changed_shares, surveyed)
    if used := len(surveyed.matched):
        yield (
            f"{used} survey result{'s were' if used > 1 else ' was'} used, as prevalence among "
            f"the sexually active, with an error of SD {priors.spreads['survey_error']:g} in "
            "the logit beyond that of sampling."
        )
    else:
        yield "No survey was used, so the level rests on the priors, however large the counts."
    years = [year for series in surveyed.series for year in series.years.values()]
    if any(map(diagnoses_by_symptoms, years)):
        yield (
            "Symptomatic diagnoses were used, allowing for a bias in their recording of SD "
            f"{priors.spreads['recording_bias']:g} in the logit."
        )
    if not all(any(y.tests for y in each.years.values()) for each in surveyed.series):
        yield (
            "Where no year has a count of tests, positivity is taken to be "
            f"{_prior(priors, 'positivity', '.0%')}, and no trend is given."
        )


def _active(changed: Mapping[str, str], surveyed: Surveyed) -> Iterator[str]:
    usual = [series for series in surveyed.series if series.usual_active is not None]
    names = {"active_{}_{}_{}".format(*series.ages, series.sex) for series in usual}
    sources = [
        *(["the table"] if len(usual) < len(surveyed.series) else []),
        *(["your priors"] if names & set(changed) else []),
        *(["Natsal-3, a British survey"] if names - set(changed) else []),
    ]
    if sources:
        yield f"The shares who are sexually active come from {' and from '.join(sources)}."


def _prior(priors: Priors, name: str, form: str) -> str:
    texts = []
    for sex in SEXES:
        middle, low, high = (
            format(priors.at(name, sex, score), form) for score in (0, -1.96, 1.96)
        )
        texts.append(middle if low == high else f"{middle} (95% range {low} to {high})")
    return texts[0] if texts[0] == texts[1] else "{} in men and {} in women".format(*texts)


def _exact(limits: Limits | None) -> float:
    return limits[0] if limits and limits[0] == limits[1] else math.nan


def _move_in_tests(series: Series, when: int) -> str:
    """How tests moved since they were last counted, if it was sudden."""
    now = _exact(series.years[when].tests)
    for earlier in range(when - 1, series.span[0] - 1, -1) if now == now else ():
        if (
            earlier in series.years
            and (then := _exact(series.years[earlier].tests)) == then
        ):
            apart = when - earlier
            if now > then * (1 + SUDDEN) ** apart or now < then * (1 - SUDDEN) ** apart:
                return f"{'rose' if now > then else 'fell'} from {earlier} to {when}"
            break
    return ""


def _why_unmatched(survey: Survey, areas: list[str]) -> str:
    if survey.area and survey.area not in areas:
        hint = (
            f" {suggest(survey.area, areas)}" if 0 < len(areas) <= 10 and any(areas) else ""
        )
        return (
            f"the counts have no such area.{hint} Leave the area blank if it is national."
        )
    return f"no counts are of that sex, at most of those ages, within {REACH} years of it."


def _doubts(name: str, survey: Survey, surveyed: Surveyed) -> Iterator[str]:
    matched = surveyed.matched[survey]
    surprise, expected = surveyed.surprises.get(survey, (0, 0))
    if abs(surprise) > FAR:
        yield (
            f"{name} is far from the counts: it found {survey.positive / survey.tested:.1%}, "
            f"where about {expected:.1%} was expected. One of them, or a prior, may be wrong, "
            "and the intervals do not allow for that."
        )
    if apart := min(years_outside(survey.year, series) for series in matched):
        yield (
            f"{name} is {apart} year{'s' * (apart > 1)} outside the counts. The years between "
            "were filled in, so it counts for less."
        )
    first = min(series.ages[0] for series in matched)
    last = max(series.ages[1] for series in matched)
    if not (first == survey.ages[0] and last == survey.ages[1]) and (
        abs(first - survey.ages[0]) + abs(last - survey.ages[1]) > 2
    ):
        ages = f"{first}+" if math.isinf(last) else f"{first}-{last}"
        yield f"{name} was compared with counts for ages {ages}, as if prevalence were the same."
