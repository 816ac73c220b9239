"""The parameters of dorey2012."""

from dataclasses import fields
from typing import Literal

from chlamydia_book.datasets.dorey2012 import population
from chlamydia_book.dorey2012.model import Inputs
from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import FRACTION, parameter


class Settings(ChapterSettings):
    """The source of a value is the paper's Table A3 unless it says otherwise."""

    chapter = "dorey2012"
    question = "Can a retracted model of screening be rebuilt?"

    duration_months: float = parameter(
        Inputs.duration_months,
        "Mean length of an untreated infection",
        unit="months",
        symbol="D",
        ge=4,
        le=36,
    )
    alternative_duration_months: float = parameter(
        6.0, "The same, in the second scenario", unit="months", ge=4, le=36
    )
    efficacy: float = parameter(
        Inputs.efficacy, "Treatments that cure", unit=FRACTION, symbol=r"\rho", ge=0.5
    )
    notified_share: float = parameter(
        Inputs.notified_share,
        "Cases whose partners are all traced",
        unit=FRACTION,
        symbol=r"\chi",
    )
    reinfected_share: float = parameter(
        Inputs.reinfected_share,
        "Other cases who are reinfected at once",
        unit=FRACTION,
        symbol=r"\omega",
    )
    tracing_months: float = parameter(
        Inputs.tracing_months,
        "How many months' new partners tracing reaches",
        unit="months",
        source="Assumed; 1 is equation 5 at monthly rates, and 12 at yearly rates",
        ge=1,
        le=12,
    )
    scheme: Literal["a", "b", "c"] = parameter(
        "a", "Whose activity sets the transmission rate", source="Table A4"
    )
    treatment_seeking: float = parameter(
        Inputs.treatment_seeking,
        "New infections that are treated at once",
        unit=FRACTION,
        symbol=r"\phi",
        source="Assumed; the paper fits it",
        le=0.7,
    )
    assortativity: float = parameter(
        Inputs.assortativity,
        "Partnerships sought in one's own activity group",
        unit=FRACTION,
        symbol=r"\epsilon",
        source="Assumed; not the paper's parameter of that name",
        le=0.9,
    )
    partner_rates: Literal[
        "range_mean", "range_midpoint", "ranked_all", "ranked_active", "ranked_tested"
    ] = parameter(
        "range_mean", "Version of the partner change rates", source="Ours, from Natsal-2"
    )
    testing_scale: float = parameter(
        Inputs.testing_scale,
        "Multiplier on the cases that testing finds",
        symbol=r"\kappa",
        source="Ours; 1 applies no calibration",
        ge=0,
        le=2,
    )
    future_coverage: float = parameter(
        0.45,
        "Coverage in 2013/14 under projection B",
        unit=FRACTION,
        source="Inferred from a news report of the paper",
        ge=0.35,
        le=0.7,
    )
    draws: int = parameter(
        100,
        "Accepted draws for each duration",
        source="Figure A3",
        neutral=True,
        ge=20,
        le=1000,
    )

    def inputs(self) -> Inputs:
        """The model's inputs, before fitting."""
        names = {field.name for field in fields(Inputs)}
        return Inputs(population(self.partner_rates), **self.model_dump(include=names))
