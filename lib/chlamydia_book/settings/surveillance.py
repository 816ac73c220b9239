"""The parameters of surveillance."""

from typing import Any, Literal

from chlamydia_book.errors import InputError
from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import FRACTION, parameter
from chlamydia_book.surveillance import calibration
from chlamydia_book.surveillance.priors import PRIORS_2017, SEXES, Priors

SENSITIVITY: dict[str, Any] = {
    "unit": FRACTION,
    "symbol": r"\sigma",
    "ge": 0.5,
    "le": 0.985,
}
FALSE_POSITIVE: dict[str, Any] = {
    "unit": FRACTION,
    "symbol": r"\epsilon",
    "ge": 0.0006,
    "le": 0.03,
}
SURVEY: dict[str, Any] = {"unit": FRACTION, "source": "Natsal-3", "ge": 0.005, "le": 0.06}
RATE: dict[str, Any] = {"unit": "per year", "source": "Our fit to the authors' samples"}
CLEARANCE: dict[str, Any] = RATE | {"symbol": r"\lambda", "ge": 0.05, "le": 5}
YEAR: dict[str, Any] = {
    "source": "The 2018 abstract",
    "neutral": True,
    "ge": 2000,
    "le": 2015,
}


class Settings(ChapterSettings):
    """The source of a value is the authors' notebooks unless it says otherwise."""

    chapter = "surveillance"
    question = "Can routine counts of tests tell us how many are infected?"
    collections = ("england",)

    data: Literal["authors", "example"] = parameter(
        "authors", "The authors' files, or a simulated example"
    )
    survey_prevalence_men: float = parameter(
        0.0236, "Prior mean of prevalence in young men in 2012", **SURVEY
    )
    survey_prevalence_women: float = parameter(
        0.0317, "Prior mean of prevalence in young women in 2012", **SURVEY
    )
    clearance_men: float = parameter(
        0.47, "Prior mean of natural clearance in men", **CLEARANCE
    )
    clearance_women: float = parameter(
        0.728, "Prior mean of natural clearance in women", **CLEARANCE
    )
    care_seeking: float = parameter(
        14.4,
        "Prior mean of the rate at which people with symptoms seek a test",
        symbol=r"\tau",
        ge=2,
        le=100,
        **RATE,
    )
    sensitivity_men: float = parameter(
        0.971, "Prior mean of test sensitivity in men", **SENSITIVITY
    )
    sensitivity_women: float = parameter(
        0.909, "Prior mean of test sensitivity in women", **SENSITIVITY
    )
    false_positive_men: float = parameter(
        0.00314, "Prior mean of false positives in uninfected men", **FALSE_POSITIVE
    )
    false_positive_women: float = parameter(
        0.00215, "Prior mean of false positives in uninfected women", **FALSE_POSITIVE
    )
    count_screened_symptoms: bool = parameter(
        False,
        "Count a diagnosis when screening finds someone with symptoms",
        symbol="w",
        source="False in the authors' code, true in their written equation",
    )
    from_year: int = parameter(2008, "First year of the change that is reported", **YEAR)
    to_year: int = parameter(2010, "Last year of that change", **YEAR)
    draws: int = parameter(
        10_000,
        "Monte Carlo draws; a quick run takes a fifth",
        neutral=True,
        ge=1000,
        le=50_000,
    )

    def priors(self, published: Priors) -> Priors:
        """A paper's priors, with each that was changed moved to its new mean."""
        means = self.changed()
        if "care_seeking" in means:
            means |= {f"care_seeking_{sex}": self.care_seeking for sex in SEXES}
        return published.centred({n: m for n, m in means.items() if n in published.values})

    def check(self) -> None:
        """Refuse years out of order, and priors that cannot be calibrated."""
        if self.from_year >= self.to_year:
            raise InputError(
                f"Parameter 'from_year' is {self.from_year}, but must be before 'to_year', "
                f"which is {self.to_year}. Change one of them."
            )
        calibration.check(self.priors(PRIORS_2017))
