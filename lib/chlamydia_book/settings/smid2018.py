"""The parameters of smid2018."""

from typing import Literal

from chlamydia_book.errors import InputError
from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import FRACTION, Group, parameter
from chlamydia_book.smid2018.model import TABLE_1, Constants, Parameters
from chlamydia_book.smid2018.observations import DISPERSION

TABLE_2 = Parameters()
CODE = "The authors' code"


class WhatIf(Group):
    """Values to run forward. Any that is left out is model 4's mean in Table 2."""

    transmission_probability: float = parameter(
        TABLE_2.transmission_probability,
        "Chance of transmission in a partnership",
        unit=FRACTION,
        symbol=r"\beta",
    )
    assortativity: float = parameter(
        TABLE_2.assortativity,
        "Partnerships kept within one's activity class",
        unit=FRACTION,
        symbol=r"\epsilon",
    )
    symptomatic_men: float = parameter(
        TABLE_2.symptomatic_men,
        "Men's infections with symptoms",
        unit=FRACTION,
        symbol="q_M",
    )
    symptomatic_women: float = parameter(
        TABLE_2.symptomatic_women,
        "Women's infections with symptoms",
        unit=FRACTION,
        symbol="q_F",
    )
    targeting_start: float = parameter(
        TABLE_2.targeting_start,
        "Screening rate of the infected over the uninfected, when tests are few",
        symbol=r"\eta_1",
        ge=1,
        le=100,
    )
    targeting_decay: float = parameter(
        TABLE_2.targeting_decay,
        "How fast that ratio falls as screening grows",
        symbol=r"\eta_2",
        ge=0,
        le=100,
    )
    immunity: float = parameter(
        TABLE_2.immunity,
        "Protection after clearing an infection naturally",
        unit=FRACTION,
        symbol=r"\kappa",
    )


class Settings(ChapterSettings):
    """The source of a value is the paper's Table 1 unless it says otherwise."""

    chapter = "smid2018"
    question = "Why did screening not make chlamydia rare?"
    collections = ("smid",)

    data: Literal["authors", "example"] = parameter(
        "authors", "The authors' files, or a simulated example"
    )
    debut: Literal["recovered", "file"] = parameter(
        "recovered",
        "Shares not yet sexually active: recovered, or those of the file",
        symbol="v",
        source="Recovered by us from the authors' stored results",
    )
    priors: Literal["code", "printed"] = parameter(
        "code", "Priors: those of the code, or those printed", source=CODE
    )
    align_years: bool = parameter(
        False, "Fit each year's diagnoses with that year's tests", source=CODE
    )
    likelihood: Literal["code", "log_normal", "persistent"] = parameter(
        "code",
        "Errors of the diagnoses: the code's negative binomial; log-normal with a fitted "
        "spread; or that with a fitted correlation from year to year",
        source="The first is the authors', the others ours",
    )
    dispersion: float = parameter(
        DISPERSION,
        "Variance over mean of diagnoses per 100,000, in the code's likelihood",
        source=CODE,
        ge=20,
        le=10_000,
    )
    silent_days: float = parameter(
        433.0,
        "Length of an untreated silent infection",
        unit="days",
        symbol=r"365/\gamma",
        ge=200,
        le=1500,
    )
    symptomatic_days: float = parameter(
        33.0,
        "Time from symptoms to a test",
        unit="days",
        symbol=r"365/\chi^S",
        ge=14,
        le=365,
    )
    treatment_success: float = parameter(
        TABLE_1.treatment_success,
        "Treatments that work",
        unit=FRACTION,
        symbol=r"\omega",
        ge=0.5,
    )
    reinfection_avoided: float = parameter(
        TABLE_1.reinfection_avoided,
        "Treated people not reinfected at once by a partner",
        unit=FRACTION,
        symbol="r",
        ge=0.3,
    )
    switching_rate: float = parameter(
        TABLE_1.switching_rate,
        "Rate of drawing one's activity class afresh",
        unit="per year",
        symbol="m",
        ge=0,
        le=5,
    )
    scaled_input: Literal["clearance_rate", "reinfection_avoided", "care_rate"] = parameter(
        "clearance_rate", "The input that `scale` multiplies: γ, r or χˢ", neutral=True
    )
    scale: float = parameter(
        1.0,
        "Factor on that input",
        source="The paper's sensitivity analysis takes 0.9 and 1.1",
        ge=0.5,
        le=2,
    )
    only_model: int | None = parameter(
        None, "Fit and draw this model alone, with no side analyses", ge=1, le=4
    )
    what_if: WhatIf | None = parameter(
        None,
        "Values to run forward without fitting",
        source="Those left out are model 4's means in Table 2",
        neutral=True,
    )
    effective_draws: int = parameter(
        1500,
        "Effective sample size of a main fit; side fits and quick runs take a share of it",
        source="Our choice",
        neutral=True,
        ge=500,
        le=20_000,
    )

    def constants(self) -> Constants:
        """What the fits hold fixed, after scaling."""
        given = Constants(
            clearance_rate=365 / self.silent_days,
            care_rate=365 / self.symptomatic_days,
            treatment_success=self.treatment_success,
            reinfection_avoided=self.reinfection_avoided,
            switching_rate=self.switching_rate,
        )
        return given.scaled(self.scaled_input, self.scale)

    def what_if_parameters(self) -> Parameters:
        """The values of `what_if`, with Table 2's for any that it leaves out."""
        return Parameters(**(self.what_if or WhatIf()).model_dump())

    def check(self) -> None:
        """Refuse a probability scaled past 1, and a choice that would have no effect."""
        if (avoided := self.constants().reinfection_avoided) > 1:
            raise InputError(
                f"Parameter 'scale' is {self.scale:g}, which takes reinfection_avoided from "
                f"{self.reinfection_avoided:g} to {avoided:.4g}. It is a probability, so "
                "lower one of the two until their product is at most 1."
            )
        if self.simulated and self.debut == "file":
            raise InputError(
                "Parameter 'debut' is 'file', but the example has debut shares of its own. "
                "Leave 'debut' out, or set 'data' to authors."
            )
        if self.likelihood != "code" and self.dispersion != DISPERSION:
            raise InputError(
                f"Parameter 'dispersion' is {self.dispersion:g}, but the likelihood "
                f"'{self.likelihood}' fits its own spread. Leave 'dispersion' out, or set "
                "'likelihood' to code."
            )
